//! Conditionals.

use super::point::{Point, Target};
use super::{Auto, ghosts, routine};
use crate::prove::StepId;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{
    Assertion, Command, Conditional, Kind, Op, Role, Set, Shape, Term, Trace, Type, Var, may,
};

const SIMPLE_TEST: u32 = 8;

/// The end of a branch, and a formula that holds there and not at the end of the other.
struct End {
    taken: Term,
    /// The same, for a trace's guard. If it is the test itself, the traces of two conditionals show that they agree.
    guard: Term,
    point: Point,
}

/// Whether the test is as easy on the solver as a flag is.
fn is_simple(test: &Term) -> bool {
    match (test.op(), test.args()) {
        (
            Op::Either
            | Op::Apply(..)
            | Op::Select
            | Op::Mul
            | Op::Div
            | Op::Mod
            | Op::Forall(..)
            | Op::Exists(..),
            _,
        ) => false,
        (_, operands) => test.size() <= SIMPLE_TEST && operands.iter().all(is_simple),
    }
}

/// The trace after a conditional. What the branches emit follows the `past` that they share.
fn either_trace(past: &Trace, then: &End, otherwise: &End) -> Trace {
    let traces = [&then.point.known.trace, &otherwise.point.known.trace];
    // A loop with a `history` describes the past anew.
    let mut shared = past.factors();
    if traces.iter().any(|trace| !trace.is_never() && !trace.factors().starts_with(&shared)) {
        shared.clear();
    }
    let [first, second] = traces.map(|trace| {
        if trace.is_never() { trace.clone() } else { Trace::cat(&trace.factors()[shared.len()..]) }
    });
    let past = if shared.is_empty() { Trace::epsilon() } else { past.clone() };
    if first == second {
        return past.then(&first);
    }
    past.then(&Trace::new(Shape::Choice(vec![
        first.when(&then.guard),
        second.when(&otherwise.guard),
    ])))
}

impl Auto<'_, '_, '_> {
    /// At the end of a block, each branch goes to the target on its own.
    pub(super) fn fork(
        &mut self,
        command: &Command,
        written: &Conditional,
        point: &Point,
        target: &Target,
    ) -> StepId {
        let then =
            self.drive(&written.then, point.branch(command, &written.test, true), target.clone());
        let otherwise = self.drive(
            &written.otherwise,
            point.branch(command, &written.test, false),
            target.clone(),
        );
        self.conditional(command, written, [then, otherwise], point, &target.assertion)
    }

    /// Elsewhere, the branches meet in one assertion.
    pub(super) fn merge(&mut self, command: &Command, written: &Conditional, point: &mut Point) {
        let (span, flag) =
            (command.span(), Var::fresh(&"branch".into(), Type::Bool, Role::Program));
        let changed = command.changes();
        let stable = self.release(&changed, span, point);
        let keeps_its_test = is_simple(&written.test) && !written.test.mentions(&changed);
        let [then, otherwise] =
            [(true, &written.then), (false, &written.otherwise)].map(|(outcome, branch)| {
                let mut end = point.branch(command, &written.test, outcome);
                self.advance(
                    &ghosts::assignment(
                        std::slice::from_ref(&flag),
                        vec![Term::bool(outcome)],
                        span,
                    ),
                    &mut end,
                );
                self.advance(branch, &mut end);
                let taken = flag.equals(&Term::bool(outcome));
                let guard =
                    if keeps_its_test { may(&written.test, outcome) } else { taken.clone() };
                End { taken, guard, point: end }
            });
        let shared: Set<Term> = stable.conjuncts().into_iter().collect();
        let learnt = |end: &End| {
            let conjuncts = end.point.known.formula.conjuncts();
            Term::all(conjuncts.into_iter().filter(|conjunct| !shared.contains(conjunct)))
        };
        let formula = stable.and(&learnt(&then).or(&learnt(&otherwise)));
        let merged = Assertion::new(&formula, &either_trace(&point.known.trace, &then, &otherwise));
        let branches = [&then, &otherwise].map(|end| {
            let step = self.builder.seq(end.point.steps.clone(), None, routine(span));
            self.builder.conseq(step, None, Some(&merged), &routine(span))
        });
        let step = self.conditional(command, written, branches, point, &merged);
        point.history.merge([
            (&then.taken, &then.point.history),
            (&otherwise.taken, &otherwise.point.history),
        ]);
        self.move_on(point, step);
    }

    /// The If step. Its command has the ghosts of the branches.
    fn conditional(
        &mut self,
        command: &Command,
        written: &Conditional,
        branches: [StepId; 2],
        point: &Point,
        post: &Assertion,
    ) -> StepId {
        let [then, otherwise] = branches.map(|branch| self.judgement(branch).command.clone());
        let ghosted = if then.is(&written.then) && otherwise.is(&written.otherwise) {
            command.clone()
        } else {
            let gains_else =
                !otherwise.is(&written.otherwise) && !matches!(otherwise.kind(), Kind::If(_));
            let has_else = written.has_else || gains_else;
            Command::new(
                Kind::If(Conditional { test: written.test.clone(), then, otherwise, has_else }),
                command.span(),
            )
        };
        self.step(
            Rule::If,
            branches.to_vec(),
            &point.known,
            &ghosted,
            post,
            point.safety(command.span()),
        )
    }
}
