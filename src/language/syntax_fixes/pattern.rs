//! Matches the patterns of `habits.txt` against tokens, and turns its templates into edits.
//!
//! The items of a pattern are separated by spaces. Each is text to be found, in any case, with `¦`
//! between alternatives; or it is a hole:
//!
//! | Hole | What fills it |
//! |---|---|
//! | `$x`, `$y` | a name |
//! | `$n`, `$m` | a number |
//! | `$s` | text in double quotes |
//! | `$t`, `$u`, `$v` | an operand, such as `3`, `a[i]` or `(x + 1)` |
//! | `$a`, `$b` | an expression with only arithmetic operators |
//! | `$e`, `$f`, `$g` | an expression |
//! | `$c`, `$d` | anything whose brackets are balanced |
//!
//! A hole that stands twice is filled with the same text. In a template, `$E` is `$e` in
//! parentheses if it needs them.

use super::context::ErrorContext;
use crate::language::syntax::Token;
use crate::text::{Edit, Span};
use std::ops::Range;

/// How many ends are tried for one hole.
const ENDS: usize = 3;
/// How many tokens may fill one hole.
const LONGEST: usize = 2_000;

#[derive(Clone, Default)]
pub struct PatternMatch {
    pub tokens: Range<usize>,
    holes: Vec<(char, Range<usize>)>,
    /// What a message points at: the first item that is no hole, or else the last item.
    pub marked: Range<usize>,
}

/// A part of a template: the tokens that fill a hole, if any do, and the text before them.
type TemplatePart = (String, Option<Range<usize>>);

fn hole(item: &str) -> Option<char> {
    item.strip_prefix('$')?.chars().next()
}

impl ErrorContext<'_> {
    /// Adds the ways in which the pattern matches from the token `start` on.
    pub fn find(&self, pattern: &[String], start: usize, found: &mut Vec<PatternMatch>) {
        self.match_rest(
            PatternMatch { tokens: start..start, ..Default::default() },
            pattern,
            found,
        );
    }

    fn match_rest(&self, so_far: PatternMatch, pattern: &[String], found: &mut Vec<PatternMatch>) {
        let Some((item, rest)) = pattern.split_first() else { return found.push(so_far) };
        let (at, name) = (so_far.tokens.end, hole(item));
        let mut ends = match name {
            Some(name) => self.ends_of_hole(name, at),
            None => Vec::from_iter(self.after_text(item, at)),
        };
        // A hole ends where the next text starts. If no text follows, it takes all that it can.
        match rest.first().filter(|next| hole(next).is_none()) {
            Some(next) => ends.retain(|&end| self.after_text(next, end).is_some()),
            None => ends = Vec::from_iter(ends.pop()),
        }
        let text = |tokens| self.slice(self.span_of(&tokens));
        for end in ends.into_iter().take(ENDS) {
            if name
                .and_then(|name| so_far.filling(name))
                .is_none_or(|old| text(old) == text(at..end))
            {
                let mut longer = so_far.clone();
                longer.holes.extend(name.map(|name| (name, at..end)));
                longer.tokens.end = end;
                if longer.marked.is_empty() && (name.is_none() || rest.is_empty()) {
                    longer.marked = at..end;
                }
                self.match_rest(longer, rest, found);
            }
        }
    }

    /// The token after one of the alternatives, if one starts at `at`. It may be several tokens, as
    /// `++` is.
    fn after_text(&self, alternatives: &str, at: usize) -> Option<usize> {
        let start = self.tokens.get(at)?.0;
        alternatives.split('¦').find_map(|wanted| {
            if self.spelling(at) == wanted {
                return Some(at + 1);
            }
            let end = start + wanted.len();
            self.text.get(start..end).filter(|written| written.eq_ignore_ascii_case(wanted))?;
            let last = (at..self.tokens.len()).find(|&last| self.tokens[last].2 >= end)?;
            (self.tokens[last].2 == end).then_some(last + 1)
        })
    }

    fn ends_of_hole(&self, name: char, start: usize) -> Vec<usize> {
        let (mut ends, mut at, mut has_binder) = (Vec::new(), start, false);
        while at < self.tokens.len().min(start + LONGEST) && self.nesting(at) >= 0 {
            has_binder |= matches!(self.spelling(at), "forall" | "exists" | "if");
            let is_first = at == start;
            let belongs = match name {
                'x' | 'y' => is_first && self.is_name(at),
                'n' | 'm' => is_first && self.is_number(at),
                's' => is_first && matches!(self.token(at), Token::Text(_)),
                't' | 'u' | 'v' if is_first => self.is_atom(at) || self.is(at, "("),
                't' | 'u' | 'v' => self.is(at, "( [") && !self.has_gap(at),
                'c' | 'd' => true,
                _ if self.is_atom(at) => {
                    is_first || !self.ends_operand(at - 1) || !self.starts_line(at)
                }
                _ if self.is_arithmetic(at) || self.is(at, "( [ old") => true,
                'a' | 'b' => false,
                _ if self.is(at, "forall exists if then else . :: , :") => has_binder,
                _ => self.is_comparison(at) || self.is(at, "! && || ==> <==>"),
            };
            let Some(next) = belongs.then(|| self.after_group(at)).flatten() else { break };
            ends.push(next);
            at = next;
        }
        ends
    }

    pub fn is_arithmetic(&self, at: usize) -> bool {
        self.is(at, "+ - * / % ^") || matches!(self.token(at), Token::Exponent(_))
    }

    pub fn is_comparison(&self, at: usize) -> bool {
        self.is(at, "= != < <= > >=")
    }
}

