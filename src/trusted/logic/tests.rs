//! What the checked constructors refuse.

use super::{Call, Form, Op, Procedure, Role, Specification, Statement, Term, Trace, Type, Var};
use std::rc::Rc;

fn variable(name: &str, role: Role) -> Var {
    Var::new(&name.into(), Type::Int, role)
}

#[test]
fn operands_must_fit_their_operator() {
    let (one, truth, either) = (Term::int(1), Term::bool(true), Term::new(Op::Either, []));
    let event = Trace::event(&"a".into());
    let (plain, guarded) = (event.term().clone(), event.when(&truth).term().clone());
    let rows = [
        (Op::Add, vec![&one, &one], vec![&one, &truth]),
        (Op::Add, vec![&one, &one], vec![&one]),
        (Op::Eq, vec![&truth, &truth], vec![&one, &truth]),
        (Op::Eq, vec![&one, &one], vec![&plain, &plain]),
        (Op::Ite, vec![&truth, &one, &one], vec![&truth, &one, &truth]),
        (Op::And, vec![&truth, &either], vec![&truth, &one]),
        (Op::Not, vec![&either], vec![&truth, &truth]),
        (Op::Implies, vec![&truth, &truth], vec![&either, &truth]),
        (Op::Apply("f".into(), Type::Int), vec![&truth], vec![&either]),
        (Op::Cat, vec![&plain, &guarded], vec![&plain, &truth]),
        (Op::Minus, vec![&plain, &plain], vec![&plain, &guarded]),
    ];
    for (op, fitting, unfitting) in rows {
        let build =
            |args: Vec<&Term>| Term::checked(op.clone(), Vec::from_iter(args.into_iter().cloned()));
        assert!(build(fitting).is_some() && build(unfitting).is_none(), "{op:?}");
    }
}

#[test]
#[should_panic(expected = "the operands fit their operator")]
fn no_command_can_change_a_length() {
    Var::new(&"a".into(), Type::Array, Role::Program)
        .with_length(variable("n", Role::Program).term());
}

#[test]
fn a_form_fixes_what_its_statement_does() {
    let x = variable("x", Role::Program);
    let blocks = Specification {
        relation: Term::bool(false),
        targets: vec![x.clone()],
        ..Specification::nothing()
    };
    assert!(Statement::new(Form::Skip, blocks.clone()).matches(&Statement::skip()));
    let assignment = Statement::new(Form::Assign(vec![Term::int(1)]), blocks);
    assert_eq!(assignment.relation, x.primed().equals(&Term::int(1)));
}

#[test]
fn an_assignment_gives_each_program_variable_one_value_of_its_type() {
    let (x, one) = (variable("x", Role::Program), Term::int(1));
    let is_built = |targets: Vec<Var>, values: Vec<Term>| {
        let given = Specification { targets, ..Specification::nothing() };
        Statement::checked(Form::Assign(values), given).is_some()
    };
    assert!(is_built(vec![x.clone()], vec![one.clone()]));
    assert!(!is_built(vec![x.clone(), x.clone()], vec![one.clone(), Term::int(2)]));
    assert!(!is_built(vec![variable("K", Role::Constant)], vec![one.clone()]));
    assert!(!is_built(vec![x.clone()], vec![]));
    assert!(!is_built(vec![x.clone()], vec![Term::bool(true)]));
    assert!(!is_built(vec![x.clone()], vec![Term::binary(Op::Add, &x.primed(), &one)]));
}

#[test]
fn a_result_goes_to_a_variable_that_the_callee_leaves_alone() {
    let [result, changed, other] = ["r", "y", "x"].map(|name| variable(name, Role::Program));
    let procedure = Rc::new(Procedure {
        name: "p".into(),
        parameters: Vec::new(),
        contract: Statement::havoc(vec![result.clone(), changed.clone()]),
        result: Some(result),
        measure: Vec::new(),
        is_implemented: false,
        stops: true,
    });
    let is_built = |arguments: Vec<Term>, target: Var| {
        let call = Call::new(&procedure, arguments, Some(target));
        Statement::checked(Form::Call(call), Specification::nothing()).is_some()
    };
    assert!(is_built(Vec::new(), other.clone()));
    assert!(!is_built(Vec::new(), changed));
    assert!(!is_built(vec![Term::int(1)], other));
}

#[test]
fn an_unknown_program_matches_no_statement() {
    let unknown = Statement::unknown(&"c".into(), Vec::new(), Term::bool(true));
    let [unknown, skip] = [unknown, Statement::skip()].map(|statement| {
        super::Command::new(super::Kind::Statement(statement), Default::default())
    });
    assert!(!unknown.matches(&skip));
}
