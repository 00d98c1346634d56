//! What `Known` takes to follow without a solver, compared with evaluation in small states.

use super::{checked, expression, rounds};
use crate::semantics::{Evaluator, State, Value};
use crate::trusted::logic::{Role, Type, Var};
use crate::trusted::solver::Known;

const SIDES: [&str; 8] = ["x", "x + 1", "2 * x - x", "y - 1", "-y", "0", "1", "y * x"];
const RELATIONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];
const COMPARISONS: usize = 100;

#[test]
fn a_comparison_that_is_known_holds_wherever_the_assumption_does() {
    let state = |number: i32| {
        let value = |(name, value): (&str, i32)| {
            (Var::new(&name.into(), Type::Int, Role::Program), Value::Int(value.into()))
        };
        let values = [("x", number % 7 - 3), ("y", number / 7 - 3)];
        State { variables: values.into_iter().map(value).collect(), ..State::default() }
    };
    let mut implied = 0;
    rounds(3, |generator, solver| {
        let mut text = String::from("var x, y: int");
        for at in 0..COMPARISONS {
            let [left, right] = [(); 2].map(|()| generator.one_of(&SIDES));
            text += &format!("\npred P{at} = {left} {} {right}", generator.one_of(&RELATIONS));
        }
        let module = checked(&text, solver).module;
        let comparison = |at| expression(&module, &format!("P{at}"));
        for (at, assumption) in (0..COMPARISONS).map(comparison).enumerate() {
            let known = Known::new(std::slice::from_ref(&assumption));
            for other in (0..COMPARISONS).filter(|&other| known.implies(&comparison(other))) {
                let refutation = assumption.and(&comparison(other).not());
                for state in (0..49).map(state) {
                    let holds = Evaluator::new(solver.functions(), &state).holds(&refutation);
                    assert_eq!(holds, Ok(false), "P{at} does not imply P{other} in\n{text}");
                }
                implied += usize::from(!assumption.matches(&comparison(other)));
            }
        }
    });
    assert!(implied >= 300, "{implied}");
}
