//! One step of a run, in the terms of the program as it is written.

use crate::language::print::Printer;
use crate::text::Source;
use crate::trusted::logic::{Command, Form, Kind, Notation, Op, Statement};

/// Whether this is the check, at the start of a guarded `if`, that some guard holds.
pub fn is_guard_check(command: &Command) -> bool {
    command.statement().is_some_and(|statement| matches!(statement.form(), Form::SomeGuard(_)))
}

/// The `t` of a branch's head `if t` or `elif t`. None if the head is a guard.
pub fn test_in(head: &str) -> Option<&str> {
    let is_name = |rest: &&str| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    head.strip_prefix("elif").or_else(|| head.strip_prefix("if")).filter(|rest| !is_name(rest))
}

/// Whether this is the choice of one branch of a guarded `if`. Its span is then the guard.
fn is_guarded_branch(command: &Command, source: &Source) -> bool {
    matches!(command.kind(), Kind::If(_)) && test_in(source.slice(command.span())).is_none()
}

/// The printer shows such an assignment as one to the whole array.
fn writes_two_cells(statement: &Statement) -> bool {
    let Form::Assign(values) = statement.form() else { return false };
    values.iter().any(|value| *value.op() == Op::Store && *value.args()[0].op() == Op::Store)
}

/// A statement, or the head of a command whose test is evaluated.
pub fn move_text(command: &Command, printer: Printer, source: &Source) -> String {
    let written = || source.slice(command.span()).split_whitespace().collect::<Vec<_>>().join(" ");
    match command.kind() {
        Kind::While(_) if command.notation() == Notation::GuardedDo => "do".into(),
        Kind::While(repeat) => format!("while {}", printer.term(&repeat.test)),
        _ if is_guarded_branch(command, source) => format!("{} ->", written()),
        Kind::If(conditional) => format!("if {}", printer.term(&conditional.test)),
        _ if is_guard_check(command) => "if … fi".into(),
        Kind::Statement(statement) if writes_two_cells(statement) => written(),
        _ => printer.unfolded_command(command),
    }
}

/// A branch whose guard holds need not be taken.
pub fn outcome_text(command: &Command, outcome: bool, source: &Source) -> String {
    match (is_guarded_branch(command, source), outcome) {
        (true, true) => "taken".into(),
        (true, false) => "not taken".into(),
        (false, _) => outcome.to_string(),
    }
}
