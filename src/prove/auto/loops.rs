//! Loops. Each is proved from its own entry, and Frame puts the past in front; only a `history` covers the past itself.

use super::checkpoint::Variant;
use super::ghosts::Ghosts;
use super::infer::{Cases, Entry, Inference, given_invariant};
use super::point::{Point, Target};
use super::{Auto, Check, Checkpoint, History, Obstacle, PathStep};
use crate::prove::StepId;
use crate::text::Span;
use crate::trusted::kernel::{Argument, Rule, variant_falls, variant_named};
use crate::trusted::logic::{
    Assertion, Command, Correctness, Judgement, Kind, Loop, Op, Role, Substitution, Term, Trace,
    Type, Var, may,
};

impl Auto<'_, '_, '_> {
    pub(super) fn repeat(&mut self, command: &Command, repeat: &Loop, point: &mut Point) {
        let (head, changed, cases) = (command.span(), command.changes(), Cases::of(repeat));
        let inferred =
            cases.map(|cases| self.inferred_invariant(command, repeat, cases.span(), point));
        let stable = self.release(&changed, head, point);
        let (framed, covered) = match repeat.has_history {
            true => (Trace::epsilon(), point.known.trace.clone()),
            false => (point.known.trace.clone(), Trace::epsilon()),
        };
        let earlier = point.history.earlier.then(&framed);

        let given = given_invariant(repeat);
        let invariant = given.with_formula(&stable.and(&given.formula));
        let mut anywhere =
            Point::new(invariant, History::starting(Some(head), &changed, earlier.clone()));
        if let Some(Cases::Listed(cases, span)) = cases {
            self.check_coverage(cases, span, &anywhere);
        }
        if let Some(inferred) = &inferred {
            anywhere.known = inferred.with_formula(&anywhere.known.formula.and(&inferred.formula));
        }
        let span = repeat.invariant.as_ref().map_or(head, |(_, span)| *span);
        let kept = Checkpoint { inferred, ..anywhere.checkpoint(Check::Iteration, &given, span) };
        let step = self.iterate(command, repeat, &anywhere, kept.clone());

        let entry = Point::new(
            point.known.with_trace(&covered),
            History { earlier, ..point.history.clone() },
        );
        let site = entry.site(head, &Checkpoint { check: Check::Entry, ..kept });
        let step = self.builder.conseq(step, Some(&entry.known), None, &site);
        let step = self.framed(step, &framed);
        point.history.overwrite(&changed, &Substitution::default());
        let is_inferred = cases.is_some();
        point.history.pass(PathStep::LoopExit {
            head,
            annotated: repeat.invariant.is_some() || is_inferred,
            is_inferred,
        });
        self.move_on(point, step);
    }

    /// The While step, for the invariant that is known `anywhere`. `kept` is the check that an iteration keeps it.
    fn iterate(
        &mut self,
        command: &Command,
        repeat: &Loop,
        anywhere: &Point,
        mut kept: Checkpoint,
    ) -> StepId {
        let (head, invariant) = (command.span(), &anywhere.known);
        let (mut start, mut end) = (invariant.and(&may(&repeat.test, true)), invariant.clone());
        let mut safety = anywhere.checkpoint(Check::Safety, invariant, head);
        let variant = repeat.variant.as_ref().filter(|_| self.correctness == Correctness::Total);
        if let Some((parts, span)) = variant {
            let constants: Vec<Var> =
                parts.iter().map(|_| Var::fresh(&"K".into(), Type::Int, Role::Constant)).collect();
            let falls = variant_falls(parts, &constants);
            // While reads the constants off these equations, so even `false` may not swallow them.
            start.formula =
                Term::binary(Op::And, &start.formula, &variant_named(parts, &constants));
            end = end.and(&falls);
            kept.variant = Some(Variant { falls, span: *span });
            safety.variant.clone_from(&kept.variant);
        }
        let inside = Point::new(start, anywhere.history.clone());
        let body = self.drive(&repeat.body, inside, Target { assertion: end, checkpoint: kept });
        let ghosted = match &self.judgement(body).command {
            same if same.is(&repeat.body) => command.clone(),
            other => {
                Command::new(Kind::While(Loop { body: other.clone(), ..repeat.clone() }), head)
            }
        };
        let exit = invariant.and(&may(&repeat.test, false));
        let conclusion =
            Judgement::new(invariant, &ghosted, &exit).with_correctness(self.correctness);
        let argument = variant.map(|(parts, _)| Argument::Variant(parts.clone()));
        self.builder.exactly(
            Rule::While,
            argument,
            vec![body],
            conclusion,
            anywhere.site(head, &safety),
        )
    }

    /// What `cases` or `split`, written at `span`, adds to the invariant.
    fn inferred_invariant(
        &mut self,
        command: &Command,
        repeat: &Loop,
        span: Span,
        point: &mut Point,
    ) -> Assertion {
        let mut guards: Vec<Term> = self.guards.clone();
        guards.extend(Trace::guards(
            &self.targets.iter().map(|target| &target.trace).collect::<Vec<_>>(),
        ));
        if point.history.inside.is_some() {
            // The past opens with the invariant of the loop around, whose guards tell the case that it is in.
            guards.extend(Trace::guards(
                &point.known.trace.factors().iter().take(1).collect::<Vec<_>>(),
            ));
        }
        let saved = Ghosts::of(command.changes());
        let is_traceable = Entry::is_traceable(&point.known, &saved.variables);
        let entry =
            Entry { known: point.known.formula.clone(), saved: saved.names(), is_traceable };

        let (facts, mut doubts) = (self.builder.theory.facts(), std::mem::take(&mut self.doubts));
        let inference =
            Inference::new(self.solver(), facts, guards, &mut doubts).invariant(repeat, &entry);
        self.doubts = doubts;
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
    fn check_coverage(&mut self, cases: &[Term], span: Span, anywhere: &Point) {
        let some_case = Assertion::new(&Term::any(cases.iter().cloned()), &Trace::epsilon());
        let site = anywhere.site(span, &anywhere.checkpoint(Check::Coverage, &some_case, span));
        let known = anywhere.known.with_trace(&Trace::epsilon());
        self.step(Rule::Spec, Vec::new(), &known, &Command::skip(span), &some_case, site);
    }
}
