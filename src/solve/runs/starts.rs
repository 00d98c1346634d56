//! States with the precondition, from which runs start.

use super::guesses::{Guesses, settle};
use super::{Subject, scattered};
use crate::semantics::{State, Value};
use crate::trusted::logic::Term;
use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// After so many starts, values get larger by one.
const STARTS_PER_RADIUS: u64 = 40;

fn admitted(subject: &Subject, guesses: &Guesses, mut state: State) -> Option<State> {
    let precondition =
        subject.judgement.pre.formula.and(&Term::all(subject.axioms.iter().cloned()));
    settle(&precondition, &guesses.variables, &mut state, subject.functions).then_some(state)
}

/// First each hint as it is; then by turns a guess, and a hint with some values guessed. None if it lacks the precondition.
pub fn numbered(
    subject: &Subject,
    guesses: &Guesses,
    hints: &[State],
    number: u64,
) -> Option<State> {
    let mut random = Rng::with_seed(scattered(number));
    let radius = 2 + (number / STARTS_PER_RADIUS) as i32;
    let exact = hints.get(number as usize);
    let near = if number.is_multiple_of(3) {
        hints.get((number / 3) as usize % hints.len().max(1))
    } else {
        None
    };
    let hint = exact.or(near);
    let mut state = State {
        applications: hint.map(|hint| hint.applications.clone()).unwrap_or_default(),
        ..State::default()
    };
    for variable in &guesses.variables {
        let value = match hint {
            Some(hint) if exact.is_some() || random.u8(..3) > 0 => hint.get(variable),
            _ => guesses.value(variable.ty(), &mut random, radius),
        };
        state.variables.insert(variable.clone(), value);
    }
    admitted(subject, guesses, state)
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

/// The starts that have one value nearer to 0.
pub fn simpler<'a>(
    subject: &'a Subject,
    guesses: &'a Guesses,
    start: &'a State,
) -> impl Iterator<Item = State> {
    let changes = guesses
        .variables
        .iter()
        .flat_map(move |x| smaller_values(&start.get(x)).into_iter().map(move |v| (x, v)));
    changes.filter_map(move |(variable, value)| {
        let mut state = start.clone();
        state.variables.insert(variable.clone(), value);
        admitted(subject, guesses, state).filter(|state| state != start)
    })
}
