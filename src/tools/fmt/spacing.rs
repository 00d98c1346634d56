//! Decides which tokens of a line have a space between them.

use super::ScannedFile;
use crate::language::syntax::{Expected, Token, tokens};

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    /// `{ P }`, and the brackets of a judgement or a specification statement.
    Wide,
    /// `(x)` and `a[i]`.
    Tight,
    /// `{2,5}`.
    Count,
    Attribute,
}

/// For each token, whether a space stands before it.
pub fn spaces(file: &ScannedFile) -> Vec<bool> {
    let (mut open, mut spaced) = (Vec::new(), Vec::new());
    for at in 0..file.tokens.len() {
        spaced.push(at > 0 && (is_spaced(file, at, open.last().copied()) || would_merge(file, at)));
        match file.spelling(at) {
            "(" | "[" | "{" | "[post" | "[frame" => open.push(bracket(file, at)),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    spaced
}

/// Whether the token and the one before it are read differently without a space, as `² ³` is.
fn would_merge(file: &ScannedFile, at: usize) -> bool {
    let (before, this) = (file.written(at - 1), file.written(at));
    file.tokens[at - 1].2 < file.tokens[at].0
        && tokens(&[before, this].concat()).next().is_none_or(|first| first.2 != before.len())
}

fn bracket(file: &ScannedFile, at: usize) -> Bracket {
    let before = |distance: usize| file.spelling(at.wrapping_sub(distance));
    match file.spelling(at) {
        "(" if before(2) == "@" => Bracket::Attribute,
        "{" if file.places[at] == Expected::Trace && before(1) != "automaton" => Bracket::Count,
        "{" | "[post" => Bracket::Wide,
        "[" if file.places[at] == Expected::Proposition || before(1) == ":" => Bracket::Wide,
        _ => Bracket::Tight,
    }
}

fn is_spaced(file: &ScannedFile, at: usize, within: Option<Bracket>) -> bool {
    let (before, this, place) = (file.spelling(at - 1), file.spelling(at), file.places[at]);
    let is_symbol = |at: usize| !file.written(at).starts_with(char::is_alphabetic);
    let as_written = file.tokens[at - 1].2 < file.tokens[at].0;
    match (before, this) {
        _ if matches!(file.tokens[at].1, Token::Exponent(_)) => false,
        ("(" | "[" | "{" | "[post" | "[frame", _) | (_, ")" | "]" | "}") => {
            within == Some(Bracket::Wide)
        }
        _ if within == Some(Bracket::Count) => false,
        _ if within == Some(Bracket::Attribute) => before == ",",
        ("@", _) | (_, "," | ";" | "[frame") => false,
        (_, ":") => file.spelling(at + 1) == "[" && file.places[at + 1] != Expected::Proposition,
        ("." | "·", _) | (_, "." | "·") if place == Expected::Trace => as_written,
        (_, ".") => false,
        ("forall" | "exists", _) if is_symbol(at - 1) => as_written,
        ("!", _) => !is_symbol(at - 1),
        ("-", _) if !matches!(file.places[at - 1], Expected::AfterOperand | Expected::Trace) => {
            false
        }
        (_, "*" | "+" | "?") if place == Expected::Trace => false,
        (_, "*") => place != Expected::Proof,
        (_, "{") => bracket(file, at) == Bracket::Wide,
        (_, "[") => bracket(file, at) == Bracket::Wide || before == "=",
        ("old" | "prefix" | "shuffle" | "reach", "(") => false,
        (_, "(") => !matches!(place, Expected::AfterOperand | Expected::Proof),
        _ => true,
    }
}
