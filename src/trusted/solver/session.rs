//! The assertions that one Z3 context holds. Most queries start as the previous one did, so only
//! the difference is sent.

use super::WhyUnknown;
use super::encode::{Encoded, Encoder};
use crate::trusted::logic::Term;

#[derive(Default)]
pub struct Session {
    encoder: Encoder,
    /// One for each `push`.
    frames: Vec<Frame>,
}

struct Frame {
    hypothesis: Term,
    symbols_before: usize,
}

impl Session {
    /// The commands after which the context holds just these hypotheses, with `work` as its limit.
    pub fn hold(&mut self, hypotheses: &[Term], work: u32) -> Result<String, WhyUnknown> {
        // A limit that is set during a `push` would cap the sum of all later work in that frame.
        let mut commands = limit_work(0);
        let kept = self
            .frames
            .iter()
            .zip(hypotheses)
            .take_while(|(frame, new)| frame.hypothesis == **new)
            .count();
        if let Some(first_dropped) = self.frames.get(kept) {
            commands += &format!("(pop {})\n", self.frames.len() - kept);
            self.encoder.truncate(first_dropped.symbols_before);
            self.frames.truncate(kept);
        }
        for hypothesis in &hypotheses[kept..] {
            self.frames.push(Frame {
                hypothesis: hypothesis.clone(),
                symbols_before: self.encoder.symbol_count(),
            });
            let Encoded { declarations, expression } = self.encoder.encode(hypothesis)?;
            commands += &format!("(push 1)\n{declarations}(assert {expression})\n");
        }
        Ok(commands + &limit_work(work))
    }

    /// The term's text, if the context knows all its symbols.
    pub fn expression(&mut self, term: &Term) -> Option<String> {
        let symbols = self.encoder.symbol_count();
        let encoded = self.encoder.encode(term);
        self.encoder.truncate(symbols);
        encoded
            .ok()
            .filter(|encoded| encoded.declarations.is_empty())
            .map(|encoded| encoded.expression)
    }
}

/// 0 is no limit. This option belongs to one context, whereas `:rlimit` sets the whole process's.
fn limit_work(work: u32) -> String {
    format!("(set-option :reproducible-resource-limit {work})\n")
}

/// A query that stands alone, for any solver.
pub fn script(hypotheses: &[Term]) -> Option<String> {
    let (mut encoder, mut text) = (Encoder::default(), String::from("(set-logic ALL)\n"));
    for hypothesis in hypotheses {
        let Encoded { declarations, expression } = encoder.encode(hypothesis).ok()?;
        text += &format!("{declarations}(assert {expression})\n");
    }
    Some(text + "(check-sat)\n")
}
