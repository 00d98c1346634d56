//! Runs the grammar on each declaration, and goes on after an error: at the next step of a proof, or else at the next
//! declaration.

use super::contextual::classify;
use super::lookahead::Declared;
use super::stop;
use super::token::{DECLARATION_KEYWORDS, Spanned, Token, tokens};
use super::tree::{Declaration, DeclarationKind, Ident, Import, ImportKind};
use crate::text::{Code, Diagnostic, Span, limits, nearest};
use crate::trusted::logic::{Name, Set};

#[derive(Default)]
pub struct Parsed {
    pub declarations: Vec<Declaration>,
    pub errors: Vec<Diagnostic>,
    pub lost: Vec<Lost>,
    /// Any name that broken text may have meant to declare. Their uses are not reported as well.
    pub lost_names: Set<Name>,
    /// With those of the imports.
    pub declared: Declared,
}

/// A name that a declaration with a syntax error was declaring.
pub struct Lost {
    pub keyword: &'static str,
    pub name: Ident,
    pub declaration: Span,
    /// The declaration's first.
    pub error: Diagnostic,
}

/// Parses the file that is the text from `start` on, and whose imports declare `imported`.
pub fn parse_from(text: &str, start: usize, imported: Declared) -> Parsed {
    let mut tokens: Vec<Spanned> = tokens_from(text, start).collect();
    let mut parsed = Parsed { declared: imported, ..Parsed::default() };
    parsed.declared.extend(&Declared::by(&tokens));
    classify(text, &mut tokens, &parsed.declared);
    for declaration in declarations(text, &tokens) {
        parsed.add(text, declaration);
    }
    parsed
}

fn tokens_from(text: &str, start: usize) -> impl Iterator<Item = Spanned> {
    tokens(&text[start..]).map(move |(from, token, to)| (start + from, token, start + to))
}

/// The imports at the head of the file that is the text from `start` on. The rest is not read.
pub fn imports(text: &str, start: usize) -> Vec<Import> {
    let mut tokens = tokens_from(text, start);
    let mut found = Vec::new();
    while let (Some((from, Token::Name(word), _)), Some((_, operand, to))) =
        (tokens.next(), tokens.next())
    {
        let kind = match (&*word, operand) {
            ("import", Token::Name(name)) => ImportKind::Library(name),
            ("import", Token::Text(path)) => ImportKind::File(path),
            _ => break,
        };
        found.push(Import { kind, span: Span::new(from, to) });
    }
    found
}

/// Cuts before each keyword of a declaration, unless it looks as if it was meant as a name.
pub fn declarations<'a>(text: &str, tokens: &'a [Spanned]) -> Vec<&'a [Spanned]> {
    let spelling = |at: usize| tokens.get(at).map_or("", |token| token.1.spelling());
    let (mut pieces, mut start, mut only_attributes) = (Vec::new(), 0, spelling(0) == "@");
    for at in 1..tokens.len() {
        if !DECLARATION_KEYWORDS.contains(&spelling(at)) {
            only_attributes &= spelling(at) != ":";
            continue;
        }
        let is_named = matches!(tokens.get(at + 1), Some((_, Token::Name(_) | Token::Text(_), _)));
        let starts_line = text[tokens[at - 1].2..tokens[at].0].contains('\n');
        // `var t := 0` among commands is a mistake in those.
        let is_among_commands = matches!(spelling(at - 1), ";" | "do" | "then" | "else" | "}")
            && spelling(at + 2) == ":=";
        if !only_attributes && !is_among_commands && (is_named || starts_line) {
            pieces.push(&tokens[start..at]);
            start = at;
        }
        only_attributes = spelling(at) == "@";
    }
    pieces.extend(Some(&tokens[start..]).filter(|rest| !rest.is_empty()));
    pieces
}

