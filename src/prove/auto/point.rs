//! The points that Auto's symbolic execution passes, and the goal at the end of a block.

use super::{Check, Checkpoint, History, PathStep};
use crate::prove::{Site, StepId, StepSource};
use crate::text::Span;
use crate::trusted::logic::{Assertion, Command, Substitution, Term, may};
use std::rc::Rc;

/// What is known at a point of the program, and the steps that lead there.
pub struct Point {
    pub known: Assertion,
    pub history: History,
    pub steps: Vec<StepId>,
}

/// What has to hold at the end of a block.
#[derive(Clone)]
pub struct BlockGoal {
    pub assertion: Assertion,
    pub checkpoint: Checkpoint,
}

impl Point {
    pub fn new(known: Assertion, history: History) -> Point {
        Point { known, history, steps: Vec::new() }
    }

    pub fn checkpoint(&self, check: Check, written: &Assertion, span: Span) -> Checkpoint {
        Checkpoint {
            check,
            written: written.clone(),
            span,
            inferred: None,
            variant: None,
            pending: Substitution::default(),
            history: self.history.clone(),
        }
    }

    /// The site of a step that checks `checkpoint` from this point, for the command at `span`.
    pub fn site(&self, span: Span, checkpoint: &Checkpoint) -> Site {
        let checkpoint = Checkpoint { history: self.history.clone(), ..checkpoint.clone() };
        Site::at(span, StepSource::Auto(Some(Rc::new(checkpoint))))
    }

    /// The site of a step that checks, from this point, what is `written` at `span`.
    pub fn site_of(&self, check: Check, written: &Assertion, span: Span) -> Site {
        self.site(span, &self.checkpoint(check, written, span))
    }

    /// The site of a step that checks that the command at `span` does not abort.
    pub fn safety(&self, span: Span) -> Site {
        self.site_of(Check::Safety, &self.known, span)
    }

    /// The start of one branch of a conditional.
    pub fn branch(&self, command: &Command, test: &Term, outcome: bool) -> Point {
        let mut point = Point::new(self.known.and(&may(test, outcome)), self.history.clone());
        point.history.push_step(PathStep::Branch { test: command.span(), outcome });
        point
    }
}

impl BlockGoal {
    /// The goal before an assignment with this effect.
    pub fn before(&self, effect: &Substitution) -> BlockGoal {
        BlockGoal {
            assertion: self.assertion.substitute(effect),
            checkpoint: self.checkpoint.before(effect),
        }
    }
}
