use crate::trusted::logic::{Map, Name, Type, Var};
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

/// A function and its arguments. Division by zero counts as the functions `/` and `%` of the dividend.
pub type Application = (Name, Vec<Value>);

/// What is not listed is 0, `false` or an array of zeros.
#[derive(Clone, Default, PartialEq)]
pub struct State {
    pub variables: Map<Var, Value>,
    /// The values of functions that have no definition.
    pub applications: Map<Application, Value>,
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
}

impl State {
    pub fn get(&self, variable: &Var) -> Value {
        self.variables.get(variable).cloned().unwrap_or_else(|| Value::zero(variable.ty()))
    }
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
