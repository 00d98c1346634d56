//! What the value of a term depends on.

use super::{Functions, Op, Role, Set, Term, Var};
use num_traits::Zero;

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
