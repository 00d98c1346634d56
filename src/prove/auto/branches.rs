//! Auto's steps for a conditional. At the end of a block each branch is proved on its own.
//! Elsewhere the branches merge, with a ghost flag to tell them apart, so that paths do not
//! multiply.

use super::point::{BlockGoal, Point};
use super::{Auto, ghosts, internal_site};
use crate::prove::StepId;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{
    Assertion, Command, Conditional, Has, Kind, Op, Role, Set, Shape, Term, Trace, Type, Var, may,
};

const LARGEST_SIMPLE_TEST: u32 = 8;

struct BranchEnd {
    /// A formula that holds at the end of this branch, and not at the end of the other.
    taken: Term,
    /// The same as a guard for the branch's trace. It is the test itself where possible, so that
    /// two conditionals with one test get equal guards.
    guard: Term,
    point: Point,
}

/// Whether the test is as easy on the solver as a flag is.
fn is_simple(test: &Term) -> bool {
    let is_hard = test.has(Has::Either)
        || test.has(Has::Function)
        || test.has(Has::Division)
        || test.has(Has::Quantifier)
        || matches!(test.op(), Op::Select | Op::Mul);
    !is_hard && test.size() <= LARGEST_SIMPLE_TEST && test.args().iter().all(is_simple)
}

/// The trace after a conditional. What the branches emit follows the `past` that they share.
fn either_trace(past: &Trace, then: &BranchEnd, otherwise: &BranchEnd) -> Trace {
    let traces = [&then.point.known.trace, &otherwise.point.known.trace];
    // A loop with a `history` replaces the past, so the branches may not share it.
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
    let options = vec![first.when(&then.guard), second.when(&otherwise.guard)];
    past.then(&Trace::new(Shape::Choice(options)))
}

/// Each branch, with the outcome of the test that leads to it.
fn by_outcome(conditional: &Conditional) -> [(bool, &Command); 2] {
    [(true, &conditional.then), (false, &conditional.otherwise)]
}

impl Auto<'_, '_, '_> {
    /// Proves each branch against the goal on its own.
    pub fn prove_branches(
        &mut self,
        command: &Command,
        written: &Conditional,
        point: &Point,
        goal: &BlockGoal,
    ) -> StepId {
        let branches = by_outcome(written).map(|(outcome, branch)| {
            self.prove_block(branch, point.branch(command, &written.test, outcome), goal.clone())
        });
        self.conditional(command, written, branches, point, &goal.assertion)
    }

    /// Moves the point over the conditional, to an assertion in which both branches meet.
    pub fn merge_branches(&mut self, command: &Command, written: &Conditional, point: &mut Point) {
        let span = command.span();
        let flag = Var::fresh(&"branch".into(), Type::Bool, Role::Program);
        let changed = command.changes();
        let stable = self.isolate(&changed, span, point);
        let keeps_its_test = is_simple(&written.test) && !written.test.mentions(&changed);
        let [then, otherwise] = by_outcome(written).map(|(outcome, branch)| {
            let mut end = point.branch(command, &written.test, outcome);
            let set_flag = ghosts::assignment(vec![flag.clone()], vec![Term::bool(outcome)], span);
            self.advance(&set_flag, &mut end);
            self.advance(branch, &mut end);
            let taken = flag.equals(&Term::bool(outcome));
            let guard = if keeps_its_test { may(&written.test, outcome) } else { taken.clone() };
            BranchEnd { taken, guard, point: end }
        });
        let shared: Set<Term> = stable.conjuncts().into_iter().collect();
        let learnt = |end: &BranchEnd| {
            let conjuncts = end.point.known.formula.conjuncts();
            Term::all(conjuncts.into_iter().filter(|conjunct| !shared.contains(conjunct)))
        };
        let formula = stable.and(&learnt(&then).or(&learnt(&otherwise)));
        let merged = Assertion::new(&formula, &either_trace(&point.known.trace, &then, &otherwise));
        let site = internal_site(span);
        let branches =
            [&then, &otherwise].map(|end| self.chain(end.point.steps.clone(), &merged, &site));
        let step = self.conditional(command, written, branches, point, &merged);
        point.history.merge([
            (&then.taken, &then.point.history),
            (&otherwise.taken, &otherwise.point.history),
        ]);
        self.append_step(point, step);
    }

    /// The If step. Its command includes the ghost assignments that the branches gained.
    fn conditional(
        &mut self,
        command: &Command,
        written: &Conditional,
        branches: [StepId; 2],
        point: &Point,
        post: &Assertion,
    ) -> StepId {
        let [then, otherwise] = branches.map(|branch| self.judgement(branch).command.clone());
        let with_ghosts = if then.is(&written.then) && otherwise.is(&written.otherwise) {
            command.clone()
        } else {
            let gains_else =
                !otherwise.is(&written.otherwise) && !matches!(otherwise.kind(), Kind::If(_));
            let has_else = written.has_else || gains_else;
            let test = written.test.clone();
            Command::new(Kind::If(Conditional { test, then, otherwise, has_else }), command.span())
        };
        let site = point.safety(command.span());
        self.step(Rule::If, branches.to_vec(), &point.known, &with_ghosts, post, site)
    }
}
