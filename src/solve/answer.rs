//! What the solver says of a condition.

use super::Sample;
use crate::text::limits;
use crate::trusted::logic::{Name, Term, Trace};
use crate::trusted::solver::{Objection, WhyUnknown};
use std::time::Duration;

#[must_use]
pub enum Answer {
    Holds,
    Refuted(Box<Countermodel>),
    Undecided(Box<NoAnswer>),
}

pub struct Countermodel {
    pub sample: Sample,
    pub failure: Failure,
}

pub enum Failure {
    /// This conjunct of the goal is false.
    Conjunct(Term),
    /// In that state the two sides are these plain traces. Only the left allows the word, and no
    /// shorter word shows that.
    Word { left: Trace, right: Trace, word: Vec<Name> },
}

/// Why a condition was neither proved nor refuted.
#[derive(Default)]
pub struct NoAnswer {
    pub reason: String,
    /// Whether a longer timeout could decide the condition.
    pub needs_time: bool,
    /// Whether a comparison of traces was given up, and not a formula.
    pub is_about_traces: bool,
    pub conjunct: Option<Term>,
    /// A state that may refute the condition.
    pub candidate: Option<Sample>,
}

/// The result of a search for a state.
pub enum Found {
    Nothing,
    State(Sample),
    Undecided,
}

impl Answer {
    pub fn holds(&self) -> bool {
        matches!(self, Answer::Holds)
    }
}

impl Objection for Answer {
    fn is_refutation(&self) -> bool {
        matches!(self, Answer::Refuted(_))
    }
}

impl NoAnswer {
    pub(super) fn new(reason: &WhyUnknown, timeout: Duration) -> Box<NoAnswer> {
        let seconds = timeout.as_secs_f64();
        let text = match reason {
            WhyUnknown::Incomplete => {
                "the solver gave up; no method decides every formula of this kind".into()
            }
            WhyUnknown::Work => {
                format!("the solver did all the work that a timeout of {seconds} s allows")
            }
            WhyUnknown::TooLarge => "the condition is too large for the solver".into(),
            WhyUnknown::Time => {
                "the clock stopped the solver, so a faster or quieter machine may get further"
                    .into()
            }
            WhyUnknown::Memory => {
                format!("the solver was stopped at {} MB of memory", limits::SOLVER_MEGABYTES)
            }
            WhyUnknown::Failure(why) => format!("the solver failed: {why}"),
        };
        let needs_time = matches!(reason, WhyUnknown::Work | WhyUnknown::Time);
        Box::new(NoAnswer { reason: text, needs_time, ..NoAnswer::default() })
    }
}
