//! The view for people at a terminal.

use super::repaired::repaired_lines;
use super::{Report, Status};
use crate::text::{Code, Diagnostic, Source, Span, count};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};
use std::fmt::Write;

/// A longer line is cut around the place that is pointed at.
const LINE_BYTES: usize = 200;
/// A label over more lines points at the first of them.
const LABEL_LINES: usize = 3;

#[derive(Clone, Copy)]
pub struct Terminal {
    pub colour: bool,
}

/// The lines that one label is on. Miette would otherwise search and print whole files.
struct Excerpt {
    path: String,
    text: String,
    /// Counted from 0.
    line: usize,
    column: usize,
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (data, lines) = (self.text.as_bytes(), self.text.lines().count());
        Ok(Box::new(MietteSpanContents::new_named(
            self.path.clone(),
            data,
            (0, data.len()).into(),
            self.line,
            self.column,
            lines,
        )))
    }
}

/// Control characters in a user's text must not reach the terminal.
pub fn harmless(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && !"\n\t".contains(c) { '?' } else { c }).collect()
}

/// Labels that are near each other share an excerpt.
fn excerpts(
    path: &str,
    source: &Source,
    diagnostic: &Diagnostic,
) -> Vec<(Excerpt, Vec<LabeledSpan>)> {
    let mut labels = if diagnostic.labels.is_empty() {
        vec![(diagnostic.span, String::new())]
    } else {
        diagnostic.labels.clone()
    };
    labels.sort_by_key(|(span, _)| span.start());
    let mut groups: Vec<(Span, Vec<(Span, String)>)> = Vec::new();
    for (span, text) in labels {
        let (first, last) = (source.line_of(span.start()), source.line_of(span.end()));
        let lines = source.line(first).to(source.line(if last - first < LABEL_LINES {
            last
        } else {
            first
        }));
        let clip =
            |at: usize| source.text().floor_char_boundary(at.clamp(lines.start(), lines.end()));
        let shown = match lines.end() - lines.start()
            > LINE_BYTES * (1 + source.line_of(lines.end()) - first)
        {
            true => Span::new(
                clip(span.start().saturating_sub(LINE_BYTES / 4)),
                clip(span.start() + LINE_BYTES / 2),
            ),
            false => lines,
        };
        let label = (Span::new(span.start(), span.end().min(shown.end())), text);
        match groups.last_mut() {
            Some((before, labels)) if shown.start() <= before.end() + 1 => {
                *before = before.to(shown);
                labels.push(label);
            }
            _ => groups.push((shown, vec![label])),
        }
    }
    let excerpt = |(shown, labels): (Span, Vec<(Span, String)>)| {
        let offset = |at: usize| harmless(source.slice(Span::new(shown.start(), at))).len();
        let (line, column) =
            (source.line_of(shown.start()) - 1, source.position(labels[0].0.start()).column - 1);
        let label = |(span, text): (Span, String)| {
            LabeledSpan::new(
                (!text.is_empty()).then(|| harmless(&text)),
                offset(span.start()),
                offset(span.end()) - offset(span.start()),
            )
        };
        (
            Excerpt { path: harmless(path), text: harmless(source.slice(shown)), line, column },
            labels.into_iter().map(label).collect(),
        )
    };
    groups.into_iter().map(excerpt).collect()
}

impl Terminal {
    fn paint(self, style: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }

