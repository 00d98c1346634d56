//! From bytes to a parse tree.

mod build;
mod construct;
mod contextual;
mod lookahead;
mod parse;
mod reading;
mod stop;
#[cfg(test)]
mod tests;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/hoare.rs"
);

pub use construct::Construct;
pub use contextual::Place;
pub use lookahead::Declared;
pub use parse::{Lost, Parsed, imports, parse_from, settled_tokens};
pub use reading::{Fault, Reading, read};
pub use stop::quoted;
pub use token::{
    CONTEXTUAL_KEYWORDS, DECLARATION_KEYWORDS, KEYWORDS, Spanned, Token, comments, tokens,
};
