//! The exercises that a sheet sets.

use crate::language::resolve::{
    Claim, ClaimId, ClaimKind, Counterexample, LemmaProof, Module, Premise,
};

pub struct Exercise {
    /// Its name; with its kind, if that is needed to tell it from another column.
    pub title: String,
    pub points: f64,
    /// In the sheet.
    pub(super) claim: ClaimId,
}

fn is_exercise(sheet: &Module, id: ClaimId) -> bool {
    let claim = &sheet.claims[id];
    let is_hole = |premise: &Premise| matches!(premise, Premise::Hole(_));
    let mut steps = claim.proof().into_iter().flat_map(|proof| &proof.steps);
    match &claim.kind {
        ClaimKind::Axiom(_) => false,
        ClaimKind::Lemma(.., LemmaProof::Hole(_))
        | ClaimKind::Counterexample(Counterexample { state: None, .. }) => true,
        _ => {
            !sheet.holes_in(id).is_empty()
                || steps.any(|step| step.method.is_none() || step.premises.iter().any(is_hole))
        }
    }
}

/// The sheet's own claims that have a hole. A claim of an imported file is no exercise.
pub fn exercises(sheet: &Module) -> Vec<Exercise> {
    let set: Vec<ClaimId> =
        sheet.claims.keys().filter(|&id| sheet.is_own(id) && is_exercise(sheet, id)).collect();
    let mut exercises = Vec::new();
    for &id in &set {
        let claim = &sheet.claims[id];
        let has_namesake =
            set.iter().any(|&other| other != id && sheet.claims[other].name == claim.name);
        let title = if has_namesake || ["submission", "total"].contains(&&*claim.name) {
            format!("{} {}", claim.keyword(), claim.name)
        } else {
            claim.name.to_string()
        };
        exercises.push(Exercise {
            title,
            points: claim.attributes.points.unwrap_or(1.0),
            claim: id,
        });
    }
    exercises
}

/// The claim that goes by the same name in the other file.
pub(super) fn counterpart(claim: &Claim, other: &Module) -> Option<ClaimId> {
    let is_proc = |claim: &Claim| matches!(claim.kind, ClaimKind::Implementation(..));
    other.claims.position(|found| found.name == claim.name && is_proc(found) == is_proc(claim))
}
