//! The messages about syntax errors: what can be said without a guess. `syntax_fixes` guesses.

use super::{Construct, message};
use crate::language::syntax::{
    KEYWORDS, Malformed, Spanned, SyntaxError, Token, parse_declaration,
};
use crate::text::{Code, Diagnostic, Source, Span, alternatives, limits};

/// How much of a token a message quotes.
const QUOTED_CHARACTERS: usize = 40;
const AUTOMATON: &str = "write `automaton { start s; accept s, t; s -> t: a; t -> s: b }`";

/// The first error of a declaration that the parser left out.
pub(super) fn first_error(tokens: &[Spanned], source: &Source) -> Diagnostic {
    match parse_declaration(tokens) {
        Err(error) => describe(error, tokens, source),
        Ok(import) => message!(
            Syntax,
            import.span,
            "an import stands before every declaration",
            "move it to the top of the file"
        ),
    }
}

/// The errors in the later steps of a proof. Each is found by parsing again without the step that
/// has the error before it.
pub(super) fn later_errors(
    tokens: &[Spanned],
    mut previous: Span,
    source: &Source,
) -> impl Iterator<Item = Diagnostic> {
    let mut tokens = tokens.to_vec();
    std::iter::from_fn(move || {
        let at = tokens.partition_point(|token| token.0 < previous.start());
        tokens.drain(step_around(&tokens, at)?);
        let error = describe(parse_declaration(&tokens).err()?, &tokens, source);
        previous = error.span;
        Some(error)
    })
}

/// The tokens of the step that has the token `at`, if another step follows it.
fn step_around(tokens: &[Spanned], at: usize) -> Option<std::ops::Range<usize>> {
    let starts_step = |&start: &usize| match &tokens[start..] {
        [(_, Token::Name(_) | Token::Number(_), _), (_, sign, _), (_, bracket, _), ..] => {
            matches!((sign.spelling(), bracket.spelling()), (":" | ".", "{" | "["))
        }
        _ => false,
    };
    let first = tokens[..at].iter().rposition(|token| token.1 == Token::Fixed("proof"))? + 1;
    let start = (first..=at).rfind(starts_step).unwrap_or(first);
    Some(start..(at + 1..tokens.len()).find(starts_step)?)
}

fn describe(
    SyntaxError { span, kind }: SyntaxError,
    tokens: &[Spanned],
    source: &Source,
) -> Diagnostic {
    use Malformed::*;
    macro_rules! say {
        ($($text:literal),*) => { message!(Syntax, span, $($text),*) };
    }
    match kind {
        Unexpected { at, expected } => unexpected(tokens, at, &expected, span, source),
        TooDeep => Diagnostic::too_deep(span),
        ChainedEquivalence => say!(
            "`<==>` does not chain",
            "add parentheses, `(a <==> b) <==> c`, or write `(a <==> b) && (b <==> c)`"
        ),
        MisplacedOtherwise => say!(
            "`otherwise` stands once, on the last option, after options with `if`",
            "write `a if F | b otherwise`"
        ),
        MixedGuards { unguarded, guarded, guard } => {
            let (a, b) = (source.slice(unguarded), source.slice(guarded));
            let guard = guard.map_or("F", |guard| source.slice(guard));
            say!(
                "this choice mixes guarded and unguarded options",
                "to guard both, write `({a} | {b}) if {guard}`; \
                 to guard one, `{a} if true | {b} if {guard}`"
            )
        }
        CountTooLarge => {
            Diagnostic::new(Code::Limit, span, format!("this count is above {}", limits::EXPANSION))
        }
        CountsReversed { least, most } => {
            say!("the smaller count comes first", "write `{{{most},{least}}}`")
        }
        TwoStarts => say!("an automaton has only one `start`", "{AUTOMATON}"),
        AutomatonLacks(line) => say!("this automaton has no `{line}`", "{AUTOMATON}"),
        NoCommand => say!(
            "a command is missing here",
            "braces hold assertions, never commands; to do nothing, write `skip`"
        ),
        LocalsShareValues => {
            say!("each local has its own value", "write `local t := x, u := y in ... end`")
        }
        TwoVariants => {
            say!("a loop has only one variant", "for several parts, write `decreases e1, e2`")
        }
        TwoTraces("invariant", "invariant") => {
            say!("only one invariant of a loop may have a trace", "remove one of the traces")
        }
        TwoTraces(first, second) if first == second => {
            say!("a loop has only one `{first}`", "join the two")
        }
        TwoTraces("cases" | "split", "cases" | "split") => {
            say!("`split` takes the place of `cases`", "remove one of the two")
        }
        TwoTraces(inferring @ ("cases" | "split"), written)
        | TwoTraces(written, inferring @ ("cases" | "split")) => say!(
            "with `{inferring}` the trace is inferred, so the {written} cannot give one",
            "write an `invariant` without a trace, or remove `{inferring}`"
        ),
        TwoTraces(..) => {
            say!("`history` gives the trace, so the invariant cannot have one", "remove that trace")
        }
        EmptyJudgement => say!(
            "a judgement needs a command between its assertions",
            "write `{{ P }} skip {{ Q }}`, or the entailment `{{ P }} ==> {{ Q }} by Logic`"
        ),
        NotAProposition => say!(
            "a judgement or an implication must come here",
            "write `{{ P }} command {{ Q }}` or `P ==> Q`; any other formula is a `lemma`"
        ),
        RefutedEntailment => say!(
            "a counterexample refutes a judgement",
            "for `P ==> Q`, write `{{ P }} skip {{ Q }}`"
        ),
        NotAState => say!(
            "a counterexample is given by a state, not by a rule",
            "write `by State(x = 0, a = [3, 1, 2])`, or `by ?` to leave a hole"
        ),
    }
}

