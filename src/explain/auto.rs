//! Failures under Auto, in terms of the user's program: no ghost or generated step is mentioned.

use super::condition::{abort_among, abort_in, code, failing_conjunct, sample_of};
use super::descent::Descent;
use super::moves::test_in;
use super::state::{Entries, applications, listed, with_confidence};
use super::{Explainer, Instance, state_entries};
use crate::language::notation::all_defined;
use crate::prove::{Check, Checkpoint, History, PathStep};
use crate::semantics::Evaluator;
use crate::solve::{Answer, Sample};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::Purpose;
use crate::trusted::logic::{Command, Form, Role, Substitution, Term, Var};
use crate::trusted::solver::{Condition, Goal};

const SHOWN_STEPS: usize = 12;

fn abort_headline(command: &Command, answer: &Answer) -> String {
    let Some(statement) = command.statement() else {
        return format!("this test can {}", abort_in(command));
    };
    let aborts_in = |guards, failing| all_defined(guards).conjuncts().contains(failing);
    match statement.form() {
        Form::Assign(_) => format!("this assignment can {}", abort_in(command)),
        Form::SomeGuard(guards)
            if failing_conjunct(answer).is_some_and(|c| aborts_in(guards, c)) =>
        {
            format!("a guard can {}", abort_among(guards))
        }
        Form::SomeGuard(_) => "it can be that no guard holds, and then the `if` aborts".into(),
        Form::Call(call) => format!("this call of `{}` can abort", call.procedure.name),
        Form::Unknown(name) => format!("`{name}` can abort: only a premise says anything of it"),
        Form::Assert => "this `assert` can fail".into(),
        _ => "this statement can abort".into(),
    }
}

/// `verb` is what the annotation is said to do.
fn annotation_headline(check: Check, history: &History, verb: &str) -> String {
    let exits = matches!(history.path.last(), Some((_, PathStep::LoopExit { .. })));
    match check {
        Check::Postcondition if exits => format!("the postcondition {verb} after the loop's exit"),
        Check::Postcondition => format!("the postcondition {verb} at the end"),
        Check::Entry => format!("the invariant {verb} on entry to the loop"),
        Check::Iteration => format!("the invariant {verb} after an iteration"),
        Check::Coverage => "the invariant allows a state in which no case holds".into(),
        Check::Assertion | Check::Safety => format!("this assertion {verb}"),
    }
}

/// When, in a run, the check is made.
fn moment(check: Check) -> &'static str {
    match check {
        Check::Postcondition => "at the end",
        Check::Entry => "on entry to the loop",
        Check::Iteration => "after the iteration",
        Check::Assertion => "at the assertion",
        Check::Coverage => "at the loop's test",
        Check::Safety => "just before it",
    }
}

impl Explainer<'_, '_> {
    pub(super) fn under_auto(
        &mut self,
        instance: Instance,
        checkpoint: &Checkpoint,
        purpose: Purpose,
        condition: &Condition,
        answer: &Answer,
    ) -> Diagnostic {
        let Checkpoint { history, .. } = checkpoint;
        let (command, unchanged) = (&instance.conclusion().command, Substitution::default());
        let (check, span, written, pending) = match (purpose, &condition.goal) {
            (Purpose::Guard | Purpose::TestDefined, Goal::Formula(goal)) => {
                (Check::Safety, instance.step.site.span, goal, &unchanged)
            }
            _ => (
                checkpoint.check,
                checkpoint.span,
                &checkpoint.written.formula,
                &checkpoint.pending,
            ),
        };
        let code = code(condition, answer);
        let verb = match condition.goal {
            Goal::Formula(_) => "can be false",
            Goal::Inclusion(..) if code == Code::Unknown => "allows the events",
            Goal::Inclusion(..) => "does not allow the events",
        };
        let descent = Descent::failing(command, checkpoint, purpose, answer);
        let mut headline = match &descent {
            Some(descent) => descent.headline().into(),
            None if check == Check::Safety => abort_headline(command, answer),
            None => annotation_headline(check, history, verb),
        };
        if code == Code::Unknown {
            headline.insert_str(0, "it was not decided whether ");
        }
        let mut diagnostic = match &descent {
            Some(Descent { span, .. }) => Diagnostic::new(code, *span, headline).label(*span, ""),
            None => {
                self.pointed(Diagnostic::new(code, span, headline), written, pending, span, answer)
            }
        };
        if let Answer::Undecided(inconclusive) = answer {
            diagnostic = self.with_obstacle(diagnostic, condition, inconclusive);
        }
        if let Some(sample) = sample_of(answer).filter(|_| self.has_states(instance)) {
            let moment =
                if purpose == Purpose::Bound { "at the loop's test" } else { moment(check) };
            diagnostic = self.with_path(diagnostic, history, pending, moment, sample);
        }
        let Answer::Refuted(found) = answer else { return diagnostic };
        diagnostic = self.with_word(diagnostic, &found.failure);
        match &descent {
            Some(descent) => self.with_descent(diagnostic, descent, &found.sample),
            None => Diagnostic {
                help: self.advice(checkpoint, check, condition, &found.sample),
                ..diagnostic
            },
        }
    }

