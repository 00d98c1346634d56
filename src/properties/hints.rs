//! Tests the solver's hints: each kind of hint is true, and adding hints rules out no state.

use super::generate::{DECLARATIONS, Generator};
use super::oracle::Oracle;
use super::{checked, expression, rounds};
use crate::host::Engine;

use crate::semantics::{Evaluator, State, Value};
use crate::trusted::logic::{Functions, Op, Role, Substitution, Term, Type, Var};
use crate::trusted::solver::hint::{Hint, PolynomialExpander};
use crate::trusted::solver::{Attempt, Context, Prover, Query, Reply, Tactic};
use std::time::Duration;

fn integer(name: &str) -> Var {
    Var::new(&name.into(), Type::Int, Role::Constant)
}

/// Unlike `Generator::expression`, this has many products and quotients of variables.
fn number(generator: &mut Generator, depth: u32) -> String {
    if depth == 0 {
        return generator
            .one_of(&["x", "y", "x", "y", "2", "-3", "0", "cells[x]", "steps(y)"])
            .into();
    }
    let (left, right) = (number(generator, depth - 1), number(generator, depth - 1));
    match generator.one_of(&["+", "-", "*", "*", "/", "%", "neg", "left"]) {
        "neg" => format!("-({left})"),
        "left" => left,
        operator => format!("({left} {operator} {right})"),
    }
}

fn formula(generator: &mut Generator) -> String {
    let (relation, left, right) =
        (generator.one_of(&["=", "<", ">="]), number(generator, 2), number(generator, 1));
    let atom = format!("{left} {relation} {right}");
    match generator.random.u32(..5) {
        0 => format!("(forall y. -1 <= y <= 1 ==> {atom})"),
        1 => format!("(exists x, y. -1 <= x <= 1 && 0 <= y <= 1 && {atom})"),
        2 => format!("({atom} || {})", generator.formula(2)),
        3 => format!("(forall x. 0 <= x <= 1 ==> exists y. -1 <= y <= 1 && {atom})"),
        _ => atom,
    }
}

#[test]
fn z3_proves_each_law_without_hints() {
    let (a, b) = (integer("a").term(), integer("b").term());
    let mut engine = Engine::default();
    let mut prover = Prover::new(&mut engine);
    let time = Duration::from_secs(60);
    let attempt = Attempt {
        context: Context::Private,
        tactic: Tactic::Preprocessed,
        work: 0,
        processor_time: time,
        time,
    };
    for law in [Hint::ZeroProduct, Hint::Signs, Hint::Division] {
        let stated = law(a.clone(), b.clone()).written_out(&Functions::default(), &[]).unwrap();
        assert!(matches!(
            prover.check(&Query::of(&[stated.formula.not()]), attempt),
            Reply::Unsat(_)
        ));
    }
}

#[test]
fn each_hint_is_true_in_every_state() {
    let mut stated_hints = 0;
    rounds(120, |generator, solver| {
        let (quantified, other) = (formula(generator), generator.formula(3));
        let (first, second) = (number(generator, 1), number(generator, 1));
        let text = format!(
            "{DECLARATIONS}pred Q = {quantified}\npred F = {other}\npred Both = {first} = {second}"
        );
        let module = checked(&text, solver).module;
        let (quantifier, formula, both) =
            (expression(&module, "Q"), expression(&module, "F"), expression(&module, "Both"));
        let (a, b) = (both.args()[0].clone(), both.args()[1].clone());
        let variables: Vec<Var> =
            module.variables().filter(|x| x.ty() == Type::Int).take(2).collect();
        let hints = [
            Hint::Instance { quantifier: quantifier.clone(), values: vec![a.clone()] },
            Hint::Instance { quantifier: quantifier.clone(), values: vec![a.clone(), b.clone()] },
            Hint::Unfolding { term: quantifier.and(&formula), function: "steps".into() },
            Hint::Unfolding { term: quantifier.and(&formula), function: "double".into() },
            Hint::Replacement {
                formula: quantifier.clone(),
                substitution: Substitution::of(&variables, both.args()),
            },
            Hint::ZeroProduct(a.clone(), b.clone()),
            Hint::Signs(a.clone(), b.clone()),
            Hint::Division(a.clone(), b.clone()),
        ];
        let oracle = Oracle { module: &module, functions: solver.functions(), exhaustive: true };
        let states = oracle.states(false);
        for stated in hints.iter().filter_map(|hint| hint.written_out(solver.functions(), &[])) {
            stated_hints += 1;
            assert!(states.iter().all(|state| oracle.holds(&stated.formula, state)), "{text}");
        }
        if let Some(stated) =
            (Hint::Witness { quantifier: quantifier.clone() }).written_out(solver.functions(), &[])
        {
            let is_new = |x: &Var| !quantifier.variables().contains(x);
            let witnesses: Vec<Var> =
                stated.formula.variables().into_iter().filter(is_new).collect();
            assert!(witnesses.iter().all(|witness| !witness.is_declared()), "{text}");
            let at = |value: i32| {
                stated.formula.substitute(&Substitution::of(&witnesses, &[Term::int(value)]))
            };
            assert!(
                states.iter().all(|state| oracle.holds(&Term::any((-1..=1).map(at)), state)),
                "{text}"
            );
        }
    });
    assert!(stated_hints > 750, "{stated_hints}");
}

