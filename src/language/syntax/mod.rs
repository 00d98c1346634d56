//! From text to a parse tree: `token` splits the text, `contextual` tells keywords from names, and
//! `parse` runs the grammar. Trusted. An error is a value here, which `wording` puts into words.

mod build;
mod contextual;
mod error;
mod lookahead;
mod parse;
#[cfg(test)]
mod tests;
mod token;
pub mod tree;
mod unparsed;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/hoare.rs"
);

pub use contextual::{Expected, classify};
pub use error::{Malformed, SyntaxError};
pub use lookahead::Declared;
pub use parse::{Parsed, imports, parse_declaration, parse_from, split_declarations};
pub use token::{CONTEXTUAL_KEYWORDS, DECLARATION_KEYWORDS, KEYWORDS, Spanned, Token, tokens};
pub use unparsed::Unparsed;
