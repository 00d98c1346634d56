//! Applies a `rule` that the file derives. At each use, the kernel checks the rule's proof again
//! with the values of the parameters put in. So such a rule adds nothing to what is trusted.

use super::builder::Matching;
use super::derived::Unfolding;
use super::written::Assumption;
use super::{Builder, Derivation, Reason, Site, Step, StepId};
use crate::language::notation::is_entailment;
use crate::language::print::Printer;
use crate::language::resolve::{ClaimId, Method, OwnRule, WrittenStep};
use crate::language::schema::{Misuse, Values};
use crate::solve::Answer;
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::Demand::{Holds, Match};
use crate::trusted::kernel::Place::{Post, Pre, PremisePost, PremisePre};
use crate::trusted::kernel::{
    Demands, Fault, Purpose, Rule, RuleMismatch, Status, Theorem, entailment,
};
use crate::trusted::logic::Judgement;

fn values<'r>(rule: &'r OwnRule, premises: &[&Judgement], conclusion: &Judgement) -> Values<'r> {
    Values::read(rule, &premises.iter().copied().map(Some).collect::<Vec<_>>(), conclusion)
}

pub fn demands(rule: &OwnRule, premises: &[&Judgement], conclusion: &Judgement) -> Demands {
    if premises.len() != rule.cited().count() {
        return Err(RuleMismatch::PremiseCount(rule.cited().count()));
    }
    let mut values = values(rule, premises, conclusion);
    let inferred = values.judgement(&rule.proof.goal.judgement);
    if values.misuse().is_some() || !inferred.command.matches(&conclusion.command) {
        return Err(RuleMismatch::Command);
    }
    if conclusion.is_total() && !inferred.shows_termination() {
        return Err(RuleMismatch::NoTotalForm);
    }
    let mut demands = Vec::new();
    for (at, (pattern, premise)) in rule.cited().zip(premises).enumerate() {
        let wanted = values.judgement(pattern);
        if !premise.command.matches(&wanted.command) {
            return Err(RuleMismatch::PremiseCommand(at, wanted.command));
        }
        if wanted.is_total() && !premise.shows_termination() {
            return Err(RuleMismatch::PartialPremise(at));
        }
        demands.extend([Match(PremisePre(at), wanted.pre), Match(PremisePost(at), wanted.post)]);
    }
    demands.extend([Match(Pre, inferred.pre), Match(Post, inferred.post)]);
    for premise in rule.premises.iter().filter(|premise| is_entailment(&premise.stated.judgement)) {
        let wanted = values.judgement(&premise.stated.judgement);
        demands.extend(
            entailment(&wanted.pre, &wanted.post)
                .map(|condition| Holds(Purpose::Strengthen, condition)),
        );
    }
    Ok(demands)
}

impl Builder<'_, '_> {
    /// The error, if the values of the rule's parameters cannot be read off the step.
    pub(super) fn unreadable(
        &self,
        id: ClaimId,
        given: &[Option<StepId>],
        written: &WrittenStep,
    ) -> Option<(Status, Diagnostic)> {
        let (rule, name) = (self.module.own_rule(id), &self.module.claims[id].name);
        if given.len() != rule.cited().count() {
            return None;
        }
        let known: Vec<Option<&Judgement>> =
            given.iter().map(|step| step.map(|step| self.judgement(step))).collect();
        let printer = Printer::new(self.module).brief();
        let error = |code, headline: String| {
            Diagnostic::new(code, written.stated.span, format!("{name}: {headline}"))
        };
        let diagnostic = match Values::read(rule, &known, &written.stated.judgement).misuse()? {
            Misuse::Unread(parameter) if given.contains(&None) => {
                let open = error(
                    Code::Open,
                    format!("this is still to be proved, and `{parameter}` is not settled yet"),
                );
                return Some((
                    Status::Open,
                    open.help(format!("write out a premise that has `{parameter}` in it")),
                ));
            }
            Misuse::Unread(parameter) => error(
                Code::Rule,
                format!("nothing in this step stands where the rule has `{parameter}`"),
            )
            .row("the rule", printer.judgement(&rule.proof.goal.judgement)),
            Misuse::Shared { parameter, variable } => error(
                Code::Rule,
                format!(
                    "`{parameter}` would be `{}`, which the rule names already",
                    variable.name()
                ),
            )
            .help("a `var` parameter differs from every other variable of the rule"),
            Misuse::Aborts { parameter, value } => error(
                Code::Rule,
                format!("`{parameter}` would be `{}`, which can abort", printer.term(&value)),
            )
            .help("an `int` parameter stands for an expression that cannot"),
            Misuse::Chooses(parameter) => {
                error(Code::Rule, format!("`{parameter}` would be a test with a `*` in it"))
                    .help("a `pred` parameter stands for a formula")
            }
            Misuse::Guarded(parameter) => {
                error(Code::Rule, format!("`{parameter}` would be a trace with a guard"))
                    .help("a `trace` parameter stands for a plain trace")
            }
        };
        Some((Status::Rejected, diagnostic))
    }

