//! All that hoarex needs of Z3: SMT-LIB text in, and text out. Each host implements it.

use std::time::Duration;

/// The time since some fixed moment.
pub type Clock = fn() -> Duration;

pub trait Backend {
    /// Runs the commands as `Z3_eval_smtlib2_string` does, and gives all that Z3 prints, errors
    /// included. After an `Err`, both contexts may be lost.
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown>;

    fn clock(&self) -> Clock;
}

pub struct SmtCall<'a> {
    pub context: Context,
    /// Whether the context is first replaced by a new one. Z3's `(reset)` would keep some state.
    pub anew: bool,
    pub commands: &'a str,
    /// Z3 can overrun its `rlimit`, so a host stops it after this much processor time if it can.
    pub processor_time: Duration,
    /// Or after this much time on the clock.
    pub time: Duration,
}

/// One of the two Z3 contexts that a backend keeps.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    /// For queries whose answer cannot depend on what Z3 has seen before.
    Shared,
    /// Has seen only the current claim.
    Private,
}

/// Why there is no answer. Of several reasons, the greatest is the one to report.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhyUnknown {
    /// More work would not help.
    Incomplete,
    Work,
    TooLarge,
    Time,
    Memory,
    Failure(String),
}
