//! From what the kernel refused to what a student is told. Nothing here changes a verdict.
//!
//! `file` checks a file, and has an `Explainer` word each fault. `advice` then takes a second look
//! at the claims that failed, with real runs and `proof_fixes`.

mod aborted;
mod advice;
mod auto;
mod changes;
mod claim;
mod comparison;
mod condition;
mod descent;
mod draft;
mod figures;
mod file;
mod mismatch;
mod moves;
mod proof_fixes;
mod question;
mod rule_mismatch;
mod state;
mod undecided;

mod warnings;
mod word;

pub use changes::{Change, Plan, Planner, have_same_assertions, ways_to_write};
pub use condition::abort_in;
pub use draft::{Draft, Mismatch};
pub use figures::{figure, figure_for, side_condition};
pub use file::{Checked, Remark, check, check_whole, define, load, remarks_on};
pub use moves::{move_text, outcome_text};
pub use state::state_entries;

use crate::language::notation::is_entailment;
use crate::language::print::Printer;
use crate::language::resolve::{Claim, Method, Module};
use crate::prove::{Derivation, OutlineCheck, Reason, Refusal, Side, Step, StepSource};
use crate::solve::{Answer, Solver};
use crate::text::{Code, Diagnostic, Source, Span, limits};
use crate::trusted::kernel::{Fault, Status};
use crate::trusted::logic::{Judgement, Term};
use crate::trusted::solver::{Condition, Facts};

pub struct Explainer<'a, 's> {
    module: &'a Module,
    source: &'a Source,
    solver: &'a mut Solver<'s>,
    facts: &'a Facts,
    printer: Printer<'a>,
    /// How many more queries may go to the solver, just for advice.
    queries_left: usize,
}

/// A step that applies a rule, with the derivation that has its premises.
#[derive(Clone, Copy)]
struct Instance<'d> {
    rule: Method,
    step: &'d Step,
    derivation: &'d Derivation,
}

/// The best status that a claim can have with a diagnostic of this kind.
pub fn status_with(code: Code) -> Status {
    match code {
        Code::Vacuous => Status::Proved,
        Code::Open => Status::Open,
        Code::Unknown => Status::Unknown,
        _ => Status::Rejected,
    }
}

fn refused(refusal: &Refusal, span: Span) -> Diagnostic {
    let side = match refusal {
        Refusal::Other(diagnostic) => return (**diagnostic).clone(),
        Refusal::MissingAssertion(Side::Before) => "before",
        Refusal::MissingAssertion(Side::After) => "after",
    };
    Diagnostic::new(Code::Rule, span, format!("an assertion is missing {side} this command")).help(
        "in an outline, every command has an assertion right before it and right after it, \
            also at the start and the end of a branch or loop body",
    )
}

impl<'d> Instance<'d> {
    fn premise(&self, at: usize) -> &'d Step {
        &self.derivation.steps[self.step.premises[at]]
    }

    fn premises(&self) -> Vec<&'d Judgement> {
        self.derivation.premises_of(self.step)
    }

    /// The first premise that is about a command.
    fn main_premise(&self) -> Option<&'d Step> {
        (0..self.step.premises.len())
            .map(|at| self.premise(at))
            .find(|premise| !is_entailment(premise.judgement()))
    }

    fn conclusion(&self) -> &'d Judgement {
        self.step.judgement()
    }

    fn outline_check(&self) -> Option<OutlineCheck> {
        if let StepSource::Outline(check) = self.step.site.origin { Some(check) } else { None }
    }
}

impl<'a, 's> Explainer<'a, 's> {
    pub fn new(
        module: &'a Module,
        source: &'a Source,
        solver: &'a mut Solver<'s>,
        facts: &'a Facts,
    ) -> Explainer<'a, 's> {
        Explainer {
            module,
            source,
            solver,
            facts,
            printer: Printer::new(module).brief(),
            queries_left: limits::ADVICE_QUESTIONS,
        }
    }

    /// All that is wrong with one step.
    pub fn step(&mut self, derivation: &Derivation, step: &Step) -> Vec<Diagnostic> {
        let instance = match (&step.reason, step.method()) {
            (Reason::Failed(refusal), _) => return vec![refused(refusal, step.site.span)],
            (Reason::Hole, _) => return vec![self.hole(step)],
            (_, Some(rule)) => Instance { rule, step, derivation },
            (_, None) => return Vec::new(),
        };
        let explain = |fault: &Fault<Answer>| match fault {
            Fault::RuleMismatch(reason) => Some(self.rule_mismatch(instance, reason)),
            Fault::Mismatch(place, expected) => Some(self.mismatch(instance, *place, expected)),
            Fault::Unmet(purpose, condition, answer) => {
                let without_aborts = self.without_aborted_runs(derivation, step, fault);
                match (without_aborts.as_ref().unwrap_or(answer), &step.site.origin) {
                    (Answer::Holds, _) => None,
                    (_, StepSource::Auto(Some(checkpoint)))
                        if checkpoint.blames_inference(fault) =>
                    {
                        None
                    }
                    (answer, StepSource::Auto(Some(checkpoint))) => {
                        Some(self.under_auto(instance, checkpoint, *purpose, condition, answer))
                    }
                    (answer, _) => Some(self.unmet(instance, *purpose, condition, answer)),
                }
            }
        };
        step.faults.iter().filter_map(explain).collect()
    }

    fn hole(&self, step: &Step) -> Diagnostic {
        let goal = Printer::new(self.module).up_to(limits::GOAL_BYTES).judgement(step.judgement());
        Diagnostic::new(Code::Open, step.site.span, "this is still to be proved").row("goal", goal)
    }

    /// Asks the solver with a small budget, for the sake of advice.
    fn quick_check(&mut self, condition: &Condition) -> Option<Answer> {
        self.queries_left = self.queries_left.checked_sub(1)?;
        Some(self.solver.quick_check(self.facts, condition))
    }

    fn is_valid(&mut self, condition: &Condition) -> bool {
        self.quick_check(condition).is_some_and(|answer| answer.holds())
    }

    fn claim_of(&self, instance: Instance) -> Option<&'a Claim> {
        self.module.claims.iter().find(|claim| claim.declaration.contains(instance.step.site.span))
    }

    /// Whether the `@rules` of the step's claim allow the rule.
    fn allows(&self, instance: Instance, rule: Method) -> bool {
        self.claim_of(instance).is_none_or(|claim| claim.attributes.allows(rule))
    }

    /// In the proof of a rule the assertions are parameters, so a state tells nothing.
    fn has_states(&self, instance: Instance) -> bool {
        self.claim_of(instance).is_none_or(|claim| claim.own_rule().is_none())
    }

    fn line(&self, span: Span) -> usize {
        self.source.line_of(span.start())
    }

    /// `line 5`, or `line 5 of parts.hoare`.
    fn location(&self, span: Span) -> String {
        match self.source.imported_at(span) {
            Some((file, _)) => format!("line {} of {}", self.line(span), file.path),
            None => format!("line {}", self.line(span)),
        }
    }

    /// Where the conjunct is written in the assertion at `within`, or else that whole assertion.
    fn span_of(&self, conjunct: &Term, within: Span) -> Span {
        let all = &self.module.conjuncts;
        let first = all.partition_point(|(span, _)| span.start() < within.start());
        let mut inside = all[first..].iter().take_while(|(span, _)| span.start() < within.end());
        let found = inside.find(|(_, term)| term.conjuncts().contains(conjunct));
        found.map_or(within, |(span, _)| *span)
    }
}
