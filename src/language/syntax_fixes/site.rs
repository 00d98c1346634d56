//! A place where something is wrong, and a guess at what was meant there.

use crate::language::scan::{Scan, Unparsable};
use crate::language::syntax::{Expected, Spanned, Token};
use crate::language::wording::Construct;
use crate::text::{Edit, Fix, Span};
use crate::trusted::logic::{Name, Set};
use std::ops::Range;

pub struct Site<'a> {
    pub text: &'a str,
    pub tokens: &'a [Spanned],
    pub places: &'a [Expected],
    /// The first token at fault. It may be one past the last token.
    pub at: usize,
    /// The token after the last that is at fault.
    pub end: usize,
    /// What the grammar would have taken at `at`, if it is the grammar that stopped.
    pub expected: &'a [String],
    /// All that the file declares or imports.
    pub names: &'a Set<Name>,
}

/// How unlikely a guess is. Those of a repair add up.
pub type Cost = u32;
/// It is a known spelling of another language.
pub const HABIT: Cost = 2;
/// It is a common slip of the pen.
pub const SLIP: Cost = 4;
/// Only the grammar speaks for it.
pub const LONG_SHOT: Cost = 7;

#[derive(Clone)]
pub struct Guess {
    /// What the mistake is. Guesses with the same headline are of one mistake. Without one, the error's own stands.
    pub headline: Option<String>,
    pub help: Option<String>,
    pub span: Span,
    /// Another place that bears on it.
    pub label: Option<(Span, String)>,
    pub fix: Fix,
    pub cost: Cost,
}

impl Guess {
    pub fn new(
        cost: Cost,
        span: Span,
        fix: impl Into<String>,
        edits: impl Into<Vec<Edit>>,
    ) -> Guess {
        Guess { headline: None, help: None, span, label: None, fix: Fix::new(fix, edits), cost }
    }

    pub fn headline(self, headline: impl Into<String>) -> Guess {
        Guess { headline: Some(headline.into()), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Guess {
        Guess { help: Some(help.into()), ..self }
    }

    pub fn label(self, span: Span, text: impl Into<String>) -> Guess {
        Guess { label: Some((span, text.into())), ..self }
    }
}

impl<'a> Site<'a> {
    /// Where the grammar stops, if it does.
    pub fn at_fault(text: &'a str, reading: &'a Scan, names: &'a Set<Name>) -> Option<Site<'a>> {
        let Scan { tokens, places, fault } = reading;
        let Unparsable { tokens: faulty, expected } = fault.as_ref()?;
        Some(Site {
            text,
            tokens,
            places,
            at: faulty.start,
            end: faulty.end.min(tokens.len()),
            expected,
            names,
        })
    }

    /// The tokens of an error that the resolver found.
    pub fn at_span(
        text: &'a str,
        reading: &'a Scan,
        names: &'a Set<Name>,
        span: Span,
    ) -> Option<Site<'a>> {
        let Scan { tokens, places, .. } = reading;
        let index = |offset: usize| tokens.partition_point(|token| token.0 < offset);
        let (at, end) = (index(span.start()), index(span.end()));
        (at < end).then_some(Site { text, tokens, places, at, end, expected: &[], names })
    }

    pub fn token(&self, at: usize) -> &Token {
        self.tokens.get(at).map_or(&Token::Stray, |(_, token, _)| token)
    }

    /// The keyword or symbol at this place, or nothing.
    pub fn fixed(&self, at: usize) -> &'static str {
        self.token(at).spelling()
    }

    pub fn before(&self, at: usize) -> &'static str {
        at.checked_sub(1).map_or("", |before| self.fixed(before))
    }

