//! Further checks of a resolved module. They can refuse a declaration, but change no meaning.

use super::error::{AccessViolation, Error};
use super::resolve::{Access, Meaning, Module, SymbolId, unlifted};
use super::schema::{Misuse, Values};
use crate::text::Span;
use crate::trusted::logic::{Command, Form, Judgement, Kind, Name, Term, Var};

/// Each error comes with the symbol that it breaks.
pub fn further_errors(module: &Module) -> Vec<(SymbolId, Span, Error)> {
    let symbols = module.symbols.keys();
    symbols.filter_map(|id| error_in(module, id).map(|(span, error)| (id, span, error))).collect()
}

fn error_in(module: &Module, id: SymbolId) -> Option<(Span, Error)> {
    let symbol = &module.symbols[id];
    match symbol.meaning.as_ref()? {
        Meaning::Program(command) => {
            let access = module.access.get(&id)?;
            let (body, (violation, span)) = (access.body?, access.breach(command)?);
            let span = if body.contains(span) { span } else { body };
            Some((span, Error::ExceedsAccess(symbol.name.clone(), violation)))
        }
        // If the rule's own figure does not determine a parameter, no use of the rule does.
        Meaning::Claim(claim) => {
            let rule = module.claims[*claim].own_rule()?;
            let premises: Vec<Option<&Judgement>> = rule.cited().map(Some).collect();
            let values = Values::read(rule, &premises, &rule.proof.goal.judgement);
            let Misuse::Unread(parameter) = values.misuse()? else { return None };
            Some((
                symbol.span,
                Error::UndeterminedParameter { rule: symbol.name.clone(), parameter },
            ))
        }
        _ => None,
    }
}

impl Access {
    /// Lists all that the command mentions, so that only a kind of statement can violate it.
    pub fn to_all_in(command: &Command) -> Access {
        let terms = command.terms();
        let mut reads: Vec<Var> = terms.iter().flat_map(Term::variables).collect();
        let statements = command.subcommands().into_iter().filter_map(Command::statement);
        reads.extend(statements.flat_map(|statement| statement.targets.clone()));
        let functions = terms.iter().flat_map(Term::functions).collect();
        Access { reads, functions, changes: command.changes(), body: None }
    }

    /// The first thing in the command that the lists do not allow, and where it is.
    pub fn breach(&self, command: &Command) -> Option<(AccessViolation, Span)> {
        let mut parts = command.subcommands().into_iter();
        let Some(changed) = command.changes().into_iter().find(|x| !self.changes.contains(x))
        else {
            return parts.find_map(|part| Some((self.violation_by(part)?, part.span())));
        };
        let part =
            parts.find(|part| part.statement().is_some_and(|s| s.targets.contains(&changed)));
        Some((AccessViolation::Changes(changed.name().clone()), part.unwrap_or(command).span()))
    }

    fn violation_by(&self, command: &Command) -> Option<AccessViolation> {
        let written: Vec<Term> = match command.kind() {
            Kind::Statement(statement) => match statement.form() {
                Form::Spec => return Some(AccessViolation::Specification),
                Form::Assume => return Some(AccessViolation::Assume),
                Form::Call(_) => return Some(AccessViolation::Call),
                Form::Assert => vec![statement.guard.clone()],
                Form::SomeGuard(guards) => guards.clone(),
                _ => {
                    let targets = statement.targets.iter().map(Var::term);
                    targets.chain(statement.arguments().to_vec()).collect()
                }
            },
            Kind::If(conditional) => vec![conditional.test.clone()],
            Kind::While(repeat) => vec![repeat.test.clone()],
            Kind::Seq(_) | Kind::Local(_) | Kind::Annotation(_) => Vec::new(),
        };
        let is_readable = |x: &Var| self.reads.contains(x) || self.changes.contains(x);
        let is_callable = |f: &Name| self.functions.iter().any(|g| unlifted(g) == unlifted(f));
        let variable = written.iter().flat_map(Term::variables).find(|x| !is_readable(x));
        let function = written.iter().flat_map(Term::functions).find(|f| !is_callable(f));
        variable.map(|x| x.name().clone()).or(function).map(AccessViolation::Mentions)
    }
}
