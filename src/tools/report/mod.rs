//! What checking a file found: as the library's types, which serialise to the JSON output, and as
//! text for a terminal.

mod changed_lines;
mod message;
pub mod terminal;

pub use message::{Message, state};

use crate::explain::{Checked, status_with};
use crate::language::resolve::ClaimId;
use crate::text::{Diagnostic, Source, Span};
pub use crate::trusted::kernel::Status;
use serde::Serialize;

/// The results and diagnostics of one file. It serialises as one entry of `files` in the JSON
/// output, without `path`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// One for each theorem, lemma and implemented procedure; none if the file is ill-formed.
    pub results: Vec<Verdict>,
    pub diagnostics: Vec<Message>,
}

/// How one theorem, lemma or implemented procedure fared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    pub name: String,
    /// `theorem`, `lemma` or `proc`.
    pub kind: &'static str,
    pub status: Status,
    /// The axioms that it rests on.
    pub axioms: Vec<String>,
    /// The claims that it takes its status from, if it has no such failure of its own.
    #[serde(skip)]
    pub(crate) because_of: Vec<String>,
}

impl Status {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Serialize for Status {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}

impl Verdict {
    fn new(id: ClaimId, Checked { module, outcomes, remarks, .. }: &Checked) -> Verdict {
        let (claim, outcome) = (&module.claims[id], &outcomes[id]);
        let status = outcome.verdict.status();
        let has_own_fault =
            remarks[id].iter().any(|remark| status_with(remark.diagnostic.code) == status);
        let mut because_of = Vec::new();
        if status != Status::Proved && !has_own_fault {
            let to_blame = outcome
                .verdict
                .rests_on()
                .iter()
                .filter(|&&used| used != id && outcomes[used].verdict.status() == status);
            because_of.extend(to_blame.map(|&used| module.claims[used].name.to_string()));
        }
        Verdict {
            name: claim.name.to_string(),
            kind: claim.keyword(),
            status,
            axioms: outcome.verdict.axioms().iter().map(|name| name.to_string()).collect(),
            because_of,
        }
    }
}

/// What a view of the diagnostic points at: its labels, or else its span.
pub fn labels(diagnostic: &Diagnostic) -> Vec<(Span, String)> {
    match &diagnostic.labels[..] {
        [] => vec![(diagnostic.span, String::new())],
        labels => labels.to_vec(),
    }
}

impl Report {
    pub(crate) fn new(checked: &Checked, source: &Source) -> Report {
        let results = checked.results().map(|claim| Verdict::new(claim, checked)).collect();
        Report { results, ..Report::of_errors(&checked.diagnostics, source) }
    }

    pub(crate) fn of_errors(errors: &[Diagnostic], source: &Source) -> Report {
        Report {
            results: Vec::new(),
            diagnostics: errors.iter().map(|error| Message::new(error, source)).collect(),
        }
    }

    /// 0 if everything is proved, 1 if something is not, and 2 if the file is ill-formed.
    pub fn exit_status(&self) -> u8 {
        if self.diagnostics.iter().any(|message| message.diagnostic.code.is_ill_formed()) {
            2
        } else {
            u8::from(self.results.iter().any(|result| result.status != Status::Proved))
        }
    }
}
