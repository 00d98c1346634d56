//! Checks a file, and gathers the messages about it.

use super::Explainer;
use crate::language::read_module;
use crate::language::resolve::{Claim, ClaimId, ClaimKind, LemmaProof, Module, Part};
use crate::language::syntax_fixes::with_fixes;
use crate::prove::{Flaw, Outcome, Outcomes, StepId, check_claims, define_functions};
use crate::solve::Solver;
use crate::text::{Code, Diagnostic, Source, Table, limits};
use crate::trusted::logic::Map;
use crate::trusted::solver::Facts;

pub struct Checked {
    pub module: Module,
    /// One for each claim, unless `check` found the file ill-formed.
    pub outcomes: Outcomes,
    /// Beside each outcome, the claim's own messages.
    pub remarks: Table<ClaimId, Vec<Remark>>,
    /// All messages, in the order of the file.
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Remark {
    /// None if the message is about the whole claim.
    pub step: Option<StepId>,
    pub diagnostic: Diagnostic,
    /// How many notes, from the first, stand for labels in imported files.
    pub(super) import_notes: usize,
}

/// Resolves a file, and gives the solver its functions. A well-formed file has no diagnostics.
pub fn load(source: &Source, solver: &mut Solver) -> (Module, Vec<Diagnostic>) {
    let (mut module, errors) = read_module(source);
    let mut errors = with_fixes(source, &module, errors);
    if errors.is_empty() {
        let all = module.symbols.keys().collect();
        errors = define(&mut module, &all, source, solver);
    }
    (module, errors)
}

/// Gives the solver the functions of a well-formed part. A function that may not terminate is an
/// error, and is marked as ill-formed.
pub fn define(
    module: &mut Module,
    part: &Part,
    source: &Source,
    solver: &mut Solver,
) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (definition, failures) in define_functions(module, part, solver) {
        // A function and its lifted copy share a symbol, and need only one message.
        if errors.iter().any(|(symbol, _)| *symbol == definition.symbol) {
            continue;
        }
        let error = Explainer::new(module, source, solver, &Facts::default())
            .endless(&definition, &failures);
        errors.push((
            definition.symbol,
            module.symbols[definition.symbol].origin.shown_at_import(error, source),
        ));
    }
    for (symbol, error) in &errors {
        module.symbols[*symbol].set_fault(error);
    }
    errors.into_iter().map(|(_, error)| error).collect()
}

