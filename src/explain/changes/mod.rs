//! Changes to a proof, as values, and the one writer that turns them into text edits. The fixes of
//! `check` and the editor's code actions both end here.
//!
//! | File | Job |
//! |---|---|
//! | `plan` | From a goal and a choice of rule to a tree of steps |
//! | `writer` | From a `Change` to edits |
//! | `steps`, `assertions` | The writer's parts for a plan, and for a changed assertion |
//! | `syntax` | Finds the parse tree's nodes |
//! | `names` | Keeps the names of `pred`s and `trace`s in new text |
//! | `diff` | Narrows a replacement to the tokens that differ |

mod assertions;
mod diff;
mod names;
mod plan;
mod steps;
mod syntax;
mod writer;

pub use assertions::with_conjuncts;
pub use plan::{Plan, PlannedBy, Planner, before_statement, have_same_assertions};
pub use writer::ways_to_write;

use super::draft::{Draft, WrittenAssertion};
use crate::language::resolve::{ClaimId, WrittenId};
use crate::prove::{Side, Step};
use crate::text::Span;
use crate::trusted::kernel::Place;
use crate::trusted::logic::{Assertion, Command, Term};

pub enum Change {
    /// Proves a written step by the plan.
    Prove(WrittenId, Plan),
    /// Adds the plan's steps after the last step.
    Append(Plan),
    Rewrite {
        span: Span,
        old: Assertion,
        new: Assertion,
    },
    /// Adds an assertion to an outline, joined to the assertion at the span by `==>`.
    NextToAssertion(Side, Span, Assertion),
    /// Adds an assertion to an outline, next to a command.
    NextToCommand(Side, Command, Assertion),
    Remove(Span),
    /// Gives a loop this invariant, whether or not it has one.
    Invariant(Command, Assertion),
    /// Gives a loop this variant, whether or not it has one.
    Variant(Command, Vec<Term>),
    /// Names these lemmas and axioms after `using`.
    Use(Vec<ClaimId>),
}

impl WrittenAssertion<'_> {
    pub fn rewritten(self, new: &Assertion) -> Change {
        Change::Rewrite { span: self.span, old: self.assertion.clone(), new: new.clone() }
    }
}

impl<'a> Draft<'a> {
    /// In an outline, Conseq is a second assertion: the `expected` one, beside the one at `place`.
    pub fn conseq_in_outline(&self, step: &'a Step, place: Place, expected: &Assertion) -> Change {
        let (found, new) = (self.assertion_at(step, place).span, expected.clone());
        let command = step.judgement().command.clone();
        match place {
            // A contract's assertions are not written in the outline.
            Place::Pre if !self.is_written(found) => {
                Change::NextToCommand(Side::Before, command, new)
            }
            Place::Post if !self.is_written(found) => {
                Change::NextToCommand(Side::After, command, new)
            }
            Place::Pre | Place::PremisePost(_) => Change::NextToAssertion(Side::After, found, new),
            Place::Post | Place::PremisePre(_) => Change::NextToAssertion(Side::Before, found, new),
        }
    }
}