#[test]
fn what_does_not_fit_its_shape_is_no_hint() {
    let (x, y, one) = (integer("x"), integer("y"), Term::int(1));
    let for_each = Term::forall(&x, &Term::exists(&y, &x.equals(&y)));
    let some = Term::exists(&x, &x.equals(&one));
    let (inner, loose) = (for_each.args()[0].clone(), Term::new(Op::Bound(0, Type::Int), []));
    let ill_formed = [
        (
            "two kinds",
            Hint::Instance { quantifier: for_each.clone(), values: vec![one.clone(), one.clone()] },
        ),
        (
            "a wrong type",
            Hint::Instance { quantifier: for_each.clone(), values: vec![Term::bool(true)] },
        ),
        (
            "a bound value",
            Hint::Instance { quantifier: for_each.clone(), values: vec![loose.clone()] },
        ),
        ("a witness inside a quantifier", Hint::Witness { quantifier: inner }),
        ("a witness taken at will", Hint::Lemma { number: 0, values: vec![Term::int(2)] }),
        ("no such lemma", Hint::Lemma { number: 1, values: Vec::new() }),
        ("no definition", Hint::Unfolding { term: one.clone(), function: "f".into() }),
        ("a bound factor", Hint::Signs(loose, one)),
    ];
    for (fault, hint) in ill_formed {
        assert!(
            hint.written_out(&Functions::default(), std::slice::from_ref(&some)).is_none(),
            "{fault}"
        );
    }
}

#[test]
fn multiplying_out_keeps_the_value() {
    rounds(300, |generator, solver| {
        let text = format!("{DECLARATIONS}pred F = {} = 0", number(generator, 4));
        let module = checked(&text, solver).module;
        let number = expression(&module, "F").args()[0].clone();
        let expanded = PolynomialExpander::default().expand(&number);
        for _ in 0..4 {
            let integers = module.variables().filter(|x| x.ty() == Type::Int);
            let variables =
                integers.map(|x| (x, Value::Int(generator.random.i32(-9..=9).into()))).collect();
            let state = State { variables, ..State::default() };
            let value =
                |term: &Term| Evaluator::new(solver.functions(), &state).value(term).unwrap();
            assert!(value(&number) == value(&expanded), "{text}");
        }
    });
}

#[test]
fn hints_rule_out_no_state_and_many_contradictions() {
    let mut contradictions = 0;
    rounds(20, |generator, solver| {
        let text = format!(
            "{DECLARATIONS}pred F = {}\npred G = {}",
            formula(generator),
            formula(generator)
        );
        let module = checked(&text, solver).module;
        let oracle =
            Oracle { module: &module, functions: &solver.functions().clone(), exhaustive: true };
        let state = generator.one_of(&oracle.states(false));
        let as_in_state =
            |formula: Term| if oracle.holds(&formula, &state) { formula } else { formula.not() };
        let mut known = vec![as_in_state(expression(&module, "G"))];
        for x in module.variables() {
            // As two bounds, since an equation would take the variable out of every product.
            if let Value::Int(value) = state.get(&x) {
                known.extend(
                    [Op::Le, Op::Ge].map(|op| Term::binary(op, &x, &Term::int(value.clone()))),
                );
            }
        }
        let truth = as_in_state(expression(&module, "F"));
        assert!(!solver.hints_rule_out(&[known.clone(), vec![truth.clone()]].concat()), "{text}");
        contradictions += usize::from(solver.hints_rule_out(&[known, vec![truth.not()]].concat()));
    });
    // The rest divide by zero, read a cell, or need a value that nothing points to.
    assert!(contradictions > 6, "{contradictions}");
}

#[test]
fn different_nonlinear_terms_get_different_variables() {
    let possible = [
        "x * y != y * y",
        "x * x * y != x * y",
        "x / y != x % y",
        "x / y != y / x",
        "x / 0 != 0 * x",
        "(forall k. cells[k] > 0) && !(forall k. cells[k] > 1)",
    ];
    rounds(1, |_, solver| {
        for formula in possible {
            let module = checked(&format!("{DECLARATIONS}pred F = {formula}"), solver).module;
            assert!(!solver.hints_rule_out(&[expression(&module, "F")]), "{formula}");
        }
    });
}
