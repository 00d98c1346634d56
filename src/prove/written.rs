//! Proofs as the user writes them: numbered steps, nested ones, citations and holes.

use super::builder::Matching;
use super::{Builder, Derivation, Outcomes, Reason, Site, StepId, StepSource, premise_goals};
use crate::language::notation::is_entailment;
use crate::language::resolve::{Claim, ClaimId, Method, Module, Premise, Proof, WrittenStep};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::{Demand, Rule, Status, Theorem};
use crate::trusted::logic::{Judgement, Name};

/// For how many steps of a long proof the solver is asked at once.
const STEPS_AHEAD: usize = 128;

/// A premise of the rule whose proof is being checked.
pub struct Assumption {
    pub label: Name,
    pub theorem: Theorem,
}

/// The steps of a claim's proof, laid out but not checked.
pub fn sketch(module: &Module, claim: &Claim) -> Option<Derivation> {
    let (earlier, theory, derivation) =
        (&Outcomes::new(), &module.environment.theory(), Derivation::default());
    let builder =
        Builder { module, earlier, solver: None, theory, matching: Matching::Strict, derivation };
    Some(builder.derive(claim.proof()?, &Assumption::all_of(claim)).1)
}

impl Assumption {
    pub fn all_of(claim: &Claim) -> Vec<Assumption> {
        let premises = claim.own_rule().into_iter().flat_map(|rule| &rule.premises);

        premises
            .map(|premise| Assumption {
                label: premise.label.clone(),
                theorem: Theorem::assume(premise.stated.judgement.clone()),
            })
            .collect()
    }
}

impl Builder<'_, '_> {
    /// Checks a proof. The theorem rests on every step, so a wrong step that nothing cites rejects
    /// it too.
    pub fn derive(mut self, proof: &Proof, assumed: &[Assumption]) -> (Theorem, Derivation) {
        let mut last = StepId::default();
        let mut steps_spent = self.solver.as_ref().map(|solver| solver.steps_spent());
        for (id, written) in proof.steps.iter_enumerated() {
            if usize::from(id) % STEPS_AHEAD == 0 {
                let before = steps_spent;
                steps_spent = self.solver.as_ref().map(|solver| solver.steps_spent());
                // Asking ahead pays only in a proof whose steps need Z3.
                if steps_spent != before {
                    self.ask_ahead(proof, proof.steps[id..].iter().take(STEPS_AHEAD));
                }
            }
            last = self.written_step(written, assumed);
            self.derivation.steps[last].label.clone_from(&written.label);
            self.derivation.written.push(last);
        }
        let (goal, site) = (
            &proof.goal.judgement,
            Site::of(proof.steps.last().map_or(&proof.goal, |step| &step.stated)),
        );
        let restated = if is_entailment(self.judgement(last)) && !is_entailment(goal) {
            let error = Diagnostic::new(
                Code::Rule,
                site.span,
                "the last step is an entailment, but a judgement is to be proved",
            );
            self.fail(goal.clone(), Status::Rejected, error.help("cite it in a step of Conseq"))
        } else {
            self.apply(Method::Rule(Rule::Restate), None, vec![last], goal.clone(), site)
        };
        let steps = &mut self.derivation.steps;
        let mut theorem = steps[restated].theorem.clone();
        for step in steps.iter() {
            theorem = theorem.also(step.theorem.basis());
        }
        let says_nothing_new = steps[restated].faults.is_empty()
            && matches!(steps[restated].reason, Reason::Rule(Rule::Restate, _));
        self.derivation.root =
            if says_nothing_new { steps.remove(restated).premises[0] } else { restated };
        (theorem, self.derivation)
    }

