//! Lays a file out. Only white space changes, and the writer's line breaks stay: they carry an outline's structure.

mod align;
mod indent;
mod spacing;

use crate::language::read_module;
use crate::language::scan::{comments, scan};
use crate::language::syntax::tree::{
    Declaration, DeclarationKind, Justification, Proof, Proposition,
};
use crate::language::syntax::{Declared, Expected, Spanned, parse_from};
use crate::language::syntax_fixes::with_fixes;
use crate::text::{Code, Diagnostic, Source, Span};
use crate::trusted::logic::Map;
use align::Column;

/// What the parse tree says of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The first token of a declaration, which may be an attribute's.
    Declaration,
    /// The `by` or `proof` of a whole declaration.
    Justification,
    Label,
    InStep(Column),
}

/// The tokens of a file that parses.
struct File<'a> {
    text: &'a str,
    tokens: Vec<Spanned>,
    places: Vec<Expected>,
    roles: Map<usize, Role>,
}

/// A token or a comment.
struct Word<'a> {
    text: &'a str,
    /// None for a comment.
    token: Option<usize>,
    spaces_before: usize,
    /// How many the writer put there, where any belong.
    written_spaces: usize,
}

#[derive(Default)]
struct Line<'a> {
    indentation: usize,
    follows_blank: bool,
    words: Vec<Word<'a>>,
}

/// The text of a well-formed file in the standard layout, or else its errors.
pub fn format(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let (module, errors) = read_module(source);
    if !errors.is_empty() {
        return Err(with_fixes(source, &module, errors));
    }
    let declared = module.declared();
    let file = File::new(source.text(), &declared);
    let mut lines = file.lines();
    indent::indent(&file, &mut lines);
    align::align(&file, &mut lines);
    let text: String = lines.iter().map(Line::text).collect();
    let same = scan(&text, &declared)
        .tokens
        .iter()
        .map(|token| &token.1)
        .eq(file.tokens.iter().map(|token| &token.1));
    if !same {
        let message =
            "this file would be read differently once it is formatted, so it is left as it is";
        return Err(vec![Diagnostic::new(Code::Syntax, Span::default(), message)]);
    }
    Ok(text)
}

impl<'a> File<'a> {
    fn new(text: &'a str, declared: &Declared) -> File<'a> {
        let reading = scan(text, declared);
        let mut file =
            File { text, tokens: reading.tokens, places: reading.places, roles: Map::default() };
        for declaration in parse_from(text, 0, declared.clone()).declarations {
            file.note_roles(&declaration);
        }
        file
    }

    fn index(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.0 < offset)
    }

    fn note_roles(&mut self, declaration: &Declaration) {
        self.roles.insert(self.index(declaration.span.start()), Role::Declaration);
        let proof: &Proof = match &*declaration.kind {
            DeclarationKind::Theorem { proof, .. } => proof,
            DeclarationKind::Rule(rule) => &rule.proof,
            DeclarationKind::Proc(proc) if let Some(implementation) = &proc.implementation => {
                &implementation.proof
            }
            DeclarationKind::Counterexample(counterexample) => {
                self.roles.insert(self.index(counterexample.by.start()), Role::Justification);
                return;
            }
            _ => return,
        };
        self.roles.insert(self.index(proof.span.start()), Role::Justification);
        let Justification::Proof(steps) = &proof.justification else { return };
        for step in steps {
            let label = self.index(step.label.span.start());
            self.roles.insert(label, Role::Label);
            self.roles.insert(label + 2, Role::InStep(Column::Precondition));
            self.roles.insert(self.index(step.by.span.start()) - 1, Role::InStep(Column::By));
            if let Proposition::Judgement(judgement) = &step.states {
                self.roles
                    .insert(self.index(judgement.pre.span.end()), Role::InStep(Column::Command));
                self.roles.insert(
                    self.index(judgement.post.span.start()),
                    Role::InStep(Column::Postcondition),
                );
            }
        }
    }

    fn role(&self, at: usize) -> Option<Role> {
        self.roles.get(&at).copied()
    }

    fn fixed(&self, at: usize) -> &'static str {
        self.tokens.get(at).map_or("", |token| token.1.spelling())
    }

    fn written(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].0..self.tokens[at].2]
    }

    fn must_start_line(&self, at: usize) -> bool {
        matches!(self.role(at), Some(Role::Declaration | Role::Label))
            || matches!(self.fixed(at), "proof" | "qed")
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
            let has_code =
                lines.last().is_some_and(|line| line.words.iter().any(|word| word.token.is_some()));
            if lines.is_empty()
                || breaks > 0
                || token.is_some_and(|at| self.must_start_line(at)) && has_code
            {
                lines.push(Line {
                    follows_blank: breaks > 1 && !lines.is_empty(),
                    ..Line::default()
                });
            }
            let Some(line) = lines.last_mut() else { continue };
            let spaces_before = match (line.words.last().map(|before| before.token), token) {
                (None, _) => 0,
                (Some(Some(_)), Some(at)) => usize::from(spaced[at]),
                _ => 1,
            };
            let text = &self.text[span.start()..span.end()];
            let text = if token.is_none() { text.trim_ascii_end() } else { text };
            line.words.push(Word {
                text,
                token,
                spaces_before,
                written_spaces: spaces_before * gap.chars().count(),
            });
            end = span.end();
        }
        lines
    }
}

impl Line<'_> {
    /// The column at which the word before this one ends.
    fn width_before(&self, word: usize) -> usize {
        self.indentation
            + self.words[..word]
                .iter()
                .map(|word| word.spaces_before + word.text.chars().count())
                .sum::<usize>()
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
