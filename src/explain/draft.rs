//! A draft is one claim's proof in one version of a file, with its steps laid out. Advice, fixes
//! and code actions ask it what fails, and where each assertion is written.

use super::condition::{failing_conjunct, sample_of};
use super::descent::{Descent, Falling};
use crate::language::print::Printer;
use crate::language::resolve::{Claim, Method, Module, Proof, Stated, WrittenId};
use crate::prove::{
    Check, Checkpoint, Derivation, OutlineCheck, PathStep, Reason, Refusal, Side, Step, StepId,
    StepSource, demands,
};
use crate::semantics::{Evaluator, State};
use crate::solve::{Answer, Sample};
use crate::text::{Source, Span};
use crate::trusted::kernel::{Argument, Demand, Fault, Place, Purpose};
use crate::trusted::logic::{Assertion, Command, Functions, Judgement, Kind, Loop, Term};
use crate::trusted::solver::{Condition, Goal};

/// A longer text is cut short, and so makes no edit that parses.
const PRINTED_BYTES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Draft<'a> {
    pub source: &'a Source,
    pub module: &'a Module,
    pub claim: &'a Claim,
    pub proof: &'a Proof,
    pub derivation: &'a Derivation,
}

/// A fault of a step, or a step that could not be made.
#[derive(Clone)]
pub struct StepFailure<'a> {
    pub id: FailureId,
    pub step: &'a Step,
    pub fault: Option<&'a Fault<Answer>>,
    pub key: FailureKey,
}

#[derive(Clone, Copy, PartialEq)]
pub struct FailureId {
    pub step: StepId,
    /// Which of the step's faults.
    pub fault: Option<usize>,
}

/// Identifies a failure across edits, which move its spans.
#[derive(Clone, PartialEq)]
pub enum FailureKey {
    Mismatch {
        expected: Assertion,
        found: Assertion,
    },
    Unmet(Condition),
    /// Auto's conditions have ghosts in them, which differ from one check to the next.
    Annotation {
        check: Check,
        text: String,
        is_formula: bool,
    },
    RuleMismatch {
        pre: Assertion,
        post: Assertion,
    },
    Refused {
        lacks_assertion: Option<Side>,
        text: String,
    },
}

#[derive(Clone, Copy)]
pub struct WrittenAssertion<'a> {
    pub span: Span,
    pub assertion: &'a Assertion,
}

/// A rule expects another assertion at this place.
pub struct Mismatch {
    pub place: Place,
    pub expected: Assertion,
}

/// What a step has to change for its rule to fit, side conditions apart. None if the rule does not
/// apply at all.
pub fn mismatches(
    module: &Module,
    method: Method,
    argument: Option<&Argument>,
    premises: &[&Judgement],
    conclusion: &Judgement,
) -> Option<Vec<Mismatch>> {
    let demands = demands(module, method, argument, premises, conclusion).ok()?;
    let unmet = |demand| match demand {
        Demand::Match(place, expected) if !place.of(premises, conclusion).matches(&expected) => {
            Some(Mismatch { place, expected })
        }
        _ => None,
    };
    Some(demands.into_iter().filter_map(unmet).collect())
}

pub fn assertion_at<'a>(all: &'a Derivation, step: &'a Step, place: Place) -> WrittenAssertion<'a> {
    let step = match place {
        Place::Pre | Place::Post => step,
        Place::PremisePre(at) | Place::PremisePost(at) => &all.steps[step.premises[at]],
    };
    let (span, assertion) = match place {
        Place::Pre | Place::PremisePre(_) => (step.site.pre, &step.judgement().pre),
        Place::Post | Place::PremisePost(_) => (step.site.post, &step.judgement().post),
    };
    WrittenAssertion { span, assertion }
}

