//! The first state of a run, from settings such as `x=3` and `a=[3,1,2]`.

use crate::language::resolve::{Meaning, Module, Space};
use crate::semantics::{Evaluator, State, Value};
use crate::text::suggestion;
use crate::trusted::logic::{Functions, Type, Var};
use num_bigint::BigInt;
use std::collections::BTreeMap;

pub(super) struct Settings<'a> {
    pub module: &'a Module,
    pub functions: &'a Functions,
    /// What can be set.
    pub variables: Vec<Var>,
}

impl Settings<'_> {
    pub fn apply(&self, setting: &str, state: &mut State) -> Result<(), String> {
        let Some((target, text)) = setting.split_once('=') else {
            return Err(format!("`--set {setting}` needs a value, as in `--set x=3`"));
        };
        let (name, index) =
            match target.trim().strip_suffix(']').and_then(|cell| cell.split_once('[')) {
                Some((array, index)) => (array, Some(index)),
                None => (target.trim(), None),
            };
        let Some(variable) = self.variables.iter().find(|x| **x.name() == *name) else {
            let known = self.variables.iter().map(|x| &**x.name()).collect();
            return Err(format!("there is no variable named `{name}`{}", suggestion(name, known)));
        };
        let wanted = match variable.ty() {
            Type::Int => "an integer",
            Type::Array => "cells, as in `a=[3,1,2]` or `a[5]=1`",
            _ => "`true` or `false`",
        };
        let value = self.value(state.get(variable), index, text.trim());
        let value = value
            .ok_or_else(|| format!("`--set {setting}` does not fit: `{name}` takes {wanted}"))?;
        state.variables.insert(variable.clone(), value);
        Ok(())
    }

    fn value(&self, old: Value, index: Option<&str>, text: &str) -> Option<Value> {
        match (old, index) {
            (Value::Int(_), None) => self.integer(text).map(Value::Int),
            (Value::Bool(_), None) => text.parse().ok().map(Value::Bool),
            (Value::Array(_), None) => self.cells(text).map(Value::array),
            (Value::Array(cells), Some(index)) => {
                let mut cells = (*cells).clone();
                cells.insert(self.integer(index)?, self.integer(text)?);
                Some(Value::array(cells))
            }
            _ => None,
        }
    }

    /// `[3, 1, 2]`, or `[5: 1]` as a state is printed.
    fn cells(&self, text: &str) -> Option<BTreeMap<BigInt, BigInt>> {
        let mut cells = BTreeMap::new();
        for (at, cell) in
            text.strip_prefix('[')?.strip_suffix(']')?.split_terminator(',').enumerate()
        {
            match cell.split_once(':') {
                Some((index, value)) => cells.insert(self.integer(index)?, self.integer(value)?),
                None => cells.insert(at.into(), self.integer(cell)?),
            };
        }
        Some(cells)
    }

    /// A number, a character or a named value.
    fn integer(&self, text: &str) -> Option<BigInt> {
        let text = text.trim();
        if let ['\'', character, '\''] = text.chars().collect::<Vec<_>>()[..] {
            return Some(u32::from(character).into());
        }
        let Some(Meaning::Term(_, term)) = self.module.meaning(Space::Expression, text) else {
            return text.replace('−', "-").parse().ok();
        };
        match Evaluator::new(self.functions, &State::default()).value(term) {
            Ok(Value::Int(value)) if term.variables().is_empty() => Some(value),
            _ => None,
        }
    }
}
