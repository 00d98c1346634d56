//! Warnings for claims that hold only because they say nothing.

use super::Explainer;
use crate::language::resolve::{ClaimKind, Stated};
use crate::prove::{Derivation, Reason, StepSource};
use crate::solve::Answer;
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{
    Assertion, Command, Form, Kind, Name, Op, Role, Set, Shape, Specification, Statement,
    Substitution, Term, Trace, Var, may, normal,
};
use crate::trusted::solver::{Condition, Facts};
use std::collections::BTreeSet;

/// Which variables a warning gives values for.
#[derive(PartialEq)]
enum Shown {
    State,
    /// Only those in the trace's guards, because Auto's state has ghosts.
    Guards,
}

/// The states in which the trace has a word, or lacks one only because it says `never`.
fn has_word(trace: &Trace) -> Term {
    match trace.shape() {
        _ if trace.is_plain() => Term::bool(true),
        Shape::Cat(factors) => Term::all(factors.iter().map(has_word)),
        Shape::Choice(options) => Term::any(options.iter().map(has_word)),
        Shape::Plus(inner) => has_word(&inner),
        Shape::Guard { trace, guard } => guard.and(&has_word(&trace)),
        _ => Term::bool(true),
    }
}

/// The states in which the statement has a word, for some new values that satisfy its relation.
fn can_emit(Specification { targets, relation, trace, .. }: &Specification) -> Term {
    let has_word = has_word(trace);
    let primed: Vec<Var> = targets.iter().map(|x| x.with_role(Role::Primed)).collect();
    if !has_word.mentions(&primed) {
        return has_word;
    }
    let others: Vec<Var> =
        targets.iter().map(|x| Var::fresh(x.name(), x.ty(), Role::Witness)).collect();
    let renaming = Substitution::of(&primed, &others.iter().map(Var::term).collect::<Vec<_>>());
    let with_others = relation.and(&has_word).substitute(&renaming);
    Term::any([
        relation.not(),
        has_word,
        others.iter().fold(with_others, |body, x| Term::exists(x, &body)),
    ])
}

/// Whether an operator leaves a plain trace without a word, as in `a & b`.
fn is_empty_by_accident(trace: &Trace) -> bool {
    let says_never =
        || !trace.term().subterms(|_| true, |part| part == Trace::never().term()).is_empty();
    trace.is_plain() && trace.inhabited().is_false() && !says_never()
}

fn warning(span: Span, headline: &str) -> Diagnostic {
    Diagnostic::new(Code::Vacuous, span, headline)
}

fn says_false(formula: &Term) -> bool {
    normal(formula).is_false()
}

/// Whether each conjunct bounds another new value by old values, as in `x' > x && !done'`.
fn is_plainly_satisfiable(relation: &Term) -> bool {
    let mut bounded = Set::default();
    relation.conjuncts().iter().all(|conjunct| {
        let is_new = |x: &Var| x.role() == Role::Primed;
        let (subject, bound) = match (conjunct.op(), conjunct.args()) {
            (Op::Eq | Op::Iff | Op::Lt | Op::Le | Op::Gt | Op::Ge, [subject, bound]) => {
                (subject, bound.variables())
            }
            (Op::Not, [subject]) => (subject, Vec::new()),
            _ => (conjunct, Vec::new()),
        };
        !bound.iter().any(is_new)
            && Var::of(subject).is_some_and(|x| is_new(&x) && bounded.insert(x))
    })
}

fn emits(command: &Command) -> bool {
    let mut statements = command.subcommands().into_iter().filter_map(Command::statement);
    statements.any(|statement| {
        !statement.trace.term().subterms(|_| true, |t| matches!(t.op(), Op::Event(_))).is_empty()
    })
}

impl Explainer<'_, '_> {
    /// A judgement speaks only of the runs that end, so it says nothing of such a loop's events.
    pub fn unending_loops(&mut self, derivation: &Derivation) -> Vec<Diagnostic> {
        let (facts, mut warned, mut warnings) = (self.axioms(), Set::default(), Vec::new());
        for step in &derivation.steps {
            let Reason::Rule(Rule::While | Rule::WhileStar, _) = step.reason else { continue };
            let Some(command) = step.judgement().command.single() else { continue };
            let Kind::While(repeat) = command.kind() else { continue };
            let (invariant, exit) = (&step.judgement().pre.formula, may(&repeat.test, false));
            if !exit.is_true()
                && emits(&repeat.body)
                && self.solver.satisfiable(&facts, &invariant.and(&exit)) == Some(false)
                && self.solver.satisfiable(&facts, invariant) != Some(false)
                && warned.insert(command.span())
            {
                let headline = "this loop cannot end, so the theorem says nothing about its events";
                let help = "a judgement speaks only of runs that end; to claim something of every \
                    finite part of this run, write `while *`, and `prefix(U)` in the postcondition";
                warnings.push(warning(command.span(), headline).help(help));
            }
        }
        warnings
    }