/// Checks nothing of an ill-formed file. `started` is called with each claim's name, in turn.
pub fn check(
    source: &Source,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Checked {
    let (module, errors) = load(source, solver);
    if !errors.is_empty() {
        return Checked {
            module,
            outcomes: Outcomes::new(),
            remarks: Table::new(),
            diagnostics: errors,
        };
    }
    check_own(module, errors, source, solver, lenient, started)
}

/// As `check`; but of an ill-formed file, it checks the claims that lead to no error.
pub fn check_whole(
    source: &Source,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Checked {
    let (mut module, errors) = read_module(source);
    let mut errors = with_fixes(source, &module, errors);
    let broken = module.broken();
    let whole = module.symbols.keys().filter(|symbol| !broken.contains(symbol)).collect();
    errors.extend(define(&mut module, &whole, source, solver));
    check_own(module, errors, source, solver, lenient, started)
}

fn check_own(
    module: Module,
    mut diagnostics: Vec<Diagnostic>,
    source: &Source,
    solver: &mut Solver,
    lenient: bool,
    started: &dyn Fn(&str),
) -> Checked {
    let outcomes = check_claims(&module, &module.own_whole_part(), solver, lenient, started);
    let remarks = remarks_on(&module, &outcomes, source, solver);
    diagnostics.extend(remarks.iter().flatten().map(|remark| remark.diagnostic.clone()));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
    Checked { module, outcomes, remarks, diagnostics }
}

/// Only the file's own claims get messages, and no message points into another file.
pub fn remarks_on(
    module: &Module,
    outcomes: &Outcomes,
    source: &Source,
    solver: &mut Solver,
) -> Table<ClaimId, Vec<Remark>> {
    let mut remarks: Table<ClaimId, Vec<Remark>> =
        module.claims.iter().map(|_| Vec::new()).collect();
    for id in results(module, outcomes) {
        let (claim, outcome) = (&module.claims[id], &outcomes[id]);
        solver.start_claim(&claim.name);
        remarks[id] =
            Explainer::new(module, source, solver, outcome.theory.facts()).remarks(claim, outcome);
    }
    Explainer::new(module, source, solver, &Facts::default())
        .warn_of_contradictions(outcomes, &mut remarks);
    for (claim, remarks) in module.claims.iter().zip(&mut remarks) {
        for remark in remarks {
            let notes = remark.diagnostic.notes.len();
            remark.diagnostic = source.within_own_text(remark.diagnostic.clone(), claim.span);
            remark.import_notes = remark.diagnostic.notes.len() - notes;
        }
    }
    remarks
}

fn results<'a>(module: &'a Module, outcomes: &'a Outcomes) -> impl Iterator<Item = ClaimId> + 'a {
    let is_axiom = |id: ClaimId| matches!(module.claims[id].kind, ClaimKind::Axiom(_));
    outcomes.keys().filter(move |&id| outcomes[id].is_checked && module.is_own(id) && !is_axiom(id))
}

impl Checked {
    /// The claims to report on: the file's own that were checked, but for its axioms.
    pub fn results(&self) -> impl Iterator<Item = ClaimId> {
        results(&self.module, &self.outcomes)
    }
}

impl Remark {
    fn new(step: Option<StepId>, diagnostic: Diagnostic) -> Remark {
        Remark { step, diagnostic, import_notes: 0 }
    }

    fn general(diagnostic: Diagnostic) -> Remark {
        Remark::new(None, diagnostic)
    }
}

impl Explainer<'_, '_> {
    fn remarks(&mut self, claim: &Claim, outcome: &Outcome) -> Vec<Remark> {
        let (late, early): (Vec<&Flaw>, _) =
            outcome.flaws.iter().partition(|flaw| matches!(flaw, Flaw::Violation(_)));
        let mut remarks: Vec<Remark> =
            early.iter().filter_map(|flaw| self.flaw(claim, flaw)).map(Remark::general).collect();
        for (id, step) in outcome.derivation.steps.iter_enumerated() {
            for diagnostic in self.step(&outcome.derivation, step) {
                remarks.push(Remark::new(Some(id), diagnostic));
            }
        }
        drop_repeats(&mut remarks);
        let mut general = self.vacuous_statements(&outcome.derivation);
        general.extend(late.iter().filter_map(|flaw| self.flaw(claim, flaw)));
        match &claim.kind {
            ClaimKind::Lemma(formula, _, LemmaProof::Hole(span)) => {
                general.push(self.open_lemma(formula, *span))
            }
            ClaimKind::Theorem(proof) => {
                general.extend(self.vacuous_precondition(&proof.goal));
                general.extend(self.unending_loops(&outcome.derivation));
            }
            _ => {}
        }
        remarks.extend(general.into_iter().map(Remark::general));
        remarks
    }

    fn warn_of_contradictions(
        &mut self,
        outcomes: &Outcomes,
        remarks: &mut Table<ClaimId, Vec<Remark>>,
    ) {
        let mut known = Map::default();
        for id in results(self.module, outcomes) {
            let (claim, axioms) = (&self.module.claims[id], outcomes[id].verdict.axioms());
            if axioms.is_empty() {
                continue;
            }
            let warning = known
                .entry(axioms.clone())
                .or_insert_with(|| self.contradictory_axioms(axioms, claim.span));
            if let Some(warning) = warning {
                // The contradiction is the reason for whatever else seems vacuous.
                remarks[id].retain(|remark| remark.diagnostic.code != Code::Vacuous);
                remarks[id]
                    .push(Remark::general(Diagnostic { span: claim.span, ..warning.clone() }));
            }
        }
    }
}

/// Under Auto one annotation can fail on many paths. A few of them are enough.
fn drop_repeats(remarks: &mut Vec<Remark>) {
    let mut seen: Map<_, usize> = Map::default();
    remarks.retain(|Remark { diagnostic, .. }| {
        let times = seen.entry((diagnostic.span, diagnostic.headline.clone())).or_default();
        *times += 1;
        *times <= limits::PATHS_PER_FAILURE
    });
}
