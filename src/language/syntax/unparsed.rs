//! A declaration that does not parse keeps its names, so that whatever uses them counts as broken.

use super::token::{DECLARATION_KEYWORDS, Spanned, Token};
use super::tree::Ident;
use crate::text::{Span, nearest};

/// A declaration with a syntax error, or an import that stands too late.
pub struct Unparsed {
    pub tokens: Vec<Spanned>,
    pub span: Span,
    /// As it is written, or as it was probably meant.
    pub keyword: Option<&'static str>,
    /// The names that it seems to declare.
    pub names: Vec<Ident>,
}

impl Unparsed {
    pub(super) fn new(tokens: &[Spanned]) -> Unparsed {
        let mut spellings = tokens.iter().map(|token| token.1.spelling());
        let written = spellings.find(|word| *word != "@" && DECLARATION_KEYWORDS.contains(word));
        let keyword = written.or_else(|| match &tokens[0].1 {
            Token::Name(word) => nearest(word, DECLARATION_KEYWORDS),
            _ => None,
        });
        let span = Span::new(tokens[0].0, tokens[tokens.len() - 1].2);
        let mut unparsed = Unparsed { tokens: tokens.to_vec(), span, keyword, names: Vec::new() };
        let mut depth = 0;
        for (at, pair) in tokens.windows(2).enumerate() {
            let before = pair[0].1.spelling();
            depth += i32::from(matches!(before, "(" | "["));
            depth -= i32::from(matches!(before, ")" | "]"));
            let (start, Token::Name(name), end) = &pair[1] else { continue };
            let is_first = Some(before) == keyword || at == 0 && before.is_empty();
            if is_first || unparsed.may_be_a_list() && before == "," && depth == 0 {
                unparsed.names.push(Ident { name: name.clone(), span: Span::new(*start, *end) });
            }
        }
        unparsed
    }

    pub fn may_be_a_list(&self) -> bool {
        matches!(self.keyword, None | Some("events" | "var" | "const"))
    }
}

/// The first token that starts a line as `theorm t` does.
pub(super) fn misspelt_keyword(text: &str, tokens: &[Spanned]) -> Option<usize> {
    (1..tokens.len() - 1).find(|&at| match &tokens[at..at + 2] {
        [(start, Token::Name(word), _), (_, Token::Name(_), _)] => {
            text[..*start].trim_end_matches([' ', '\t']).ends_with('\n')
                && nearest(word, DECLARATION_KEYWORDS).is_some()
        }
        _ => false,
    })
}
