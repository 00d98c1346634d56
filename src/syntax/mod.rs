//! From bytes to a parse tree.

mod parse;
mod slips;
mod source;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/hoare.rs"
);

pub use parse::parse;
pub use source::{Source, Span};
pub use token::{KEYWORDS, Token, tokens};
