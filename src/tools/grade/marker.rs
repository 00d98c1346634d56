//! Marks one submission, an exercise at a time. It checks only what that exercise rests on.

use super::attributes::reachable_claims;
use super::sheet::counterpart;
use super::statement::Comparison;
use super::{Exercise, Mark};
use crate::explain::{define, remarks_on, status_with};
use crate::language::read_module_as;
use crate::language::resolve::{ClaimId, Module, Part, Reading, Space, SymbolId};
use crate::language::syntax_fixes::with_fixes;
use crate::prove::{Outcomes, check_claims};
use crate::semantics::{Subjects, axioms_about};
use crate::solve::Solver;
use crate::text::{Code, Diagnostic, Source};
use crate::tools::report::terminal::Terminal;
use crate::trusted::kernel::Status;
use std::cell::OnceCell;

/// How many diagnostics one exercise's feedback holds.
const SHOWN_DIAGNOSTICS: usize = 10;

pub struct Marker<'a> {
    sheet: &'a Module,
    /// If the sheet has holes for formulas or programs: the sheet with the submission's in them.
    filled: Option<Module>,
    /// How the feedback calls the submission.
    path: &'a str,
    source: Source,
    submission: Module,
    errors: Vec<Diagnostic>,
    /// The errors as `check` words them. That takes time, which only an ill-formed answer should
    /// spend.
    worded: OnceCell<Vec<Diagnostic>>,
}

