//! Finds which of a loop's cases, from `cases` or `split`, can hold in a symbolic state.

use super::state::SymbolicState;
use super::{Inferred, InvariantInference};
use crate::semantics::{Evaluator, Value};
use crate::solve::Answer;
use crate::text::{Span, limits};
use crate::trusted::logic::{Loop, Op, Term, Type, Var};
use crate::trusted::solver::Condition;

/// After this many values of an expression, the search asks whether it is bounded at all.
const FEW_VALUES: usize = 8;

#[derive(Clone, Copy)]
pub enum Cases<'l> {
    Listed(&'l [Term], Span),
    /// One case for each combination of values of these expressions.
    Split(&'l [Term], Span),
}

pub fn too_many() -> String {
    format!("the loop reaches more than {} cases", limits::INFERRED_CASES)
}

fn has_value(expression: &Term, value: &Term) -> Term {
    match expression.ty() {
        Type::Bool if value.is_true() => expression.clone(),
        Type::Bool => expression.not(),
        _ => expression.equals(value),
    }
}

impl<'l> Cases<'l> {
    pub fn of(repeat: &'l Loop) -> Option<Cases<'l>> {
        match (&repeat.cases, &repeat.split) {
            (Some((cases, span)), _) => Some(Cases::Listed(cases, *span)),
            (_, Some((expressions, span))) => Some(Cases::Split(expressions, *span)),
            (None, None) => None,
        }
    }

    pub fn span(self) -> Span {
        let (Cases::Listed(_, span) | Cases::Split(_, span)) = self;
        span
    }

    pub fn listed(self) -> &'l [Term] {
        if let Cases::Listed(cases, _) = self { cases } else { &[] }
    }

    pub fn variables(self) -> impl Iterator<Item = Var> {
        let (Cases::Listed(terms, _) | Cases::Split(terms, _)) = self;
        terms.iter().flat_map(Term::variables)
    }
}

impl InvariantInference<'_, '_> {
    pub fn cases_in(&mut self, cases: Cases, state: &SymbolicState) -> Inferred<Vec<Term>> {
        match cases {
            Cases::Listed(cases, _) => {
                let possible = cases.iter().filter(|case| self.assume(state, case).is_some());
                Ok(possible.cloned().collect())
            }
            Cases::Split(expressions, _) => self.combinations(expressions, state),
        }
    }

    fn combinations(&mut self, expressions: &[Term], state: &SymbolicState) -> Inferred<Vec<Term>> {
        let Some((first, others)) = expressions.split_first() else {
            return Ok(vec![Term::bool(true)]);
        };
        let mut cases = Vec::new();
        for value in self.values(first, state)? {
            let has_value = has_value(first, &value);
            if let Some(state) = self.assume(state, &has_value) {
                for rest in self.combinations(others, &state)? {
                    cases.push(has_value.and(&rest));
                }
            }
            if cases.len() > limits::INFERRED_CASES {
                return Err(too_many());
            }
        }
        Ok(cases)
    }

    /// Literals, among which are all the values that the expression has in these states.
    fn values(&mut self, expression: &Term, state: &SymbolicState) -> Inferred<Vec<Term>> {
        let value = state.value(expression, &self.background);
        if value.is_literal() {
            return Ok(vec![value]);
        } else if value.ty() == Type::Bool {
            return Ok(vec![Term::bool(false), Term::bool(true)]);
        }
        let mut numbers = Vec::new();
        while numbers.len() <= limits::INFERRED_CASES {
            if numbers.len() == FEW_VALUES && self.can_be_huge(&value, state) {
                break;
            }
            let is_found =
                Term::any(numbers.iter().cloned().map(|number| value.equals(&Term::int(number))));
            let has_no_other = Condition::implies(&state.known(), &is_found);
            let found = match self.solver.decide(self.facts, &has_no_other) {
                Answer::Holds => {
                    numbers.sort();
                    return Ok(numbers.into_iter().map(Term::int).collect());
                }
                Answer::Refuted(found) => found,
                Answer::Undecided(why) => {
                    return Err(format!("its values were not decided ({})", why.reason));
                }
            };
            match Evaluator::new(&self.background.functions, &found.sample.state).value(&value) {
                Ok(Value::Int(number)) if !numbers.contains(&number) => numbers.push(number),
                _ => return Err("its values could not be computed".into()),
            }
        }
        Err(too_many())
    }

    /// A value that can pass 128 bits counts as unbounded, which saves listing a thousand values.
    fn can_be_huge(&mut self, value: &Term, state: &SymbolicState) -> bool {
        let is_above = Term::binary(Op::Gt, value, &Term::int(i128::MAX));
        let is_below = Term::binary(Op::Lt, value, &Term::int(i128::MIN));
        let is_huge = state.known().and(&is_above.or(&is_below));
        self.solver.satisfiable(self.facts, &is_huge) == Some(true)
    }
}
