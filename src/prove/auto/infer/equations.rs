//! Turns an automaton into one regular expression for each state, by Arden's rule and substitution.
//! People read the results in messages and in `expand`, so they are simplified as they are built.

use super::graph::START;
use crate::text::limits;
use crate::trusted::logic::{Edge, Shape, Trace};
use crate::trusted::regular::shortest_difference;
use std::collections::BTreeMap;

/// The equation `T = T1 u1 | T2 u2 | ... | u` for the words that lead to a state. It maps state `i`
/// to `ui`, and None to `u`.
type Equation = BTreeMap<Option<usize>, Trace>;

/// Options up to this size are compared, to drop one that another covers.
const COMPARED_SIZE: u32 = 40;

/// The words that lead to each node. None if an expression gets larger than `limit`.
pub fn solve(nodes: usize, edges: &[Edge], limit: u32) -> Option<Vec<Trace>> {
    let is_within_limit = |trace: &Trace| trace.size() <= limit;
    let mut equations = vec![Equation::new(); nodes];
    for Edge { from, trace, to } in edges {
        let source = (*from != START).then_some(from.0);
        add(&mut equations[to.0], source, trace.clone());
    }
    // The states that the loop starts in go last, so that each expression reads from its start.
    let entry_classes: Vec<bool> =
        equations.iter().map(|equation| equation.contains_key(&None)).collect();
    let (mut open, mut eliminated): (Vec<usize>, _) = ((0..nodes).collect(), Vec::new());
    while let Some(&state) =
        open.iter().min_by_key(|&&state| (entry_classes[state], growth(state, &equations, &open)))
    {
        open.retain(|&other| other != state);
        if let Some(cycle) = equations[state].remove(&Some(state)) {
            for trace in equations[state].values_mut() {
                *trace = concatenate(trace, &repeat(&cycle));
            }
        }
        for &other in &open {
            let Some(onwards) = equations[other].remove(&Some(state)) else { continue };
            for (source, trace) in equations[state].clone() {
                add(&mut equations[other], source, concatenate(&trace, &onwards));
            }
            if !equations[other].values().all(is_within_limit) {
                return None;
            }
        }
        eliminated.push(state);
    }
    let mut solved = vec![Trace::never(); nodes];
    for state in eliminated.into_iter().rev() {
        for (source, trace) in &equations[state] {
            let option = source.map_or(trace.clone(), |source| concatenate(&solved[source], trace));
            solved[state] = either(&solved[state], &option);
        }
        if !is_within_limit(&solved[state]) {
            return None;
        }
    }
    Some(solved)
}

/// How many symbols eliminating this state adds (Delgado and Morais's weight).
fn growth(state: usize, equations: &[Equation], open: &[usize]) -> i64 {
    let size = |trace: &Trace| i64::from(trace.size());
    let edge = |from: usize, to: usize| equations[to].get(&Some(from)).map(size);
    let incoming = equations[state].iter().filter(|(source, _)| **source != Some(state));
    let inwards: Vec<i64> = incoming.map(|(_, trace)| size(trace)).collect();
    let others = open.iter().filter(|&&other| other != state);
    let outwards: Vec<i64> = others.filter_map(|&other| edge(state, other)).collect();
    let cycle = edge(state, state).unwrap_or(0);
    let (ins, outs) = (inwards.len() as i64, outwards.len() as i64);
    inwards.iter().sum::<i64>() * (outs - 1)
        + outwards.iter().sum::<i64>() * (ins - 1)
        + cycle * (ins * outs - 1)
}

fn add(equation: &mut Equation, source: Option<usize>, trace: Trace) {
    let all = equation.get(&source).map_or(trace.clone(), |known| either(known, &trace));
    equation.insert(source, all);
}

/// What a `*` or a `+` repeats.
fn repeated(trace: &Trace) -> Option<Trace> {
    if let Shape::Star(inner) | Shape::Plus(inner) = trace.shape() { Some(inner) } else { None }
}

/// The concatenation, with `u u*` and `u* u` written as `u+`, and `u* u*` as `u*`.
fn concatenate(first: &Trace, second: &Trace) -> Trace {
    let mut factors = first.then(second).factors();
    let mut at = 0;
    while let Some(factor) = factors.get(at) {
        let Shape::Star(inner) = factor.shape() else {
            at += 1;
            continue;
        };
        let (body, plus) = (inner.factors(), [Trace::new(Shape::Plus(inner.clone()))]);
        if body.is_empty() {
            at += 1;
        } else if at > 0 && repeated(&factors[at - 1]) == Some(inner) {
            factors.remove(at);
        } else if factors[..at].ends_with(&body) {
            factors.splice(at - body.len()..=at, plus);
            at -= body.len();
        } else if factors[at + 1..].starts_with(&body) {
            factors.splice(at..=at + body.len(), plus);
        } else {
            at += 1;
        }
    }
    Trace::cat(&factors)
}

fn options(trace: &Trace) -> Vec<Trace> {
    match trace.shape() {
        Shape::Choice(all) => all.iter().flat_map(options).collect(),
        Shape::Optional(inner) => [vec![Trace::epsilon()], options(&inner)].concat(),
        _ => vec![trace.clone()],
    }
}

/// `trace*`, with `(u+ | v?)*` written as `(u | v)*`.
fn repeat(trace: &Trace) -> Trace {
    let bare = |option: Trace| repeated(&option).unwrap_or(option);
    let body =
        Trace::choice(options(trace).into_iter().filter(|option| !option.is_epsilon()).map(bare));
    if body.is_never() { Trace::epsilon() } else { body.star() }
}

fn covers(large: &Trace, small: &Trace) -> bool {
    large == small
        || large.size().max(small.size()) <= COMPARED_SIZE
            && matches!(shortest_difference(small, large, limits::STEPS_PER_SECOND), Ok(None))
}

/// The union of two plain traces.
pub fn either(first: &Trace, second: &Trace) -> Trace {
    let mut all = options(first);
    for option in options(second) {
        if all.iter().any(|known| covers(known, &option)) {
            continue;
        }
        all.retain(|known| !covers(&option, known));
        match all.iter().enumerate().find_map(|(at, known)| Some((at, factored(known, &option)?))) {
            Some((at, both)) => all[at] = both,
            None => all.push(option),
        }
    }
    let others = Trace::choice(all.iter().filter(|option| !option.is_epsilon()).cloned());
    match others.shape() {
        _ if !all.iter().any(Trace::is_epsilon) => others,
        _ if others.is_never() => Trace::epsilon(),
        Shape::Plus(inner) | Shape::Star(inner) => inner.star(),
        _ => Trace::new(Shape::Optional(others)),
    }
}

/// `u a v | u b v` as `u (a | b) v`, if there is such a `u` or `v`.
fn factored(first: &Trace, second: &Trace) -> Option<Trace> {
    let (a, b) = (first.factors(), second.factors());
    let (before, after) = Trace::common_ends(&a, &b);
    (before + after > 0).then(|| {
        let middle = |factors: &[Trace]| Trace::cat(&factors[before..factors.len() - after]);
        let choice = either(&middle(&a), &middle(&b));
        let front = concatenate(&Trace::cat(&a[..before]), &choice);
        concatenate(&front, &Trace::cat(&a[a.len() - after..]))
    })
}
