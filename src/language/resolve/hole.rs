//! A `pred` or a `program` that is still `?`, and the lists that bound what may fill a program.

use super::*;
use crate::language::library;
use crate::trusted::logic::{Command, Kind, Statement};

/// What follows `reads` and `changes`. `language::checks` holds a program to it.
#[derive(Clone, Default)]
pub struct Access {
    pub reads: Vec<Var>,
    pub functions: Vec<Name>,
    pub changes: Vec<Var>,
    /// Where the program is written. None for a hole.
    pub body: Option<Span>,
}

impl Module {
    /// The unfilled holes that a claim mentions, itself or through abbreviations.
    pub fn holes_in(&self, claim: ClaimId) -> Vec<SymbolId> {
        let (Some(own), false) = (self.claim_symbols[claim], self.holes.is_empty()) else {
            return Vec::new();
        };
        let (mut seen, mut pending) = (Set::default(), Vec::from_iter(&self.symbols[own].mentions));
        while let Some(&symbol) = pending.pop() {
            if self.symbols[symbol].space() != Space::Proof && seen.insert(symbol) {
                pending.extend(&self.symbols[symbol].mentions);
            }
        }
        self.holes.keys().copied().filter(|hole| seen.contains(hole)).collect()
    }
}

impl Resolver<'_> {
    /// What stands for `pred W = ?`. No claim that mentions it is checked.
    pub(super) fn formula_hole(&mut self, name: &Name, span: Span) -> Resolved<Term> {
        if let Some(formula) = self.submitted_formula(name) {
            return Ok(formula);
        }
        self.module.holes.insert(self.owner.ok_or(Reported)?, span);
        let parameters: Vec<Term> = self.scope.locals.iter().map(Var::term).collect();
        Ok(Term::new(Op::Apply(format!("{name}?").into(), Type::Bool), parameters))
    }

    pub(super) fn program(&mut self, program: &tree::Program) -> Resolved<Command> {
        let (symbol, name) = (self.owner.ok_or(Reported)?, &program.name.name);
        let changes = self.each(&program.changes, Self::target)?;
        if !program.reads.is_empty() || !changes.is_empty() {
            let mut access = Access { changes: changes.clone(), ..Access::default() };
            self.each(&program.reads, |r, name| r.readable(name, &mut access))?;
            if let Filling::Written(written) = &program.body {
                access.body = Some(written.span);
            }
            self.module.access.insert(symbol, access);
        }
        match &program.body {
            Filling::Written(written) => self.command(written),
            Filling::Hole(_) if let Some(command) = self.submitted_program(name) => Ok(command),
            Filling::Hole(span) => {
                self.module.holes.insert(symbol, *span);
                let statement = Statement::unknown(name, changes, Term::bool(false));
                Ok(Command::new(Kind::Statement(statement), *span))
            }
        }
    }

    fn readable(&mut self, name: &Ident, access: &mut Access) -> Resolved<()> {
        if &*name.name == "pow" {
            access.functions.push(library::pow());
            if self.module.symbol(Space::Expression, "pow").is_none() {
                return Ok(());
            }
        }
        match (self.look_up(Space::Expression, name)?, self.variable(name)?) {
            (Meaning::Signature(..), _) => access.functions.push(self.function_name(&name.name)),
            (_, Some(variable)) => access.reads.push(variable),
            (Meaning::Term(_, term), _) if term.variables().is_empty() => {}
            _ => return self.report_name(name, ReadsAbbreviation),
        }
        Ok(())
    }
}
