//! Guesses about single words and characters: their case, their spelling, and what they look like.

use super::site::{Guess, HABIT, SLIP, Site};
use crate::language::syntax::{CONTEXTUAL_KEYWORDS, KEYWORDS, Token};
use crate::language::wording::quoted;
use crate::text::{Edit, Span, nearest};
use unicode_normalization::UnicodeNormalization;

/// How far before the fault a misspelt keyword may stand: the grammar takes `whle (x > 0)` for a call.
const REACH: usize = 30;

pub fn guesses(site: &Site) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(lower_case(site));
    guesses.extend(site.nearby(REACH).filter_map(|at| misspelt(site, at)));
    guesses.extend(look_alike(site));
    guesses.extend(floor_division(site));
    guesses.extend(keyword_as_name(site));
    guesses
}

fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().chain(CONTEXTUAL_KEYWORDS)
}

/// All the keywords that are written with capitals, at once.
fn lower_case(site: &Site) -> Option<Guess> {
    let (mut found, mut in_attribute) = (Vec::new(), false);
    for at in 0..site.tokens.len() {
        in_attribute =
            site.fixed(at) == "@" || in_attribute && site.fixed(at) != ")" && !site.starts_line(at);
        let lower = site.written(at).to_lowercase();
        let names_rule = in_attribute || at > 0 && site.written(at - 1).eq_ignore_ascii_case("by");
        if site.is_unknown_name(at)
            && !names_rule
            && lower != site.written(at)
            && keywords().any(|word| word == lower)
        {
            found.push((at, lower));
        }
    }
    let (first, lower) =
        found.iter().find(|(at, _)| (site.at.saturating_sub(REACH)..site.end).contains(at))?;
    let edits: Vec<Edit> =
        found.iter().map(|(at, lower)| Edit::replace(site.span(*at), lower)).collect();
    let others = if edits.len() > 1 { ", and the other keywords likewise" } else { "" };
    let guess = Guess::new(HABIT - 1, site.span(*first), format!("write `{lower}`{others}"), edits);
    Some(guess.headline("keywords are written in lower case"))
}

fn misspelt(site: &Site, at: usize) -> Option<Guess> {
    let written = site.written(at);
    let keyword = nearest(written, keywords())
        .filter(|keyword| site.is_unknown_name(at) && *keyword != written)?;
    let guess = Guess::new(
        HABIT + 1,
        site.span(at),
        format!("write `{keyword}`"),
        [Edit::replace(site.span(at), keyword)],
    );
    Some(guess.headline(format!("`{written}` is not a keyword; did you mean `{keyword}`?")))
}

/// A character of another keyboard, such as the full-width `；`.
fn look_alike(site: &Site) -> Option<Guess> {
    // `＆＆` is two tokens.
    let goes_on =
        |&at: &usize| *site.token(at) == Token::Stray && site.slice(site.gap(at)).is_empty();
    let span =
        site.span(site.at).to(site
            .span((site.at + 1..site.tokens.len()).take_while(goes_on).last().unwrap_or(site.at)));
    let written = site.slice(span);
    let plain = match written {
        "。" => ".".into(),
        "、" => ",".into(),
        "【" => "[".into(),
        "】" => "]".into(),
        "—" | "―" => "-".into(),
        "∶" => ":".into(),
        _ => written.nfkc().collect::<String>(),
    };
    if plain == written
        || !plain.is_ascii()
        || matches!(site.token(site.at), Token::Exponent(_) | Token::Fixed(_))
    {
        return None;
    }
    let code = u32::from(written.chars().find(|character| !character.is_ascii())?);
    let guess = Guess::new(HABIT, span, format!("write `{plain}`"), [Edit::replace(span, &plain)]);
    let guess = guess.headline(format!("`{}` only looks like `{plain}`", quoted(written)));
    Some(guess.help(format!(
        "it has the character U+{code:04X}, which comes from another keyboard layout or from pasted text"
    )))
}

/// Python's `//` hides the rest of its line.
fn floor_division(site: &Site) -> Option<Guess> {
    let hides_rest = |&at: &usize| {
        site.slice(site.gap(at)).trim_start_matches(' ').starts_with("//")
            && site.ends_operand(at - 1)
    };
    let gap = site.gap((site.at.saturating_sub(REACH).max(1)..=site.at).rfind(hides_rest)?);
    let start = gap.start() + site.slice(gap).find("//")?;
    let span = Span::new(start, start + 2);
    let guess = Guess::new(HABIT, span, "write `/`", [Edit::replace(span, "/")]);
    Some(
        guess
            .headline("`//` starts a comment; it does not divide")
            .help("`/` divides integers, and leaves no fraction"),
    )
}

fn keyword_as_name(site: &Site) -> Option<Guess> {
    let word = site.written(site.at);
    let has_operator = matches!(
        site.fixed(site.at + 1),
        ":=" | "+" | "/" | "=" | "<" | "<=" | ">" | ">=" | "&&" | ","
    );
    let is_used_as_name = !site.expects("(")
        || has_operator
        || site.expects("character") && !site.starts_line(site.at);
    if !KEYWORDS.contains(&word) || !site.expects("name") || !is_used_as_name {
        return None;
    }
    // One declaration is read at a time, so the other uses are each an error with the same repair.
    let name = format!("{word}_");
    let guess = Guess::new(
        SLIP + 1,
        site.span(site.at),
        format!("call it `{name}`"),
        [Edit::replace(site.span(site.at), name)],
    );
    Some(guess.headline(format!("`{word}` is a keyword, so it cannot be a name")))
}
