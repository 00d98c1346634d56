//! Colours a text by its tokens, and by what its names stand for.

use super::document::Document;
use crate::language::scan::classified_tokens;
use crate::language::syntax::Token;
use crate::text::Span;
use crate::trusted::logic::Map;

#[derive(Clone, Copy)]
pub enum Colour {
    Keyword,
    Comment,
    Number,
    Text,
    Type,
    Trace,
    Function,
    Program,
    Constant,
    Rule,
    Attribute,
}

impl Colour {
    /// The protocol's nearest kind of token for each, in their order.
    pub const NAMES: [&str; 11] = [
        "keyword",
        "comment",
        "number",
        "string",
        "type",
        "event",
        "function",
        "method",
        "enumMember",
        "macro",
        "decorator",
    ];

    fn of_declaration(keyword: &str) -> Option<Colour> {
        match keyword {
            "var" => None,
            "const" => Some(Colour::Constant),
            "events" | "trace" => Some(Colour::Trace),
            "program" | "proc" => Some(Colour::Program),
            "rule" => Some(Colour::Rule),
            _ => Some(Colour::Function),
        }
    }
}

impl Document {
    /// In the order of the text.
    fn colours(&self) -> Vec<(Span, Colour)> {
        let keywords: Map<Span, &str> =
            self.module.symbols.iter().map(|symbol| (symbol.span, symbol.keyword)).collect();
        let uses: Map<Span, Span> = self.module.uses.iter().copied().collect();
        let text = self.source.text();
        let (mut colours, mut previous, mut done) = (Vec::new(), Token::Stray, 0);
        for (start, token, end) in classified_tokens(text) {
            colours.extend(comment_in(text, done, start));
            let span = Span::new(start, end);
            let written = &text[start..end];
            let declared_by = keywords.get(uses.get(&span).unwrap_or(&span));
            let colour = match (&previous, &token) {
                (_, Token::Fixed("@")) | (Token::Fixed("@"), _) => Some(Colour::Attribute),
                (Token::Fixed("by"), Token::Name(_) | Token::Fixed("?")) => Some(Colour::Rule),
                _ if let Some(keyword) = declared_by => Colour::of_declaration(keyword),
                (Token::Fixed(":"), _) if ["int", "bool", "array"].contains(&written) => {
                    Some(Colour::Type)
                }
                (_, Token::Name(_)) if written == "any" => Some(Colour::Keyword),
                (_, Token::Fixed(_)) if written.starts_with(char::is_alphabetic) => {
                    Some(Colour::Keyword)
                }
                (_, Token::Number(_) | Token::Exponent(_)) => Some(Colour::Number),
                (_, Token::Char(_) | Token::Text(_)) => Some(Colour::Text),
                _ => None,
            };
            colours.extend(colour.map(|colour| (span, colour)));
            (previous, done) = (token, end);
        }
        colours.extend(comment_in(text, done, text.len()));
        colours
    }

    /// Five numbers for each line of each coloured span: its line and its column, both counted from
    /// the span before, its length, its colour, and 0.
    pub fn semantic_tokens(&self) -> Vec<usize> {
        let text = self.source.text();
        let units = |text: &str| text.encode_utf16().count();
        let (mut data, mut last_start) = (Vec::new(), 0);
        for (span, colour) in self.colours() {
            let mut start = span.start();
            for line in self.source.slice(span).split('\n') {
                if !line.is_empty() {
                    let between = &text[last_start..start];
                    let on_this_line = between.rsplit('\n').next().unwrap_or_default();
                    data.extend([
                        between.matches('\n').count(),
                        units(on_this_line),
                        units(line),
                        colour as usize,
                        0,
                    ]);
                    last_start = start;
                }
                start += line.len() + 1;
            }
        }
        data
    }
}

/// Between two tokens there is nothing but blanks and comments.
fn comment_in(text: &str, start: usize, end: usize) -> Option<(Span, Colour)> {
    let gap = text.get(start..end)?;
    Some((Span::new(start + gap.find('/')?, start + gap.trim_end().len()), Colour::Comment))
}
