//! Cuts a file into declarations and runs the grammar on each, so that an error costs only one.

use super::contextual::classify;
use super::error::{Malformed, SyntaxError};
use super::grammar::DeclarationParser;
use super::lookahead::Declared;
use super::token::{DECLARATION_KEYWORDS, Spanned, Token, tokens};
use super::tree::{Declaration, DeclarationKind, Import, ImportKind};
use super::unparsed::{Unparsed, misspelt_keyword};
use crate::text::Span;
use lalrpop_util::ParseError;
use std::rc::Rc;

#[derive(Default)]
pub struct Parsed {
    pub declarations: Vec<Declaration>,
    pub unparsed: Vec<Rc<Unparsed>>,
    /// The file's names and those of its imports.
    pub declared: Declared,
}

/// Parses the file that starts at the offset `start`, and whose imports declare `imported`.
pub fn parse_from(text: &str, start: usize, imported: Declared) -> Parsed {
    let mut tokens: Vec<Spanned> = tokens_from(text, start).collect();
    let mut parsed = Parsed { declared: imported, ..Parsed::default() };
    parsed.declared.extend(&Declared::by(&tokens));
    classify(text, &mut tokens, &parsed.declared);
    for declaration in split_declarations(text, &tokens) {
        parsed.add(text, declaration);
    }
    parsed
}

fn tokens_from(text: &str, start: usize) -> impl Iterator<Item = Spanned> {
    tokens(&text[start..]).map(move |(from, token, to)| (start + from, token, start + to))
}

/// The imports at the head of the file that starts at the offset `start`. The rest is not read.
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

/// Cuts before each keyword of a declaration, unless the keyword seems to be meant as a name.
pub fn split_declarations<'a>(text: &str, tokens: &'a [Spanned]) -> Vec<&'a [Spanned]> {
    let spelling = |at: usize| tokens.get(at).map_or("", |token| token.1.spelling());
    let (mut pieces, mut start, mut only_attributes) = (Vec::new(), 0, spelling(0) == "@");
    for at in 1..tokens.len() {
        if !DECLARATION_KEYWORDS.contains(&spelling(at)) {
            only_attributes &= spelling(at) != ":";
            continue;
        }
        let is_named = matches!(tokens.get(at + 1), Some((_, Token::Name(_) | Token::Text(_), _)));
        let starts_line = text[tokens[at - 1].2..tokens[at].0].contains('\n');
        // `var t := 0` among commands is a faulty command, not a declaration.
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

pub fn parse_declaration(tokens: &[Spanned]) -> Result<Declaration, SyntaxError> {
    DeclarationParser::new().parse(tokens.iter().cloned().map(Ok)).map_err(|error| {
        let (offset, expected) = match error {
            ParseError::User { error } => return *error,
            ParseError::UnrecognizedEof { expected, .. } => (usize::MAX, expected),
            ParseError::UnrecognizedToken { token, expected } => (token.0, expected),
            ParseError::ExtraToken { token } => (token.0, Vec::new()),
            ParseError::InvalidToken { location } => (location, Vec::new()),
        };
        let at = tokens.partition_point(|token| token.0 < offset);
        let (start, _, end) = tokens[at.min(tokens.len() - 1)];
        let expected = expected.iter().map(|name| name.trim_matches('"').into()).collect();
        SyntaxError { span: Span::new(start, end), kind: Malformed::Unexpected { at, expected } }
    })
}

impl Parsed {
    fn add(&mut self, text: &str, tokens: &[Spanned]) {
        let unparsed = match parse_declaration(tokens) {
            Ok(declaration) if self.is_late_import(&declaration) => tokens,
            Ok(declaration) => return self.declarations.push(declaration),
            Err(_)
                if let Some(at) = misspelt_keyword(text, tokens)
                    && parse_declaration(&tokens[..at]).is_ok() =>
            {
                self.add(text, &tokens[..at]);
                &tokens[at..]
            }
            Err(_) => tokens,
        };
        self.unparsed.push(Rc::new(Unparsed::new(unparsed)));
    }

    fn is_late_import(&self, declaration: &Declaration) -> bool {
        let is_import =
            |declaration: &Declaration| matches!(*declaration.kind, DeclarationKind::Import);
        let is_at_head = self.unparsed.is_empty() && self.declarations.last().is_none_or(is_import);
        is_import(declaration) && !is_at_head
    }
}
