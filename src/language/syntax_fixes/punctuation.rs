//! Guesses that one small token is missing, is too much, or stands for another.

use super::site::{Guess, LONG_SHOT, SLIP, Site};
use crate::language::syntax::{Expected, Token};
use crate::text::Edit;

/// Tokens that are easily taken for each other.
const CONFUSED: [&[&str]; 5] =
    [&[";", ",", ":", "."], &[":", "=", ":="], &[")", "]", "}"], &["(", "[", "{"], &["==>", "~>"]];
/// Tokens that say nothing by themselves, so that the meaning is kept when one is added or removed.
const SMALL: [&str; 18] = [
    ";", ":", ",", ".", "=", "then", "do", "end", "by", "proof", "qed", "in", ")", "]", "}", "(",
    "[", "{",
];

pub fn guesses(site: &Site) -> Vec<Guess> {
    let mut guesses = Vec::new();
    guesses.extend(site.nearby(2).filter_map(|at| semicolon(site, at)));
    guesses.extend(site.nearby(1).filter_map(|at| operator(site, at)));
    guesses.extend(missing_part(site));
    for at in site.nearby(2).chain((site.at == site.tokens.len()).then_some(site.at)) {
        let cost = if at == site.at { SLIP + 1 } else { LONG_SHOT };
        // After `by`, the word `do` would be read as the rule Do.
        let fits = |new: &&str| {
            *new != ";" && site.before(at) != "by" && (at < site.at || site.expects(new))
        };
        for new in SMALL.into_iter().filter(fits) {
            let belongs_to_next =
                matches!(new, "(" | "[" | "{" | "proof" | "by") && at < site.tokens.len();
            let edit = if belongs_to_next { site.prepend(at, new) } else { site.insert(at, new) };
            let marked = site.span(if belongs_to_next { at } else { at.saturating_sub(1) });
            let side = if belongs_to_next { "before" } else { "after" };
            let guess = Guess::new(cost, marked, format!("add `{new}`"), [edit]);
            guesses.push(guess.headline(format!("`{new}` is missing {side} this")));
        }
        let (old, written, span) = (site.fixed(at), site.written(at), site.span(at));
        if SMALL.contains(&old) || at > 0 && !old.is_empty() && written == site.written(at - 1) {
            let guess = Guess::new(
                cost + u32::from(old != ";"),
                span,
                format!("remove this `{written}`"),
                [site.replace(span, "")],
            );
            guesses.push(guess.headline(surplus(site, at)));
        }
        for new in CONFUSED
            .iter()
            .filter(|class| class.contains(&old))
            .flat_map(|class| *class)
            .filter(|new| **new != old)
        {
            let guess = Guess::new(cost, span, format!("write `{new}`"), [site.replace(span, new)]);
            guesses.push(guess.headline(format!("`{new}` must stand here, not `{written}`")));
        }
    }
    guesses
}

fn surplus(site: &Site, at: usize) -> String {
    let written = site.written(at);
    match site.fixed(at) {
        ";" | "," | "." if site.expects("qed") => format!("steps are not separated by `{written}`"),
        ";" | "." if at + 1 == site.tokens.len() => {
            format!("a declaration does not end with `{written}`")
        }
        ")" | "]" | "}" | "end" => format!("this `{written}` closes nothing"),
        _ => format!("no `{written}` belongs here"),
    }
}

fn semicolon(site: &Site, at: usize) -> Option<Guess> {
    let cost = if site.starts_line(at) { SLIP - 1 } else { SLIP + 1 };
    let guess = Guess::new(cost, site.span(at.checked_sub(1)?), "add `;`", [site.insert(at, ";")]);
    let guess = guess.headline("a `;` is missing after this command");
    let is_among_commands = site.places.get(at) == Some(&Expected::AfterOperand);
    let guess = guess.help(
        "commands are joined by `;`, as in `x := 1; y := 2`, also when each has its own line",
    );
    Some(if is_among_commands {
        guess
    } else {
        Guess { help: None, ..guess.headline("a `;` is missing after this") }
    })
}

