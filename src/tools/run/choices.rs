//! The choices of one run of a program: the seed settles them, and the solver helps where guessing fails.

use crate::prove::pinned::{pinned, truth};
use crate::semantics::{Chooser, Evaluator, Outcome, State, Value};
use crate::solve::{Found, Solver};
use crate::trusted::kernel::equation;
use crate::trusted::logic::{Role, Statement, Term, Var};
use num_bigint::BigInt;

const GUESSES: usize = 40;
/// A value that nothing constrains is at most this far from 0.
const SPREAD: i32 = 10;

pub struct Seeded<'a, 's> {
    random: fastrand::Rng,
    solver: &'a mut Solver<'s>,
    pub has_chosen: bool,
}

impl<'a, 's> Seeded<'a, 's> {
    pub fn new(seed: u64, solver: &'a mut Solver<'s>) -> Seeded<'a, 's> {
        Seeded { random: fastrand::Rng::with_seed(seed), solver, has_chosen: false }
    }

    fn guess(&mut self, old: Value) -> Value {
        match old {
            Value::Int(old) => Value::Int(
                self.random.i32(-SPREAD..=SPREAD)
                    + if self.random.bool() { old } else { BigInt::ZERO },
            ),
            Value::Bool(_) => Value::Bool(self.random.bool()),
            Value::Array(_) => Value::array(
                (0..SPREAD).map(|at| (at.into(), self.random.i32(-SPREAD..=SPREAD).into())),
            ),
        }
    }
}

impl Chooser for Seeded<'_, '_> {
    fn pick(&mut self, options: usize) -> usize {
        self.has_chosen |= options > 1;
        self.random.u64(..options as u64) as usize
    }

    fn successor(&mut self, statement: &Statement, state: &State) -> Result<Vec<Value>, Outcome> {
        let (targets, relation) = (&statement.targets, &statement.relation);
        self.has_chosen = true;
        let (functions, conjuncts) = (self.solver.functions().clone(), relation.conjuncts());
        let primed: Vec<Var> = targets.iter().map(|x| x.with_role(Role::Primed)).collect();
        let with = |values: &[Value]| {
            let mut both = state.clone();
            both.variables.extend(primed.iter().cloned().zip(values.iter().cloned()));
            both
        };
        let given = |new: &Var| {
            Evaluator::new(&functions, state).value(&equation(&conjuncts, new, &primed)?.1).ok()
        };
        for _ in 0..GUESSES {
            let guess =
                |(x, new): (&Var, &Var)| given(new).unwrap_or_else(|| self.guess(state.get(x)));
            let values: Vec<Value> = targets.iter().zip(&primed).map(guess).collect();
            match Evaluator::new(&functions, &with(&values)).holds(relation) {
                Ok(true) => return Ok(values),
                Ok(false) => {}
                Err(_) => break,
            }
        }
        match self.solver.find(&pinned(relation, state, &functions).and(relation)) {
            Found::Nothing => Err(Outcome::Blocked),
            Found::State(sample) => {
                let values: Vec<Value> = primed.iter().map(|new| sample.state.get(new)).collect();
                // The solver's arrays can have more cells that matter than were read from it.
                let both = with(&values);
                let holds = Evaluator::new(&functions, &both)
                    .holds(relation)
                    .or_else(|_| self.decide(relation, &both))?;
                if holds { Ok(values) } else { Err(Outcome::Undecided) }
            }
            Found::Undecided => Err(Outcome::Undecided),
        }
    }

    fn decide(&mut self, formula: &Term, state: &State) -> Result<bool, Outcome> {
        truth(formula, state, self.solver).ok_or(Outcome::Undecided)
    }
}
