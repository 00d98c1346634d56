//! The solver's `Backend` in the playground, where the page runs Z3.

use crate::trusted::solver::{Backend, Clock, SmtCall, WhyUnknown};
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Z3 {
    /// Gives all that Z3 prints, or None if the page had to stop it.
    pub run: fn(Query) -> Option<String>,
    pub clock: fn() -> Duration,
}

pub struct Query<'a> {
    /// 0 or 1.
    pub context: usize,
    /// Whether that context is first replaced by a new one.
    pub anew: bool,
    /// When to stop Z3, if it overruns its limit of work.
    pub time: Duration,
    pub commands: &'a str,
}

pub struct PageBackend {
    z3: Z3,
    /// Whether some query was left open, so that more work might have changed something.
    pub has_given_up: bool,
}

impl PageBackend {
    pub fn new(z3: Z3) -> PageBackend {
        PageBackend { z3, has_given_up: false }
    }
}

impl Backend for PageBackend {
    fn run(&mut self, request: &SmtCall) -> Result<String, WhyUnknown> {
        let SmtCall { context, anew, commands, time, .. } = *request;
        let output = (self.z3.run)(Query { context: context as usize, anew, time, commands });
        let is_open = |line: &str| line == "unknown" || line.starts_with("(error");
        self.has_given_up |= output.as_ref().is_none_or(|output| output.lines().any(is_open));
        output.ok_or(WhyUnknown::Time)
    }

    fn clock(&self) -> Clock {
        self.z3.clock
    }
}
