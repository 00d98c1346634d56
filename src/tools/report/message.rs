//! A diagnostic as the library and JSON give it.

use crate::text::{Diagnostic, Fix, Run, Source, Span};
use serde::Serialize;
use serde_json::{Map, Value};

/// A diagnostic. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Message {
    /// `error` or `warning`.
    pub severity: &'static str,
    pub code: String,
    pub message: String,
    pub line: usize,
    pub column: usize,
    end_line: usize,
    end_column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Map<String, Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    confirmed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<JsonLabel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<JsonRun>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fixes: Vec<JsonFix>,
    #[serde(skip)]
    pub(crate) diagnostic: Diagnostic,
}

/// The end is exclusive.
#[derive(Clone, Debug, Serialize)]
struct Range {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Clone, Debug, Serialize)]
struct JsonLabel {
    #[serde(flatten)]
    range: Range,
    message: String,
}

#[derive(Clone, Debug, Serialize)]
struct JsonRun {
    start: Map<String, Value>,
    lines: Vec<usize>,
    trace: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct JsonFix {
    message: String,
    edits: Vec<JsonEdit>,
}

#[derive(Clone, Debug, Serialize)]
struct JsonEdit {
    #[serde(flatten)]
    range: Range,
    text: String,
}

fn object(entries: &[(String, String)]) -> Map<String, Value> {
    entries.iter().map(|(name, value)| (name.clone(), value.clone().into())).collect()
}

impl Range {
    fn new(span: Span, source: &Source) -> Range {
        let (start, end) = (source.position(span.start()), source.position(span.end()));
        Range { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

impl JsonRun {
    fn new(run: &Run) -> JsonRun {
        JsonRun { start: object(&run.start), lines: run.lines.clone(), trace: run.trace.clone() }
    }
}

impl JsonFix {
    fn new(fix: &Fix, source: &Source) -> JsonFix {
        let edits = fix
            .edits
            .iter()
            .map(|edit| JsonEdit { range: Range::new(edit.span, source), text: edit.text.clone() });
        JsonFix { message: fix.message.clone(), edits: edits.collect() }
    }
}

impl Message {
    pub(crate) fn new(diagnostic: &Diagnostic, source: &Source) -> Message {
        let Range { line, column, end_line, end_column } = Range::new(diagnostic.span, source);
        let label = |(span, text): &(Span, String)| JsonLabel {
            range: Range::new(*span, source),
            message: text.clone(),
        };
        Message {
            severity: diagnostic.code.severity(),
            code: diagnostic.code.name(),
            message: diagnostic.message(),
            line,
            column,
            end_line,
            end_column,
            state: diagnostic.state.as_deref().map(object),
            confirmed: diagnostic.state.is_some().then_some(diagnostic.confirmed),
            trace: diagnostic.trace.clone(),
            help: diagnostic.help.clone(),
            labels: diagnostic.labels.iter().map(label).collect(),
            run: diagnostic.run.as_ref().map(JsonRun::new),
            fixes: diagnostic.fixes.iter().map(|fix| JsonFix::new(fix, source)).collect(),
            diagnostic: diagnostic.clone(),
        }
    }
}
