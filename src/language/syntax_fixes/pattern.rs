//! Patterns of tokens, and what they are rewritten to.
//!
//! The items of a pattern are separated by spaces. Each is text to be found, in any case, with `¦` between
//! alternatives; or a hole:
//!
//! | Hole | What fills it |
//! |---|---|
//! | `$x`, `$y` | a name |
//! | `$n`, `$m` | a number |
//! | `$s` | text in double quotes |
//! | `$t`, `$u` | an operand, such as `3`, `a[i]` or `(x + 1)` |
//! | `$e`, `$f`, `$g` | an expression |
//! | `$c`, `$d` | anything whose brackets are balanced |
//!
//! A hole that stands twice is filled with the same text. In a template, `$E` is `$e` in parentheses if it needs them.

use super::site::Site;
use crate::language::syntax::Token;
use crate::text::{Edit, Span};
use std::ops::Range;

/// How many ends are tried for one hole.
const ENDS: usize = 3;
/// How many tokens may fill one hole.
const LONGEST: usize = 2_000;
const OPERATORS: &str = "+ - * / % ^ ! && || ==> <==> = != < <= > >= old";

#[derive(Clone)]
pub struct Match {
    pub tokens: Range<usize>,
    holes: Vec<(char, Range<usize>)>,
    /// The first text of the pattern that is no hole.
    pub marked: Range<usize>,
}

fn hole(item: &str) -> Option<char> {
    item.strip_prefix('$')?.chars().next()
}

impl Site<'_> {
    /// The ways in which the pattern matches from this token on.
    pub fn matches(&self, pattern: &[&str], start: usize) -> Vec<Match> {
        let mut found = Vec::new();
        self.extend(
            Match { tokens: start..start, holes: Vec::new(), marked: 0..0 },
            pattern,
            &mut found,
        );
        found
    }

    fn extend(&self, mut so_far: Match, pattern: &[&str], found: &mut Vec<Match>) {
        let at = so_far.tokens.end;
        let Some((item, rest)) = pattern.split_first() else { return found.push(so_far) };
        let Some(name) = hole(item) else {
            if let Some(end) = self.after_text(item, at) {
                so_far.tokens.end = end;
                if so_far.marked.is_empty() {
                    so_far.marked = at..end;
                }
                self.extend(so_far, rest, found);
            }
            return;
        };
        let mut ends = self.ends_of_hole(name, at);
        match rest.first().filter(|next| hole(next).is_none()) {
            Some(next) => ends.retain(|&end| self.after_text(next, end).is_some()),
            None => ends = Vec::from_iter(ends.pop()),
        }
        for end in ends.into_iter().take(ENDS) {
            let filling = |tokens: &Range<usize>| self.slice(self.span_of(tokens));
            if so_far.filling(name).is_none_or(|earlier| filling(&earlier) == filling(&(at..end))) {
                let mut longer = so_far.clone();
                longer.holes.push((name, at..end));
                longer.tokens.end = end;
                if rest.is_empty() && longer.marked.is_empty() {
                    longer.marked = at..end;
                }
                self.extend(longer, rest, found);
            }
        }
    }

    /// The token after this text, if that starts at `at`. It may be several tokens, as `++` is.
    fn after_text(&self, alternatives: &str, at: usize) -> Option<usize> {
        let start = self.tokens.get(at)?.0;
        alternatives.split('¦').find_map(|wanted| {
            if self.fixed(at) == wanted {
                return Some(at + 1);
            }
            let end = start + wanted.len();
            self.text.get(start..end).filter(|written| written.eq_ignore_ascii_case(wanted))?;
            let last = (at..self.tokens.len()).find(|&last| self.tokens[last].2 >= end)?;
            (self.tokens[last].2 == end).then_some(last + 1)
        })
    }

    fn ends_of_hole(&self, name: char, start: usize) -> Vec<usize> {
        match (name, self.token(start)) {
            ('x' | 'y', Token::Name(_)) | ('n' | 'm', Token::Number(_)) | ('s', Token::Text(_)) => {
                return vec![start + 1];
            }
            ('x' | 'y' | 'n' | 'm' | 's', _) => return Vec::new(),
            _ => {}
        }
        let (mut ends, mut at, mut has_binder) = (Vec::new(), start, false);
        while at < self.tokens.len().min(start + LONGEST) && !self.is_closer(at) {
            has_binder |= matches!(self.fixed(at), "forall" | "exists" | "if");
            let belongs = match name {
                't' | 'u' if at == start => self.is_atom(at) || self.fixed(at) == "(",
                't' | 'u' => {
                    matches!(self.fixed(at), "(" | "[")
                        && self.gap(at).start() == self.gap(at).end()
                }
                'c' | 'd' => true,
                _ => self.goes_on(at, start, has_binder),
            };
            let next = if self.is_opener(at) { self.after_group(at) } else { Some(at + 1) };
            let Some(next) = next.filter(|_| belongs) else { break };
            ends.push(next);
            at = next;
        }
        ends
    }

    /// Whether the token belongs to the expression that starts at `start`.
    fn goes_on(&self, at: usize, start: usize, has_binder: bool) -> bool {
        let spelling = self.fixed(at);
        match self.token(at) {
            Token::Fixed("(" | "[") | Token::Exponent(_) => true,
            Token::Fixed("forall" | "exists" | "if" | "then" | "else" | "." | "::" | "," | ":") => {
                has_binder
            }
            _ if self.is_atom(at) => {
                at == start || !(self.starts_line(at) && self.ends_operand(at - 1))
            }
            _ => OPERATORS.split(' ').any(|operator| operator == spelling),
        }
    }

    fn is_operand(&self, tokens: &Range<usize>) -> bool {
        self.ends_of_hole('t', tokens.start).contains(&tokens.end)
    }
}

