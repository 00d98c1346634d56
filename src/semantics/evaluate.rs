//! The value of a term in a state. The evaluator also records which cells and applications it
//! read, so that the solver knows which parts of a model matter.

use super::unbounded::Probe;
use super::{Application, State, Value};
use crate::trusted::logic::{Functions, Map, Name, Op, Term, Type, Var};
use num_bigint::BigInt;
use num_traits::{Euclid, Zero};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

const FUEL: u64 = 2_000_000;
const DEPTH: u32 = 15_000;
const NUMBER_BITS: u64 = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stuck {
    /// A program's expression divides by zero, or uses an index outside its array.
    Aborted,
    /// The value depends on a division by zero that the state leaves open.
    Open,
    /// An unbounded quantifier, or too much work.
    Undecided,
}

pub(super) type Evaluated<T = Value> = Result<T, Stuck>;

pub struct Evaluator<'a> {
    pub(super) functions: &'a Functions,
    pub(super) state: &'a State,
    /// The array indices that were read or written.
    pub indices: BTreeSet<BigInt>,
    /// The indices that were read while guessing the variable of an unbounded quantifier.
    pub guessed_indices: BTreeSet<BigInt>,
    /// The applications of functions without a body.
    pub unknowns: Map<Application, Type>,
    /// The applications of functions with a body.
    pub calls: Map<Application, Value>,
    /// The values of closed subterms, by their ids.
    cache: Map<u32, Value>,
    /// Inside a function's body, its arguments.
    arguments: Option<Vec<(Var, Value)>>,
    /// The values of bound variables, innermost last.
    pub(super) bound: Vec<Option<Value>>,
    /// One for each unbounded quantifier that is being evaluated, innermost last.
    pub(super) probes: Vec<Probe>,
    aborts: bool,
    pub(super) fuel: u64,
    first_fuel: u64,
    depth: u32,
}

