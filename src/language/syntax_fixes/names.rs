//! Guesses about the errors that the resolver finds: names that are not declared, and types that do not fit.

use super::site::{Guess, HABIT, LONG_SHOT, SLIP, Site};
use crate::language::library::Library;
use crate::language::resolve::Method;
use crate::language::syntax::{DECLARATION_KEYWORDS, Expected, Token, imports, tokens};
use crate::text::{Code, Edit, nearest};

/// What books call the rules, after `_` and `Rule` are taken off.
const RULES: [(&str, &str); 7] = [
    ("Assign", "assignment asgn ass assn"),
    ("Seq", "sequence sequencing composition comp compose"),
    ("Conseq", "consequence cons implied implication"),
    ("If", "conditional cond ifthenelse ifelse"),
    ("While", "loop iteration invariant"),
    ("?", "sorry admit admitted todo"),
    ("Logic", "arithmetic math maths algebra trivial obvious fol"),
];
/// What the types, the truth values and the library's functions are called elsewhere.
const NAMES: [(&str, &str); 12] = [
    ("int", "int integer long char number ℤ"),
    ("bool", "bool boolean 𝔹"),
    ("array", "array list seq vector"),
    ("true", "tt top"),
    ("false", "ff bot"),
    ("fact", "factorial fac"),
    ("fib", "fibonacci"),
    ("pow", "power exp"),
    ("max", "maximum"),
    ("min", "minimum"),
    ("gcd", "hcf"),
    ("perm", "permutation"),
];

pub fn guesses(site: &Site, code: Code) -> Vec<Guess> {
    match code {
        Code::Name if site.is_name(site.at) && site.before(site.at) == "by" => rule(site),
        Code::Name if site.is_name(site.at) => undeclared(site),
        Code::Type => mistyped(site),
        Code::Syntax if site.is_name(site.at) => {
            vec![Guess::new(
                SLIP,
                site.span(site.at),
                "add `: int`",
                [site.insert(end_of_list(site, site.at), ": int")],
            )]
        }
        _ => Vec::new(),
    }
}

/// The edit that imports the module of the library that declares this name.
pub fn import(text: &str, name: &str) -> Option<(&'static str, Edit)> {
    let library = Library::declaring(name)?.name;
    let edit = match imports(text, 0).last() {
        Some(last) => Edit::insert(last.span.end(), format!("\nimport {library}")),
        None => Edit::insert(top(text), format!("import {library}\n")),
    };
    Some((library, edit))
}

/// The start of the line with the first declaration, below any opening comment.
fn top(text: &str) -> usize {
    let first = tokens(text).next().map_or(0, |token| token.0);
    let line = text[..first].rfind('\n').map_or(0, |end| end + 1);
    if text[line..first].trim().is_empty() { line } else { first }
}

