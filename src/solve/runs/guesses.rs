//! The values that a search for runs tries: small ones, and those near a literal of the judgement.

use super::TestCase;
use crate::semantics::{Configuration, Evaluator, Halt, Scheduler, State, Value, primed};
use crate::trusted::logic::{Functions, Judgement, Op, Term, Type, Var};
use fastrand::Rng;
use num_bigint::BigInt;

/// How much fuel one evaluation may take.
pub const FUEL: u64 = 20_000;
/// So much fuel counts as the work of one statement.
const FUEL_PER_STEP: u64 = 50;
const LITERALS: usize = 40;
const CELLS: i32 = 6;
const SUCCESSOR_GUESSES: i32 = 30;
/// How often the equations of a formula are gone through, since solving one can spoil another.
const EQUATION_ROUNDS: usize = 3;

#[derive(Default)]
pub struct Distribution {
    /// The numbers in the judgement and in the solver's states.
    literals: Vec<BigInt>,
}

impl Distribution {
    pub fn new(judgement: &Judgement, hints: &[State]) -> Distribution {
        let mut terms = judgement.terms();
        let values = hints.iter().flat_map(|hint| hint.variables.values());
        terms.extend(values.filter(|value| matches!(value, Value::Int(_))).map(Value::literal));
        let mut literals = Vec::new();
        for leaf in Term::subterms_of(&terms, |_| true, |term| term.args().is_empty()) {
            if let Op::Int(number, _) = leaf.op() {
                literals.push(number.clone());
            }
        }
        literals.sort();
        literals.dedup();
        literals.truncate(LITERALS);
        Distribution { literals }
    }

    fn literal(&self, random: &mut Rng) -> Option<&BigInt> {
        // A `usize` would be drawn differently in WebAssembly.
        let count = self.literals.len() as u32;
        (count > 0).then(|| &self.literals[random.u32(..count) as usize])
    }

    fn number(&self, random: &mut Rng, radius: i32) -> BigInt {
        match random.u8(..8) {
            0 if let Some(literal) = self.literal(random) => literal + random.i32(-1..=1),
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

/// Changes the `free` variables as the formula's equations and Boolean conjuncts demand, and says
/// whether the formula then holds.
pub fn solve_equations(
    formula: &Term,
    free: &[Var],
    state: &mut State,
    functions: &Functions,
) -> bool {
    let conjuncts = formula.conjuncts();
    for _ in 0..EQUATION_ROUNDS {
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
    OftenLiterals,
}

/// Makes the free choices of one run.
pub struct Guesser<'a> {
    distribution: &'a Distribution,
    functions: &'a Functions,
    /// Seeded anew for each round of a loop.
    pub random: Rng,
    numbers: Numbers,
    pub had_choices: bool,
    fuel_spent: u64,
}

impl<'a> Guesser<'a> {
    pub fn new(
        distribution: &'a Distribution,
        functions: &'a Functions,
        case: &TestCase,
    ) -> Guesser<'a> {
        let (random, numbers) = (Rng::with_seed(case.seed_for(0)), case.numbers);
        Guesser { distribution, functions, random, numbers, had_choices: false, fuel_spent: 0 }
    }

    /// What evaluation has cost so far, counted in statements.
    pub fn work(&self) -> usize {
        (self.fuel_spent / FUEL_PER_STEP) as usize
    }

    fn guess(&mut self, ty: Type, radius: i32) -> Value {
        let random = &mut self.random;
        match (self.distribution.value(ty, random, radius), self.numbers) {
            (Value::Int(number), Numbers::Within(limit)) => {
                Value::Int(number.clamp((-limit).into(), limit.into()))
            }
            (Value::Int(number), Numbers::OftenLiterals) if random.bool() => {
                Value::Int(self.distribution.literal(random).cloned().unwrap_or(number))
            }
            (value, _) => value,
        }
    }
}

impl Scheduler for Guesser<'_> {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a> {
        Evaluator::new(self.functions, state).with_fuel(FUEL)
    }

    fn spend(&mut self, fuel: u64) {
        self.fuel_spent += fuel;
    }

    fn pick(&mut self, options: usize) -> Result<usize, Halt> {
        self.had_choices = true;
        Ok(self.random.u64(..options as u64) as usize)
    }

    fn successor(
        &mut self,
        targets: &[Var],
        relation: &Term,
        Configuration { state, .. }: &Configuration,
    ) -> Result<Vec<Value>, Halt> {
        self.had_choices = true;
        let (primed, mut both) = (primed(targets), state.clone());
        for round in 0..SUCCESSOR_GUESSES {
            let guess = |x: &Var| match (self.guess(x.ty(), 2 + round / 4), state.get(x)) {
                (Value::Int(change), Value::Int(old)) if round % 2 == 1 => Value::Int(old + change),
                (value, _) => value,
            };
            both.set(&primed, targets.iter().map(guess).collect());
            if solve_equations(relation, &primed, &mut both, self.functions) {
                return Ok(primed.iter().map(|x| both.get(x)).collect());
            }
        }
        Err(Halt::Undecided)
    }
}
