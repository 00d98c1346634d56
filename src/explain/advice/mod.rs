//! A second look at a claim that failed: real runs, fixes, and one error for one mistake. A claim
//! that is proved costs nothing here.

mod cause;
mod readings;
mod table;

use super::draft::{Draft, FailureId, StepFailure};
use super::proof_fixes::{Repair, Tester};
use super::{Checked, Explainer, Remark};
use crate::language::resolve::ClaimId;
use crate::prove::{Check, Outcomes};
use crate::solve::Solver;
use crate::solve::runs::Runs;
use crate::text::{Code, Diagnostic, Options, Source};

/// How many failing claims of one file get a second look.
const CLAIMS: usize = 40;
/// A claim with more messages gets no second look.
const REMARKS: usize = 200;
/// How many errors of one claim get a second look.
const ERRORS: usize = 12;
/// What trying fixes may cost, for one claim and for a file. `trial.rs` defines the unit.
const CLAIM_BUDGET: usize = 40;
const FILE_BUDGET: usize = 400;
/// Each trial reads the whole file again, so a larger file gets no fixes.
const BYTES_FOR_FIXES: usize = 64_000;

/// A failure, and its message.
struct ProofError<'a> {
    failure: StepFailure<'a>,
    diagnostic: Diagnostic,
    /// As in `Remark`.
    import_notes: usize,
}

struct Adviser<'a, 's> {
    outcomes: &'a Outcomes,
    solver: &'a mut Solver<'s>,
    options: &'a Options,
    budget: usize,
}

impl Checked {
    pub fn advised(mut self, source: &Source, solver: &mut Solver, options: &Options) -> Checked {
        let has_failure = |id: &ClaimId| {
            self.remarks[*id].iter().any(|remark| {
                remark.step.is_some()
                    && !matches!(remark.diagnostic.code, Code::Open | Code::Vacuous)
            })
        };
        let failing: Vec<ClaimId> = self
            .results()
            .filter(|id| self.remarks[*id].len() <= REMARKS)
            .filter(has_failure)
            .take(CLAIMS)
            .collect();
        if failing.is_empty() {
            readings::put_best_first(&mut self.diagnostics, source, solver, options.lenient);
            return self;
        }
        let is_small = source.text().len() <= BYTES_FOR_FIXES && failing.len() < CLAIMS;
        let budget = if is_small { FILE_BUDGET } else { 0 };
        let mut adviser = Adviser { outcomes: &self.outcomes, solver, options, budget };
        for id in failing {
            let claim = &self.module.claims[id];
            let Some(proof) = claim.proof() else { continue };
            let draft = Draft {
                source,
                module: &self.module,
                claim,
                proof,
                derivation: &self.outcomes[id].derivation,
            };
            adviser.solver.start_claim(&claim.name);
            let remarks = std::mem::take(&mut self.remarks[id]);
            self.remarks[id] = adviser.claim(draft, id, remarks);
        }
        self.diagnostics.retain(|diagnostic| diagnostic.code.is_ill_formed());
        self.diagnostics
            .extend(self.remarks.iter().flatten().map(|remark| remark.diagnostic.clone()));
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
        self
    }
}

impl Adviser<'_, '_> {
    fn claim(&mut self, draft: Draft, id: ClaimId, mut remarks: Vec<Remark>) -> Vec<Remark> {
        let mut errors = Vec::new();
        for failure in draft.failures() {
            // A step's remarks are in the order of its faults, but a mere consequence has none.
            let has_no_remark = failure
                .checkpoint()
                .zip(failure.fault)
                .is_some_and(|(at, fault)| at.blames_inference(fault));
            if let Some(at) = remarks
                .iter()
                .position(|remark| !has_no_remark && remark.step == Some(failure.id.step))
            {
                let Remark { diagnostic, import_notes, .. } = remarks.remove(at);
                errors.push(ProofError { failure, diagnostic, import_notes });
            }
        }
        if errors.iter().any(|error| error.failure.outline_check().is_some()) {
            errors.sort_by_key(|error| draft.blamed(&error.failure).start());
        }
        let functions = self.solver.functions().clone();
        let facts = self.outcomes[id].theory.facts();
        let runs = cause::search(draft, facts, &errors, &functions, self.solver);
        let explainer = Explainer::new(draft.module, draft.source, self.solver, facts);
        explainer.add_causes(draft, &mut errors, &runs);
        drop_consequences(draft, &mut errors, &runs);
        for ProofError { failure, diagnostic, import_notes } in
            self.with_fixes(draft, id, errors, &runs)
        {
            let diagnostic = draft.source.within_own_text(diagnostic, draft.claim.span);
            remarks.push(Remark { step: Some(failure.id.step), diagnostic, import_notes });
        }
        remarks
    }

