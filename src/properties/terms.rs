//! Compares printing, normal forms, scopes and the solver's encoding of terms, each with something
//! simpler.

use super::generate::{DECLARATIONS, Generator};
use super::oracle::{Oracle, words};
use super::{checked, program, rounds, term};
use crate::language::print::Printer;
use crate::language::resolve::Space;
use crate::semantics::{State, Value};
use crate::solve::Solver;
use crate::trusted::logic::{Op, Term, Var, normal};
use crate::trusted::solver::{Condition, Facts};
use std::rc::Rc;

/// The term without what the printer does not show: how `&&`, `||` and concatenation are grouped,
/// and bound names.
fn ungrouped(term: &Term) -> Term {
    match term.op() {
        op @ (Op::And | Op::Or | Op::Cat) => {
            let parts = term.args().iter().flat_map(|part| {
                if part.op() == op && !part.args().is_empty() {
                    ungrouped(part).args().to_vec()
                } else {
                    vec![ungrouped(part)]
                }
            });
            term.with_args(parts.collect())
        }
        Op::Forall(_, ty) => Term::new(Op::Forall("k".into(), *ty), [ungrouped(&term.args()[0])]),
        Op::Exists(_, ty) => Term::new(Op::Exists("k".into(), *ty), [ungrouped(&term.args()[0])]),
        _ => term.with_args(term.args().iter().map(ungrouped).collect()),
    }
}

#[test]
fn printing_then_parsing_gives_the_same_term() {
    rounds(400, |generator, solver| {
        let (formula, trace, command) =
            (generator.formula(4), generator.trace(3), generator.command(2));
        let text =
            format!("{DECLARATIONS}pred F = {formula}\ntrace T = {trace}\nprogram C = {command}\n");
        let module = checked(&text, solver).module;
        let (formula, trace, command) = (
            term(&module, Space::Expression, "F"),
            term(&module, Space::Trace, "T"),
            program(&module, "C"),
        );
        for printer in [Printer::new(&module), Printer::new(&module).spelled(None)] {
            let printed = [
                printer.unfolded(&formula),
                printer.unfolded(&trace),
                printer.unfolded_command(&command),
            ];
            let text = format!(
                "{text}pred F2 = {}\ntrace T2 = {}\nprogram C2 = {}",
                printed[0], printed[1], printed[2]
            );
            let again = checked(&text, solver).module;
            assert!(
                ungrouped(&term(&again, Space::Expression, "F2")) == ungrouped(&formula),
                "{text}"
            );
            assert!(ungrouped(&term(&again, Space::Trace, "T2")) == ungrouped(&trace), "{text}");
            assert!(program(&again, "C2").matches(&command), "{text}");
        }
    });
}

#[test]
fn a_normal_form_means_what_its_term_means() {
    rounds(300, |generator, solver| {
        let text = format!(
            "{DECLARATIONS}pred F = !({})\ntrace T = {}",
            generator.formula(3),
            generator.trace(3)
        );
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: solver.functions(), exhaustive: true };
        let (formula, trace) = (term(&module, Space::Expression, "F"), super::trace(&module, "T"));
        for state in oracle.states(false) {
            assert_eq!(
                oracle.holds(&formula, &state),
                oracle.holds(&normal(&formula), &state),
                "{text}"
            );
            assert!(
                words(3).all(|word| oracle.allows(&trace, &state, &word)
                    == oracle.allows(&trace.normal(), &state, &word)),
                "{text}"
            );
        }
    });
}

#[test]
fn the_solver_agrees_with_evaluation() {
    let mut truths = [0, 0];
    rounds(400, |generator, solver| {
        let text = format!(
            "{DECLARATIONS}pred F = {}\npred Cells = cells[-1] = 0 && cells[0] = 0 && cells[1] = 2",
            generator.formula(3)
        );
        let module = checked(&text, solver).module;
        let oracle =
            Oracle { module: &module, functions: &solver.functions().clone(), exhaustive: true };
        let (formula, state) =
            (term(&module, Space::Expression, "F"), generator.one_of(&oracle.states(false)));
        let fixed = |x: Var| match state.get(&x) {
            Value::Int(value) => x.equals(&Term::int(value)),
            Value::Bool(value) => x.equals(&Term::bool(value)),
            Value::Array(_) => term(&module, Space::Expression, "Cells"),
        };
        let (known, truth) =
            (Term::all(module.variables().map(fixed)), oracle.holds(&formula, &state));
        let (right, wrong) =
            if truth { (formula.clone(), formula.not()) } else { (formula.not(), formula) };
        assert!(
            !solver.decide(&Facts::default(), &Condition::implies(&known, &wrong)).holds(),
            "{text}"
        );
        truths[usize::from(
            solver.decide(&Facts::default(), &Condition::implies(&known, &right)).holds(),
        )] += 1;
    });
    // The rest divide by zero, or read a cell that is not fixed.
    assert!(truths[1] > 360, "{truths:?}");
}

