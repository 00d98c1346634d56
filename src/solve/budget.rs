//! How much a search may do. Work is counted in steps, so that a busy machine gives the same
//! result. The clock is only a backstop.

use crate::trusted::solver::{Clock, WhyUnknown};
use std::time::Duration;

/// A step is Z3's unit of work. A quiet machine takes a few million in a second.
const STEPS_PER_SECOND: f64 = 600_000.0;

/// The unit tests ask for little work, and must pass on a busy machine.
const LEAST_TIME: Duration = if cfg!(test) { Duration::from_secs(60) } else { Duration::ZERO };

pub struct Budget {
    steps: u64,
    spent: u64,
    clock: Clock,
    deadline: Duration,
}

impl Budget {
    /// As many steps as fit well into the time, and no more time than that.
    pub fn within(time: Duration, clock: Clock) -> Budget {
        let steps = (time.as_secs_f64() * STEPS_PER_SECOND) as u64;
        Budget { steps, spent: 0, clock, deadline: clock().saturating_add(time.max(LEAST_TIME)) }
    }

    pub fn limit_steps(&mut self, steps: u64) {
        self.steps = self.steps.min(steps);
    }

    pub fn steps_left(&self) -> u64 {
        self.steps
    }

    pub fn steps_spent(&self) -> u64 {
        self.spent
    }

    /// The timeout that would give as many steps as are left.
    pub fn seconds_of_work(&self) -> f64 {
        self.steps as f64 / STEPS_PER_SECOND
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_sub((self.clock)())
    }

    /// Counts steps that have been taken, and says whether the search must end.
    pub fn spend(&mut self, steps: u64) -> Result<(), WhyUnknown> {
        self.spent += steps.min(self.steps);
        self.steps = self.steps.saturating_sub(steps);
        if self.steps == 0 {
            Err(WhyUnknown::Work)
        } else if self.time_left().is_zero() {
            Err(WhyUnknown::Time)
        } else {
            Ok(())
        }
    }
}
