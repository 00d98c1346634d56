//! Wrong program, wrong annotation, or weak invariant? Real runs tell them apart.

use super::ProofError;
use super::table::{broken, evaluated, inputs};
use crate::explain::Explainer;
use crate::explain::draft::{Draft, StepFailure};
use crate::language::notation::is_entailment;
use crate::language::resolve::{ClaimKind, Method};
use crate::prove::{Check, OutlineCheck, PathStep};
use crate::semantics::{Evaluator, State};
use crate::solve::runs::{ClaimBreach, FalsePart, Moment, Monitored, RealRun, Runs, Subject};
use crate::solve::{Answer, Solver};
use crate::text::{Code, Diagnostic, Span, count};
use crate::trusted::kernel::{Purpose, equation};
use crate::trusted::logic::{Functions, Name, Role, Term, Type, Var};
use crate::trusted::solver::{Condition, Facts};

const HINTS: usize = 8;

pub(super) fn search<'a>(
    draft: Draft<'a>,
    facts: &Facts,
    errors: &[ProofError],
    functions: &'a Functions,
    solver: &mut Solver,
) -> Runs<'a> {
    let goal = &draft.proof.goal;
    let monitored = match draft.proof.steps.last().and_then(|step| step.method) {
        _ if draft.proof.steps.len() > 1 => Monitored::Judgement,
        Some(Method::Auto) => Monitored::Auto,
        Some(Method::Outline) => Monitored::Outline,
        _ => Monitored::Judgement,
    };
    let mut subject =
        Subject::new(&goal.judgement, goal.post, monitored, draft.module.axioms(), functions);
    // Neither speaks of a program that could be run.
    if draft.claim.own_rule().is_some() || is_entailment(&goal.judgement) {
        return Runs::none(subject);
    }
    let mut hints: Vec<State> = errors
        .iter()
        .filter_map(|error| error.failure.start_state(functions))
        .take(HINTS)
        .collect();
    let no_state = Condition::implies(&subject.assumption(), &Term::bool(false));
    if let Answer::Refuted(found) = solver.quick_check(facts, &no_state) {
        subject.rely_on(&found.sample.state);
        hints.push(found.sample.state);
    }
    let mut runs = Runs::search(subject, &hints);
    if let Some(word) = errors.iter().find_map(|error| error.diagnostic.trace.as_ref()) {
        runs.steer_towards(&word.iter().map(|event| Name::from(&**event)).collect::<Vec<_>>());
    }
    runs
}

/// When and where a real run would have to break what the failure is about.
fn breach_for(draft: Draft, failure: &StepFailure) -> Option<(Moment, Span)> {
    failure.condition()?;
    if let Some(span) = failure.variant() {
        let is_bound = failure.purpose() == Some(Purpose::Bound);
        return Some((if is_bound { Moment::Bound } else { Moment::Descent }, span));
    }
    let span = draft.blamed(failure);
    let moment =
        match (failure.checkpoint().map(|checkpoint| checkpoint.check), failure.outline_check()) {
            _ if failure.is_abort() => {
                return Some((
                    Moment::Abort,
                    failure.step.judgement().command.sequence().first()?.span(),
                ));
            }
            (Some(Check::Entry), _) => Moment::Entry,
            (Some(Check::Iteration), _) => Moment::Iteration,
            (Some(Check::Assertion), _) => Moment::Assertion,
            (Some(Check::Postcondition), _) | (None, _) if span == draft.proof.goal.post => {
                Moment::End
            }
            (None, Some(_)) => Moment::Assertion,
            _ => return None,
        };
    Some((moment, span))
}

/// The last branch on the path that Auto checked, unless the paths were merged.
fn last_branch(failure: &StepFailure) -> Option<(Span, bool)> {
    match failure.checkpoint()?.history.path.last()? {
        (when, PathStep::Branch { test, outcome }) if when.is_true() => Some((*test, *outcome)),
        _ => None,
    }
}

impl Explainer<'_, '_> {
    pub(super) fn add_causes(&self, draft: Draft, errors: &mut [ProofError], runs: &Runs) {
        let mut refutation = runs.shortest(|breach| breach.moment.refutes_the_judgement());
        for error in errors.iter_mut().take(super::ERRORS) {
            match self.own_run(draft, error, runs) {
                Some(run) => self.add_run(draft, error, &run, refutation.as_ref(), runs),
                None if refutation.is_none() => self.add_lack_of_run(draft, error, runs),
                None => {}
            }
        }
        let has_run = errors.iter().any(|error| error.diagnostic.run.is_some());
        if let (Some(run), Some(first), false) = (refutation.take(), errors.first_mut(), has_run) {
            let fate = match run.breach.part {
                FalsePart::Command(_) => "aborts",
                _ => "ends outside the postcondition",
            };
            let headline =
                format!("No proof can work, because the theorem is false. This run {fate}:");
            first.diagnostic = self.with_table(first.diagnostic.clone().note(headline), &run);
        }
    }

