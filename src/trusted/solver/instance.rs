//! A guarded trace in one state, and ways to cut the states or the trace into parts.

use crate::trusted::logic::{Op, Set, Shape, Term, Trace};
use num_bigint::BigInt;

/// From this many values of one expression on, each is taken on its own.
const MANY_VALUES: usize = 16;

/// A trace under given values of its guards, with the guards that were looked at.
pub struct Instance {
    pub plain: Trace,
    pub on: Vec<Term>,
    off: Vec<Term>,
}

/// The conjuncts `e = number` of a guard, each with its two sides.
fn pinned_values(guard: &Term) -> Vec<(Term, Term, BigInt)> {
    let pin = |conjunct: Term| match (conjunct.op(), conjunct.args().get(1).map(Term::op)) {
        (Op::Eq, Some(Op::Int(value, _))) => {
            Some((conjunct.clone(), conjunct.args()[0].clone(), value.clone()))
        }
        _ => None,
    };
    guard.conjuncts().into_iter().filter_map(pin).collect()
}

impl Instance {
    pub fn new(trace: &Trace, holds: impl Fn(&Term) -> bool) -> Instance {
        let (mut on, mut off, mut seen) = (Vec::new(), Vec::new(), Set::default());
        let plain = trace.resolve_guards(&mut |guard| {
            if seen.insert(guard.id()) {
                if holds(guard) { &mut on } else { &mut off }.push(guard.clone());
            }
            holds(guard)
        });
        Instance { plain, on, off }
    }

    /// A formula that holds wherever the trace has an option in force that it lacks here, and whether that
    /// formula is short. `x != 1` is short for "`x = 2` or `x = 3` or ...", and far easier on the solver.
    pub fn growth(&self) -> (Term, bool) {
        let pins: Vec<_> = self.on.iter().flat_map(pinned_values).collect();
        let reason = |guard: &Term| {
            let others = pinned_values(guard);
            let clash = pins
                .iter()
                .find(|(_, x, value)| others.iter().any(|(_, y, other)| x == y && value != other));
            clash.map_or(guard.clone(), |(pin, ..)| pin.not())
        };
        let mut seen = Set::default();
        let reasons: Vec<Term> =
            self.off.iter().map(reason).filter(|reason| seen.insert(reason.id())).collect();
        let is_narrow = reasons.len() <= 1;
        (Term::any(reasons), is_narrow)
    }

    pub fn region(&self) -> Term {
        Term::all(self.on.iter().cloned().chain(self.off.iter().map(Term::not)))
    }
}

/// Two traces whose union is this one: a choice with several guarded options in force, cut between them.
pub fn split_overlap(trace: &Trace, holds: &dyn Fn(&Term) -> bool) -> Option<[Trace; 2]> {
    let first_that_splits = |parts: &[Trace], shape: fn(Vec<Trace>) -> Shape| {
        let guarded = parts.iter().enumerate().filter(|(_, part)| !part.is_plain());
        let (at, halves) =
            guarded.into_iter().find_map(|(at, part)| Some((at, split_overlap(part, holds)?)))?;
        Some(
            halves
                .map(|half| Trace::new(shape([&parts[..at], &[half], &parts[at + 1..]].concat()))),
        )
    };
    match trace.shape() {
        Shape::Choice(options) => {
            let is_in_force = |option: &Trace| {
                !option.is_plain() && !option.resolve_guards(&mut |g| holds(g)).is_never()
            };
            let in_force: Vec<usize> =
                (0..options.len()).filter(|&at| is_in_force(&options[at])).collect();
            if in_force.len() < 2 {
                return first_that_splits(&options, Shape::Choice);
            }
            let (first, second) = options.split_at(in_force[in_force.len() / 2]);
            Some([first, second].map(|options| Trace::choice(options.to_vec())))
        }
        Shape::Cat(factors) => first_that_splits(&factors, Shape::Cat),
        Shape::Guard { trace, guard } => {
            Some(split_overlap(&trace, holds)?.map(|half| half.when(&guard)))
        }
        _ => None,
    }
}

/// Cases that cover all states: one for each value that the guards compare an expression with, if those are many.
/// The solver is slow to keep many values out at once.
pub fn by_value(trace: &Trace) -> Vec<Term> {
    let (pins, mut seen): (Vec<_>, _) =
        (Trace::guards(&[trace]).iter().flat_map(pinned_values).collect(), Set::default());
    let of_first =
        pins.iter().filter(|(pin, expression, _)| *expression == pins[0].1 && seen.insert(pin));
    let mut cases: Vec<Term> = of_first.map(|(pin, ..)| pin.clone()).collect();
    if cases.len() < MANY_VALUES {
        cases.clear();
    }
    cases.push(Term::any(cases.iter().cloned()).not());
    cases
}
