//! Makes a run emit a given word, one round of a loop after another. A run that is guessed whole
//! would seldom emit that word.

use super::guesses::Numbers;
use super::monitor::Observation;
use super::{Runs, TestCase};
use crate::trusted::logic::Name;

/// How many ways to go on are tried before a word is given up.
const TRIES: usize = 100;
const WORK: usize = 40_000;

/// The longest prefix of the word that the run had emitted at a test of a loop, with nothing else.
/// Gives the number of the first such test, and the prefix's length.
fn longest_prefix(seen: &Observation, word: &[Name]) -> Option<(usize, usize)> {
    let agreeing =
        seen.events.iter().zip(word).take_while(|(event, wanted)| event == wanted).count();
    let lengths = seen.visits.iter().map(|visit| visit.events);
    let longest = lengths.clone().take_while(|&length| length <= agreeing).last()?;
    Some((lengths.take_while(|&length| length < longest).count(), longest))
}

impl Runs<'_> {
    pub fn steer_towards(&mut self, word: &[Name]) {
        let Some(start) = self.first_start.clone().filter(|_| self.has_choices) else { return };
        let mut beginning =
            TestCase { start, seeds: Vec::new(), later_seeds: 0, numbers: Numbers::OftenLiterals };
        let (mut emitted, mut tries, mut work) = (0, 0, 0);
        while !self.refute_the_judgement() && tries < TRIES && work < WORK {
            beginning.later_seeds += 1;
            let case = beginning.clone();
            let seen = self.observe(&case, false);
            tries += 1;
            work += seen.work;
            if let Some((round, length)) = longest_prefix(&seen, word)
                && length > emitted
            {
                (beginning, emitted, tries) = (case.up_to(round), length, 0);
            }
            if !seen.breaches.is_empty() {
                self.record(case, seen);
            }
        }
    }
}
