//! Failures under Auto, told in terms of the user's program. No ghost and no generated step is mentioned.

use super::condition::{abort_among, abort_in, code, failing_conjunct};
use super::descent::Descent;
use super::moves::test_in;
use super::state::{Entries, applications, listed, with_confidence};
use super::{Explainer, Instance, state_entries};
use crate::language::notation::all_defined;
use crate::prove::{Check, Checkpoint, History, PathStep};
use crate::semantics::Evaluator;
use crate::solve::{Answer, Failure, Sample};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::{Fault, Purpose};
use crate::trusted::logic::{Form, Role, Substitution, Term, Var};
use crate::trusted::solver::{Condition, Goal};

const SHOWN_TURNS: usize = 12;

fn complaint(
    instance: Instance,
    checkpoint: &Checkpoint,
    check: Check,
    is_formula: bool,
    answer: &Answer,
) -> String {
    let exits = matches!(checkpoint.history.path.last(), Some((_, PathStep::LoopExit { .. })));
    let (subject, moment) = match check {
        Check::Postcondition if exits => ("the postcondition", " after the loop's exit"),
        Check::Postcondition => ("the postcondition", " at the end"),
        Check::Entry => ("the invariant", " on entry to the loop"),
        Check::Iteration => ("the invariant", " after an iteration"),
        Check::Assertion => ("this assertion", ""),
        Check::Coverage => return "the invariant allows a state in which no case holds".into(),
        Check::Safety => {
            let command = &instance.conclusion().command;
            return match command.statement().map(|statement| statement.form()) {
                None => format!("this test can {}", abort_in(command)),
                Some(Form::Assign(_)) => format!("this assignment can {}", abort_in(command)),
                Some(Form::SomeGuard(guards))
                    if failing_conjunct(answer).is_none_or(|failing| {
                        !all_defined(guards).conjuncts().contains(failing)
                    }) =>
                {
                    "it can be that no guard holds, and then the `if` aborts".into()
                }
                Some(Form::SomeGuard(guards)) => format!("a guard can {}", abort_among(guards)),
                Some(Form::Call(call)) => {
                    format!("this call of `{}` can abort", call.procedure.name)
                }
                Some(Form::Unknown(name)) => {
                    format!("`{name}` can abort: only a premise says anything of it")
                }
                Some(Form::Assert) => "this `assert` can fail".into(),
                Some(_) => "this statement can abort".into(),
            };
        }
    };
    if is_formula {
        format!("{subject} can be false{moment}")
    } else {
        format!("{subject} does not allow the events{moment}")
    }
}

