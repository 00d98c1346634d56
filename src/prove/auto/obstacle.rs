//! The reasons for which Auto gives no derivation at all: the program is too long, a total
//! judgement has a command that may not stop, or an invariant could not be inferred.

use super::infer::UndecidedEdge;
use crate::language::resolve::Stated;
use crate::text::{Code, Diagnostic, Span, limits};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Command, Kind};

pub struct Obstacle(pub Box<Diagnostic>);

impl Obstacle {
    /// An obstacle that leaves the claim undecided.
    fn unknown(span: Span, message: impl Into<String>, help: &str) -> Obstacle {
        Obstacle(Box::new(Diagnostic::new(Code::Unknown, span, message).help(help)))
    }

    pub fn status(&self) -> Status {
        if self.0.code == Code::Unknown { Status::Unknown } else { Status::Rejected }
    }

    /// An obstacle that can be seen before the first step.
    pub fn in_judgement(Stated { judgement, span, .. }: &Stated) -> Option<Obstacle> {
        if judgement.command.size() > limits::AUTO_COMMANDS {
            let message =
                format!("Auto takes programs of at most {} commands", limits::AUTO_COMMANDS);
            let help = "prove the parts as theorems, and join them by Seq";
            return Some(Obstacle::unknown(*span, message, help));
        }
        let commands = judgement.is_total().then(|| judgement.command.subcommands())?;
        let mut error = commands.into_iter().find_map(may_not_stop)?;
        // The command may be that of a `program`, which many theorems share.
        if !span.contains(error.span) {
            error.span = *span;
        }
        Some(Obstacle(Box::new(error)))
    }

    pub fn no_invariant(cases: Span, reason: &str) -> Obstacle {
        let help = "use fewer cases, such as `n > 0` for `n`, or write the trace in the invariant";
        Obstacle::unknown(cases, format!("no invariant could be inferred: {reason}"), help)
    }

    /// For a proof that fails only because of an inferred edge which perhaps no state takes.
    pub fn undecided_edge(edge: Option<UndecidedEdge>, judgement: Span) -> Obstacle {
        let message =
            "it was not decided what an iteration of the loop can do, and the proof depends on it";
        let help = "write the trace in the invariant, so that nothing has to be inferred";
        let Some(edge) = edge else { return Obstacle::unknown(judgement, message, help) };
        let Obstacle(error) = Obstacle::unknown(edge.span, message, help);
        Obstacle(Box::new(error.row("reason", edge.reason)))
    }
}

pub fn partial_call(callee: &str, span: Span) -> Diagnostic {
    let message = format!("a total judgement cannot call `{callee}`, which is not claimed to stop");
    let help =
        format!("write `@total` before `proc {callee}`, or claim nothing about stopping here");
    Diagnostic::new(Code::Rule, span, message).help(help)
}

fn may_not_stop(command: &Command) -> Option<Diagnostic> {
    let span = command.span();
    match command.kind() {
        Kind::While(repeat) if repeat.variant.is_none() => {
            let message = "this judgement is total, but a loop in it has no variant";
            let help = "write `decreases e` at the loop, with an integer `e` that each iteration \
                makes smaller and that is at least 0 while the loop goes on; or write braces for \
                the brackets, to claim nothing about stopping";
            let error = Diagnostic::new(Code::Rule, span, message).help(help);
            Some(error.label(span, "nothing shows that this loop stops"))
        }
        Kind::Statement(_) => {
            Some(partial_call(command.partial_call()?, span).label(span, "this call may not stop"))
        }
        _ => None,
    }
}
