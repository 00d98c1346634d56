//! `hoarex fmt`: lays a file out. Only white space changes, and the writer's line breaks stay,
//! since they carry an outline's structure. The passes are `spacing`, `indent` and then `align`.

mod align;
mod indent;
mod spacing;

use crate::language::read_module;
use crate::language::scan::{Scan, comments, scan};
use crate::language::syntax::tree::{Declaration, DeclarationKind, Justification, Proposition};
use crate::language::syntax::{Declared, Expected, Spanned, parse_from};
use crate::language::syntax_fixes::with_fixes;
use crate::text::{Code, Diagnostic, Source, Span};
use crate::trusted::logic::Map;
use align::Column;

/// What the parse tree says of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TokenRole {
    /// The first token of a declaration, which may be an attribute's.
    Declaration,
    /// The `by` or `proof` of a whole declaration.
    Justification,
    Label,
    InStep(Column),
}

/// The tokens of a file that parses.
struct ScannedFile<'a> {
    text: &'a str,
    tokens: Vec<Spanned>,
    places: Vec<Expected>,
    roles: Map<usize, TokenRole>,
}

/// A token or a comment.
struct LineWord<'a> {
    text: &'a str,
    /// None for a comment.
    token: Option<usize>,
    spaces_before: usize,
    /// How many spaces the writer put before it, if any belong there.
    written_spaces: usize,
}

struct Line<'a> {
    /// The writer's, until `indent` has run.
    indentation: usize,
    follows_blank: bool,
    words: Vec<LineWord<'a>>,
}

/// The text of a well-formed file in the standard layout, or else its errors.
pub fn format(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let (module, errors) = read_module(source);
    if !errors.is_empty() {
        return Err(with_fixes(source, &module, errors));
    }
    let declared = module.declared();
    let file = ScannedFile::new(source.text(), &declared);
    let mut lines = file.lines();
    indent::indent(&file, &mut lines);
    align::align(&file, &mut lines);
    let text: String = lines.iter().map(Line::text).collect();
    let formatted = scan(&text, &declared).tokens;
    if formatted.iter().map(|token| &token.1).ne(file.tokens.iter().map(|token| &token.1)) {
        let message =
            "this file would be read differently once it is formatted, so it is left as it is";
        return Err(vec![Diagnostic::new(Code::Syntax, Span::default(), message)]);
    }
    Ok(text)
}

impl<'a> ScannedFile<'a> {
    fn new(text: &'a str, declared: &Declared) -> ScannedFile<'a> {
        let Scan { tokens, places, .. } = scan(text, declared);
        let mut file = ScannedFile { text, tokens, places, roles: Map::default() };
        for declaration in parse_from(text, 0, declared.clone()).declarations {
            file.note_roles(&declaration);
        }
        file
    }

    fn index(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.0 < offset)
    }

    /// Gives the role to the first token at or after the offset.
    fn note(&mut self, offset: usize, role: TokenRole) {
        self.roles.insert(self.index(offset), role);
    }

    fn note_roles(&mut self, declaration: &Declaration) {
        self.note(declaration.span.start(), TokenRole::Declaration);
        let proof = match &*declaration.kind {
            DeclarationKind::Theorem { proof, .. } => proof,
            DeclarationKind::Rule(rule) => &rule.proof,
            DeclarationKind::Proc(proc) if let Some(implementation) = &proc.implementation => {
                &implementation.proof
            }
            DeclarationKind::Counterexample(counterexample) => {
                return self.note(counterexample.by.start(), TokenRole::Justification);
            }
            _ => return,
        };
        self.note(proof.span.start(), TokenRole::Justification);
        let Justification::Proof(steps) = &proof.justification else { return };
        for step in steps {
            let label = self.index(step.label.span.start());
            self.roles.insert(label, TokenRole::Label);
            self.roles.insert(label + 2, TokenRole::InStep(Column::Precondition));
            self.roles.insert(self.index(step.by.span.start()) - 1, TokenRole::InStep(Column::By));
            if let Proposition::Judgement(judgement) = &step.states {
                self.note(judgement.pre.span.end(), TokenRole::InStep(Column::Command));
                self.note(judgement.post.span.start(), TokenRole::InStep(Column::Postcondition));
            }
        }
    }

    fn role(&self, at: usize) -> Option<TokenRole> {
        self.roles.get(&at).copied()
    }

    fn spelling(&self, at: usize) -> &'static str {
        self.tokens.get(at).map_or("", |token| token.1.spelling())
    }

    fn written(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].0..self.tokens[at].2]
    }

    fn must_start_line(&self, at: usize) -> bool {
        matches!(self.role(at), Some(TokenRole::Declaration | TokenRole::Label))
            || matches!(self.spelling(at), "proof" | "qed")
    }

    /// The words of each line, spaced, but not yet indented or aligned.
    fn lines(&self) -> Vec<Line<'a>> {
        let spaced = spacing::spaces(self);
        let tokens = self
            .tokens
            .iter()
            .enumerate()
            .map(|(at, token)| (Span::new(token.0, token.2), Some(at)));
        let mut pieces: Vec<_> =
            tokens.chain(comments(self.text).into_iter().map(|span| (span, None))).collect();
        pieces.sort_unstable();
        let (mut lines, mut end) = (Vec::<Line>::new(), 0);
        for (span, token) in pieces {
            let gap = &self.text[end..span.start()];
            let breaks = gap.matches('\n').count();
            let must_start = token.is_some_and(|at| self.must_start_line(at));
            if lines
                .last()
                .is_none_or(|line| breaks > 0 || must_start && line.first_token().is_some())
            {
                let follows_blank = breaks > 1 && !lines.is_empty();
                let indentation = gap.rsplit('\n').next().unwrap_or_default().len();
                lines.push(Line { indentation, follows_blank, words: Vec::new() });
            }
            let Some(line) = lines.last_mut() else { continue };
            let spaces_before = match (line.words.last().map(|before| before.token), token) {
                (None, _) => 0,
                (Some(Some(_)), Some(at)) => usize::from(spaced[at]),
                _ => 1,
            };
            let text = &self.text[span.start()..span.end()];
            let text = if token.is_none() { text.trim_ascii_end() } else { text };
            let written_spaces = spaces_before * gap.chars().count();
            line.words.push(LineWord { text, token, spaces_before, written_spaces });
            end = span.end();
        }
        lines
    }
}

impl Line<'_> {
    fn first_token(&self) -> Option<usize> {
        self.words.iter().find_map(|word| word.token)
    }

    /// The column at which the word before this one ends.
    fn width_before(&self, word: usize) -> usize {
        let width = |word: &LineWord| word.spaces_before + word.text.chars().count();
        self.indentation + self.words[..word].iter().map(width).sum::<usize>()
    }

    fn text(&self) -> String {
        let mut text = String::from(if self.follows_blank { "\n" } else { "" });
        text += &" ".repeat(self.indentation);
        for word in &self.words {
            text.extend(std::iter::repeat_n(' ', word.spaces_before));
            text += word.text;
        }
        text + "\n"
    }
}
