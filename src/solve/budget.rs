//! How much a search may do. Work is counted in steps, so that a busy machine gives the same
//! result. The clock is only a backstop.

use crate::trusted::solver::{Clock, WhyUnknown};
use std::time::Duration;

/// A step is Z3's unit of work. A quiet machine takes a few million in a second.
const STEPS_PER_SECOND: f64 = 600_000.0;

/// The unit tests ask for little work, and must pass on a busy machine.
const LEAST_TIME: Duration = if cfg!(test) { Duration::from_secs(60) } else { Duration::ZERO };

pub struct Budget {
    pub steps_left: u64,
    /// By all questions so far.
    pub spent: u64,
    clock: Clock,
    deadline: Duration,
}

impl Budget {
    pub fn new(clock: Clock) -> Budget {
        Budget { steps_left: 0, spent: 0, clock, deadline: Duration::ZERO }
    }

    /// Allows as many steps as fit well into the time, and no more time than that.
    pub fn renew(&mut self, time: Duration) {
        self.steps_left = (time.as_secs_f64() * STEPS_PER_SECOND) as u64;
        self.deadline = (self.clock)().saturating_add(time.max(LEAST_TIME));
    }

    pub fn limit_steps(&mut self, steps: u64) {
        self.steps_left = self.steps_left.min(steps);
    }

    /// The timeout that would give as many steps as are left.
    pub fn seconds_of_work(&self) -> f64 {
        self.steps_left as f64 / STEPS_PER_SECOND
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_sub((self.clock)())
    }

    /// Counts steps that have been taken, and says whether the search must end.
    pub fn spend(&mut self, steps: u64) -> Result<(), WhyUnknown> {
        self.spent += steps.min(self.steps_left);
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            Err(WhyUnknown::Work)
        } else if self.time_left().is_zero() {
            Err(WhyUnknown::Time)
        } else {
            Ok(())
        }
    }
}
