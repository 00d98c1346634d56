//! `@weakest` and `@strongest`.

use crate::solve::{Answer, Solver};
use crate::trusted::kernel::{Status, Theory, Unsuitable, is_strongest, is_weakest};
use crate::trusted::logic::Judgement;
use crate::trusted::solver::{Condition, Objection};

#[derive(Clone, Copy)]
pub enum Extreme {
    Weakest,
    Strongest,
}

/// Why a judgement is not shown to be that extreme.
pub enum Inexact {
    Unsuitable(Extreme, Unsuitable),
    Unmet { extreme: Extreme, condition: Condition, answer: Answer },
}

impl Extreme {
    pub fn name(self) -> &'static str {
        match self {
            Extreme::Weakest => "weakest",
            Extreme::Strongest => "strongest",
        }
    }

    pub(super) fn check(
        self,
        judgement: &Judgement,
        theory: &Theory,
        solver: &mut Solver,
    ) -> Result<(), Box<Inexact>> {
        let condition = match self {
            Extreme::Weakest => is_weakest(judgement),
            Extreme::Strongest => is_strongest(judgement),
        };
        let condition = condition.map_err(|reason| Inexact::Unsuitable(self, reason))?;
        match condition.check(theory.facts(), solver) {
            Ok(()) => Ok(()),
            Err(answer) => Err(Box::new(Inexact::Unmet { extreme: self, condition, answer })),
        }
    }
}

impl Inexact {
    pub fn status(&self) -> Status {
        match self {
            Inexact::Unsuitable(_, Unsuitable::TooLarge) => Status::Unknown,
            Inexact::Unmet { answer, .. } if !answer.is_refutation() => Status::Unknown,
            _ => Status::Rejected,
        }
    }
}
