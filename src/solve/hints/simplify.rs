//! Prepares the formulas for the search: splits them into conjuncts, and replaces `x` by `e`
//! wherever a conjunct says `x = e`, so that equal terms look alike. Each step is itself a hint.

use super::ground::Polarity;
use super::levels::HintSearch;
use crate::trusted::logic::{Has, Name, Op, Set, Substitution, Term, Type, Var};
use crate::trusted::solver::hint::Hint;

/// A variable is not replaced by a term with more symbols.
const LARGEST_VALUE: u32 = 60;
const MOST_REPLACED: usize = 50;
/// Once a formula has this many symbols, its calls are no longer inlined but unfolded one by one.
const LARGEST_INLINED: u32 = 2_000;

impl HintSearch {
    pub fn simplify(&mut self, formulas: &[Term]) {
        self.find_pattern_predicates(formulas);
        let (mut parts, mut seen) = (Vec::new(), Set::default());
        for formula in formulas {
            let inlined = self.inline(formula);
            self.split_conjuncts(&inlined, true, &mut parts, &mut seen);
        }
        let mut values = Substitution::default();
        let mut kept = Vec::new();
        for part in parts {
            let is_candidate = *part.op() == Op::Eq && values.0.len() < MOST_REPLACED;
            match is_candidate.then(|| definition(&self.replace(&part, &values))).flatten() {
                Some((variable, value)) => self.define(&mut values, variable, value),
                None => kept.push(part),
            }
        }
        for part in kept {
            let replaced = self.replace(&part, &values);
            self.ground.add(&replaced, Polarity::True, 0);
        }
        // A value may have calls and quotients that stand nowhere else, or serve as a witness.
        for (_, value) in &values.0 {
            self.ground.add(value, Polarity::Either, 1);
        }
    }

    /// Replaces calls by their functions' bodies, where `is_inlined` says so.
    pub fn inline(&mut self, formula: &Term) -> Term {
        let mut term = formula.clone();
        while term.size() < LARGEST_INLINED
            && let Some(function) = term.functions().into_iter().find(|name| self.is_inlined(name))
            && let Some(unfolded) =
                self.hinted.add(Hint::Unfolding { term: term.clone(), function })
        {
            term = unfolded;
        }
        term
    }

    pub fn is_inlined(&self, name: &Name) -> bool {
        self.functions.get(name).is_some_and(|function| !function.is_recursive())
            && !self.kept_as_calls.contains(name)
    }

    /// Finds the predicates that the library's lemmas or the file's have as patterns.
    fn find_pattern_predicates(&mut self, formulas: &[Term]) {
        let body = |call: &Term| {
            call.function().and_then(|name| self.functions.get(name)).map(|function| &function.body)
        };
        let calls_in = |terms: &[Term]| {
            Term::subterms_of(terms, |term| term.has(Has::Function), |term| body(term).is_some())
        };
        let facts: Vec<Term> = formulas
            .iter()
            .filter(|formula| matches!(formula.op(), Op::Forall(..)))
            .cloned()
            .collect();
        let mut calls = calls_in(&facts);
        calls.retain(|call| {
            call.loose() > 0 && body(call).is_some_and(|body| body.has(Has::Quantifier))
        });
        calls.extend(calls_in(&self.library));
        let predicates = calls.iter().filter(|call| call.ty() == Type::Bool);
        self.kept_as_calls = predicates.filter_map(Term::function).cloned().collect();
    }

    /// Collects the conjuncts that must hold if the formula has this truth value.
    fn split_conjuncts(
        &mut self,
        formula: &Term,
        truth: bool,
        parts: &mut Vec<Term>,
        seen: &mut Set<(Term, bool)>,
    ) {
        if !seen.insert((formula.clone(), truth)) {
            return;
        }
        match (formula.op(), formula.args(), truth) {
            (Op::Not, [a], _) => self.split_conjuncts(a, !truth, parts, seen),
            (Op::And, operands, true) | (Op::Or, operands, false) => {
                operands
                    .iter()
                    .for_each(|operand| self.split_conjuncts(operand, truth, parts, seen));
            }
            (Op::Implies, [a, b], false) => {
                self.split_conjuncts(a, true, parts, seen);
                self.split_conjuncts(b, false, parts, seen);
            }
            (Op::Exists(..), _, true) | (Op::Forall(..), _, false) => {
                if let Some(body) = self.hinted.add(Hint::Witness { quantifier: formula.clone() }) {
                    self.split_conjuncts(&body, truth, parts, seen);
                }
            }
            (Op::Ne, [a, b], false) => parts.push(a.equals(b)),
            _ => parts.push(if truth { formula.clone() } else { formula.not() }),
        }
    }

    fn replace(&mut self, formula: &Term, values: &Substitution) -> Term {
        let is_used =
            |(variable, _): &&(Var, Term)| formula.mentions(std::slice::from_ref(variable));
        let substitution = Substitution(values.0.iter().filter(is_used).cloned().collect());
        if substitution.0.is_empty() {
            return formula.clone();
        }
        self.hinted
            .add(Hint::Replacement { formula: formula.clone(), substitution })
            .unwrap_or_else(|| formula.clone())
    }

    /// Adds a variable's value, and substitutes it into the earlier values.
    fn define(&mut self, values: &mut Substitution, variable: Var, value: Term) {
        let new = Substitution(vec![(variable, value)]);
        for (earlier, value) in &mut values.0 {
            *value = self.replace(&earlier.equals(value), &new).args()[1].clone();
        }
        values.0.extend(new.0);
    }
}

/// Reads an equation as the value of a variable.
fn definition(equation: &Term) -> Option<(Var, Term)> {
    let [left, right] = equation.args() else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(side, value)| {
        let variable = Var::of(side).filter(|variable| variable.ty() != Type::Bool)?;
        let fits =
            value.size() <= LARGEST_VALUE && !value.mentions(std::slice::from_ref(&variable));
        fits.then(|| (variable, value.clone()))
    })
}
