//! Why Auto has no derivation at all.

use super::infer::Doubt;
use crate::language::resolve::Stated;
use crate::text::{Code, Diagnostic, Span, limits};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Command, Kind};

pub struct Obstacle(pub Box<Diagnostic>);

impl Obstacle {
    fn new(diagnostic: Diagnostic) -> Obstacle {
        Obstacle(Box::new(diagnostic))
    }

    pub fn status(&self) -> Status {
        if self.0.code == Code::Unknown { Status::Unknown } else { Status::Rejected }
    }

    /// One that can be seen before the first step.
    pub fn in_judgement(Stated { judgement, span, .. }: &Stated) -> Option<Obstacle> {
        if judgement.command.size() > limits::AUTO_COMMANDS {
            let message =
                format!("Auto takes programs of at most {} commands", limits::AUTO_COMMANDS);
            let help = "prove the parts as theorems, and join them by Seq";
            return Some(Obstacle::new(Diagnostic::new(Code::Unknown, *span, message).help(help)));
        }
        let mut error = judgement
            .command
            .subcommands()
            .into_iter()
            .filter(|_| judgement.is_total())
            .find_map(may_not_stop)?;
        // The command may be that of a `program`, which many theorems share.
        if !span.contains(error.span) {
            error = Diagnostic { span: *span, ..error };
        }
        Some(Obstacle::new(error))
    }

    pub fn no_invariant(cases: Span, reason: &str) -> Obstacle {
        let error = Diagnostic::new(
            Code::Unknown,
            cases,
            format!("no invariant could be inferred: {reason}"),
        );
        Obstacle::new(
            error.help(
                "use fewer cases, such as `n > 0` for `n`, or write the trace in the invariant",
            ),
        )
    }

    /// For a failure that only an edge causes which no state may take.
    pub fn undecided_edge(doubt: Option<Doubt>, judgement: Span) -> Obstacle {
        let message =
            "it was not decided what an iteration of the loop can do, and the proof depends on it";
        let error = match doubt {
            Some(doubt) => {
                Diagnostic::new(Code::Unknown, doubt.span, message).row("reason", doubt.reason)
            }
            None => Diagnostic::new(Code::Unknown, judgement, message),
        };
        Obstacle::new(
            error.help("write the trace in the invariant, so that nothing has to be inferred"),
        )
    }
}

pub fn partial_call(callee: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Rule,
        span,
        format!("a total judgement cannot call `{callee}`, which is not claimed to stop"),
    )
    .help(format!("write `@total` before `proc {callee}`, or claim nothing about stopping here"))
}

fn may_not_stop(command: &Command) -> Option<Diagnostic> {
    let error = |message: String, label| {
        Diagnostic::new(Code::Rule, command.span(), message).label(command.span(), label)
    };
    match command.kind() {
        Kind::While(repeat) if repeat.variant.is_none() => {
            let message = "this judgement is total, but a loop in it has no variant".to_string();
            let help = "write `decreases e` at the loop, with an integer `e` that each iteration makes smaller and that \
                is at least 0 while the loop goes on; or write braces for the brackets, to claim nothing about stopping";
            Some(error(message, "nothing shows that this loop stops").help(help))
        }
        Kind::Statement(_) => Some(
            partial_call(command.partial_call()?, command.span())
                .label(command.span(), "this call may not stop"),
        ),
        _ => None,
    }
}
