//! Sends queries to Z3 and reads the answers. Only a plain `unsat` makes an `Unsat`.

use super::session::Session;
use super::{Backend, Context, Query, SmtCall, Unsat, WhyUnknown};
use crate::trusted::logic::{Term, Type};
use std::time::Duration;

/// How Z3 goes about a query.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tactic {
    /// Cheap, because Z3 keeps what it has learnt from the previous query.
    Incremental,
    /// Simplifies the whole query first, and picks a procedure for its kind.
    Preprocessed,
    /// Z3's older arithmetic solver, which gives up sooner on products, and sometimes does better.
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
    /// Z3 has a model of the hypotheses, whose `values` can be read until the next attempt.
    Sat,
    Unknown(WhyUnknown),
}

pub struct Prover<'a> {
    backend: &'a mut dyn Backend,
    /// One for each `Context`. None if the context's state is unknown, so it must be replaced.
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

    /// Has the context replaced before its next query.
    pub fn forget(&mut self, context: Context) {
        self.sessions[context as usize] = None;
    }

    pub fn check(&mut self, query: &Query, attempt: Attempt) -> Reply {
        match self.check_all(std::slice::from_ref(query), attempt) {
            Ok(mut replies) => replies.remove(0),
            Err(why) => Reply::Unknown(why),
        }
    }

    /// Sends the queries in one call. It fails unless Z3 answers `sat` or `unsat` to each of them.
    pub fn check_all(
        &mut self,
        queries: &[Query],
        attempt: Attempt,
    ) -> Result<Vec<Reply>, WhyUnknown> {
        let kept = self.sessions[attempt.context as usize].take();
        let anew = kept.is_none();
        let (mut session, mut commands) = (kept.unwrap_or_default(), String::new());
        for query in queries {
            commands += &match attempt.tactic {
                Tactic::Incremental => session.hold(query.hypotheses(), attempt.work),
                // Each `push` would set the incremental solver to work.
                _ => session.hold(&[Term::all(query.hypotheses().to_vec())], attempt.work),
            }?;
            commands += attempt.tactic.command();
        }
        let mut output = self.run(&commands, anew, attempt)?;
        let answers: Vec<&str> = output.lines().collect();
        let is_decided = |answer: &&str| ["sat", "unsat"].contains(answer);
        // After an error or an interruption, the context may not hold what the session says.
        if answers.len() != queries.len() || !answers.iter().all(is_decided) {
            if output == "unknown" {
                output = self.run("(get-info :reason-unknown)", false, attempt)?;
            }
            return Err(why_unknown(&output));
        }
        self.sessions[attempt.context as usize] = Some(session);
        let reply = |(query, answer): (&Query, &str)| {
            if answer == "unsat" { Reply::Unsat(query.unsat()) } else { Reply::Sat }
        };
        Ok(queries.iter().zip(answers).map(reply).collect())
    }

    /// What Z3 prints for the values of integer and Boolean terms, in the model that the attempt
    /// has just found. A term that is new to Z3 gets 0 or `false`.
    pub fn values(&mut self, terms: &[Term], attempt: Attempt) -> Option<String> {
        let session = self.sessions[attempt.context as usize].as_mut()?;
        let zero = |term: &Term| if term.ty() == Type::Int { "0" } else { "false" }.into();
        let expression = |term| session.expression(term).unwrap_or_else(|| zero(term));
        let expressions: Vec<String> = terms.iter().map(expression).collect();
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

fn why_unknown(output: &str) -> WhyUnknown {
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