impl PatternMatch {
    fn filling(&self, name: char) -> Option<Range<usize>> {
        Some(self.holes.iter().rfind(|(hole, _)| *hole == name)?.1.clone())
    }

    fn parts(&self, context: &ErrorContext, template: &str) -> Vec<TemplatePart> {
        let (mut parts, mut after_dollars) = (Vec::new(), template.split('$'));
        let mut text = after_dollars.next().unwrap_or_default().to_string();
        for rest in after_dollars {
            let name = char::from(rest.as_bytes()[0]);
            let Some(tokens) = self.filling(name.to_ascii_lowercase()) else { continue };
            let is_operand = context.ends_of_hole('t', tokens.start).contains(&tokens.end);
            let (open, close) =
                if name.is_uppercase() && !is_operand { ("(", ")") } else { ("", "") };
            parts.push((text + open, Some(tokens)));
            text = [close, &rest[1..]].concat();
        }
        parts.push((text, None));
        parts
    }

    /// The template with its holes filled.
    pub fn filled(&self, context: &ErrorContext, template: &str) -> String {
        let fill = |(text, tokens): TemplatePart| {
            text + tokens.map_or("", |tokens| context.slice(context.span_of(&tokens)))
        };
        self.parts(context, template).into_iter().map(fill).collect()
    }

    /// What fills a hole stays in its place if it can, so that later edits can be made inside it.
    pub fn edits(&self, context: &ErrorContext, template: &str) -> Vec<Edit> {
        let (mut edits, mut end, mut new) = (Vec::new(), self.tokens.end, String::new());
        for (text, tokens) in self.parts(context, template).into_iter().rev() {
            match tokens {
                Some(kept) if kept.end <= end => {
                    edits.extend(self.between(context, kept.end..end, &std::mem::take(&mut new)));
                    end = kept.start;
                }
                Some(moved) => new.insert_str(0, context.slice(context.span_of(&moved))),
                None => {}
            }
            new.insert_str(0, &text);
        }
        edits.extend(self.between(context, self.tokens.start..end, &new));
        edits.retain(|edit| context.slice(edit.span) != edit.text);
        edits.iter().rev().map(|edit| narrowed(context, edit)).collect()
    }

    /// Replaces the tokens between two holes that are kept, or between one and an end of the match.
    fn between(&self, context: &ErrorContext, old: Range<usize>, new: &str) -> Option<Edit> {
        let is_inner = old.start > self.tokens.start && old.end < self.tokens.end;
        let with_gaps = context.gap(old.start).to(context.gap(old.end));
        if is_inner && !context.slice(with_gaps).contains('\n') {
            return Some(Edit::replace(with_gaps, new));
        }
        match new.trim() {
            new if !old.is_empty() => {
                let span = context.span_of(&old);
                (context.slice(span) != new).then(|| context.replace(span, new))
            }
            "" => None,
            new if old.start == self.tokens.start => Some(context.prepend(old.start, new)),
            new => Some(context.insert(old.start, new)),
        }
    }
}

/// The edit without the words that the old and the new text both start or end with. A later edit
/// may have to change those words.
fn narrowed(context: &ErrorContext, edit: &Edit) -> Edit {
    let [mut old, mut new] = [context.slice(edit.span), &edit.text]
        .map(|text| Vec::from_iter(text.split_inclusive(' ')));
    while !old.is_empty() && old.last() == new.last() {
        old.pop();
        new.pop();
    }
    let shared = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let after = |words: &[&str]| edit.span.start() + words.concat().len();
    Edit::replace(Span::new(after(&old[..shared]), after(&old)), new[shared..].concat())
}
