//! The tokens around an error, which every guess starts from, and well-spaced edits to them.
//!
//! Throughout this folder, `at` is the index of a token.

use super::guess::{Cost, Guess};
use crate::language::scan::Scan;
use crate::language::syntax::{Expected, Spanned, Token};
use crate::text::{Edit, Span};
use crate::trusted::logic::{Name, Set};
use std::ops::Range;

pub struct ErrorContext<'a> {
    pub text: &'a str,
    pub tokens: &'a [Spanned],
    pub places: &'a [Expected],
    /// The first token of the error. It may be one past the last token.
    pub at: usize,
    /// The token after the error.
    pub end: usize,
    /// For a syntax error, the terminals that the grammar would have taken at `at`.
    pub expected: &'a [String],
    /// All that the file declares or imports.
    pub names: &'a Set<Name>,
}

impl<'a> ErrorContext<'a> {
    pub fn of_syntax_error(text: &'a str, scan: &'a Scan, names: &'a Set<Name>) -> Option<Self> {
        let (Scan { tokens, places, .. }, fault) = (scan, scan.fault.as_ref()?);
        let (at, end) = (fault.tokens.start, fault.tokens.end.min(tokens.len()));
        Some(Self { text, tokens, places, at, end, expected: &fault.expected, names })
    }

    pub fn of_span(
        text: &'a str,
        scan: &'a Scan,
        names: &'a Set<Name>,
        span: Span,
    ) -> Option<Self> {
        let Scan { tokens, places, .. } = scan;
        let index = |offset| tokens.partition_point(|token| token.0 < offset);
        let (at, end) = (index(span.start()), index(span.end()));
        (at < end).then_some(Self { text, tokens, places, at, end, expected: &[], names })
    }

    pub fn token(&self, at: usize) -> &Token {
        self.tokens.get(at).map_or(&Token::Stray, |token| &token.1)
    }

    /// The standard spelling of a keyword or a symbol. Empty for any other token.
    pub fn spelling(&self, at: usize) -> &str {
        self.token(at).spelling()
    }

    /// Whether the token is one of these keywords and symbols, which spaces separate.
    pub fn is(&self, at: usize, spellings: &str) -> bool {
        spellings.split(' ').any(|spelling| spelling == self.spelling(at))
    }

    /// As `is`, for the token before.
    pub fn follows(&self, at: usize, spellings: &str) -> bool {
        at > 0 && self.is(at - 1, spellings)
    }

    /// The token as it is written. Empty past the end.
    pub fn written(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |&(start, _, end)| &self.text[start..end])
    }

    /// Past the end, the span of the last token.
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
        let start = if at == 0 { 0 } else { self.tokens[at - 1].2 };
        Span::new(start, self.tokens.get(at).map_or(self.text.len(), |token| token.0))
    }

    pub fn has_gap(&self, at: usize) -> bool {
        !self.slice(self.gap(at)).is_empty()
    }

    pub fn is_past_end(&self, at: usize) -> bool {
        at >= self.tokens.len()
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.is_past_end(at) || self.slice(self.gap(at)).contains('\n')
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    pub fn is_name(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Name(_))
    }

    pub fn is_number(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Number(_))
    }

    pub fn is_unknown_name(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Name(name) if !self.names.contains(name))
    }

    pub fn is_atom(&self, at: usize) -> bool {
        use Token::*;
        matches!(
            self.token(at),
            Name(_) | Primed(_) | Number(_) | Char(_) | Fixed("true" | "false")
        )
    }

    pub fn ends_operand(&self, at: usize) -> bool {
        self.is_atom(at) || matches!(self.token(at), Token::Exponent(_) | Token::Fixed(")" | "]"))
    }

    /// 1 for an opening bracket, -1 for a closing bracket, and otherwise 0.
    pub fn nesting(&self, at: usize) -> i32 {
        match self.spelling(at) {
            "(" | "[" | "{" | "[post" | "[frame" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    /// The next token; or, if this one opens a bracket, the token after the closing bracket.
    pub fn after_group(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        (start + 1..=self.tokens.len()).find(|end| {
            depth += self.nesting(end - 1);
            depth == 0
        })
    }

    /// The error's first token and up to `distance` tokens before it, the nearest first.
    pub fn nearby(&self, distance: usize) -> impl Iterator<Item = usize> {
        (self.at.saturating_sub(distance)..self.tokens.len().min(self.at + 1)).rev()
    }

    /// The guess that `new` is missing before the token `at`. It points at the token `marked`.
    pub fn add(&self, cost: Cost, marked: usize, at: usize, new: &str) -> Guess {
        Guess::new(cost, self.span(marked), format!("add `{new}`"), [self.insert(at, new)])
    }

    /// Inserts before a token, but on the line of the token before it.
    pub fn insert(&self, at: usize, new: &str) -> Edit {
        let offset = if at == 0 { self.span(0) } else { self.gap(at) }.start();
        self.replace(Span::new(offset, offset), new)
    }

    /// Inserts right before a token.
    pub fn prepend(&self, at: usize, new: &str) -> Edit {
        let offset = self.span(at).start();
        self.replace(Span::new(offset, offset), new)
    }

    /// Replaces tokens, with the spaces that the new text needs.
    pub fn replace(&self, span: Span, new: &str) -> Edit {
        let (start, end) = (span.start(), span.end());
        let (before, after) = (&self.text[..start], &self.text[end..]);
        let new_starts_with =
            |signs: &str| new.starts_with(|c| signs.contains(c)) && !new.starts_with(":=");
        let is_symbol = !new.contains(|c: char| c.is_alphanumeric() || "{}".contains(c));
        if new.is_empty() {
            return self.remove(span);
        } else if new.ends_with('(') && after.starts_with(' ') {
            return self.replace(Span::new(start, end + 1), new);
        } else if new_starts_with("):") && before.ends_with(' ') && !before.ends_with("  ") {
            return self.replace(Span::new(start - 1, end), new);
        } else if is_symbol && start < end && (!after.starts_with(' ') || matches!(new, "*" | "+"))
        {
            // One symbol takes the place of another, spaced as that was.
            return Edit::replace(span, new);
        }
        let is_call =
            |name: &str, rest: &str| name.ends_with(char::is_alphanumeric) && rest.starts_with('(');
        let joins_left = is_call(before, new)
            || new_starts_with(";,.)][:")
            || before.chars().next_back().is_none_or(|c| " \n\t([!".contains(c));
        let joins_right = is_call(new, after)
            || new.ends_with(['(', '[', '!'])
            || after.chars().next().is_none_or(|c| " \n\t;,.)][:".contains(c));
        let space = |joins| if joins { "" } else { " " };
        Edit::replace(span, [space(joins_left), new, space(joins_right)].concat())
    }

    /// Removes tokens with the spaces on one side, or with their whole line.
    fn remove(&self, span: Span) -> Edit {
        let before = self.text[..span.start()].trim_end_matches([' ', '\t']);
        let after = self.text[span.end()..].trim_start_matches([' ', '\t']);
        let (start, end) = (before.len(), self.text.len() - after.len());
        let (start, end, new) = if before.ends_with('\n') && after.starts_with('\n') {
            (start, end + 1, "")
        } else if before.is_empty() || before.ends_with(['\n', '(', '[']) {
            (span.start(), end, "")
        } else if end == span.end() && after.starts_with(char::is_alphanumeric) {
            let would_join = start == span.start() && before.ends_with(char::is_alphanumeric);
            (span.start(), end, if would_join { " " } else { "" })
        } else {
            (start, span.end(), "")
        };
        Edit::replace(Span::new(start, end), new)
    }
}
