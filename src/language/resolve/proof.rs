//! Judgements, and the steps of written proofs.

mod order;

use super::{
    ClaimId, Meaning, Method, Premise, Proof, Reported, Resolved, Resolver, Space, Stated,
    WrittenId, WrittenStep,
};
use crate::language::notation::entailment;
use crate::language::syntax::tree::{self, By, ByKind, Expr, Ident, Justification, Proposition};
use crate::text::{Code, Diagnostic, Span, Table, nearest};
use crate::trusted::kernel::{Argument, Rule};
use crate::trusted::logic::{Correctness, Judgement, Map, Name, Type};
use order::cited_too_early;

/// A proof while it is resolved.
#[derive(Default)]
struct Steps {
    /// Where steps are cited before they stand, in order. That is reported once.
    too_early: Vec<Span>,
    steps: Table<WrittenId, WrittenStep>,
    labels: Map<Name, Label>,
}

#[derive(Clone, Copy)]
struct Label {
    names: Labelled,
    span: Span,
}

#[derive(Clone, Copy)]
enum Labelled {
    Step(WrittenId),
    /// This premise of the rule that is being derived.
    Assumption(usize),
    Faulty,
}

/// What a name in a proof must stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Citation {
    Premise,
    Using,
    Rule,
}

impl Resolver<'_> {
    pub(super) fn proposition(&mut self, written: &Proposition) -> Resolved<Stated> {
        match written {
            Proposition::Judgement(judgement) => self.judgement(judgement),
            Proposition::Entailment(sides) => {
                let (first, second, span) =
                    (self.assertion(&sides.pre), self.assertion(&sides.post), written.span());
                let judgement = entailment(&first?, &second?, span);
                Ok(Stated { judgement, span, pre: sides.pre.span, post: sides.post.span })
            }
        }
    }

    pub(super) fn judgement(&mut self, written: &tree::Judgement) -> Resolved<Stated> {
        let pre = self.assertion(&written.pre);
        let command = self.command(&written.command);
        let post = self.assertion(&written.post);
        let correctness = if written.total { Correctness::Total } else { Correctness::Partial };
        let judgement = Judgement { pre: pre?, command: command?, post: post?, correctness };
        let (pre, post) = (written.pre.span, written.post.span);
        Ok(Stated { judgement, span: pre.to(post), pre, post })
    }

    /// `assumed` has the labels of a rule's premises.
    pub(super) fn proof(
        &mut self,
        goal: Resolved<Stated>,
        written: &tree::Proof,
        assumed: &[&Ident],
    ) -> Resolved<Proof> {
        let (goal, mut proof) = (goal.ok(), Steps::default());
        let labelled = self.each(assumed.iter().enumerate(), |r, (at, label)| {
            r.label(label, Labelled::Assumption(at), &mut proof)
        });
        match &written.justification {
            Justification::By(by) => {
                self.step(None, goal.clone().ok_or(Reported), by, &mut proof)?;
            }
            Justification::Proof(steps) => {
                self.report_early_citations(steps, &mut proof);
                self.each(steps, |r, step| r.labelled_step(step, &mut proof))?;
            }
        }
        labelled?;
        Ok(Proof { goal: goal.ok_or(Reported)?, steps: proof.steps, span: written.span })
    }

    fn report_early_citations(&mut self, steps: &[tree::Step], proof: &mut Steps) {
        let is_known = |name: &Name| {
            proof.labels.contains_key(name) || self.module.symbol(Space::Proof, name).is_some()
        };
        if let Some((error, citations)) = cited_too_early(steps, self.source, &is_known) {
            proof.too_early = citations;
            let _ = self.report::<()>(error);
        }
    }

    fn labelled_step(&mut self, step: &tree::Step, proof: &mut Steps) -> Resolved<WrittenId> {
        let stated = self.proposition(&step.states);
        let id = self.step(Some(step.label.name.clone()), stated, &step.by, proof);
        self.label(
            &step.label,
            id.as_ref().map_or(Labelled::Faulty, |&id| Labelled::Step(id)),
            proof,
        )?;
        id
    }

    fn label(
        &mut self,
        Ident { name, span }: &Ident,
        names: Labelled,
        proof: &mut Steps,
    ) -> Resolved<()> {
        let Some(first) = proof.labels.insert(name.clone(), Label { names, span: *span }) else {
            return Ok(());
        };
        let error = Diagnostic::new(
            Code::Name,
            *span,
            format!("two steps of this proof have the label `{name}`"),
        );
        self.report(error.label(first.span, "first here").label(*span, "and again here"))
    }

    fn step(
        &mut self,
        label: Option<Name>,
        stated: Resolved<Stated>,
        by: &By,
        proof: &mut Steps,
    ) -> Resolved<WrittenId> {
        let (mut method, mut argument) = (None, None);
        if let ByKind::Rule { name, frame, measure } = &by.kind {
            let named = self.method(name)?;
            argument = match frame {
                Some(frame) => Some(Argument::Frame(self.trace(frame)?)),
                None => self.variant_argument(named, measure)?,
            };
            method = Some(named);
        }
        let premises = self.each(&by.children, |r, premise| r.premise(premise, proof))?;
        Ok(proof.steps.push_and_get_key(WrittenStep {
            label,
            stated: stated?,
            method,
            argument,
            premises,
            by: by.span,
        }))
    }

    fn variant_argument(&mut self, method: Method, written: &[Expr]) -> Resolved<Option<Argument>> {
        let Some(first) = written.first() else { return Ok(None) };
        if !matches!(method, Method::Rule(Rule::While) | Method::Do) {
            let headline = "only Frame takes a trace in brackets, and While and Do a variant";
            let error = Diagnostic::new(Code::Syntax, first.span, headline);
            return self.report(error.help("premises stand in parentheses, as in `Seq(1, 2)`"));
        }
        Ok(Some(Argument::Variant(
            self.each(written, |r, part| r.annotating(part, Some(Type::Int)))?,
        )))
    }

    fn premise(&mut self, written: &By, proof: &mut Steps) -> Resolved<Premise> {
        let span = written.span;
        match &written.kind {
            ByKind::Cite(_) if proof.too_early.binary_search(&span).is_ok() => Err(Reported),
            ByKind::Cite(name) => {
                let Some(label) = proof.labels.get(name) else {
                    let claim =
                        self.cited(&Ident { name: name.clone(), span }, Citation::Premise)?;
                    return Ok(Premise::Theorem(claim, span));
                };
                self.module.uses.push((span, label.span));
                match label.names {
                    Labelled::Step(step) => Ok(Premise::Step(step, span)),
                    Labelled::Assumption(at) => Ok(Premise::Assumed(at, span)),
                    Labelled::Faulty => Err(Reported),
                }
            }
            ByKind::Nested(states) => {
                let stated = self.proposition(states);
                Ok(Premise::Step(self.step(None, stated, &written.children[0], proof)?, span))
            }
            ByKind::Hole | ByKind::Rule { .. } => Ok(Premise::Hole(span)),
        }
    }

    /// An earlier claim.
    pub(super) fn cited(&mut self, ident: &Ident, citation: Citation) -> Resolved<ClaimId> {
        let (symbol, Ident { name, span }) = (self.symbol(Space::Proof, ident)?, ident);
        let symbol = &self.module.symbols[symbol];
        let is_earlier = !symbol.origin.is_own() && self.file.origin.is_own()
            || symbol.declaration.end() <= span.start();
        let (message, help) = match (&symbol.meaning, symbol.keyword, citation) {
            (_, "counterexample", _) => (
                format!("`{name}` is a counterexample, which cannot be cited"),
                "it shows that a judgement is not valid".into(),
            ),
            (_, "rule", Citation::Premise | Citation::Using) => (
                format!("`{name}` is a rule"),
                format!("write it after `by`, as in `by {name}(1)`"),
            ),
            (_, "theorem", Citation::Using) => (
                format!("`{name}` is a theorem, but `using` takes axioms and lemmas"),
                format!("cite it as a premise: `by Conseq({name})`"),
            ),
            (_, "lemma" | "axiom", Citation::Premise) => (
                format!("`{name}` is a formula, but a premise is a judgement"),
                format!("write `using {name}` after the theorem's name"),
            ),
            (Some(Meaning::Claim(claim)), ..) => return Ok(*claim),
            _ if is_earlier => return Err(Reported),
            _ if symbol.declaration.contains(*span) => (
                format!("`{name}` cannot be used in its own proof"),
                "a proof cites only what stands before it".into(),
            ),
            _ => (
                format!("`{name}` is stated after this proof"),
                "a proof cites only what stands before it; move it up".into(),
            ),
        };
        self.report(Diagnostic::new(Code::Name, *span, message).help(help))
    }

    pub(super) fn method(&mut self, ident: &Ident) -> Resolved<Method> {
        let Ident { name, span } = ident;
        if let Some(method) = Method::named(name) {
            return Ok(method);
        }
        let keyword = self
            .module
            .symbol(Space::Proof, name)
            .map(|symbol| self.module.symbols[symbol].keyword);
        let mut known: Vec<&str> = Method::all().map(Method::name).collect();
        known.extend(
            self.module
                .visible()
                .filter(|symbol| symbol.keyword == "rule")
                .map(|symbol| &*symbol.name),
        );
        let help = match (keyword, nearest(name, known.iter().copied())) {
            (Some("rule"), _) => return Ok(Method::Own(self.cited(ident, Citation::Rule)?)),
            (Some("theorem"), _) => {
                format!("a theorem is cited as the premise of a rule: write `by Conseq({name})`")
            }
            (Some("lemma" | "axiom"), _) => {
                format!("write `using {name}` after the theorem's name, and a rule after `by`")
            }
            (_, Some(near)) => format!("did you mean `{near}`?"),
            _ => format!("the rules are {}", known.join(", ")),
        };
        self.report(
            Diagnostic::new(Code::Name, *span, format!("there is no rule named `{name}`"))
                .help(help),
        )
    }
}
