//! Plays a faulty prover against the environment: whatever is offered to it, only what was declared
//! can be proved.

use super::{Builder, Derivation, Flaw, Matching, Outcome, Outcomes, define_functions};
use crate::language::read_module;
use crate::language::resolve::{ClaimId, Method, Module};
use crate::solve::Solver;
use crate::text::Source;
use crate::trusted::kernel::{
    Declarations, DeclaredClaim, Environment, Extreme, Fact, Fault, Proposition, Rule,
    RuleMismatch, Status, Theorem,
};
use crate::trusted::logic::{
    Assertion, Call, Command, Correctness, Function, Judgement, Kind, Op, Procedure, Role, Term,
    Type, Var,
};
use std::rc::Rc;

fn first() -> ClaimId {
    ClaimId::default()
}

fn read(text: &str, solver: &mut Solver) -> Module {
    let (mut module, errors) = read_module(&Source::new(text));
    assert!(errors.is_empty(), "{errors:?}");
    let all = module.symbols.keys().collect();
    assert!(define_functions(&mut module, &all, solver).is_empty());
    module
}

fn with_module<T: Send>(text: &str, test: impl FnOnce(&Module, &mut Solver) -> T + Send) -> T {
    let work = |solver: &mut Solver| test(&read(text, solver), solver);
    crate::host::with_solver(&mut Default::default(), &crate::Options::default(), work).unwrap()
}

/// Proves the first claim, after the fault has changed its goal.
fn proof_with(module: &Module, solver: &mut Solver, fault: impl Fn(&mut Judgement)) -> Theorem {
    let mut faulty = module.claims[first()].proof().unwrap().clone();
    fault(&mut faulty.goal.judgement);
    fault(&mut faulty.steps.raw[0].stated.judgement);
    let builder = Builder {
        module,
        earlier: &Outcomes::new(),
        solver: Some(solver),
        theory: &module.environment.theory(),
        matching: Matching::Strict,
        derivation: Derivation::default(),
    };
    let (found, _) = builder.derive(&faulty, &[]);
    assert_eq!(found.basis().status(), Status::Proved, "the fault must go unnoticed until the end");
    found
}

fn verdict_on(theorem: &Theorem, environment: &Environment) -> Status {
    let mut environment = environment.clone();
    environment.record_theorem(first(), theorem);
    environment.verdict(first()).status()
}

fn verdict_with(text: &str, fault: fn(&mut Judgement)) -> Status {
    with_module(text, |module, solver| {
        verdict_on(&proof_with(module, solver, fault), &module.environment)
    })
}

fn declaring(states: Proposition) -> Declarations {
    let claim = DeclaredClaim { name: "it".into(), states, cites: Vec::new(), has_hole: false };
    Declarations { claims: vec![claim].into(), ..Declarations::default() }
}

fn variable(role: Role) -> Var {
    Var::new(&"x".into(), Type::Int, role)
}

#[test]
fn a_proof_of_another_judgement_proves_nothing() {
    for method in ["Auto", "Outline"] {
        let claim = |judgement: &str| format!("var x: int theorem t: {judgement} by {method}");
        assert_eq!(verdict_with(&claim("{ 1 = 1 } x := 1 { x = 1 }"), |_| ()), Status::Proved);
        let wrong = claim("{ x = 0 } { true } x := 1 { true } { x = 0 }");
        let endless = claim("[ true ] while true do { true } skip { true } end [ false ]");
        let verdicts = [
            verdict_with(&wrong, |goal| goal.post.formula = Term::bool(true)),
            verdict_with(&wrong, |goal| goal.command = Command::skip(Default::default())),
            verdict_with(&claim("{ true } skip { false }"), |goal| {
                goal.pre.formula = Term::bool(false)
            }),
            verdict_with(&endless, |goal| goal.correctness = Correctness::Partial),
        ];
        assert_eq!(verdicts, [Status::Rejected; 4]);
    }
}

fn contract_for_call(goal: &mut Judgement) {
    let contract = goal.command.statement().unwrap().call().unwrap().procedure.contract.clone();
    goal.command = goal.command.with_kind(Kind::Statement(contract));
}

#[test]
fn a_statement_does_not_pass_for_a_call() {
    let spin = "proc spin() = - : [ true ~> false ] impl spin() by Spec";
    let total = format!("theorem t: [ true ] spin() [ false ] by Auto  {spin}");
    assert_eq!(verdict_with(&total, contract_for_call), Status::Rejected);
    // The implementation has not been checked.
    let partial = format!("theorem t: {{ true }} spin() {{ false }} by Auto  {spin}");
    assert_eq!(verdict_with(&partial, contract_for_call), Status::Open);
}

