//! Shrinks a failed test case to a run that is short enough to show.

use super::guesses::Numbers;
use super::{ClaimBreach, FailedCase, FalsePart, Move, Runs, TestCase};
use crate::semantics::State;
use crate::trusted::logic::{Command, Name, Var};

/// How much work the shrinking of one run may take.
const WORK: usize = 6_000;

/// A run, up to where it breaks a claim.
pub struct RealRun {
    pub start: State,
    /// The variables of the precondition.
    pub assumed: Vec<Var>,
    pub moves: Vec<Move>,
    pub events: Vec<Name>,
    pub breach: ClaimBreach,
    /// Whether the run goes on after the breach until it is given up.
    pub is_cut_off: bool,
}

impl RealRun {
    /// The state before the move with this index.
    pub fn before(&self, at: usize) -> &State {
        at.checked_sub(1).map_or(&self.start, |previous| &self.moves[previous].after)
    }

    pub fn aborting(&self) -> Option<&Command> {
        if let FalsePart::Command(command) = &self.breach.part { Some(command) } else { None }
    }
}

impl Runs<'_> {
    /// The shortest run with such a breach, from as small a start as can be found.
    pub fn shortest(&self, wanted: impl Fn(&ClaimBreach) -> bool) -> Option<RealRun> {
        let candidates = self.failures.iter().filter(|failed| wanted(&failed.breach));
        let mut best = candidates.min_by_key(|failed| failed.size())?.clone();
        let mut work = 0;
        while let Some(smaller) = self.smaller(&best, &mut work) {
            best = smaller;
        }
        let FailedCase { breach, case } = best;
        let seen = self.observe(&case, true);
        let (mut moves, mut events) = (seen.moves?, seen.events);
        moves.truncate(breach.moves);
        events.truncate(breach.events);
        let pre = &self.subject.judgement.pre;
        let assumed = [pre.formula.variables(), pre.trace.term().variables()].concat();
        Some(RealRun {
            start: case.start,
            assumed,
            moves,
            events,
            breach,
            is_cut_off: seen.is_cut_off,
        })
    }

    fn smaller(&self, failed: &FailedCase, work: &mut usize) -> Option<FailedCase> {
        let known = failed.case.up_to(failed.breach.rounds);
        let fewer_rounds = (1..known.seeds.len()).filter(|_| self.has_choices).map(|round| {
            let mut case = known.clone();
            case.seeds.remove(round);
            case
        });
        let simpler_start =
            self.simpler_starts(&known.start).map(|start| TestCase { start, ..known.clone() });
        let smaller_choices = (0..=2)
            .filter(|_| self.has_choices)
            .map(|limit| TestCase { numbers: Numbers::Within(limit), ..known.clone() });
        for case in fewer_rounds.chain(simpler_start).chain(smaller_choices) {
            let seen = self.observe(&case, false);
            *work += seen.work;
            if *work > WORK {
                return None;
            }
            let is_alike = |breach: &ClaimBreach| breach.is_of_same_claim(&failed.breach);
            if let Some(breach) = seen.breaches.into_iter().find(is_alike)
                && let other = (FailedCase { breach, case })
                && other.size() < failed.size()
            {
                return Some(other);
            }
        }
        None
    }
}
