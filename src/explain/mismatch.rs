//! Messages for two assertions that a rule needs to be the same but for spelling, and that differ.

use super::comparison::compared;
use super::condition::{NO_TRACE, abort_in};
use super::draft::{WrittenAssertion, assertion_at};
use super::{Explainer, Instance};
use crate::language::notation::{self, is_entailment};
use crate::language::resolve::Method;

use crate::solve::{Answer, Failure};
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::{Place, Rule, entailment};
use crate::trusted::logic::{
    Assertion, Command, Judgement, Kind, Op, Statement, Term, Type, Var, may,
};
use crate::trusted::solver::Condition;

impl Instance<'_> {
    fn is_in_outline(&self) -> bool {
        self.outline_check().is_some()
    }

    fn is_loop(&self) -> bool {
        matches!(self.rule, Method::Rule(Rule::While | Rule::WhileStar) | Method::Do)
    }

    fn is_conditional(&self) -> bool {
        matches!(self.rule, Method::Rule(Rule::If) | Method::Alt)
    }

    /// When, in a run, the assertion at this place has to hold.
    fn moment(&self, place: Place) -> &'static str {
        match place {
            Place::PremisePre(_) if self.is_loop() => "at the start of the body",
            Place::PremisePost(_) if self.is_loop() => "at the end of the body",
            Place::PremisePre(_) if self.is_conditional() => "at the start of the branch",
            Place::PremisePost(_) if self.is_conditional() => "at the end of the branch",
            Place::PremisePre(1..) if self.rule == Rule::Seq => "between the two commands",
            Place::Post if self.is_loop() => "after the loop",
            Place::Pre | Place::PremisePre(_) => "before the command",
            Place::Post | Place::PremisePost(_) => "after the command",
        }
    }
}

/// Whether a step of Assign substitutes in the precondition to get the postcondition.
fn is_forwards(instance: Instance) -> bool {
    let Judgement { pre, command, post, .. } = instance.conclusion();
    let assignment = command.statement().and_then(Statement::assignment);
    let after = assignment.map(|assignment| pre.substitute(&assignment));
    instance.rule == Rule::Assign && after.is_some_and(|after| after != *pre && after.matches(post))
}

impl Explainer<'_, '_> {
    pub(super) fn mismatch(
        &mut self,
        instance: Instance,
        place: Place,
        expected: &Assertion,
    ) -> Diagnostic {
        let site = &instance.step.site;
        let WrittenAssertion { span, assertion: found } =
            assertion_at(instance.derivation, instance.step, place);
        let is_at_assertion =
            instance.is_in_outline() && (instance.is_loop() || instance.is_conditional());
        let headline = self.mismatch_headline(instance, place);
        let mut diagnostic = Diagnostic::new(
            Code::Mismatch,
            if is_at_assertion { span } else { site.span },
            headline,
        )
        .label(span, "found here");
        if is_at_assertion
            && instance.is_loop()
            && site.pre != span
            && !site.pre.contains(site.span)
        {
            diagnostic = diagnostic.label(site.pre, "this is taken as the invariant");
        } else if !is_at_assertion && !site.span.contains(span) {
            diagnostic = diagnostic.label(
                site.span,
                if instance.is_in_outline() { "for this command" } else { "in this step" },
            );
        }
        diagnostic = compared(diagnostic, self.printer, expected, found);
        if expected.trace.is_epsilon() != found.trace.is_epsilon() {
            diagnostic = diagnostic.note(NO_TRACE);
        }
        if let Place::PremisePre(at) | Place::PremisePost(at) = place
            && is_entailment(instance.premises()[at])
        {
            let help = "an entailment leads from this step's precondition to the premise's, or \
                from the premise's postcondition to this step's; one that is not cited is checked \
                for you";
            return diagnostic.help(help);
        }
        diagnostic = self.with_relation(diagnostic, instance, place, expected, found);
        diagnostic.help = match (self.usual_mistake(instance, place, found), diagnostic.help.take())
        {
            (Some(cause), Some(bridge)) if !is_forwards(instance) => {
                Some(format!("{cause}\n{bridge}"))
            }
            (cause, bridge) => cause.or(bridge),
        };
        diagnostic
    }