/// The values of `x` and `y` in scope, and of the program variables of those names.
type Valuation = [[i32; 2]; 2];
type Denotation<T> = Rc<dyn Fn(Valuation) -> T>;

/// A sum, as text and as a function. `local` says which of `x` and `y` a parameter or a quantifier
/// binds.
fn scoped_sum(generator: &mut Generator, local: [bool; 2]) -> (String, Denotation<i32>) {
    let (name, offset) = (generator.random.usize(..2), generator.random.i32(0..2));
    (
        format!("{} + {offset}", ["x", "y"][name]),
        Rc::new(move |scope| scope[usize::from(!local[name])][name] + offset),
    )
}

fn scoped_formula(
    generator: &mut Generator,
    depth: u32,
    local: [bool; 2],
    pred: Option<&Denotation<bool>>,
) -> (String, Denotation<bool>) {
    let ((a, first), (b, second), name) =
        (scoped_sum(generator, local), scoped_sum(generator, local), generator.random.usize(..2));
    let (letter, mut inner_local) = (["x", "y"][name], local);
    let with = move |mut scope: Valuation, is_local: bool, value| {
        scope[usize::from(!is_local)][name] = value;
        scope
    };
    match (generator.random.u32(..if depth == 0 { 2 } else { 6 }), pred.cloned()) {
        (0, Some(pred)) => {
            (format!("inner({a})"), Rc::new(move |scope| pred([[first(scope), 0], scope[1]])))
        }
        (0 | 1, _) => (format!("{a} < {b}"), Rc::new(move |scope| first(scope) < second(scope))),
        (2, _) => {
            let ((a, first), (b, second)) = (
                scoped_formula(generator, depth - 1, local, pred),
                scoped_formula(generator, depth - 1, local, pred),
            );
            (format!("(({a}) <==> ({b}))"), Rc::new(move |scope| first(scope) == second(scope)))
        }
        (3, _) => {
            let (body, meaning) = scoped_formula(generator, depth - 1, local, pred);
            (
                format!("({body})[{letter} := {a}]"),
                Rc::new(move |scope| meaning(with(scope, local[name], first(scope)))),
            )
        }
        _ => {
            inner_local[name] = true;
            let (body, meaning) = scoped_formula(generator, depth - 1, inner_local, pred);
            (
                format!("(exists {letter}. 0 <= {letter} <= 1 && {body})"),
                Rc::new(move |scope| (0..=1).any(|value| meaning(with(scope, true, value)))),
            )
        }
    }
}

/// Checks `pred F`, which may call `inner`, against its meaning for some values of `x` and `y`.
fn assert_denotes(
    declarations: &str,
    inner: &Denotation<bool>,
    generator: &mut Generator,
    solver: &mut Solver,
) {
    let (formula, meaning) = scoped_formula(generator, 4, [false, false], Some(inner));
    let text = format!("{declarations}\npred F = {formula}");
    let module = checked(&text, solver).module;
    let oracle = Oracle { module: &module, functions: &module.functions(), exhaustive: true };
    for values in [[0, 0], [0, 1], [1, 0], [-1, 2], [2, 0]] {
        let variables = module.variables().zip(values.map(|n| Value::Int(n.into()))).collect();
        let state = State { variables, ..State::default() };
        assert_eq!(
            oracle.holds(&term(&module, Space::Expression, "F"), &state),
            meaning([[0, 0], values]),
            "{values:?} in\n{text}"
        );
    }
}

#[test]
fn nothing_is_captured_where_names_clash() {
    rounds(500, |generator, solver| {
        let (pred, meaning) = scoped_formula(generator, 2, [true, false], None);
        let declarations = format!("var x, y: int\npred inner(x: int) = {pred}");
        assert_denotes(&declarations, &meaning, generator, solver);
    });
}

/// `inner` is recursive and calls `middle`, which calls `last`. Each may hide a constant.
#[test]
fn a_substitution_reaches_the_constants_in_functions() {
    rounds(150, |generator, solver| {
        let (last, last_meaning) = scoped_formula(generator, 1, [false, true], None);
        let last_of_x: Denotation<bool> =
            Rc::new(move |[[x, _], constants]| last_meaning([[0, x], constants]));
        let (middle, meaning) = scoped_formula(generator, 2, [true, false], Some(&last_of_x));
        let declarations = format!(
            "const x, y: int
             fun inner(x: int): bool = middle(x) <==> (x <= 0 || inner(x - 1))
             fun middle(x: int): bool = {}
             fun last(y: int): bool = {last}",
            middle.replace("inner", "last")
        );
        let inner: Denotation<bool> = Rc::new(move |[[x, _], constants]| {
            (x.min(0)..=x).fold(true, |below, x| meaning([[x, 0], constants]) == below)
        });
        assert_denotes(&declarations, &inner, generator, solver);
    });
}
