//! Guesses where a block, a bracket or a proof that is still open was meant to end.

use super::site::{Guess, HABIT, SLIP, Site};
use crate::language::syntax::Expected;
use crate::language::wording::quoted;
use crate::text::Edit;

pub fn guesses(site: &Site) -> Vec<Guess> {
    let mut guesses = brackets(site);
    if site.expects("end") || site.fixed(site.at) == "else" {
        guesses.extend(else_if(site));
        guesses.extend(by_indentation(site));
        guesses.extend(at_the_end(site));
    }
    if site.expects("qed") && site.at == site.tokens.len() {
        let guess = Guess::new(
            HABIT,
            site.span(site.at),
            "add `qed`",
            [Edit::insert(site.gap(site.at).start(), "\nqed")],
        );
        guesses.push(
            guess.headline("this proof is not closed").help("write `qed` after its last step"),
        );
    }
    guesses
}

fn opens_block(site: &Site, at: usize) -> bool {
    let is_command = site.places[at] == Expected::Command;
    is_command && matches!(site.fixed(at), "if" | "while" | "for" | "local" | "do")
}

/// The blocks that no `end` before the fault closes, outermost first.
fn open_blocks(site: &Site) -> Vec<usize> {
    let mut open = Vec::new();
    for at in 0..site.at {
        if opens_block(site, at) {
            open.push(at);
        } else if site.fixed(at) == "end" {
            open.pop();
        }
    }
    open
}

fn missing_end(site: &Site, opener: usize, guess: Guess) -> Guess {
    let guess = guess.headline(format!("an `end` is missing for this `{}`", site.written(opener)));
    guess.help("every `if` and `while` is closed by `end`, however it is indented; `elif` needs none of its own")
}

fn else_if(site: &Site) -> Option<Guess> {
    let is_chained =
        |&at: &usize| site.before(at) == "else" && opens_block(site, at) && site.fixed(at) == "if";
    let chained = (1..site.at).filter(is_chained).filter(|&at| !site.starts_line(at));
    let edits: Vec<Edit> =
        chained.map(|at| Edit::replace(site.span_of(&(at - 1..at + 1)), "elif")).collect();
    let guess = Guess::new(HABIT, edits.first()?.span, "write `elif`", edits);
    Some(
        guess
            .headline("`else if` opens a second `if`, which needs an `end` of its own")
            .help("`elif` goes on with the same `if`"),
    )
}

/// Closes each block before the first line that is indented no deeper than it, unless that line belongs to it.
fn by_indentation(site: &Site) -> Option<Guess> {
    let (mut open, mut closed, mut edits) = (Vec::<usize>::new(), Vec::new(), Vec::new());
    for at in 0..=site.at {
        let goes_on = [
            "end",
            "else",
            "elif",
            "then",
            "do",
            "[]",
            "invariant",
            "decreases",
            "variant",
            "cases",
            "split",
            "history",
        ];
        let is_outside = |opener: &mut usize| {
            let (own, next) = (site.indentation(*opener).len(), site.indentation(at).len());
            at == site.tokens.len()
                || next < own
                || next == own && !goes_on.contains(&site.fixed(at))
        };
        while let Some(opener) = open.pop_if(|opener| site.starts_line(at) && is_outside(opener)) {
            let is_one_line = !(opener + 1..at).any(|inner| site.starts_line(inner));
            let end = if is_one_line {
                " end".into()
            } else {
                format!("\n{}end", site.indentation(opener))
            };
            let gap = site.gap(at);
            let line_end =
                gap.start() + site.slice(gap).find('\n').filter(|_| !is_one_line).unwrap_or(0);
            edits.push(Edit::insert(line_end, end));
            closed.push(opener);
        }
        if at < site.at && opens_block(site, at) {
            open.push(at);
        } else if site.fixed(at) == "end" {
            open.pop();
        }
    }
    let opener = *closed.first()?;
    Some(missing_end(site, opener, Guess::new(SLIP - 1, site.span(opener), "add `end`", edits)))
}

/// Closes all blocks before the postcondition, or else right at the fault.
fn at_the_end(site: &Site) -> Option<Guess> {
    let open = open_blocks(site);
    let opener = *open.last()?;
    let is_postcondition =
        |&at: &usize| site.is_opener(at) && site.after_group(at) == Some(site.at);
    let postcondition =
        (opener..site.at).rfind(is_postcondition).filter(|_| site.before(site.at) == "}");
    let edit = site.insert(postcondition.unwrap_or(site.at), &vec!["end"; open.len()].join(" "));
    Some(missing_end(site, opener, Guess::new(SLIP, site.span(opener), "add `end`", [edit])))
}

/// The innermost open bracket is closed at the fault, or before an operator on the way there.
fn brackets(site: &Site) -> Vec<Guess> {
    let (mut at, mut depth, mut places) = (site.at, 0, vec![site.at]);
    let opener = loop {
        let Some(before) = at.checked_sub(1) else { return Vec::new() };
        at = before;
        depth += i32::from(site.is_closer(at)) - i32::from(site.is_opener(at));
        if depth < 0 {
            break at;
        }
        let is_operator =
            ["&&", "||", "==>", "=", "!=", "<", "<=", ">", ">=", ":="].contains(&site.fixed(at));
        if depth == 0
            && (is_operator
                || site.starts_line(at)
                || site.ends_operand(at.saturating_sub(1)) && site.is_name(at))
        {
            places.push(at);
        }
    };
    let (written, closer) = match site.written(opener) {
        "(" => ("(", ")"),
        "{" => ("{", "}"),
        written => (written, "]"),
    };
    let close = |at: usize| {
        let place = if at < site.tokens.len() {
            format!("before `{}`", quoted(site.written(at)))
        } else {
            "at the end".into()
        };
        let guess = Guess::new(
            SLIP,
            site.span(opener),
            format!("add `{closer}` {place}"),
            [site.insert(at, closer)],
        );
        let guess = guess.headline(format!("this `{written}` is never closed"));
        guess.label(site.span(site.at), format!("`{closer}` must come before this"))
    };
    places.into_iter().map(close).collect()
}