impl<'a> Evaluator<'a> {
    pub fn new(functions: &'a Functions, state: &'a State) -> Evaluator<'a> {
        Evaluator {
            functions,
            state,
            indices: BTreeSet::new(),
            guessed_indices: BTreeSet::new(),
            unknowns: Map::default(),
            calls: Map::default(),
            cache: Map::default(),
            arguments: None,
            bound: Vec::new(),
            probes: Vec::new(),
            aborts: false,
            fuel: FUEL,
            first_fuel: FUEL,
            depth: 0,
        }
    }

    /// For the expressions of a program, where division by zero aborts.
    pub fn aborting(self) -> Evaluator<'a> {
        Evaluator { aborts: true, ..self }
    }

    /// Gives up after this much work.
    pub fn with_fuel(self, fuel: u64) -> Evaluator<'a> {
        Evaluator { fuel, first_fuel: fuel, ..self }
    }

    pub fn fuel_spent(&self) -> u64 {
        self.first_fuel - self.fuel
    }

    pub fn holds(&mut self, formula: &Term) -> Evaluated<bool> {
        Ok(self.value(formula)? == Value::Bool(true))
    }

    pub fn int(&mut self, term: &Term) -> Evaluated<BigInt> {
        if let Value::Int(value) = self.value(term)? { Ok(value) } else { Err(Stuck::Undecided) }
    }

    pub fn value(&mut self, term: &Term) -> Evaluated {
        let shared = term.height() > 2 && term.loose() == 0 && self.arguments.is_none();
        if shared && let Some(known) = self.cache.get(&term.id()) {
            return Ok(known.clone());
        }
        self.spend(1)?;
        self.depth += 1;
        let result = if self.depth > DEPTH { Err(Stuck::Undecided) } else { self.compute(term) };
        self.depth -= 1;
        if let (true, Ok(value)) = (shared, &result) {
            self.cache.insert(term.id(), value.clone());
        }
        result
    }

    fn spend(&mut self, work: u64) -> Evaluated<()> {
        self.fuel = self.fuel.saturating_sub(work);
        if self.fuel == 0 { Err(Stuck::Undecided) } else { Ok(()) }
    }

    fn compute(&mut self, term: &Term) -> Evaluated {
        let truth = match (term.op(), term.args()) {
            (Op::Int(value, _), _) => return Ok(Value::Int(value.clone())),
            (Op::Var(_), _) => {
                let argument =
                    self.arguments.iter().flatten().find(|(parameter, _)| **parameter == *term);
                let value = argument.map(|(_, value)| value.clone());
                return value
                    .or_else(|| Some(self.state.get(&Var::of(term)?)))
                    .ok_or(Stuck::Undecided);
            }
            (Op::Bound(index, _), _) => {
                let value = self.bound.iter().rev().nth(*index as usize);
                return value.cloned().flatten().ok_or(Stuck::Undecided);
            }
            (Op::Apply(name, ty), arguments) => return self.apply(name, arguments, *ty),
            (Op::Ite, [condition, then, otherwise]) => {
                let branch = if self.holds(condition)? { then } else { otherwise };
                return self.value(branch);
            }
            (Op::Select | Op::Store, [array, index, stored @ ..]) => {
                return self.cell(array, index, stored.first());
            }
            (Op::Neg, [a]) => return Ok(Value::Int(-self.int(a)?)),
            (op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod), [a, b]) => {
                return self.arithmetic(op, a, b);
            }
            (Op::Eq, [a, b]) if a.ty() == Type::Int => self.compare(a, b)?.is_eq(),
            (Op::Ne, [a, b]) if a.ty() == Type::Int => self.compare(a, b)?.is_ne(),
            (Op::Eq | Op::Iff, [a, b]) => self.value(a)? == self.value(b)?,
            (Op::Ne, [a, b]) => self.value(a)? != self.value(b)?,
            (Op::Lt, [a, b]) => self.compare(a, b)?.is_lt(),
            (Op::Le, [a, b]) => self.compare(a, b)?.is_le(),
            (Op::Gt, [a, b]) => self.compare(a, b)?.is_gt(),
            (Op::Ge, [a, b]) => self.compare(a, b)?.is_ge(),
            (Op::Not, [a]) => !self.holds(a)?,
            (Op::And, operands) => !self.some(operands.iter().map(|operand| (operand, false)))?,
            (Op::Or, operands) => self.some(operands.iter().map(|operand| (operand, true)))?,
            (Op::Implies, [a, b]) => self.some([(a, false), (b, true)].into_iter())?,
            (Op::Forall(_, ty), [body]) => !self.witnessed(*ty, body, false)?,
            (Op::Exists(_, ty), [body]) => self.witnessed(*ty, body, true)?,
            _ => return Err(Stuck::Undecided),
        };
        Ok(Value::Bool(truth))
    }

    /// Whether some formula has the truth value beside it. Outside a program's expression, a later
    /// formula can give the answer although an earlier one is stuck.
    fn some<'t>(&mut self, formulas: impl Iterator<Item = (&'t Term, bool)>) -> Evaluated<bool> {
        let mut answer = Ok(false);
        for (formula, wanted) in formulas {
            match self.holds(formula) {
                Ok(value) if value == wanted => return Ok(true),
                Ok(_) => {}
                Err(stuck) if self.aborts => return Err(stuck),
                Err(stuck) => answer = Err(stuck),
            }
        }
        answer
    }

    fn compare(&mut self, a: &Term, b: &Term) -> Evaluated<Ordering> {
        let (a, b) = (self.int(a)?, self.int(b)?);
        self.note_comparison(&a, [&b]);
        self.note_comparison(&b, [&a]);
        Ok(a.cmp(&b))
    }

    fn arithmetic(&mut self, op: &Op, a: &Term, b: &Term) -> Evaluated {
        let (a, b) = (self.int(a)?, self.int(b)?);
        self.spend((a.bits() / 512 + 1) * (b.bits() / 512 + 1))?;
        Ok(Value::Int(match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul if a.bits() + b.bits() <= NUMBER_BITS => a * b,
            Op::Div if b.is_zero() => return self.by_zero("/", a),
            Op::Mod if b.is_zero() => return self.by_zero("%", a),
            Op::Div => a.div_euclid(&b),
            Op::Mod => a.rem_euclid(&b),
            _ => return Err(Stuck::Undecided),
        }))
    }

    fn by_zero(&mut self, operator: &str, dividend: BigInt) -> Evaluated {
        if self.aborts {
            Err(Stuck::Aborted)
        } else if self.state.division_is_open {
            Err(Stuck::Open)
        } else {
            Ok(self.unknown((operator.into(), vec![Value::Int(dividend)]), Type::Int))
        }
    }

    fn cell(&mut self, array: &Term, index: &Term, stored: Option<&Term>) -> Evaluated {
        let (Value::Array(mut cells), index) = (self.value(array)?, self.int(index)?) else {
            return Err(Stuck::Undecided);
        };
        self.indices.insert(index.clone());
        self.note_comparison(&index, cells.keys());
        if self.aborts
            && self.length(array)?.is_some_and(|length| index < BigInt::ZERO || index >= length)
        {
            return Err(Stuck::Aborted);
        }
        let Some(stored) = stored else {
            return Ok(Value::Int(cells.get(&index).cloned().unwrap_or_default()));
        };
        let stored = self.int(stored)?;
        self.spend(cells.len() as u64)?;
        match stored.is_zero() {
            true => Arc::make_mut(&mut cells).remove(&index),
            false => Arc::make_mut(&mut cells).insert(index, stored),
        };
        Ok(Value::Array(cells))
    }

    /// The length that the array was declared with, if any.
    fn length(&mut self, array: &Term) -> Evaluated<Option<BigInt>> {
        match (array.op(), array.args()) {
            (Op::Var(variable), _) if let Some(length) = &variable.length => {
                Evaluator::new(self.functions, self.state).int(length).map(Some)
            }
            (Op::Store, [updated, ..]) => self.length(updated),
            (Op::Ite, [condition, then, otherwise]) => {
                let branch = if self.holds(condition)? { then } else { otherwise };
                self.length(branch)
            }
            (Op::Var(_) | Op::Apply(..), _) => Ok(None),
            _ => Err(Stuck::Undecided),
        }
    }

    fn unknown(&mut self, application: Application, ty: Type) -> Value {
        let value =
            self.state.applications.get(&application).cloned().unwrap_or_else(|| Value::zero(ty));
        self.unknowns.insert(application, ty);
        value
    }

    fn apply(&mut self, name: &Name, arguments: &[Term], ty: Type) -> Evaluated {
        let values: Evaluated<Vec<Value>> = arguments.iter().map(|a| self.value(a)).collect();
        let application = (name.clone(), values?);
        let Some(function) = self.functions.get(name) else {
            return Ok(self.unknown(application, ty));
        };
        if let Some(known) = self.calls.get(&application) {
            return Ok(known.clone());
        }
        let arguments =
            function.parameters.iter().cloned().zip(application.1.iter().cloned()).collect();
        let outer = (self.arguments.replace(arguments), std::mem::replace(&mut self.aborts, false));
        let result = self.value(&function.body);
        (self.arguments, self.aborts) = outer;
        self.calls.insert(application, result.clone()?);
        result
    }
}