    /// The steps of the path that the sample takes.
    fn steps<'h>(&self, history: &'h History, sample: &Sample) -> Vec<&'h PathStep> {
        let mut evaluator = Evaluator::new(self.solver.functions(), &sample.state);
        let taken = history.path.iter().filter(|(when, _)| evaluator.holds(when) == Ok(true));
        taken.map(|(_, step)| step).collect()
    }

    /// Adds the failing path's first state, its branches, and its state at that `moment`.
    fn with_path(
        &self,
        mut diagnostic: Diagnostic,
        history: &History,
        pending: &Substitution,
        moment: &str,
        sample: &Sample,
    ) -> Diagnostic {
        let visible =
            |x: &Var| x.is_declared() && x.role() != Role::Primed || x.role() == Role::Witness;
        let named =
            sample.variables.iter().chain(pending.0.iter().map(|(x, _)| x)).filter(|x| visible(x));
        let variables = self.in_order(&named.cloned().collect::<Vec<_>>());
        let mut evaluator = Evaluator::new(self.solver.functions(), &sample.state);
        let mut entries = |x: &Var, value: &Term| -> Entries {
            let matters = value.variables().iter().all(|y| sample.state.variables.contains_key(y));
            let value = evaluator.value(value).ok().filter(|_| matters);
            value.map_or(Vec::new(), |value| {
                state_entries(&self.name_among(x, &variables), &value, &sample.indices)
            })
        };
        let now: Entries = variables
            .iter()
            .flat_map(|x| entries(x, &x.substitute(pending)))
            .chain(applications(&sample.state, true))
            .collect();
        let mut start = history.start.clone();
        start.sort_by_key(|(x, _)| self.module.position(x.name()));
        let start: Entries = start.iter().flat_map(|(x, value)| entries(x, value)).collect();
        if start.iter().any(|entry| !now.contains(entry)) {
            let when = history.inside.map_or("at the start".into(), |head| {
                format!("before an iteration of the loop on {}", self.location(head))
            });
            diagnostic = diagnostic.row("from", format!("{} ({when})", listed(&start)));
        }
        diagnostic = diagnostic.rows("path", self.path(history, sample));
        diagnostic = diagnostic.row("state", format!("{} ({moment})", listed(&now)));
        diagnostic.state = Some(now);
        with_confidence(diagnostic, sample)
    }

    /// The last steps of the sample's path, in words.
    fn path(&self, history: &History, sample: &Sample) -> Vec<String> {
        let steps = self.steps(history, sample);
        let skipped = steps.len().saturating_sub(SHOWN_STEPS);
        let mut lines =
            Vec::from_iter((skipped > 0).then(|| format!("… {skipped} earlier branches")));
        for step in &steps[skipped..] {
            lines.push(match step {
                PathStep::Branch { test, outcome } => {
                    format!("{}: {}", self.location(*test), self.branch_taken(*test, *outcome))
                }
                PathStep::LoopExit { head, .. } => {
                    format!("{}: the loop exits", self.location(*head))
                }
            });
        }
        lines
    }

    /// `head` is `if t` or `elif t`, or a guard.
    fn branch_taken(&self, head: Span, outcome: bool) -> String {
        let text = self.source.slice(head);
        let shortened = |text: &str| text.split_whitespace().take(40).collect::<Vec<_>>().join(" ");
        match (test_in(text), outcome) {
            (Some(test), _) => format!("`{}` is {outcome}", shortened(test)),
            (None, true) => format!("the branch `{}` is taken", shortened(text)),
            (None, false) => format!("the branch `{}` is not taken", shortened(text)),
        }
    }

    fn advice(
        &mut self,
        checkpoint: &Checkpoint,
        check: Check,
        condition: &Condition,
        sample: &Sample,
    ) -> Option<String> {
        let history = &checkpoint.history;
        if let Goal::Inclusion(left, right) = &condition.goal
            && matches!(check, Check::Entry | Check::Assertion)
            && !history.earlier.is_epsilon()
            && let with_earlier = history.earlier.then(left)
            && self.is_valid(&Condition::includes(&condition.assumption, &with_earlier, right))
        {
            // In another loop, a `history` would count from the entry of that loop.
            let is_outermost = check == Check::Assertion || history.inside.is_none();
            let or_else = if is_outermost { ", or write `history` for `invariant`" } else { "" };
            return Some(format!(
                "this would hold if the trace counted from the program's start, but under Auto it \
                 counts from the loop's entry: leave out the events before the loop{or_else}"
            ));
        }
        let is_formula = matches!(condition.goal, Goal::Formula(_));
        let exit = self.steps(history, sample).into_iter().rev().find_map(|step| match step {
            PathStep::LoopExit { head, annotated, is_inferred } => {
                Some((self.line(*head), *annotated, *is_inferred))
            }
            PathStep::Branch { .. } => None,
        });
        Some(match (check, exit) {
            (Check::Coverage, _) => {
                "add a case for this state, or exclude it in the invariant".into()
            }
            (Check::Iteration, _) if Some(checkpoint.span) == history.inside => {
                "a loop without an invariant may emit nothing; write `invariant { I | U }`, or \
                 `cases` to have `U` inferred"
                    .into()
            }
            (_, Some((line, false, _))) if is_formula => {
                format!(
                    "the loop on line {line} has no invariant, so nothing is known of the \
                    variables that it changes"
                )
            }
            (_, Some((line, _, true))) if !is_formula => {
                format!(
                    "if the program is right, the cases of the loop on line {line} are too \
                    coarse: add what its events depend on"
                )
            }
            (_, Some((line, true, _))) => {
                format!(
                    "after the loop on line {line}, its invariant and its test are all that is \
                    known of what it did"
                )
            }
            (Check::Iteration, _) => {
                "an iteration may start in any state that the invariant and the test allow".into()
            }
            _ => return None,
        })
    }
}
