//! Failures that concern a whole declaration: a function, a lemma or an implementation.

use super::Explainer;
use super::condition::code;
use crate::language::resolve::{Claim, ClaimKind, Definition};
use crate::prove::Flaw;

use crate::solve::{Answer, Failure};
use crate::text::{Code, Diagnostic, Span, alternatives};
use crate::trusted::kernel::{Endless, Violation};
use crate::trusted::logic::{Command, Op, Substitution, Term, Var};
use crate::trusted::solver::Condition;

const SHOWN_MEASURES: usize = 4;

fn tuple(parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

impl Explainer<'_, '_> {
    pub fn endless(
        &self,
        Definition { function, measure, span, .. }: &Definition,
        failures: &[Endless<Answer>],
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(
            Code::Termination,
            *span,
            format!("`{}` is not shown to terminate", function.name),
        );
        let mut help = match measure.len() {
            0 => {
                "at each call, some `int` parameter must be at least 0 and get smaller; name \
                another measure with `decreases`, or several, as in `decreases m, n`"
            }
            1 => "at each call, the measure must be at least 0 and get smaller",
            _ => {
                "at each call, the first part of the measure that changes must be at least 0 and \
                get smaller"
            }
        }
        .to_string();
        for (at, Endless { call, attempt }) in failures.iter().enumerate().take(SHOWN_MEASURES) {
            diagnostic = diagnostic.row("call", self.printer.unfolded(call));
            let Some(attempt) = attempt else { continue };
            let shown = tuple(attempt.measure.iter().map(|part| self.printer.term(part)).collect());
            let Answer::Refuted(found) = &attempt.objection else {
                diagnostic = diagnostic.row(
                    "measure",
                    format!("{shown}, of which the solver could not decide whether it decreases"),
                );
                continue;
            };
            let values = |parts: &[Term]| {
                tuple(parts.iter().map(|part| self.value_text(part, &found.sample.state)).collect())
            };
            let (before, after) = (values(&attempt.measure), values(&attempt.at_call));
            let is_negative =
                matches!(&found.failure, Failure::Conjunct(failing) if *failing.op() == Op::Ge);
            let fault = if is_negative {
                format!("is {before}, below 0")
            } else {
                format!("goes from {before} to {after}")
            };
            let first_state = diagnostic.state.take().filter(|_| at > 0);
            diagnostic = self
                .with_state(diagnostic, &found.sample)
                .row("measure", format!("{shown}, which {fault}"));
            diagnostic.state = first_state.or(diagnostic.state);
            if is_negative
                && let Some(advice) = self.safer_test(&function.body, &attempt.measure[0])
            {
                help = advice;
            }
        }
        diagnostic.help(help)
    }

    /// Advice for a body that tests its measure by `=`, which never stops a negative number.
    fn safer_test(&self, body: &Term, measure: &Term) -> Option<String> {
        let is_test_of_it = |t: &Term| {
            matches!(t.op(), Op::Eq | Op::Ne)
                && t.args()[0] == *measure
                && t.args()[1].variables().is_empty()
        };
        let test = body.subterms(|_| true, is_test_of_it).into_iter().next()?;
        let better = Term::new(if *test.op() == Op::Eq { Op::Le } else { Op::Gt }, test.args());
        Some(format!(
            "integers can be negative: test `{}` in place of `{}`",
            self.printer.term(&better),
            self.printer.term(&test)
        ))
    }

    pub(super) fn flaw(&self, claim: &Claim, flaw: &Flaw) -> Option<Diagnostic> {
        Some(match flaw {
            Flaw::Lemma { condition, answer } => {
                let ClaimKind::Lemma(_, span, _) = &claim.kind else { return None };
                self.failed_lemma(claim, *span, condition, answer)
            }
            Flaw::Forbidden { step, method, cited, span } => {
                let user = cited.map_or("this step".into(), |cited| {
                    format!("`{}`", self.module.claims[cited].name)
                });
                let headline = format!(
                    "{user} uses {}, which `@rules` does not allow",
                    self.module.method_name(*method)
                );
                let (allowed, _) = claim.attributes.rules.as_ref()?;
                let names = allowed.iter().map(|&method| self.module.method_name(method).into());
                Diagnostic::new(Code::Rule, claim.proof()?.steps[*step].stated.span, headline)
                    .label(*span, "")
                    .row("allowed", alternatives(names.collect()))
            }
            Flaw::Violation(Violation::Unlisted(variable)) => {
                self.changes_too_much(claim, &claim.proof()?.goal.judgement.command, variable)
            }
            Flaw::Violation(Violation::Unmeasured(call)) => self.unmeasured(claim, call)?,

            Flaw::Unfilled(hole) => self.unfilled(claim, *hole),
            Flaw::Inexact(inexact) => self.inexact(&claim.proof()?.goal, inexact),
            Flaw::NoState => self.open_counterexample(claim.counterexample()?),
            Flaw::Counterexample(objection) => {
                self.unconvincing(claim.counterexample()?, objection)
            }
            Flaw::NotAccepted => Diagnostic::new(
                Code::Rule,
                claim.span,
                "the kernel does not accept the derivation as a proof of this",
            )
            .help("this is a fault in hoarex; a proof that is written out in full avoids it"),
        })
    }

    fn failed_lemma(
        &self,
        claim: &Claim,
        span: Span,
        condition: &Condition,
        answer: &Answer,
    ) -> Diagnostic {
        let (name, code) = (&claim.name, code(condition, answer));
        let verdict = if code == Code::Unknown { "was not decided" } else { "does not hold" };
        let headline = format!("lemma `{name}` {verdict}");
        let diagnostic = self.pointed(
            Diagnostic::new(code, span, headline),
            &Term::bool(true),
            &Substitution::default(),
            span,
            answer,
        );
        self.with_answer(diagnostic, condition, answer)
    }

    pub fn open_lemma(&self, formula: &Term, span: Span) -> Diagnostic {
        Diagnostic::new(Code::Open, span, "this is still to be proved")
            .row("goal", self.printer.term(formula))
            .help("leave out `by ?` to ask the solver, or write `by Induction(n)`")
    }

    fn unmeasured(&self, claim: &Claim, call: &Command) -> Option<Diagnostic> {
        let ClaimKind::Implementation(caller, _) = &claim.kind else { return None };
        let callee = &call.statement()?.call()?.procedure;
        // If the callee is not total, the call has a message of its own, which matters more.
        if !callee.stops {
            return None;
        }
        let (headline, help) =
            match [caller, callee].into_iter().find(|procedure| procedure.measure.is_empty()) {
                Some(bare) => (
                    format!("`{}` is total and recursive, so it needs a measure", bare.name),
                    "write `decreases e` in its heading, for an integer `e` that is smaller at \
                     each recursive call",
                ),
                None => (
                    format!(
                        "the measures of `{}` and `{}` differ in their number of parts",
                        caller.name, callee.name
                    ),
                    "procedures that call each other need equally many; pad the shorter one with a \
                     number",
                ),
            };
        let span = if claim.declaration.contains(call.span()) { call.span() } else { claim.span };
        Some(
            Diagnostic::new(Code::Rule, span, headline)
                .label(call.span(), format!("this leads back to `{}`", caller.name))
                .help(help),
        )
    }

    fn changes_too_much(&self, claim: &Claim, body: &Command, variable: &Var) -> Diagnostic {
        let lists_it = |command: &&Command| {
            command.statement().is_some_and(|statement| statement.targets.contains(variable))
        };
        let changer =
            body.subcommands().into_iter().find(lists_it).map_or(claim.span, Command::span);
        let (name, x) = (&claim.name, variable.name());
        let span = if claim.declaration.contains(changer) { changer } else { claim.span };
        Diagnostic::new(
            Code::Rule,
            span,
            format!(
                "the implementation of `{name}` changes `{x}`, but its contract does not list \
                `{x}`"
            ),
        )
        .label(changer, format!("this can change `{x}`"))
        .help(format!("add `{x}` to the variables before the `:`"))
    }
}
