//! Vectors that are indexed by their own type of id.

/// Declares a type of index, so that a step's cannot be taken for a claim's.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl From<usize> for $name {
            fn from(index: usize) -> $name {
                $name(index)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> usize {
                id.0
            }
        }
    };
}
pub(crate) use id;

/// A vector that only its own type of id can index.
pub type Table<Id, T> = typed_index_collections::TiVec<Id, T>;
