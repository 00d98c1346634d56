//! Edits that carry a proof on. Each is made on a copy first, and is offered only if what it writes has the right form.

use super::document::Document;
use super::sketch::{Objections, Sketch};
use crate::language::print::Printer;
use crate::text::{Edit, Span, edited};
use crate::trusted::logic::Judgement;

/// A selection of a whole file gets the actions of its first few proofs.
const PROOFS: usize = 3;

pub struct Action {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Document {
    pub fn actions(&self, selection: Span) -> Vec<Action> {
        let mut actions = Vec::new();
        for sketch in self.sketches(selection).take(PROOFS) {
            actions.extend(self.rules_at(&sketch, selection));
            actions.extend(self.conseq_at(&sketch, selection));
        }
        actions
    }

    /// The file with the edits made, unless they make it ill-formed.
    pub fn after(&self, edits: &[Edit]) -> Option<Document> {
        let document = Document::new(self.source.edited(&edited(self.source.text(), edits)?));
        (document.errors <= self.errors).then_some(document)
    }

    /// To the sketch's proof.
    pub fn objections_after(&self, edits: &[Edit], sketch: &Sketch) -> Option<Objections> {
        let after = self.after(edits)?;
        let claim = after
            .module
            .claims
            .get(self.module.claims.position(|claim| claim.span == sketch.claim.span)?)?;
        Some(after.sketches(claim.span).next()?.objections())
    }

    pub fn print(&self, judgement: &Judgement) -> String {
        Printer::new(&self.module).judgement(judgement)
    }

    /// The line that the span starts on.
    pub fn line_at(&self, span: Span) -> Span {
        self.source.line(self.source.line_of(span.start()))
    }

    /// A line break, and the indentation of the line that the span starts on.
    pub fn new_line(&self, span: Span) -> String {
        let line = self.source.slice(self.line_at(span));
        format!("\n{}", &line[..line.len() - line.trim_start().len()])
    }
}
