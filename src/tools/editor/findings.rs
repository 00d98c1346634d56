//! From a report in JSON, as `check` prints it, to the protocol's diagnostics and quick fixes.

use super::capabilities::Client;
use super::positions::range;
use crate::text::{Edit, Fix, Source, Span};
use lsp_types::DiagnosticSeverity;
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
pub enum CheckPass {
    /// The solver had little time, so that a hard condition does not hold back the other messages.
    Preview,
    Final,
}

#[derive(Default, Deserialize)]
pub struct Finding {
    code: String,
    message: String,
    #[serde(flatten)]
    range: ReportedRange,
    #[serde(default)]
    labels: Vec<ReportedLabel>,
    #[serde(default)]
    fixes: Vec<ReportedFix>,
}

/// Counted from 1, in characters.
#[derive(Clone, Copy, Default, Deserialize)]
struct ReportedRange {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Deserialize)]
struct ReportedLabel {
    #[serde(flatten)]
    range: ReportedRange,
    message: String,
}

#[derive(Deserialize)]
struct ReportedFix {
    message: String,
    edits: Vec<ReportedEdit>,
}

#[derive(Deserialize)]
struct ReportedEdit {
    #[serde(flatten)]
    range: ReportedRange,
    text: String,
}

impl ReportedRange {
    fn span(self, source: &Source) -> Span {
        let offset = |line: usize, column: usize| {
            let line = source.line(line.max(1));
            let found = source.slice(line).char_indices().nth(column.saturating_sub(1));
            found.map_or(line.end(), |(at, _)| line.start() + at)
        };
        Span::new(offset(self.line, self.column), offset(self.end_line, self.end_column))
    }
}

/// A value that is no report gives one finding that says so.
pub fn findings(report: &Value, pass: CheckPass) -> Vec<Finding> {
    let Ok(mut findings) = Vec::<Finding>::deserialize(&report["diagnostics"]) else {
        let message = "hoarex could not check this file; `hoarex check` may tell why".into();
        return vec![Finding { code: "io".into(), message, ..Finding::default() }];
    };
    for finding in &mut findings {
        if pass == CheckPass::Preview && finding.code == "unknown" {
            finding.message = "not decided yet; the solver is still at work".into();
            finding.fixes.clear();
        }
    }
    findings
}

impl Finding {
    /// The diagnostic marks the first label, which is what fails; `range` is the whole step.
    pub fn diagnostic(&self, uri: &str, source: &Source, client: &Client) -> Value {
        let range = |reported: ReportedRange| range(source, reported.span(source));
        let severity = match &*self.code {
            "open" => DiagnosticSeverity::INFORMATION,
            "vacuous" | "unknown" => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::ERROR,
        };
        let mut message = self.message.clone();
        let mut related = Vec::new();
        for label in &self.labels {
            if client.related_information {
                let words = if label.message.is_empty() { "here" } else { &label.message };
                let location = json!({ "uri": uri, "range": range(label.range) });
                related.push(json!({ "location": location, "message": words }));
            } else if !label.message.is_empty() {
                message += &format!("\nline {}: {}", label.range.line, label.message);
            }
        }
        let mut diagnostic = json!({
            "range": range(self.labels.first().map_or(self.range, |label| label.range)),
            "severity": severity,
            "code": self.code,
            "source": "hoarex",
            "message": message,
        });
        if !related.is_empty() {
            diagnostic["relatedInformation"] = related.into();
        }
        diagnostic
    }

    /// Its fixes, if the selection touches it.
    pub fn fixes_at(&self, selection: Span, source: &Source) -> Vec<Fix> {
        let mut ranges = self.labels.iter().map(|label| label.range).chain([self.range]);
        if !ranges.any(|range| range.span(source).touches(selection)) {
            return Vec::new();
        }
        let edit =
            |ReportedEdit { range, text }: &ReportedEdit| Edit::replace(range.span(source), text);
        let action = |ReportedFix { message, edits }: &ReportedFix| {
            Fix::new(capitalised(message), Vec::from_iter(edits.iter().map(edit)))
        };
        self.fixes.iter().map(action).collect()
    }
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
