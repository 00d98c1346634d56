//! Faults planted in the code that finds proofs. Whatever it returns, only the stated judgement can be proved.

use super::{Builder, Derivation, Flaw, Matching, Outcome, Outcomes};
use crate::language::read_module;
use crate::language::resolve::{Method, Proof};
use crate::text::Source;
use crate::trusted::kernel::{Rule, Status, Theory};
use crate::trusted::logic::{Command, Correctness, Judgement, Term};

/// Has Auto or Outline prove the file's theorem with a fault that changes the goal, and hands the result to the driver.
fn fares(text: &str, allowed: Option<&[Method]>, fault: fn(&mut Judgement)) -> Status {
    let work = |solver: &mut crate::solve::Solver| {
        let (module, errors) = read_module(&Source::new(text));
        assert!(errors.is_empty(), "{errors:?}");
        let stated: &Proof = module.claims.raw[0].proof().unwrap();
        let mut faulty = stated.clone();
        fault(&mut faulty.goal.judgement);
        fault(&mut faulty.steps.raw[0].stated.judgement);
        let (earlier, theory, derivation) =
            (&Outcomes::new(), &Theory::default(), Derivation::default());
        let builder = Builder {
            module: &module,
            earlier,
            solver: Some(solver),
            theory,
            matching: Matching::Strict,
            derivation,
        };
        let (found, _) = builder.derive(&faulty, &[]);
        assert_eq!(
            found.basis().status(),
            Status::Proved,
            "the fault must go unnoticed until the end"
        );
        let mut outcome = Outcome::default();
        outcome.accept(&found, &stated.goal.judgement, allowed);
        assert_eq!(
            matches!(outcome.flaws[..], [Flaw::NotStated]),
            outcome.basis.status() == Status::Rejected
        );
        outcome.basis.status()
    };
    crate::host::with_solver(&mut Default::default(), &crate::Options::default(), work).unwrap()
}

#[test]
fn a_proof_of_another_judgement_proves_nothing() {
    for method in ["Auto", "Outline"] {
        let claim = |judgement: &str| {
            format!(
                "var x: int proc spin() = - : [ true ~> false ] theorem t: {judgement} by {method}"
            )
        };
        let wrong = claim("{ x = 0 } { true } x := 1 { true } { x = 0 }");
        assert_eq!(fares(&claim("{ 1 = 1 } x := 1 { x = 1 }"), None, |_| ()), Status::Proved);
        assert_eq!(
            fares(&wrong, None, |goal| goal.post.formula = Term::bool(true)),
            Status::Rejected
        );
        assert_eq!(
            fares(&wrong, None, |goal| goal.command = Command::skip(Default::default())),
            Status::Rejected
        );
        assert_eq!(
            fares(&claim("{ true } skip { false }"), None, |goal| goal.pre.formula =
                Term::bool(false)),
            Status::Rejected
        );
        let endless = claim("[ true ] while true do { true } skip { true } end [ false ]");
        assert_eq!(
            fares(&endless, None, |goal| goal.correctness = Correctness::Partial),
            Status::Rejected
        );
    }
}

#[test]
fn a_statement_does_not_pass_for_a_call_that_may_not_stop() {
    let text = "theorem t: [ true ] spin() [ false ] by Auto proc spin() = - : [ true ~> false ] impl spin() by Spec";
    let as_statement = |goal: &mut Judgement| {
        let contract = goal.command.statement().unwrap().call().unwrap().procedure.contract.clone();
        goal.command = goal.command.with_kind(crate::trusted::logic::Kind::Statement(contract));
    };
    assert_eq!(fares(text, None, as_statement), Status::Rejected);
}

#[test]
fn the_theorem_knows_its_rules() {
    let text = "var x: int theorem t: { true } x := 1 { x > 0 } by Auto";
    assert_eq!(
        fares(text, Some(&[Rule::Assign.into(), Rule::Conseq.into()]), |_| ()),
        Status::Proved
    );
    assert_eq!(fares(text, Some(&[Rule::Assign.into()]), |_| ()), Status::Rejected);
}
