//! What `contextual` asks about nearby tokens. A table of matching brackets keeps it quick.
//! Tokens are given by their index.

use super::token::{DECLARATION_KEYWORDS, Spanned, Token};
use super::tree::Space;
use crate::trusted::logic::{Name, Set};

/// The declared names that can hide a keyword, such as a program `repeat` or an event `prefix`.
#[derive(Clone, Default)]
pub struct Declared {
    pub commands: Set<Name>,
    pub traces: Set<Name>,
}

impl Declared {
    pub fn by(tokens: &[Spanned]) -> Declared {
        let mut declared = Declared::default();
        let mut keyword = "";
        for (_, token, _) in tokens {
            match token {
                Token::Name(name) => {
                    declared.add(keyword, [name.clone()]);
                    if keyword != "events" {
                        keyword = "";
                    }
                }
                Token::Fixed(",") if keyword == "events" => {}
                _ => keyword = token.spelling(),
            }
        }
        declared
    }

    /// Adds names that are declared by this keyword.
    pub fn add(&mut self, keyword: &str, names: impl IntoIterator<Item = Name>) {
        match Space::of(keyword) {
            Space::Command => self.commands.extend(names),
            Space::Trace => self.traces.extend(names),
            _ => {}
        }
    }

    pub fn extend(&mut self, other: &Declared) {
        self.commands.extend(other.commands.iter().cloned());
        self.traces.extend(other.traces.iter().cloned());
    }
}

pub struct Lookahead<'a> {
    text: &'a str,
    tokens: &'a [Spanned],
    /// For an opening bracket, where it closes; for an `if`, where its `then` is; otherwise 0.
    partners: Vec<u32>,
}

impl<'a> Lookahead<'a> {
    pub fn new(text: &'a str, tokens: &'a [Spanned]) -> Lookahead<'a> {
        let mut partners = vec![0; tokens.len()];
        let (mut brackets, mut tests) = (Vec::new(), Vec::new());
        for (at, (_, token, _)) in tokens.iter().enumerate() {
            let opener = match token.spelling() {
                ")" | "]" | "}" => brackets.pop(),
                "then" => tests.pop(),
                _ => None,
            };
            if let Some(opener) = opener {
                partners[opener] = at as u32;
            }
            match token.spelling() {
                "(" | "[" | "{" => brackets.push(at),
                "if" | "elif" => tests.push(at),
                // No test contains these tokens.
                ";" | "end" | "[]" | "}" | "by" => tests.clear(),
                _ => {}
            }
        }
        Lookahead { text, tokens, partners }
    }

    fn token(&self, at: usize) -> &'a Token {
        self.tokens.get(at).map_or(&Token::Stray, |(_, token, _)| token)
    }

    /// Empty unless the token is a reserved word or a symbol.
    pub fn fixed(&self, at: usize) -> &'static str {
        self.token(at).spelling()
    }

    /// Empty unless the token is a name.
    pub fn word(&self, at: usize) -> &'a str {
        if let Token::Name(name) = self.token(at) { name } else { "" }
    }

    pub fn is_name(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Name(_))
    }

    pub fn is_text(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Text(_))
    }

    fn is_number(&self, at: usize) -> bool {
        matches!(self.token(at), Token::Number(_))
    }

    /// For an opening bracket, the index after its closing bracket.
    pub fn after_group(&self, at: usize) -> Option<usize> {
        let closer = *self.partners.get(at)? as usize;
        (closer > 0).then_some(closer + 1)
    }

    pub fn has_then(&self, at: usize) -> bool {
        self.partners[at] > 0
    }

    pub fn is_spaced(&self, at: usize) -> bool {
        at == 0 || self.tokens[at - 1].2 < self.tokens[at].0
    }

    fn starts_line(&self, at: usize) -> bool {
        at == 0
            || at >= self.tokens.len()
            || self.text[self.tokens[at - 1].2..self.tokens[at].0].contains('\n')
    }

    pub fn starts_expression(&self, at: usize) -> bool {
        match self.token(at) {
            Token::Name(_) | Token::Primed(_) | Token::Number(_) | Token::Char(_) => true,
            token => ["(", "!", "-", "*", "if", "true", "false", "old", "forall", "exists"]
                .contains(&token.spelling()),
        }
    }

    pub fn is_label(&self, at: usize) -> bool {
        (self.is_name(at) || self.is_number(at)) && matches!(self.fixed(at + 1), ":" | ".")
    }

    /// Whether a count such as `{3}` or `{2,5}` opens here.
    pub fn is_count(&self, at: usize) -> bool {
        self.is_number(at + 1) && matches!(self.fixed(at + 2), "}" | ",")
    }

    /// Whether the brackets that open here contain this token, outside inner brackets and before
    /// any guard.
    fn contains(&self, open: usize, spelling: &str) -> bool {
        let Some(end) = self.after_group(open) else { return false };
        let mut at = open + 1;
        while at < end && self.fixed(at) != spelling && self.fixed(at) != "if" {
            at = self.after_group(at).unwrap_or(at + 1);
        }
        at < end && self.fixed(at) == spelling
    }

    pub fn has_comma(&self, open: usize) -> bool {
        self.contains(open, ",")
    }

    pub fn is_infer(&self, at: usize) -> bool {
        let opens_judgement = match self.fixed(at + 1) {
            "{" => !self.is_count(at + 1),
            "[" => !self.contains(at + 1, ":="),
            _ => false,
        };
        self.word(at) == "infer" && opens_judgement
    }

    /// Whether `rule` starts a declaration. In a trace, names follow each other, so more evidence
    /// is needed there.
    pub fn is_rule(&self, at: usize, outside_trace: bool) -> bool {
        let has_parentheses = self.fixed(at + 2) == "(";
        let rest =
            if has_parentheses { self.after_group(at + 2).unwrap_or(at + 2) } else { at + 2 };
        let has_premise =
            self.word(rest) == "from" && self.is_label(rest + 1) && self.fixed(rest + 2) == ":";
        let is_certain =
            has_parentheses && self.contains(at + 2, ":") || has_premise || self.is_infer(rest);
        let is_likely =
            outside_trace && self.starts_line(at) && !self.starts_line(at + 1) && has_parentheses;
        self.is_name(at + 1) && (is_certain || is_likely)
    }

    pub fn is_counterexample(&self, at: usize) -> bool {
        self.is_name(at + 1) && matches!(self.fixed(at + 2), ":" | "using")
    }

    /// Whether a line of two names starts here, with a declaration or the end of the file after it.
    pub fn is_line_of_two_names(&self, at: usize) -> bool {
        let ends =
            at + 2 == self.tokens.len() || DECLARATION_KEYWORDS.contains(&self.fixed(at + 2));
        self.starts_line(at) && self.is_name(at + 1) && !self.starts_line(at + 1) && ends
    }

    /// The names of the list `a, b, c` that ends before the token `end`.
    pub fn names_before(&self, mut end: usize) -> Vec<Name> {
        let mut names = Vec::new();
        while let (2.., Token::Name(name)) = (end, self.token(end.saturating_sub(1))) {
            if self.fixed(end - 2) != ":" {
                names.push(name.clone());
            }
            if self.fixed(end - 2) != "," {
                break;
            }
            end -= 2;
        }
        names
    }
}
