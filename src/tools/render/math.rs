//! From hoarex's syntax to LaTeX in the paper's notation, with a generous estimate of how wide it is.

use super::keywords::with_keywords;
use crate::language::syntax::{Spanned, Token};
use unicode_normalization::UnicodeNormalization;

/// LaTeX for math mode. Widths are in points, in a 10 pt font.
#[derive(Clone, Default)]
pub struct Math {
    pub code: String,
    pub width: f64,
    /// How many lines of text it is high.
    pub lines: usize,
}

/// A longer name or number may be broken.
const UNBROKEN_CHARACTERS: usize = 20;
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];
const CAPITAL_GREEK: [(char, &str); 10] = [
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];
const LETTERS: [(char, &str); 10] = [
    ('ß', "ss"),
    ('æ', "ae"),
    ('Æ', "AE"),
    ('œ', "oe"),
    ('Œ', "OE"),
    ('ø', "o"),
    ('Ø', "O"),
    ('ł', "l"),
    ('Ł', "L"),
    ('ı', "i"),
];
const ACCENTS: [(char, &str); 13] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30a}', "r"),
    ('\u{30b}', "H"),
    ('\u{30c}', "v"),
    ('\u{323}', "d"),
    ('\u{327}', "c"),
];

fn look_up<'t>(table: &[(char, &'t str)], wanted: char) -> Option<&'t str> {
    table.iter().find(|(character, _)| *character == wanted).map(|(_, command)| *command)
}

/// One character for text mode, and its width. One that pdfLaTeX's own fonts lack is shown by its number.
fn character(c: char) -> (String, f64) {
    let mut parts = c.nfd();
    let base = parts.next().unwrap_or(c);
    let greek = ('α'..='ω')
        .contains(&c)
        .then(|| GREEK[c as usize - 'α' as usize])
        .or_else(|| look_up(&CAPITAL_GREEK, c));
    let accent = |inner: String, mark| Some(format!("\\{}{{{inner}}}", look_up(&ACCENTS, mark)?));
    match base {
        'm' | 'w' | 'M' | 'W' if c == base => (c.into(), if c.is_lowercase() { 8.4 } else { 10.3 }),
        _ if base.is_ascii_alphanumeric()
            && let Some(code) = parts.try_fold(base.to_string(), accent) =>
        {
            (
                code,
                if base.is_uppercase() {
                    8.0
                } else if "fijlrst".contains(base) {
                    4.3
                } else {
                    5.5
                },
            )
        }
        ' ' | '.' | ',' | ':' | '(' | ')' | '?' | '*' => (c.into(), 5.2),
        '-' => ("{-}".into(), 4.0),
        '_' => ("\\_".into(), 7.8),
        _ if c.is_ascii_graphic() => {
            (format!("{{\\normalfont\\ttfamily\\char{}}}", u32::from(c)), 5.3)
        }
        _ if let Some(name) = greek => (format!("\\ensuremath{{\\{name}}}"), 8.0),
        _ if let Some(name) = look_up(&LETTERS, c) => (format!("\\{name}{{}}"), 10.0),
        _ => (format!("{{\\normalfont\\tiny[{:04X}]}}", u32::from(c)), 27.0),
    }
}

/// Any text, safe for text mode.
pub fn text(text: &str) -> (String, f64) {
    text.chars()
        .map(character)
        .fold((String::new(), 0.0), |(code, width), (more, wider)| (code + &more, width + wider))
}

fn symbol(spelling: &str) -> Option<(&'static str, f64)> {
    Some(match spelling {
        "!" => ("\\lnot ", 6.7),
        "&&" => ("\\land ", 11.2),
        "&" => ("\\cap ", 11.2),
        "^" => ("\\mathbin{\\hat{\\;}}", 9.5),
        "||" => ("\\lor ", 11.2),
        "==>" => ("\\Rightarrow ", 15.6),
        "<==>" => ("\\Leftrightarrow ", 15.6),
        "!=" => ("\\neq ", 13.4),
        "<=" => ("\\leq ", 13.4),
        ">=" => ("\\geq ", 13.4),
        ":=" => ("\\mathrel{:=}", 16.2),
        "~>" => ("\\rightsquigarrow ", 15.6),
        "forall" => ("\\forall ", 5.6),
        "exists" => ("\\exists ", 5.6),
        "never" => ("\\varnothing ", 7.8),
        "%" => ("\\bmod ", 25.0),
        "[]" => ("\\;\\mathrel{\\square}\\;", 19.0),
        "?" => ("{?}", 4.8),
        "|" => ("\\mid ", 8.4),
        "{" => ("\\{\\,", 6.7),
        "}" => ("\\,\\}", 6.7),
        "." => (".\\;", 5.6),
        ";" => (";\\;", 7.3),
        _ => return None,
    })
}

/// The token after a `^` as a superscript, if it is short and the whole exponent.
fn superscript(source: &str, (start, token, end): &Spanned) -> Option<(String, f64)> {
    let font = match token {
        Token::Name(_) => "textit",
        Token::Number(_) => "textrm",
        _ => return None,
    };
    let goes_on = ["(", "[", " ^"].iter().any(|more| source[*end..].starts_with(more));
    let (code, width) = text(&source[*start..*end]);
    (!goes_on && end - start <= UNBROKEN_CHARACTERS)
        .then(|| (format!("{{}}^{{\\{font}{{{code}}}}}"), width))
}

