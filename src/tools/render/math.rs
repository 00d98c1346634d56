//! Spells the printer's pieces in LaTeX, in the paper's notation, and breaks them into lines.
//!
//! Widths are generous estimates, in points, for a 10 pt font.

use crate::language::print::{Category, Piece};
use unicode_normalization::UnicodeNormalization;

/// LaTeX code, and the room that it takes.
#[derive(Clone, Default)]
pub struct Tex {
    pub code: String,
    pub width: f64,
    /// Its height, in lines of text.
    pub lines: usize,
}

/// A longer name or number may be broken.
const UNBROKEN_CHARACTERS: usize = 20;
/// Characters, and the command for each.
const GREEK: (&str, &str) = (
    "αβγδεζηθικλμνξοπρςστυφχψωΓΔΘΛΞΠΣΦΨΩ",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho \
     varsigma sigma tau upsilon varphi chi psi omega \
     Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
);
const LETTERS: (&str, &str) = ("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i");
const ACCENTS: (&str, &str) = (
    "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{323}\u{327}",
    "` ' ^ ~ = u . \" r H v d c",
);

impl Tex {
    pub fn new(code: impl Into<String>, width: f64) -> Tex {
        Tex { code: code.into(), width, lines: 1 }
    }

    fn append(&mut self, more: &Tex) {
        self.code += &more.code;
        self.width += more.width;
    }
}

