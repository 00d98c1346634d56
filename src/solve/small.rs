//! Looks for a small state that satisfies some formulas, where Z3 finds no state by itself.
//!
//! Z3 gets the formulas grounded: each quantifier ranges over a few numbers. The result is neither
//! weaker nor stronger than the formulas, so a state counts only if evaluation confirms it.

use super::differences::Differences;
use super::log::QueryKind;
use super::model::{CheckedModel, cell, number, variables};
use super::unfold::Unfolder;
use super::{Sample, Solver};
use crate::trusted::logic::{Has, Op, Substitution, Term, Type};
use crate::trusted::solver::{Context, Query, Reply, Tactic};

/// The greatest value and index in each of the searches. The least is -1.
const SIZES: [i32; 2] = [2, 4];
/// How often a search without bounds learns from a wrong state.
const FREE_ROUNDS: usize = 4;
const MOST_VALUES: usize = 16;
const MOST_INSTANCES: usize = 2_000;
const WORK: u32 = 150_000;

struct Grounding {
    /// What the quantifiers range over.
    values: Vec<Term>,
    constraints: Vec<Term>,
    /// How deep all calls are unfolded.
    depth: i32,
    /// These are unfolded too.
    calls: Vec<Term>,
}

impl Grounding {
    fn add_values(&mut self, values: impl Iterator<Item = Term>) {
        for value in values {
            if self.values.len() < MOST_VALUES && !self.values.contains(&value) {
                self.values.push(value);
            }
        }
    }
}

impl Solver<'_> {
    pub(super) fn small_state(&mut self, formulas: &[Term]) -> Option<Sample> {
        for size in SIZES {
            let values = (-1..=size).map(Term::int).collect();
            let grounding = Grounding {
                values,
                constraints: self.bounds(formulas, size),
                depth: size + 1,
                calls: Vec::new(),
            };
            if let Some(checked) =
                self.model_of(formulas, &grounding).filter(|checked| checked.sample.confirmed)
            {
                return Some(checked.sample);
            }
        }
        self.state_without_bounds(formulas)
    }

    /// The quantifiers also range over the formulas' indices, and the values of each wrong state.
    fn state_without_bounds(&mut self, formulas: &[Term]) -> Option<Sample> {
        let Differences { indices, constraints } = Differences::of(formulas, self.functions());
        let mut grounding =
            Grounding { values: Vec::new(), constraints, depth: 2, calls: Vec::new() };
        let is_cell = |term: &Term| {
            *term.op() == Op::Select && term.loose() == 0 && !term.has(Has::Quantifier)
        };
        let cells = Term::subterms_of(formulas, |_| true, is_cell);
        grounding.add_values(
            (-1..=3)
                .map(Term::int)
                .chain(indices)
                .chain(cells.iter().map(|cell| cell.args()[1].clone())),
        );
        for _ in 0..FREE_ROUNDS {
            let CheckedModel { sample, calls, .. } = self.model_of(formulas, &grounding)?;
            if sample.confirmed {
                return Some(sample);
            }
            let known = grounding.values.len() + grounding.calls.len();
            let scalars = sample.variables.iter().filter_map(|x| number(sample.state.get(x)));
            grounding.add_values(scalars.chain(sample.shown_indices()).map(Term::int));
            for call in calls {
                if !grounding.calls.contains(&call) {
                    grounding.calls.push(call);
                }
            }
            if grounding.values.len() + grounding.calls.len() == known {
                break;
            }
        }
        None
    }

    /// That every integer, and every cell with a small index, lies between -1 and the size.
    fn bounds(&self, formulas: &[Term], size: i32) -> Vec<Term> {
        let is_small = |term: Term| {
            Term::binary(Op::Le, &Term::int(-1), &term).and(&Term::binary(
                Op::Le,
                &term,
                &Term::int(size),
            ))
        };
        let mut bounds = Vec::new();
        for variable in variables(formulas, self.functions()) {
            match variable.ty() {
                Type::Int => bounds.push(is_small(variable.term())),
                Type::Array => {
                    bounds.extend((-1..=size).map(|index| is_small(cell(&variable, &index.into()))))
                }
                _ => {}
            }
        }
        bounds
    }

    fn model_of(&mut self, formulas: &[Term], grounding: &Grounding) -> Option<CheckedModel> {
        let mut expander =
            QuantifierExpander { values: &grounding.values, instances_left: MOST_INSTANCES };
        let expanded = formulas
            .iter()
            .map(|formula| expander.expanded(formula))
            .collect::<Option<Vec<Term>>>()?;
        let mut query = self.definitions.query(&[&expanded[..], &grounding.constraints].concat());
        let mut unfolder = Unfolder::default();
        for _ in 0..grounding.depth {
            unfolder.deepen(&self.definitions, &mut query);
        }
        unfolder.unfold(&self.definitions, &mut query, grounding.calls.clone());
        // One hypothesis is cheaper than hundreds.
        let query = Query::of(&[Term::all(query.hypotheses().iter().cloned())]);
        let tried = self.attempt_in(
            Context::Private,
            QueryKind::SmallState,
            &query,
            Tactic::Incremental,
            WORK,
        );
        if matches!(tried.reply, Reply::Sat) {
            self.smallest(&query, formulas, tried.attempt)
        } else {
            None
        }
    }
}

struct QuantifierExpander<'a> {
    values: &'a [Term],
    instances_left: usize,
}

impl QuantifierExpander<'_> {
    /// The formula as if each quantifier ranged over the values. None if a quantifier ranges over
    /// arrays, or the result gets too large.
    fn expanded(&mut self, formula: &Term) -> Option<Term> {
        let mut is_possible = true;
        let result = formula.rewrite(&mut |term, _| match term.op() {
            Op::Forall(..) | Op::Exists(..) => {
                let instances = self.instances(term);
                is_possible &= instances.is_some();
                Some(instances.unwrap_or(Term::bool(true)))
            }
            _ => (!term.has(Has::Quantifier)).then(|| term.clone()),
        });
        is_possible.then_some(result)
    }

    fn instances(&mut self, quantifier: &Term) -> Option<Term> {
        let (variable, body) = quantifier.open()?;
        let values: Vec<Term> = match variable.ty() {
            Type::Int => self.values.to_vec(),
            Type::Bool => vec![Term::bool(false), Term::bool(true)],
            _ => return None,
        };
        self.instances_left = self.instances_left.checked_sub(values.len())?;
        let instance = |value: Term| {
            self.expanded(&body.substitute(&Substitution(vec![(variable.clone(), value)])))
        };
        let instances = values.into_iter().map(instance).collect::<Option<Vec<Term>>>()?;
        Some(if matches!(quantifier.op(), Op::Forall(..)) {
            Term::all(instances)
        } else {
            Term::any(instances)
        })
    }
}
