//! Adds steps to a derivation, and has the kernel check each.

use super::derived::{self, Unfolding};
use super::{Derivation, Outcomes, Reason, Refusal, Site, Step, StepId, StepSource, own_rule};
use crate::language::notation::is_entailment;
use crate::language::resolve::{Method, Module};
use crate::solve::{Answer, Solver};
use crate::text::Diagnostic;
use crate::trusted::kernel::{
    Argument, Demands, Fault, Rule, RuleMismatch, Status, Theorem, Theory,
};
use crate::trusted::logic::{Assertion, Command, Judgement};

/// How the assertions of a written step are compared with those that its rule gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Matching {
    Strict,
    Lenient,
}

pub struct Builder<'a, 's> {
    pub module: &'a Module,
    /// The outcomes of the claims before this one.
    pub earlier: &'a Outcomes,
    /// Without a solver, steps are laid out but not checked, and stay open.
    pub solver: Option<&'a mut Solver<'s>>,
    pub theory: &'a Theory,
    pub matching: Matching,
    pub derivation: Derivation,
}

/// The demands on a step, whether its rule is the kernel's, a derived one, or the file's own.
pub fn demands(
    module: &Module,
    method: Method,
    argument: Option<&Argument>,
    premises: &[&Judgement],
    conclusion: &Judgement,
) -> Demands {
    match (method, kernel_rule(method, premises)) {
        (_, Some(rule)) => rule.demands(argument, premises, conclusion),
        (Method::Own(rule), _) => own_rule::demands(module.own_rule(rule), premises, conclusion),
        _ => derived::demands(method, argument, premises, conclusion),
    }
}

fn kernel_rule(method: Method, premises: &[&Judgement]) -> Option<Rule> {
    match method {
        Method::Rule(Rule::Conseq)
            if premises.len() > 1 && premises.iter().any(|premise| is_entailment(premise)) =>
        {
            None
        }
        Method::Rule(rule) => Some(rule),
        _ => None,
    }
}

impl Builder<'_, '_> {
    pub fn judgement(&self, step: StepId) -> &Judgement {
        self.derivation.steps[step].judgement()
    }

    pub fn push(
        &mut self,
        theorem: Theorem,
        reason: Reason,
        premises: Vec<StepId>,
        site: Site,
        mut faults: Vec<Fault<Answer>>,
    ) -> StepId {
        // A call that need not stop fails every total step above it. One message is enough.
        let is_reported = |&premise: &StepId| {
            let theorem = &self.derivation.steps[premise].theorem;
            theorem.basis().status() == Status::Rejected
                && theorem.judgement().is_total()
                && theorem.judgement().command.partial_call().is_some()
        };
        if premises.iter().any(is_reported) {
            faults.retain(|fault| {
                !matches!(fault, Fault::RuleMismatch(RuleMismatch::PartialCall(_)))
            });
        }

        self.derivation.steps.push_and_get_key(Step {
            theorem,
            reason,
            premises,
            label: None,
            site,
            faults,
        })
    }

    pub fn leaf(&mut self, theorem: Theorem, reason: Reason, site: Site) -> StepId {
        self.push(theorem, reason, Vec::new(), site, Vec::new())
    }

    pub fn fail(&mut self, judgement: Judgement, status: Status, diagnostic: Diagnostic) -> StepId {
        let site = Site::at(diagnostic.span, StepSource::Written);
        self.leaf(
            Theorem::unproved(judgement, status),
            Reason::Failed(Refusal::Other(Box::new(diagnostic))),
            site,
        )
    }

