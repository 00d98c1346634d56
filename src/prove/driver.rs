//! Takes a file's functions and claims in order, and has the kernel check each. It words no message.

#[cfg(test)]
mod tests;

use super::builder::Matching;
use super::written::Assumption;
use super::{Builder, Derivation, Extreme, Inexact, Objection, Reason, counterexample};
use crate::language::resolve::{
    Claim, ClaimId, ClaimKind, Counterexample, Definition, LemmaProof, Method, Module, OwnRule,
    Part, Premise, Proof, SymbolId, WrittenId,
};
use crate::solve::{Answer, Induction, Solver};
use crate::text::{Span, Table};
use crate::trusted::kernel::{Basis, Fact, Rule, Status, Theorem, Theory, Unfit};
use crate::trusted::logic::{Functions, Judgement, Map, Name};
use crate::trusted::solver::{Condition, Endless, Terminating};
use std::collections::BTreeSet;
use std::rc::Rc;

pub type Outcomes = Table<ClaimId, Outcome>;

/// How one claim fared.
#[derive(Default)]
pub struct Outcome {
    /// If not, it lies outside the part that was asked for, and counts as open.
    pub is_checked: bool,
    pub basis: Basis,
    /// The facts that it may use.
    pub theory: Theory,
    pub derivation: Derivation,
    /// The methods that it and the theorems that it cites are written with.
    pub methods: BTreeSet<Method>,
    /// The claims that it cites or uses, and the implementations that it calls.
    pub rests_on: BTreeSet<ClaimId>,
    /// What is wrong with it, besides the faults of its steps.
    pub flaws: Vec<Flaw>,
    /// Whether lenient matching has put Conseq into its proof, or into one that it cites.
    is_bridged: bool,
    pub(super) theorem: Option<Theorem>,
    fact: Option<Fact>,
}

pub enum Flaw {
    /// A lemma's condition is not shown to hold.
    Lemma {
        condition: Condition,
        answer: Answer,
    },
    /// A step uses a method that `@rules` does not allow, itself or through the theorem that it cites.
    Forbidden {
        step: WrittenId,
        method: Method,
        cited: Option<ClaimId>,
        span: Span,
    },
    Unfit(Unfit),
    /// It mentions this `pred` or `program`, which is still a hole.
    Unfilled(SymbolId),
    Inexact(Box<Inexact>),
    /// A counterexample is `by ?`.
    NoState,
    Counterexample(Box<Objection>),
    /// It is total and calls this procedure, which is not, in a part that is still a hole.
    PartialCall(Name),
    /// Every step holds, but together they prove something else, or use a rule that is not allowed.
    NotStated,
}

impl Flaw {
    fn status(&self) -> Status {
        match self {
            Flaw::Unfilled(_) | Flaw::NoState => Status::Open,
            Flaw::Inexact(inexact) => inexact.status(),
            Flaw::Counterexample(objection) => objection.status(),
            Flaw::Lemma { answer: Answer::Undecided(_), .. } => Status::Unknown,
            _ => Status::Rejected,
        }
    }
}

/// Gives the solver each function of the part, and of the library, that terminates, and returns the others.
pub fn define_functions<'m>(
    module: &'m Module,
    part: &Part,
    solver: &mut Solver,
) -> Vec<(&'m Definition, Vec<Endless<Answer>>)> {
    solver.trust_library(module.library_lemmas.as_slice().into());
    let mut endless = Vec::new();
    for definition in &module.definitions {
        let is_needed = part.contains(&definition.symbol)
            || module.symbols[definition.symbol].origin.is_library();
        if !is_needed || solver.functions().contains_key(&definition.function.name) {
            continue;
        }
        solver.start_claim(&definition.function.name);
        match Terminating::check(&definition.function, &definition.measure, solver) {
            Ok(function) => solver.define(function),
            Err(failures) => endless.push((definition, failures)),
        }
    }
    endless
}

