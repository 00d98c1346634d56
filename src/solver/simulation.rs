//! A formula that is enough for `left ⊑ right`, read off the two traces where they are built alike.
//! It settles most inclusions at once, however many guards they have.

use crate::logic::{Map, Op, Term, Trace};
use crate::regular::shortest_difference;
use std::time::Instant;

/// How many symbols may be compared. Past that, the formula just gets stronger.
const BUDGET: u32 = 100_000;

pub fn sufficient(left: &Trace, right: &Trace, deadline: Instant) -> Term {
    Simulation { known: Map::default(), budget: BUDGET, deadline }.within(left, right)
}

struct Simulation {
    known: Map<(Trace, Trace), Term>,
    budget: u32,
    deadline: Instant,
}

impl Simulation {
    fn within(&mut self, left: &Trace, right: &Trace) -> Term {
        if left == right || self.budget == 0 {
            return Term::bool(left == right);
        } else if let Some(known) = self.known.get(&(left.clone(), right.clone())) {
            return known.clone();
        }
        self.budget -= 1;
        let formula = match ((left.op(), left.args()), (right.op(), right.args())) {
            _ if left.is_plain() && right.is_plain() => {
                self.budget = self.budget.saturating_sub(left.size().saturating_add(right.size()));
                Term::bool(matches!(shortest_difference(left, right, self.deadline), Ok(None)))
            }
            ((Op::Guard, [trace, guard]), _) => guard.not().or(&self.within(trace, right)),
            ((Op::Choice, options), _) => {
                let whole = if left.is_plain() { Term::bool(false) } else { self.as_option(left, right) };
                whole.or(&Term::all(options.iter().map(|option| self.within(option, right))))
            }
            (_, (Op::Guard, [trace, guard])) => guard.and(&self.within(left, trace)),
            (_, (Op::Choice, options)) => Term::any(options.iter().map(|option| self.within(left, option))),
            ((Op::Star | Op::Plus | Op::Optional, [a]), (op, [b])) if left.op() == op => self.within(a, b),
            _ => self.factor_by_factor(&left.factors(), &right.factors()),
        };
        self.known.insert((left.clone(), right.clone()), formula.clone());
        formula
    }

    /// The guards under which `left` is itself an option of `right`.
    fn as_option(&self, left: &Trace, right: &Trace) -> Term {
        let options = right.flatten(&Op::Choice);
        Term::any(options.iter().filter(|o| *o.op() == Op::Guard && o.args()[0] == *left).map(|o| o.args()[1].clone()))
    }

    fn factor_by_factor(&mut self, left: &[Trace], right: &[Trace]) -> Term {
        let before = left.iter().zip(right).take_while(|(a, b)| a == b).count();
        let (left, right) = (&left[before..], &right[before..]);
        let after = left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
        let (left, right) = (&left[..left.len() - after], &right[..right.len() - after]);
        let joined = |factors: &[Trace]| Term::join(Op::Cat, factors.iter().cloned());
        if left.len() == right.len() && left.len() > 1 {
            Term::all(left.iter().zip(right).map(|(a, b)| self.within(a, b)))
        } else if before + after > 0 {
            self.within(&joined(left), &joined(right))
        } else {
            Term::bool(left.is_empty() && right.is_empty())
        }
    }
}
