//! Side conditions that are false, or were not decided.

use super::{Explainer, Instance};
use crate::language::notation;
use crate::language::resolve::Method;
use crate::prove::{Origin, OutlineCheck};
use crate::solve::{Answer, Failure, Sample};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::Purpose;
use crate::trusted::logic::{Command, Form, Has, Kind, Role, Statement, Substitution, Term};
use crate::trusted::solver::{Condition, Goal};

pub const NO_TRACE: &str =
    "An assertion without a trace means \"no events\": `{ P }` is short for `{ P | () }`.";

pub fn code(condition: &Condition, answer: &Answer) -> Code {
    match (answer, &condition.goal) {
        (Answer::Undecided(_), _) => Code::Unknown,
        (_, Goal::Formula(_)) => Code::Implication,
        (_, Goal::Inclusion(..)) => Code::Inclusion,
    }
}

pub fn failing_conjunct(answer: &Answer) -> Option<&Term> {
    match answer {
        Answer::Refuted(found) => {
            if let Failure::Conjunct(conjunct) = &found.failure {
                Some(conjunct)
            } else {
                None
            }
        }
        Answer::Undecided(doubt) => doubt.conjunct.as_ref(),
        Answer::Holds => None,
    }
}

/// The state that refutes the condition, or else the solver's best guess at one.
pub fn sample_of(answer: &Answer) -> Option<&Sample> {
    match answer {
        Answer::Refuted(found) => Some(&found.sample),
        Answer::Undecided(undecided) => undecided.candidate.as_ref(),
        Answer::Holds => None,
    }
}

/// How the expressions that the command itself evaluates can abort.
pub fn abort_in(command: &Command) -> &'static str {
    let evaluated: Vec<Term> = match (notation::branches(command), command.kind()) {
        (Some(branches), _) => branches.into_iter().map(|branch| branch.guard).collect(),
        (_, Kind::Statement(statement)) => statement.arguments().to_vec(),
        _ => command.terms().into_iter().take(1).collect(),
    };
    abort_among(&evaluated)
}

pub fn abort_among(evaluated: &[Term]) -> &'static str {
    let has = |what: Has| evaluated.iter().any(|term| term.has(what));
    match (has(Has::Bounds), has(Has::Division)) {
        (true, true) => "divide by zero or use an index outside its array",
        (true, false) => "use an index outside its array",
        (false, _) => "divide by zero",
    }
}