fn look_up((characters, commands): (&str, &'static str), wanted: char) -> Option<&'static str> {
    commands.split(' ').nth(characters.chars().position(|c| c == wanted)?)
}

/// For text mode. A character that pdfLaTeX's own fonts lack is shown by its number.
fn character(c: char) -> Tex {
    let mut parts = c.nfd();
    let base = parts.next().unwrap_or(c);
    let accented = |inner, mark| Some(format!("\\{}{{{inner}}}", look_up(ACCENTS, mark)?));
    match c {
        'm' | 'w' => Tex::new(c, 8.4),
        'M' | 'W' => Tex::new(c, 10.3),
        _ if base.is_ascii_alphanumeric()
            && let Some(code) = parts.try_fold(base.to_string(), accented) =>
        {
            let small = if "fijlrst".contains(base) { 4.3 } else { 5.5 };
            Tex::new(code, if base.is_uppercase() { 8.0 } else { small })
        }
        _ if " .,:()?*".contains(c) => Tex::new(c, 5.2),
        '-' => Tex::new("{-}", 4.0),
        '_' => Tex::new(r"\_", 7.8),
        '!'..='~' => Tex::new(format!(r"{{\normalfont\ttfamily\char{}}}", c as u32), 5.3),
        _ if let Some(name) = look_up(GREEK, c) => {
            Tex::new(format!(r"\ensuremath{{\{name}}}"), 8.0)
        }
        _ if let Some(name) = look_up(LETTERS, c) => Tex::new(format!(r"\{name}{{}}"), 10.0),
        _ => Tex::new(format!(r"{{\normalfont\tiny[{:04X}]}}", c as u32), 27.0),
    }
}

/// Any text, safe for text mode.
pub fn text(text: &str) -> Tex {
    let mut tex = Tex::default();
    text.chars().for_each(|c| tex.append(&character(c)));
    tex
}

/// As `text`, in parts of this many characters.
pub fn chunks(whole: &str, length: usize) -> Vec<Tex> {
    let characters: Vec<char> = whole.chars().collect();
    characters.chunks(length).map(|chunk| text(&String::from_iter(chunk))).collect()
}

fn symbol(spelling: &str) -> Tex {
    let (code, width) = match spelling {
        "!" => (r"\lnot ", 6.7),
        "&&" => (r"\land ", 11.2),
        "&" => (r"\cap ", 11.2),
        "*" => (r"\times ", 12.3),
        "^" => (r"\mathbin{\hat{\;}}", 9.5),
        "||" => (r"\lor ", 11.2),
        "==>" => (r"\Rightarrow ", 15.6),
        "<==>" => (r"\Leftrightarrow ", 15.6),
        "->" => (r"\mathrel{\rightarrow}", 18.4),
        "!=" => (r"\neq ", 13.4),
        "<=" => (r"\leq ", 13.4),
        ">=" => (r"\geq ", 13.4),
        "≡" => (r"\equiv ", 13.4),
        ":=" => (r"\mathrel{:=}", 16.2),
        "~>" => (r"\rightsquigarrow ", 15.6),
        "forall" => (r"\forall ", 5.6),
        "exists" => (r"\exists ", 5.6),
        "()" => (r"\epsilon ", 4.1),
        "never" => (r"\varnothing ", 7.8),
        "%" => (r"\bmod ", 25.0),
        "[]" => (r"\;\mathrel{\square}\;", 19.0),
        "?" => ("{?}", 4.8),
        "|" => (r"\mid ", 8.4),
        "." => (r".\;", 5.6),
        ";" => (r";\;", 7.3),
        "'" => ("'", 3.5),
        "(" | ")" | "[" | "]" | "," => (spelling, 4.5),
        _ => (spelling, 13.4),
    };
    Tex::new(code, width)
}

fn font(category: Category) -> Option<&'static str> {
    match category {
        Category::Name | Category::Event => Some("textit"),
        Category::Number => Some("textrm"),
        Category::Character => Some("texttt"),
        Category::Builtin => Some("textsf"),
        _ => None,
    }
}

/// The pieces for math mode, each with whether a line may be broken before it.
fn spelled(mut pieces: &[Piece]) -> Vec<(Tex, bool)> {
    let mut out: Vec<(Tex, bool)> = Vec::new();
    let (mut after_space, mut after_closing) = (false, false);
    while let Some(&(category, written)) = pieces.split_off_first() {
        let (word, is_spaced) = (written.trim(), after_space || written.starts_with(' '));
        after_space = written.ends_with(' ');
        if word.is_empty() && category != Category::Concatenation {
            continue;
        }
        if after_closing || category == Category::Opening && !out.is_empty() {
            out.push((Tex::new(r"\;", 2.8), true));
        }
        after_closing = category == Category::Closing;
        out.push(match category {
            _ if let Some(font) = font(category) => {
                let may_break = is_spaced || word.len() > UNBROKEN_CHARACTERS;
                for Tex { code, width, .. } in chunks(word, UNBROKEN_CHARACTERS) {
                    out.push((Tex::new(format!(r"\{font}{{{code}}}"), width + 1.5), may_break));
                }
                continue;
            }
            Category::Keyword => {
                // TeX puts no space between two relations.
                let follows_relation = out.last().is_some_and(|(Tex { code, .. }, _)| {
                    code == "=" || code == r"\equiv " || code.contains(r"\mathrel")
                });
                let gap = if follows_relation { r"\;" } else { "" };
                let code = format!(r"{gap}\mathrel{{\textbf{{{word}}}}}");
                (Tex::new(code, 6.0 + 1.2 * text(word).width), true)
            }
            // Only a short name or number is raised, since a superscript cannot be broken.
            Category::Exponent
                if let [(category, exponent), (Category::EndOfExponent, _), ..] = *pieces
                    && let Some(font) = font(category)
                    && exponent.len() <= UNBROKEN_CHARACTERS =>
            {
                pieces = &pieces[1..];
                after_space = false;
                let Tex { code, width, .. } = text(exponent);
                (Tex::new(format!(r"{{}}^{{\{font}{{{code}}}}}"), width), false)
            }
            Category::Repetition => {
                let count = word.replace('{', r"\{").replace('}', r"\}");
                (Tex::new(format!("{{}}^{{{count}}}"), 6.7 * word.len() as f64), false)
            }
            Category::Concatenation => (Tex::new(r"\cdot ", 7.3), true),
            Category::FreeChoice => (Tex::new(r"{\ast}", 12.3), is_spaced),
            Category::Omission => (Tex::new(r"\ldots ", 13.4), true),
            Category::Opening if word == "{" => (Tex::new(r"\{\,", 6.7), is_spaced),
            Category::Opening => (Tex::new(r"[\,", 6.2), is_spaced),
            Category::Closing if word == "}" => (Tex::new(r"\,\}", 6.7), false),
            Category::Closing => (Tex::new(r"\,]", 6.2), false),
            _ => (symbol(word), is_spaced),
        });
    }
    out
}

/// The pieces for math mode, in lines no wider than `most`.
pub fn lines<'a>(pieces: impl Iterator<Item = Piece<'a>>, most: f64) -> Vec<Tex> {
    let mut words: Vec<Tex> = Vec::new();
    for (tex, may_break) in spelled(&Vec::from_iter(pieces)) {
        match words.last_mut() {
            Some(word) if !may_break && word.width + tex.width < most / 2.0 => word.append(&tex),
            _ => words.push(tex),
        }
    }
    let mut lines = vec![Tex::new("", 0.0)];
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width + word.width <= most => line.append(&word),
            _ => lines.push(Tex::new(format!("{{}}{}", word.code), word.width)),
        }
    }
    lines
}

/// The rows, one above the other.
pub fn stacked(rows: Vec<Tex>) -> Tex {
    if let [only] = &rows[..] {
        return only.clone();
    }
    let cells: Vec<String> = rows.iter().map(|row| format!("{{{}}}", row.code)).collect();
    Tex {
        code: [r"\begin{array}{@{}l@{}}", &cells.join(" \\\\\n    "), r"\end{array}"].concat(),
        width: rows.iter().map(|row| row.width).fold(0.0, f64::max),
        lines: rows.iter().map(|row| row.lines).sum(),
    }
}
