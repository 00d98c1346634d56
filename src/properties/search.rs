//! Compares the search for counterexamples with brute force, and tests that a wrong reply from Z3
//! or from the untrusted search proves nothing.

use super::generate::Generator;
use super::{assert_each_at_least, checked, expression, rounds};

use crate::semantics::{Evaluator, State, Value};
use crate::solve::{Answer, Solver};
use crate::trusted::logic::{Role, Term, Type, Var};
use crate::trusted::regular::GaveUp;
use crate::trusted::solver::{
    Attempt, Backend, Clock, Condition, Context, Difference, Facts, GuardValues, Prover, Query,
    Reply, Search, SmtCall, Tactic, Unsat, WhyUnknown,
};
use std::time::Duration;

const DECLARATIONS: &str = "var a, b: array, n, x: int
fun occ(a: array, v, n: int): int =
  if n <= 0 then 0 else occ(a, v, n - 1) + (if a[n - 1] = v then 1 else 0)
fun sum(a: array, n: int): int = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1]
fun same(v: int): int = v
pred Small = 0 <= n <= 2 && 0 <= x <= 1
  && forall k. 0 <= k < 2 ==> 0 <= a[k] <= 1 && 0 <= b[k] <= 1
";

fn joined(generator: &mut Generator, atoms: &[&str], depth: u32) -> String {
    if depth == 0 {
        return format!("{}({})", generator.one_of(&["", "", "!"]), generator.one_of(atoms));
    }
    let operator = generator.one_of(&["&&", "||", "==>"]);
    format!(
        "({} {operator} {})",
        joined(generator, atoms, depth - 1),
        joined(generator, atoms, depth - 1)
    )
}

fn variable(name: &str, ty: Type) -> Var {
    Var::new(&name.into(), ty, Role::Program)
}

/// All states with `Small`, but for the cells that no formula reads.
fn small_states() -> Vec<State> {
    let state = |bits: u32| {
        let bit = |at: u32| (bits >> at & 1).into();
        let variables = [
            (variable("a", Type::Array), Value::array([(0.into(), bit(0)), (1.into(), bit(1))])),
            (variable("b", Type::Array), Value::array([(0.into(), bit(2)), (1.into(), bit(3))])),
            (variable("x", Type::Int), Value::Int(bit(4))),
            (variable("n", Type::Int), Value::Int((bits >> 5).into())),
        ];
        State { variables: variables.into_iter().collect(), ..State::default() }
    };
    (0..3 << 5).map(state).collect()
}

#[test]
fn a_condition_with_a_small_counterexample_is_refuted_and_no_other() {
    let atoms = [
        "forall v. occ(a, v, n) = occ(b, v, n)",
        "forall v. occ(a[0 := x], v, n) = occ(b, v, n)",
        "forall p, q. 0 <= p <= q < n ==> a[p] <= a[q]",
        "exists k. 0 <= k < n && a[k] = x",
        "forall k. 0 <= k < n ==> sum(a, k) <= b[k]",
        "sum(a, n) = sum(b, n)",
        "a[x] * n = b[0]",
        "x < n",
    ];
    let mut counts = [0, 0];
    rounds(40, |generator, solver| {
        let text = format!(
            "{DECLARATIONS}pred P = Small && {} pred Q = {}",
            joined(generator, &atoms, 1),
            joined(generator, &atoms, 1)
        );
        let module = checked(&text, solver).module;
        let (known, goal) = (expression(&module, "P"), expression(&module, "Q"));
        let functions = solver.functions().clone();
        let refutes = |state: &State| {
            Evaluator::new(&functions, state).holds(&known.and(&goal.not())).unwrap()
        };
        let is_false = small_states().iter().any(refutes);
        match solver.quick_check(&Facts::default(), &Condition::implies(&known, &goal)) {
            Answer::Refuted(found) => {
                assert!(
                    is_false && found.sample.confirmed && refutes(&found.sample.state),
                    "{text}"
                )
            }
            _ => assert!(!is_false, "{text}"),
        }
        counts[usize::from(is_false)] += 1;
    });
    assert_each_at_least(4, &counts);
}

