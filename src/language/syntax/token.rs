//! The lexer. All spellings of a symbol, even those pasted from a PDF, become the same token.

use crate::trusted::logic::{Name, Set};
use logos::{FilterResult, Lexer, Logos};
use unicode_normalization::UnicodeNormalization;

pub const KEYWORDS: [&str; 43] = [
    "events",
    "var",
    "const",
    "pred",
    "fun",
    "decreases",
    "trace",
    "program",
    "proc",
    "impl",
    "axiom",
    "lemma",
    "theorem",
    "using",
    "proof",
    "qed",
    "by",
    "skip",
    "emit",
    "assume",
    "assert",
    "if",
    "then",
    "elif",
    "else",
    "end",
    "fi",
    "while",
    "invariant",
    "cases",
    "do",
    "od",
    "otherwise",
    "eps",
    "never",
    "true",
    "false",
    "not",
    "and",
    "or",
    "forall",
    "exists",
    "old",
];

/// Words that are keywords only in some places, and names in all others.
pub const CONTEXTUAL_KEYWORDS: [&str; 24] = [
    "import",
    "rule",
    "from",
    "infer",
    "counterexample",
    "returns",
    "reads",
    "changes",
    "for",
    "to",
    "downto",
    "repeat",
    "until",
    "local",
    "in",
    "variant",
    "split",
    "history",
    "prefix",
    "shuffle",
    "reach",
    "automaton",
    "start",
    "accept",
];

pub const DECLARATION_KEYWORDS: [&str; 15] = [
    "import",
    "events",
    "var",
    "const",
    "pred",
    "fun",
    "trace",
    "program",
    "proc",
    "axiom",
    "lemma",
    "theorem",
    "rule",
    "counterexample",
    "@",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A keyword or a symbol, in its standard spelling.
    Fixed(&'static str),
    Name(Name),
    Primed(Name),
    Number(Name),
    Char(char),
    /// Superscript digits, given as plain digits.
    Exponent(Name),
    /// What stands between double quotes.
    Text(Name),
    /// Text that is no token. The parser reports it.
    Stray,
}

impl Token {
    /// The standard spelling of a keyword or a symbol, and nothing for any other token.
    pub fn spelling(&self) -> &'static str {
        if let Token::Fixed(spelling) = self { spelling } else { "" }
    }
}

/// Hides the lifetime, which Logos would rewrite.
type StaticStr = &'static str;

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[\s\u{200b}-\u{200f}\u{2060}\u{feff}\u{ad}\u{1a}]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[\p{L}_][\p{L}\p{M}\p{Nd}₀-₉_\u{200b}-\u{200d}\u{2060}\u{feff}\u{ad}]*")]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")]
    Exponent,
    #[regex(r#""[^"\n]*""#)]
    Text,
    #[regex("['’′‘´]")]
    Quote,
    #[token("/*", skip_comment)]
    Comment,
    #[regex("!|¬", |_| "!")]
    #[regex(r"&&|/\\|∧", |_| "&&")]
    #[regex(r"\|\||\\/|∨|∣∣|∥", |_| "||")]
    #[regex("==>|=>|[-−–]>|⟹|⇒|→|=⇒", |_| "==>")]
    #[regex("<==>|<=>|<[-−–]>|⟺|⇔|↔|⇐⇒", |_| "<==>")]
    #[regex("[-−–]>>", |_| "->>")]
    #[regex("==?", |_| "=")]
    #[regex(r"!=|<>|≠|=\u{338}", |_| "!=")]
    #[token("<", |_| "<")]
    #[regex("<=|≤|⩽", |_| "<=")]
    #[token(">", |_| ">")]
    #[regex(">=|≥|⩾", |_| ">=")]
    #[token("∀", |_| "forall")]
    #[token("∃", |_| "exists")]
    #[token("∅", |_| "never")]
    #[regex(":=|≔", |_| ":=")]
    #[regex("[~∼]>|⇝|↝", |_| "~>")]
    #[token("+", |_| "+")]
    #[regex("[-−–‐‑]", |_| "-")]
    #[regex("[*∗⋆×]", |_| "*")]
    #[token("/", |_| "/")]
    #[token("^", |_| "^")]
    #[token("&", |_| "&")]
    #[token("⊤", |_| "true")]
    #[token("⊥", |_| "false")]
    #[regex(r"\[ ?\]|□|▯", |_| "[]")]
    #[token("%", |_| "%")]
    #[regex("[|∣]", |_| "|")]
    #[regex("[·⋅∙]", |_| "·")]
    #[token(".", |_| ".")]
    #[token("?", |_| "?")]
    #[token("@", |_| "@")]
    #[token(",", |_| ",")]
    #[token(";", |_| ";")]
    #[token(":", |_| ":")]
    #[token("::", |_| "::")]
    #[token("(", |_| "(")]
    #[token(")", |_| ")")]
    #[token("[", |_| "[")]
    #[token("]", |_| "]")]
    #[token("{", |_| "{")]
    #[token("}", |_| "}")]
    Symbol(StaticStr),
}

