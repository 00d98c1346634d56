//! Values, and states that give a value to each variable.

use crate::trusted::logic::{Map, Name, Op, Role, Term, Type, Var};
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(BigInt),
    Bool(bool),
    /// The cells that are not 0.
    Array(Arc<BTreeMap<BigInt, BigInt>>),
}

/// A function and its arguments. `x / 0` and `x % 0` count as the functions `/` and `%` of `x`.
pub type Application = (Name, Vec<Value>);

/// What is not listed is 0, `false` or an array of zeros.
#[derive(Clone, Default, PartialEq)]
pub struct State {
    pub variables: Map<Var, Value>,
    /// The values of functions without a body.
    pub applications: Map<Application, Value>,
    /// Whether `x / 0` and `x % 0` have no value here, so that evaluation gets stuck at them.
    pub division_is_open: bool,
}

impl Value {
    pub fn zero(ty: Type) -> Value {
        match ty {
            Type::Int => Value::Int(BigInt::zero()),
            Type::Array => Value::Array(Arc::default()),
            Type::Bool | Type::Trace => Value::Bool(false),
        }
    }

    pub fn array(cells: impl IntoIterator<Item = (BigInt, BigInt)>) -> Value {
        Value::Array(Arc::new(cells.into_iter().filter(|(_, value)| !value.is_zero()).collect()))
    }

    /// A term with this value. An array's term updates a constant that no state lists.
    pub fn literal(&self) -> Term {
        match self {
            Value::Int(number) => Term::int(number.clone()),
            Value::Bool(truth) => Term::bool(*truth),
            Value::Array(cells) => {
                let zeros = Var::new(&"all zeros".into(), Type::Array, Role::Constant);
                cells.iter().fold(zeros.term(), |array, (index, cell)| {
                    Term::new(Op::Store, [array, Term::int(index.clone()), Term::int(cell.clone())])
                })
            }
        }
    }

    /// How many machine words it holds, roughly.
    pub fn size(&self) -> usize {
        match self {
            Value::Int(number) => 1 + number.bits() as usize / 64,
            Value::Bool(_) => 1,
            Value::Array(cells) => 1 + cells.len(),
        }
    }
}

impl State {
    pub fn get(&self, variable: &Var) -> Value {
        self.variables.get(variable).cloned().unwrap_or_else(|| Value::zero(variable.ty()))
    }

    pub fn set(&mut self, variables: &[Var], values: Vec<Value>) {
        self.variables.extend(variables.iter().cloned().zip(values));
    }

    pub fn with(&self, variables: &[Var], values: &[Value]) -> State {
        let mut changed = self.clone();
        changed.set(variables, values.to_vec());
        changed
    }
}

/// `x'` for each `x`.
pub fn primed(variables: &[Var]) -> Vec<Var> {
    variables.iter().map(|x| x.with_role(Role::Primed)).collect()
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Int(value) => write!(out, "{value}"),
            Value::Bool(value) => write!(out, "{value}"),
            Value::Array(cells) => {
                let cells: Vec<String> =
                    cells.iter().map(|(index, value)| format!("{index}: {value}")).collect();
                write!(out, "[{}]", cells.join(", "))
            }
        }
    }
}
