//! Finds the axioms that a run must obey.

use crate::trusted::logic::{Functions, Name, Op, Role, Set, Term, reached};

/// What an axiom and a term must have in common for the axiom to be about the term.
#[derive(Clone, Copy, PartialEq)]
pub enum Subjects {
    /// A constant or a function.
    Names,
    /// One of those, or a `/` or `%` whose divisor may be 0.
    NamesAndDivision,
}

/// The axioms that share a subject with the terms, or with another axiom that does.
pub fn axioms_about(
    terms: &[Term],
    subjects: Subjects,
    mut axioms: Vec<(Name, Term)>,
    functions: &Functions,
) -> Vec<(Name, Term)> {
    let subject = |part: Term| match part.op() {
        Op::Var(x) if x.role == Role::Constant => Some(x.name.clone()),
        Op::Div if subjects == Subjects::NamesAndDivision => Some("/".into()),
        Op::Mod if subjects == Subjects::NamesAndDivision => Some("%".into()),
        _ => part.function().cloned(),
    };
    let subjects_of = |terms: &[Term]| -> Set<Name> {
        reached(terms, functions).into_iter().filter_map(subject).collect()
    };
    let mut own: Vec<Set<Name>> =
        axioms.iter().map(|(_, axiom)| subjects_of(std::slice::from_ref(axiom))).collect();
    let (mut known, mut found) = (subjects_of(terms), Vec::new());
    while let Some(at) = own.iter().position(|own| !own.is_disjoint(&known)) {
        known.extend(own.remove(at));
        found.push(axioms.remove(at));
    }
    found
}
