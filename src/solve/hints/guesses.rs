//! Values for the variables that no pattern fixes, such as the witness of an `exists`.

use super::algebra::{Binding, LinearEquation, slack};
use super::patterns::{Match, nearest, solutions};
use super::rule::Rule;
use super::survey::{Distance, Survey};
use crate::trusted::logic::{Has, Op, Role, Term, Type, Var};
use crate::trusted::solver::hint::Polynomial;

/// How many earlier witnesses are added to each other.
const MOST_WITNESSES: usize = 4;
/// Guessing is as much work as this many matches.
const GUESS_TRIES: usize = 5;
/// The distance of a value that nothing asks for.
const UNASKED: Distance = 3;
/// A `forall` with more variables than this, and no patterns, would have too many instances.
const MOST_BLIND_VARIABLES: usize = 2;

impl Rule {
    /// The nearest ways to give values to the rest of the variables.
    pub fn complete(
        &self,
        start: Vec<Match>,
        survey: &Survey,
        limit: Distance,
        count: usize,
    ) -> Vec<Match> {
        let mut matches = nearest(start, count);
        while matches.iter().any(|found| found.binding.len() < self.variables.len()) {
            let mut longer = Vec::new();
            for so_far in &matches {
                let guesses = self.guesses(so_far, survey, limit - so_far.distance);
                longer.extend(
                    guesses.into_iter().map(|(binding, distance)| so_far.with(binding, distance)),
                );
            }
            longer.retain(|found| found.distance <= limit);
            matches = nearest(longer, count);
        }
        matches
    }

    /// Ways to give a value to at least one more variable, if there is one left.
    fn guesses(&self, so_far: &Match, survey: &Survey, room: Distance) -> Vec<(Binding, Distance)> {
        let is_open = |variable: &&Var| so_far.binding.iter().all(|(bound, _)| bound != *variable);
        let open: Vec<Var> = self.variables.iter().filter(is_open).cloned().collect();
        let Some(next) = open.first() else { return vec![(Binding::new(), 0)] };
        if !survey.spend(GUESS_TRIES) {
            return Vec::new();
        }
        let (mut solved, mut bounds) = (Vec::new(), Vec::new());
        let body = so_far.apply(&self.body);
        for relation in relations(&body, &open) {
            match slack(&relation) {
                Some(slack) => bounds.extend(solve_comparison(&slack, &open)),
                None => solved.extend(solve_equation(&relation, &open)),
            }
            if self.wants_witness() {
                solved.extend(for_dividend(&relation, &open));
            }
        }
        // An equation such as `k = k` gives no value.
        solved.retain(|(binding, _)| !binding.is_empty());
        if self.is_lemma() {
            solved.truncate(1);
            solved.retain(|(_, distance)| *distance == 0);
        }
        solved.extend(divisors_for(next, &body, survey));
        if self.is_lemma() {
            return solved;
        }
        // What is said of all values is wanted where its patterns match, and at most at the ends of its range.
        let has_pattern = self
            .triggers
            .iter()
            .flatten()
            .any(|pattern| pattern.mentions(std::slice::from_ref(next)));
        if has_pattern && !self.wants_witness() {
            let ends = bounds.into_iter().filter(|_| self.variables.len() == 1);
            solved.extend(ends.map(|(binding, distance)| (binding, distance + UNASKED)));
            return solved;
        }
        if !self.wants_witness() && open.len() > MOST_BLIND_VARIABLES {
            return solved;
        }
        let doubt = Distance::from(!solved.is_empty());
        let values = match next.ty() {
            Type::Int => numbers_in_scope(survey, room.saturating_sub(doubt)),
            Type::Bool => vec![(Term::bool(false), 0), (Term::bool(true), 0)],
            _ => survey
                .cells
                .iter()
                .map(|cell| (cell.term.args()[0].clone(), cell.distance))
                .collect(),
        };
        let in_scope =
            values.into_iter().map(|(value, distance)| (vec![(next.clone(), value)], distance));
        let others = bounds.into_iter().chain(in_scope);
        solved.extend(others.map(|(binding, distance)| (binding, distance + doubt)));
        solved
    }
}