    /// Sends the conditions of these steps' Conseqs to the solver together.
    fn ask_ahead<'p>(&mut self, proof: &Proof, steps: impl Iterator<Item = &'p WrittenStep>) {
        let mut conditions = Vec::new();
        for step in steps.filter(|step| step.method == Some(Method::Rule(Rule::Conseq))) {
            let [Premise::Step(premise, _)] = step.premises[..] else { continue };
            let premise = &proof.steps[premise].stated.judgement;
            let demands = Rule::Conseq.demands(None, &[premise], &step.stated.judgement);
            for demand in demands.into_iter().flatten() {
                if let Demand::Holds(_, condition) = demand {
                    conditions.push(condition);
                }
            }
        }
        if let Some(solver) = &mut self.solver {
            solver.ask_ahead(self.theory.facts(), &conditions);
        }
    }

    fn written_step(&mut self, written: &WrittenStep, assumed: &[Assumption]) -> StepId {
        let (conclusion, site) = (written.stated.judgement.clone(), Site::of(&written.stated));
        let Some(method) = written.method else {
            return self.leaf(
                Theorem::unproved(conclusion, Status::Open),
                Reason::Hole,
                Site { span: written.by, ..site },
            );
        };
        let given: Vec<Option<StepId>> =
            written.premises.iter().map(|premise| self.premise(premise, assumed)).collect();
        if let Some(error) = self.misuse(method, written, &given) {
            return self.fail(conclusion, Status::Rejected, error);
        }
        match method {
            Method::Outline => self.outline(&written.stated),
            // What Auto would find is not known without a solver.
            Method::Auto if self.solver.is_none() => {
                self.exactly(Rule::Restate, None, Vec::new(), conclusion, site)
            }
            Method::Auto => self.auto(&written.stated),
            Method::Own(rule)
                if let Some((status, error)) = self.unreadable(rule, &given, written) =>
            {
                self.fail(conclusion, status, error)
            }
            _ => {
                let premises = self.with_holes(method, written, given);
                self.apply(method, written.argument.clone(), premises, conclusion, site)
            }
        }
    }

    /// The error, if the step cites or states the wrong kind of thing for its rule.
    fn misuse(
        &self,
        method: Method,
        written: &WrittenStep,
        given: &[Option<StepId>],
    ) -> Option<Diagnostic> {
        let name = self.module.method_name(method);
        let error = |headline: String, span: Span| {
            Diagnostic::new(Code::Rule, written.stated.span, headline).label(span, "")
        };
        if matches!(method, Method::Outline | Method::Auto) && !given.is_empty() {
            return Some(
                error(format!("{name} takes no premises"), written.by)
                    .help(format!("write `by {name}`")),
            );
        }
        if is_entailment(&written.stated.judgement) && method != Method::Logic {
            let headline =
                format!("{name} proves a judgement about a command, but this is an entailment");
            return Some(error(headline, written.by).help("write `by Logic`"));
        }
        let cites_entailment =
            |step: &Option<StepId>| step.is_some_and(|step| is_entailment(self.judgement(step)));
        let premise = &written.premises[given.iter().position(cites_entailment)?];
        match method {
            Method::Rule(Rule::Conseq) | Method::Strengthen | Method::Weaken if given.len() > 1 => {
                None
            }
            Method::Rule(Rule::Conseq) | Method::Strengthen | Method::Weaken => Some(
                error(format!("{name} needs a judgement beside this entailment"), premise.span())
                    .help("cite the step about the command too"),
            ),
            Method::Own(_) => Some(
                error(
                    format!("{name} cites only judgements, but this is an entailment"),
                    premise.span(),
                )
                .help("leave it out: the solver checks the rule's implications"),
            ),
            _ => Some(
                error(
                    format!("{name} cites only judgements, but this is an entailment"),
                    premise.span(),
                )
                .help("an entailment is a premise of Conseq, Strengthen or Weaken"),
            ),
        }
    }

    /// None for a hole.
    fn premise(&mut self, premise: &Premise, assumed: &[Assumption]) -> Option<StepId> {
        let site = Site::at(premise.span(), StepSource::Written);
        match *premise {
            Premise::Step(step, _) => Some(self.derivation.written[step]),
            Premise::Theorem(claim, _) => {
                Some(self.leaf(self.cited(claim)?, Reason::Cited(claim), site))
            }
            Premise::Assumed(at, _) => {
                let step = self.leaf(assumed[at].theorem.clone(), Reason::Assumed, site);
                self.derivation.steps[step].label = Some(assumed[at].label.clone());
                Some(step)
            }
            Premise::Hole(_) => None,
        }
    }

    /// A claim that was not checked is open.
    fn cited(&self, claim: ClaimId) -> Option<Theorem> {
        let checked = self.earlier.get(claim).and_then(|outcome| outcome.theorem.clone());
        let stated = &self.module.claims[claim].proof()?.goal.judgement;
        Some(checked.unwrap_or_else(|| Theorem::unproved(stated.clone(), Status::Open)))
    }

    /// The premises, with an open step for each hole.
    fn with_holes(
        &mut self,
        method: Method,
        written: &WrittenStep,
        given: Vec<Option<StepId>>,
    ) -> Vec<StepId> {
        if let Some(all) = given.iter().copied().collect() {
            return all;
        }
        let known: Vec<Option<&Judgement>> =
            given.iter().map(|step| step.map(|step| self.judgement(step))).collect();
        let goals = premise_goals(
            self.module,
            method,
            written.argument.as_ref(),
            &known,
            &written.stated.judgement,
        );
        let mut premises = Vec::new();
        for ((step, goal), premise) in given.into_iter().zip(goals).zip(&written.premises) {
            let site = Site::at(premise.span(), StepSource::Written);
            premises.push(step.unwrap_or_else(|| {
                self.leaf(Theorem::unproved(goal, Status::Open), Reason::Hole, site)
            }));
        }
        premises
    }
}
