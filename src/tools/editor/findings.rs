//! From a report in JSON, as `check` prints it, to the protocol's diagnostics and quick fixes.

use super::actions::Action;
use super::capabilities::Client;
use super::places::range;
use crate::text::{Edit, Source, Span};
use lsp_types::DiagnosticSeverity;
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// The solver had little time, so that one hard condition does not hold back all the other diagnostics.
    Preview,
    Final,
}

#[derive(Deserialize)]
pub struct Finding {
    code: String,
    message: String,
    #[serde(flatten)]
    place: Place,
    #[serde(default)]
    labels: Vec<Label>,
    #[serde(default)]
    fixes: Vec<Fix>,
}

/// Counted from 1, in characters.
#[derive(Clone, Copy, Default, Deserialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Deserialize)]
struct Label {
    #[serde(flatten)]
    place: Place,
    message: String,
}

#[derive(Deserialize)]
struct Fix {
    message: String,
    edits: Vec<Replacement>,
}

#[derive(Deserialize)]
struct Replacement {
    #[serde(flatten)]
    place: Place,
    text: String,
}

impl Place {
    fn span(self, source: &Source) -> Span {
        let offset = |line: usize, column: usize| {
            let line = source.line(line.max(1));
            let found = source.slice(line).char_indices().nth(column.saturating_sub(1));
            found.map_or(line.end(), |(at, _)| line.start() + at)
        };
        Span::new(offset(self.line, self.column), offset(self.end_line, self.end_column))
    }
}

/// What is no report gives one finding that says so.
pub fn findings(report: &Value, pass: Pass) -> Vec<Finding> {
    let Ok(mut findings) = Vec::<Finding>::deserialize(&report["diagnostics"]) else {
        let message = "hoarex could not check this file; `hoarex check` may tell why".into();
        return vec![Finding {
            code: "io".into(),
            message,
            place: Place::default(),
            labels: vec![],
            fixes: vec![],
        }];
    };
    for finding in &mut findings {
        if pass == Pass::Preview && finding.code == "unknown" {
            finding.message = "not decided yet; the solver is still at work".into();
            finding.fixes.clear();
        }
    }
    findings
}

impl Finding {
    /// It marks the first label, which is what fails, where `place` is the whole step.
    pub fn diagnostic(&self, uri: &str, source: &Source, client: &Client) -> Value {
        let range = |place: Place| range(source, place.span(source));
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
                related.push(json!({ "location": { "uri": uri, "range": range(label.place) }, "message": words }));
            } else if !label.message.is_empty() {
                message += &format!("\nline {}: {}", label.place.line, label.message);
            }
        }
        let mut diagnostic = json!({
            "range": range(self.labels.first().map_or(self.place, |label| label.place)),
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
    pub fn fixes_at(&self, selection: Span, source: &Source) -> Vec<Action> {
        let mut places = self.labels.iter().map(|label| label.place).chain([self.place]);
        if !places.any(|place| place.span(source).touches(selection)) {
            return Vec::new();
        }
        let edit =
            |Replacement { place, text }: &Replacement| Edit::replace(place.span(source), text);
        let action = |fix: &Fix| Action {
            title: capitalised(&fix.message),
            edits: fix.edits.iter().map(edit).collect(),
        };
        self.fixes.iter().map(action).collect()
    }
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