#[test]
fn a_missing_implementation_is_open_and_a_forged_procedure_is_rejected() {
    let text = "theorem t: { true } p() { false } by Spec
                proc p() = - : [ true ~> false ] impl skip by Spec";
    with_module(text, |module, solver| {
        let theorem = proof_with(module, solver, |_| ());
        let judgement = theorem.judgement();
        let declared = &judgement.command.statement().unwrap().call().unwrap().procedure;
        let mut verdict = |called: &Rc<Procedure>, known: &Rc<Procedure>| {
            let call = Kind::Statement(Call::new(called, Vec::new(), None).statement());
            let goal =
                Judgement { command: judgement.command.with_kind(call), ..judgement.clone() };
            let mut declarations = declaring(Proposition::Theorem(goal.clone(), Vec::new()));
            declarations.procedures.insert("p".into(), known.clone());
            let environment = Environment::new(declarations);
            let (found, _) =
                Theorem::by(Rule::Spec, None, &[], goal, &environment.theory(), solver);
            verdict_on(&found, &environment)
        };
        let assumed = Rc::new(Procedure {
            name: "p".into(),
            parameters: Vec::new(),
            contract: declared.contract.clone(),
            result: None,
            measure: Vec::new(),
            is_implemented: false,
            stops: true,
        });
        assert_eq!(verdict(&assumed, &assumed), Status::Proved);
        assert_eq!(verdict(declared, declared), Status::Open);
        assert_eq!(verdict(&assumed, declared), Status::Rejected);
    });
}

#[test]
fn an_implementation_is_held_to_its_frame_and_its_measure() {
    let changes_more = "var x: int proc p() = - : [ true ~> true ] impl x := 1 by Auto";
    assert_eq!(verdict_with(changes_more, |_| ()), Status::Rejected);
    let unmeasured = "@total proc p() = - : [ true ~> false ] impl p() by Spec";
    assert_eq!(verdict_with(unmeasured, |_| ()), Status::Rejected);
}

#[test]
fn what_is_not_offered_is_open_and_what_is_offered_must_be_of_its_kind() {
    with_module("lemma wrong: false  theorem t: { true } skip { false } by ?", |module, solver| {
        let (mut environment, second) = (module.environment.clone(), ClaimId::from(1));
        assert_eq!(environment.verdict(first()).status(), Status::Open);
        let (wrong, _) = Fact::lemma(&Term::bool(false), None, &environment.theory(), solver);
        environment.record_fact(first(), &wrong);
        assert_eq!(environment.verdict(first()).status(), Status::Rejected);
        let (truth, _) = Fact::lemma(&Term::bool(true), None, &environment.theory(), solver);
        for id in [first(), second] {
            environment.record_fact(id, &truth);
            assert_eq!(environment.verdict(id).status(), Status::Rejected);
            environment.record_breaking_run(id);
            assert_eq!(environment.verdict(id).status(), Status::Rejected);
        }
    });
}

#[test]
fn a_claim_with_a_hole_is_open_whatever_is_offered() {
    let text = "pred P = ?  theorem t: { P } skip { P } by Skip";
    assert_eq!(verdict_with(text, |_| ()), Status::Open);
}

#[test]
fn only_a_rules_own_premises_are_discharged() {
    let assumed = |text: &str| {
        with_module(text, |module, _| {
            let goal = module.claims[first()].proof().unwrap().goal.judgement.clone();
            verdict_on(&Theorem::assume(goal), &module.environment)
        })
    };
    let rule =
        |from: &str, infer: &str| format!("rule R(c: program) from h: {from} infer {infer} by ?");
    let (partial, total) = ("{ true } c { false }", "[ true ] c [ false ]");
    assert_eq!(assumed(&rule(partial, partial)), Status::Proved);
    assert_eq!(assumed(&rule(partial, total)), Status::Rejected);
    assert_eq!(assumed(&rule("{ true } c { true }", partial)), Status::Rejected);
    assert_eq!(assumed("theorem t: { true } skip { false } by ?"), Status::Rejected);
}

#[test]
fn only_a_theorem_about_skip_gives_an_implication() {
    with_module("var x: int theorem t: { x = 0 } x := 1 { x = 1 } by Spec", |module, solver| {
        let theory = module.environment.theory();
        let theory = theory.with_implications([&proof_with(module, solver, |_| ())]);
        let goal = module.claims[first()].proof().unwrap().goal.judgement.clone();
        let (found, _) = Theorem::by(Rule::Spec, None, &[], goal, &theory, solver);
        assert_eq!(found.basis().status(), Status::Rejected);
    });
}

#[test]
fn a_theorem_of_another_environment_proves_nothing() {
    let claim = "theorem t: { true } skip { f(0) = 1 } by Spec";
    with_module(&format!("fun f(n: int): int = 1  {claim}"), |module, solver| {
        let theorem = proof_with(module, solver, |_| ());
        assert_eq!(verdict_on(&theorem, &module.environment), Status::Proved);
        let other = read(&format!("fun f(n: int): int = 2  {claim}"), solver);
        assert_eq!(verdict_on(&theorem, &other.environment), Status::Rejected);
    });
}