    fn mismatch_headline(&self, instance: Instance, place: Place) -> String {
        let (name, in_outline) = (self.module.method_name(instance.rule), instance.is_in_outline());
        let is_pre = matches!(place, Place::Pre | Place::PremisePre(_));
        let side = if is_pre { "precondition" } else { "postcondition" };
        if instance.rule == Rule::Restate {
            return format!("the last step's {side} is not the one to be proved");
        }
        let (Place::PremisePre(at) | Place::PremisePost(at)) = place else {
            let subject = match place {
                _ if instance.rule == Rule::Seq => {
                    let which = if is_pre { "first" } else { "last" };
                    return format!("Seq: the {side} is not that of the {which} premise");
                }
                _ if !in_outline => side,
                Place::Pre => "assertion before the command",
                _ if instance.is_loop() => "assertion after the loop",
                _ => "assertion after the command",
            };
            return format!("{name}: the {subject} is not the one that the rule gives");
        };
        let (premise, ends_outline) = (self.premise_name(instance, at), in_outline && !is_pre);
        let complaint = if instance.rule == Rule::Seq && at > 0 {
            let before = self.premise_name(instance, at - 1);
            &format!("the {side} of {premise} is not the postcondition of {before}")
        } else if is_entailment(instance.premises()[at]) {
            &format!("{premise} is neither of the two entailments that this step needs")
        } else if ends_outline && instance.is_conditional() {
            "a branch must end in the assertion that follows the `if`"
        } else if ends_outline && instance.is_loop() && instance.conclusion().is_total() {
            "the body must end in the invariant, with the variant below its old value"
        } else if ends_outline && instance.is_loop() {
            "the body must end in the invariant, the assertion before the loop"
        } else {
            &format!("the {side} of {premise} is not the one that the rule needs")
        };
        format!("{name}: {complaint}")
    }

    /// Says whether Conseq can bridge the two assertions, and if not, in which state it fails.
    fn with_relation(
        &mut self,
        diagnostic: Diagnostic,
        instance: Instance,
        place: Place,
        expected: &Assertion,
        found: &Assertion,
    ) -> Diagnostic {
        let (expected, found) = (("expected", expected), ("found", found));
        let ((from, first), (to, second)) = match place {
            Place::Pre | Place::PremisePost(_) => (found, expected),
            Place::Post | Place::PremisePre(_) => (expected, found),
        };
        let (needed, converse) = (self.failed_part(first, second), self.failed_part(second, first));
        let Some((condition, answer)) = needed else {
            let relation = match converse {
                None => "They are equivalent, but rules compare spelling, not meaning, unless you \
                     check with `--lenient`."
                    .into(),
                _ => format!(
                    "The {from} one implies the {to} one, but a rule needs them to be the same."
                ),
            };
            return Diagnostic { help: self.bridge(instance, place), ..diagnostic.note(relation) };
        };
        let Answer::Refuted(refutation) = &answer else {
            return diagnostic
                .note(format!("It was not decided whether the {from} one implies the {to} one."));
        };
        let diagnostic = diagnostic.note(match converse {
            None => {
                format!("The {to} one implies the {from} one, but Conseq would need the reverse.")
            }
            Some((_, Answer::Refuted(_))) => "Neither implies the other.".into(),
            Some(_) => format!("The {from} one does not imply the {to} one."),
        });
        if !self.has_states(instance) {
            return diagnostic;
        }
        let difference = match refutation.failure {
            Failure::Word { .. } => format!("trace has a word that the {to} one lacks"),
            Failure::Conjunct(_) => format!("one holds and the {to} one does not"),
        };
        let state = format!("In this state {}, the {from} {difference}:", instance.moment(place));
        self.with_answer(diagnostic.note(state), &condition, &answer)
    }

    /// How to go from one assertion to another that it implies, unless `@rules` forbids that.
    fn bridge(&self, instance: Instance, place: Place) -> Option<String> {
        if instance.is_in_outline() {
            return Some(
                "write both, one after the other: two assertions in a row are joined by \
                 Conseq"
                    .into(),
            );
        }
        let one_sided = if matches!(place, Place::Pre | Place::PremisePre(_)) {
            Method::Strengthen
        } else {
            Method::Weaken
        };
        let rule = [Rule::Conseq.into(), one_sided]
            .into_iter()
            .find(|&rule| self.allows(instance, rule))?;
        Some(format!("going from one to the other is a step of its own, by {}", rule.name()))
    }

    /// The part of `first ⟹ second` that is not shown to hold.
    fn failed_part(
        &mut self,
        first: &Assertion,
        second: &Assertion,
    ) -> Option<(Condition, Answer)> {
        for part in entailment(first, second) {
            match self.quick_check(&part).unwrap_or(Answer::Undecided(Box::default())) {
                Answer::Holds => {}
                answer => return Some((part, answer)),
            }
        }
        None
    }