    /// A run that shows the error: if possible, by the same conjunct and on the same path.
    fn own_run(&self, draft: Draft, error: &ProofError, runs: &Runs) -> Option<RealRun> {
        let (moment, span) = breach_for(draft, &error.failure)?;
        let is_of_it = |breach: &ClaimBreach| {
            let is_about_events = matches!(breach.part, FalsePart::Events { .. });
            breach.moment == moment
                && breach.span == span
                && is_about_events == error.failure.is_about_events()
        };
        let is_on_path = |breach: &ClaimBreach| {
            last_branch(&error.failure).is_none_or(|branch| breach.branch == Some(branch))
        };
        let is_marked = |breach: &ClaimBreach| {
            let place = breach.conjunct().map(|conjunct| self.span_of(conjunct, span));
            place.is_none_or(|place| {
                error.diagnostic.labels.iter().any(|(marked, _)| *marked == place)
            })
        };
        runs.shortest(|breach| is_of_it(breach) && is_on_path(breach) && is_marked(breach))
            .or_else(|| runs.shortest(|breach| is_of_it(breach) && is_on_path(breach)))
            .or_else(|| runs.shortest(is_of_it))
    }

    fn add_run(
        &self,
        draft: Draft,
        error: &mut ProofError,
        run: &RealRun,
        refutation: Option<&RealRun>,
        runs: &Runs,
    ) {
        let mut diagnostic = error.diagnostic.clone();
        let moment = run.breach.moment;
        let is_one_statement = draft.goal().command.statement().is_some();
        if is_one_statement
            && error.failure.checkpoint().is_none()
            && diagnostic.code != Code::Unknown
        {
            // The solver's state is a whole run already.
            diagnostic.run = Some(self.summary(run));
        } else {
            if diagnostic.code != Code::Unknown {
                // The run takes the place of the solver's state. A written step's condition stays.
                let conditions = usize::from(error.failure.checkpoint().is_none());
                diagnostic.notes.truncate(error.import_notes + conditions);
            }
            diagnostic = self.with_run(diagnostic, run);
        }
        // Advice on a variant, or on where a trace counts from, is more to the point, and stays.
        let counts_wrongly =
            error.failure.is_about_events() && matches!(moment, Moment::Entry | Moment::Assertion);
        let keeps_help = counts_wrongly || matches!(moment, Moment::Bound | Moment::Descent);
        if !keeps_help || diagnostic.help.is_none() || diagnostic.code == Code::Unknown {
            let slip = self.slip(draft, refutation.unwrap_or(run), runs.functions());
            let lines: Vec<String> =
                [self.cause(draft, moment, refutation, runs)].into_iter().chain(slip).collect();
            diagnostic.help = Some(lines.join("\n"));
        }
        if run.is_cut_off && refutation.is_none() {
            let endless = "this run was given up before its end, so check that the program stops \
                at all";
            diagnostic.help = diagnostic.help.map(|help| format!("{help}\n{endless}"));
        }
        error.diagnostic = diagnostic;
    }

    /// Points at the conjunct that the run breaks, and adds the run.
    fn with_run(&self, mut diagnostic: Diagnostic, run: &RealRun) -> Diagnostic {
        if let Some(conjunct) =
            run.breach.conjunct().filter(|_| self.source.is_own(run.breach.span))
        {
            let span = self.span_of(conjunct, run.breach.span);
            let is_written_there = self.module.conjuncts.contains(&(span, conjunct.clone()));
            let subject = if is_written_there {
                "this".into()
            } else {
                format!("`{}`", self.printer.term(conjunct))
            };
            diagnostic.labels = vec![(span, format!("{subject} is false in the run below"))];
        }
        self.with_table(diagnostic.note("A real run shows it:"), run)
    }

    /// What is to blame if a run breaks a claim at this moment. A `refutation` breaks the theorem.
    fn cause(
        &self,
        draft: Draft,
        moment: Moment,
        refutation: Option<&RealRun>,
        runs: &Runs,
    ) -> String {
        let remedy = if !draft.loops().is_empty() { "invariant" } else { "proof" };
        let verdict =
            format!("no {remedy} can repair this: the program or its specification is wrong");
        let subject = match moment {
            Moment::Assertion => "assertion",
            Moment::Bound | Moment::Descent => "variant",
            _ => "invariant",
        };
        match refutation {
            _ if moment.refutes_the_judgement() => verdict,
            Some(other) => {
                let start =
                    self.start_of(other).map_or(String::new(), |start| format!(" from {start}"));
                format!("a run{start} breaks the theorem itself too, so {verdict}")
            }
            None if runs.finished() == 0 => format!("either the {subject} or the program is wrong"),
            None => {
                format!(
                    "either the {subject} or the program is wrong; no run that was tried broke \
                    the postcondition, so look at the {subject} first"
                )
            }
        }
    }

