//! The ways in which a run can break a claim.

use crate::semantics::State;
use crate::text::Span;
use crate::trusted::logic::{Command, Name, Term, Trace};
use num_bigint::BigInt;

/// When a claim is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Moment {
    End,
    Abort,
    Entry,
    Iteration,
    Assertion,
    /// A variant is below 0 although its loop goes on.
    Bound,
    /// An iteration does not bring the variant down.
    Descent,
}

/// What in the claim is false.
#[derive(Clone)]
pub enum FalsePart {
    Conjunct(Term),
    /// With the present values of its `guards`, the trace is `allowed`, which lacks the word.
    Events {
        guards: Vec<Term>,
        allowed: Trace,
        word: Vec<Name>,
    },
    Command(Command),
    /// The variant's parts, and their values before the iteration and now.
    Variant {
        parts: Vec<Term>,
        before: Vec<BigInt>,
        now: Vec<BigInt>,
    },
}

/// A claim that is false in a run.
#[derive(Clone)]
pub struct ClaimBreach {
    pub moment: Moment,
    /// The assertion, or the command that aborts.
    pub span: Span,
    pub part: FalsePart,
    pub state: State,
    /// The last `if` that the run passed, and the outcome of its test.
    pub branch: Option<(Span, bool)>,
    /// How many moves and events come before the breach.
    pub moves: usize,
    pub events: usize,
    /// How many tests of loops the run has reached.
    pub(super) rounds: usize,
}

impl Moment {
    pub fn refutes_the_judgement(self) -> bool {
        matches!(self, Moment::End | Moment::Abort)
    }
}

impl ClaimBreach {
    pub(super) fn is_of_same_claim(&self, other: &ClaimBreach) -> bool {
        let is_same_place =
            self.moment == other.moment && self.span == other.span && self.branch == other.branch;
        is_same_place && self.conjunct() == other.conjunct()
    }

    pub fn conjunct(&self) -> Option<&Term> {
        if let FalsePart::Conjunct(conjunct) = &self.part { Some(conjunct) } else { None }
    }
}
