//! Guesses values for the quantified variables that no trigger fixes, such as the witness of an
//! `exists`. A guess solves a relation in the quantifier's body, or is a term that occurs nearby.

use super::algebra::{Bindings, LinearEquation, rounded, slack};
use super::ground::{Distance, GroundTerm, GroundTerms};
use super::matching::{GuessedBindings, Instantiation, nearest, solutions};
use super::triggers::Quantified;
use crate::trusted::logic::{Has, Op, Role, Term, Type, Var};
use crate::trusted::solver::hint::Polynomial;

/// How many earlier witnesses are combined in sums, differences and products.
const MOST_WITNESSES: usize = 4;
/// Guessing is as much work as this many matches.
const GUESS_TRIES: usize = 5;
/// The distance added to an end of a variable's range, if the variable has a trigger.
const BOUND_PENALTY: Distance = 3;
/// A `forall` with more variables than this, and no patterns, would have too many instances.
const MOST_UNMATCHED_VARIABLES: usize = 2;

impl Quantified {
    /// Extends the matches with values for the remaining variables, and keeps the `count` nearest.
    pub fn complete(
        &self,
        start: Vec<Instantiation>,
        ground: &GroundTerms,
        limit: Distance,
        count: usize,
    ) -> Vec<Instantiation> {
        let mut matches = nearest(start, count);
        while matches.iter().any(|found| found.bindings.len() < self.variables.len()) {
            let mut longer = Vec::new();
            for so_far in &matches {
                let guesses = self.guesses(so_far, ground, limit - so_far.distance);
                for (bindings, distance) in guesses {
                    longer.push(so_far.with(bindings, distance));
                }
            }
            longer.retain(|found| found.distance <= limit);
            matches = nearest(longer, count);
        }
        matches
    }

    /// Ways to give a value to at least one more variable, if there is one left.
    fn guesses(
        &self,
        so_far: &Instantiation,
        ground: &GroundTerms,
        distance_left: Distance,
    ) -> GuessedBindings {
        let is_open = |variable: &&Var| so_far.bindings.iter().all(|(bound, _)| bound != *variable);
        let open: Vec<Var> = self.variables.iter().filter(is_open).cloned().collect();
        let Some(next) = open.first() else { return vec![(Bindings::new(), 0)] };
        if !ground.spend(GUESS_TRIES) {
            return Vec::new();
        }
        let (mut solved, mut bounds) = (Vec::new(), Vec::new());
        let body = so_far.apply(&self.body);
        for relation in relations(&body, &open) {
            match slack(&relation) {
                Some(slack) => bounds.extend(solve_comparison(&slack, &open)),
                None => solved.extend(solve_equation(&relation, &open)),
            }
            if self.needs_witness() {
                solved.extend(for_dividend(&relation, &open));
            }
        }
        // An equation such as `k = k` gives no value.
        solved.retain(|(bindings, _)| !bindings.is_empty());
        if self.is_lemma() {
            solved.truncate(1);
            solved.retain(|(_, distance)| *distance == 0);
        }
        solved.extend(divisors_for(next, &body, ground));
        if self.is_lemma() {
            return solved;
        }
        // Beyond its matches, a `forall` is needed at most at the ends of its range.
        let mut patterns = self.triggers.iter().flatten();
        let has_pattern = patterns.any(|pattern| pattern.mentions(std::slice::from_ref(next)));
        if has_pattern && !self.needs_witness() {
            let ends = bounds.into_iter().filter(|_| self.variables.len() == 1);
            solved.extend(ends.map(|(bindings, distance)| (bindings, distance + BOUND_PENALTY)));
            return solved;
        }
        if !self.needs_witness() && open.len() > MOST_UNMATCHED_VARIABLES {
            return solved;
        }
        let penalty = Distance::from(!solved.is_empty());
        let values = match next.ty() {
            Type::Int => numbers_in_scope(ground, distance_left.saturating_sub(penalty)),
            Type::Bool => vec![(Term::bool(false), 0), (Term::bool(true), 0)],
            _ => ground
                .cells
                .iter()
                .map(|cell| (cell.term.args()[0].clone(), cell.distance))
                .collect(),
        };
        let in_scope =
            values.into_iter().map(|(value, distance)| (vec![(next.clone(), value)], distance));
        let others = bounds.into_iter().chain(in_scope);
        solved.extend(others.map(|(bindings, distance)| (bindings, distance + penalty)));
        solved
    }
}

/// If the body divides by the variable, each ground divisor is a guess for it.
fn divisors_for(variable: &Var, body: &Term, ground: &GroundTerms) -> GuessedBindings {
    let divides_by_it =
        |term: &Term| matches!(term.op(), Op::Div | Op::Mod) && term.args()[1] == **variable;
    if body.subterms(|term| term.has(Has::Division), divides_by_it).is_empty() {
        return Vec::new();
    }
    let guess = |division: &GroundTerm| {
        let divisor = division.term.args()[1].clone();
        (vec![(variable.clone(), divisor)], division.distance)
    };
    ground.divisions.iter().map(guess).collect()
}

