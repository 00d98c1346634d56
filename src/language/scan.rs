//! The tokens and comments of a text, and where it stops parsing. This is for the tools that work
//! on text: `fmt`, `syntax_fixes` and the editor. No verdict rests on it.

use super::syntax::{
    Declared, Expected, Malformed, Spanned, classify, parse_declaration, split_declarations, tokens,
};
use crate::text::Span;
use std::ops::Range;

pub struct Scan {
    pub tokens: Vec<Spanned>,
    /// For each token, what kind of phrase was expected there.
    pub places: Vec<Expected>,
    /// The first syntax error, if there is any.
    pub fault: Option<Unparsable>,
}

/// The tokens at which the grammar stops.
pub struct Unparsable {
    pub tokens: Range<usize>,
    /// The terminals that could have stood in place of the first token.
    pub expected: Vec<String>,
}

pub fn scan(text: &str, declared: &Declared) -> Scan {
    let mut tokens: Vec<Spanned> = tokens(text).collect();
    let places = classify(text, &mut tokens, declared);
    let index = |offset: usize| tokens.partition_point(|token| token.0 < offset);
    let fault = split_declarations(text, &tokens).into_iter().find_map(|piece| {
        let error = parse_declaration(piece).err()?;
        let (tokens, expected) = match error.kind {
            Malformed::Unexpected { at, expected } => {
                let at = index(piece[0].0) + at;
                (at..at + 1, expected)
            }
            _ => (index(error.span.start())..index(error.span.end()), Vec::new()),
        };
        Some(Unparsable { tokens, expected })
    });
    Scan { tokens, places, fault }
}

impl Scan {
    /// The offset of the syntax error in the text that was scanned.
    pub fn fault(&self, text: &str) -> Option<usize> {
        let at = self.fault.as_ref()?.tokens.start;
        Some(self.tokens.get(at).map_or(text.len(), |token| token.0))
    }

    /// The offsets of the declarations that start a line, except the first declaration.
    pub fn line_starts(&self, text: &str) -> Vec<usize> {
        let pieces = split_declarations(text, &self.tokens);
        let gaps = pieces.windows(2).map(|pair| pair[0][pair[0].len() - 1].2..pair[1][0].0);
        gaps.filter(|gap| text[gap.clone()].contains('\n')).map(|gap| gap.end).collect()
    }
}

/// The tokens of a whole file, with each contextual keyword as a `Token::Fixed`.
pub fn classified_tokens(text: &str) -> Vec<Spanned> {
    let mut tokens: Vec<Spanned> = tokens(text).collect();
    let declared = Declared::by(&tokens);
    classify(text, &mut tokens, &declared);
    tokens
}

/// The comments of a text, in order.
pub fn comments(text: &str) -> Vec<Span> {
    let (mut found, mut start) = (Vec::new(), 0);
    for (gap_end, next) in
        tokens(text).map(|(from, _, to)| (from, to)).chain([(text.len(), text.len())])
    {
        while let Some(offset) = text[start..gap_end].find('/') {
            let rest = &text[start + offset..gap_end];
            let length = match rest.strip_prefix("/*") {
                Some(inside) => inside.find("*/").map(|end| end + 4),
                None => rest.find('\n'),
            };
            let comment = Span::new(start + offset, start + offset + length.unwrap_or(rest.len()));
            found.push(comment);
            start = comment.end();
        }
        start = next;
    }
    found
}
