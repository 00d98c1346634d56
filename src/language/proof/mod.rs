//! Proofs as they are written: their steps, and the rule and the premises that each step names.
//!
//! A written proof only proposes steps. The kernel checks each step, and compares the conclusion
//! with the statement that `resolve` read. So this module is not trusted, and reaches the resolver
//! only through `ProofScope`.

mod attribute;
mod method;
mod order;
mod own_rule;
mod steps;

pub use attribute::{ATTRIBUTES, Attributes, attributes};
pub use method::Method;
pub use own_rule::*;
pub use steps::{lemma_proof, steps, used_fact};

use super::error::{Error, Resolved};
use super::syntax::tree::{self, Expr, Ident, Proposition};
use crate::text::{Span, Table, id};
use crate::trusted::kernel::{Argument, ClaimId, Implementations};
use crate::trusted::logic::{Judgement, Name, Procedure, Term, Trace};

id!(
/// A step of a proof as it is written.
WrittenId);

/// What reading a proof asks of the resolver.
pub trait ProofScope {
    fn proposition(&mut self, written: &Proposition) -> Resolved<Stated>;
    fn frame(&mut self, written: &tree::Trace) -> Resolved<Trace>;
    fn variant(&mut self, parts: &[Expr]) -> Resolved<Vec<Term>>;
    /// The keyword of the claim with this name, if there is such a claim.
    fn claim_keyword(&self, name: &Name) -> Option<&'static str>;
    fn earlier_claim(&mut self, name: &Ident) -> Resolved<ClaimId>;
    fn note_use(&mut self, used: Span, declared: Span);
    fn refuse<T>(&mut self, span: Span, error: Error) -> Resolved<T>;
}

pub enum LemmaProof {
    Solver,
    /// On the variable of this leading quantifier; 0 is the outermost.
    Induction(usize),
    Hole(Span),
}

#[derive(Clone)]
pub struct Proof {
    pub goal: Stated,
    /// Nested steps stand before the step that they are written in.
    pub steps: Table<WrittenId, WrittenStep>,
    /// From `by` or `proof` to the end.
    pub span: Span,
}

/// A judgement, and where its parts are written.
#[derive(Clone)]
pub struct Stated {
    pub judgement: Judgement,
    pub span: Span,
    pub pre: Span,
    pub post: Span,
}

#[derive(Clone)]
pub struct WrittenStep {
    pub label: Option<Name>,
    pub stated: Stated,
    /// None for `by ?`.
    pub method: Option<Method>,
    pub argument: Option<Argument>,
    pub premises: Vec<Premise>,
    /// What follows `by`.
    pub by: Span,
}

#[derive(Clone, Copy)]
pub enum Premise {
    Step(WrittenId, Span),
    Theorem(ClaimId, Span),
    /// A premise of the rule that is being derived, by its position.
    Assumed(usize, Span),
    Hole(Span),
}

impl Proof {
    /// In the proof of a total procedure, each recursive call demands that the measure falls. The
    /// kernel's goal has those demands, so the written steps need them too.
    pub fn demand_descents(&mut self, procedure: &Procedure, all: &Implementations) {
        let cycle = all.cycle(procedure);
        let stated = self.steps.iter_mut().map(|step| &mut step.stated).chain([&mut self.goal]);
        for Stated { judgement, .. } in stated {
            judgement.command =
                Implementations::with_descents(procedure, &cycle, &judgement.command);
        }
    }
}

impl Premise {
    pub fn span(&self) -> Span {
        let (Premise::Step(_, span)
        | Premise::Theorem(_, span)
        | Premise::Assumed(_, span)
        | Premise::Hole(span)) = self;
        *span
    }
}
