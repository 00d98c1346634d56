//! What the text under the cursor stands for.

use super::document::Document;
use super::locals::local_names;
use crate::explain::{figure, figure_for};
use crate::language::print::Printer;
use crate::language::resolve::{ClaimKind, Meaning, Method, Symbol};
use crate::language::syntax::{Token, tokens};
use crate::prove::{Reason, sketch};
use crate::text::Span;
use crate::trusted::logic::Judgement;

impl Document {
    /// The span that is explained, and the explanation.
    pub fn hover(&self, cursor: Span) -> Option<(Span, String)> {
        self.goal_at(cursor).or_else(|| self.meaning_at(cursor)).or_else(|| self.rule_at(cursor))
    }

    fn goal_at(&self, cursor: Span) -> Option<(Span, String)> {
        let sketches = self.claims_at(cursor).filter_map(|claim| sketch(&self.module, claim));
        let mut steps = sketches.flat_map(|derivation| derivation.steps);
        let hole = steps
            .find(|step| matches!(step.reason, Reason::Hole) && step.site.span.contains(cursor))?;
        Some((hole.site.span, format!("// goal\n{}", self.shown(hole.judgement()))))
    }

    fn shown(&self, judgement: &Judgement) -> String {
        Printer::new(&self.module).brief().judgement(judgement)
    }

    fn meaning_at(&self, cursor: Span) -> Option<(Span, String)> {
        let name = self.name_at(cursor)?;
        if let Some(symbol) = self.module.symbols.iter().find(|symbol| symbol.span == name.declared)
        {
            return Some((name.span, self.describe(symbol)?));
        }
        let mut locals = local_names(self.source.text()).into_iter();
        if let Some(local) = locals.find(|local| local.declared == name.declared) {
            return Some((name.span, format!("{}: {}", local.name, local.ty)));
        }
        let mut premises = self
            .claims_at(cursor)
            .filter_map(|claim| claim.own_rule())
            .flat_map(|rule| &rule.premises);
        if let Some(premise) =
            premises.find(|premise| *premise.label == *self.source.slice(name.declared))
        {
            return Some((name.span, self.shown(&premise.stated.judgement)));
        }
        let proof = self
            .claims_at(cursor)
            .find_map(|claim| claim.proof().filter(|proof| proof.span.contains(name.declared)))?;
        let mut labelled = proof.steps.iter().filter(|step| step.label.is_some());
        let step = labelled.find(|step| step.stated.span.start() >= name.declared.end())?;
        Some((name.span, self.shown(&step.stated.judgement)))
    }

    fn describe(&self, symbol: &Symbol) -> Option<String> {
        let printer = Printer::new(&self.module).brief();
        let Symbol { keyword, name, meaning, .. } = symbol;
        if let Some((head, body)) = printer.definition(symbol) {
            let is_total = matches!(meaning, Some(Meaning::Procedure(called)) if called.stops)
                && self.module.implementations.0.contains_key(name);
            let mut text =
                format!("{}{keyword} {head} = {body}", if is_total { "@total " } else { "" });
            if let Some((_, expanded)) = printer.spelled(None).definition(symbol)
                && expanded != body
            {
                text += &format!("\n// that is\n{expanded}");
            }
            return Some(text);
        }
        Some(match meaning.as_ref()? {
            Meaning::Term(..) if *keyword == "events" => format!("events {name}"),
            Meaning::Term(_, term) => format!("{keyword} {name}: {}", term.ty()),
            Meaning::Signature(parameters, result) => {
                format!("fun {name}({}): {result}", printer.typed(parameters))
            }
            Meaning::Claim(claim) => {
                let states = match &self.module.claims[*claim].kind {
                    ClaimKind::Rule(rule) => {
                        let conclusion = &rule.proof.goal.judgement;
                        return Some(figure_for(&self.module, Method::Own(*claim), conclusion));
                    }
                    ClaimKind::Counterexample(refuted) => self.shown(&refuted.stated.judgement),
                    ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..) => {
                        printer.term(formula)
                    }
                    ClaimKind::Theorem(proof) | ClaimKind::Implementation(_, proof) => {
                        self.shown(&proof.goal.judgement)
                    }
                };
                format!("{keyword} {name}: {states}")
            }
            _ => return None,
        })
    }

    /// Reads tokens, so it also works in a proof that does not parse yet.
    fn rule_at(&self, cursor: Span) -> Option<(Span, String)> {
        let text = self.source.text();
        let mut previous = Token::Stray;
        for (start, token, end) in tokens(text) {
            let span = Span::new(start, end + usize::from(text[end..].starts_with('*')));
            if previous == Token::Fixed("by") && span.contains(cursor) {
                let method = Method::named(self.source.slice(span))?;
                let mut steps = self
                    .claims_at(span)
                    .filter_map(|claim| claim.proof())
                    .flat_map(|proof| &proof.steps);
                return Some(match steps.find(|step| step.by.start() == start) {
                    Some(step) => (span, figure_for(&self.module, method, &step.stated.judgement)),
                    None => (span, figure(method)),
                });
            }
            previous = token;
        }
        None
    }
}
