//! Holes for formulas and programs, what a program may read and change, and counterexamples.

use super::{
    Claim, ClaimId, ClaimKind, Meaning, Module, Reported, Resolved, Resolver, Space, Stated,
    SymbolId,
};
use crate::language::library;
use crate::language::syntax::tree::{self, Filling, Given, Ident};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::logic::{Command, Form, Kind, Name, Op, Role, Set, Statement, Term, Type, Var};

/// What follows `reads` and `changes`.
#[derive(Clone, Default)]
pub struct Access {
    pub reads: Vec<Var>,
    pub functions: Vec<Name>,
    pub changes: Vec<Var>,
}

pub struct Counterexample {
    pub stated: Stated,
    /// None for `by ?`.
    pub state: Option<Vec<Binding>>,
    /// From `by` to the end.
    pub by: Span,
}

/// One value for an integer or a Boolean; for an array, its cells from 0 on.
pub struct Binding {
    pub variable: Var,
    pub values: Vec<Term>,
}

impl Access {
    /// Lists all that the command mentions, so that only its kinds of statement can be a breach.
    pub fn to_all_in(command: &Command) -> Access {
        let terms = command.terms();
        let mut reads: Vec<Var> = terms.iter().flat_map(Term::variables).collect();
        reads.extend(
            command
                .subcommands()
                .into_iter()
                .filter_map(Command::statement)
                .flat_map(|s| s.targets.clone()),
        );
        Access {
            reads,
            functions: terms.iter().flat_map(Term::functions).collect(),
            changes: command.changes(),
        }
    }

    /// The first thing in the command that these lists do not allow, in words, and where it is.
    pub fn breach(&self, command: &Command) -> Option<(String, Span)> {
        if let Some(variable) = command.changes().into_iter().find(|x| !self.changes.contains(x)) {
            let lists_it =
                |part: &&Command| part.statement().is_some_and(|s| s.targets.contains(&variable));
            let span = command
                .subcommands()
                .into_iter()
                .find(lists_it)
                .map_or(command.span(), Command::span);
            return Some((
                format!("changes `{}`, which `changes` does not list", variable.name()),
                span,
            ));
        }
        command
            .subcommands()
            .into_iter()
            .find_map(|part| Some((self.breach_by(part)?, part.span())))
    }

    fn breach_by(&self, command: &Command) -> Option<String> {
        let written: Vec<Term> = match command.kind() {
            Kind::Statement(statement) => match statement.form() {
                Form::Spec => return Some("has a specification statement".into()),
                Form::Assume => return Some("has an `assume`".into()),
                Form::Call(_) => return Some("calls a procedure".into()),
                Form::Assert => vec![statement.guard.clone()],
                Form::SomeGuard(guards) => guards.clone(),
                _ => statement
                    .targets
                    .iter()
                    .map(Var::term)
                    .chain(statement.arguments().to_vec())
                    .collect(),
            },
            Kind::If(conditional) => vec![conditional.test.clone()],
            Kind::While(repeat) => vec![repeat.test.clone()],
            Kind::Seq(_) | Kind::Local(_) | Kind::Annotation(_) => Vec::new(),
        };
        let is_listed = |x: &Var| self.reads.contains(x) || self.changes.contains(x);
        let variable = written
            .iter()
            .flat_map(Term::variables)
            .find(|x| !is_listed(x))
            .map(|x| x.name().clone());
        let function = written
            .iter()
            .flat_map(Term::functions)
            .find(|function| !self.functions.contains(function));
        let name = variable.or(function)?;
        Some(format!(
            "mentions `{}`, which `reads` does not list",
            library::declared_name(&name).trim_end_matches('?')
        ))
    }
}

impl Claim {
    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let ClaimKind::Counterexample(found) = &self.kind { Some(found) } else { None }
    }
}