impl Parsed {
    fn add(&mut self, text: &str, tokens: &[Spanned]) {
        let error = match stop::declaration(text, tokens) {
            Ok(declaration) if self.is_late_import(&declaration) => {
                let message = "an import stands before every declaration";
                Diagnostic::new(Code::Syntax, declaration.span, message)
                    .help("move it to the top of the file")
            }
            Ok(declaration) => return self.declarations.push(declaration),
            Err(_) if let Some(at) = misspelt_declaration(text, tokens) => {
                self.add(text, &tokens[..at]);
                let Err(stop) = stop::declaration(text, &tokens[at..]) else { return };
                let error = stop.describe(text, &tokens[at..]);
                self.lose(&tokens[at..], &error);
                return self.report(text, Vec::new(), error);
            }
            Err(stop) => stop.describe(text, tokens),
        };
        self.lose(tokens, &error);
        self.report(text, tokens.to_vec(), error);
    }

    fn is_late_import(&self, declaration: &Declaration) -> bool {
        let is_import =
            |declaration: &Declaration| matches!(*declaration.kind, DeclarationKind::Import);
        is_import(declaration)
            && !(self.errors.is_empty() && self.declarations.last().is_none_or(is_import))
    }

    /// Reports the error, and those of later steps.
    fn report(&mut self, text: &str, mut tokens: Vec<Spanned>, mut error: Diagnostic) {
        while self.errors.len() < limits::ERRORS {
            let at = tokens.partition_point(|token| token.0 < error.span.start());
            self.errors.push(error);
            let Some((start, next)) = step_around(&tokens, at) else { return };
            tokens.drain(start..next);
            let Err(later) = stop::declaration(text, &tokens) else { return };
            error = later.describe(text, &tokens);
        }
    }

    fn lose(&mut self, tokens: &[Spanned], error: &Diagnostic) {
        let declaration = Span::new(tokens[0].0, tokens[tokens.len() - 1].2);
        let keyword = tokens
            .iter()
            .map(|token| token.1.spelling())
            .find(|k| *k != "@" && DECLARATION_KEYWORDS.contains(k));
        let keyword = keyword.or_else(|| match &tokens[0].1 {
            Token::Name(word) => nearest(word, DECLARATION_KEYWORDS),
            _ => None,
        });
        let declares_several = matches!(keyword, None | Some("events" | "var" | "const"));
        let mut depth = 0;
        for pair in tokens.windows(2) {
            let before = pair[0].1.spelling();
            depth +=
                i32::from(matches!(before, "(" | "[")) - i32::from(matches!(before, ")" | "]"));
            let (start, Token::Name(name), end) = &pair[1] else { continue };
            let is_first = Some(before) == keyword || pair[0].0 == tokens[0].0 && before.is_empty();
            let is_declared = is_first || declares_several && before == "," && depth == 0;
            if is_declared || declares_several {
                self.lost_names.insert(name.clone());
            }
            if let Some(keyword) = keyword.filter(|keyword| is_declared && *keyword != "import") {
                let name = Ident { name: name.clone(), span: Span::new(*start, *end) };
                self.lost.push(Lost { keyword, name, declaration, error: error.clone() });
            }
        }
    }
}

/// Where the step that holds the token `at` starts, and where the next one does.
fn step_around(tokens: &[Spanned], at: usize) -> Option<(usize, usize)> {
    let starts_step = |index: &usize| {
        matches!(
            &tokens[*index..],
            [
                (_, Token::Name(_) | Token::Number(_), _),
                (_, Token::Fixed(":" | "."), _),
                (_, Token::Fixed("{" | "["), _),
                ..
            ]
        )
    };
    let first = tokens[..at].iter().rposition(|token| token.1 == Token::Fixed("proof"))? + 1;
    Some((
        (first..=at).rfind(starts_step).unwrap_or(first),
        (at + 1..tokens.len()).find(starts_step)?,
    ))
}

/// Where a line starts as `theorm t` does, after a declaration that is whole.
fn misspelt_declaration(text: &str, tokens: &[Spanned]) -> Option<usize> {
    let is_misspelt = |&at: &usize| match &tokens[at..at + 2] {
        [(start, Token::Name(word), _), (_, Token::Name(_), _)] => {
            text[..*start].trim_end_matches([' ', '\t']).ends_with('\n')
                && nearest(word, DECLARATION_KEYWORDS).is_some()
        }
        _ => false,
    };
    (1..tokens.len() - 1)
        .find(is_misspelt)
        .filter(|&at| stop::declaration(text, &tokens[..at]).is_ok())
}