/// If the body divides by the variable: whatever else is divided by.
fn divisors_for(variable: &Var, body: &Term, survey: &Survey) -> Vec<(Binding, Distance)> {
    let divides_by_it =
        |term: &Term| matches!(term.op(), Op::Div | Op::Mod) && term.args()[1] == **variable;
    if body.subterms(|term| term.has(Has::Division), divides_by_it).is_empty() {
        return Vec::new();
    }
    let divisors =
        survey.divisions.iter().map(|division| (&division.term.args()[1], division.distance));
    divisors
        .map(|(divisor, distance)| (vec![(variable.clone(), divisor.clone())], distance))
        .collect()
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

fn solve_equation(equation: &Term, open: &[Var]) -> Vec<(Binding, Distance)> {
    let [left, right] = equation.args() else { return Vec::new() };
    if left.ty() != Type::Int {
        let pinned =
            [(left, right), (right, left)].into_iter().filter(|(_, value)| !value.mentions(open));
        let bindings =
            pinned.filter_map(|(side, value)| Some(vec![(Var::of(side)?, value.clone())]));
        return bindings.map(|binding| (binding, 0)).collect();
    }
    let zero = Term::binary(Op::Sub, left, right);
    let without_remainders = zero.rewrite(&mut |term, _| match (term.op(), term.args()) {
        (Op::Mod, [x, d]) => {
            Some(Term::binary(Op::Sub, x, &Term::binary(Op::Mul, d, &Term::binary(Op::Div, x, d))))
        }
        (Op::Neg | Op::Add | Op::Sub | Op::Mul, _) => None,
        _ => Some(term.clone()),
    });
    let equations =
        [zero, without_remainders].map(|zero| LinearEquation::of(&Polynomial::of(&zero), open));
    equations.iter().flatten().flat_map(solutions).collect()
}

/// `k / d = x` holds for `k = d * x`, and `k % d = x` may hold for `k = x`.
fn for_dividend(relation: &Term, open: &[Var]) -> Vec<(Binding, Distance)> {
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

/// The values that make a comparison just true, or just false.
fn solve_comparison(slack: &Polynomial, open: &[Var]) -> Vec<(Binding, Distance)> {
    let mut found = Vec::new();
    for (zero, distance) in [(slack.clone(), 0), (slack.plus(&Polynomial::number(1)), 1)] {
        let equation =
            LinearEquation::of(&zero, open).filter(|equation| equation.unknowns.len() == 1);
        let binding =
            equation.and_then(|equation| equation.exact().or_else(|| equation.by_quotient()));
        found.extend(binding.map(|binding| (binding, distance)));
    }
    found
}

/// The variables, indices and cells; further off their neighbours; and then sums and multiples of earlier witnesses.
fn numbers_in_scope(survey: &Survey, room: Distance) -> Vec<(Term, Distance)> {
    let mut found = vec![(Term::int(0), 0)];
    found
        .extend(survey.variables.iter().map(|variable| (variable.term.clone(), variable.distance)));
    found.extend(survey.cells.iter().map(|cell| (cell.term.args()[1].clone(), cell.distance)));
    found.extend(survey.cells.iter().map(|cell| (cell.term.clone(), cell.distance)));
    found.retain(|(_, distance)| *distance <= room);
    if room == 0 {
        return found;
    }
    let one = Term::int(1);
    for (value, distance) in found.clone() {
        found.extend([Op::Add, Op::Sub].map(|op| (Term::binary(op, &value, &one), distance + 1)));
    }
    let others =
        survey.calls.iter().chain(&survey.divisions).filter(|other| other.term.ty() == Type::Int);
    found.extend(others.map(|other| (other.term.clone(), other.distance + 1)));
    let is_witness =
        |term: &&Term| Var::of(term).is_some_and(|variable| variable.role() == Role::Witness);
    let variables = survey.variables.iter().map(|variable| &variable.term);
    let witnesses: Vec<&Term> = variables.filter(is_witness).take(MOST_WITNESSES).collect();
    for first in &witnesses {
        found.push((Term::new(Op::Neg, [(*first).clone()]), 1));
        for second in &witnesses {
            found.extend([Op::Add, Op::Sub].map(|op| (Term::binary(op, first, second), 1)));
            if !survey.products.is_empty() {
                found.push((Term::binary(Op::Mul, first, second), 1));
            }
        }
    }
    found
}