impl<'a> StepFailure<'a> {
    pub fn checkpoint(&self) -> Option<&'a Checkpoint> {
        if let StepSource::Auto(at) = &self.step.site.origin { at.as_deref() } else { None }
    }

    pub fn outline_check(&self) -> Option<OutlineCheck> {
        if let StepSource::Outline(check) = self.step.site.origin { Some(check) } else { None }
    }

    fn unmet(&self) -> Option<(Purpose, &'a Condition, &'a Answer)> {
        let Fault::Unmet(purpose, condition, answer) = self.fault? else { return None };
        Some((*purpose, condition, answer))
    }

    pub fn purpose(&self) -> Option<Purpose> {
        Some(self.unmet()?.0)
    }

    pub fn condition(&self) -> Option<&'a Condition> {
        Some(self.unmet()?.1)
    }

    pub fn answer(&self) -> Option<&'a Answer> {
        Some(self.unmet()?.2)
    }

    pub fn conjunct(&self) -> Option<&'a Term> {
        failing_conjunct(self.answer()?)
    }

    pub fn sample(&self) -> Option<&'a Sample> {
        sample_of(self.answer()?)
    }

    pub fn is_about_events(&self) -> bool {
        self.condition().is_some_and(|condition| matches!(condition.goal, Goal::Inclusion(..)))
    }

    /// Whether the failure says that a command can abort.
    pub fn is_abort(&self) -> bool {
        matches!(self.purpose(), Some(Purpose::Guard | Purpose::TestDefined))
    }

    /// Where the variant is written, if the variant is what fails under Auto.
    pub fn variant(&self) -> Option<Span> {
        let (command, (purpose, _, answer)) = (&self.step.judgement().command, self.unmet()?);
        let descent = Descent::failing(command, self.checkpoint()?, purpose, answer)?;
        (descent.kind != Falling::Measure).then_some(descent.span)
    }

    /// The heads of the loops whose invariants are all that Auto knew here, the nearest first.
    pub fn loops_behind(&self) -> Vec<Span> {
        let Some(Checkpoint { history, .. }) = self.checkpoint() else { return Vec::new() };
        let exits = history.path.iter().rev().filter_map(|(_, step)| match step {
            PathStep::LoopExit { head, .. } => Some(*head),
            PathStep::Branch { .. } => None,
        });
        exits.chain(history.inside).collect()
    }

    /// The solver's state, as it was where Auto began to follow the program.
    pub fn start_state(&self, functions: &Functions) -> Option<State> {
        let found = &self.sample()?.state;
        let (mut state, mut evaluator) = (found.clone(), Evaluator::new(functions, found));
        for (x, value) in self.checkpoint().iter().flat_map(|at| &at.history.start) {
            state.variables.extend(evaluator.value(value).ok().map(|value| (x.clone(), value)));
        }
        Some(state)
    }
}

