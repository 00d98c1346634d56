//! Diagnostics and results as text for a terminal. The library miette draws the source excerpts.

use super::changed_lines::changed_lines;
use super::{Report, Status, Verdict};
use crate::text::{Code, Diagnostic, Source, Span, count};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

/// A longer line is cut around the place that is pointed at.
const LINE_BYTES: usize = 200;
/// A label over more lines points at the first of them.
const LABEL_LINES: usize = 3;

#[derive(Clone, Copy)]
pub struct Terminal {
    pub colour: bool,
}

/// The lines that some labels are on. Miette would otherwise search and print whole files.
struct Excerpt {
    path: String,
    text: String,
    /// Both count from 0.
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
        let Excerpt { path, text, line, column } = self;
        let (span, lines) = ((0, text.len()).into(), text.lines().count());
        Ok(Box::new(MietteSpanContents::new_named(
            path.clone(),
            text.as_bytes(),
            span,
            *line,
            *column,
            lines,
        )))
    }
}

/// The text without control characters, which must not reach the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !"\n\t".contains(c), "?")
}

/// The text that is shown for a label on this span.
fn surroundings(source: &Source, span: Span) -> Span {
    let (first, last) = (source.line_of(span.start()), source.line_of(span.end()));
    let last = if last - first < LABEL_LINES { last } else { first };
    let lines = source.line(first).to(source.line(last));
    if lines.end() - lines.start() <= LINE_BYTES * (1 + last - first) {
        return lines;
    }
    let clip = |at: usize| source.text().floor_char_boundary(at.clamp(lines.start(), lines.end()));
    Span::new(
        clip(span.start().saturating_sub(LINE_BYTES / 4)),
        clip(span.start() + LINE_BYTES / 2),
    )
}

impl Terminal {
    /// The style is in ANSI's codes: 1 is bold, 31 red, 32 green, 33 yellow and 36 cyan.
    fn paint(self, style: &str, text: &str) -> String {
        let text = harmless(text);
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text }
    }

    /// The source at the diagnostic's labels. Labels that are near each other share an excerpt.
    fn excerpts(self, path: &str, source: &Source, diagnostic: &Diagnostic) -> String {
        let mut labels = super::labels(diagnostic);
        labels.sort_by_key(|(span, _)| span.start());
        let mut groups: Vec<(Span, Vec<(Span, String)>)> = Vec::new();
        for (span, text) in labels {
            let shown = surroundings(source, span);
            let label = (Span::new(span.start(), span.end().min(shown.end())), text);
            match groups.last_mut() {
                Some((before, labels)) if shown.start() <= before.end() + 1 => {
                    *before = before.to(shown);
                    labels.push(label);
                }
                _ => groups.push((shown, vec![label])),
            }
        }
        let theme =
            if self.colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_context_lines(0)
            .with_links(false)
            .with_wrap_lines(false);
        let mut out = String::new();
        for (shown, labels) in groups {
            let offset = |at| harmless(source.slice(Span::new(shown.start(), at))).len();
            let label = |(span, text): &(Span, String)| {
                let text = (!text.is_empty()).then(|| harmless(text));
                LabeledSpan::new_with_span(text, offset(span.start())..offset(span.end()))
            };
            let report = miette::Report::new(
                MietteDiagnostic::new("").with_labels(labels.iter().map(label)),
            );
            let excerpt = Excerpt {
                path: harmless(path),
                text: harmless(source.slice(shown)),
                line: source.line_of(shown.start()) - 1,
                column: source.position(labels[0].0.start()).column - 1,
            };
            let mut drawn = String::new();
            let _ = handler.render_report(&mut drawn, report.with_source_code(excerpt).as_ref());
            // Miette's own heading is left out for ours.
            for line in drawn.lines().skip_while(|line| !line.contains('╭')) {
                out.extend([line.trim_end(), "\n"]);
            }
        }
        out
    }

    pub fn diagnostic(self, path: &str, source: &Source, diagnostic: &Diagnostic) -> String {
        let Diagnostic { code, headline, notes, help, fixes, .. } = diagnostic;
        let is_mild = matches!(code, Code::Vacuous | Code::Open | Code::Unknown);
        let title = format!("{}[{}]:", code.severity(), code.name());
        let title = self.paint(if is_mild { "1;33" } else { "1;31" }, &title);
        let mut out = format!("{title} {}\n", self.paint("1", headline));
        if !source.text().is_empty() {
            out += &self.excerpts(path, source, diagnostic);
        }
        for note in notes {
            out += &format!("  {}\n", harmless(note));
        }
        if let Some(help) = help {
            let help = harmless(help).replace('\n', "\n        ");
            out += &format!("  {} {help}\n", self.paint("1;36", "help:"));
        }
        for (at, fix) in fixes.iter().enumerate() {
            let title = self.paint("1;32", if at == 0 { "fix:" } else { "or:" });
            out += &format!("  {title} {}\n", harmless(&fix.message));
            for line in changed_lines(source, fix) {
                out += &format!("    {}\n", self.paint("32", &line));
            }
        }
        out
    }

    /// The diagnostics of one file, and then a line for each result.
    pub fn report(self, path: &str, source: &Source, report: &Report) -> String {
        let mut out = String::new();
        for message in &report.diagnostics {
            out += &(self.diagnostic(path, source, &message.diagnostic) + "\n");
        }
        out += &(self.paint("1", path) + "\n");
        for Verdict { name, kind, status, axioms, because_of } in &report.results {
            let style = match status {
                Status::Proved => "32",
                Status::Open | Status::Unknown => "33",
                Status::Rejected => "31",
            };
            let remark = match &axioms[..] {
                _ if !because_of.is_empty() => {
                    format!(", because it rests on {}", because_of.join(", "))
                }
                [] => String::new(),
                [axiom] => format!(", assuming axiom {axiom}"),
                _ => format!(", assuming axioms {}", axioms.join(", ")),
            };
            let status = self.paint(style, &format!("{:<8}", status.name()));
            out += &format!("  {status} {kind} {name}{remark}\n");
        }
        if report.exit_status() == 2 {
            let text = format!("not checked: {}", count(report.diagnostics.len(), "error"));
            out += &format!("  {}\n", self.paint("31", &text));
        } else if report.results.is_empty() {
            out += "  nothing to prove\n";
        }
        out
    }

    /// One line for all files.
    pub fn summary<'r>(self, reports: impl Iterator<Item = &'r Report> + Clone) -> String {
        let results = reports.clone().flat_map(|report| &report.results);
        let mut parts = Vec::new();
        for status in [Status::Proved, Status::Open, Status::Unknown, Status::Rejected] {
            let number = results.clone().filter(|result| result.status == status).count();
            if number > 0 || status == Status::Proved {
                parts.push(format!("{number} {}", status.name()));
            }
        }
        let messages = reports.clone().flat_map(|report| &report.diagnostics);
        let warnings = messages.filter(|message| message.severity == "warning").count();
        let mut statuses = reports.map(Report::exit_status);
        let unchecked = statuses.clone().filter(|&status| status == 2).count();
        parts.extend((unchecked > 0).then(|| count(unchecked, "file") + " not checked"));
        parts.extend((warnings > 0).then(|| count(warnings, "warning")));
        let style = if statuses.all(|status| status == 0) { "1;32" } else { "1;31" };
        self.paint(style, &parts.join(", ")) + "\n"
    }
}
