//! Decides whether a submission states what the sheet does. Both are resolved on one thread, so
//! equal terms are the same pointer. Abbreviations are already expanded. Functions and procedures
//! are only names in a statement, so the sheet's `Environment` lists those that the statement
//! depends on, and their definitions are compared.

use super::sheet::counterpart;
use crate::language::library;
use crate::language::notation::{is_entailment, map_terms};
use crate::language::resolve::{
    Access, Claim, ClaimId, ClaimKind, Meaning, Module, OwnRule, Parameter, Space, SymbolId,
    renaming,
};
use crate::language::schema::Values;
use crate::trusted::kernel::Dependencies;
use crate::trusted::logic::{
    Call, Command, Function, Judgement, Kind, Name, Op, Statement, Term, Type, Var,
};

pub struct Comparison<'m> {
    pub sheet: &'m Module,
    /// The sheet, with its holes filled as the submission fills them.
    pub filled: &'m Module,
    pub submission: &'m Module,
}

/// The error says what differs.
type Same = Result<(), String>;

/// The judgement of a theorem or a counterexample, or the premises and the conclusion of a rule.
fn judgements(claim: &Claim) -> Vec<&Judgement> {
    match &claim.kind {
        ClaimKind::Theorem(proof) => vec![&proof.goal.judgement],
        ClaimKind::Counterexample(counterexample) => vec![&counterexample.stated.judgement],
        ClaimKind::Rule(rule) => figure(rule),
        ClaimKind::Axiom(_) | ClaimKind::Lemma(..) | ClaimKind::Implementation(..) => Vec::new(),
    }
}

fn figure(rule: &OwnRule) -> Vec<&Judgement> {
    rule.premises
        .iter()
        .map(|premise| &premise.stated.judgement)
        .chain([&rule.proof.goal.judgement])
        .collect()
}

/// The statements of the command, in the order of the text.
fn statements(command: &Command) -> Vec<&Statement> {
    let (mut found, mut pending) = (Vec::new(), vec![command]);
    while let Some(command) = pending.pop() {
        found.extend(command.statement());
        pending.extend(command.kind().parts().into_iter().rev());
    }
    found
}

/// A call matches any statement that does what its contract says. But which calls a program makes,
/// and with which arguments, decides whether it stops and what its runs are.
fn same_command(a: &Command, b: &Command) -> bool {
    let same_call = |(a, b): (&Statement, &Statement)| match (a.call(), b.call()) {
        (Some(a), Some(b)) => {
            a.procedure.name == b.procedure.name
                && a.target == b.target
                && a.arguments.len() == b.arguments.len()
                && a.arguments.iter().zip(&b.arguments).all(|(a, b)| a.matches(b))
        }
        (a, b) => a.is_none() && b.is_none(),
    };
    a.matches(b) && statements(a).into_iter().zip(statements(b)).all(same_call)
}

fn same_judgement(a: &Judgement, b: &Judgement) -> bool {
    let have_same_form = a.correctness == b.correctness && is_entailment(a) == is_entailment(b);
    have_same_form
        && a.pre.matches(&b.pre)
        && a.post.matches(&b.post)
        && same_command(&a.command, &b.command)
}

/// The names of parameters and premises may differ.
fn same_rule(a: &OwnRule, b: &OwnRule) -> bool {
    let have_same_kinds =
        a.parameters.iter().map(Parameter::kind).eq(b.parameters.iter().map(Parameter::kind));
    have_same_kinds
        && a.premises.len() == b.premises.len()
        && is_instance(a, b)
        && is_instance(b, a)
}

fn is_instance(rule: &OwnRule, of: &OwnRule) -> bool {
    let cited: Vec<Option<&Judgement>> = rule.cited().map(Some).collect();
    let mut values = Values::read(of, &cited, &rule.proof.goal.judgement);
    values.misuse().is_none()
        && figure(of)
            .into_iter()
            .zip(figure(rule))
            .all(|(pattern, found)| same_judgement(&values.judgement(pattern), found))
}

fn same_statement(original: &Claim, submitted: &Claim) -> bool {
    use ClaimKind::{Axiom, Counterexample, Implementation, Lemma, Rule, Theorem};
    let have_same_judgement = || same_judgement(judgements(original)[0], judgements(submitted)[0]);
    match (&original.kind, &submitted.kind) {
        (Axiom(a), Axiom(b)) | (Lemma(a, ..), Lemma(b, ..)) => a.matches(b),
        (Theorem(_), Theorem(_)) | (Counterexample(_), Counterexample(_)) => have_same_judgement(),
        (Theorem(_), Counterexample(_)) => original.attributes.either && have_same_judgement(),
        (Rule(a), Rule(b)) => same_rule(a, b),
        // The procedure is among what the claim names.
        (Implementation(..), Implementation(..)) => true,
        _ => false,
    }
}

fn function<'m>(module: &'m Module, name: &Name) -> Option<&'m Function> {
    module.environment.declarations().functions.get(name)
}

