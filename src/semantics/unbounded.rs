//! Evaluates a quantifier over all integers, if its variable is only compared or used as an index.
//!
//! Such a body can change its value only where the variable passes a *threshold*: a number that it
//! is compared with, or the index of a cell that is not 0. So it is enough to try each threshold
//! and its two neighbours. `forall k. k != i ==> a[k] = b[k]` is of this kind. So is
//! `exists k. x = k * d`, whose threshold is where the two sides meet.

use super::evaluate::{Evaluated, Evaluator};
use super::{Stuck, Value};
use crate::trusted::logic::{Functions, Name, Op, Set, Term, Type};
use num_bigint::BigInt;
use std::collections::BTreeSet;

const MOST_PROBES: usize = 600;
const LARGEST_BODY: u32 = 10_000;

/// One evaluation of the body, with this value for the variable.
pub struct Probe {
    value: BigInt,
    /// What that value has been compared with.
    thresholds: BTreeSet<BigInt>,
}

/// What stands for the quantifier's variable: an index, or the parameter that it was passed to.
#[derive(Clone, Copy)]
enum Unknown<'a> {
    Bound(u32),
    Parameter(&'a Term),
}

impl Evaluator<'_> {
    /// Notes that the outcome depends on how `value` compares with the others.
    pub(super) fn note_comparison<'n>(
        &mut self,
        value: &BigInt,
        others: impl IntoIterator<Item = &'n BigInt> + Clone,
    ) {
        for probe in self.probes.iter_mut().filter(|probe| probe.value == *value) {
            probe.thresholds.extend(others.clone().into_iter().cloned());
        }
    }

    /// Whether the body has the `wanted` value for some integer.
    pub(super) fn witnessed_anywhere(&mut self, body: &Term, wanted: bool) -> Evaluated<bool> {
        let mut thresholds = BTreeSet::from([BigInt::ZERO]);
        let is_connective =
            |term: &Term| matches!(term.op(), Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff);
        for atom in body.subterms(is_connective, |term| !is_connective(term)) {
            if !is_only_compared(Unknown::Bound(0), &atom, self.functions, &mut Set::default()) {
                thresholds.extend(self.crossing(&atom)?);
            }
        }
        for (_, arguments) in self.state.applications.keys() {
            for argument in arguments {
                if let Value::Int(number) = argument {
                    thresholds.insert(number.clone());
                }
            }
        }
        let mut tried = BTreeSet::new();
        while let Some(threshold) = thresholds.pop_first() {
            for value in [&threshold - 1, threshold.clone(), &threshold + 1] {
                if tried.len() > MOST_PROBES {
                    return Err(Stuck::Undecided);
                } else if tried.insert(value.clone())
                    && self.try_value(body, value, &mut thresholds)? == wanted
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// About where the sides of a comparison meet, if both are linear in the variable.
    fn crossing(&mut self, comparison: &Term) -> Evaluated<Option<BigInt>> {
        let (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge, [a, b]) =
            (comparison.op(), comparison.args())
        else {
            return Err(Stuck::Undecided);
        };
        if comparison.size() > LARGEST_BODY || !is_linear(a) || !is_linear(b) {
            return Err(Stuck::Undecided);
        }
        let mut gap_at = |value: i32| {
            self.bound.push(Some(Value::Int(value.into())));
            let gap = self.int(a).and_then(|a| Ok(a - self.int(b)?));
            self.bound.pop();
            gap
        };
        let gap = gap_at(0)?;
        let slope = gap_at(1)? - &gap;
        Ok((slope != BigInt::ZERO).then(|| -gap / slope))
    }

    fn try_value(
        &mut self,
        body: &Term,
        value: BigInt,
        thresholds: &mut BTreeSet<BigInt>,
    ) -> Evaluated<bool> {
        // A cached call would hide its comparisons. And a cell does not matter for being probed.
        let calls = std::mem::take(&mut self.calls);
        let indices = std::mem::take(&mut self.indices);
        let guessed = std::mem::take(&mut self.guessed_indices);
        let unknowns = std::mem::take(&mut self.unknowns);
        self.bound.push(Some(Value::Int(value.clone())));
        self.probes.push(Probe { value, thresholds: BTreeSet::new() });
        let truth = self.holds(body);
        thresholds.extend(self.probes.pop().into_iter().flat_map(|probe| probe.thresholds));
        self.bound.pop();
        (self.calls, self.unknowns) = (calls, unknowns);
        (self.indices, self.guessed_indices) = (indices, guessed);
        truth
    }
}

impl Unknown<'_> {
    fn is(self, term: &Term) -> bool {
        match self {
            Unknown::Bound(index) => *term.op() == Op::Bound(index, Type::Int),
            Unknown::Parameter(parameter) => term == parameter,
        }
    }

    /// Whether the term is like `j` or `2 * j + 1`, where an inner quantifier binds `j`. A
    /// comparison with such a term could set the range of `j`, and so hide a threshold.
    fn encloses(self, term: &Term) -> bool {
        match (self, term.op()) {
            (_, Op::Neg | Op::Add | Op::Sub | Op::Mul) => {
                term.args().iter().any(|operand| self.encloses(operand))
            }
            (Unknown::Bound(index), Op::Bound(other, _)) => *other < index,
            (Unknown::Parameter(_), op) => matches!(op, Op::Bound(..)),
            _ => false,
        }
    }
}

/// Whether the term mentions the innermost bound variable, or may do so.
fn varies(term: &Term) -> bool {
    let may_be_variable =
        |part: &Term| matches!(part.op(), Op::Bound(0, _) | Op::Forall(..) | Op::Exists(..));
    !term
        .subterms(|part| part.loose() > 0, |part| part.loose() > 0 && may_be_variable(part))
        .is_empty()
}

fn is_linear(term: &Term) -> bool {
    match (term.op(), term.args()) {
        (Op::Bound(..) | Op::Neg | Op::Add | Op::Sub, operands) => operands.iter().all(is_linear),
        (Op::Mul, [a, b]) => !varies(a) && is_linear(b) || !varies(b) && is_linear(a),
        _ => !varies(term),
    }
}

/// `entered` has each function that the unknown was followed into, with the argument's position.
fn is_only_compared(
    unknown: Unknown,
    term: &Term,
    functions: &Functions,
    entered: &mut Set<(Name, usize)>,
) -> bool {
    let unknown = match (unknown, term.op()) {
        _ if term.size() > LARGEST_BODY => return false,
        (Unknown::Bound(index), Op::Forall(..) | Op::Exists(..)) => Unknown::Bound(index + 1),
        _ => unknown,
    };
    term.args().iter().enumerate().all(|(at, operand)| match term.op() {
        _ if !unknown.is(operand) => is_only_compared(unknown, operand, functions, entered),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            !unknown.encloses(&term.args()[1 - at])
        }
        Op::Select => true,
        Op::Apply(name, _) => functions.get(name).is_none_or(|function| {
            let parameter = Unknown::Parameter(&function.parameters[at]);
            !entered.insert((name.clone(), at))
                || !parameter.is(&function.body)
                    && is_only_compared(parameter, &function.body, functions, entered)
        }),
        _ => false,
    })
}