fn synonym(table: &[(&'static str, &str)], word: &str) -> Option<&'static str> {
    table
        .iter()
        .find(|(_, others)| others.split(' ').any(|other| other == word))
        .map(|(name, _)| *name)
}

/// Replaces each use of the name: the resolver reports only the first.
fn renamed(site: &Site, cost: u32, new: &str) -> Guess {
    let is_same = |at: &usize| site.token(*at) == site.token(site.at);
    let edits: Vec<Edit> = (0..site.tokens.len())
        .filter(is_same)
        .map(|at| Edit::replace(site.span(at), new))
        .collect();
    Guess::new(cost, site.span(site.at), format!("write `{new}`"), edits)
}

fn rule(site: &Site) -> Vec<Guess> {
    let (written, span) = (site.written(site.at), site.span(site.at));
    let word = written.to_lowercase().replace('_', "");
    let word = word.trim_start_matches("hoare").trim_end_matches("rule").trim_end_matches("axiom");
    let step = (0..site.at).rfind(|&at| site.places[at] == Expected::Proposition);
    let is_implication = step.is_some_and(|start| !matches!(site.fixed(start), "{" | "["));
    let near = synonym(&RULES, word).filter(|name| *name != "Logic" || is_implication);
    let new = match near.or_else(|| nearest(word, Method::all().map(Method::name))) {
        _ if is_implication => "Logic".into(),
        _ if site.names.contains(written) => format!("Conseq({written})"),
        Some(name) => name.into(),
        None => return Vec::new(),
    };
    let guess = Guess::new(HABIT, span, format!("write `{new}`"), [Edit::replace(span, &new)]);
    vec![if site.names.contains(written) {
        guess
    } else {
        guess.help(format!("did you mean `{new}`?"))
    }]
}

fn undeclared(site: &Site) -> Vec<Guess> {
    let (name, span, mut guesses) = (site.written(site.at), site.span(site.at), Vec::new());
    let lower = name.to_lowercase();
    guesses.extend(
        synonym(&NAMES, &lower)
            .filter(|_| site.is_unknown_name(site.at))
            .map(|new| renamed(site, HABIT, new)),
    );
    if site.places[site.at] == Expected::Command {
        guesses.push(Guess::new(
            SLIP,
            span,
            format!("write `emit {name}`"),
            [site.prepend(site.at, "emit")],
        ));
    }
    if !site.is_unknown_name(site.at) {
        return guesses;
    }
    if let Some((library, edit)) =
        import(site.text, name).filter(|_| site.fixed(site.at + 1) == "(")
    {
        guesses.push(Guess::new(0, span, format!("add `import {library}`"), [edit]));
    }
    let mut known: Vec<&str> = site.names.iter().map(|known| &**known).collect();
    known.sort_unstable();
    guesses.extend(
        nearest(name, known).map(|near| {
            renamed(site, if is_first_value(name) { 2 * LONG_SHOT } else { HABIT }, near)
        }),
    );
    guesses.extend(product(site));
    guesses.extend(quantified(site));
    if site.fixed(site.at + 1) != "(" || site.places[site.at] == Expected::Trace {
        guesses.extend(declarations(site));
    }
    guesses
}

/// Books call the value that `x` has at first `X` or `x0`.
fn is_first_value(name: &str) -> bool {
    name.chars().count() == 1 && name.starts_with(char::is_uppercase) || name.ends_with(['0', '₀'])
}

/// A free variable of an axiom or a lemma is meant for every value.
fn quantified(site: &Site) -> Option<Guess> {
    let keyword = (0..site.at).rfind(|&at| DECLARATION_KEYWORDS.contains(&site.fixed(at)))?;
    let colon = (keyword..site.at)
        .find(|&at| site.fixed(at) == ":")
        .filter(|_| matches!(site.fixed(keyword), "axiom" | "lemma"))?;
    let binder = format!("forall {}.", site.written(site.at));
    let cost = if site.written(site.at).len() == 1 { HABIT - 1 } else { SLIP };
    Some(Guess::new(
        cost,
        site.span(site.at),
        format!("add `{binder}`"),
        [site.insert(colon + 1, &binder)],
    ))
}

/// `xy`, where `x` and `y` are declared.
fn product(site: &Site) -> Option<Guess> {
    let name = site.written(site.at);
    let factors: Vec<String> = name.chars().map(String::from).collect();
    let is_product =
        factors.len() <= 3 && factors.iter().all(|factor| site.names.contains(factor.as_str()));
    is_product.then(|| renamed(site, SLIP, &factors.join(" * ")).help("a product needs its `*`"))
}

fn declarations(site: &Site) -> Vec<Guess> {
    let (name, span) = (site.written(site.at), site.span(site.at));
    let is_event = site.before(site.at) == "emit" || site.places[site.at] == Expected::Trace;
    let keywords: &[&str] = match is_first_value(name) || name.starts_with(char::is_uppercase) {
        _ if is_event => &["events"],
        true => &["const", "var"],
        false => &["var", "const"],
    };
    let mut guesses = Vec::new();
    for (rank, keyword) in (0..).zip(keywords) {
        for ty in if is_event { &[""][..] } else { &[": int", ": bool", ": array"] } {
            let list = (0..site.tokens.len()).find(|&at| site.fixed(at) == *keyword && is_event);
            let edit = match (list, imports(site.text, 0).last()) {
                (Some(list), _) => site.insert(end_of_list(site, list + 1), &format!(", {name}")),
                (None, Some(import)) => {
                    Edit::insert(import.span.end(), format!("\n{keyword} {name}{ty}"))
                }
                (None, None) => Edit::insert(top(site.text), format!("{keyword} {name}{ty}\n")),
            };
            guesses.push(Guess::new(
                LONG_SHOT + 2 * rank,
                span,
                format!("declare it: `{keyword} {name}{ty}`"),
                [edit],
            ));
        }
    }
    guesses
}

fn mistyped(site: &Site) -> Vec<Guess> {
    let span = site.span_of(&(site.at..site.end));
    let (written, mut guesses) = (site.slice(span), Vec::new());
    let mut write = |cost, span, new: String| {
        guesses.push(Guess::new(cost, span, format!("write `{new}`"), [Edit::replace(span, new)]))
    };
    match (site.token(site.at), written) {
        (Token::Number(_), "0") => write(SLIP, span, "false".into()),
        (Token::Number(_), "1") => write(SLIP, span, "true".into()),
        (Token::Number(_), _) if site.end == site.at + 1 => {}
        _ if site.before(site.at) == "!" => {
            write(SLIP + 1, site.span(site.at - 1).to(span), format!("{written} = 0"))
        }
        _ if site.places[site.at] == Expected::Command => write(SLIP, span, format!("{written}()")),
        _ => write(SLIP + 1, span, format!("{written} != 0")),
    }
    guesses.extend(own_type(site));
    guesses
}

/// The token after the list of names that goes on from this one.
fn end_of_list(site: &Site, name: usize) -> usize {
    let mut end = name + 1;
    while site.fixed(end) == "," && site.is_name(end + 1) {
        end += 2;
    }
    end
}

/// In `n, a: array`, the type is that of `n` too.
fn own_type(site: &Site) -> Vec<Guess> {
    let is_listed = |&at: &usize| {
        let end = end_of_list(site, at);
        site.token(at) == site.token(site.at)
            && end > at + 1
            && site.fixed(end) == ":"
            && site.is_name(end + 1)
    };
    let Some(binder) = (0..site.at).rfind(is_listed).filter(|_| site.is_name(site.at)) else {
        return Vec::new();
    };
    let name = site.written(binder);
    let typed = |ty: &str| {
        let guess = Guess::new(
            HABIT,
            site.span(site.at),
            format!("write `{name}: {ty}`"),
            [site.insert(binder + 1, &format!(": {ty}"))],
        );
        let guess =
            guess.label(site.span(binder), format!("`{name}` gets the next type in this list"));
        guess.help("a type applies to all the names before it that have none")
    };
    vec![typed("int"), typed("bool")]
}
