//! One claim in one version of the file, and what fails in it.

use crate::explain::condition::failing_conjunct;
use crate::language::print::Printer;
use crate::language::resolve::{Claim, Method, Module, Proof, WrittenId};
use crate::prove::{Check, Checkpoint, Origin, Outcome, OutlineCheck, Reason, Step, StepId};
use crate::solve::Answer;
use crate::text::{Edit, Source, Span};
use crate::trusted::kernel::{Fault, Place, Purpose};
use crate::trusted::logic::Assertion;
use crate::trusted::solver::{Condition, Goal};

/// A longer text is cut short, and so makes no fix.
const PRINTED_BYTES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Draft<'a> {
    pub source: &'a Source,
    pub module: &'a Module,
    pub claim: &'a Claim,
    pub proof: &'a Proof,
    pub outcome: &'a Outcome,
}

/// A fault of a step, or a step that could not be made.
#[derive(Clone)]
pub struct Failure<'a> {
    pub id: FailureId,
    pub step: &'a Step,
    pub fault: Option<&'a Fault<Answer>>,
    pub gist: Gist,
}

#[derive(Clone, Copy, PartialEq)]
pub struct FailureId {
    pub step: StepId,
    /// Which of the step's faults.
    pub fault: Option<usize>,
}

/// What tells a failure from others, wherever in the text it stands.
#[derive(Clone, PartialEq)]
pub enum Gist {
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
        headline: String,
        text: String,
    },
}

/// An assertion, where it is written.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub span: Span,
    pub assertion: &'a Assertion,
}

impl<'a> Failure<'a> {
    pub fn rule(&self) -> Option<Method> {
        self.step.method()
    }

    /// For a command of an outline that lacks an assertion: `before` or `after`.
    pub fn missing_side(&self) -> Option<&str> {
        let Gist::Refused { headline, .. } = &self.gist else { return None };
        headline.strip_prefix("an assertion is missing ")?.split(' ').next()
    }

    pub fn checkpoint(&self) -> Option<&'a Checkpoint> {
        if let Origin::Auto(checkpoint) = &self.step.site.origin {
            checkpoint.as_deref()
        } else {
            None
        }
    }

    pub fn link(&self) -> Option<OutlineCheck> {
        if let Origin::Outline(link) = self.step.site.origin { Some(link) } else { None }
    }

    pub fn answer(&self) -> Option<&'a Answer> {
        if let Some(Fault::Unmet(_, _, answer)) = self.fault { Some(answer) } else { None }
    }

    pub fn condition(&self) -> Option<&'a Condition> {
        if let Some(Fault::Unmet(_, condition, _)) = self.fault { Some(condition) } else { None }
    }

    pub fn is_about_events(&self) -> bool {
        self.condition().is_some_and(|condition| matches!(condition.goal, Goal::Inclusion(..)))
    }

    /// Where the variant is written, if under Auto it is that which fails.
    pub fn variant(&self) -> Option<Span> {
        let checkpoint = self.checkpoint()?;
        let variant = checkpoint.variant.as_ref()?;
        let falls = variant.falls.substitute(&checkpoint.pending).conjuncts();
        let stays_up =
            self.answer().and_then(failing_conjunct).is_some_and(|failing| falls.contains(failing));
        (stays_up || matches!(self.fault, Some(Fault::Unmet(Purpose::Bound, ..))))
            .then_some(variant.span)
    }

    /// Whether it says that a command can abort.
    pub fn is_abort(&self) -> bool {
        matches!(self.fault, Some(Fault::Unmet(Purpose::Guard | Purpose::TestDefined, ..)))
    }
}