    /// The token as it is written, or nothing if there is none.
    pub fn written(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |(start, _, end)| &self.text[*start..*end])
    }

    /// Past the end, that of the last token.
    pub fn span(&self, at: usize) -> Span {
        let (start, _, end) = self.tokens[at.min(self.tokens.len() - 1)];
        Span::new(start, end)
    }

    pub fn span_of(&self, tokens: &Range<usize>) -> Span {
        self.span(tokens.start).to(self.span(tokens.end - 1))
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start()..span.end()]
    }

    /// The white space and comments before a token.
    pub fn gap(&self, at: usize) -> Span {
        let start = at.checked_sub(1).map_or(0, |before| self.tokens[before].2);
        Span::new(start, self.tokens.get(at).map_or(self.text.len(), |token| token.0))
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || at >= self.tokens.len() || self.slice(self.gap(at)).contains('\n')
    }

    /// The white space that the token's line starts with.
    pub fn indentation(&self, at: usize) -> &str {
        let line =
            &self.text[self.text[..self.span(at).start()].rfind('\n').map_or(0, |end| end + 1)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    pub fn is_name(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Name(_))
    }

    pub fn is_unknown_name(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Name(name) if !self.names.contains(name))
    }

    pub fn is_atom(&self, at: usize) -> bool {
        matches!(
            self.token(at),
            Token::Name(_) | Token::Primed(_) | Token::Number(_) | Token::Char(_)
        ) || matches!(self.fixed(at), "true" | "false")
    }

    pub fn ends_operand(&self, at: usize) -> bool {
        self.is_atom(at) || matches!(self.token(at), Token::Exponent(_) | Token::Fixed(")" | "]"))
    }

    pub fn is_opener(&self, at: usize) -> bool {
        matches!(self.fixed(at), "(" | "[" | "{" | "[post" | "[frame")
    }

    pub fn is_closer(&self, at: usize) -> bool {
        matches!(self.fixed(at), ")" | "]" | "}")
    }

    /// The token after the bracket, of whatever kind, that closes this one.
    pub fn after_group(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        for at in open..self.tokens.len() {
            depth += i32::from(self.is_opener(at)) - i32::from(self.is_closer(at));
            if depth == 0 {
                return Some(at + 1);
            }
        }
        None
    }

    /// The last few tokens up to the fault, the nearest first.
    pub fn nearby(&self, distance: usize) -> impl Iterator<Item = usize> + use<> {
        (self.at.saturating_sub(distance)..self.tokens.len().min(self.at + 1)).rev()
    }

    pub fn example(&self) -> String {
        Construct::example(Construct::around(self.tokens, self.at))
    }

    /// Replaces tokens, with the spaces that the new text needs.
    pub fn replace(&self, span: Span, new: &str) -> Edit {
        let (before, after) = (&self.text[..span.start()], &self.text[span.end()..]);
        if new.is_empty() {
            return self.remove(span);
        }
        if new.ends_with('(') && after.starts_with(' ') {
            return self.replace(Span::new(span.start(), span.end() + 1), new);
        } else if new.starts_with([')', ':'])
            && !new.starts_with(":=")
            && before.ends_with(' ')
            && !before.ends_with("  ")
        {
            return self.replace(Span::new(span.start() - 1, span.end()), new);
        }
        // One symbol takes the place of another as it stands.
        let is_symbol = !new.contains(|c: char| c.is_alphanumeric() || "{}".contains(c));
        if is_symbol
            && span.start() < span.end()
            && (!after.starts_with(' ') || matches!(new, "*" | "+"))
        {
            return Edit::replace(span, new);
        }
        let is_call = new.starts_with('(') && before.ends_with(char::is_alphanumeric);
        let hugs_left = is_call
            || new.starts_with([';', ',', '.', ')', ']', '[', ':']) && !new.starts_with(":=")
            || before.is_empty()
            || before.ends_with([' ', '\n', '\t', '(', '[', '!']);
        let hugs_right = new.ends_with(['(', '[', '!'])
            || after.starts_with([';', ',', '.', ')', ']', '[', ':', ' ', '\n', '\t'])
            || after.starts_with('(') && new.ends_with(char::is_alphanumeric)
            || after.is_empty();
        let space = |hugs: bool| if hugs { "" } else { " " };
        Edit::replace(span, [space(hugs_left), new, space(hugs_right)].concat())
    }

    /// Removes tokens with the spaces on one side, or with their whole line.
    fn remove(&self, span: Span) -> Edit {
        let before = self.text[..span.start()].trim_end_matches([' ', '\t']);
        let after = self.text[span.end()..].trim_start_matches([' ', '\t']);
        let (start, end) = (before.len(), self.text.len() - after.len());
        if before.ends_with('\n') && after.starts_with('\n') {
            Edit::replace(Span::new(start, end + 1), "")
        } else if before.is_empty() || before.ends_with(['\n', '(', '[']) {
            Edit::replace(Span::new(span.start(), end), "")
        } else if end == span.end() && after.starts_with(char::is_alphanumeric) {
            Edit::replace(
                span,
                if before.ends_with(char::is_alphanumeric) && start == span.start() {
                    " "
                } else {
                    ""
                },
            )
        } else {
            Edit::replace(Span::new(start, span.end()), "")
        }
    }

    /// Inserts before a token, but on the line of the one before it.
    pub fn insert(&self, at: usize, new: &str) -> Edit {
        let offset = if at == 0 { self.span(0).start() } else { self.gap(at).start() };
        self.replace(Span::new(offset, offset), new)
    }

    /// Inserts right before a token.
    pub fn prepend(&self, at: usize, new: &str) -> Edit {
        let offset = self.span(at).start();
        self.replace(Span::new(offset, offset), new)
    }
}