    pub fn diagnostic(self, path: &str, source: &Source, diagnostic: &Diagnostic) -> String {
        let is_mild = matches!(diagnostic.code, Code::Vacuous | Code::Open | Code::Unknown);
        let title = format!("{}[{}]:", diagnostic.code.severity(), diagnostic.code.name());
        let headline = self.paint("1", &harmless(&diagnostic.headline));
        let mut out =
            format!("{} {headline}\n", self.paint(if is_mild { "1;33" } else { "1;31" }, &title));
        let theme =
            if self.colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_context_lines(0)
            .with_links(false)
            .with_wrap_lines(false);
        for (excerpt, labels) in
            if source.text().is_empty() { Vec::new() } else { excerpts(path, source, diagnostic) }
        {
            let report = miette::Report::new(
                MietteDiagnostic::new("").with_severity(Severity::Error).with_labels(labels),
            );
            let mut drawn = String::new();
            let _ = handler.render_report(&mut drawn, report.with_source_code(excerpt).as_ref());
            // Miette's own heading is left out for ours.
            out.extend(
                drawn
                    .lines()
                    .skip_while(|line| !line.contains('╭'))
                    .flat_map(|line| [line.trim_end(), "\n"]),
            );
        }
        out.extend(diagnostic.notes.iter().map(|note| format!("  {}\n", harmless(note))));
        out.extend(diagnostic.help.iter().map(|help| {
            format!(
                "  {} {}\n",
                self.paint("1;36", "help:"),
                harmless(help).replace('\n', "\n        ")
            )
        }));
        for (at, fix) in diagnostic.fixes.iter().enumerate() {
            let title = self.paint("1;32", if at == 0 { "fix:" } else { "or:" });
            let _ = writeln!(out, "  {title} {}", harmless(&fix.message));
            for line in repaired_lines(source, fix) {
                let _ = writeln!(out, "    {}", self.paint("32", &harmless(&line)));
            }
        }
        out
    }

    /// The diagnostics of one file, and then a line for each result.
    pub fn report(self, path: &str, source: &Source, report: &Report) -> String {
        let mut out = String::new();
        for message in &report.diagnostics {
            let _ = writeln!(out, "{}", self.diagnostic(path, source, &message.diagnostic));
        }
        let _ = writeln!(out, "{}", self.paint("1", &harmless(path)));
        for result in &report.results {
            let style = match result.status {
                Status::Proved => "32",
                Status::Open | Status::Unknown => "33",
                Status::Rejected => "31",
            };
            let _ = write!(
                out,
                "  {} {} {}",
                self.paint(style, &format!("{:<8}", result.status.name())),
                result.kind,
                result.name
            );
            if !result.because_of.is_empty() {
                let _ = write!(out, ", because it rests on {}", result.because_of.join(", "));
            } else if !result.axioms.is_empty() {
                let _ = write!(
                    out,
                    ", assuming {} {}",
                    if result.axioms.len() == 1 { "axiom" } else { "axioms" },
                    result.axioms.join(", ")
                );
            }
            out.push('\n');
        }
        match (report.exit_status(), report.results.is_empty()) {
            (2, _) => {
                out + &format!(
                    "  {}\n",
                    self.paint(
                        "31",
                        &format!("not checked: {}", count(report.diagnostics.len(), "error"))
                    )
                )
            }
            (_, true) => out + "  nothing to prove\n",
            _ => out,
        }
    }

    /// One line for all files.
    pub fn summary<'r>(self, reports: impl Iterator<Item = &'r Report> + Clone) -> String {
        let results = reports.clone().flat_map(|report| &report.results);
        let mut parts: Vec<String> =
            [Status::Proved, Status::Open, Status::Unknown, Status::Rejected]
                .into_iter()
                .map(|status| {
                    (results.clone().filter(|result| result.status == status).count(), status)
                })
                .filter(|(number, status)| *number > 0 || *status == Status::Proved)
                .map(|(number, status)| format!("{number} {}", status.name()))
                .collect();
        let unchecked = reports.clone().filter(|report| report.exit_status() == 2).count();
        parts.extend((unchecked > 0).then(|| format!("{} not checked", count(unchecked, "file"))));
        let warnings = reports
            .clone()
            .flat_map(|report| &report.diagnostics)
            .filter(|message| message.severity == "warning")
            .count();
        parts.extend((warnings > 0).then(|| count(warnings, "warning")));
        let all_proved = reports.into_iter().all(|report| report.exit_status() == 0);
        self.paint(if all_proved { "1;32" } else { "1;31" }, &parts.join(", ")) + "\n"
    }
}
