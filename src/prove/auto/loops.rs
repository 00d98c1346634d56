//! Auto's steps for a loop. An invariant's trace describes only the events since the loop was
//! entered, and Frame puts the earlier events in front. A `history` describes those too.

use super::checkpoint::Variant;
use super::ghosts::Ghosts;
use super::infer::{Cases, InvariantInference, LoopEntry, given_invariant};
use super::point::{BlockGoal, Point};
use super::{Auto, Check, Checkpoint, History, Obstacle, PathStep};
use crate::prove::StepId;
use crate::text::Span;
use crate::trusted::kernel::{Argument, Rule, variant_falls, variant_named};
use crate::trusted::logic::{
    Assertion, Command, Correctness, Kind, Loop, Op, Role, Substitution, Term, Trace, Type, Var,
    may,
};

impl Auto<'_, '_, '_> {
    pub fn while_loop(&mut self, command: &Command, repeat: &Loop, point: &mut Point) {
        let (head, changed, cases) = (command.span(), command.changes(), Cases::of(repeat));
        let inferred =
            cases.map(|cases| self.inferred_invariant(command, repeat, cases.span(), point));
        let stable = self.isolate(&changed, head, point);
        let (past_in_frame, past_in_invariant) = match repeat.has_history {
            true => (Trace::epsilon(), point.known.trace.clone()),
            false => (point.known.trace.clone(), Trace::epsilon()),
        };
        let earlier = point.history.earlier.then(&past_in_frame);

        let given = given_invariant(repeat);
        let invariant = given.with_formula(&stable.and(&given.formula));
        let mut at_test =
            Point::new(invariant, History::starting(Some(head), &changed, earlier.clone()));
        if let Some(Cases::Listed(cases, span)) = cases {
            self.check_coverage(cases, span, &at_test);
        }
        if let Some(inferred) = &inferred {
            at_test.known = inferred.with_formula(&at_test.known.formula.and(&inferred.formula));
        }
        let span = repeat.invariant.as_ref().map_or(head, |(_, span)| *span);
        let preserved =
            Checkpoint { inferred, ..at_test.checkpoint(Check::Iteration, &given, span) };
        let step = self.while_step(command, repeat, &at_test, preserved.clone());

        let history = History { earlier, ..point.history.clone() };
        let entry = Point::new(point.known.with_trace(&past_in_invariant), history);
        let site = entry.site(head, &Checkpoint { check: Check::Entry, ..preserved });
        let step = self.builder.conseq(step, Some(&entry.known), None, &site);
        let step = self.framed(step, &past_in_frame);
        point.history.overwrite(&changed, &Substitution::default());
        let is_inferred = cases.is_some();
        point.history.push_step(PathStep::LoopExit {
            head,
            annotated: repeat.invariant.is_some() || is_inferred,
            is_inferred,
        });
        self.append_step(point, step);
    }

    /// The While step. The invariant is what is known `at_test`, and `preserved` is the check that
    /// an iteration preserves it.
    fn while_step(
        &mut self,
        command: &Command,
        repeat: &Loop,
        at_test: &Point,
        mut preserved: Checkpoint,
    ) -> StepId {
        let (head, invariant) = (command.span(), &at_test.known);
        let (mut start, mut end) = (invariant.and(&may(&repeat.test, true)), invariant.clone());
        let mut safety = at_test.checkpoint(Check::Safety, invariant, head);
        let variant = repeat.variant.as_ref().filter(|_| self.correctness == Correctness::Total);
        if let Some((parts, span)) = variant {
            let constants: Vec<Var> =
                parts.iter().map(|_| Var::fresh(&"K".into(), Type::Int, Role::Constant)).collect();
            let falls = variant_falls(parts, &constants);
            // While needs these equations, and `Term::and` would drop them beside `false`.
            start.formula =
                Term::binary(Op::And, &start.formula, &variant_named(parts, &constants));
            end = end.and(&falls);
            preserved.variant = Some(Variant { falls, span: *span });
            safety.variant.clone_from(&preserved.variant);
        }
        let inside = Point::new(start, at_test.history.clone());
        let body = self.prove_block(
            &repeat.body,
            inside,
            BlockGoal { assertion: end, checkpoint: preserved },
        );
        let with_ghosts = match &self.judgement(body).command {
            same if same.is(&repeat.body) => command.clone(),
            other => {
                Command::new(Kind::While(Loop { body: other.clone(), ..repeat.clone() }), head)
            }
        };
        let exit = invariant.and(&may(&repeat.test, false));
        let conclusion = self.conclusion(invariant, &with_ghosts, &exit);
        let argument = variant.map(|(parts, _)| Argument::Variant(parts.clone()));
        let site = at_test.site(head, &safety);
        self.builder.exactly(Rule::While, argument, vec![body], conclusion, site)
    }

    /// What `cases` or `split`, written at `span`, adds to the invariant.
    fn inferred_invariant(
        &mut self,
        command: &Command,
        repeat: &Loop,
        span: Span,
        point: &mut Point,
    ) -> Assertion {
        let goal_traces: Vec<&Trace> = self.goals.iter().map(|goal| &goal.trace).collect();
        let mut guards = [self.guards.clone(), Trace::guards(&goal_traces)].concat();
        // The past starts with the outer loop's invariant, whose guards tell that loop's case.
        if point.history.inside.is_some()
            && let Some(outer) = point.known.trace.factors().first()
        {
            guards.extend(Trace::guards(&[outer]));
        }
        let saved = Ghosts::of(command.changes());
        let case_matters = LoopEntry::case_matters(&point.known, &saved.variables);
        let entry =
            LoopEntry { known: point.known.formula.clone(), saved: saved.names(), case_matters };

        let facts = self.builder.theory.facts();
        let mut undecided = std::mem::take(&mut self.undecided);
        let inference = InvariantInference::new(self.solver(), facts, guards, &mut undecided)
            .invariant(repeat, &entry);
        self.undecided = undecided;
        let inferred = inference.unwrap_or_else(|reason| {
            self.obstacle.get_or_insert(Obstacle::no_invariant(span, &reason));
            Assertion::new(&Term::bool(false), &Trace::never())
        });
        self.builder.derivation.inferred.push((span, inferred.trace.clone()));

        let saved = saved.mentioned_in(&inferred);
        if !saved.variables.is_empty() {
            self.advance(&saved.saving(command.span()), point);
        }
        inferred
    }

    /// Checks that some case holds wherever the invariant does.
    fn check_coverage(&mut self, cases: &[Term], span: Span, at_test: &Point) {
        let some_case = Assertion::new(&Term::any(cases.iter().cloned()), &Trace::epsilon());
        let site = at_test.site(span, &at_test.checkpoint(Check::Coverage, &some_case, span));
        let known = at_test.known.with_trace(&Trace::epsilon());
        self.step(Rule::Spec, Vec::new(), &known, &Command::skip(span), &some_case, site);
    }
}