#[test]
fn a_quantifier_without_bounds_has_the_value_that_wide_bounds_give() {
    let atoms = [
        "v = 17",
        "v > 12 + x",
        "v <= -15 * n",
        "a[v] = b[v]",
        "a[20 := 1][v] = x",
        "occ(a[0 := 9], v, n) = occ(b, v, n)",
        "exists k. 0 <= k < n && a[k] + 30 = v",
        "exists k. 25 <= k < v && k = 28",
        "exists k. 25 <= k && k + 1 < v && k = 28",
        "same(v) = 33",
        "v + 1 != 22",
        "4 * v - x < 50 + v * n",
        "v * n = 14 - x",
        "v * v != 81",
    ];
    let mut decided = [0, 0];
    rounds(200, |generator, solver| {
        let body = joined(generator, &atoms, 2);
        let text = format!(
            "{DECLARATIONS}pred All = forall v. {body} \
            pred Wide = forall v. -40 <= v <= 40 ==> {body}"
        );
        let module = checked(&text, solver).module;
        let state = generator.one_of(&small_states());
        let truth =
            |name| Evaluator::new(solver.functions(), &state).holds(&expression(&module, name));
        if let Ok(all) = truth("All") {
            assert_eq!(Ok(all), truth("Wide"), "{text}");
            decided[usize::from(all)] += 1;
        }
    });
    assert_each_at_least(10, &decided);
}

/// A backend that gives the same reply to every request.
pub struct FixedReply(pub Result<&'static str, WhyUnknown>);

impl Backend for FixedReply {
    fn run(&mut self, _: &SmtCall) -> Result<String, WhyUnknown> {
        self.0.clone().map(String::from)
    }

    fn clock(&self) -> Clock {
        || Duration::ZERO
    }
}

#[test]
fn only_a_plain_unsat_proves() {
    let answer = |output| {
        let goal = variable("x", Type::Int).equals(&Term::int(0));
        let condition = Condition::implies(&Term::bool(true), &goal);
        match Solver::new(&mut FixedReply(output), Duration::from_secs(1))
            .decide(&Facts::default(), &condition)
        {
            Answer::Holds => "holds".into(),
            Answer::Refuted(_) => "refuted".into(),
            Answer::Undecided(doubt) => doubt.reason,
        }
    };
    assert_eq!(answer(Ok("unsat\n")), "holds");
    assert_eq!(answer(Ok("(error \"no pop\")\nunsat\n")), "the solver failed: (error \"no pop\")");
    assert_eq!(answer(Ok("unsat\nunsat\n")), "the solver failed: unsat");
    assert_eq!(answer(Ok("unknown\n")), "the solver failed: unknown");
    assert_eq!(answer(Ok("")), "the solver failed: ");
    assert_eq!(answer(Ok("sat\n")), "the solver failed: its model could not be read");
    assert!(answer(Err(WhyUnknown::Memory)).contains("MB of memory"));
    assert!(answer(Err(WhyUnknown::Time)).contains("the clock stopped"));
}

/// The evidence that the formulas are unsatisfiable. The prover's backend must say `unsat`.
pub fn evidence(prover: &mut Prover, formulas: &[Term]) -> Unsat {
    let time = Duration::from_secs(1);
    let attempt = Attempt {
        context: Context::Shared,
        tactic: Tactic::Incremental,
        work: 1,
        processor_time: time,
        time,
    };
    let Reply::Unsat(evidence) = prover.check(&Query::of(formulas), attempt) else {
        panic!("no evidence")
    };
    evidence
}

/// Answers every question with the evidence for `false`.
struct CheatingSearch<'a>(Prover<'a>);

impl Search for CheatingSearch<'_> {
    type Failure = ();

    fn show(&mut self, _: &[Term], _: &[Term]) -> Result<Vec<Unsat>, ()> {
        Ok(vec![evidence(&mut self.0, &[Term::bool(false)])])
    }

    fn propose(&mut self, _: &[Term], _: &[Term]) -> Result<GuardValues, ()> {
        Err(())
    }

    fn exclude(&mut self, _: &[Term], _: Difference) -> Result<Unsat, ()> {
        Err(())
    }

    fn steps(&self) -> usize {
        0
    }

    fn gave_up(&self, _: GaveUp) {}
}

#[test]
#[should_panic(expected = "the evidence is for other formulas")]
fn evidence_for_other_formulas_is_refused() {
    let condition =
        Condition::implies(&Term::bool(true), &variable("x", Type::Int).equals(&Term::int(0)));
    let _ = condition
        .prove(&Facts::default(), &mut CheatingSearch(Prover::new(&mut FixedReply(Ok("unsat")))));
}