/// Two operands in a row: mathematics leaves out `*`, and a list of conditions leaves out "and".
fn operator(site: &Site, at: usize) -> Option<Guess> {
    let starts_operand =
        site.is_atom(at) || matches!(site.fixed(at), "(" | "forall" | "exists" | "!");
    if !starts_operand || !site.ends_operand(at.checked_sub(1)?) {
        return None;
    }
    let span = site.span(at - 1).to(site.span(at));
    let are_digits = [at - 1, at].iter().all(|&at| matches!(site.token(at), Token::Number(_)));
    if site.starts_line(at) || are_digits {
        let guess = Guess::new(SLIP + 1, site.span(at), "add `&&`", [site.insert(at, "&&")]);
        return Some(
            guess
                .headline("an operator is missing before this")
                .help("conditions are joined by `&&`"),
        );
    }
    let guess = Guess::new(SLIP - 1, span, "add `*`", [Edit::replace(site.gap(at), " * ")]);
    Some(
        guess
            .headline("a product needs its `*`")
            .help("write `2 * x` for 2x, and `n * (n + 1)` for n(n + 1)"),
    )
}

/// A name, a label, a command or a justification that was left out.
fn missing_part(site: &Site) -> Vec<Guess> {
    let (at, mut guesses) = (site.at, Vec::new());
    let mut add = |headline: &str, message: &str, edit: Edit| {
        guesses.push(Guess::new(SLIP, site.span(at), message, [edit]).headline(headline));
    };
    let opens_judgement = matches!(site.fixed(at), "{" | "[");
    let mut unused = (1..)
        .map(|number| format!("claim{number}"))
        .filter(|name| !site.names.contains(name.as_str()));
    let name = unused.next().unwrap_or_default();
    if opens_judgement && (site.expects("qed") || site.before(at) == "proof") {
        let label = (0..at).filter(|&earlier| site.fixed(earlier) == "by").count() + 1;
        add("this step has no label", "number it", site.prepend(at, &format!("{label}:")));
    } else if opens_judgement && (at == 0 || site.starts_line(at) && !site.expects("assume")) {
        add(
            "a judgement stands in a theorem",
            "make it one",
            site.prepend(at, &format!("theorem {name}:")),
        );
    }
    if matches!(site.before(at), "theorem" | "lemma" | "axiom") {
        let colon = if site.fixed(at) == ":" { "" } else { ":" };
        add(
            &format!("this {} has no name", site.before(at)),
            "name it",
            site.insert(at, &format!("{name}{colon}")),
        );
    }
    if site.expects("skip") && matches!(site.fixed(at), "end" | "else" | "elif") {
        add(
            "a branch or a loop's body is never empty",
            "add `skip`, which does nothing",
            site.insert(at, "skip"),
        );
    }
    if site.before(at) == "by" {
        let guess = Guess::new(
            SLIP,
            site.span(at - 1),
            "add `?`, which leaves a hole",
            [site.insert(at, "?")],
        );
        guesses.push(guess.headline("the name of a rule is missing after this"));
    }
    if site.expects("by") && matches!(site.before(at), "}" | "]") && site.starts_line(at) {
        let (rule, message) =
            match site.tokens[..at].iter().any(|token| token.1.spelling() == "proof") {
                true => ("by ?", "add `by ?`, which leaves a hole"),
                false => ("by Auto", "add `by Auto`, which looks for a proof"),
            };
        let guess = Guess::new(SLIP, site.span(at - 1), message, [site.insert(at, rule)]);
        guesses.push(
            guess
                .headline("this judgement has no justification")
                .help("add `by` and a rule, or `by ?` to leave a hole"),
        );
    }
    guesses
}

/// `n(n + 1)`, which the grammar takes for a call.
pub fn products(site: &Site) -> Vec<Guess> {
    Vec::from_iter(operator(site, site.at + 1))
}
