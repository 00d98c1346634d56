//! The warning at a loop that emits events and cannot end.

use super::Explainer;
use crate::prove::{Derivation, Reason};
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Command, Kind, Op, Set, may};

fn emits(command: &Command) -> bool {
    let mut statements = command.subcommands().into_iter().filter_map(Command::statement);
    statements.any(|statement| {
        !statement.trace.term().subterms(|_| true, |t| matches!(t.op(), Op::Event(_))).is_empty()
    })
}

impl Explainer<'_, '_> {
    /// A judgement speaks only of the runs that end, so it says nothing of such a loop's events.
    pub fn unending_loops(&mut self, derivation: &Derivation) -> Vec<Diagnostic> {
        let (facts, mut warned, mut warnings) = (self.axioms(), Set::default(), Vec::new());
        for step in &derivation.steps {
            let Reason::Rule(Rule::While | Rule::WhileStar, _) = step.reason else { continue };
            let Some(command) = step.judgement().command.single() else { continue };
            let Kind::While(repeat) = command.kind() else { continue };
            let (invariant, exit) = (&step.judgement().pre.formula, may(&repeat.test, false));
            if !exit.is_true()
                && emits(&repeat.body)
                && self.solver.satisfiable(&facts, &invariant.and(&exit)) == Some(false)
                && self.solver.satisfiable(&facts, invariant) != Some(false)
                && warned.insert(command.span())
            {
                let headline = "this loop cannot end, so the theorem says nothing about its events";
                let help = "a judgement speaks only of runs that end; to claim something of every finite part of this \
                    run, write `while *`, and `prefix(U)` in the postcondition";
                warnings.push(Diagnostic::new(Code::Vacuous, command.span(), headline).help(help));
            }
        }
        warnings
    }
}
