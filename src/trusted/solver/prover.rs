//! Puts queries to Z3. Only its plain `unsat` makes an `Unsat`.

use super::encode::TooLarge;
use super::session::Session;
use super::{Backend, Clock, Context, Query, SmtCall, Unsat, WhyUnknown};
use crate::trusted::logic::Term;
use std::time::Duration;

/// How Z3 goes about a query.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tactic {
    /// Cheap, because it keeps what it has learnt from the query before.
    Incremental,
    /// Simplifies the whole query first, and picks a procedure for its kind.
    Preprocessed,
    /// With Z3's older arithmetic solver, which gives up sooner on products, and sometimes does better.
    OtherArithmetic,
}

#[derive(Clone, Copy)]
pub struct Attempt {
    pub context: Context,
    pub tactic: Tactic,
    /// Z3's `rlimit`.
    pub work: u32,
    pub processor_time: Duration,
    pub time: Duration,
}

pub enum Reply {
    Unsat(Unsat),
    /// Z3 has a model of the query's hypotheses, whose `values` can be read until the next attempt.
    Sat,
    Unknown(WhyUnknown),
}

pub struct Prover<'a> {
    backend: &'a mut dyn Backend,
    /// For each `Context`. None where it may hold anything, so that it must be made anew.
    sessions: [Option<Session>; 2],
}

impl Tactic {
    fn command(self) -> &'static str {
        match self {
            Tactic::Incremental => "(check-sat)\n",
            Tactic::Preprocessed => "(check-sat-using default)\n",
            Tactic::OtherArithmetic => "(check-sat-using (with smt :arith.solver 2))\n",
        }
    }
}

impl<'a> Prover<'a> {
    pub fn new(backend: &'a mut dyn Backend) -> Prover<'a> {
        Prover { backend, sessions: [None, None] }
    }

    pub fn clock(&self) -> Clock {
        self.backend.clock()
    }

    /// Nothing that the context has seen has any effect from here on.
    pub fn forget(&mut self, context: Context) {
        self.sessions[context as usize] = None;
    }

    pub fn check(&mut self, query: &Query, attempt: Attempt) -> Reply {
        match self.answer(query, attempt) {
            Ok(answer) if answer == "unsat" => Reply::Unsat(query.unsat()),
            Ok(_) => Reply::Sat,
            Err(reason) => Reply::Unknown(reason),
        }
    }

    /// `sat` or `unsat`.
    fn answer(&mut self, query: &Query, attempt: Attempt) -> Result<String, WhyUnknown> {
        let kept = self.sessions[attempt.context as usize].take();
        let anew = kept.is_none();
        let mut session = kept.unwrap_or_default();
        let held = match attempt.tactic {
            Tactic::Incremental => session.hold(query.hypotheses(), attempt.work),
            // Each `push` would set the incremental solver to work.
            _ => session.hold(&[Term::all(query.hypotheses().iter().cloned())], attempt.work),
        };
        let commands = held.map_err(|TooLarge| WhyUnknown::TooLarge)? + attempt.tactic.command();
        let answer = self.run(&commands, anew, attempt)?;
        // After an error or an interruption, the context may not hold what the session says.
        if answer != "sat" && answer != "unsat" {
            let why = if answer == "unknown" {
                self.run("(get-info :reason-unknown)", false, attempt)?
            } else {
                answer
            };
            return Err(reason(&why));
        }
        self.sessions[attempt.context as usize] = Some(session);
        Ok(answer)
    }

    /// Whether the attempt's model can say what the term's value is.
    pub fn knows(&mut self, term: &Term, attempt: Attempt) -> bool {
        self.sessions[attempt.context as usize]
            .as_mut()
            .and_then(|session| session.expression(term))
            .is_some()
    }

    /// What Z3 prints for the values of the terms, in the model that the attempt has just found.
    pub fn values(&mut self, terms: &[Term], attempt: Attempt) -> Option<String> {
        let session = self.sessions[attempt.context as usize].as_mut()?;
        let expressions =
            terms.iter().map(|term| session.expression(term)).collect::<Option<Vec<String>>>()?;
        self.run(&format!("(get-value ({}))", expressions.join(" ")), false, attempt).ok()
    }

    fn run(&mut self, commands: &str, anew: bool, attempt: Attempt) -> Result<String, WhyUnknown> {
        let Attempt { context, processor_time, time, .. } = attempt;
        let output = self.backend.run(&SmtCall { context, anew, commands, processor_time, time });
        if output.is_err() {
            self.sessions = [None, None];
        }
        Ok(output?.trim().into())
    }
}

fn reason(output: &str) -> WhyUnknown {
    if output.contains("memory") {
        WhyUnknown::Memory
    } else if output.contains("incomplete") {
        WhyUnknown::Incomplete
    } else if output.starts_with("(:reason-unknown")
        || output.contains("cancel")
        || output.contains("resource")
    {
        WhyUnknown::Work
    } else {
        WhyUnknown::Failure(output.lines().next().unwrap_or_default().into())
    }
}
