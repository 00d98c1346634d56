//! Where the grammar stops, and what can be said of that without a guess. `mend` makes the guesses.

use super::construct::Construct;
use super::grammar::DeclarationParser;
use super::token::{KEYWORDS, Spanned, Token};
use super::tree::Declaration;
use crate::text::{Code, Diagnostic, Span, alternatives};
use lalrpop_util::ParseError;

/// How much of a token a message quotes.
const QUOTED_CHARACTERS: usize = 40;

pub enum Stop {
    /// `at` is the token that the grammar did not expect: one past the last, if the declaration ends too early.
    Unexpected { at: usize, expected: Vec<String> },
    /// The grammar took it, but it makes no sense.
    Refused(Box<Diagnostic>),
}

pub fn declaration(text: &str, tokens: &[Spanned]) -> Result<Declaration, Stop> {
    let index = |offset: usize| tokens.partition_point(|token| token.0 < offset);
    DeclarationParser::new().parse(text, tokens.iter().cloned().map(Ok)).map_err(|error| {
        let (at, expected) = match error {
            ParseError::User { error } => return Stop::Refused(error),
            ParseError::UnrecognizedEof { expected, .. } => (tokens.len(), expected),
            ParseError::UnrecognizedToken { token, expected } => (index(token.0), expected),
            ParseError::ExtraToken { token } => (index(token.0), Vec::new()),
            ParseError::InvalidToken { location } => (index(location), Vec::new()),
        };
        Stop::Unexpected {
            at,
            expected: expected.iter().map(|name| name.trim_matches('"').into()).collect(),
        }
    })
}

/// Tokens that one phrase stands for. They are all expected if the first is.
struct Class {
    phrase: &'static str,
    members: &'static str,
}

const CLASSES: [Class; 5] = [
    Class {
        phrase: "an expression",
        members: "character name primed number true false * old ( ! - if forall exists",
    },
    Class {
        phrase: "a trace",
        members: "never name ( eps prefix shuffle reach automaton ! * + ? [ { & - · . if otherwise",
    },
    Class {
        phrase: "a command",
        members: "assume name ( - skip emit assert if while for repeat local do invariant history decreases variant \
            cases split ==> ->>",
    },
    Class {
        phrase: "an annotation such as `invariant`",
        members: "invariant history decreases variant cases split",
    },
    Class {
        phrase: "an operator",
        members: "% && || ==> <==> = != < <= > >= + - * / ^ exponent [ (",
    },
];

impl Stop {
    pub fn describe(self, text: &str, tokens: &[Spanned]) -> Diagnostic {
        let (at, expected) = match self {
            Stop::Refused(error) => return *error,
            Stop::Unexpected { at, expected } => (at, expected),
        };
        let (start, token, end) = &tokens[at.min(tokens.len() - 1)];
        let (span, written) = (Span::new(*start, *end), quoted(&text[*start..*end]));
        if written.starts_with("/*") {
            let error = Diagnostic::new(
                Code::Syntax,
                Span::new(*start, start + 2),
                "this comment is never closed",
            );
            return error.help("end it with `*/`");
        }
        let expects = |terminal: &str| expected.iter().any(|name| name == terminal);
        let is_keyword = KEYWORDS.contains(&&*written) || written == "ε";
        let construct = Construct::around(tokens, at);
        let wanted = match at.checked_sub(1).map(|before| tokens[before].1.spelling()) {
            Some("by") => "the name of a rule, or `?`".into(),
            _ => expectation(&expected),
        };
        let within =
            construct.map_or(String::new(), |construct| format!("in this {}, ", construct.name));
        let message = match token {
            _ if at == tokens.len() => format!("{within}expected {wanted} after this"),
            Token::Fixed("by" | "proof")
                if expects(";") && (expects("{") || expects("[post")) && !expects("end") =>
            {
                let error =
                    Diagnostic::new(Code::Syntax, span, "this judgement has no postcondition");
                return error
                    .help("write `{ P } command { Q }`, with `{ true }` if nothing is claimed");
            }
            Token::Stray => format!("`{written}` has no meaning here"),
            _ if is_keyword && expects("name") && !expects("(") => {
                format!("{within}expected a name, but `{written}` is a keyword")
            }
            _ => format!("{within}expected {wanted}, but found `{written}`"),
        };
        Diagnostic::new(Code::Syntax, span, message).help(Construct::example(construct))
    }
}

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
    for Class { phrase, members } in CLASSES {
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