const QUOTES: [char; 5] = ['\'', '’', '′', '‘', '´'];

fn skip_comment(lexer: &mut Lexer<Lexeme>) -> FilterResult<(), ()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |at| at + 2));
    if end.is_some() { FilterResult::Skip } else { FilterResult::Emit(()) }
}

pub type Spanned = (usize, Token, usize);

pub fn tokens(text: &str) -> impl Iterator<Item = Spanned> {
    let mut lexer = Lexeme::lexer(text);
    let mut names = Set::<Name>::default();
    let mut intern = move |text: &str| {
        names.get(text).cloned().unwrap_or_else(|| {
            let name = Name::from(text);
            names.insert(name.clone());
            name
        })
    };
    std::iter::from_fn(move || {
        let token = match lexer.next()? {
            Ok(Lexeme::Symbol(symbol)) => Token::Fixed(symbol),
            Ok(Lexeme::Number) => Token::Number(intern(lexer.slice())),
            Ok(Lexeme::Exponent) => {
                Token::Exponent(intern(&lexer.slice().nfkc().collect::<String>()))
            }
            Ok(Lexeme::Text) => Token::Text(lexer.slice().trim_matches('"').into()),
            Ok(Lexeme::Quote) => character(&mut lexer).map_or(Token::Stray, Token::Char),
            Ok(Lexeme::Word) => {
                let cleaned = (!lexer.slice().is_ascii()).then(|| clean(lexer.slice()));
                let word = cleaned.as_deref().unwrap_or(lexer.slice());
                match (keyword(word), lexer.remainder().chars().next()) {
                    (Some(keyword), _) => Token::Fixed(keyword),
                    (None, Some(prime)) if QUOTES.contains(&prime) => {
                        lexer.bump(prime.len_utf8());
                        Token::Primed(intern(word))
                    }
                    (None, _) => Token::Name(intern(word)),
                }
            }
            Ok(Lexeme::Comment) | Err(()) => Token::Stray,
        };
        Some((lexer.span().start, token, lexer.span().end))
    })
}

/// Makes words that look the same equal.
fn clean(word: &str) -> String {
    let visible = word
        .chars()
        .filter(|c| !matches!(c, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' | '\u{ad}'));
    visible.nfc().collect::<String>().replace('ﬁ', "fi").replace('ﬂ', "fl").replace('ﬀ', "ff")
}

fn keyword(word: &str) -> Option<&'static str> {
    match word {
        "fi" | "od" => Some("end"),
        "ε" | "ϵ" => Some("eps"),
        "not" => Some("!"),
        "and" => Some("&&"),
        "or" => Some("||"),
        _ => KEYWORDS.iter().find(|keyword| **keyword == word).copied(),
    }
}

pub(super) fn contextual(word: &str) -> Option<&'static str> {
    CONTEXTUAL_KEYWORDS.iter().find(|keyword| **keyword == word).copied()
}

/// Reads the rest of a character literal, after its opening quote.
fn character(lexer: &mut Lexer<Lexeme>) -> Option<char> {
    let rest = lexer.remainder();
    let skipped = if rest.starts_with('\\') { 2 } else { 1 };
    let (at, quote) =
        rest.char_indices().take(6).skip(skipped).find(|(_, c)| QUOTES.contains(c))?;
    let inside: Vec<char> = if rest[..at].chars().count() == 1 {
        rest[..at].chars().collect()
    } else {
        rest[..at].nfc().collect()
    };
    let value = match inside[..] {
        ['\\', 'n'] => '\n',
        ['\\', 't'] => '\t',
        ['\\', '\\'] => '\\',
        ['\\', quote] if QUOTES.contains(&quote) => '\'',
        [only] if only != '\n' => only,
        _ => return None,
    };
    lexer.bump(at + quote.len_utf8());
    Some(value)
}