impl<'a> Marker<'a> {
    /// The submission reads no file: its imports lead to what was read for the sheet.
    pub fn new(sheet: &'a Module, sheet_source: &Source, path: &'a str, text: &str) -> Marker<'a> {
        let mut source = sheet_source.edited(text);
        source.imports.refusal =
            Some("a submission may import only the library, and what the sheet imports".into());
        let (mut submission, errors) = read_module_as(&source, Reading::Submission { sheet });
        let filled = (!sheet.holes.is_empty())
            .then(|| read_module_as(sheet_source, Reading::Sheet { submission: &submission }).0);
        let comparison =
            Comparison { sheet, filled: filled.as_ref().unwrap_or(sheet), submission: &submission };
        for (attributes, claim) in
            comparison.imposed_attributes().into_iter().zip(&mut submission.claims)
        {
            claim.attributes = attributes;
        }
        submission.declare();
        Marker { sheet, filled, path, source, submission, errors, worded: OnceCell::new() }
    }

    /// The solver must not have been given another file's functions, not even the sheet's.
    pub fn mark(&mut self, exercise: &Exercise, solver: &mut Solver) -> Mark {
        let original = &self.sheet.claims[exercise.claim];
        let space = self.sheet.claim_symbols[exercise.claim]
            .map(|symbol| self.sheet.symbols[symbol].space());
        let Some(symbol) = space.and_then(|space| self.submission.symbol(space, &original.name))
        else {
            return self.missing();
        };
        let mut part = self.submission.part([symbol]);
        if let Some(mark) = self.ill_formed(symbol, &part) {
            return mark;
        }
        let Some(answer) = counterpart(original, &self.submission) else { return self.missing() };
        if let Err(difference) =
            self.comparison().claims(exercise.claim, &self.submission.claims[answer])
        {
            return Mark::failed(difference);
        }
        match self.bind_to_axioms(answer) {
            Ok(functions) => part.extend(self.submission.part(functions)),
            Err(difference) => return Mark::failed(difference),
        }
        define(&mut self.submission, &part, &self.source, solver);
        self.ill_formed(symbol, &part).unwrap_or_else(|| self.check(answer, &part, solver))
    }

    /// Holds a counterexample to the sheet's axioms, and gives the submission's symbols for their
    /// functions.
    fn bind_to_axioms(&mut self, answer: ClaimId) -> Result<Vec<SymbolId>, String> {
        let Some(counterexample) = self.submission.claims[answer].counterexample() else {
            return Ok(Vec::new());
        };
        let comparison = self.comparison();
        // What fills a hole may lead to a constant through the submission's own functions.
        let judgement = &counterexample.stated.judgement;
        let declarations = self.submission.environment.declarations();
        let terms = declarations.dependencies(&judgement.terms(), &[&judgement.command]).terms;
        let axioms = axioms_about(
            &terms,
            Subjects::NamesAndDivision,
            comparison.filled.axioms(),
            &comparison.filled.functions(),
        );
        let mut functions = Vec::new();
        for (name, formula) in &axioms {
            comparison.functions_of_axiom(name)?;
            functions.extend(
                formula
                    .functions()
                    .iter()
                    .filter_map(|f| self.submission.symbol(Space::Expression, f)),
            );
        }
        self.submission.sheets_axioms = Some(axioms);
        Ok(functions)
    }

    fn comparison(&self) -> Comparison<'_> {
        Comparison {
            sheet: self.sheet,
            filled: self.filled.as_ref().unwrap_or(self.sheet),
            submission: &self.submission,
        }
    }

    fn summary(&self, diagnostic: &Diagnostic) -> String {
        format!("line {}: {}", self.source.line_of(diagnostic.span.start()), diagnostic.headline)
    }

    /// A fix could be the answer, so none is shown.
    fn feedback<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> String {
        let mut shown = String::new();
        for diagnostic in diagnostics.into_iter().take(SHOWN_DIAGNOSTICS) {
            let without_fixes = Diagnostic { fixes: Vec::new(), ..diagnostic.clone() };
            shown +=
                &Terminal { colour: false }.diagnostic(self.path, &self.source, &without_fixes);
        }
        shown
    }

    fn worded(&self) -> &[Diagnostic] {
        self.worded.get_or_init(|| with_fixes(&self.source, &self.submission, self.errors.clone()))
    }

    fn missing(&self) -> Mark {
        let Some(first) = self.worded().first() else { return Mark::failed("it is missing") };
        let fault = format!("it is missing, and the file is ill-formed: {}", self.summary(first));
        Mark { fault: Some(fault), diagnostics: self.feedback(self.worded()) }
    }

    /// None if the answer, and all that it rests on, is whole.
    fn ill_formed(&self, answer: SymbolId, part: &Part) -> Option<Mark> {
        let symbols = &self.submission.symbols;
        if !part.iter().any(|&symbol| symbols[symbol].is_broken()) {
            return None;
        }
        let (mut fault, mut errors) = (None, Vec::new());
        for id in
            std::iter::once(answer).chain(part.iter().copied().filter(|&symbol| symbol != answer))
        {
            let symbol = &symbols[id];
            let Some(error) = &symbol.fault else { continue };
            let worded = self
                .worded()
                .iter()
                .find(|worded| symbol.declaration.contains(worded.span))
                .cloned();
            let error = worded.unwrap_or_else(|| {
                self.cause(symbol.origin.shown_at_import((**error).clone(), &self.source))
            });
            let subject = if id == answer {
                "it".into()
            } else {
                format!("it rests on `{}`, which", symbol.name)
            };
            fault.get_or_insert_with(|| {
                format!("{subject} is ill-formed: {}", self.summary(&error))
            });
            errors.push(error);
        }
        Some(Mark {
            fault: fault.or(Some("it is ill-formed".into())),
            diagnostics: self.feedback(&errors),
        })
    }

    /// A name that is not found is not reported if an import that might declare it has failed.
    fn cause(&self, error: Diagnostic) -> Diagnostic {
        let is_reported = self.errors.iter().any(|reported| reported.span == error.span);
        let failed_import = self.errors.iter().find(|reported| reported.code == Code::Io);
        failed_import.filter(|_| error.code == Code::Name && !is_reported).cloned().unwrap_or(error)
    }

    fn check(&self, answer: ClaimId, part: &Part, solver: &mut Solver) -> Mark {
        let outcomes = check_claims(&self.submission, part, solver, false, &|_| ());
        let remarks = remarks_on(&self.submission, &outcomes, &self.source, solver);
        let involved = reachable_claims(answer, |claim| {
            outcomes[claim].verdict.rests_on().iter().copied().collect()
        });
        let diagnostics: Vec<&Diagnostic> = involved
            .iter()
            .flat_map(|&claim| &remarks[claim])
            .map(|remark| &remark.diagnostic)
            .collect();
        let fault = match outcomes[answer].verdict.status() {
            Status::Proved => self
                .foreign_axiom(answer, &outcomes)
                .or_else(|| self.comparison().borrowed_leniency(answer, &outcomes)),
            _ if let Some(fault) = self.comparison().restated_rule(answer, &outcomes) => {
                Some(fault)
            }
            status => {
                let name = status.name();
                let cause =
                    diagnostics.iter().find(|diagnostic| status_with(diagnostic.code) == status);
                Some(cause.map_or_else(
                    || name.clone(),
                    |cause| format!("{name}: {}", self.summary(cause)),
                ))
            }
        };
        Mark { fault, diagnostics: self.feedback(diagnostics) }
    }

    fn foreign_axiom(&self, answer: ClaimId, outcomes: &Outcomes) -> Option<String> {
        let used = outcomes[answer].verdict.axioms();
        let mut axioms = self
            .submission
            .claims
            .iter()
            .filter(|c| c.keyword() == "axiom" && used.contains(&c.name));
        let is_on_sheet = |axiom| {
            self.sheet
                .claims
                .keys()
                .any(|original| self.comparison().claims(original, axiom).is_ok())
        };
        let foreign = axioms.find(|axiom| !is_on_sheet(*axiom))?;
        Some(format!("it rests on the axiom `{}`, which is not the sheet's", foreign.name))
    }
}