/// A piece of a template, once its holes are filled.
enum Piece {
    Text(String),
    Tokens(Range<usize>),
}

impl Match {
    fn filling(&self, name: char) -> Option<Range<usize>> {
        self.holes.iter().rfind(|(hole, _)| *hole == name).map(|(_, tokens)| tokens.clone())
    }

    fn pieces(&self, site: &Site, template: &str) -> Vec<Piece> {
        let mut parts = template.split('$');
        let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().into())];
        for part in parts {
            let name = char::from(part.as_bytes()[0]);
            let Some(tokens) = self.filling(name.to_ascii_lowercase()) else { continue };
            let (open, close) = if name.is_uppercase() && !site.is_operand(&tokens) {
                ("(", ")")
            } else {
                ("", "")
            };
            pieces.extend([
                Piece::Text(open.into()),
                Piece::Tokens(tokens),
                Piece::Text([close, &part[1..]].concat()),
            ]);
        }
        pieces
    }

    pub fn filled(&self, site: &Site, template: &str) -> String {
        let text = |piece| match piece {
            Piece::Text(text) => text,
            Piece::Tokens(tokens) => site.slice(site.span_of(&tokens)).into(),
        };
        self.pieces(site, template).into_iter().map(text).collect()
    }

    /// What fills a hole stays in its place if it can, so that later edits can be made inside it.
    pub fn edits(&self, site: &Site, template: &str) -> Vec<Edit> {
        let (mut edits, mut end, mut new) = (Vec::new(), self.tokens.end, String::new());
        for piece in self.pieces(site, template).into_iter().rev() {
            match piece {
                Piece::Tokens(kept) if kept.end <= end => {
                    edits.extend(self.between(site, kept.end..end, &std::mem::take(&mut new)));
                    end = kept.start;
                }
                Piece::Tokens(moved) => new.insert_str(0, site.slice(site.span_of(&moved))),
                Piece::Text(text) => new.insert_str(0, &text),
            }
        }
        edits.extend(self.between(site, self.tokens.start..end, &new));
        edits.reverse();
        edits.retain(|edit| site.slice(edit.span) != edit.text);
        edits.into_iter().map(|edit| narrowed(site, edit)).collect()
    }

    /// Replaces what stands between two holes that are kept, or between one and an end of the match.
    fn between(&self, site: &Site, old: Range<usize>, new: &str) -> Option<Edit> {
        let is_inner = old.start > self.tokens.start && old.end < self.tokens.end;
        let with_gaps = site.gap(old.start).to(site.gap(old.end));
        match (old.is_empty(), new.trim()) {
            _ if is_inner && !site.slice(with_gaps).contains('\n') => {
                Some(Edit::replace(with_gaps, new))
            }
            (true, "") => None,
            (true, new) if old.start == self.tokens.start => Some(site.prepend(old.start, new)),
            (true, new) => Some(site.insert(old.start, new)),
            (false, new) => {
                let span = site.span_of(&old);
                (site.slice(span) != new).then(|| site.replace(span, new))
            }
        }
    }
}

/// Leaves alone the words that the old and the new text start and end with, which a later edit may need.
fn narrowed(site: &Site, edit: Edit) -> Edit {
    let [mut old, mut new] = [site.slice(edit.span), &edit.text]
        .map(|text| text.split_inclusive(' ').collect::<Vec<_>>());
    while old.last().is_some_and(|word| Some(word) == new.last()) {
        old.pop();
        new.pop();
    }
    let shared = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let start = edit.span.start();
    Edit::replace(
        Span::new(start + old[..shared].concat().len(), start + old.concat().len()),
        new[shared..].concat(),
    )
}
