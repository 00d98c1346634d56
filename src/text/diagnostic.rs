//! One plain type for every message. The terminal, JSON, the editor and the grader are views of it.

use super::{Fix, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Io,
    Encoding,
    Syntax,
    Name,
    Type,
    Termination,
    Limit,
    Rule,
    Mismatch,
    Implication,
    Inclusion,
    Open,
    Unknown,
    Vacuous,
}

impl Code {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_ill_formed(self) -> bool {
        use Code::*;
        matches!(self, Io | Encoding | Syntax | Name | Type | Termination | Limit)
    }

    pub fn severity(self) -> &'static str {
        if self == Code::Vacuous { "warning" } else { "error" }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub headline: String,
    /// The step, assertion or text that is at fault.
    pub span: Span,
    /// Spans to point at. If there are none, `span` is pointed at.
    pub labels: Vec<(Span, String)>,
    /// Lines that explain the headline.
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub state: Option<Vec<(String, String)>>,
    /// Whether evaluation showed that `state` refutes the condition.
    pub confirmed: bool,
    pub trace: Option<Vec<String>>,
    pub run: Option<Run>,
    /// Fixes that were tried and found to help, the best first.
    pub fixes: Vec<Fix>,
}

/// A real run, from a state with the theorem's precondition, that breaks what is reported.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub start: Vec<(String, String)>,
    /// The line of each statement and test, as they are executed.
    pub lines: Vec<usize>,
    pub trace: Vec<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, headline: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            headline: headline.into(),
            span,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            state: None,
            confirmed: false,
            trace: None,
            run: None,
            fixes: Vec::new(),
        }
    }

    pub fn too_deep(span: Span) -> Diagnostic {
        Diagnostic::new(
            Code::Limit,
            span,
            format!("this is nested more than {} levels deep", limits::NESTING),
        )
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, line: impl Into<String>) -> Diagnostic {
        self.notes.push(line.into());
        self
    }

    /// A note in two columns.
    pub fn row(self, title: &str, text: impl AsRef<str>) -> Diagnostic {
        let title = if title.is_empty() { String::new() } else { format!("{title}:") };
        self.note(format!("{title:<11} {}", text.as_ref()).trim_end())
    }

    /// Notes in two columns, of which the first has the title.
    pub fn rows(self, title: &str, texts: Vec<String>) -> Diagnostic {
        let titles = [title].into_iter().chain(std::iter::repeat(""));
        titles.zip(texts).fold(self, |diagnostic, (title, text)| diagnostic.row(title, text))
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, fix: Fix) -> Diagnostic {
        self.fixes.push(fix);
        self
    }

    /// All that the diagnostic says in words.
    pub fn message(&self) -> String {
        let help = self.help.iter().map(|help| format!("help: {help}"));
        std::iter::once(self.headline.clone())
            .chain(self.notes.iter().cloned())
            .chain(help)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(mut options: Vec<String>) -> String {
    let last = options.pop().unwrap_or_default();
    if options.is_empty() { last } else { format!("{} or {last}", options.join(", ")) }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, allowed) = (word.to_lowercase(), (word.chars().count() / 3).min(3));
    let comparable =
        |candidate: &&str| word.len() < 100 && candidate.len().abs_diff(word.len()) <= 4 * allowed;
    let scored = candidates
        .into_iter()
        .filter(comparable)
        .map(|c| (strsim::osa_distance(&word, &c.to_lowercase()), c));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}
