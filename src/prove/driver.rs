//! Takes a file's functions and claims in order, has each proof built, and offers the result to the
//! kernel's `Environment`, which gives the verdicts. A fault here can lose a proof, or let one
//! break `@rules`, but cannot prove a false judgement.

#[cfg(test)]
mod tests;

use super::builder::Matching;
use super::written::Assumption;
use super::{Builder, Derivation, Unconfirmed, counterexample};
use crate::language::notation::is_entailment;
use crate::language::resolve::{
    Claim, ClaimId, ClaimKind, Counterexample, Definition, LemmaProof, Method, Module, Part,
    Premise, Proof, SymbolId, WrittenId,
};
use crate::solve::{Answer, Induction, Solver};
use crate::text::{Span, Table};
use crate::trusted::kernel::{
    Basis, Endless, Environment, Fact, Inexact, Rule, Status, Theorem, Theory, Verdict, Violation,
};

use crate::trusted::solver::Condition;
use std::collections::BTreeSet;

pub type Outcomes = Table<ClaimId, Outcome>;

/// How one claim fared.
pub struct Outcome {
    /// False for a claim outside the part that was asked for.
    pub is_checked: bool,
    pub verdict: Verdict,
    /// The facts that it may use.
    pub theory: Theory,
    pub derivation: Derivation,
    /// The methods that its proof, and those of the theorems that it cites, are written with.
    pub methods: BTreeSet<Method>,
    /// What is wrong with it, besides the faults of its steps.
    pub flaws: Vec<Flaw>,
    /// Whether lenient matching has put Conseq into its proof, or into one that it cites.
    has_lenient_conseq: bool,
    /// What later claims can cite: a theorem, a fact, or the basis of a rule.
    pub(super) theorem: Option<Theorem>,
    fact: Option<Fact>,
    pub(super) basis: Option<Basis>,
}