impl<'a> Draft<'a> {
    pub fn printer(&self) -> Printer<'a> {
        Printer::new(self.module).up_to(PRINTED_BYTES)
    }

    pub fn failures(&self) -> Vec<Failure<'a>> {
        let mut failures = Vec::new();
        for (id, step) in self.outcome.derivation.steps.iter_enumerated() {
            if let Reason::Failed(diagnostic) = &step.reason {
                let text = self.source.slice(diagnostic.span).into();
                let gist = Gist::Refused { headline: diagnostic.headline.clone(), text };
                failures.push(Failure {
                    id: FailureId { step: id, fault: None },
                    step,
                    fault: None,
                    gist,
                });
            }
            for (at, fault) in step.faults.iter().enumerate() {
                let id = FailureId { step: id, fault: Some(at) };
                failures.push(Failure {
                    id,
                    step,
                    fault: Some(fault),
                    gist: self.gist(step, fault),
                });
            }
        }
        failures
    }

    fn gist(&self, step: &'a Step, fault: &Fault<Answer>) -> Gist {
        match (fault, &step.site.origin) {
            (Fault::Mismatch(place, expected), _) => Gist::Mismatch {
                expected: expected.clone(),
                found: self.slot(step, *place).assertion.clone(),
            },
            (Fault::Unmet(_, condition, _), Origin::Auto(Some(checkpoint))) => Gist::Annotation {
                check: checkpoint.check,
                text: self.source.slice(checkpoint.span).into(),
                is_formula: matches!(condition.goal, Goal::Formula(_)),
            },
            (Fault::Unmet(_, condition, _), _) => Gist::Unmet(condition.clone()),
            _ => Gist::RuleMismatch {
                pre: step.judgement().pre.clone(),
                post: step.judgement().post.clone(),
            },
        }
    }

    pub fn premise(&self, step: &Step, at: usize) -> &'a Step {
        &self.outcome.derivation.steps[step.premises[at]]
    }

    pub fn slot(&self, step: &'a Step, place: Place) -> Slot<'a> {
        let pre = |step: &'a Step| Slot { span: step.site.pre, assertion: &step.judgement().pre };
        let post =
            |step: &'a Step| Slot { span: step.site.post, assertion: &step.judgement().post };
        match place {
            Place::Pre => pre(step),
            Place::Post => post(step),
            Place::PremisePre(at) => pre(self.premise(step, at)),
            Place::PremisePost(at) => post(self.premise(step, at)),
        }
    }

    /// The assertions of the step and of its premises.
    pub fn slots(&self, step: &'a Step) -> Vec<Slot<'a>> {
        let of_premises =
            (0..step.premises.len()).flat_map(|at| [Place::PremisePre(at), Place::PremisePost(at)]);
        [Place::Pre, Place::Post]
            .into_iter()
            .chain(of_premises)
            .map(|place| self.slot(step, place))
            .collect()
    }

    /// The assertion that a failure is laid on, or else its step.
    pub fn blamed(&self, failure: &Failure<'a>) -> Span {
        match (failure.fault, failure.checkpoint()) {
            (Some(Fault::Mismatch(place, _)), _) => self.slot(failure.step, *place).span,
            (Some(Fault::Unmet(Purpose::Effect, ..)), None) => failure.step.site.post,
            (_, Some(checkpoint)) if !failure.is_abort() => {
                failure.variant().unwrap_or(checkpoint.span)
            }
            _ => failure.step.site.span,
        }
    }

    /// The written assertions that a failure holds against each other.
    pub fn compared(&self, failure: &Failure<'a>) -> Vec<Span> {
        let (site, span) = (&failure.step.site, |place| self.slot(failure.step, place).span);
        match (failure.fault, failure.link()) {
            _ if failure.checkpoint().is_some() => Vec::new(),
            (Some(Fault::Mismatch(place, expected)), _) => {
                let others = self
                    .slots(failure.step)
                    .into_iter()
                    .filter(|slot| slot.assertion.matches(expected));
                let own = if failure.step.premises.is_empty() {
                    vec![site.pre, site.post]
                } else {
                    vec![span(*place)]
                };
                others.map(|slot| slot.span).chain(own).collect()
            }
            (Some(Fault::Unmet(..)), Some(_)) => vec![site.pre],
            (Some(Fault::Unmet(Purpose::Strengthen, ..)), None)
                if failure.step.premises.len() == 1 =>
            {
                vec![site.pre, span(Place::PremisePre(0))]
            }
            (Some(Fault::Unmet(Purpose::Weaken, ..)), None) if failure.step.premises.len() == 1 => {
                vec![site.post, span(Place::PremisePost(0))]
            }
            _ => Vec::new(),
        }
    }

    /// The written step that this one checks.
    pub fn written(&self, step: &Step) -> Option<WrittenId> {
        let is_written = matches!(step.site.origin, Origin::Written);
        self.proof.steps.position(|written| is_written && written.stated.span == step.site.span)
    }

    /// Whether an assertion is written there, and not just implied, as by a contract.
    pub fn is_assertion(&self, span: Span) -> bool {
        let text = self.source.slice(span);
        let is_enclosed = |open: char, close: char| text.starts_with(open) && text.ends_with(close);
        self.source.is_own(span) && (is_enclosed('{', '}') || is_enclosed('[', ']'))
    }

    /// Puts another assertion between the braces or brackets at `span`.
    pub fn rewritten(&self, span: Span, assertion: &Assertion) -> Option<Edit> {
        let text = self.printer().assertion(assertion);
        let inside = text.strip_prefix('{')?.strip_suffix('}')?;
        self.is_assertion(span)
            .then(|| Edit::replace(Span::new(span.start() + 1, span.end() - 1), inside))
    }

    /// What goes between something at this offset and a new thing before or after it: a line break with the same
    /// indentation if it opens its line, and else a space.
    pub fn separator(&self, offset: usize) -> String {
        let line = self.source.line(self.source.line_of(offset));
        let before = self.source.slice(Span::new(line.start(), offset));
        if before.trim().is_empty() { format!("\n{before}") } else { " ".into() }
    }
}
