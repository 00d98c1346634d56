//! Proofs with their steps laid out. Without a solver, that shows the goals of holes, and what is wrong with the form
//! of a step.

use super::document::Document;
use crate::language::resolve::{Claim, Method, Module, Proof};
use crate::prove::{Derivation, Reason, Step, demands, sketch};
use crate::text::Span;
use crate::trusted::kernel::{Demand, Place, Rule};
use crate::trusted::logic::{Assertion, Judgement};

pub struct Sketch<'a> {
    pub module: &'a Module,
    pub claim: &'a Claim,
    pub proof: &'a Proof,
    pub derivation: Derivation,
}

pub struct Mismatch {
    pub place: Place,
    pub expected: Assertion,
}

/// How often `check` would object to the form of a proof's steps.
#[derive(Default)]
pub struct Objections {
    pub misfits: usize,
    /// Uses of what `@rules` does not allow.
    pub forbidden: usize,
}

impl Document {
    /// Of the proofs that the span touches.
    pub fn sketches(&self, span: Span) -> impl Iterator<Item = Sketch<'_>> {
        self.claims_at(span).filter_map(move |claim| {
            let proof = claim.proof()?;
            let derivation = sketch(&self.module, claim)?;
            Some(Sketch { module: &self.module, claim, proof, derivation })
        })
    }
}

impl Sketch<'_> {
    pub fn holes(&self) -> impl Iterator<Item = &Step> {
        self.derivation.steps.iter().filter(|step| matches!(step.reason, Reason::Hole))
    }

    /// Conseq, or one of its halves, if only that is allowed and will do.
    pub fn bridge(&self, from: &Judgement, to: &Judgement) -> Method {
        let half = if from.post.matches(&to.post) { Method::Strengthen } else { Method::Weaken };
        let attributes = &self.claim.attributes;
        if !attributes.allows(Rule::Conseq.into()) && attributes.allows(half) {
            half
        } else {
            Rule::Conseq.into()
        }
    }

    pub fn premises(&self, step: &Step) -> Vec<&Judgement> {
        step.premises.iter().map(|&premise| self.derivation.steps[premise].judgement()).collect()
    }

    /// None if the step's rule does not apply at all.
    pub fn mismatches(&self, step: &Step) -> Option<Vec<Mismatch>> {
        let Some(method) = step.method() else {
            return (!matches!(step.reason, Reason::Failed(_))).then(Vec::new);
        };
        let premises = self.premises(step);
        let mut mismatches = Vec::new();
        for demand in
            demands(self.module, method, step.argument(), &premises, step.judgement()).ok()?
        {
            if let Demand::Match(place, expected) = demand
                && !place.of(&premises, step.judgement()).matches(&expected)
            {
                mismatches.push(Mismatch { place, expected });
            }
        }
        Some(mismatches)
    }

    pub fn ends_in_its_goal(&self) -> bool {
        let goal = &self.proof.goal.judgement;
        let last = self.proof.steps.last().map_or(goal, |step| &step.stated.judgement);
        last.pre.matches(&goal.pre) && last.post.matches(&goal.post)
    }

    pub fn objections(&self) -> Objections {
        let mut objections = Objections::default();
        for step in &self.derivation.steps {
            objections.misfits += self.mismatches(step).map_or(1, |mismatches| mismatches.len());
        }
        objections.misfits += usize::from(!self.ends_in_its_goal());
        let methods = self.proof.steps.iter().filter_map(|step| step.method);
        objections.forbidden =
            methods.filter(|&method| !self.claim.attributes.allows(method)).count();
        objections
    }
}

/// The judgement with what is expected at its two places, unless it has that already.
pub fn corrected(
    judgement: &Judgement,
    [pre, post]: [Place; 2],
    mismatches: &[Mismatch],
) -> Option<Judgement> {
    let expected = |place| {
        mismatches
            .iter()
            .find(|mismatch| mismatch.place == place)
            .map(|found| found.expected.clone())
    };
    let (pre, post) = (expected(pre), expected(post));
    if pre.is_none() && post.is_none() {
        return None;
    }
    let mut corrected = judgement.clone();
    corrected.pre = pre.unwrap_or(corrected.pre);
    corrected.post = post.unwrap_or(corrected.post);
    Some(corrected)
}
