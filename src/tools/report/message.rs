//! A diagnostic as the library and the JSON output give it.

use crate::text::{Diagnostic, Edit, Fix, Run, Source, Span};
use serde::Serialize;
use serde_json::{Value, json};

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
    /// The keys that only the JSON has.
    #[serde(flatten)]
    details: Value,
    #[serde(skip)]
    pub(crate) diagnostic: Diagnostic,
}

/// The values of variables, as a JSON object.
pub fn state(values: &[(String, String)]) -> Value {
    values.iter().cloned().collect()
}

impl Message {
    pub(crate) fn new(diagnostic: &Diagnostic, source: &Source) -> Message {
        // The end is exclusive.
        let located = |span: Span, key: &str, text: &str| {
            let (start, end) = (source.position(span.start()), source.position(span.end()));
            json!({
                "line": start.line, "column": start.column,
                "end_line": end.line, "end_column": end.column, key: text,
            })
        };
        let label = |(span, text): &(Span, String)| located(*span, "message", text);
        let edit = |Edit { span, text }: &Edit| located(*span, "text", text);
        let fix = |fix: &Fix| {
            let edits = Value::from_iter(fix.edits.iter().map(edit));
            json!({ "message": fix.message, "edits": edits })
        };
        let run =
            |run: &Run| json!({"start": state(&run.start), "lines": run.lines, "trace": run.trace});
        let Diagnostic { code, span, labels, fixes, .. } = diagnostic;
        let (start, end) = (source.position(span.start()), source.position(span.end()));
        let details = [
            ("end_line", json!(end.line)),
            ("end_column", json!(end.column)),
            ("state", json!(diagnostic.state.as_deref().map(state))),
            ("confirmed", json!(diagnostic.state.is_some().then_some(diagnostic.confirmed))),
            ("trace", json!(diagnostic.trace)),
            ("help", json!(diagnostic.help)),
            ("labels", list(labels, label)),
            ("run", json!(diagnostic.run.as_ref().map(run))),
            ("fixes", list(fixes, fix)),
        ];
        Message {
            severity: code.severity(),
            code: code.name(),
            message: diagnostic.message(),
            line: start.line,
            column: start.column,
            details: details.into_iter().filter(|(_, value)| !value.is_null()).collect(),
            diagnostic: diagnostic.clone(),
        }
    }
}

/// Null if there are no items.
fn list<T>(items: &[T], convert: impl Fn(&T) -> Value) -> Value {
    if items.is_empty() { Value::Null } else { items.iter().map(convert).collect() }
}
