//! Two assertions that should be the same but for spelling, and are not.

use super::comparison::compared;
use super::condition::{NO_TRACE, abort_in};
use super::draft::{WrittenAssertion, assertion_at};
use super::{Explainer, Instance};
use crate::language::notation::{self, is_entailment};
use crate::language::resolve::Method;
use crate::prove::Origin;
use crate::solve::{Answer, Failure};
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::{Place, Rule, entailment};
use crate::trusted::logic::{
    Assertion, Command, Form, Judgement, Kind, Op, Statement, Term, Type, may,
};
use crate::trusted::solver::Condition;

/// One of the two assertions, and what the message calls it.
#[derive(Clone, Copy)]
struct Side<'a> {
    name: &'static str,
    assertion: &'a Assertion,
}

impl Instance<'_> {
    fn is_in_outline(&self) -> bool {
        matches!(self.step.site.origin, Origin::Outline(_))
    }

    fn is_loop(&self) -> bool {
        matches!(self.rule, Method::Rule(Rule::While | Rule::WhileStar) | Method::Do)
    }

    fn is_conditional(&self) -> bool {
        matches!(self.rule, Method::Rule(Rule::If) | Method::Alt)
    }

    /// When a state would be held against the assertion at this place.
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
    let assignment = command
        .statement()
        .and_then(Statement::assignment)
        .filter(|_| instance.rule == Rule::Assign);
    assignment
        .map(|assignment| pre.substitute(&assignment))
        .is_some_and(|after| after != *pre && after.matches(post))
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
            let help = "an entailment leads from this step's precondition to the premise's, or from the premise's \
                postcondition to this step's; one that is not cited is checked for you";
            return diagnostic.help(help);
        }
        diagnostic = self.related(diagnostic, instance, place, expected, found);
        diagnostic.help = match (self.classic_error(instance, place, found), diagnostic.help.take())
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
        let subject = match place {
            Place::Pre if in_outline => "the assertion before the command".into(),
            Place::Post if in_outline && instance.is_loop() => {
                "the assertion after the loop".into()
            }
            Place::Post if in_outline => "the assertion after the command".into(),
            Place::Pre => "the precondition".into(),
            Place::Post => "the postcondition".into(),
            Place::PremisePre(at) => {
                format!("the precondition of {}", self.premise_name(instance, at))
            }
            Place::PremisePost(at) => {
                format!("the postcondition of {}", self.premise_name(instance, at))
            }
        };
        let complaint = match (instance.rule, place) {
            (Method::Rule(Rule::Restate), _) => {
                let side = if matches!(place, Place::PremisePre(_)) {
                    "precondition"
                } else {
                    "postcondition"
                };
                return format!("the last step's {side} is not the one to be proved");
            }
            (Method::Rule(Rule::Seq), Place::PremisePre(at)) => {
                format!(
                    "{subject} is not the postcondition of {}",
                    self.premise_name(instance, at - 1)
                )
            }
            (Method::Rule(Rule::Seq), Place::Pre) => {
                "the precondition is not that of the first premise".into()
            }
            (Method::Rule(Rule::Seq), _) => {
                "the postcondition is not that of the last premise".into()
            }
            (_, Place::PremisePre(at) | Place::PremisePost(at))
                if is_entailment(instance.premises()[at]) =>
            {
                format!(
                    "{} is neither of the two entailments that this step needs",
                    self.premise_name(instance, at)
                )
            }
            (_, Place::PremisePost(_)) if in_outline && instance.is_conditional() => {
                "a branch must end in the assertion that follows the `if`".into()
            }
            (_, Place::PremisePost(_))
                if in_outline && instance.is_loop() && instance.conclusion().is_total() =>
            {
                "the body must end in the invariant, with the variant below its old value".into()
            }
            (_, Place::PremisePost(_)) if in_outline && instance.is_loop() => {
                "the body must end in the invariant, the assertion before the loop".into()
            }
            (_, Place::PremisePre(_) | Place::PremisePost(_)) => {
                format!("{subject} is not the one that the rule needs")
            }
            _ => format!("{subject} is not the one that the rule gives"),
        };
        format!("{name}: {complaint}")
    }

    /// Says whether a step of consequence can bridge the two, and if not, in which state that fails.
    fn related(
        &mut self,
        diagnostic: Diagnostic,
        instance: Instance,
        place: Place,
        expected: &Assertion,
        found: &Assertion,
    ) -> Diagnostic {
        let (expected, found) = (
            Side { name: "expected", assertion: expected },
            Side { name: "found", assertion: found },
        );
        let (from, to) = if matches!(place, Place::Pre | Place::PremisePost(_)) {
            (found, expected)
        } else {
            (expected, found)
        };
        let (needed, converse) =
            (self.gap(from.assertion, to.assertion), self.gap(to.assertion, from.assertion));
        let (from, to) = (from.name, to.name);
        let bridge = self.bridge(instance, place);
        let with_bridge =
            |diagnostic: Diagnostic| Diagnostic { help: bridge.clone(), ..diagnostic };
        match (needed, converse) {
            (None, None) => with_bridge(diagnostic.note(
                "They are equivalent, but rules compare spelling, not meaning, unless you check with `--lenient`.",
            )),
            (None, _) => with_bridge(
                diagnostic.note(format!("The {from} one implies the {to} one, but a rule needs them to be the same.")),
            ),
            (Some((condition, answer @ Answer::Refuted(_))), converse) => {
                let relation = match converse {
                    None => format!("The {to} one implies the {from} one, but Conseq would need the reverse."),
                    Some((_, Answer::Refuted(_))) => "Neither implies the other.".into(),
                    Some(_) => format!("The {from} one does not imply the {to} one."),
                };
                if !self.has_states(instance) {
                    return diagnostic.note(relation);
                }
                let moment = instance.moment(place);
                let state = match &answer {
                    Answer::Refuted(found) if matches!(found.failure, Failure::Word { .. }) => {
                        format!("In this state {moment}, the {from} trace has a word that the {to} one lacks:")
                    }
                    _ => format!("In this state {moment}, the {from} one holds and the {to} one does not:"),
                };
                self.with_answer(diagnostic.note(relation).note(state), &condition, &answer)
            }
            (Some(_), _) => diagnostic.note(format!("It was not decided whether the {from} one implies the {to} one.")),
        }
    }

    /// How to go from one assertion to another that it implies, unless `@rules` forbids that.
    fn bridge(&self, instance: Instance, place: Place) -> Option<String> {
        if instance.is_in_outline() {
            return Some(
                "write both, one after the other: two assertions in a row are joined by Conseq"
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
    fn gap(&mut self, first: &Assertion, second: &Assertion) -> Option<(Condition, Answer)> {
        for part in entailment(first, second) {
            match self.quick_check(&part).unwrap_or(Answer::Undecided(Box::default())) {
                Answer::Holds => {}
                answer => return Some((part, answer)),
            }
        }
        None
    }

    /// The usual misunderstanding that this mismatch shows, if it shows one; or else what the rule does.
    fn classic_error(&self, instance: Instance, place: Place, found: &Assertion) -> Option<String> {
        if let Some(advice) = self.swapped_premises(instance) {
            return Some(advice);
        }
        let command = notation::unit(&instance.conclusion().command);
        match (command.kind(), instance.rule, place) {
            (Kind::Statement(statement), Method::Rule(Rule::Assign), _) => {
                self.misassigned(instance, &command, statement)
            }
            (Kind::Statement(emit), Method::Rule(Rule::Emit), _) if let (Form::Emit, trace) = (emit.form(), &emit.trace) => Some(format!(
                "Emit keeps the formula and the events so far, and puts `{}` after them",
                self.printer.trace(trace)
            )),
            (_, Method::Strengthen, _) => Some("Strengthen changes only the precondition".into()),
            (_, Method::Weaken, _) => Some("Weaken changes only the postcondition".into()),
            (_, Method::Rule(Rule::Constancy), _) => Some("Constancy adds the same formula on both sides".into()),
            (_, Method::Do, Place::PremisePre(_)) if instance.conclusion().is_total() => Some(
                "a branch starts from exactly the invariant, its own guard, and the variant's value, \
                 which all branches name by the same constant"
                    .into(),
            ),
            (_, Method::Alt | Method::Do, Place::PremisePre(_)) => {
                Some("a branch starts from exactly the precondition of the whole command and its own guard".into())
            }
            (_, Method::Do, Place::Post) => {
                Some("after the loop, the rule has exactly the invariant, and that no guard holds".into())
            }
            (_, Method::Rule(Rule::Skip), _) => Some("Skip has the same assertion on both sides".into()),
            (Kind::While(repeat), Method::Rule(Rule::While | Rule::WhileStar), Place::PremisePre(_) | Place::Post) => {
                self.mistested(instance, place, &repeat.test, place != Place::Post, found)
            }
            (Kind::If(conditional), Method::Rule(Rule::If), Place::PremisePre(at)) => {
                self.mistested(instance, place, &conditional.test, at == 0, found)
            }
            (_, _, Place::PremisePost(_)) if instance.is_in_outline() => None,
            (_, _, Place::PremisePost(_)) if instance.is_conditional() => {
                Some("every branch ends in the postcondition of the whole `if`".into())
            }
            (_, _, Place::PremisePost(_)) if instance.is_loop() => {
                Some("the body ends in the invariant, which is the precondition of the loop".into())
            }
            _ => None,
        }
    }

    fn misassigned(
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
        let replacement = |(x, value): &(_, Term)| {
            format!("`{}` in place of each `{}`", self.printer.term(value), self.printer.term(x))
        };
        let replacements: Vec<String> =
            assignment.0.iter().map(|(x, value)| replacement(&(x.term(), value.clone()))).collect();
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

    /// `outcome` is that of the test, where the assertion stands.
    fn mistested(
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
