//! A checked file, as the playground shows it. A span is a pair of offsets in bytes.

use crate::explain::{Checked, check_whole};
use crate::language::print::Printer;
use crate::language::resolve::{Meaning, Symbol};
use crate::solve::Solver;
use crate::text::{Code, Diagnostic, Options, Source, Span};
use crate::tools::render::{Drawing, fragment, offending_words};
use crate::tools::report::{Report, Status, labels, state};
use crate::trusted::logic::Var;
use serde_json::{Value, json};

/// For how many messages an automaton is drawn.
const PICTURES: usize = 10;

pub struct CheckedFile {
    source: Source,
    checked: Checked,
    report: Report,
}

fn offsets(span: Span) -> Value {
    json!([span.start(), span.end()])
}

impl CheckedFile {
    pub fn new(source: Source, solver: &mut Solver) -> CheckedFile {
        let checked = check_whole(&source, solver, false, &|_| ()).advised(
            &source,
            solver,
            &Options::default(),
        );
        CheckedFile { report: Report::new(&checked, &source), checked, source }
    }

    /// Whether more time would change nothing.
    pub fn is_final(&self, solver_has_given_up: bool) -> bool {
        let is_proved = self.report.results.iter().all(|result| result.status == Status::Proved);
        let is_undecided =
            self.checked.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Unknown);
        !is_undecided && (!solver_has_given_up || is_proved && self.report.exit_status() == 0)
    }

    pub fn json(&self) -> Value {
        let mut claims = Vec::new();
        for (id, verdict) in self.checked.results().zip(&self.report.results) {
            let claim = &self.checked.module.claims[id];
            let mut entry = json!(verdict);
            entry["becauseOf"] = json!(verdict.because_of);
            entry["span"] = offsets(claim.span);
            entry["declaration"] = offsets(claim.declaration);
            entry["hasDerivation"] = json!(!self.checked.outcomes[id].derivation.steps.is_empty());
            claims.push(entry);
        }
        let mut messages = Vec::new();
        let mut pictures = 0;
        for diagnostic in &self.checked.diagnostics {
            let mut entry = message(diagnostic);
            if diagnostic.trace.is_some() && pictures < PICTURES {
                entry["automaton"] = json!(self.automaton(diagnostic));
                pictures += 1;
            }
            messages.push(entry);
        }
        let programs: Vec<Value> =
            self.checked.module.visible().filter_map(|symbol| self.program(symbol)).collect();
        let report = &self.report;
        json!({ "report": report, "claims": claims, "messages": messages, "programs": programs })
    }

    /// The derivation of the result with this index, as HTML.
    pub fn derivation(&self, result: usize) -> String {
        let wanted =
            self.checked.results().nth(result).map(|id| self.checked.module.claims[id].span);
        fragment(&Drawing::new("", &self.checked, &self.source, |claim| Some(claim.span) == wanted))
    }

    fn automaton(&self, diagnostic: &Diagnostic) -> Option<String> {
        let Checked { module, outcomes, remarks, .. } = &self.checked;
        let is_same =
            |other: &Diagnostic| other.span == diagnostic.span && other.trace == diagnostic.trace;
        remarks.iter().zip(outcomes).find_map(|(remarks, outcome)| {
            let step = remarks.iter().find(|remark| is_same(&remark.diagnostic))?.step?;
            Some(offending_words(&outcome.derivation.steps[step], Printer::new(module)))
        })
    }

    /// If the symbol is one that can be run: its name, and the variables that can be set.
    fn program(&self, symbol: &Symbol) -> Option<Value> {
        let module = &self.checked.module;
        let parameters = match symbol.meaning.as_ref()? {
            Meaning::Program(_) => vec![],
            Meaning::Procedure(procedure) => procedure.parameters.clone(),
            Meaning::Claim(_) if symbol.keyword == "theorem" && symbol.origin.is_own() => vec![],
            _ => return None,
        };
        let field = |x: Var| json!({ "name": &**x.name(), "type": x.ty().to_string() });
        let variables: Vec<Value> =
            parameters.into_iter().chain(module.variables()).map(field).collect();
        Some(json!({ "name": &*symbol.name, "variables": variables }))
    }
}

fn message(diagnostic: &Diagnostic) -> Value {
    let label = |(span, text)| json!({ "span": offsets(span), "text": text });
    json!({
        "code": diagnostic.code.name(),
        "isIllFormed": diagnostic.code.is_ill_formed(),
        "headline": diagnostic.headline,
        "span": offsets(diagnostic.span),
        "labels": Value::from_iter(labels(diagnostic).into_iter().map(label)),
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "start": diagnostic.run.as_ref().map(|run| state(&run.start)),
    })
}
