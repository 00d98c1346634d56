//! Narrows a replacement to the tokens that differ. The other tokens keep their spelling and their
//! layout, and every comment stays where it is.

use crate::language::syntax::{Token, tokens};
use crate::text::{Edit, Source, Span};
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// A text as tokens, with a gap of blanks and comments before each token and after the last.
#[derive(Default)]
struct Lexed<'a> {
    /// `≤` and `<=` are one token.
    spellings: Vec<&'a str>,
    tokens: Vec<&'a str>,
    gaps: Vec<&'a str>,
    gap_starts: Vec<usize>,
}

fn lex(text: &str) -> Lexed<'_> {
    let (mut lexed, mut done) = (Lexed::default(), 0);
    for (start, token, end) in tokens(text) {
        let written = &text[start..end];
        lexed.spellings.push(if let Token::Fixed(spelling) = token { spelling } else { written });
        lexed.tokens.push(written);
        lexed.gaps.push(&text[done..start]);
        lexed.gap_starts.push(done);
        done = end;
    }
    lexed.gaps.push(&text[done..]);
    lexed.gap_starts.push(done);
    lexed
}

fn has_comment(gap: &str) -> bool {
    gap.contains('/')
}

/// The edits that give the text at `span` the tokens of `new`.
pub fn token_edits(source: &Source, span: Span, new: &str) -> Vec<Edit> {
    let (old, new) = (lex(source.slice(span)), lex(new));
    let new_gap = |at: usize| if has_comment(new.gaps[at]) { " " } else { new.gaps[at] };
    let (mut edits, mut next_old, mut next_new) = (Vec::new(), 0, 0);
    for change in capture_diff_slices(Algorithm::Myers, &old.spellings, &new.spellings) {
        let (tag, removed, added) = change.as_tag_tuple();
        let (removed, added) =
            (next_old..next_old + removed.len(), next_new..next_new + added.len());
        (next_old, next_new) = (removed.end, added.end);
        if tag == DiffTag::Equal {
            continue;
        }
        let mut text: String = added.clone().flat_map(|at| [new_gap(at), new.tokens[at]]).collect();
        text += new_gap(added.end);
        // Comments are kept, and so are the line breaks around the removed tokens.
        let is_kept = |at: usize| {
            let is_outer = at == removed.start || at == removed.end && !added.is_empty();
            has_comment(old.gaps[at]) || is_outer && old.gaps[at].contains('\n') && !text.is_empty()
        };
        let kept: Vec<usize> = (removed.start..=removed.end).filter(|&at| is_kept(at)).collect();
        for at in kept {
            let leads = at == removed.start && !(removed.is_empty() && text.ends_with(' '));
            text = match leads {
                true => format!("{}{}", old.gaps[at], text.trim_start()),
                false => format!("{}{}", trim_blanks(&text), old.gaps[at]),
            };
        }
        let start = span.start() + old.gap_starts[removed.start];
        let end = span.start() + old.gap_starts[removed.end] + old.gaps[removed.end].len();
        edits.push(Edit::replace(Span::new(start, end), text));
    }
    edits
}

/// A line break at the end may close a comment, so it stays.
fn trim_blanks(text: &str) -> &str {
    if text.trim_end_matches(' ').ends_with('\n') { text } else { text.trim_end() }
}

#[test]
fn only_the_tokens_that_differ_change() {
    let cases = [
        ("0 ≤ i  <  N // c\n && p", "0 <= i <= N && p", "0 ≤ i <= N // c\n && p"),
        ("a // c\n && b /* d */ && e", "a && e", "a // c\n && /* d */ e"),
        ("a && // c\n b", "a && d", "a && // c\n d"),
        ("a // c\n && b", "a + 1 && b", "a + 1 // c\n && b"),
        ("p /* c */ q", "r(p /* c */ q)", "r(p /* c */ q)"),
        ("a\n  && b", "a || b", "a\n  || b"),
        ("a // c\n b", "", " // c\n "),
    ];
    for (old, new, expected) in cases {
        let edits = token_edits(&Source::new(old), Span::new(0, old.len()), new);
        assert_eq!(crate::text::edited(old, &edits).unwrap(), expected);
    }
}
