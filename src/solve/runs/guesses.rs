//! The values that a search for runs tries: small ones, and those near a number that the program mentions.

use super::Subject;
use crate::semantics::{Chooser, Evaluator, Outcome, State, Value};
use crate::trusted::logic::{Functions, Op, Role, Statement, Term, Type, Var};
use fastrand::Rng;
use num_bigint::BigInt;
use std::cell::RefCell;

/// How much work one formula may take to evaluate.
pub const FUEL: u64 = 20_000;
const LANDMARKS: usize = 40;
const CELLS: i32 = 6;
const SUCCESSOR_GUESSES: i32 = 30;
/// How often the equations of a formula are gone through. One can spoil another.
const SETTLING_ROUNDS: usize = 3;

pub struct Guesses {
    pub variables: Vec<Var>,
    landmarks: Vec<BigInt>,
}

impl Guesses {
    pub fn new(subject: &Subject, hints: &[State]) -> Guesses {
        let variables = subject.variables();
        let mut landmarks = Vec::new();
        for literal in
            Term::subterms_of(&subject.judgement.terms(), |_| true, |term| term.args().is_empty())
        {
            if let Op::Int(value, _) = literal.op() {
                landmarks.push(value.clone());
            }
        }
        for value in hints.iter().flat_map(|hint| hint.variables.values()) {
            if let Value::Int(value) = value {
                landmarks.push(value.clone());
            }
        }
        landmarks.sort();
        landmarks.dedup();
        landmarks.truncate(LANDMARKS);
        Guesses { variables, landmarks }
    }

    fn landmark(&self, random: &mut Rng) -> Option<&BigInt> {
        // A `usize` would be drawn differently in WebAssembly.
        let count = self.landmarks.len() as u32;
        (count > 0).then(|| &self.landmarks[random.u32(..count) as usize])
    }

    fn number(&self, random: &mut Rng, radius: i32) -> BigInt {
        match random.u8(..8) {
            0 if let Some(landmark) = self.landmark(random) => landmark + random.i32(-1..=1),
            1 | 2 => random.i32(-radius..=0).into(),
            _ => random.i32(0..=radius).into(),
        }
    }

    pub fn value(&self, ty: Type, random: &mut Rng, radius: i32) -> Value {
        match ty {
            Type::Int => Value::Int(self.number(random, radius)),
            Type::Array => {
                let mut cells: Vec<BigInt> =
                    (0..CELLS).map(|_| self.number(random, radius)).collect();
                // Many preconditions ask for this.
                if random.u8(..3) == 0 {
                    cells.sort();
                }
                Value::array((0..).map(BigInt::from).zip(cells))
            }
            _ => Value::Bool(random.bool()),
        }
    }
}

/// Changes the `free` variables as the formula's equations and boolean conjuncts demand, and says whether it then holds.
pub fn settle(formula: &Term, free: &[Var], state: &mut State, functions: &Functions) -> bool {
    let conjuncts = formula.conjuncts();
    for _ in 0..SETTLING_ROUNDS {
        let mut has_changed = false;
        for conjunct in &conjuncts {
            let Some((variable, value)) = definition(conjunct, free) else { continue };
            if let Ok(value) = Evaluator::new(functions, state).with_fuel(FUEL).value(&value) {
                has_changed |= state.get(&variable) != value;
                state.variables.insert(variable, value);
            }
        }
        if !has_changed {
            break;
        }
    }
    Evaluator::new(functions, state).with_fuel(FUEL).holds(formula) == Ok(true)
}

/// The variable whose value the conjunct gives, and that value.
fn definition(conjunct: &Term, free: &[Var]) -> Option<(Var, Term)> {
    let defined = |side: &Term, value: &Term| {
        let variable = Var::of(side)
            .filter(|x| free.contains(x) && !value.mentions(std::slice::from_ref(x)))?;
        Some((variable, value.clone()))
    };
    match (conjunct.op(), conjunct.args()) {
        (Op::Eq | Op::Iff, [a, b]) => defined(a, b).or_else(|| defined(b, a)),
        (Op::Not, [a]) => defined(a, &Term::bool(false)),
        _ => defined(conjunct, &Term::bool(true)),
    }
}

/// What is guessed for a free choice of a number. The earlier kinds make a plainer run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Numbers {
    /// No farther from 0 than this.
    Within(i32),
    Usual,
    OftenLandmarks,
}

/// Makes the free choices of one run.
pub struct Guesser<'a> {
    pub guesses: &'a Guesses,
    pub functions: &'a Functions,
    /// The watcher seeds it anew for each round of a loop.
    pub random: &'a RefCell<Rng>,
    pub numbers: Numbers,
    pub had_choices: bool,
}

impl Guesser<'_> {
    fn guess(&self, ty: Type, radius: i32) -> Value {
        let random = &mut *self.random.borrow_mut();
        match (self.guesses.value(ty, random, radius), self.numbers) {
            (Value::Int(number), Numbers::Within(limit)) => {
                Value::Int(number.clamp((-limit).into(), limit.into()))
            }
            (Value::Int(number), Numbers::OftenLandmarks) if random.bool() => {
                Value::Int(self.guesses.landmark(random).cloned().unwrap_or(number))
            }
            (value, _) => value,
        }
    }
}

impl Chooser for Guesser<'_> {
    fn pick(&mut self, options: usize) -> usize {
        self.had_choices = true;
        self.random.borrow_mut().u64(..options as u64) as usize
    }

    fn successor(&mut self, statement: &Statement, state: &State) -> Result<Vec<Value>, Outcome> {
        self.had_choices = true;
        let primed: Vec<Var> =
            statement.targets.iter().map(|x| x.with_role(Role::Primed)).collect();
        let mut both = state.clone();
        for round in 0..SUCCESSOR_GUESSES {
            for (x, new) in statement.targets.iter().zip(&primed) {
                let value = match (self.guess(x.ty(), 2 + round / 4), state.get(x)) {
                    (Value::Int(change), Value::Int(old)) if round % 2 == 1 => {
                        Value::Int(old + change)
                    }
                    (value, _) => value,
                };
                both.variables.insert(new.clone(), value);
            }
            if settle(&statement.relation, &primed, &mut both, self.functions) {
                return Ok(primed.iter().map(|new| both.get(new)).collect());
            }
        }
        Err(Outcome::Undecided)
    }

    fn decide(&mut self, _: &Term, _: &State) -> Result<bool, Outcome> {
        Err(Outcome::Undecided)
    }
}