    /// Gives each error its fix, and leaves out those that have the same cause as an earlier one.
    fn with_fixes<'a>(
        &mut self,
        draft: Draft<'a>,
        claim: ClaimId,
        mut errors: Vec<ProofError<'a>>,
        runs: &Runs,
    ) -> Vec<ProofError<'a>> {
        let wants_fixes = self.options.fixes && !draft.claim.attributes.no_fixes;
        let budget = if wants_fixes { self.budget.min(CLAIM_BUDGET) } else { 0 };
        let mut tester = Tester {
            solver: self.solver,
            outcomes: self.outcomes,
            claim,
            lenient: self.options.lenient,
            budget,
        };
        let mut reported: Vec<ProofError> = Vec::new();
        while !errors.is_empty() && reported.len() < ERRORS {
            let failure = &errors[0].failure;
            let repair = match tester.budget {
                0 => None,
                _ if runs.refute_the_judgement() => tester.restate(draft, failure, runs),
                _ => tester.repair(draft, failure, runs),
            };
            match repair {
                Some(repair) => reported.push(repaired(draft, &mut errors, repair)),
                None => {
                    let error = errors.remove(0);
                    errors.retain(|later| {
                        !draft.compared(&later.failure).contains(&draft.blamed(&error.failure))
                    });
                    reported.push(error);
                }
            }
        }
        self.budget -= budget - tester.budget;
        reported.into_iter().chain(errors).collect()
    }
}

/// Takes out the first error and all that the repair removes, and returns one error for them all.
fn repaired<'a>(
    draft: Draft<'a>,
    errors: &mut Vec<ProofError<'a>>,
    repair: Repair,
) -> ProofError<'a> {
    let first: FailureId = errors[0].failure.id;
    let is_removed = |error: &mut ProofError| {
        error.failure.id == first || repair.removed.contains(&error.failure.id)
    };
    let mut removed: Vec<ProofError> = errors.extract_if(.., is_removed).collect();
    let is_repeat = |error: &ProofError| repair.repeats.contains(&error.failure.id);
    let fitness = |(_, error): &(usize, &ProofError)| {
        (error.diagnostic.run.is_none(), error.failure.id != repair.cause)
    };
    let best = removed.iter().enumerate().min_by_key(fitness).map_or(0, |(at, _)| at);
    let mut error = removed.remove(best);
    for repeat in removed.iter().filter(|error| is_repeat(error)) {
        error.diagnostic.labels.push((draft.blamed(&repeat.failure), "and likewise here".into()));
    }
    if error.diagnostic.labels.iter().all(|(span, _)| !span.touches(error.diagnostic.span))
        && !repair.repeats.is_empty()
    {
        error.diagnostic.labels.insert(0, (error.diagnostic.span, "here".into()));
    }
    error.diagnostic.fixes.push(repair.fix);
    error
}

/// Under Auto, an annotation that a real run breaks also fails in other ways. Drops those errors.
fn drop_consequences(draft: Draft, errors: &mut Vec<ProofError>, runs: &Runs) {
    errors.sort_by_key(|error| {
        error.failure.checkpoint().is_some() && error.diagnostic.run.is_none()
    });
    let mut kept: Vec<ProofError> = Vec::new();
    for error in errors.drain(..) {
        let follows_from = |earlier: &ProofError| {
            let (Some(run), Some(checkpoint)) =
                (&earlier.diagnostic.run, earlier.failure.checkpoint())
            else {
                return false;
            };
            let is_same_annotation = draft.blamed(&earlier.failure) == draft.blamed(&error.failure)
                && earlier.failure.is_about_events() == error.failure.is_about_events();
            let blames_invariant = matches!(checkpoint.check, Check::Entry | Check::Iteration)
                && !runs.refute_the_judgement();
            is_same_annotation
                && (blames_invariant || error.diagnostic.run.as_ref().is_none_or(|own| own == run))
        };
        if !kept.iter().any(follows_from) {
            kept.push(error);
        }
    }
    *errors = kept;
}