    /// Checks the rule's proof again for a use that meets the rule's demands.
    pub(super) fn replay(
        &mut self,
        id: ClaimId,
        premises: Vec<StepId>,
        conclusion: Judgement,
        site: Site,
    ) -> StepId {
        let (rule, reason) = (self.module.own_rule(id), Reason::Derived(Method::Own(id), None));
        let checked =
            self.earlier.get(id).and_then(|outcome| Some((outcome, outcome.basis.as_ref()?)));
        let status = checked.map_or(Status::Open, |(_, basis)| basis.status());
        let (Status::Proved, Some((outcome, basis)), Some(solver)) =
            (status, checked, self.solver.as_deref_mut())
        else {
            return self.push(
                Theorem::unproved(conclusion, status),
                reason,
                premises,
                site,
                Vec::new(),
            );
        };
        let theorems: Vec<&Theorem> =
            premises.iter().map(|&premise| &self.derivation.steps[premise].theorem).collect();
        let mut values = values(
            rule,
            &theorems.iter().map(|theorem| theorem.judgement()).collect::<Vec<_>>(),
            &conclusion,
        );

        let mut unfolding = Unfolding { solver, theory: self.theory, faults: Vec::new() };
        let (mut assumed, mut cited) = (Vec::new(), theorems.into_iter());
        for premise in &rule.premises {
            let wanted = values.judgement(&premise.stated.judgement);
            let theorem = match is_entailment(&wanted) {
                true => unfolding.by(Rule::Spec, &[], wanted),
                false => unfolding.by(Rule::Restate, cited.next().as_slice(), wanted),
            };
            assumed.push(Assumption { label: premise.label.clone(), theorem });
        }
        let inner = Builder {
            module: self.module,
            earlier: self.earlier,
            solver: Some(&mut *unfolding.solver),
            theory: &outcome.theory,
            matching: if outcome.derivation.was_lenient {
                Matching::Lenient
            } else {
                Matching::Strict
            },
            derivation: Derivation::default(),
        };
        let (inferred, steps) = inner.derive(&values.proof(&rule.proof), &assumed);
        let theorem = unfolding.by(Rule::Restate, &[&inferred], conclusion.clone()).also(basis);

        let own_statuses = steps.steps.iter().map(|step| step.own_status());
        let status = own_statuses
            .chain(unfolding.faults.iter().map(Fault::status))
            .max()
            .unwrap_or(Status::Proved);
        if status == Status::Proved {
            return self.push(theorem, reason, premises, site, Vec::new());
        }
        let failed = steps.steps.iter().find(|step| step.own_status() == status);
        let faults = unfolding.faults;
        let fault = faults.first().or(failed.and_then(|step| step.faults.first()));
        let diagnostic = self.failed_replay(id, status, &values, failed, fault, &site);
        self.fail(conclusion, status, diagnostic)
    }

    fn failed_replay(
        &self,
        id: ClaimId,
        status: Status,
        values: &Values,
        failed: Option<&Step>,
        fault: Option<&Fault<Answer>>,
        site: &Site,
    ) -> Diagnostic {
        let name = &self.module.claims[id].name;
        let place = failed
            .and_then(|step| step.label.as_ref())
            .map_or("its proof".into(), |label| format!("step {label} of its proof"));
        let mut diagnostic = match status {
            Status::Rejected => Diagnostic::new(
                Code::Rule,
                site.span,
                format!("{name} does not apply: with these values, {place} fails"),
            ),
            _ => Diagnostic::new(
                Code::Unknown,
                site.span,
                format!("{name}: with these values, {place} was not decided"),
            ),
        };
        for (parameter, value) in values.shown(Printer::new(self.module).brief()) {
            diagnostic = diagnostic.row(&parameter, value);
        }
        match fault {
            Some(Fault::RuleMismatch(RuleMismatch::ConstantOccurs { constant, .. })) => diagnostic
                .help(format!(
                    "the rule names a variant's value by `{}`, so no value may mention that",
                    constant.name()
                )),
            Some(Fault::RuleMismatch(RuleMismatch::IllFormed)) => diagnostic.help(
                "the rule has this parameter in an assertion, so its value cannot have a prime",
            ),
            Some(Fault::Unmet(Purpose::TestDefined | Purpose::Guard, ..)) => diagnostic
                .help("the rule takes it that a formula which serves as a test cannot abort"),
            _ => diagnostic,
        }
    }
}