impl Module {
    /// Those that bind a counterexample: all of the file's and its imports'.
    pub fn axioms(&self) -> Vec<(Name, Term)> {
        let axiom = |claim: &Claim| match &claim.kind {
            ClaimKind::Axiom(formula) => Some((claim.name.clone(), formula.clone())),
            _ => None,
        };
        self.sheets_axioms.clone().unwrap_or_else(|| self.claims.iter().filter_map(axiom).collect())
    }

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
        let access = self.access(program)?;
        self.module.access.extend(access.clone().map(|access| (symbol, access)));
        let written = match &program.body {
            Filling::Written(written) => written,
            Filling::Hole(_) if let Some(command) = self.submitted_program(name) => {
                return Ok(command);
            }
            Filling::Hole(span) => {
                self.module.holes.insert(symbol, *span);
                let targets = access.unwrap_or_default().changes;
                let statement = Statement::unknown(name, targets, Term::bool(false));
                return Ok(Command::new(Kind::Statement(statement), *span));
            }
        };
        let command = self.command(written)?;
        let Some((breach, span)) = access.and_then(|access| access.breach(&command)) else {
            return Ok(command);
        };
        let span = if written.span.contains(span) { span } else { written.span };
        let help = "a program with `reads` or `changes` computes its results from what is listed there, by plain commands";
        self.type_error(span, format!("the program `{name}` {breach}"), help)
    }

    fn access(&mut self, program: &tree::Program) -> Resolved<Option<Access>> {
        if program.reads.is_empty() && program.changes.is_empty() {
            return Ok(None);
        }
        let mut access =
            Access { changes: self.each(&program.changes, Self::target)?, ..Access::default() };
        self.each(&program.reads, |r, name| r.readable(name, &mut access))?;
        Ok(Some(access))
    }

    fn readable(&mut self, name: &Ident, access: &mut Access) -> Resolved<()> {
        if &*name.name == "pow" {
            access.functions.push(self.library_pow());
            if self.module.symbol(Space::Expression, "pow").is_none() {
                return Ok(());
            }
        }
        match (self.look_up(Space::Expression, name)?, self.variable(name)?) {
            (Meaning::Signature(..), _) => access.functions.push(self.function_name(&name.name)),
            (_, Some(variable)) => access.reads.push(variable),
            (Meaning::Term(_, term), _) if term.variables().is_empty() => {}
            _ => {
                let message =
                    format!("`{}` is an abbreviation, which `reads` cannot list", name.name);
                return self.type_error(
                    name.span,
                    message,
                    "list the variables, constants and functions in it",
                );
            }
        }
        Ok(())
    }

    pub(super) fn counterexample(&mut self, written: &tree::Counterexample) -> Resolved<ClaimKind> {
        let stated = self.judgement(&written.judgement);
        let mut given = Set::default();
        let state = match &written.state {
            Filling::Hole(_) => None,
            Filling::Written(bindings) => Some(self.each(bindings, |r, binding| {
                if given.insert(&binding.name.name) {
                    return r.binding(binding);
                }
                let message = format!("`{}` is given a value twice", binding.name.name);
                r.report(Diagnostic::new(Code::Name, binding.span, message))
            })?),
        };
        Ok(ClaimKind::Counterexample(Counterexample { stated: stated?, state, by: written.by }))
    }

    fn binding(
        &mut self,
        tree::Binding { name, value, span }: &tree::Binding,
    ) -> Resolved<Binding> {
        let Some(variable) =
            self.variable(name)?.filter(|x| matches!(x.role(), Role::Program | Role::Constant))
        else {
            let help = "a state gives values to variables, and to constants that have none";
            return self.type_error(
                name.span,
                format!("`{}` cannot be given a value", name.name),
                help,
            );
        };
        let (written, ty) = match (value, variable.ty()) {
            (Given::Cells(cells), Type::Array) => (&cells[..], Type::Int),
            (Given::Value(_), Type::Array) => {
                let help = format!("list its cells from 0 on, as in `{} = [3, 1, 2]`", name.name);
                return self.type_error(*span, format!("`{}` is an array", name.name), help);
            }
            (Given::Value(value), ty) => (std::slice::from_ref(value), ty),
            (Given::Cells(_), _) => {
                return self.type_error(
                    *span,
                    format!("`{}` is not an array", name.name),
                    "give it one value",
                );
            }
        };
        let values = self.each(written, |r, e| match r.typed(e, ty)? {
            term if term.variables().is_empty() => Ok(term),
            _ => r.type_error(
                e.span,
                "a value in a state cannot mention a variable",
                "write the number itself",
            ),
        })?;
        Ok(Binding { variable, values })
    }
}
