//! Holes that are not filled, answers that are not the best, and counterexamples that are none.

use super::Explainer;
use super::condition::code;
use super::state::listed;
use crate::language::resolve::{Claim, Counterexample, Stated, SymbolId};
use crate::prove::{Unconfirmed, Unconvincing, Unresolved};
use crate::semantics::State;
use crate::solve::Answer;
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::{Extreme, Inexact, Unsuitable};
use crate::trusted::logic::{Role, Var, reached};
use std::collections::BTreeSet;

fn why_unresolved(gap: Unresolved) -> &'static str {
    match gap {
        Unresolved::GivenValue => "one of its values could not be computed",
        Unresolved::Start => {
            "it was not decided whether the state has the precondition and the axioms"
        }
        Unresolved::Formula => "a formula on the way could not be decided",
        Unresolved::Value => "a value on the way is too large to compute",
        Unresolved::Traces => "comparing the traces took too much time or memory",
        Unresolved::TooManySteps => "its runs are too long, or too many, to follow them all",
        Unresolved::TooManyChoices => "its runs choose new values too often to follow them all",
        Unresolved::TooManySuccessors => {
            "a statement on the way has too many results to try them all"
        }
        Unresolved::TooManyCases => "its runs depend on too many divisions by zero",
    }
}

impl Explainer<'_, '_> {
    pub(super) fn unfilled(&self, claim: &Claim, hole: SymbolId) -> Diagnostic {
        let symbol = &self.module.symbols[hole];
        let wanted = if symbol.keyword == "pred" { "a formula" } else { "a command" };
        Diagnostic::new(
            Code::Open,
            claim.span,
            format!("`{}` is still to be filled in", symbol.name),
        )
        .label(self.module.holes[&hole], format!("write {wanted} here"))
        .label(claim.span, "then this can be checked")
    }

    pub(super) fn open_counterexample(&self, asked: &Counterexample) -> Diagnostic {
        Diagnostic::new(Code::Open, asked.by, "a counterexample is still to be found")
            .row("to refute", self.printer.judgement(&asked.stated.judgement))
            .help(
                "give a state with the precondition from which a run goes wrong, as in `by \
                State(x = 0, a = [3, 1])`",
            )
    }

    pub(super) fn unconvincing(
        &self,
        offered: &Counterexample,
        Unconfirmed { start, reason }: &Unconfirmed,
    ) -> Diagnostic {
        let Stated { judgement, pre, .. } = &offered.stated;
        let mentioned = reached(&judgement.terms(), self.solver.functions())
            .iter()
            .filter_map(Var::of)
            .collect::<Vec<_>>();
        let mut variables: Vec<Var> =
            mentioned.into_iter().chain(start.variables.keys().cloned()).collect();
        variables.retain(|x| matches!(x.role(), Role::Program | Role::Constant));
        let entries = |state: &State| self.entries(&variables, |_| true, state, &BTreeSet::new());
        let rejection = |headline: &str| {
            Diagnostic::new(Code::Implication, offered.by, headline)
                .row("state", listed(&entries(start)))
        };
        let defaults = "values that are not given are 0 or `false`";
        match reason {
            Unconvincing::Precondition(conjunct) => {
                let span = self.span_of(conjunct, *pre);
                rejection(
                    "this state does not have the precondition, so the judgement says \
                    nothing of it",
                )
                .label(span, "this is false in it")
                .label(offered.by, "")
                .help(defaults)
            }
            Unconvincing::Axiom(name) => {
                rejection(&format!("this state contradicts the axiom `{name}`")).help(defaults)
            }
            Unconvincing::RunsAreRight(Some(end)) => {
                rejection("every run from this state does what the judgement says")
                    .row("ends in", listed(&entries(end)))
                    .help("find a state from which a run aborts, or ends outside the postcondition")
            }
            Unconvincing::RunsAreRight(None) => {
                let diagnostic = rejection(
                    "no run from this state goes wrong: none aborts, and none ends outside the \
                     postcondition",
                );
                if judgement.is_total() {
                    diagnostic
                } else {
                    diagnostic.help("a judgement in braces allows a run that never stops")
                }
            }
            Unconvincing::Unknown(gap) => Diagnostic::new(
                Code::Unknown,
                offered.by,
                "it was not settled whether this state is a counterexample",
            )
            .row("reason", why_unresolved(*gap))
            .help(
                "try a state with smaller values; a run that never stops counts only if it comes \
                back to a state",
            ),
        }
    }

    pub(super) fn inexact(&self, goal: &Stated, inexact: &Inexact<Answer>) -> Diagnostic {
        match inexact {
            Inexact::Unsuitable(extreme, reason) => {
                let (code, reason) = match reason {
                    Unsuitable::LoopOrCall => {
                        (Code::Rule, "is for commands without loops and calls")
                    }
                    Unsuitable::Events => {
                        (Code::Rule, "is for judgements without events and traces")
                    }
                    Unsuitable::TooLarge => {
                        (Code::Unknown, "was not decided, since the command has too many paths")
                    }
                };
                Diagnostic::new(code, goal.span, format!("`@{}` {reason}", extreme.name()))
            }
            Inexact::Unmet { extreme, condition, answer } => {
                let (span, side, note, help) = match extreme {
                    Extreme::Weakest => (
                        goal.pre,
                        "precondition",
                        "From this state every run ends in the postcondition, but the precondition \
                         leaves it out:",
                        "weaken the precondition, so that it takes in such states too",
                    ),
                    Extreme::Strongest => (
                        goal.post,
                        "postcondition",
                        "The postcondition allows this state, but no run from the precondition \
                         ends in it:",
                        "strengthen the postcondition, so that it says all that is known at the \
                         end",
                    ),
                };
                let diagnostic = match code(condition, answer) {
                    Code::Unknown => Diagnostic::new(
                        Code::Unknown,
                        span,
                        format!("it was not decided whether this {side} is the {}", extreme.name()),
                    ),
                    code => Diagnostic::new(
                        code,
                        span,
                        format!("this {side} is not the {}", extreme.name()),
                    )
                    .note(note)
                    .help(help),
                };
                self.with_answer(diagnostic, condition, answer)
            }
        }
    }
}
