//! The states from which runs start. Each has the precondition and obeys the axioms.

use super::guesses::solve_equations;
use super::{Runs, scattered};
use crate::semantics::{State, Value};
use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// After so many starts, values get larger by one.
const STARTS_PER_RADIUS: u64 = 40;

impl Runs<'_> {
    fn admitted(&self, mut state: State) -> Option<State> {
        let subject = &self.subject;
        solve_equations(&subject.assumption(), &subject.variables, &mut state, subject.functions)
            .then_some(state)
    }

    /// The first starts are the hints. Later, every third is a hint with some values guessed, and
    /// the others are guessed whole.
    pub(super) fn start(&self, hints: &[State], number: u64) -> Option<State> {
        let mut random = Rng::with_seed(scattered(number));
        let radius = 2 + (number / STARTS_PER_RADIUS) as i32;
        let exact = hints.get(number as usize);
        let near = hints.get((number / 3) as usize % hints.len().max(1));
        let hint = exact.or(near.filter(|_| number.is_multiple_of(3)));
        let mut state = State {
            applications: hint.map(|hint| hint.applications.clone()).unwrap_or_default(),
            division_is_open: self.subject.division_is_open,
            ..State::default()
        };
        for variable in &self.subject.variables {
            let value = match hint {
                Some(hint) if exact.is_some() || random.u8(..3) > 0 => hint.get(variable),
                _ => self.distribution.value(variable.ty(), &mut random, radius),
            };
            state.variables.insert(variable.clone(), value);
        }
        self.admitted(state)
    }

    /// The starts in which one value is nearer to 0 than it is in `start`.
    pub(super) fn simpler_starts(&self, start: &State) -> impl Iterator<Item = State> {
        self.subject.variables.iter().flat_map(move |x| {
            smaller_values(&start.get(x)).into_iter().filter_map(move |value| {
                let changed = start.with(std::slice::from_ref(x), &[value]);
                self.admitted(changed).filter(|state| state != start)
            })
        })
    }
}

/// How far the values are from 0. A negative number is farther than its opposite.
pub fn weight(state: &State) -> u64 {
    let of_number = |n: &BigInt| {
        2 * u64::from(n.abs().to_u32().unwrap_or(u32::MAX)) + u64::from(n.is_negative())
    };
    let of_value = |value: &Value| match value {
        Value::Int(number) => of_number(number),
        Value::Bool(truth) => u64::from(*truth),
        Value::Array(cells) => cells.values().map(of_number).sum(),
    };
    state.variables.values().map(of_value).sum()
}

fn smaller_numbers(number: &BigInt) -> Vec<BigInt> {
    let mut smaller =
        vec![BigInt::ZERO, 1.into(), number / 2, number - number.signum(), number.abs()];
    smaller.retain(|other| {
        other.abs() < number.abs() || number.is_negative() && *other == number.abs()
    });
    smaller.dedup();
    smaller
}

fn smaller_values(value: &Value) -> Vec<Value> {
    match value {
        Value::Int(number) => smaller_numbers(number).into_iter().map(Value::Int).collect(),
        Value::Bool(truth) => truth.then_some(Value::Bool(false)).into_iter().collect(),
        Value::Array(cells) => {
            let mut arrays = Vec::new();
            for (index, cell) in cells.iter().rev() {
                for smaller in smaller_numbers(cell) {
                    let mut changed = (**cells).clone();
                    changed.insert(index.clone(), smaller);
                    arrays.push(Value::array(changed));
                }
            }
            arrays
        }
    }
}
