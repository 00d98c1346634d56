//! Evaluates a quantifier by trying values: all of them, if the body bounds the variable as
//! `0 <= k < n` does. Otherwise it guesses a few, and then leaves the quantifier to `unbounded`.

use super::evaluate::{Evaluated, Evaluator};
use super::{Stuck, Value};
use crate::trusted::logic::{Op, Term, Type};
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// How many values are tried when the variable has no bounds.
const GUESSES: i32 = 8;

impl Evaluator<'_> {
    /// Whether the body has the `wanted` value for some value of its variable.
    pub(super) fn witnessed(&mut self, ty: Type, body: &Term, wanted: bool) -> Evaluated<bool> {
        let (values, complete): (Box<dyn Iterator<Item = Value>>, bool) = match ty {
            Type::Bool => (Box::new([false, true].into_iter().map(Value::Bool)), true),
            Type::Int => {
                let (low, high) = self.range(body, wanted);
                let complete = low.is_some() && high.is_some();
                let low =
                    low.unwrap_or_else(|| high.clone().unwrap_or((GUESSES / 2).into()) - GUESSES);
                let high = high.unwrap_or_else(|| &low + GUESSES);
                let values = std::iter::successors(Some(low), |k| Some(k + 1))
                    .take_while(move |k| *k <= high);
                (Box::new(values.map(Value::Int)), complete)
            }
            _ => (Box::new(std::iter::once(Value::zero(ty))), false),
        };
        let mut answer = if complete { Ok(false) } else { Err(Stuck::Undecided) };
        let mut previous = BTreeSet::new();
        for value in values {
            let earlier = (!complete).then(|| std::mem::take(&mut self.indices));
            self.bound.push(Some(value));
            let truth = self.holds(body);
            self.bound.pop();
            if let Some(earlier) = earlier {
                let read = std::mem::replace(&mut self.indices, earlier);
                // A cell that two guesses read matters whatever the guess is.
                self.indices.extend(
                    read.iter()
                        .filter(|index| truth == Ok(wanted) || previous.contains(*index))
                        .cloned(),
                );
                self.guessed_indices.extend(read.iter().cloned());
                previous = read;
            }
            match truth {
                Ok(truth) if truth == wanted => return Ok(true),
                Ok(_) => {}
                Err(stuck) if self.fuel == 0 => return Err(stuck),
                Err(stuck) => answer = Err(stuck),
            }
        }
        if answer.is_err() && !complete && ty == Type::Int {
            self.witnessed_anywhere(body, wanted)
        } else {
            answer
        }
    }

    /// Bounds outside which the body cannot have the `wanted` value.
    fn range(&mut self, mut body: &Term, wanted: bool) -> (Option<BigInt>, Option<BigInt>) {
        let (outer, mut variable) = (self.bound.len(), 0);
        while let (Op::Forall(..), false) | (Op::Exists(..), true) = (body.op(), wanted) {
            (body, variable) = (&body.args()[0], variable + 1);
        }
        let needed = needed_for(body, wanted);
        self.bound.resize(outer + variable as usize + 1, None);
        let range =
            (self.limit(&needed, variable, false, 3), self.limit(&needed, variable, true, 3));
        self.bound.truncate(outer);
        range
    }

    /// By how much the term exceeds the variable, if it is like `k`, `k + 1` or `k - i`.
    fn offset(&mut self, term: &Term, variable: u32) -> Option<BigInt> {
        let is_variable = |term: &Term| *term.op() == Op::Bound(variable, Type::Int);
        match (term.op(), term.args()) {
            _ if is_variable(term) => Some(BigInt::ZERO),
            (Op::Add, [k, offset]) | (Op::Add, [offset, k]) if is_variable(k) => {
                self.int(offset).ok()
            }
            (Op::Sub, [k, offset]) if is_variable(k) => Some(-self.int(offset).ok()?),
            _ => None,
        }
    }

    /// A bound on the variable that follows from the comparisons, through at most `hops` other
    /// bound variables.
    fn limit(
        &mut self,
        comparisons: &[Term],
        variable: u32,
        upper: bool,
        hops: u32,
    ) -> Option<BigInt> {
        comparisons.iter().find_map(|comparison| {
            let (small, large, gap) = match (comparison.op(), comparison.args()) {
                (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => (a, b, 1),
                (Op::Le, [a, b]) | (Op::Ge, [b, a]) => (a, b, 0),
                (Op::Or, options) => {
                    let limits = options
                        .iter()
                        .map(|option| self.limit(&option.conjuncts(), variable, upper, hops));
                    let limits = limits.collect::<Option<Vec<BigInt>>>()?.into_iter();
                    return if upper { limits.max() } else { limits.min() };
                }
                _ => return None,
            };
            let (this, other, gap) = if upper { (small, large, -gap) } else { (large, small, gap) };
            let gap = BigInt::from(gap) - self.offset(this, variable)?;
            match (self.int(other), other.op()) {
                (Ok(value), _) => Some(value + gap),
                (_, Op::Bound(next, _)) if hops > 0 => {
                    Some(self.limit(comparisons, *next, upper, hops - 1)? + gap)
                }
                _ => None,
            }
        })
    }
}

/// Formulas that all hold wherever `formula` has the `wanted` value.
fn needed_for(formula: &Term, wanted: bool) -> Vec<Term> {
    match (formula.op(), formula.args(), wanted) {
        (Op::Not, [operand], _) => needed_for(operand, !wanted),
        (Op::Implies, [a, b], false) => [needed_for(a, true), needed_for(b, false)].concat(),
        (Op::Or, operands, false) => {
            operands.iter().flat_map(|operand| needed_for(operand, false)).collect()
        }
        (Op::And, operands, false) => {
            vec![Term::any(operands.iter().map(|part| Term::all(needed_for(part, false))))]
        }
        (_, _, true) => formula.conjuncts(),
        _ => Vec::new(),
    }
}