    /// A step of one of the kernel's rules.
    pub fn exactly(
        &mut self,
        rule: Rule,
        argument: Option<Argument>,
        premises: Vec<StepId>,
        conclusion: Judgement,
        site: Site,
    ) -> StepId {
        let theorems: Vec<&Theorem> =
            premises.iter().map(|&premise| &self.derivation.steps[premise].theorem).collect();
        let (theorem, faults) = match self.solver.as_deref_mut() {
            None => (Theorem::unproved(conclusion, Status::Open), Vec::new()),
            Some(solver) => {
                Theorem::by(rule, argument.as_ref(), &theorems, conclusion, self.theory, solver)
            }
        };
        self.push(theorem, Reason::Rule(rule, argument), premises, site, faults)
    }

    /// A step of any rule.
    pub fn infer(
        &mut self,
        method: Method,
        argument: Option<Argument>,
        premises: Vec<StepId>,
        conclusion: Judgement,
        site: Site,
    ) -> StepId {
        let theorems: Vec<&Theorem> =
            premises.iter().map(|&premise| &self.derivation.steps[premise].theorem).collect();
        let judgements: Vec<&Judgement> =
            theorems.iter().map(|theorem| theorem.judgement()).collect();
        if let Some(rule) = kernel_rule(method, &judgements) {
            return self.exactly(rule, argument, premises, conclusion, site);
        }
        let Some(solver) = self.solver.as_deref_mut() else {
            let theorem = Theorem::unproved(conclusion, Status::Open);
            return self.push(
                theorem,
                Reason::Derived(method, argument),
                premises,
                site,
                Vec::new(),
            );
        };
        let mut faults =
            match demands(self.module, method, argument.as_ref(), &judgements, &conclusion) {
                Ok(demands) => Theorem::unmet(demands, &theorems, &conclusion, self.theory, solver),
                Err(mismatch) => vec![Fault::RuleMismatch(mismatch)],
            };
        let theorem = match (faults.iter().map(Fault::status).max(), method) {
            (Some(status), _) => Theorem::unproved(conclusion, status),
            (None, Method::Own(rule)) => return self.replay(rule, premises, conclusion, site),
            (None, _) => {
                let mut unfolding = Unfolding { solver, theory: self.theory, faults: Vec::new() };
                let unfolded = unfolding.theorem(method, argument.as_ref(), &theorems, &conclusion);
                faults = unfolding.faults;
                unfolded.unwrap_or_else(|mismatch| {
                    faults.push(Fault::RuleMismatch(mismatch));
                    Theorem::unproved(conclusion, Status::Rejected)
                })
            }
        };
        self.push(theorem, Reason::Derived(method, argument), premises, site, faults)
    }

    /// Gives a step another precondition or postcondition, by Conseq unless nothing changes.
    pub fn conseq(
        &mut self,
        step: StepId,
        pre: Option<&Assertion>,
        post: Option<&Assertion>,
        site: &Site,
    ) -> StepId {
        let old = self.judgement(step);
        let new = Judgement {
            pre: pre.unwrap_or(&old.pre).clone(),
            post: post.unwrap_or(&old.post).clone(),
            ..old.clone()
        };
        if new.pre == old.pre && new.post == old.post {
            step
        } else {
            self.exactly(Rule::Conseq, None, vec![step], new, site.clone())
        }
    }

    /// Joins one or more steps by Seq. The result is total if one of the steps is. `whole` is their
    /// commands together, as the user wrote them.
    pub fn seq(&mut self, steps: Vec<StepId>, whole: Option<&Command>, site: Site) -> StepId {
        let [first, .., last] = steps[..] else { return steps[0] };
        let judgements = || steps.iter().map(|&step| self.judgement(step));
        let joined =
            || Command::seq(judgements().map(|judgement| judgement.command.clone()).collect());
        let conclusion = Judgement {
            pre: self.judgement(first).pre.clone(),
            command: whole.cloned().unwrap_or_else(joined),
            post: self.judgement(last).post.clone(),
            correctness: judgements()
                .find(|judgement| judgement.is_total())
                .unwrap_or(self.judgement(first))
                .correctness,
        };
        self.exactly(Rule::Seq, None, steps, conclusion, site)
    }
}
