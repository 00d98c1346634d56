//! From bytes to a parse tree.

mod build;
mod construct;
mod contextual;
mod lookahead;
mod parse;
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
pub use contextual::{Expected, classify};
pub use lookahead::Declared;
pub use parse::{Lost, Parsed, declarations, imports, parse_from};
pub use stop::{Stop, declaration, quoted};
pub use token::{CONTEXTUAL_KEYWORDS, DECLARATION_KEYWORDS, KEYWORDS, Spanned, Token, tokens};
