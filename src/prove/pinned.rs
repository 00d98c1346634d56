//! Asks the solver about one concrete state, where evaluation cannot tell. The query *pins* the
//! state: it has an equation for each variable that matters.

use crate::semantics::{State, Value};
use crate::solve::{Answer, Found, Solver};
use crate::trusted::logic::{Functions, Op, Role, Set, Term, Type, Var, reached};
use crate::trusted::solver::{Condition, Facts};

/// What the solver says of a formula in a state.
#[derive(PartialEq)]
pub enum Truth {
    Known(bool),
    /// Some values of `x / 0` and `x % 0` make the formula true, and others make it false.
    Open,
    Undecided,
}

/// The formula that says that the term has this value.
pub fn has_value(term: &Term, value: &Value) -> Term {
    let Value::Array(cells) = value else { return term.equals(&value.literal()) };
    let k = Var::fresh(&"k".into(), Type::Int, Role::Witness);
    let cell = |index: &Term| Term::binary(Op::Select, term, index);
    let (mut listed, mut equations) = (Vec::new(), Vec::new());
    for (index, value) in cells.iter() {
        let index = Term::int(index.clone());
        listed.push(k.equals(&index));
        equations.push(cell(&index).equals(&Term::int(value.clone())));
    }
    let others_are_zero = Term::forall(&k, &Term::any(listed).or(&cell(&k).equals(&Term::int(0))));
    Term::all(equations).and(&others_are_zero)
}

/// Pins all that the formula depends on, but for division by zero and the primed variables that
/// the state does not list. A function without a body gives 0 or `false`, as in evaluation.
fn pins(formula: &Term, state: &State, functions: &Functions) -> Term {
    let (mut pins, mut named) = (Vec::new(), Set::default());
    for part in reached(std::slice::from_ref(formula), functions) {
        if let Some(x) = Var::of(&part) {
            if x.role() != Role::Primed || state.variables.contains_key(&x) {
                pins.push(has_value(&x, &state.get(&x)));
            }
        } else if let Some(name) = part.function()
            && !functions.contains_key(name)
            && named.insert(name.clone())
        {
            let fresh = |argument: &Term| Var::fresh(&"k".into(), argument.ty(), Role::Witness);
            let any: Vec<Var> = part.args().iter().map(fresh).collect();
            let application = part.with_args(any.iter().map(Var::term).collect());
            let is_zero = has_value(&application, &Value::zero(part.ty()));
            pins.push(any.iter().fold(is_zero, |body, k| Term::forall(k, &body)));
        }
    }
    Term::all(pins)
}

/// The truth of a formula in the state, given what is `assumed` of division by zero.
pub fn truth(formula: &Term, assumed: &Term, state: &State, solver: &mut Solver) -> Truth {
    let all = Term::binary(Op::And, assumed, formula);
    let known = pins(&all, state, solver.functions()).and(assumed);
    let mut is_open = true;
    for (truth, goal) in [(true, formula.clone()), (false, formula.not())] {
        match solver.decide(&Facts::default(), &Condition::implies(&known, &goal)) {
            Answer::Holds => return Truth::Known(truth),
            Answer::Refuted(_) => {}
            Answer::Undecided(_) => is_open = false,
        }
    }
    if is_open { Truth::Open } else { Truth::Undecided }
}

/// Looks for values of the formula's primed variables that make it true in the state.
pub fn find_primed(formula: &Term, state: &State, solver: &mut Solver) -> Found {
    solver.find(&pins(formula, state, solver.functions()).and(formula))
}
