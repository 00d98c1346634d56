//! A condition that was not decided: which part, what makes it hard, and what to try.

use super::Explainer;
use crate::solve::{NoAnswer, nonlinear_terms};
use crate::text::Diagnostic;
use crate::trusted::logic::{Has, Op, Term, Trace};
use crate::trusted::solver::{Condition, Goal};

/// How much of a term is quoted.
const QUOTED_CHARACTERS: usize = 60;

struct Difficulty {
    what: String,
    advice: String,
}

fn difficulty(what: impl Into<String>, advice: impl Into<String>) -> Option<Difficulty> {
    Some(Difficulty { what: what.into(), advice: advice.into() })
}

impl Explainer<'_, '_> {
    pub(super) fn with_obstacle(
        &self,
        mut diagnostic: Diagnostic,
        condition: &Condition,
        no_answer: &NoAnswer,
    ) -> Diagnostic {
        let goals = match (&no_answer.conjunct, &condition.goal) {
            (Some(formula), _) | (None, Goal::Formula(formula)) => vec![formula.clone()],
            (None, Goal::Inclusion(left, right)) => Trace::guards(&[left, right]),
        };
        if let (Some(conjunct), Goal::Formula(whole)) = (&no_answer.conjunct, &condition.goal)
            && conjunct != whole
        {
            diagnostic = diagnostic.row("undecided", self.printer.term(conjunct));
        }
        let found = if no_answer.is_about_traces {
            difficulty(
                "an automaton for these traces is very large",
                "use fewer or smaller operands of `shuffle`, `&`, `-` and `!`, or write the trace \
                 as an `automaton`",
            )
        } else {
            self.hardest_part(&Term::all(goals), &condition.assumption)
        };
        let mut advice = Vec::new();
        if let Some(difficulty) = found {
            diagnostic = diagnostic.row("obstacle", difficulty.what);
            advice.push(difficulty.advice);
        }
        advice.extend(no_answer.needs_time.then(|| "allow more time with `--timeout`".into()));
        if advice.is_empty() {
            advice.push("split it into smaller steps".into());
        }
        diagnostic
            .row("reason", &no_answer.reason)
            .help(format!("it may be true or false: {}", advice.join("; or ")))
    }

    /// A difficulty in the goal comes before one in the assumption.
    fn hardest_part(&self, goal: &Term, assumption: &Term) -> Option<Difficulty> {
        let known = Term::all(self.facts.formulas.iter().cloned().chain([assumption.clone()]));
        let (goal, known) = (self.with_definitions(goal), self.with_definitions(&known));
        let in_terms = |formula| self.recursion(formula).or_else(|| self.arithmetic(formula));
        let found =
            self.witness_needed(&goal).or_else(|| in_terms(&goal)).or_else(|| in_terms(&known));
        if found.is_some() || !goal.has(Has::Quantifier) && !known.has(Has::Quantifier) {
            return found;
        }
        difficulty(
            "the solver must guess which instances of a quantifier are needed",
            "state that instance in an assertion in between; a fact that needs induction takes a \
             `lemma` by `Induction`",
        )
    }

    /// The formula, with the bodies of the non-recursive functions that it calls.
    fn with_definitions(&self, formula: &Term) -> Term {
        let called =
            formula.functions().into_iter().filter_map(|name| self.solver.functions().get(&name));
        let bodies =
            called.filter(|function| !function.is_recursive()).map(|function| function.equation());
        Term::all([formula.clone()].into_iter().chain(bodies))
    }

    fn witness_needed(&self, goal: &Term) -> Option<Difficulty> {
        let is_junction = |term: &Term| matches!(term.op(), Op::And | Op::Or);
        let found = goal.subterms(is_junction, |term| matches!(term.op(), Op::Exists(..)));
        let Op::Exists(name, _) = found.first()?.op() else { return None };
        difficulty(
            format!("the solver must guess a value for `{name}`"),
            format!("put an assertion before it that has the right value in place of `{name}`"),
        )
    }

    fn recursion(&self, formula: &Term) -> Option<Difficulty> {
        let is_recursive = |name: &_| {
            self.solver.functions().get(name).is_some_and(|function| function.is_recursive())
        };
        let name = formula.functions().into_iter().find(is_recursive)?;
        // A library's function is known by the last part of its name.
        let name = name.rsplit('.').next()?;
        difficulty(
            format!("`{name}` is recursive, and the solver unfolds it only a few times"),
            format!(
                "prove what is needed of `{name}` as a `lemma` by `Induction`, and name that \
                after `using`"
            ),
        )
    }

    fn arithmetic(&self, formula: &Term) -> Option<Difficulty> {
        let terms = nonlinear_terms(formula);
        let verb = if *terms.first()?.op() == Op::Mul {
            "multiplies unknowns"
        } else {
            "divides by an unknown"
        };
        let shown = (terms[0].loose() == 0).then(|| self.printer.term(&terms[0]));
        let shown = shown.filter(|shown| shown.chars().count() <= QUOTED_CHARACTERS);
        difficulty(
            shown.map_or(format!("it {verb}"), |shown| format!("it {verb}, in `{shown}`")),
            "split it into smaller steps, or state the fact of arithmetic that it needs as a \
             `lemma`",
        )
    }
}
