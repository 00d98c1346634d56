//! The states that messages show, in the user's names.

use super::Explainer;
use crate::semantics::{Evaluator, State, Value};
use crate::solve::Sample;
use crate::text::Diagnostic;
use crate::trusted::logic::{Role, Term, Var};
use num_bigint::BigInt;
use std::collections::BTreeSet;

pub type Entries = Vec<(String, String)>;

const SHOWN_ENTRIES: usize = 24;

/// A variable's value. An array shows its cells at `indices`, and those that are not 0.
pub fn state_entries(name: &str, value: &Value, indices: &BTreeSet<BigInt>) -> Entries {
    let Value::Array(cells) = value else { return vec![(name.into(), value.to_string())] };
    let indices: BTreeSet<&BigInt> = indices.iter().chain(cells.keys()).collect();
    indices
        .into_iter()
        .map(|at| (format!("{name}[{at}]"), cells.get(at).cloned().unwrap_or_default().to_string()))
        .collect()
}

pub fn listed(entries: &[(String, String)]) -> String {
    let mut shown: Vec<String> = entries
        .iter()
        .take(SHOWN_ENTRIES)
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    shown.extend((entries.len() > SHOWN_ENTRIES).then(|| "…".into()));
    if shown.is_empty() { "(no variable matters)".into() } else { shown.join(", ") }
}

/// The values of functions that have no definition, and perhaps those of `x / 0` and `x % 0`.
pub fn applications(state: &State, with_divisions: bool) -> Entries {
    let mut entries = Entries::new();
    for ((name, arguments), value) in &state.applications {
        let arguments = arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(", ");
        if !["/", "%"].contains(&&**name) {
            entries.push((format!("{name}({arguments})"), value.to_string()));
        } else if with_divisions {
            entries.push((format!("{arguments} {name} 0"), value.to_string()));
        }
    }
    entries.sort();
    entries
}

impl Explainer<'_, '_> {
    /// The variables as the file declares them, and then the others.
    pub(super) fn in_order(&self, variables: &[Var]) -> Vec<Var> {
        let mut variables = variables.to_vec();
        variables.sort_by_key(|x| {
            (x.role() == Role::Witness, self.module.position(x.name()), x.role() as u8)
        });
        variables.dedup();
        variables
    }

    /// A name for each variable, which tells it from the others of that name.
    pub(super) fn name_among(&self, variable: &Var, all: &[Var]) -> String {
        let name = self.printer.term(variable);
        let shadows = all.iter().any(|other| {
            other != variable && other.name() == variable.name() && other.is_declared()
        });
        match variable.role() {
            Role::Parameter if shadows => format!("parameter {name}"),
            Role::Witness if shadows => format!("bound {name}"),
            _ => name,
        }
    }

    /// The values of those variables that are `shown`.
    pub(super) fn entries(
        &self,
        variables: &[Var],
        shown: impl Fn(&Var) -> bool,
        state: &State,
        indices: &BTreeSet<BigInt>,
    ) -> Entries {
        let variables = self.in_order(variables);
        let entries = |x| state_entries(&self.name_among(x, &variables), &state.get(x), indices);
        variables.iter().filter(|x| shown(x)).flat_map(entries).collect()
    }

    pub(super) fn value(&self, term: &Term, state: &State) -> Option<Value> {
        Evaluator::new(self.solver.functions(), state).value(term).ok()
    }

    /// `?` if the term cannot be evaluated.
    pub(super) fn value_text(&self, term: &Term, state: &State) -> String {
        self.value(term, state).map_or("?".into(), |value| value.to_string())
    }

    /// Adds the state, in two rows if it has values from after a statement.
    pub(super) fn with_state(&self, mut diagnostic: Diagnostic, sample: &Sample) -> Diagnostic {
        let Sample { variables, state, indices, .. } = sample;
        let [mut before, after] = [false, true].map(|primed| {
            self.entries(variables, |x| (x.role() == Role::Primed) == primed, state, indices)
        });
        before.extend(applications(state, true));
        diagnostic = match after.is_empty() {
            true => diagnostic.row("state", listed(&before)),
            false => diagnostic.row("before", listed(&before)).row("after", listed(&after)),
        };
        let (mut all, mut names) = ([before, after].concat(), BTreeSet::new());
        all.retain(|(name, _)| names.insert(name.clone()));
        with_confidence(Diagnostic { state: Some(all), ..diagnostic }, sample)
    }
}

pub fn with_confidence(mut diagnostic: Diagnostic, sample: &Sample) -> Diagnostic {
    diagnostic.confirmed = sample.confirmed;
    if sample.confirmed {
        diagnostic
    } else {
        diagnostic.row("", "(a guess: evaluation could not confirm this state)")
    }
}