/// Each symbol of the text, and whether a line may be broken before it.
fn symbols(source: &str) -> Vec<(String, f64, bool)> {
    let (mut out, mut tokens) = (Vec::new(), with_keywords(source).into_iter().peekable());
    let (mut after_operand, mut after_brace) = (false, false);
    while let Some((start, token, end)) = tokens.next() {
        let (written, spaced) = (&source[start..end], source[..start].ends_with(' '));
        let starts_operand = matches!(token, Token::Name(_) | Token::Fixed("(" | "never"));
        // Unlike those of an index, the brackets of a judgement or a statement have a space inside.
        let opens = written == "{" || written == "[" && source[end..].starts_with(' ');
        let closes = written == "}" || written == "]" && spaced;
        if spaced && after_operand && starts_operand && !after_brace {
            out.push(("\\cdot ".into(), 7.3, true));
        } else if start > 0 && (after_brace || opens) {
            out.push(("\\;".into(), 2.8, true));
        }
        let is_postfix = after_operand && !spaced && ["*", "+", "?"].contains(&written);
        let is_product = written == "*" && after_operand && spaced;
        let is_epsilon = written == "("
            && (spaced || !after_operand)
            && tokens.next_if(|next| next.1 == Token::Fixed(")")).is_some();
        if written == "^"
            && let Some((code, width)) = tokens.peek().and_then(|next| superscript(source, next))
        {
            out.push((code, width, false));
            tokens.next();
            continue;
        }
        let mut word = |font: &str, word: &str, prime: &str| {
            for piece in word.chars().collect::<Vec<_>>().chunks(UNBROKEN_CHARACTERS) {
                let (code, width) = text(&String::from_iter(piece));
                out.push((
                    format!("\\{font}{{{code}}}"),
                    width + 1.5,
                    spaced || word.len() > UNBROKEN_CHARACTERS,
                ));
            }
            out.extend((!prime.is_empty()).then(|| (prime.into(), 3.5, false)));
        };
        match &token {
            Token::Name(name) => word("textit", name, ""),
            Token::Primed(name) => word("textit", name, "'"),
            Token::Number(digits) => word("textrm", digits, ""),
            Token::Exponent(digits) => {
                out.push((format!("{{}}^{{{digits}}}"), 4.0 * digits.len() as f64, false))
            }
            Token::Char(_) => word("texttt", written, ""),
            Token::Stray | Token::Text(_) => out.push(("\\ldots ".into(), 13.4, true)),
            Token::Fixed(_) if is_epsilon => out.push(("\\epsilon ".into(), 4.1, spaced)),
            Token::Fixed(spelling) if is_postfix => {
                out.push((format!("{{}}^{{{spelling}}}"), 6.7, false))
            }
            Token::Fixed("*") => {
                out.push((if is_product { "\\times " } else { "{\\ast}" }.into(), 12.3, spaced))
            }
            Token::Fixed(_) if written == "->" => {
                out.push(("\\mathrel{\\rightarrow}".into(), 18.4, true))
            }
            Token::Fixed("[") if opens => out.push(("[\\,".into(), 6.2, spaced)),
            Token::Fixed("]") if closes => out.push(("\\,]".into(), 6.2, false)),
            Token::Fixed(spelling) if let Some((code, width)) = symbol(spelling) => {
                out.push((code.into(), width, spaced && *spelling != "}"))
            }
            Token::Fixed(spelling @ ("true" | "false" | "old")) => word("textsf", spelling, ""),
            Token::Fixed(spelling) if spelling.chars().all(char::is_alphabetic) => {
                // TeX puts no space between two relations.
                let gap = if out
                    .last()
                    .is_some_and(|(code, ..)| code == "=" || code.contains("\\mathrel"))
                {
                    "\\;"
                } else {
                    ""
                };
                out.push((
                    format!("{gap}\\mathrel{{\\textbf{{{written}}}}}"),
                    6.0 + 1.2 * text(written).1,
                    true,
                ));
            }
            Token::Fixed(spelling) => out.push((
                spelling.to_string(),
                if "()[],".contains(spelling) { 4.5 } else { 13.4 },
                spaced,
            )),
        }
        after_operand = is_postfix
            || is_epsilon
            || !matches!(token, Token::Fixed(word) if ![")", "]", "never"].contains(&word));
        after_brace = closes;
    }
    out
}

/// The text in lines no wider than `most`.
pub fn lines(source: &str, most: f64) -> Vec<Math> {
    let mut words: Vec<(String, f64)> = Vec::new();
    for (code, width, may_break) in symbols(source) {
        match words.last_mut() {
            Some((word, so_far)) if !may_break && *so_far + width < most / 2.0 => {
                (*word, *so_far) = (format!("{word}{code}"), *so_far + width)
            }
            _ => words.push((code, width)),
        }
    }
    let mut lines = vec![Math { lines: 1, ..Math::default() }];
    for (code, width) in words {
        match lines.last_mut() {
            Some(line) if line.width + width <= most => {
                (line.code, line.width) = (format!("{}{code}", line.code), line.width + width)
            }
            _ => lines.push(Math { code: format!("{{}}{code}"), width, lines: 1 }),
        }
    }
    lines
}

/// The rows, one above the other.
pub fn stacked(mut rows: Vec<Math>) -> Math {
    if rows.len() == 1 {
        return rows.remove(0);
    }
    let code =
        rows.iter().map(|row| format!("{{{}}}", row.code)).collect::<Vec<_>>().join(" \\\\\n    ");
    let (width, lines) = (
        rows.iter().map(|row| row.width).fold(0.0, f64::max),
        rows.iter().map(|row| row.lines).sum(),
    );
    Math { code: format!("\\begin{{array}}{{@{{}}l@{{}}}}{code}\\end{{array}}"), width, lines }
}