impl Comparison<'_> {
    /// `original` is the sheet's.
    pub fn claims(&self, original: ClaimId, submitted: &Claim) -> Same {
        let (claim, holes) = (&self.sheet.claims[original], self.sheet.holes_in(original));
        let mut readable = Vec::new();
        for &hole in
            holes.iter().filter(|&&hole| self.sheet.symbols[hole].space() == Space::Command)
        {
            self.program_fits(hole)?;
            readable.extend(
                self.sheet.access.get(&hole).into_iter().flat_map(|access| self.readable(access)),
            );
        }
        let Some(filled) = counterpart(claim, self.filled) else {
            return Err("with its holes filled like this, the sheet is ill-formed".into());
        };
        // A hole in an annotation counts too, although matching passes over it.
        for hole in holes.iter().map(|&hole| &self.sheet.symbols[hole]) {
            if self.is_still_a_hole(hole.space(), &hole.name) {
                return Err(format!("open: it does not fill the sheet's `{}`", hole.name));
            }
        }
        if !same_statement(&self.filled.claims[filled], submitted) {
            return Err("it does not state what the sheet does".into());
        }
        let refutes_termination =
            submitted.counterexample().is_some_and(|found| found.stated.judgement.is_total());
        self.same_definitions(&self.dependencies(claim, readable), refutes_termination)
    }

    /// What the sheet's claim, and some further terms, depend on in the sheet as it is written.
    /// What fills a hole is left out, since that may use the submission's own functions.
    fn dependencies(&self, claim: &Claim, mut terms: Vec<Term>) -> Dependencies {
        let mut commands = Vec::new();
        match &claim.kind {
            ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..) => {
                terms.push(formula.clone())
            }
            ClaimKind::Implementation(procedure, _) => {
                let parameters = procedure.parameters.iter().map(Var::term).collect();
                let call = Call::new(procedure, parameters, None).statement();
                commands.push(Command::new(Kind::Statement(call), claim.span));
            }
            ClaimKind::Theorem(_) | ClaimKind::Rule(_) | ClaimKind::Counterexample(_) => {}
        }
        for judgement in judgements(claim) {
            terms.extend(judgement.terms());
            commands.push(judgement.command.clone());
        }
        self.sheet.environment.declarations().dependencies(&terms, &Vec::from_iter(&commands))
    }

    /// A term for each variable and function that `reads` and `changes` list.
    fn readable(&self, access: &Access) -> Vec<Term> {
        let variables = access.reads.iter().chain(&access.changes).map(Var::term);
        // Only the names matter here, so no arguments are needed.
        let apply = |name: &Name| Term::new(Op::Apply(name.clone(), Type::Int), []);
        variables.chain(access.functions.iter().map(apply)).collect()
    }

    /// Whether the functions that one of the sheet's axioms leads to are the same in the
    /// submission.
    pub fn functions_of_axiom(&self, name: &Name) -> Same {
        let Some(&Meaning::Claim(axiom)) = self.sheet.meaning(Space::Proof, name) else {
            return Ok(());
        };
        self.same_definitions(&self.dependencies(&self.sheet.claims[axiom], Vec::new()), false)
    }

    fn is_still_a_hole(&self, space: Space, name: &Name) -> bool {
        self.filled.symbol(space, name).is_none_or(|symbol| self.filled.holes.contains_key(&symbol))
    }

    /// The sheet's `reads` and `changes` count, whatever the submission lists.
    fn program_fits(&self, hole: SymbolId) -> Same {
        let name = &self.sheet.symbols[hole].name;
        let filling = self
            .filled
            .meaning(Space::Command, name)
            .filter(|_| !self.is_still_a_hole(Space::Command, name));
        let Some(Meaning::Program(command)) = filling else {
            return Err(format!("open: the program `{name}` is still to be written"));
        };
        let access =
            self.sheet.access.get(&hole).cloned().unwrap_or_else(|| Access::to_all_in(command));
        match access.breach(command) {
            Some((breach, _)) => {
                Err(format!("the program `{name}` does not keep to the sheet: it {breach}"))
            }
            None => Ok(()),
        }
    }

    fn same_definitions(&self, dependencies: &Dependencies, refutes_termination: bool) -> Same {
        for name in &dependencies.procedures {
            // A counterexample to a total judgement could show that an added body does not stop.
            let is_added = self.sheet.implementation(name).is_none()
                && self.submission.implementation(name).is_some();
            if self.same_procedure(name) != Some(true) || refutes_termination && is_added {
                return Err(format!("the procedure `{name}` is not the sheet's"));
            }
        }
        // A submission has the sheet's libraries, and cannot change their functions.
        let is_declared = |name: &&Name| library::declared_name(name) == &***name;
        let mut functions =
            dependencies.terms.iter().filter_map(Term::function).filter(is_declared);
        match functions.find(|name| !self.same_function(name)) {
            Some(name) => Err(format!("the function `{name}` is not the sheet's")),
            None => Ok(()),
        }
    }

    fn same_function(&self, name: &Name) -> bool {
        let Some(submitted) = function(self.submission, name) else {
            return function(self.sheet, name).is_none();
        };
        let Some(original) = function(self.filled, name) else { return false };
        renaming(&submitted.parameters, &original.parameters)
            .is_some_and(|renaming| submitted.body.substitute(&renaming).matches(&original.body))
    }

    /// Its `decreases` is an annotation, and so the submission's to choose.
    fn same_procedure(&self, name: &Name) -> Option<bool> {
        let (original, submitted) =
            (self.filled.procedure(name)?, self.submission.procedure(name)?);
        let renaming = renaming(&submitted.parameters, &original.parameters)?;
        if self.sheet.implementation(name).is_some() {
            let body = map_terms(self.submission.implementation(name)?, &mut |term| {
                term.substitute(&renaming)
            });
            if original.stops != submitted.stops
                || !same_command(self.filled.implementation(name)?, &body)
            {
                return Some(false);
            }
        }
        Some(
            original.result == submitted.result
                && original.contract.matches(&submitted.contract.substitute(&renaming)),
        )
    }
}