/// When the state is that a check is made in.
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
    ) -> Option<Diagnostic> {
        let unchanged = Substitution::default();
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
        let (code, is_formula) =
            (code(condition, answer), matches!(condition.goal, Goal::Formula(_)));
        let is_this = |fault: &&Fault<Answer>| matches!(fault, Fault::Unmet(_, other, _) if other == condition);
        let follows = instance
            .step
            .faults
            .iter()
            .find(is_this)
            .is_some_and(|fault| checkpoint.blames_inference(fault));
        if follows {
            return None;
        }
        let descent = Descent::failing(&instance.conclusion().command, checkpoint, purpose, answer);
        let headline = match &descent {
            Some(descent) => descent.complaint().into(),
            None => complaint(instance, checkpoint, check, is_formula, answer),
        };
        let headline = if code == Code::Unknown {
            format!("it was not decided whether {}", headline.replace("does not allow", "allows"))
        } else {
            headline
        };
        let mut diagnostic = match &descent {
            Some(Descent { span, .. }) => Diagnostic::new(code, *span, headline).label(*span, ""),
            None => {
                self.pointed(Diagnostic::new(code, span, headline), written, pending, span, answer)
            }
        };
        let moment = if purpose == Purpose::Bound { "at the loop's test" } else { moment(check) };
        match answer {
            Answer::Holds => {}
            Answer::Refuted(found) => {
                if self.has_states(instance) {
                    diagnostic = self.with_path(
                        diagnostic,
                        &checkpoint.history,
                        pending,
                        moment,
                        &found.sample,
                    );
                }
                if let Failure::Word { left, right, word } = &found.failure {
                    diagnostic = self.with_word(diagnostic, left, right, word);
                }
                diagnostic = match &descent {
                    Some(descent) => {
                        self.with_descent(diagnostic, descent, &found.sample).help(descent.advice())
                    }
                    None => Diagnostic {
                        help: self.advice(checkpoint, check, condition, &found.sample),
                        ..diagnostic
                    },
                };
            }
            Answer::Undecided(doubt) => {
                diagnostic = self.with_doubt(diagnostic, condition, doubt);
                if let Some(candidate) =
                    doubt.candidate.as_ref().filter(|_| self.has_states(instance))
                {
                    diagnostic =
                        self.with_path(diagnostic, &checkpoint.history, pending, moment, candidate);
                }
            }
        }
        Some(diagnostic)
    }

    fn turns<'h>(&self, history: &'h History, sample: &Sample) -> Vec<&'h PathStep> {
        let mut evaluator = Evaluator::new(self.solver.functions(), &sample.state);
        history
            .path
            .iter()
            .filter(|(when, _)| evaluator.holds(when) == Ok(true))
            .map(|(_, turn)| turn)
            .collect()
    }

    /// Adds where the failing path starts, the turns that it takes, and the state that it reaches at that `moment`.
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
            .chain(applications(sample))
            .collect();
        let mut start = history.start.clone();
        start.sort_by_key(|(x, _)| self.module.position(x.name()));
        let start: Entries = start.iter().flat_map(|(x, value)| entries(x, value)).collect();
        if start.iter().any(|entry| !now.contains(entry)) {
            let place = history.inside.map_or("at the start".into(), |head| {
                format!("before an iteration of the loop on {}", self.place(head))
            });
            diagnostic = diagnostic.row("from", format!("{} ({place})", listed(&start)));
        }
        for (at, turn) in self.path(history, sample).into_iter().enumerate() {
            diagnostic = diagnostic.row(if at == 0 { "path" } else { "" }, turn);
        }
        diagnostic = diagnostic.row("state", format!("{} ({moment})", listed(&now)));
        diagnostic.state = Some(now);
        with_confidence(diagnostic, sample)
    }

    /// The last turns that are taken in the sample, in words.
    fn path(&self, history: &History, sample: &Sample) -> Vec<String> {
        let turns = self.turns(history, sample);
        let skipped = turns.len().saturating_sub(SHOWN_TURNS);
        let mut lines =
            Vec::from_iter((skipped > 0).then(|| format!("… {skipped} earlier branches")));
        for turn in &turns[skipped..] {
            lines.push(match turn {
                PathStep::Branch { test, outcome } => {
                    format!("{}: {}", self.place(*test), self.branch_taken(*test, *outcome))
                }
                PathStep::LoopExit { head, .. } => format!("{}: the loop exits", self.place(*head)),
            });
        }
        lines
    }

    /// `head` is `if t` or `elif t`, or a guard.
    fn branch_taken(&self, head: Span, outcome: bool) -> String {
        let text = self.source.slice(head);
        let shortened = |text: &str| text.split_whitespace().take(40).collect::<Vec<_>>().join(" ");
        match test_in(text) {
            Some(test) => format!("`{}` is {outcome}", shortened(test)),
            None => format!(
                "the branch `{}` is {}",
                shortened(text),
                if outcome { "taken" } else { "not taken" }
            ),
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
            && self.surely(&Condition::includes(
                &condition.assumption,
                &history.earlier.then(left),
                right,
            ))
        {
            let advice = "this would hold if the trace counted from the program's start, but under Auto it counts \
                from the loop's entry: leave out the events before the loop";
            // In another loop, a `history` would count from the entry of that one.
            let is_outermost = check == Check::Assertion || history.inside.is_none();
            return Some(format!(
                "{advice}{}",
                if is_outermost { ", or write `history` for `invariant`" } else { "" }
            ));
        }
        let is_formula = matches!(condition.goal, Goal::Formula(_));
        let exit = self.turns(history, sample).into_iter().rev().find_map(|turn| match turn {
            PathStep::LoopExit { head, annotated, is_inferred } => {
                Some((self.line(*head), *annotated, *is_inferred))
            }
            PathStep::Branch { .. } => None,
        });
        Some(match (check, exit) {
            (Check::Coverage, _) => "add a case for this state, or exclude it in the invariant".into(),
            (Check::Iteration, _) if Some(checkpoint.span) == history.inside => {
                "a loop without an invariant may emit nothing; write `invariant { I | U }`, or `cases` to have `U` inferred".into()
            }
            (_, Some((line, false, _))) if is_formula => {
                format!("the loop on line {line} has no invariant, so nothing is known of the variables that it changes")
            }
            (_, Some((line, _, true))) if !is_formula => {
                format!("if the program is right, the cases of the loop on line {line} are too coarse: add what its events depend on")
            }
            (_, Some((line, true, _))) => format!("after the loop on line {line}, its invariant and its test are all that is known of what it did"),
            (Check::Iteration, _) => "an iteration may start in any state that the invariant and the test allow".into(),
            _ => return None,
        })
    }
}
