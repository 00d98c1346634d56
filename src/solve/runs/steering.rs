//! Makes a run emit a given word, one round of a loop after another. A run that is guessed whole seldom would.

use super::guesses::Numbers;
use super::watch::Watched;
use super::{Attempt, Runs};
use crate::trusted::logic::Name;

/// How many ways to go on are tried before a word is given up, and how much work all of them may take.
const TRIES: usize = 100;
const STEPS: usize = 40_000;

/// The first test of a loop at which the run has emitted the most of the word and nothing else, and how much that is.
fn farthest(watched: &Watched, word: &[Name]) -> Option<(usize, usize)> {
    let agreeing =
        watched.events.iter().zip(word).take_while(|(emitted, wanted)| emitted == wanted).count();
    let most = watched
        .visits
        .iter()
        .map(|visit| visit.events)
        .take_while(|&events| events <= agreeing)
        .last()?;
    Some((watched.visits.iter().position(|visit| visit.events == most)?, most))
}

impl Runs<'_> {
    pub fn steer_towards(&mut self, word: &[Name]) {
        let Some(start) = self.first_start.clone().filter(|_| self.has_choices) else { return };
        let mut beginning =
            Attempt { start, seeds: Vec::new(), sequel: 0, numbers: Numbers::OftenLandmarks };
        let (mut emitted, mut tries, mut steps) = (0, 0, 0);
        while !self.refute_the_judgement() && tries < TRIES && steps < STEPS {
            beginning.sequel += 1;
            let attempt = beginning.clone();
            let watched = self.watch(&attempt);
            tries += 1;
            steps += watched.work;
            if let Some((round, events)) =
                farthest(&watched, word).filter(|&(_, events)| events > emitted)
            {
                (beginning, emitted, tries) = (attempt.up_to(round), events, 0);
            }
            if !watched.breaches.is_empty() {
                self.record(attempt, watched);
            }
        }
    }
}
