//! Reads what follows `by`, `proof` and `using`: looks up each rule, label and cited claim.

use super::order::early_citations;
use super::{ClaimId, LemmaProof, Method, Premise, ProofScope, Stated, WrittenId, WrittenStep};
use crate::language::error::{Error::*, Reported, Resolved, all};
use crate::language::syntax::tree::{By, ByKind, Ident, Justification, Step};
use crate::text::{Span, Table};
use crate::trusted::kernel::{Argument, Rule};
use crate::trusted::logic::{Map, Name, Op, Term, Type};

struct StepReader<'s, S> {
    scope: &'s mut S,
    steps: Table<WrittenId, WrittenStep>,
    /// What each label stands for, and where the label is declared.
    labels: Map<Name, (Resolved<Labelled>, Span)>,
    /// Where steps are cited before they stand, in order. One error covers them all.
    too_early: Vec<Span>,
}

#[derive(Clone, Copy)]
enum Labelled {
    Step(WrittenId),
    /// A premise of the rule that is being derived, by its position.
    Assumption(usize),
}

/// `assumed` has the labels of a rule's premises.
pub fn steps(
    scope: &mut impl ProofScope,
    goal: Resolved<Stated>,
    written: &Justification,
    assumed: &[&Ident],
) -> Resolved<Table<WrittenId, WrittenStep>> {
    let mut reader =
        StepReader { scope, steps: Table::new(), labels: Map::default(), too_early: Vec::new() };
    let assumed = assumed.iter().enumerate();
    let labelled =
        all(assumed.map(|(at, label)| reader.label(label, Ok(Labelled::Assumption(at)))));
    match written {
        Justification::By(by) => drop(reader.step(None, goal, by)?),
        Justification::Proof(steps) => reader.labelled_steps(steps)?,
    }
    labelled.map(|_| reader.steps)
}

impl<S: ProofScope> StepReader<'_, S> {
    fn labelled_steps(&mut self, steps: &[Step]) -> Resolved<()> {
        let is_known = |name: &Name| {
            self.labels.contains_key(name) || self.scope.claim_keyword(name).is_some()
        };
        if let Some(early) = early_citations(steps, &is_known) {
            self.too_early.clone_from(&early.spans);
            let _ = self.scope.refuse::<()>(early.spans[0], CitesLaterStep(Box::new(early)));
        }
        self.steps.reserve(steps.len());
        all(steps.iter().map(|step| {
            let stated = self.scope.proposition(&step.states);
            let id = self.step(Some(step.label.name.clone()), stated, &step.by);
            self.label(&step.label, id.map(Labelled::Step)).and(id)
        }))?;
        Ok(())
    }

    fn label(&mut self, Ident { name, span }: &Ident, meaning: Resolved<Labelled>) -> Resolved<()> {
        match self.labels.insert(name.clone(), (meaning, *span)) {
            Some((_, first)) => self.scope.refuse(*span, LabelTwice { label: name.clone(), first }),
            None => Ok(()),
        }
    }

    fn step(
        &mut self,
        label: Option<Name>,
        stated: Resolved<Stated>,
        by: &By,
    ) -> Resolved<WrittenId> {
        let (mut named, mut argument) = (None, None);
        if let ByKind::Rule { name, frame, measure } = &by.kind {
            named = Some(method(self.scope, name)?);
            if let Some(frame) = frame {
                argument = Some(Argument::Frame(self.scope.frame(frame)?));
            } else if let Some(first) = measure.first() {
                if !matches!(named, Some(Method::Rule(Rule::While) | Method::Do)) {
                    return self.scope.refuse(first.span, MisplacedVariant);
                }
                argument = Some(Argument::Variant(self.scope.variant(measure)?));
            }
        }
        let premises = all(by.children.iter().map(|premise| self.premise(premise)))?;
        let step =
            WrittenStep { label, stated: stated?, method: named, argument, premises, by: by.span };
        Ok(self.steps.push_and_get_key(step))
    }

    fn premise(&mut self, written: &By) -> Resolved<Premise> {
        let span = written.span;
        Ok(match &written.kind {
            ByKind::Cite(_) if self.too_early.binary_search(&span).is_ok() => return Err(Reported),
            ByKind::Cite(name) if let Some(&(meaning, declared)) = self.labels.get(name) => {
                self.scope.note_use(span, declared);
                match meaning? {
                    Labelled::Step(step) => Premise::Step(step, span),
                    Labelled::Assumption(at) => Premise::Assumed(at, span),
                }
            }
            ByKind::Cite(name) => {
                let name = Ident { name: name.clone(), span };
                Premise::Theorem(cited(self.scope, &name, &["theorem"])?, span)
            }
            ByKind::Nested(states) => {
                let stated = self.scope.proposition(states);
                Premise::Step(self.step(None, stated, &written.children[0])?, span)
            }
            ByKind::Hole | ByKind::Rule { .. } => Premise::Hole(span),
        })
    }
}

/// An earlier claim that is declared with one of these keywords.
fn cited(scope: &mut impl ProofScope, name: &Ident, allowed: &[&str]) -> Resolved<ClaimId> {
    match scope.claim_keyword(&name.name) {
        Some(keyword) if !allowed.contains(&keyword) => {
            scope.refuse(name.span, CitesWrongKind { name: name.name.clone(), keyword })
        }
        _ => scope.earlier_claim(name),
    }
}

/// A name after `using`.
pub fn used_fact(scope: &mut impl ProofScope, name: &Ident) -> Resolved<ClaimId> {
    cited(scope, name, &["axiom", "lemma"])
}

pub fn method(scope: &mut impl ProofScope, name: &Ident) -> Resolved<Method> {
    match Method::named(&name.name) {
        Some(built_in) => Ok(built_in),
        None if scope.claim_keyword(&name.name) == Some("rule") => {
            scope.earlier_claim(name).map(Method::Own)
        }
        None => scope.refuse(name.span, NoSuchRule(name.name.clone())),
    }
}

pub fn lemma_proof(
    scope: &mut impl ProofScope,
    formula: &Term,
    by: Option<&By>,
) -> Resolved<LemmaProof> {
    let Some(by) = by else { return Ok(LemmaProof::Solver) };
    let (variable, span) = match (&by.kind, &by.children[..]) {
        (ByKind::Hole, _) => return Ok(LemmaProof::Hole(by.span)),
        (
            ByKind::Rule { name, frame: None, measure },
            [By { kind: ByKind::Cite(variable), span, .. }],
        ) if name.name.eq_ignore_ascii_case("induction") && measure.is_empty() => (variable, *span),
        _ => return scope.refuse(by.span, NoLemmaProof),
    };
    let operators = std::iter::successors(Some(formula), |term| term.args().first()).map(Term::op);
    let leading: Vec<&Op> = operators.take_while(|op| matches!(op, Op::Forall(..))).collect();
    match leading.iter().rposition(|op| matches!(op, Op::Forall(bound, _) if bound == variable)) {
        Some(at) if matches!(leading[at], Op::Forall(_, Type::Int)) => {
            Ok(LemmaProof::Induction(at))
        }
        Some(_) => scope.refuse(span, InductionOnNoInteger(variable.clone())),
        None => scope.refuse(span, InductionUnbound(variable.clone())),
    }
}