    /// The facts, unless they rule out no state and could only slow the solver down.
    fn axioms(&self) -> Facts {
        if self.facts.are_valid { Facts::default() } else { self.facts.clone() }
    }

    pub fn contradictory_axioms(
        &mut self,
        axioms: &BTreeSet<Name>,
        span: Span,
    ) -> Option<Diagnostic> {
        let used = self.module.claims.iter().filter_map(|claim| match &claim.kind {
            ClaimKind::Axiom(formula) if axioms.contains(&claim.name) && !says_false(formula) => {
                Some(formula.clone())
            }
            _ => None,
        });
        (self.solver.satisfiable(&Facts::default(), &Term::all(used)) == Some(false)).then(|| {
            warning(
                span,
                "the axioms that this rests on contradict each other, so they prove \
                anything",
            )
            .row("axioms", axioms.iter().map(|name| &**name).collect::<Vec<_>>().join(", "))
        })
    }

    pub fn vacuous_precondition(
        &mut self,
        Stated { judgement, pre: span, .. }: &Stated,
    ) -> Option<Diagnostic> {
        let Assertion { formula, trace } = &judgement.pre;
        if says_false(formula) || self.facts.formulas.iter().any(says_false) {
            return None;
        } else if self.solver.satisfiable(&self.axioms(), formula) == Some(false) {
            let headline = "no state satisfies this precondition, so the theorem says nothing";
            return Some(warning(*span, headline).help("if that is meant, write `false`"));
        }
        let headline = "in some states this precondition's trace has no word, so there the theorem \
            says nothing about events";
        self.empty_trace(formula, trace, &has_word(trace), warning(*span, headline), Shown::State)
    }

    fn empty_trace(
        &mut self,
        known: &Term,
        trace: &Trace,
        has_word: &Term,
        warning: Diagnostic,
        shown: Shown,
    ) -> Option<Diagnostic> {
        let warning = warning.row("trace", self.printer.unfolded(trace.term()));
        if is_empty_by_accident(trace) {
            return Some(
                warning.help("it has no word in any state; if that is meant, write `never`"),
            );
        } else if says_false(&trace.inhabited()) {
            return None;
        }
        let condition = Condition::implies(known, has_word);
        let Answer::Refuted(mut found) = self.solver.quick_check(&self.axioms(), &condition) else {
            return None;
        };
        if shown == Shown::Guards {
            let in_guards = trace.term().variables();
            found.sample.variables.retain(|x| in_guards.contains(x));
        }
        let warning = self.with_state(warning, &found.sample);
        Some(warning.help(
            "where no guard holds, a trace is `never`; for no events there, add `| \
            () otherwise`",
        ))
    }

    /// One warning for each statement that cannot go on where the derivation runs it.
    pub fn vacuous_statements(&mut self, derivation: &Derivation) -> Vec<Diagnostic> {
        let (mut warned, mut warnings) = (Set::default(), Vec::new());
        for step in derivation
            .steps
            .iter()
            .filter(|step| matches!(step.reason, Reason::Rule(Rule::Spec | Rule::Forward, _)))
        {
            let Some(command) = step.judgement().command.single() else { continue };
            if let Some(statement) = command.statement()
                && matches!(statement.form(), Form::Spec | Form::Call(_))
                && !warned.contains(&step.site.span)
                && let Some(warning) = self.stuck_statement(
                    &step.judgement().pre.formula,
                    statement,
                    step.site.span,
                    &step.site.origin,
                )
            {
                warned.insert(step.site.span);
                warnings.push(warning);
            }
        }
        warnings
    }

    fn stuck_statement(
        &mut self,
        pre: &Term,
        statement: &Statement,
        span: Span,
        origin: &StepSource,
    ) -> Option<Diagnostic> {
        let (runs, facts) = (pre.and(&statement.guard), self.axioms());
        if says_false(&statement.relation) {
            return None;
        } else if !is_plainly_satisfiable(&statement.relation)
            && self.solver.satisfiable(&facts, &runs.and(&statement.relation)) == Some(false)
            && self.solver.satisfiable(&facts, &runs) == Some(true)
        {
            let warning = warning(
                span,
                "no new values satisfy this statement here, so anything holds after it",
            );
            return Some(
                warning
                    .row("relation", self.printer.term(&statement.relation))
                    .help("if that is meant, write `false`"),
            );
        }
        let headline = "in some states this statement has no word to emit, so there any trace \
            holds after it";
        self.empty_trace(
            &runs,
            &statement.trace,
            &can_emit(statement),
            warning(span, headline),
            if matches!(origin, StepSource::Auto(_)) { Shown::Guards } else { Shown::State },
        )
    }
}