/// Checks the claims of a part that is whole. `started` is told the name of each claim when its turn comes.
pub fn check_claims(
    module: &Module,
    part: &Part,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Outcomes {
    let (mut outcomes, functions) = (Outcomes::new(), Rc::new(module.functions()));
    for (id, claim) in module.claims.iter_enumerated() {
        let outcome = if module.is_in(id, part) {
            started(&claim.name);
            Driver { module, functions: functions.clone(), solver, lenient, earlier: &outcomes }
                .claim(id)
        } else {
            let mut outcome = Outcome::default();
            outcome.basis.worsen(Status::Open);
            outcome
        };
        outcomes.push(outcome);
    }
    settle_calls(module, &mut outcomes);
    outcomes
}

impl Outcome {
    /// Checks one claim, given the outcomes of those before it. The procedures that it calls are taken on trust.
    pub fn of(
        module: &Module,
        claim: ClaimId,
        earlier: &Outcomes,
        solver: &mut Solver,
        lenient: bool,
    ) -> Outcome {
        Driver { module, functions: Rc::new(module.functions()), solver, lenient, earlier }
            .claim(claim)
    }

    /// Has the kernel compare the theorem that was found with the judgement that was stated, and with `@rules`.
    fn accept(&mut self, found: &Theorem, stated: &Judgement, allowed: Option<&[Method]>) {
        let seems_proved = found.basis().status() == Status::Proved && self.flaws.is_empty();
        let is_allowed = |rule: Rule| {
            let logic = self.methods.get(&Method::Logic);
            let is_listed = allowed.is_none_or(|allowed| {
                allowed.iter().chain(logic).any(|method| method.stands_on(rule))
            });
            is_listed || !seems_proved || self.is_bridged && rule == Rule::Conseq
        };
        let theorem = found.states(stated, &is_allowed);
        if seems_proved && theorem.basis().status() != Status::Proved {
            self.flaws.push(Flaw::NotStated);
        } else if stated.is_total() && found.basis().status() != Status::Rejected {
            self.flaws.extend(stated.command.partial_call().cloned().map(Flaw::PartialCall));
        }
        self.basis = theorem.basis().clone();
        self.theorem = Some(theorem);
    }
}

struct Driver<'a, 's> {
    module: &'a Module,
    functions: Rc<Functions>,
    solver: &'a mut Solver<'s>,
    lenient: bool,
    earlier: &'a Outcomes,
}

impl Driver<'_, '_> {
    fn claim(&mut self, id: ClaimId) -> Outcome {
        let claim = &self.module.claims[id];
        self.solver.start_claim(&claim.name);
        let theory = Theory::of(self.functions.clone(), used_facts(claim, self.earlier));
        let rests_on =
            claim.using.iter().copied().chain(claim.cited()).chain(claim.applied()).collect();
        let flaws = self.module.holes_in(id).into_iter().map(Flaw::Unfilled).collect();
        let mut outcome =
            Outcome { is_checked: true, theory, rests_on, flaws, ..Outcome::default() };
        let is_unfilled = !outcome.flaws.is_empty();
        match &claim.kind {
            ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..) if is_unfilled => {
                outcome.fact = Some(Fact::hole(formula, &outcome.theory));
            }
            _ if is_unfilled => {}
            ClaimKind::Axiom(formula) => outcome.fact = Some(Fact::axiom(&claim.name, formula)),
            ClaimKind::Lemma(formula, _, LemmaProof::Hole(_)) => {
                outcome.fact = Some(Fact::hole(formula, &outcome.theory));
            }
            ClaimKind::Lemma(formula, _, proof) => {
                let induction =
                    if let LemmaProof::Induction(at) = proof { Some(*at) } else { None };
                let (fact, unmet) = match induction {
                    Some(_) => Fact::lemma(
                        formula,
                        induction,
                        &outcome.theory,
                        &mut Induction(self.solver),
                    ),
                    None => Fact::lemma(formula, None, &outcome.theory, self.solver),
                };
                outcome
                    .flaws
                    .extend(unmet.map(|(condition, answer)| Flaw::Lemma { condition, answer }));
                outcome.fact = Some(fact);
            }
            ClaimKind::Theorem(proof) => {
                self.theorem(claim, proof, &proof.goal.judgement, &mut outcome);
                self.extremes(claim, &proof.goal.judgement, &mut outcome);
            }
            ClaimKind::Implementation(procedure, proof) => {
                let all = &self.module.implementations;
                let implementation = &all.0[&procedure.name];
                self.theorem(claim, proof, &all.goal(implementation), &mut outcome);
                outcome.flaws.extend(all.unfit(implementation).into_iter().map(Flaw::Unfit));
            }
            ClaimKind::Rule(rule) => self.rule(claim, rule, &mut outcome),
            ClaimKind::Counterexample(Counterexample { state: None, .. }) => {
                outcome.flaws.push(Flaw::NoState)
            }
            ClaimKind::Counterexample(Counterexample { stated, state: Some(given), .. }) => {
                let checked =
                    counterexample::check(self.module, &stated.judgement, given, self.solver);
                outcome.flaws.extend(checked.err().map(Flaw::Counterexample));
            }
        }
        if let Some(fact) = &outcome.fact {
            outcome.basis = fact.basis().clone();
        }
        for flaw in &outcome.flaws {
            outcome.basis.worsen(flaw.status());
        }
        outcome.theorem = outcome.theorem.map(|theorem| theorem.also(&outcome.basis));
        outcome
    }

    fn derive(&mut self, claim: &Claim, proof: &Proof, outcome: &mut Outcome) -> Theorem {
        let builder = Builder {
            module: self.module,
            earlier: self.earlier,
            solver: Some(&mut *self.solver),
            theory: &outcome.theory,
            matching: if self.lenient || claim.attributes.lenient {
                Matching::Lenient
            } else {
                Matching::Strict
            },
            derivation: Derivation::default(),
        };
        let (theorem, derivation) = builder.derive(proof, &Assumption::all_of(claim));
        outcome.is_bridged =
            derivation.was_lenient || claim.cited().any(|cited| self.earlier[cited].is_bridged);
        outcome.derivation = derivation;
        self.record_methods(claim, proof, outcome);
        theorem
    }

    fn theorem(&mut self, claim: &Claim, proof: &Proof, stated: &Judgement, outcome: &mut Outcome) {
        let found = self.derive(claim, proof, outcome);
        outcome.accept(
            &found,
            stated,
            claim.attributes.rules.as_ref().map(|(allowed, _)| &allowed[..]),
        );
    }

    fn extremes(&mut self, claim: &Claim, stated: &Judgement, outcome: &mut Outcome) {
        let asked = [
            (claim.attributes.weakest, Extreme::Weakest),
            (claim.attributes.strongest, Extreme::Strongest),
        ];
        // A judgement that is not valid has a first fault already.
        let is_valid = outcome.basis.status() != Status::Rejected;
        for (_, extreme) in asked.into_iter().filter(|(is_asked, _)| *is_asked && is_valid) {
            outcome.flaws.extend(
                extreme.check(stated, &outcome.theory, self.solver).err().map(Flaw::Inexact),
            );
        }
    }

    /// A rule gives no theorem, since its premises are only assumed. It fares as its steps do.
    fn rule(&mut self, claim: &Claim, rule: &OwnRule, outcome: &mut Outcome) {
        // The solver knows the implications among the premises here. A use checks the proof again without them.
        let given: Vec<Fact> =
            rule.implications().map(|formula| Fact::hole(&formula, &outcome.theory)).collect();
        let with_given =
            Theory::of(self.functions.clone(), used_facts(claim, self.earlier).chain(&given));
        let theory = std::mem::replace(&mut outcome.theory, with_given);
        self.derive(claim, &rule.proof, outcome);
        outcome.theory = theory;
        outcome.basis = outcome.theory.basis().clone();
        for step in &outcome.derivation.steps {
            outcome.basis.worsen(step.own_status());
            if let Reason::Cited(claim) | Reason::Derived(Method::Own(claim), _) = step.reason {
                outcome.basis.include(&self.earlier[claim].basis);
            }
        }
    }

    /// Notes what the proof is written with, and each use that `@rules` forbids.
    fn record_methods(&self, claim: &Claim, proof: &Proof, outcome: &mut Outcome) {
        for (step, written) in proof.steps.iter_enumerated() {
            let mut uses: Vec<_> =
                written.method.iter().map(|&method| (method, None, written.by)).collect();
            for premise in &written.premises {
                if let Premise::Theorem(cited, span) = *premise {
                    uses.extend(
                        self.earlier[cited]
                            .methods
                            .iter()
                            .map(|&method| (method, Some(cited), span)),
                    );
                }
            }
            for (method, cited, span) in uses {
                outcome.methods.insert(method);
                if !claim.attributes.allows(method) {
                    outcome.flaws.push(Flaw::Forbidden { step, method, cited, span });
                }
            }
        }
    }
}

fn used_facts<'a>(claim: &'a Claim, earlier: &'a Outcomes) -> impl Iterator<Item = &'a Fact> {
    claim.using.iter().filter_map(|&used| earlier[used].fact.as_ref())
}

fn settle_calls(module: &Module, outcomes: &mut Outcomes) {
    let mut implemented: Map<Name, ClaimId> = Map::default();
    for (id, claim) in module.claims.iter_enumerated() {
        if matches!(claim.kind, ClaimKind::Implementation(..)) {
            implemented.insert(claim.name.clone(), id);
        }
    }
    let bases =
        implemented.iter().map(|(name, &id)| (name.clone(), outcomes[id].basis.clone())).collect();
    for outcome in outcomes {
        outcome
            .rests_on
            .extend(outcome.basis.calls().iter().filter_map(|name| implemented.get(name)));
        outcome.basis = outcome.basis.settle(&bases);
    }
}