fn unexpected(
    tokens: &[Spanned],
    at: usize,
    expected: &[String],
    span: Span,
    source: &Source,
) -> Diagnostic {
    let written = quoted(source.slice(span));
    if written.starts_with("/*") {
        let opening = Span::new(span.start(), span.start() + 2);
        return message!(Syntax, opening, "this comment is never closed", "end it with `*/`");
    }
    let expects = |terminal: &str| expected.iter().any(|name| name == terminal);
    let expects_postcondition =
        expects(";") && (expects("{") || expects("[post")) && !expects("end");
    let is_keyword = KEYWORDS.contains(&&*written) || written == "ε";
    let construct = Construct::around(tokens, at);
    let wanted = match at.checked_sub(1).map(|before| tokens[before].1.spelling()) {
        Some("by") => "the name of a rule, or `?`".into(),
        _ => expectation(expected),
    };
    let within = construct.map_or(String::new(), |found| format!("in this {}, ", found.name));
    let headline = match tokens.get(at).map(|token| &token.1) {
        None => format!("{within}expected {wanted} after this"),
        Some(Token::Fixed("by" | "proof")) if expects_postcondition => {
            return message!(
                Syntax,
                span,
                "this judgement has no postcondition",
                "write `{{ P }} command {{ Q }}`, with `{{ true }}` if nothing is claimed"
            );
        }
        Some(Token::Stray) => format!("`{written}` has no meaning here"),
        _ if is_keyword && expects("name") && !expects("(") => {
            format!("{within}expected a name, but `{written}` is a keyword")
        }
        _ => format!("{within}expected {wanted}, but found `{written}`"),
    };
    Diagnostic::new(Code::Syntax, span, headline).help(Construct::example(construct))
}

/// Phrases that each stand for many terminals. A phrase is used if its first terminal is expected.
const PHRASES: [(&str, &str); 5] = [
    ("an expression", "character name primed number true false * old ( ! - if forall exists"),
    ("a trace", "never name ( eps prefix shuffle reach automaton ! * + ? [ { & - · . if otherwise"),
    (
        "a command",
        "assume name ( - skip emit assert if while for repeat local do invariant history decreases \
         variant cases split ==> ->>",
    ),
    ("an annotation such as `invariant`", "invariant history decreases variant cases split"),
    ("an operator", "% && || ==> <==> = != < <= > >= + - * / ^ exponent [ ("),
];

/// The start of a user's text, with control characters spelt out.
pub fn quoted(written: &str) -> String {
    let mut shown = String::new();
    for character in written.chars().take(QUOTED_CHARACTERS) {
        if character.is_control() {
            shown.extend(character.escape_unicode())
        } else {
            shown.push(character)
        }
    }
    shown
}

/// What could have come, with whole classes of tokens named by one phrase.
fn expectation(expected: &[String]) -> String {
    let mut left: Vec<&str> = expected.iter().map(String::as_str).collect();
    if left.is_empty() || left.contains(&"theorem") && left.contains(&"var") {
        return "a declaration".into();
    }
    let mut phrases = Vec::new();
    for (phrase, members) in PHRASES {
        let members: Vec<&str> = members.split_whitespace().collect();
        if left.contains(&members[0]) {
            left.retain(|terminal| !members.contains(terminal));
            phrases.push(phrase.to_string());
        }
    }
    let mut single: Vec<String> = Vec::new();
    for terminal in left {
        let phrase = match terminal {
            "name" | "number" => format!("a {terminal}"),
            "text" => "a path in double quotes".into(),
            "[post" | "[frame" => "`[`".into(),
            _ => format!("`{terminal}`"),
        };
        if !single.contains(&phrase) {
            single.push(phrase);
        }
    }
    alternatives([single, phrases].concat())
}
