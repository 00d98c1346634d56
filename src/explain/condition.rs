//! Messages for side conditions of written steps that are false, or were not decided.

use super::{Explainer, Instance};
use crate::language::notation;
use crate::language::resolve::Method;
use crate::prove::OutlineCheck;
use crate::solve::{Answer, Failure, Sample};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::Purpose;
use crate::trusted::logic::{Command, Form, Has, Kind, Role, Statement, Substitution, Term};
use crate::trusted::solver::{Condition, Goal};

pub const NO_TRACE: &str = "An assertion without a trace means \"no events\": `{ P }` is short for \
    `{ P | () }`.";

pub fn code(condition: &Condition, answer: &Answer) -> Code {
    match (answer, &condition.goal) {
        (Answer::Undecided(_), _) => Code::Unknown,
        (_, Goal::Formula(_)) => Code::Implication,
        (_, Goal::Inclusion(..)) => Code::Inclusion,
    }
}

pub fn failing_conjunct(answer: &Answer) -> Option<&Term> {
    match answer {
        Answer::Refuted(found) if let Failure::Conjunct(conjunct) = &found.failure => {
            Some(conjunct)
        }
        Answer::Undecided(inconclusive) => inconclusive.conjunct.as_ref(),
        _ => None,
    }
}

/// The state that refutes the condition, or else the solver's best guess at one.
pub fn sample_of(answer: &Answer) -> Option<&Sample> {
    match answer {
        Answer::Refuted(found) => Some(&found.sample),
        Answer::Undecided(inconclusive) => inconclusive.candidate.as_ref(),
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

/// For a step that an outline implies: what is known where the assertion fails to follow.
fn outline_headline(check: OutlineCheck, purpose: Purpose, is_formula: bool) -> Option<String> {
    let fails = match is_formula {
        true => "this assertion does not follow from",
        false => "this assertion's trace does not cover",
    };
    Some(match check {
        OutlineCheck::InARow => format!("Conseq: {fails} the one before it"),
        OutlineCheck::Opening => format!("Conseq: {fails} what is known after the test"),
        OutlineCheck::NoElse => {
            format!("Conseq: without an `else`, {fails} what is known when the test is false")
        }
        OutlineCheck::Implicit if purpose == Purpose::Effect => {
            format!("{fails} what is known after the assignment that is made here")
        }
        _ => return None,
    })
}

/// What goes wrong if the condition is false.
fn complaint(instance: Instance, purpose: Purpose, is_formula: bool) -> String {
    let (rule, command) = (instance.rule, &instance.conclusion().command);
    let (aborts, statement) = (abort_in(command), command.statement());
    let must_descend =
        statement.and_then(Statement::call).is_some_and(|call| !call.descent.is_true());
    let text = match (purpose, is_formula) {
        (_, true) if rule == Method::Logic => "the left side does not imply the right one",
        _ if rule == Method::Logic => "the left side's trace has a word that the right one lacks",
        _ if matches!(rule, Method::Own(_)) => {
            "an implication among the rule's premises is false here"
        }
        (Purpose::Guard, _) if rule == Method::Alt => {
            "it can be that no guard holds, and then the `if` aborts"
        }
        (Purpose::Guard, _) if statement.is_some_and(|it| matches!(it.form(), Form::Assign(_))) => {
            return format!("the assignment can {aborts}");
        }
        (Purpose::Guard, _) if must_descend => {
            "the precondition must give this recursive call its guard, and a measure below the \
             caller's"
        }
        (Purpose::Guard, _) => "the precondition does not rule out that the statement aborts",
        (Purpose::TestDefined, _) if matches!(rule, Method::Alt | Method::Do) => {
            return format!("a guard can {aborts}");
        }
        (Purpose::TestDefined, _) => return format!("the test can {aborts}"),
        (Purpose::Bound, _) => "the variant can be below 0 although the loop goes on",
        (Purpose::Effect, true) => "the postcondition can be false after the statement",
        (Purpose::Effect, false) => "the postcondition's trace does not allow the events so far",
        (Purpose::Strengthen, true) => "the precondition does not imply the premise's",
        (Purpose::Strengthen, false) => {
            "the precondition's trace has a word that the premise's lacks"
        }
        (Purpose::Weaken, true) => "the postcondition does not follow from the premise's",
        (Purpose::Weaken, false) => "the postcondition's trace lacks a word of the premise's",
        (Purpose::Unchanged, _) => "the command can change what the framed trace means",
    };
    text.into()
}

/// Whether the step only joins two assertions of an outline.
fn joins_assertions(instance: Instance) -> bool {
    !matches!(instance.outline_check(), None | Some(OutlineCheck::Command | OutlineCheck::Implicit))
}

/// The formula that the condition demands, as it is written, and the span to point at.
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
    let span = match (purpose, &condition.goal) {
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
    (formula, span)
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
        let (code, name) = (code(condition, answer), self.module.method_name(instance.rule));
        let is_formula = matches!(condition.goal, Goal::Formula(_));
        let in_outline = |check| outline_headline(check, purpose, is_formula);
        let headline = match instance.outline_check().and_then(in_outline) {
            _ if code == Code::Unknown => format!("{name}: a side condition was not decided"),
            Some(headline) => headline,
            None => format!("{name}: {}", complaint(instance, purpose, is_formula)),
        };
        let (written, span) = demanded(instance, purpose, condition);
        let mut changed = instance.conclusion().command.changes();
        changed.retain(|_| purpose == Purpose::Effect);
        let effect = Substitution::to_role(&changed, Role::Primed);
        let mut diagnostic = Diagnostic::new(code, instance.step.site.span, headline)
            .row("needed", self.printer.condition(condition));
        diagnostic = self.pointed(diagnostic, written, &effect, span, answer);
        if code == Code::Unknown {
            diagnostic = self.with_answer(diagnostic, condition, answer);
        } else if self.has_states(instance) || !is_formula {
            let introduced = diagnostic.note(failing_moment(instance, purpose));
            diagnostic = self.with_answer(introduced, condition, answer);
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
                true => {
                    "it holds the other way round, but in an outline each assertion must imply \
                    the next"
                }
                false => {
                    "it holds the other way round: Conseq can strengthen a precondition and \
                    weaken a postcondition, never the reverse"
                }
            });
        }
        diagnostic
    }

    /// Points at the conjunct of `written` that fails after the `effect`, or else at all of `span`.
    pub(super) fn pointed(
        &self,
        diagnostic: Diagnostic,
        written: &Term,
        effect: &Substitution,
        span: Span,
        answer: &Answer,
    ) -> Diagnostic {
        let undecided = matches!(answer, Answer::Undecided(_));
        let Some(failing) = failing_conjunct(answer) else {
            return diagnostic
                .label(span, if undecided { "this trace was not checked" } else { "this trace" });
        };
        let gives_it = |written: &Term| written.substitute(effect).conjuncts().contains(failing);
        let conjunct = written.conjuncts().into_iter().find(gives_it);
        let span = conjunct.as_ref().map_or(span, |conjunct| self.span_of(conjunct, span));
        let shown = self.printer.term(conjunct.as_ref().unwrap_or(failing));
        let subject =
            if shown == self.source.slice(span) { "this".into() } else { format!("`{shown}`") };
        let fate = if undecided { "was not decided" } else { "can be false" };
        diagnostic.label(span, format!("{subject} {fate}"))
    }

    fn is_backwards(&mut self, Condition { assumption, goal }: &Condition) -> bool {
        match goal {
            // `false` implies anything, and anything implies `true`; neither tells of a mix-up.
            Goal::Formula(formula) => {
                !formula.is_false() && self.is_valid(&Condition::implies(formula, assumption))
            }
            Goal::Inclusion(left, right) => {
                right.is_plain() && self.is_valid(&Condition::includes(assumption, right, left))
            }
        }
    }

    /// Adds the state that refutes the condition, or else why it was not decided.
    pub(super) fn with_answer(
        &self,
        mut diagnostic: Diagnostic,
        condition: &Condition,
        answer: &Answer,
    ) -> Diagnostic {
        if let Answer::Undecided(inconclusive) = answer {
            diagnostic = self.with_obstacle(diagnostic, condition, inconclusive);
        }
        if let Some(sample) = sample_of(answer) {
            diagnostic = self.with_state(diagnostic, sample);
        }
        match answer {
            Answer::Refuted(found) => self.with_word(diagnostic, &found.failure),
            _ => diagnostic,
        }
    }
}