impl<'a> Draft<'a> {
    pub fn printer(&self) -> Printer<'a> {
        Printer::new(self.module).up_to(PRINTED_BYTES)
    }

    pub fn goal(&self) -> &'a Judgement {
        &self.proof.goal.judgement
    }

    pub fn loops(&self) -> Vec<(&'a Command, &'a Loop)> {
        let as_loop = |command: &'a Command| match command.kind() {
            Kind::While(repeat) => Some((command, repeat)),
            _ => None,
        };
        self.goal().command.subcommands().into_iter().filter_map(as_loop).collect()
    }

    pub fn failures(&self) -> Vec<StepFailure<'a>> {
        let mut failures = Vec::new();
        for (id, step) in self.derivation.steps.iter_enumerated() {
            let refused = matches!(step.reason, Reason::Failed(_)).then_some(None);
            for at in refused.into_iter().chain((0..step.faults.len()).map(Some)) {
                let (id, fault) =
                    (FailureId { step: id, fault: at }, at.map(|at| &step.faults[at]));
                let key = self.key(step, fault);
                failures.push(StepFailure { id, step, fault, key });
            }
        }
        failures
    }

    pub fn failure_keys(&self) -> Vec<FailureKey> {
        self.failures().into_iter().map(|failure| failure.key).collect()
    }

    fn key(&self, step: &'a Step, fault: Option<&Fault<Answer>>) -> FailureKey {
        let Judgement { pre, post, .. } = step.judgement();
        match (fault, &step.site.origin) {
            (None, _) => FailureKey::Refused {
                lacks_assertion: missing_assertion(step),
                text: self.source.slice(step.site.span).into(),
            },
            (Some(Fault::Mismatch(place, expected)), _) => FailureKey::Mismatch {
                expected: expected.clone(),
                found: self.assertion_at(step, *place).assertion.clone(),
            },
            (Some(Fault::Unmet(_, condition, _)), StepSource::Auto(Some(checkpoint))) => {
                FailureKey::Annotation {
                    check: checkpoint.check,
                    text: self.source.slice(checkpoint.span).into(),
                    is_formula: matches!(condition.goal, Goal::Formula(_)),
                }
            }
            (Some(Fault::Unmet(_, condition, _)), _) => FailureKey::Unmet(condition.clone()),
            _ => FailureKey::RuleMismatch { pre: pre.clone(), post: post.clone() },
        }
    }

    /// The mismatches of a step that the solver has not seen. None if its rule does not apply.
    pub fn mismatches(&self, step: &Step) -> Option<Vec<Mismatch>> {
        let Some(method) = step.method() else {
            return (!matches!(step.reason, Reason::Failed(_))).then(Vec::new);
        };
        let premises = self.derivation.premises_of(step);
        mismatches(self.module, method, step.argument(), &premises, step.judgement())
    }

    pub fn assertion_at(&self, step: &'a Step, place: Place) -> WrittenAssertion<'a> {
        assertion_at(self.derivation, step, place)
    }

    /// Those assertions of the step and of its premises that match `wanted`.
    pub fn matching(&self, step: &'a Step, wanted: &Assertion) -> Vec<WrittenAssertion<'a>> {
        let of_premises =
            (0..step.premises.len()).flat_map(|at| [Place::PremisePre(at), Place::PremisePost(at)]);
        let places = [Place::Pre, Place::Post].into_iter().chain(of_premises);
        let all = places.map(|place| self.assertion_at(step, place));
        all.filter(|written| written.assertion.matches(wanted)).collect()
    }

    /// The assertions of all written steps, and of the outlines in them.
    pub fn assertions(&self) -> Vec<WrittenAssertion<'a>> {
        let mut all = Vec::new();
        for Stated { judgement, pre, post, .. } in self.proof.steps.iter().map(|step| &step.stated)
        {
            all.extend([(*pre, &judgement.pre), (*post, &judgement.post)]);
            for command in judgement.command.subcommands() {
                if let Kind::Annotation(assertion) = command.kind() {
                    all.push((command.span(), assertion));
                }
            }
        }
        all.into_iter().map(|(span, assertion)| WrittenAssertion { span, assertion }).collect()
    }

    /// The assertion that a failure is blamed on, or else its step.
    pub fn blamed(&self, failure: &StepFailure<'a>) -> Span {
        match (failure.fault, failure.checkpoint()) {
            (Some(Fault::Mismatch(place, _)), _) => self.assertion_at(failure.step, *place).span,
            (Some(Fault::Unmet(Purpose::Effect, ..)), None) => failure.step.site.post,
            (_, Some(checkpoint)) if !failure.is_abort() => {
                failure.variant().unwrap_or(checkpoint.span)
            }
            _ => failure.step.site.span,
        }
    }

    /// For a false implication of Conseq: the step's own assertion, and its premise's.
    pub fn conseq_sides(&self, failure: &StepFailure<'a>) -> Option<[WrittenAssertion<'a>; 2]> {
        let places = match failure.purpose().filter(|_| failure.step.premises.len() == 1)? {
            Purpose::Strengthen => [Place::Pre, Place::PremisePre(0)],
            Purpose::Weaken => [Place::Post, Place::PremisePost(0)],
            _ => return None,
        };
        Some(places.map(|place| self.assertion_at(failure.step, place)))
    }

    /// Where the assertions are written that a failure compares.
    pub fn compared(&self, failure: &StepFailure<'a>) -> Vec<Span> {
        let step = failure.step;
        let compared = match (failure.fault, failure.outline_check()) {
            _ if failure.checkpoint().is_some() => Vec::new(),
            (Some(Fault::Mismatch(place, expected)), _) => {
                let own = if step.premises.is_empty() {
                    &[Place::Pre, Place::Post][..]
                } else {
                    &[*place]
                };
                let own = own.iter().map(|&place| self.assertion_at(step, place));
                own.chain(self.matching(step, expected)).collect()
            }
            (Some(Fault::Unmet(..)), Some(_)) => return vec![step.site.pre],
            _ => self.conseq_sides(failure).map(Vec::from).unwrap_or_default(),
        };
        compared.iter().map(|written| written.span).collect()
    }

    /// The step that checks a written step.
    pub fn checked(&self, id: WrittenId) -> &'a Step {
        &self.derivation.steps[self.derivation.written[id]]
    }

    /// The written step that a step checks.
    pub fn written(&self, step: &Step) -> Option<WrittenId> {
        let is_written = matches!(step.site.origin, StepSource::Written);
        self.proof.steps.position(|written| is_written && written.stated.span == step.site.span)
    }

    /// Whether the file has an assertion in braces or brackets there. A contract only implies one.
    pub fn is_written(&self, span: Span) -> bool {
        let text = self.source.slice(span).as_bytes();
        self.source.is_own(span) && matches!(text, [b'{', .., b'}'] | [b'[', .., b']'])
    }
}

/// For a command of an outline: the side on which it lacks an assertion.
pub fn missing_assertion(step: &Step) -> Option<Side> {
    if let Reason::Failed(Refusal::MissingAssertion(side)) = step.reason {
        Some(side)
    } else {
        None
    }
}
