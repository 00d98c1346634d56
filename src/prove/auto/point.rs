//! Where Auto is in the program, and where it has to get.

use super::{Check, Checkpoint, History, PathStep};
use crate::prove::{Origin, Site, StepId};
use crate::text::Span;
use crate::trusted::logic::{Assertion, Command, Substitution, Term, may};
use std::rc::Rc;

/// A place in the program: what is known there, and the steps that lead to it.
pub struct Point {
    pub known: Assertion,
    pub history: History,
    pub steps: Vec<StepId>,
}

/// What has to hold at the end of a block.
#[derive(Clone)]
pub struct Target {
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

    /// The site of a step that checks `checkpoint` from here. `span` is its command's.
    pub fn site(&self, span: Span, checkpoint: &Checkpoint) -> Site {
        let checkpoint = Checkpoint { history: self.history.clone(), ..checkpoint.clone() };
        Site::at(span, Origin::Auto(Some(Rc::new(checkpoint))))
    }

    /// The site of a step that checks that the command at `span` does not abort.
    pub fn safety(&self, span: Span) -> Site {
        Site::at(
            span,
            Origin::Auto(Some(Rc::new(self.checkpoint(Check::Safety, &self.known, span)))),
        )
    }

    /// The start of one branch of a conditional.
    pub fn branch(&self, command: &Command, test: &Term, outcome: bool) -> Point {
        let mut point = Point::new(self.known.and(&may(test, outcome)), self.history.clone());
        point.history.pass(PathStep::Branch { test: command.span(), outcome });
        point
    }
}

impl Target {
    /// The same, seen from before an assignment with this effect.
    pub fn before(&self, effect: &Substitution) -> Target {
        Target {
            assertion: self.assertion.substitute(effect),
            checkpoint: self.checkpoint.before(effect),
        }
    }
}