    /// The misunderstanding that this mismatch shows, or else what the rule does.
    fn usual_mistake(&self, instance: Instance, place: Place, found: &Assertion) -> Option<String> {
        if let Some(advice) = self.swapped_premises(instance) {
            return Some(advice);
        }
        let command = notation::unit(&instance.conclusion().command);
        let advice = match (command.kind(), instance.rule, place) {
            (Kind::Statement(statement), Method::Rule(Rule::Assign), _) => {
                return self.mistake_in_assign(instance, &command, statement);
            }
            (Kind::Statement(statement), Method::Rule(Rule::Emit), _) => {
                let event = self.printer.trace(&statement.trace);
                &format!(
                    "Emit keeps the formula and the events so far, and puts `{event}` after \
                    them"
                )
            }
            (_, Method::Rule(Rule::Skip), _) => "Skip has the same assertion on both sides",
            (_, Method::Strengthen, _) => "Strengthen changes only the precondition",
            (_, Method::Weaken, _) => "Weaken changes only the postcondition",
            (_, Method::Rule(Rule::Constancy), _) => {
                "Constancy adds the same formula on both sides"
            }
            (_, Method::Do, Place::PremisePre(_)) if instance.conclusion().is_total() => {
                "a branch starts from exactly the invariant, its own guard, and the variant's \
                 value, which all branches name by the same constant"
            }
            (_, Method::Alt | Method::Do, Place::PremisePre(_)) => {
                "a branch starts from exactly the precondition of the whole command and its own \
                 guard"
            }
            (_, Method::Do, Place::Post) => {
                "after the loop, the rule has exactly the invariant, and that no guard holds"
            }
            (Kind::While(repeat), _, Place::PremisePre(_) | Place::Post) if instance.is_loop() => {
                let outcome = place != Place::Post;
                return self.mistake_in_test(instance, place, &repeat.test, outcome, found);
            }
            (Kind::If(conditional), Method::Rule(Rule::If), Place::PremisePre(at)) => {
                return self.mistake_in_test(instance, place, &conditional.test, at == 0, found);
            }
            _ if instance.is_in_outline() => return None,
            (_, _, Place::PremisePost(_)) if instance.is_conditional() => {
                "every branch ends in the postcondition of the whole `if`"
            }
            (_, _, Place::PremisePost(_)) if instance.is_loop() => {
                "the body ends in the invariant, which is the precondition of the loop"
            }
            _ => return None,
        };
        Some(advice.into())
    }

    fn mistake_in_assign(
        &self,
        instance: Instance,
        command: &Command,
        statement: &Statement,
    ) -> Option<String> {
        let (pre, post) = (&instance.conclusion().pre, &instance.conclusion().post);
        let assignment = statement.assignment()?;
        let backwards = post.substitute(&assignment);
        if !statement.guard.is_true() && backwards.matches(pre) {
            let (abort, guard) = (abort_in(command), self.printer.term(&statement.guard));
            return Some(format!("the assignment must not {abort}: add `{guard}`"));
        }
        let replacement = |(x, value): &(Var, Term)| {
            format!("`{}` in place of each `{}`", self.printer.term(value), self.printer.term(x))
        };
        let replacements: Vec<String> = assignment.0.iter().map(replacement).collect();
        let rule =
            format!("the precondition is the postcondition with {}", replacements.join(" and "));
        let without_parentheses = |assertion: &Assertion| {
            self.printer.spelled(None).assertion(assertion).replace(['(', ')'], "")
        };
        Some(if is_forwards(instance) {
            format!("this applies the assignment axiom forwards, but it works backwards: {rule}")
        } else if without_parentheses(&backwards) == without_parentheses(pre) {
            format!("{rule}, which needs its parentheses there")
        } else if statement
            .arguments()
            .iter()
            .any(|value| value.ty() == Type::Array && *value.op() == Op::Store)
        {
            format!("two indices can name one cell, so the whole array is replaced: {rule}")
        } else {
            format!("Assign works backwards, and simplifies nothing: {rule}")
        })
    }

    /// `outcome` is the value that the test has where the assertion stands.
    fn mistake_in_test(
        &self,
        instance: Instance,
        place: Place,
        test: &Term,
        outcome: bool,
        found: &Assertion,
    ) -> Option<String> {
        let (known, without) = (may(test, outcome), &instance.conclusion().pre.formula);
        let (moment, shown) = (instance.moment(place), self.printer.term(&known));
        let flipped =
            |op: Op, tests: &[Term]| without.and(&Term::join(op, tests.iter().map(Term::not)));
        let is_misnegated = !outcome
            && matches!(test.op(), Op::And | Op::Or)
            && found.formula.matches(&flipped(test.op().clone(), test.args()));
        let base =
            if instance.is_loop() { "the invariant" } else { "the precondition of the `if`" };
        Some(if known.is_true() {
            return None;
        } else if found.formula.matches(without) {
            format!("the test is forgotten: {moment}, `{shown}` is known as well")
        } else if found.formula.matches(&without.and(&may(test, !outcome))) {
            format!("the test is the wrong way round: {moment}, `{shown}` holds")
        } else if is_misnegated {
            "negating a test turns its `&&` into `||`, and its `||` into `&&`".into()
        } else {
            format!("{moment}, the rule has exactly {base} and `{shown}`")
        })
    }
}
