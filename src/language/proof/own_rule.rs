//! A rule that a file derives, as a proof needs it. Each use of the rule is expanded to the rule's
//! own proof, which the kernel checks again.

use super::{Proof, Stated};
use crate::language::notation::is_entailment;
use crate::trusted::logic::{Command, Judgement, Kind, Map, Name, Set, Term, Var};

pub struct OwnRule {
    pub parameters: Vec<Parameter>,
    /// The variables that a parameter can depend on: the file's, one that stands for all others,
    /// and the `var` parameters.
    pub state: Vec<Var>,
    /// The file's variables that the premises and the conclusion mention by name.
    pub named: Vec<Var>,
    pub premises: Vec<RulePremise>,
    pub proof: Proof,
    /// How many steps one use of the rule expands to.
    pub steps: usize,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub placeholder: Placeholder,
}

#[derive(Clone)]
pub enum Placeholder {
    Program(Command),
    /// A formula, an integer or a trace.
    Term(Term),
    Variable(Var),
}

pub struct RulePremise {
    pub label: Name,
    pub stated: Stated,
}

/// The function that stands for a `pred` or `int` parameter, as it is printed.
pub struct Schematic {
    pub name: Name,
    pub state: Vec<Var>,
}

impl OwnRule {
    /// The premises that a use cites. The others are entailments, which the solver checks.
    pub fn cited(&self) -> impl Iterator<Item = &Judgement> {
        self.premises
            .iter()
            .map(|premise| &premise.stated.judgement)
            .filter(|judgement| !is_entailment(judgement))
    }
}

impl Placeholder {
    pub fn term(&self) -> Option<&Term> {
        match self {
            Placeholder::Program(_) => None,
            Placeholder::Term(term) => Some(term),
            Placeholder::Variable(variable) => Some(variable),
        }
    }
}

/// The declared variables that the judgement names. A placeholder's own arguments do not count.
pub fn named_variables(judgement: &Judgement, schematics: &Map<Name, Schematic>) -> Vec<Var> {
    let mut pending: Vec<Term> =
        judgement.pre.terms().into_iter().chain(judgement.post.terms()).cloned().collect();
    for command in judgement.command.subcommands() {
        match command.kind() {
            Kind::Statement(statement) if statement.unknown_name().is_some() => {}
            Kind::Statement(statement) => {
                pending.extend(statement.targets.iter().map(Var::term));
                pending.extend(statement.terms().map(Term::clone));
            }
            Kind::If(conditional) => pending.push(conditional.test.clone()),
            Kind::While(repeat) => pending.push(repeat.test.clone()),
            _ => {}
        }
    }
    let (mut named, mut seen) = (Vec::new(), Set::default());
    while let Some(term) = pending.pop() {
        if !seen.insert(term.clone()) {
            continue;
        }
        named.extend(Var::of(&term).filter(Var::is_declared));
        let Some(schematic) = term.function().and_then(|name| schematics.get(name)) else {
            pending.extend(term.args().iter().cloned());
            continue;
        };
        for (formal, argument) in schematic.state.iter().zip(term.args()) {
            if **formal != *argument {
                pending.extend([formal.term(), argument.clone()]);
            }
        }
    }
    named
}
