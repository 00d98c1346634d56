//! A single run, in which the scheduler also chooses each emitted word.

use super::words::choose_word;
use crate::semantics::{Configuration, Effect, Halt, Scheduler, State};
use crate::text::limits;
use crate::trusted::logic::{Command, Kind, Name};

pub struct Execution {
    pub configuration: Configuration,
    pub events: Vec<Name>,
}

/// How a run ended. An early end has the command that was not executed.
pub enum RunEnd {
    Stopped,
    Halted(Halt, Command),
    OutOfSteps(Command),
    TooManyEvents(Command),
}

impl Execution {
    pub fn new(command: &Command, start: State) -> Execution {
        Execution { configuration: Configuration::new(command, start), events: Vec::new() }
    }

    /// Executes the command that the configuration has advanced to, and gives a test's outcome.
    pub fn step(
        &mut self,
        command: &Command,
        scheduler: &mut dyn Scheduler,
    ) -> Result<Option<bool>, Halt> {
        match self.configuration.step(command, scheduler)? {
            Effect::Silent => {}
            Effect::Tested(outcome) => return Ok(Some(outcome)),
            Effect::Emitted(trace) => {
                self.events.extend(choose_word(&trace, &mut |options| scheduler.pick(options))?)
            }
        }
        Ok(None)
    }

    /// Takes at most `steps` steps. `observe` sees each afterwards, with a test's outcome.
    pub fn run(
        &mut self,
        mut steps: u64,
        scheduler: &mut dyn Scheduler,
        mut observe: impl FnMut(&Execution, &Command, Option<bool>),
    ) -> RunEnd {
        while let Some(command) = self.configuration.advance() {
            if matches!(command.kind(), Kind::Annotation(_)) {
                continue;
            } else if steps == 0 {
                return RunEnd::OutOfSteps(command);
            } else if self.events.len() > limits::RUN_EVENTS {
                return RunEnd::TooManyEvents(command);
            }
            steps -= 1;
            match self.step(&command, scheduler) {
                Ok(outcome) => observe(self, &command, outcome),
                Err(halt) => return RunEnd::Halted(halt, command),
            }
        }
        RunEnd::Stopped
    }
}