pub enum Flaw {
    /// A lemma's condition is not shown to hold.
    Lemma {
        condition: Condition,
        answer: Answer,
    },
    /// A step uses a method that `@rules` does not allow, itself or through a cited theorem.
    Forbidden {
        step: WrittenId,
        method: Method,
        cited: Option<ClaimId>,
        span: Span,
    },
    Violation(Violation),
    /// It mentions this `pred` or `program`, which is still a hole.
    Unfilled(SymbolId),
    Inexact(Box<Inexact<Answer>>),
    /// A counterexample is `by ?`.
    NoState,
    Counterexample(Box<Unconfirmed>),
    /// Every step holds, but together they prove something else, or use a forbidden rule.
    NotAccepted,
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

/// Defines each function of the part, and of the library, that terminates. Returns the others.
pub fn define_functions(
    module: &mut Module,
    part: &Part,
    solver: &mut Solver,
) -> Vec<(Definition, Vec<Endless<Answer>>)> {
    if solver.defined() != module.environment.defined() {
        solver.start_file(&module.environment.declarations().library_lemmas);
    }
    let mut endless = Vec::new();
    for definition @ Definition { symbol, function, .. } in &module.definitions {
        let is_needed = part.contains(symbol) || module.symbols[*symbol].origin.is_library();
        if is_needed && !solver.functions().contains_key(&function.name) {
            solver.start_claim(&function.name);
            match module.environment.define(&function.name, solver) {
                Ok(()) => solver.define(function),
                Err(failures) => endless.push((definition.clone(), failures)),
            }
        }
    }
    endless
}

/// Checks the claims of a well-formed part. `started` gets each claim's name when its turn comes.
pub fn check_claims(
    module: &Module,
    part: &Part,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Outcomes {
    let (mut environment, mut outcomes) = (module.environment.clone(), Outcomes::new());
    for (id, claim) in module.claims.iter_enumerated() {
        let mut outcome = Outcome::new(environment.theory());
        if module.is_in(id, part) {
            started(&claim.name);
            let mut driver = Driver { module, solver, lenient, earlier: &outcomes };
            outcome = driver.start(id, &outcome.theory);
            driver.check(id, &mut outcome, &mut environment);
        }
        outcome.theorem = environment.theorem(id);
        outcome.fact = environment.fact(id);
        outcome.basis = Some(environment.basis(id));
        outcomes.push(outcome);
    }
    for (id, outcome) in outcomes.iter_mut_enumerated() {
        outcome.verdict = environment.verdict(id);
    }
    outcomes
}

impl Outcome {
    fn new(theory: Theory) -> Outcome {
        let (verdict, derivation, methods, flaws, theorem, fact, basis) = Default::default();
        Outcome {
            is_checked: false,
            has_lenient_conseq: false,
            verdict,
            theory,
            derivation,
            methods,
            flaws,
            theorem,
            fact,
            basis,
        }
    }

    /// Finds the faults of one proof in an edited module, given the outcomes from before the edit.
    /// The result has no verdict.
    pub fn of(
        module: &Module,
        claim: ClaimId,
        earlier: &Outcomes,
        solver: &mut Solver,
        lenient: bool,
    ) -> Outcome {
        let mut driver = Driver { module, solver, lenient, earlier };
        let mut outcome = driver.start(claim, &earlier[claim].theory);
        if outcome.flaws.is_empty() {
            driver.prove(&module.claims[claim], &mut outcome);
        }
        outcome
    }

    /// Offers the theorem to the environment. `allowed` lists the methods of `@rules`.
    fn offer(
        &mut self,
        found: &Theorem,
        id: ClaimId,
        allowed: Option<&[Method]>,
        environment: &mut Environment,
    ) {
        environment.record_theorem(id, found);
        let logic = self.methods.get(&Method::Logic);
        let is_allowed = |rule: Rule| {
            let stands_on_rule = |method: &Method| method.stands_on(rule);
            allowed.is_none_or(|allowed| allowed.iter().chain(logic).any(stands_on_rule))
                || self.has_lenient_conseq && rule == Rule::Conseq
        };
        let mut used = Rule::ALL.into_iter().filter(|&rule| found.basis().uses(rule));
        let is_accepted = environment.basis(id).status() == Status::Proved && used.all(is_allowed);
        if !is_accepted && found.basis().status() == Status::Proved && self.flaws.is_empty() {
            self.flaws.push(Flaw::NotAccepted);
        }
    }
}

struct Driver<'a, 's> {
    module: &'a Module,
    solver: &'a mut Solver<'s>,
    lenient: bool,
    earlier: &'a Outcomes,
}

impl Driver<'_, '_> {
    /// An outcome with the claim's facts and its unfilled holes, and no proof yet.
    fn start(&mut self, id: ClaimId, definitions: &Theory) -> Outcome {
        let claim = &self.module.claims[id];
        self.solver.start_claim(&claim.name);
        let facts = claim.using.iter().filter_map(|&used| self.earlier[used].fact.as_ref());
        let flaws = self.module.holes_in(id).into_iter().map(Flaw::Unfilled).collect();
        Outcome { is_checked: true, flaws, ..Outcome::new(definitions.using(facts)) }
    }

    fn check(&mut self, id: ClaimId, outcome: &mut Outcome, environment: &mut Environment) {
        let claim = &self.module.claims[id];
        let is_unfilled = !outcome.flaws.is_empty();
        match &claim.kind {
            ClaimKind::Lemma(formula, _, proof) => {
                let theory = &outcome.theory;
                let (fact, unmet) = match *proof {
                    _ if is_unfilled => (Fact::hole(formula, theory), None),
                    LemmaProof::Hole(_) => (Fact::hole(formula, theory), None),
                    LemmaProof::Solver => Fact::lemma(formula, None, theory, self.solver),
                    LemmaProof::Induction(at) => {
                        Fact::lemma(formula, Some(at), theory, &mut Induction(self.solver))
                    }
                };
                environment.record_fact(id, &fact);
                let flaw = unmet.map(|(condition, answer)| Flaw::Lemma { condition, answer });
                outcome.flaws.extend(flaw);
            }
            _ if is_unfilled => {}
            ClaimKind::Counterexample(Counterexample { state: None, .. }) => {
                outcome.flaws.push(Flaw::NoState)
            }
            ClaimKind::Counterexample(Counterexample { stated, state: Some(given), .. }) => {
                let judgement = &stated.judgement;
                let checked = counterexample::check(
                    self.module,
                    id,
                    judgement,
                    given,
                    self.solver,
                    environment,
                );
                outcome.flaws.extend(checked.err().map(Flaw::Counterexample));
            }
            _ => {
                if let Some(found) = self.prove(claim, outcome) {
                    let allowed = claim.attributes.rules.as_ref().map(|(listed, _)| &listed[..]);
                    outcome.offer(&found, id, allowed, environment);
                }
            }
        }
        for flaw in &outcome.flaws {
            environment.worsen(id, flaw.status());
        }
    }

    /// Builds the derivation of a theorem, an implementation or a rule, and notes its flaws.
    fn prove(&mut self, claim: &Claim, outcome: &mut Outcome) -> Option<Theorem> {
        let (proof, assumed) = (claim.proof()?, Assumption::all_of(claim));
        // A rule's proof may assume the implications among its premises. Each use of the rule is
        // checked again without them.
        let premises = assumed.iter().map(|premise| &premise.theorem);
        let entailments =
            Vec::from_iter(premises.filter(|premise| is_entailment(premise.judgement())));
        // Citing one takes the same steps of the kernel as citing a step by Logic.
        outcome.methods.extend(entailments.first().map(|_| Method::Logic));
        let builder = Builder {
            module: self.module,
            earlier: self.earlier,
            solver: Some(&mut *self.solver),
            theory: &outcome.theory.with_implications(entailments),
            matching: match self.lenient || claim.attributes.lenient {
                true => Matching::Lenient,
                false => Matching::Strict,
            },
            derivation: Derivation::default(),
        };
        let (mut found, derivation) = builder.derive(proof, &assumed);
        outcome.has_lenient_conseq = derivation.was_lenient
            || claim.cited().any(|cited| self.earlier[cited].has_lenient_conseq);
        outcome.derivation = derivation;
        self.record_methods(claim, proof, outcome);

        // A judgement that is not valid has a first fault already.
        if found.basis().status() != Status::Rejected {
            for extreme in claim.extremes() {
                let inexact = found.check_as(extreme, &outcome.theory, self.solver).err();
                outcome.flaws.extend(inexact.map(Flaw::Inexact));
            }
        }
        if let ClaimKind::Implementation(procedure, _) = &claim.kind {
            let all = &self.module.implementations;
            let violations = all.violations(&all.0[&procedure.name]);
            outcome.flaws.extend(violations.into_iter().map(Flaw::Violation));
        }
        Some(found)
    }

    /// Notes the methods that the proof is written with, and each use that `@rules` forbids.
    fn record_methods(&self, claim: &Claim, proof: &Proof, outcome: &mut Outcome) {
        for (step, written) in proof.steps.iter_enumerated() {
            let mut uses = Vec::from_iter(written.method.map(|method| (method, None, written.by)));
            for premise in &written.premises {
                if let Premise::Theorem(cited, span) = *premise {
                    let methods = self.earlier[cited].methods.iter();
                    uses.extend(methods.map(|&method| (method, Some(cited), span)));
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