/// What goes wrong if the condition is false.
fn complaint(instance: Instance, name: &str, purpose: Purpose, condition: &Condition) -> String {
    let is_formula = matches!(condition.goal, Goal::Formula(_));
    let aborts = abort_in(&instance.conclusion().command);
    let call = instance.conclusion().command.statement().and_then(Statement::call);
    let link = if let Origin::Outline(link) = instance.step.site.origin {
        link
    } else {
        OutlineCheck::Command
    };
    let (subject, verb) = if is_formula {
        ("this assertion", "follow from")
    } else {
        ("this assertion's trace", "cover")
    };
    let is_assignment = instance
        .conclusion()
        .command
        .statement()
        .is_some_and(|statement| matches!(statement.form(), Form::Assign(_)));
    let text = match (link, purpose, is_formula) {
        (OutlineCheck::InARow, ..) => {
            return format!("Conseq: {subject} does not {verb} the one before it");
        }
        (OutlineCheck::Opening, ..) => {
            return format!("Conseq: {subject} does not {verb} what is known after the test");
        }
        (OutlineCheck::NoElse, ..) => {
            return format!(
                "Conseq: without an `else`, {subject} does not {verb} what is known when the test is false"
            );
        }
        (OutlineCheck::Implicit, Purpose::Effect, _) => {
            return format!(
                "{subject} does not {verb} what is known after the assignment that is made here"
            );
        }
        (_, _, true) if instance.rule == Method::Logic => {
            "the left side does not imply the right one"
        }
        (_, _, false) if instance.rule == Method::Logic => {
            "the left side's trace has a word that the right one lacks"
        }
        _ if matches!(instance.rule, Method::Own(_)) => {
            "an implication among the rule's premises is false here"
        }
        (_, Purpose::Guard, _) if instance.rule == Method::Alt => {
            "it can be that no guard holds, and then the `if` aborts"
        }
        (_, Purpose::TestDefined, _) if matches!(instance.rule, Method::Alt | Method::Do) => {
            return format!("{name}: a guard can {aborts}");
        }
        (_, Purpose::Bound, _) => "the variant can be below 0 although the loop goes on",
        (_, Purpose::Guard, _) if is_assignment => {
            return format!("{name}: the assignment can {aborts}");
        }
        (_, Purpose::Guard, _) if call.is_some_and(|call| !call.descent.is_true()) => {
            "the precondition must give this recursive call its guard, and a measure below the caller's"
        }
        (_, Purpose::Guard, _) => "the precondition does not rule out that the statement aborts",
        (_, Purpose::Effect, true) => "the postcondition can be false after the statement",
        (_, Purpose::Effect, false) => "the postcondition's trace does not allow the events so far",
        (_, Purpose::TestDefined, _) => return format!("{name}: the test can {aborts}"),
        (_, Purpose::Strengthen, true) => "the precondition does not imply the premise's",
        (_, Purpose::Strengthen, false) => {
            "the precondition's trace has a word that the premise's lacks"
        }
        (_, Purpose::Weaken, true) => "the postcondition does not follow from the premise's",
        (_, Purpose::Weaken, false) => "the postcondition's trace lacks a word of the premise's",
        (_, Purpose::Unchanged, _) => "the command can change what the framed trace means",
    };
    format!("{name}: {text}")
}

/// Whether the step only joins two assertions of an outline.
fn joins_assertions(instance: Instance) -> bool {
    matches!(instance.step.site.origin, Origin::Outline(link) if !matches!(link, OutlineCheck::Command | OutlineCheck::Implicit))
}

/// The formula that the condition demands, as it is written, and the place to point at.
fn demanded<'a>(
    instance: Instance<'a>,
    purpose: Purpose,
    condition: &'a Condition,
) -> (&'a Term, Span) {
    let (site, conclusion) = (&instance.step.site, instance.conclusion());
    let formula = match &condition.goal {
        _ if purpose == Purpose::Effect => return (&conclusion.post.formula, site.post),
        Goal::Formula(formula) => formula,
        Goal::Inclusion(..) => &condition.assumption,
    };
    let place = match (purpose, &condition.goal) {
        _ if joins_assertions(instance) => site.span,
        (_, Goal::Formula(_)) if matches!(instance.rule, Method::Own(_)) => site.span,
        (Purpose::Weaken, _) => site.post,
        (_, Goal::Inclusion(..)) => site.pre,
        (Purpose::Strengthen, _) => {
            instance.main_premise().map_or(site.span, |premise| premise.site.pre)
        }
        _ if site.span.contains(conclusion.command.span()) => conclusion.command.span(),
        _ => site.span,
    };
    (formula, place)
}

/// Introduces the state in which the condition fails, and says when that state is.
fn failing_moment(instance: Instance, purpose: Purpose) -> &'static str {
    match purpose {
        _ if joins_assertions(instance)
            || matches!(instance.rule, Method::Logic | Method::Own(_)) =>
        {
            "That fails in this state:"
        }
        Purpose::Effect | Purpose::Unchanged
            if !instance.conclusion().command.changes().is_empty() =>
        {
            "That fails here, where a prime marks a value after the command:"
        }
        Purpose::Weaken => "That fails in this state, after the command:",
        Purpose::Bound => "That fails in this state, at the loop's test:",
        Purpose::TestDefined => "That fails in this state, at the test:",
        _ => "That fails in this state, before the command:",
    }
}

