//! A word that a trace does not allow: where it leaves the trace, and what was allowed there.

use super::Explainer;
use crate::solve::Failure;
use crate::text::{Diagnostic, alternatives, limits};
use crate::trusted::logic::{Name, Trace};
use crate::trusted::regular::{GaveUp, Nfa, Subset};
use std::collections::BTreeSet;

const SHOWN_EVENTS: usize = 12;

/// Where a word goes wrong.
struct Departure {
    /// The length of the word's longest prefix that the trace allows.
    fitting: usize,
    expected: BTreeSet<Name>,
    may_stop: bool,
}

/// The events after which some word can still be finished.
fn expected(automaton: &mut Nfa, subset: Subset) -> Result<BTreeSet<Name>, GaveUp> {
    let mut events = BTreeSet::new();
    for node in automaton.members(subset).to_vec() {
        if let Some(read) = automaton.read(node)
            && automaton.is_live(read.next)?
        {
            events.extend(read.events.iter().filter_map(|event| event.event_name()).cloned());
        }
    }
    Ok(events)
}

fn departure(trace: &Trace, word: &[Name]) -> Result<Departure, GaveUp> {
    let mut automaton = Nfa::new(limits::STEPS_PER_SECOND);
    let start = automaton.start(trace);
    let (mut current, mut fitting) = (automaton.subset(vec![start])?, 0);
    for event in word {
        let next = automaton.step(current, Trace::event(event).term())?;
        if !automaton.has_word(next)? {
            break;
        }
        (current, fitting) = (next, fitting + 1);
    }
    Ok(Departure {
        fitting,
        expected: expected(&mut automaton, current)?,
        may_stop: automaton.accepts(current),
    })
}

impl Departure {
    fn remark(&self, word: &[Name]) -> String {
        let mut expected: Vec<String> =
            self.expected.iter().take(SHOWN_EVENTS).map(|event| format!("`{event}`")).collect();
        expected.extend((self.expected.len() > SHOWN_EVENTS).then(|| "others".into()));
        expected.extend(self.may_stop.then(|| "no further event".into()));
        if expected.is_empty() {
            "no word at all is allowed in this state".into()
        } else if self.fitting < word.len() {
            format!("expected {} here", alternatives(expected))
        } else {
            format!("it stops too early: expected {}", alternatives(expected))
        }
    }
}

impl Explainer<'_, '_> {
    /// For a false inclusion, adds both sides, the word, and where the word leaves the right side.
    pub(super) fn with_word(&self, diagnostic: Diagnostic, failure: &Failure) -> Diagnostic {
        let Failure::Word { left, right, word } = failure else { return diagnostic };
        let trace = Some(word.iter().map(Name::to_string).collect());
        let diagnostic = diagnostic.row("events", self.printer.trace(left));
        Diagnostic { trace, ..self.with_departure(diagnostic, right, word) }
    }

    pub(super) fn with_departure(
        &self,
        diagnostic: Diagnostic,
        right: &Trace,
        word: &[Name],
    ) -> Diagnostic {
        let departure = departure(right, word).ok();
        let fitting = departure.as_ref().map_or(word.len(), |departure| departure.fitting);
        let (first, last) =
            (fitting.saturating_sub(SHOWN_EVENTS), word.len().min(fitting + SHOWN_EVENTS));
        let lead =
            format!("{}{} ", if first > 0 { "… " } else { "" }, word[first..fitting].join(" "));
        let lead = lead.trim_start();
        let rest = word[fitting..last].join(" ") + if last < word.len() { " …" } else { "" };
        let mut diagnostic = diagnostic.row("allowed", self.printer.trace(right)).row(
            "word",
            if word.is_empty() { "(), the empty word".into() } else { format!("{lead}{rest}") },
        );
        if let Some(departure) = departure {
            let indent = " ".repeat(lead.chars().count());
            let marker = "^".repeat(word.get(fitting).map_or(1, |event| event.chars().count()));
            diagnostic = diagnostic.row("", format!("{indent}{marker} {}", departure.remark(word)));
        }
        diagnostic
    }
}