/// The equations and comparisons about the variables, equations first.
fn relations(body: &Term, open: &[Var]) -> Vec<Term> {
    let is_relation =
        |term: &Term| matches!(term.op(), Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge);
    let mut found =
        body.subterms(|term| term.mentions(open), |term| is_relation(term) && term.loose() == 0);
    found.retain(|relation| relation.mentions(open));
    found.sort_by_key(|relation| *relation.op() != Op::Eq);
    found
}

fn solve_equation(equation: &Term, open: &[Var]) -> GuessedBindings {
    let [left, right] = equation.args() else { return Vec::new() };
    if left.ty() != Type::Int {
        let sides = [(left, right), (right, left)].into_iter();
        let solved = sides.filter(|(_, value)| !value.mentions(open));
        let guess =
            |(side, value): (&Term, &Term)| Some((vec![(Var::of(side)?, value.clone())], 0));
        return solved.filter_map(guess).collect();
    }
    let zero = Term::binary(Op::Sub, left, right);
    let without_remainders = zero.rewrite(&mut |term, _| match (term.op(), term.args()) {
        (Op::Mod, [x, d]) => Some(Term::binary(Op::Sub, x, &rounded(x, d))),
        (Op::Neg | Op::Add | Op::Sub | Op::Mul, _) => None,
        _ => Some(term.clone()),
    });
    let equations =
        [zero, without_remainders].map(|zero| LinearEquation::of(&Polynomial::of(&zero), open));
    equations.iter().flatten().flat_map(solutions).collect()
}

/// `k / d = x` holds for `k = d * x`, and `k % d = x` may hold for `k = x`.
fn for_dividend(relation: &Term, open: &[Var]) -> GuessedBindings {
    let (Op::Eq, [left, right]) = (relation.op(), relation.args()) else { return Vec::new() };
    let undone = [(left, right), (right, left)].into_iter().filter_map(|(side, value)| {
        match (side.op(), side.args()) {
            (Op::Div, [dividend, divisor]) => {
                Some(dividend.equals(&Term::binary(Op::Mul, divisor, value)))
            }
            (Op::Mod, [dividend, _]) => Some(dividend.equals(value)),
            _ => None,
        }
    });
    undone.flat_map(|equation| solve_equation(&equation, open)).collect()
}

/// The last value for which a comparison holds, and the first for which it fails.
fn solve_comparison(slack: &Polynomial, open: &[Var]) -> GuessedBindings {
    let mut found = Vec::new();
    for (zero, distance) in [(slack.clone(), 0), (slack.plus(&Polynomial::number(1)), 1)] {
        let equation =
            LinearEquation::of(&zero, open).filter(|equation| equation.unknowns.len() == 1);
        let bindings =
            equation.and_then(|equation| equation.exact().or_else(|| equation.by_quotient()));
        found.extend(bindings.map(|bindings| (bindings, distance)));
    }
    found
}

/// Integer terms to try: 0 and the variables, indices and cells. At a greater distance come their
/// neighbours, calls and quotients, and combinations of earlier witnesses.
fn numbers_in_scope(ground: &GroundTerms, distance_left: Distance) -> Vec<(Term, Distance)> {
    let mut found = vec![(Term::int(0), 0)];
    found
        .extend(ground.variables.iter().map(|variable| (variable.term.clone(), variable.distance)));
    found.extend(ground.cells.iter().map(|cell| (cell.term.args()[1].clone(), cell.distance)));
    found.extend(ground.cells.iter().map(|cell| (cell.term.clone(), cell.distance)));
    found.retain(|(_, distance)| *distance <= distance_left);
    if distance_left == 0 {
        return found;
    }
    let one = Term::int(1);
    for (value, distance) in found.clone() {
        found.extend([Op::Add, Op::Sub].map(|op| (Term::binary(op, &value, &one), distance + 1)));
    }
    let others =
        ground.calls.iter().chain(&ground.divisions).filter(|other| other.term.ty() == Type::Int);
    found.extend(others.map(|other| (other.term.clone(), other.distance + 1)));
    let is_witness =
        |term: &&Term| Var::of(term).is_some_and(|variable| variable.role() == Role::Witness);
    let variables = ground.variables.iter().map(|variable| &variable.term);
    let witnesses: Vec<&Term> = variables.filter(is_witness).take(MOST_WITNESSES).collect();
    for first in &witnesses {
        found.push((Term::new(Op::Neg, [(*first).clone()]), 1));
        for second in &witnesses {
            found.extend([Op::Add, Op::Sub].map(|op| (Term::binary(op, first, second), 1)));
            if !ground.products.is_empty() {
                found.push((Term::binary(Op::Mul, first, second), 1));
            }
        }
    }
    found
}