impl Explainer<'_, '_> {
    pub(super) fn unmet(
        &mut self,
        instance: Instance,
        purpose: Purpose,
        condition: &Condition,
        answer: &Answer,
    ) -> Diagnostic {
        let (site, conclusion, code) =
            (&instance.step.site, instance.conclusion(), code(condition, answer));
        let name = self.module.method_name(instance.rule);
        let headline = match code {
            Code::Unknown => format!("{name}: a side condition was not decided"),
            _ => complaint(instance, name, purpose, condition),
        };
        let (written, place) = demanded(instance, purpose, condition);
        let changed =
            if purpose == Purpose::Effect { conclusion.command.changes() } else { Vec::new() };
        let mut diagnostic = Diagnostic::new(code, site.span, headline);
        diagnostic = diagnostic.row("needed", self.printer.condition(condition));
        diagnostic = self.pointed(
            diagnostic,
            written,
            &Substitution::to_role(&changed, Role::Primed),
            place,
            answer,
        );
        if code == Code::Unknown {
            diagnostic = self.with_answer(diagnostic, condition, answer);
        } else if self.has_states(instance) || matches!(condition.goal, Goal::Inclusion(..)) {
            diagnostic = self.with_answer(
                diagnostic.note(failing_moment(instance, purpose)),
                condition,
                answer,
            );
        }
        if matches!(&condition.goal, Goal::Inclusion(_, right) if right.is_epsilon()) {
            diagnostic = diagnostic.note(NO_TRACE);
        }
        if code != Code::Unknown
            && matches!(purpose, Purpose::Strengthen | Purpose::Weaken)
            && !matches!(instance.rule, Method::Logic | Method::Own(_))
            && self.is_backwards(condition)
        {
            diagnostic = diagnostic.help(match joins_assertions(instance) {
                true => "it holds the other way round, but in an outline each assertion must imply the next",
                false => "it holds the other way round: Conseq can strengthen a precondition and weaken a postcondition, never the reverse",
            });
        }
        diagnostic
    }

    /// Points at the conjunct of `written` that fails, or else at all of it.
    pub(super) fn pointed(
        &self,
        diagnostic: Diagnostic,
        written: &Term,
        effect: &Substitution,
        place: Span,
        answer: &Answer,
    ) -> Diagnostic {
        let undecided = matches!(answer, Answer::Undecided(_));
        let Some(failing) = failing_conjunct(answer) else {
            return diagnostic
                .label(place, if undecided { "this trace was not checked" } else { "this trace" });
        };
        let (conjunct, span) = self.culprit(written, effect, failing, place);
        let shown = self.printer.term(conjunct.as_ref().unwrap_or(failing));
        let subject =
            if shown == self.source.slice(span) { "this".into() } else { format!("`{shown}`") };
        diagnostic.label(
            span,
            format!("{subject} {}", if undecided { "was not decided" } else { "can be false" }),
        )
    }

    fn is_backwards(&mut self, Condition { assumption, goal }: &Condition) -> bool {
        match goal {
            // `false` implies anything, and anything implies `true`; neither tells of a mix-up.
            Goal::Formula(formula) => {
                !formula.is_false() && self.surely(&Condition::implies(formula, assumption))
            }
            Goal::Inclusion(left, right) => {
                right.is_plain() && self.surely(&Condition::includes(assumption, right, left))
            }
        }
    }

    pub(super) fn with_answer(
        &self,
        diagnostic: Diagnostic,
        condition: &Condition,
        answer: &Answer,
    ) -> Diagnostic {
        match answer {
            Answer::Holds => diagnostic,
            Answer::Refuted(found) => {
                match (self.with_state(diagnostic, &found.sample), &found.failure) {
                    (diagnostic, Failure::Word { left, right, word }) => {
                        self.with_word(diagnostic, left, right, word)
                    }
                    (diagnostic, Failure::Conjunct(_)) => diagnostic,
                }
            }
            Answer::Undecided(doubt) => {
                match (self.with_doubt(diagnostic, condition, doubt), &doubt.candidate) {
                    (diagnostic, Some(candidate)) => self.with_state(diagnostic, candidate),
                    (diagnostic, None) => diagnostic,
                }
            }
        }
    }
}
