//! What the value of a term depends on, and so which axioms bear on a run.

use crate::trusted::logic::{Functions, Name, Op, Role, Set, Term, Var};
use num_traits::Zero;

/// What an axiom and a term must have in common for the axiom to be about the term.
#[derive(Clone, Copy, PartialEq)]
pub enum Subjects {
    /// A constant or a function.
    Names,
    /// One of those, or a `/` or `%` whose divisor may be 0.
    NamesAndDivision,
}

/// Whether the term is a quotient or a remainder whose divisor may be 0.
pub fn may_divide_by_zero(term: &Term) -> bool {
    let (Op::Div | Op::Mod, [_, divisor]) = (term.op(), term.args()) else { return false };
    !matches!(divisor.op(), Op::Int(number, _) if !number.is_zero())
}

/// The variables, applications and possible divisions by zero in the terms, and in the function
/// bodies and array lengths that the terms lead to. A function's parameters are left out.
pub fn reached(terms: &[Term], functions: &Functions) -> Vec<Term> {
    let is_wanted =
        |part: &Term| matches!(part.op(), Op::Var(_) | Op::Apply(..)) || may_divide_by_zero(part);
    let is_parameter = |part: &Term| Var::of(part).is_some_and(|x| x.role() != Role::Constant);
    let mut found = Term::subterms_of(terms, |_| true, is_wanted);
    let mut seen: Set<Term> = found.iter().cloned().collect();
    let (mut entered, mut next) = (Set::default(), 0);
    while let Some(part) = found.get(next) {
        next += 1;
        let body = part.function().and_then(|name| Some(functions.get(name)?.body.clone()));
        let length = Var::of(part).and_then(|array| array.length().cloned());
        if let Some(inner) = body.or(length).filter(|inner| entered.insert(inner.clone())) {
            let parts = inner.subterms(|_| true, |part| is_wanted(part) && !is_parameter(part));
            found.extend(parts.into_iter().filter(|part| seen.insert(part.clone())));
        }
    }
    found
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