    /// A likely reason why the run goes wrong.
    fn slip(&self, draft: Draft, run: &RealRun, functions: &Functions) -> Option<String> {
        let goal = draft.goal();
        if let Some(slip) = slip_in_contract(draft, run) {
            return Some(slip);
        }
        if let FalsePart::Events { allowed, guards, .. } = &run.breach.part {
            let advice = "an assertion without a trace means \"no events\": name them after a `|`, \
                as in `{ Q | a b }`";
            return (allowed.is_epsilon() && guards.is_empty()).then(|| advice.into());
        }
        let changed = goal.command.changes();
        let tests = run
            .moves
            .iter()
            .filter(|step| step.outcome.is_some())
            .flat_map(|step| evaluated(&step.command));
        let deciding: Vec<Term> = broken(run).into_iter().chain(tests).collect();
        let matters = |x: &Var| deciding.iter().any(|term| term.mentions(std::slice::from_ref(x)));
        let is_unset = |x: &Var| {
            changed.contains(x)
                && x.ty() != Type::Array
                && !goal.pre.mentions(std::slice::from_ref(x))
        };
        if let Some(x) = inputs(run).into_iter().filter(matters).find(is_unset) {
            return Some(format!(
                "nothing gives `{}` a value first, neither the precondition nor the program",
                x.name()
            ));
        }
        let conjunct = run.breach.conjunct().filter(|_| run.breach.moment == Moment::End)?;
        let results: Vec<Var> =
            conjunct.variables().into_iter().filter(|x| changed.contains(x)).collect();
        let means_start = |x: &&Var| {
            let mut state = run.breach.state.clone();
            state.variables.insert((*x).clone(), run.start.get(x));
            let is_unnamed = goal.pre.mentions(std::slice::from_ref(x))
                && equation(&goal.pre.formula.conjuncts(), x, &changed).is_none();
            results.len() > 1
                && is_unnamed
                && Evaluator::new(functions, &state).holds(conjunct) == Ok(true)
        };
        let x = results.iter().find(means_start)?.name();
        Some(format!(
            "in the postcondition, `{x}` is the value at the end; for the one at the \
            start, declare a `const {x}0` and assume `{x} = {x}0`"
        ))
    }

    /// Says what it means that the theorem held in every run.
    fn add_lack_of_run(&self, draft: Draft, error: &mut ProofError, runs: &Runs) {
        let ProofError { failure, diagnostic, .. } = error;
        if !matches!(failure.answer(), Some(Answer::Refuted(_))) || runs.finished() == 0 {
            return;
        }
        let (goal, tried) = (draft.goal(), count(runs.finished(), "real run"));
        let is_watched =
            breach_for(draft, failure).is_some_and(|(_, span)| runs.have_checked(span));
        let unreached = format!(
            "No real run that was tried ({}) fails here, so the program may never reach that \
             state.",
            runs.finished()
        );
        let invariant =
            if !draft.loops().is_empty() { ", or the invariant that it comes from," } else { "" };
        match (failure.checkpoint(), failure.outline_check()) {
            (Some(_), _) if is_watched && !failure.loops_behind().is_empty() => {
                diagnostic.notes.push(unreached)
            }
            (None, Some(link)) if is_watched && link != OutlineCheck::Command => {
                diagnostic.notes.push(unreached);
                let help = format!(
                    "the assertion before this one{invariant} may say too little: nothing else is \
                     known here"
                );
                diagnostic.help.get_or_insert(help);
            }
            (None, None) if goal.is_total() && runs.some_are_cut_off => {
                diagnostic.notes.push(
                    "Some real runs were given up before they ended, so the program may never \
                     stop."
                        .into(),
                );
            }
            // A call stands for its contract, so no run shows whether recursion ends.
            (None, None) if goal.is_total() && !goal.command.calls().is_empty() => {}
            (None, None) if draft.proof.steps.len() > 1 => {
                let place = if !draft.loops().is_empty() {
                    "the proof, perhaps in its invariant"
                } else {
                    "the proof"
                };
                diagnostic.notes.push(format!(
                    "The theorem itself held in {tried}, so the fault may lie only in {place}."
                ));
            }
            _ => {}
        }
    }
}

/// A prime or a trace that the contract leaves out.
fn slip_in_contract(draft: Draft, run: &RealRun) -> Option<String> {
    let ClaimKind::Implementation(procedure, _) = &draft.claim.kind else { return None };
    let (contract, broken) = (&procedure.contract, broken(run));
    let written = match &run.breach.part {
        _ if run.breach.moment != Moment::End => return None,
        FalsePart::Events { .. } if contract.trace.is_epsilon() => {
            return Some(
                "a contract without a trace means \"no events\": write `[ G ~> R | a b ]`".into(),
            );
        }
        FalsePart::Events { .. } => contract.trace.term(),
        _ => &contract.relation,
    };
    let is_only_old = |x: &&Var| {
        broken.iter().any(|term| term.mentions(&[x.with_role(Role::Old)]))
            && !written.mentions(&[x.with_role(Role::Primed)])
    };
    let x = contract.targets.iter().find(is_only_old)?.name();
    Some(format!(
        "in a contract, `{x}` is the value before the call, shown here as `old({x})`; the \
        one after it is `{x}'`"
    ))
}
