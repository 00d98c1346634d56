//! The scheduler of `hoarex run`: the seed makes the choices, and the solver helps where guessing
//! fails.

use super::guide::Guide;
use crate::prove::pinned::{Truth, find_primed, truth};
use crate::semantics::{Configuration, Evaluator, Halt, Scheduler, State, Value, primed};
use crate::solve::{Found, Solver};
use crate::trusted::kernel::equation;
use crate::trusted::logic::{Command, Term, Var};
use num_bigint::BigInt;

const GUESSES: usize = 40;
/// A value that nothing constrains is at most this far from 0, or from the old value.
const SPREAD: i32 = 10;

pub(super) struct Seeded<'a, 's> {
    random: fastrand::Rng,
    guide: &'a Guide<'a>,
    solver: &'a mut Solver<'s>,
    pub has_chosen: bool,
}

impl<'a, 's> Seeded<'a, 's> {
    pub fn new(seed: u64, guide: &'a Guide, solver: &'a mut Solver<'s>) -> Seeded<'a, 's> {
        Seeded { random: fastrand::Rng::with_seed(seed), guide, solver, has_chosen: false }
    }

    fn guess(&mut self, old: Value) -> Value {
        match old {
            Value::Int(old) => {
                let offset = self.random.i32(-SPREAD..=SPREAD);
                Value::Int(offset + if self.random.bool() { old } else { BigInt::ZERO })
            }
            Value::Bool(_) => Value::Bool(self.random.bool()),
            Value::Array(_) => Value::array(
                (0..SPREAD).map(|at| (at.into(), self.random.i32(-SPREAD..=SPREAD).into())),
            ),
        }
    }
}

impl Scheduler for Seeded<'_, '_> {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a> {
        Evaluator::new(self.solver.functions(), state)
    }

    fn pick(&mut self, options: usize) -> Result<usize, Halt> {
        self.has_chosen |= options > 1;
        Ok(self.random.u64(..options as u64) as usize)
    }

    fn successor(
        &mut self,
        targets: &[Var],
        relation: &Term,
        Configuration { state, .. }: &Configuration,
    ) -> Result<Vec<Value>, Halt> {
        self.has_chosen = true;
        let (conjuncts, primed) = (relation.conjuncts(), primed(targets));
        for _ in 0..GUESSES {
            let guess = |(x, new): (&Var, &Var)| {
                let given = equation(&conjuncts, new, &primed);
                let value = given.and_then(|(_, value)| self.evaluator(state).value(&value).ok());
                value.unwrap_or_else(|| self.guess(state.get(x)))
            };
            let values: Vec<Value> = targets.iter().zip(&primed).map(guess).collect();
            match self.evaluator(&state.with(&primed, &values)).holds(relation) {
                Ok(true) => return Ok(values),
                Ok(false) => {}
                Err(_) => break,
            }
        }
        let values: Vec<Value> = match find_primed(relation, state, self.solver) {
            Found::State(sample) => primed.iter().map(|x| sample.state.get(x)).collect(),
            Found::Nothing => return Err(Halt::Blocked),
            Found::Undecided => return Err(Halt::Undecided),
        };
        // The solver's arrays can have more cells that matter than were read from it.
        let is_successor = self.holds(relation, &state.with(&primed, &values))?;
        if is_successor { Ok(values) } else { Err(Halt::Undecided) }
    }

    fn body(&self, procedure: &str) -> Option<Command> {
        self.guide.implementation(procedure).cloned()
    }

    fn decide(&mut self, formula: &Term, state: &State) -> Result<bool, Halt> {
        match truth(formula, &Term::bool(true), state, self.solver) {
            Truth::Known(truth) => Ok(truth),
            Truth::Open | Truth::Undecided => Err(Halt::Undecided),
        }
    }
}