#[test]
#[should_panic(expected = "the evidence is for other definitions")]
fn a_solver_with_a_definition_of_its_own_is_refused() {
    let text = "fun f(n: int): int  theorem t: { true } skip { f(0) = 1 } by Spec";
    with_module(text, |module, solver| {
        let parameters = vec![variable(Role::Parameter)];
        solver.define(&Function { name: "f".into(), parameters, body: Term::int(1) });
        proof_with(module, solver, |_| ());
    });
}

#[test]
#[should_panic(expected = "the evidence is for other definitions")]
fn a_solver_with_a_library_of_its_own_is_refused() {
    with_module("theorem t: { true } skip { true } by Spec", |module, solver| {
        solver.start_file(&Rc::from([Term::bool(false)]));
        proof_with(module, solver, |_| ());
    });
}

#[test]
fn weakest_must_have_been_checked() {
    let text = "@weakest theorem t: { true } skip { true } by Skip";
    with_module(text, |module, solver| {
        let mut theorem = proof_with(module, solver, |_| ());
        assert_eq!(verdict_on(&theorem, &module.environment), Status::Rejected);
        assert!(theorem.check_as(Extreme::Weakest, &module.environment.theory(), solver).is_ok());
        assert_eq!(verdict_on(&theorem, &module.environment), Status::Proved);
    });
    with_module(&text.replacen("true", "false", 1).replace("Skip", "Spec"), |module, solver| {
        let mut theorem = proof_with(module, solver, |_| ());
        assert!(theorem.check_as(Extreme::Weakest, &module.environment.theory(), solver).is_err());
        assert_eq!(verdict_on(&theorem, &module.environment), Status::Rejected);
    });
}

#[test]
fn an_axiom_about_the_state_is_rejected() {
    let status = |role: Role| {
        let axiom = Proposition::Axiom(variable(role).equals(&Term::int(0)));
        Environment::new(declaring(axiom)).verdict(first()).status()
    };
    assert_eq!(status(Role::Constant), Status::Proved);
    let others = [Role::Program, Role::Primed, Role::Old, Role::Parameter];
    assert_eq!(others.map(status), [Status::Rejected; 4]);
}

#[test]
fn a_function_must_not_read_the_state_nor_call_a_later_one() {
    with_module("", |_, solver| {
        let call = |name: &str| Term::new(Op::Apply(name.into(), Type::Int), []);
        let mut is_defined = |body: Term| {
            let mut declarations = Declarations::default();
            for (at, (name, body)) in [("f", body), ("g", call("f"))].into_iter().enumerate() {
                let function = Function { name: name.into(), parameters: Vec::new(), body };
                Rc::make_mut(&mut declarations.functions).insert(name.into(), function);
                declarations.measures.insert(name.into(), (at, Vec::new()));
            }
            Environment::new(declarations).define(&"f".into(), solver).is_ok()
        };
        assert!(is_defined(variable(Role::Constant).term()));
        assert!(!is_defined(variable(Role::Program).term()));
        assert!(!is_defined(Term::binary(Op::Add, &call("g"), &Term::int(1))));
    });
}

/// Spec would take the `x'` of the precondition for the new value of `x`, and prove `false`.
#[test]
fn a_prime_in_an_assertion_is_ill_formed() {
    with_module("var x: int theorem t: { true } x := 2 { false } by ?", |module, solver| {
        let mut goal = module.claims[first()].proof().unwrap().goal.judgement.clone();
        goal.pre = Assertion::of(&variable(Role::Primed).equals(&Term::int(1)));
        let theory = module.environment.theory();
        let (found, faults) = Theorem::by(Rule::Spec, None, &[], goal, &theory, solver);
        assert!(matches!(faults[..], [Fault::RuleMismatch(RuleMismatch::IllFormed)]));
        assert_eq!(found.basis().status(), Status::Rejected);
    });
}

#[test]
fn the_theorem_knows_its_rules() {
    with_module("var x: int theorem t: { true } x := 1 { x > 0 } by Auto", |module, solver| {
        let found = proof_with(module, solver, |_| ());
        let is_refused = |allowed: &[Method]| {
            let mut outcome = Outcome::new(module.environment.theory());
            outcome.offer(&found, first(), Some(allowed), &mut module.environment.clone());
            matches!(outcome.flaws[..], [Flaw::NotAccepted])
        };
        assert!(!is_refused(&[Rule::Assign.into(), Rule::Conseq.into()]));
        assert!(is_refused(&[Rule::Assign.into()]));
    });
}
