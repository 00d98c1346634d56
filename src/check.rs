//! Checks a file: resolves it, then takes its functions and its claims in order.

use crate::derive::{Builder, Derivation};
use crate::explain::Explainer;
use crate::kernel::{Basis, Fact, Status, Terminating, Theorem, Theory};
use crate::limits;
use crate::logic::{Map, Name};
use crate::report::{Code, Diagnostic, alternatives};
use crate::resolve::{Claim, ClaimKind, LemmaProof, Method, Module, Premise, Proof, resolve};
use crate::solver::{Facts, Solver};
use crate::syntax::Source;
use std::collections::BTreeSet;

pub struct Checked {
    pub module: Module,
    /// One for each claim, unless the file is ill-formed.
    pub outcomes: Vec<Outcome>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Outcome {
    pub basis: Basis,
    pub derivation: Derivation,
    /// The methods that it and the theorems that it cites are written with.
    pub methods: BTreeSet<Method>,
    /// The claims that it cites or uses, and the implementations that it calls.
    pub rests_on: BTreeSet<usize>,
    /// Its own diagnostics, each with the step that it is about.
    pub diagnostics: Vec<(Option<usize>, Diagnostic)>,
    theorem: Option<Theorem>,
    fact: Option<Fact>,
}

/// Resolves a file, and gives the solver its functions. The file is well formed if there are no diagnostics.
pub fn load(source: &Source, solver: &mut Solver) -> (Module, Vec<Diagnostic>) {
    let (module, mut errors) = resolve(source);
    if errors.is_empty() {
        for definition in &module.definitions {
            match Terminating::check(&definition.function, definition.measure.as_ref(), solver) {
                Ok(function) => solver.define(function),
                Err(failures) => errors
                    .push(Explainer::new(&module, source, solver, &Facts::default()).endless(definition, &failures)),
            }
        }
    }
    (module, errors)
}

/// `started` is told the name of each claim when its turn comes.
pub fn check(source: &Source, solver: &mut Solver, lenient: bool, started: &dyn Fn(&str)) -> Checked {
    let (module, errors) = load(source, solver);
    check_loaded(module, errors, source, solver, lenient, started)
}

pub fn check_loaded(
    module: Module,
    mut diagnostics: Vec<Diagnostic>,
    source: &Source,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Checked {
    let mut checker = Checker { module: &module, source, solver, lenient, outcomes: Vec::new() };
    if diagnostics.is_empty() {
        for claim in &module.claims {
            started(&claim.name);
            let outcome = checker.claim(claim);
            checker.outcomes.push(outcome);
        }
        checker.settle_calls();
        checker.warn_of_contradictions();
    }
    let outcomes = checker.outcomes;
    diagnostics
        .extend(outcomes.iter().flat_map(|outcome| &outcome.diagnostics).map(|(_, diagnostic)| diagnostic.clone()));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
    Checked { module, outcomes, diagnostics }
}

struct Checker<'a, 's> {
    module: &'a Module,
    source: &'a Source,
    solver: &'a mut Solver<'s>,
    lenient: bool,
    outcomes: Vec<Outcome>,
}

impl Checker<'_, '_> {
    fn claim(&mut self, claim: &Claim) -> Outcome {
        let theory = Theory::of(claim.using.iter().filter_map(|&used| self.outcomes[used].fact.as_ref()));
        let mut outcome =
            Outcome { rests_on: claim.using.iter().copied().chain(claim.cited()).collect(), ..Outcome::default() };
        match &claim.kind {
            ClaimKind::Axiom(formula) => outcome.fact = Some(Fact::axiom(&claim.name, formula)),
            ClaimKind::Lemma(formula, _, LemmaProof::Hole(span)) => {
                let explainer = Explainer::new(self.module, self.source, self.solver, theory.facts());
                outcome.diagnostics.push((None, explainer.open_lemma(formula, *span)));
                outcome.fact = Some(Fact::hole(formula, &theory));
            }
            ClaimKind::Lemma(formula, span, proof) => {
                let induction = if let LemmaProof::Induction(at) = proof { Some(*at) } else { None };
                let (fact, condition, answer) = Fact::lemma(formula, induction, &theory, self.solver);
                if !answer.holds() {
                    let explainer = Explainer::new(self.module, self.source, self.solver, theory.facts());
                    outcome
                        .diagnostics
                        .push((None, explainer.failed_lemma(claim, *span, induction.is_some(), &condition, &answer)));
                }
                outcome.fact = Some(fact);
            }
            ClaimKind::Theorem(proof) | ClaimKind::Implementation(_, proof) => {
                self.proof(claim, proof, &theory, &mut outcome)
            }
        }
        if let Some(fact) = &outcome.fact {
            outcome.basis = fact.basis().clone();
        }
        outcome
    }

    fn proof(&mut self, claim: &Claim, proof: &Proof, theory: &Theory, outcome: &mut Outcome) {
        let builder = Builder::new(self.solver, theory, self.lenient || claim.attributes.lenient);
        let (mut theorem, derivation) = builder.derive(proof, &|cited| self.outcomes[cited].theorem.clone());
        for forbidden in self.record_methods(claim, proof, outcome) {
            theorem = theorem.also(&Theorem::unproved(proof.goal.judgement.clone(), Status::Rejected));
            outcome.diagnostics.push((None, forbidden));
        }
        let mut explainer = Explainer::new(self.module, self.source, self.solver, theory.facts());
        for (index, step) in derivation.steps.iter().enumerate() {
            outcome
                .diagnostics
                .extend(explainer.step(&derivation, step).into_iter().map(|diagnostic| (Some(index), diagnostic)));
        }
        drop_repeats(&mut outcome.diagnostics);
        let mut general = explainer.vacuous_statements(&derivation);
        if let ClaimKind::Implementation(procedure, _) = &claim.kind {
            let (basis, unlisted) = theorem.implements(procedure);
            general
                .extend(unlisted.iter().map(|x| explainer.changes_too_much(claim, &proof.goal.judgement.command, x)));
            outcome.basis = basis;
        } else {
            general.extend(explainer.vacuous_precondition(&proof.goal));
            outcome.basis = theorem.basis().clone();
        }
        outcome.diagnostics.extend(general.into_iter().map(|diagnostic| (None, diagnostic)));
        (outcome.theorem, outcome.derivation) = (Some(theorem), derivation);
    }

    /// Notes what the proof uses, and reports each use that `@rules` forbids.
    fn record_methods(&self, claim: &Claim, proof: &Proof, outcome: &mut Outcome) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for step in &proof.steps {
            let mut uses: Vec<_> =
                step.method.iter().map(|&method| (method, step.by, "this step".to_string())).collect();
            for premise in &step.premises {
                if let Premise::Theorem(cited, span) = *premise {
                    let name = format!("`{}`", self.module.claims[cited].name);
                    uses.extend(self.outcomes[cited].methods.iter().map(|&method| (method, span, name.clone())));
                }
            }
            outcome.methods.extend(uses.iter().map(|(method, ..)| method));
            let Some((allowed, _)) = &claim.attributes.rules else { continue };
            for (method, span, user) in uses.into_iter().filter(|(method, ..)| !allowed.contains(method)) {
                let error = Diagnostic::new(
                    Code::Rule,
                    step.stated.span,
                    format!("{user} uses {}, which `@rules` does not allow", method.name()),
                );
                let allowed = alternatives(allowed.iter().map(|method| method.name().to_string()).collect());
                errors.push(error.label(span, "").row("allowed", allowed));
            }
        }
        errors
    }

    fn settle_calls(&mut self) {
        let claims = self.module.claims.iter().enumerate();
        let implemented: Map<Name, usize> =
            claims.filter(|(_, c)| c.keyword() == "proc").map(|(at, c)| (c.name.clone(), at)).collect();
        let bases = implemented.iter().map(|(name, &at)| (name.clone(), self.outcomes[at].basis.clone())).collect();
        for outcome in &mut self.outcomes {
            outcome.rests_on.extend(outcome.basis.calls().iter().filter_map(|name| implemented.get(name)));
            outcome.basis = outcome.basis.settle(&bases);
        }
    }

    fn warn_of_contradictions(&mut self) {
        let (facts, mut known) = (Facts::default(), Map::default());
        let mut explainer = Explainer::new(self.module, self.source, self.solver, &facts);
        for (claim, outcome) in self.module.claims.iter().zip(&mut self.outcomes) {
            let axioms = outcome.basis.axioms();
            if !axioms.is_empty() && claim.keyword() != "axiom" {
                let warning =
                    known.entry(axioms.clone()).or_insert_with(|| explainer.contradictory_axioms(axioms, claim.span));
                if let Some(warning) = warning {
                    // The contradiction is the reason for whatever else seems vacuous.
                    outcome.diagnostics.retain(|(_, diagnostic)| diagnostic.code != Code::Vacuous);
                    outcome.diagnostics.push((None, Diagnostic { span: claim.span, ..warning.clone() }));
                }
            }
        }
    }
}

/// Under Auto one annotation can fail on many paths. A few of them tell the story.
fn drop_repeats(diagnostics: &mut Vec<(Option<usize>, Diagnostic)>) {
    let mut seen: Map<_, usize> = Map::default();
    diagnostics.retain(|(_, diagnostic)| {
        let times = seen.entry((diagnostic.span, diagnostic.headline.clone())).or_default();
        *times += 1;
        *times <= limits::PATHS_PER_FAILURE
    });
}
