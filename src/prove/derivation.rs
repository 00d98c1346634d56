//! A derivation: the checked steps of one proof, whether the user wrote them or Outline or Auto
//! made them.

use super::{Checkpoint, OutlineCheck};
use crate::language::resolve::{ClaimId, Method, Stated, WrittenId};
use crate::solve::Answer;
use crate::text::{Diagnostic, Span, Table, id};
use crate::trusted::kernel::{Argument, Fault, Rule, Status, Theorem};
use crate::trusted::logic::{Judgement, Name, Set, Trace};
use std::rc::Rc;

id!(StepId);

#[derive(Default)]
pub struct Derivation {
    /// Each step stands after its premises.
    pub steps: Table<StepId, Step>,
    /// For each written step, the step here that concludes it.
    pub written: Table<WrittenId, StepId>,
    /// The step that concludes the goal.
    pub root: StepId,
    /// Whether some step needed lenient matching.
    pub was_lenient: bool,
    /// The trace that was inferred for each `cases` or `split`.
    pub inferred: Vec<(Span, Trace)>,
}

pub struct Step {
    pub theorem: Theorem,
    pub reason: Reason,
    pub premises: Vec<StepId>,
    pub label: Option<Name>,
    pub site: Site,
    pub faults: Vec<Fault<Answer>>,
}

pub enum Reason {
    Rule(Rule, Option<Argument>),
    /// A rule that stands for several steps of the kernel.
    Derived(Method, Option<Argument>),
    Hole,
    Cited(ClaimId),
    /// A premise of the rule that is being derived. The step's label is its name.
    Assumed,
    /// No step could be made.
    Failed(Refusal),
}

pub enum Refusal {
    /// In an outline, the command at the step's span has no assertion on this side.
    MissingAssertion(Side),
    Other(Box<Diagnostic>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Before,
    After,
}

/// Where to report on a step, and in what terms.
#[derive(Clone)]
pub struct Site {
    pub span: Span,
    pub pre: Span,
    pub post: Span,
    pub origin: StepSource,
}

#[derive(Clone)]
pub enum StepSource {
    Written,
    Outline(OutlineCheck),
    /// With what the step checks, unless it holds by construction.
    Auto(Option<Rc<Checkpoint>>),
}

impl Derivation {
    /// Every step, each after its premises, with the root last.
    pub fn in_order(&self) -> Vec<StepId> {
        enum Visit {
            Enter(StepId),
            Leave(StepId),
        }
        let premises: Set<StepId> =
            self.steps.iter().flat_map(|step| &step.premises).copied().collect();
        let mut tops: Vec<StepId> =
            self.steps.keys().filter(|step| !premises.contains(step)).collect();
        tops.sort_by_key(|&step| step == self.root);
        let (mut order, mut seen) = (Vec::new(), Set::default());
        let mut pending: Vec<Visit> = tops.into_iter().rev().map(Visit::Enter).collect();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(step) => order.push(step),
                Visit::Enter(step) if seen.insert(step) => {
                    pending.push(Visit::Leave(step));
                    pending
                        .extend(self.steps[step].premises.iter().rev().copied().map(Visit::Enter));
                }
                Visit::Enter(_) => {}
            }
        }
        order
    }

    pub fn premises_of(&self, step: &Step) -> Vec<&Judgement> {
        step.premises.iter().map(|&premise| self.steps[premise].judgement()).collect()
    }
}

impl Step {
    pub fn judgement(&self) -> &Judgement {
        self.theorem.judgement()
    }

    /// The rule that it applies, if it applies one.
    pub fn method(&self) -> Option<Method> {
        match self.reason {
            Reason::Rule(rule, _) => Some(Method::Rule(rule)),
            Reason::Derived(method, _) => Some(method),
            _ => None,
        }
    }

    pub fn argument(&self) -> Option<&Argument> {
        if let Reason::Rule(_, argument) | Reason::Derived(_, argument) = &self.reason {
            argument.as_ref()
        } else {
            None
        }
    }

    /// The status of this step alone, without those of its premises.
    pub fn own_status(&self) -> Status {
        match self.reason {
            Reason::Rule(..) | Reason::Derived(..) => {
                self.faults.iter().map(Fault::status).max().unwrap_or(Status::Proved)
            }
            Reason::Assumed => Status::Proved,
            Reason::Hole | Reason::Cited(_) | Reason::Failed(_) => self.theorem.basis().status(),
        }
    }
}

impl Site {
    pub(super) fn at(span: Span, origin: StepSource) -> Site {
        Site { span, pre: span, post: span, origin }
    }

    pub(super) fn of(stated: &Stated) -> Site {
        Site { span: stated.span, pre: stated.pre, post: stated.post, origin: StepSource::Written }
    }
}
