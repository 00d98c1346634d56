//! Counterexamples: a judgement, and a state from which a run is claimed to break it.

use super::*;
use crate::language::syntax::tree::Given;

pub struct Counterexample {
    pub stated: Stated,
    /// None for `by ?`.
    pub state: Option<Vec<Binding>>,
    /// From `by` to the end.
    pub by: Span,
}

/// One value for an integer or a Boolean; for an array, its cells from 0 on.
pub struct Binding {
    pub variable: Var,
    pub values: Vec<Term>,
}

impl Resolver<'_> {
    pub(super) fn counterexample(&mut self, written: &tree::Counterexample) -> Resolved<ClaimKind> {
        let stated = self.judgement(&written.judgement);
        let mut given = Set::default();
        let state = match &written.state {
            Filling::Hole(_) => None,
            Filling::Written(bindings) => Some(self.each(bindings, |r, binding| {
                if given.insert(&binding.name.name) {
                    return r.binding(binding);
                }
                r.report(binding.span, ValueTwice(binding.name.name.clone()))
            })?),
        };
        Ok(ClaimKind::Counterexample(Counterexample { stated: stated?, state, by: written.by }))
    }

    fn binding(
        &mut self,
        tree::Binding { name, value, span }: &tree::Binding,
    ) -> Resolved<Binding> {
        let is_in_state = |x: &Var| matches!(x.role(), Role::Program | Role::Constant);
        let Some(variable) = self.variable(name)?.filter(is_in_state) else {
            return self.report_name(name, TakesNoValue);
        };
        let name = name.name.clone();
        let (written, ty) = match (value, variable.ty()) {
            (Given::Cells(cells), Type::Array) => (&cells[..], Type::Int),
            (Given::Value(_), Type::Array) => return self.report(*span, ArrayNeedsCells(name)),
            (Given::Value(value), ty) => (std::slice::from_ref(value), ty),
            (Given::Cells(_), _) => return self.report(*span, CellsOfNoArray(name)),
        };
        let values = self.each(written, |r, e| match r.typed(e, ty)? {
            term if term.variables().is_empty() => Ok(term),
            _ => r.report(e.span, VariableInValue),
        })?;
        Ok(Binding { variable, values })
    }
}
