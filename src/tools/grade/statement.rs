//! Whether a submission states what the sheet does. Both are resolved on one thread, so equal terms are the same.
//! Abbreviations are already expanded; functions and procedures are names, so their definitions are compared.

use super::sheet::counterpart;
use crate::language::library;
use crate::language::notation::{is_entailment, map_terms};
use crate::language::resolve::{
    Access, Claim, ClaimId, ClaimKind, Meaning, Module, OwnRule, Parameter, Space, SymbolId,
    renaming,
};
use crate::language::schema::Values;
use crate::semantics::Procedures;
use crate::trusted::logic::{Command, Function, Judgement, Name, Set, Term};

pub struct Comparison<'m> {
    pub sheet: &'m Module,
    /// The sheet, with its holes filled as the submission fills them.
    pub filled: &'m Module,
    pub submission: &'m Module,
}

/// The error says what differs.
type Same = Result<(), String>;

/// What a statement of the sheet names, which must then be the sheet's too.
#[derive(Default)]
struct Named {
    functions: Vec<Name>,
    procedures: Vec<Name>,
}

impl Named {
    fn add_terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.functions.extend(terms.into_iter().flat_map(Term::functions));
    }

    fn add_command(&mut self, command: &Command) {
        self.add_terms(&command.terms());
        self.procedures.extend(command.calls().iter().cloned());
    }

    fn add_access(&mut self, access: &Access) {
        self.functions.extend(access.functions.iter().cloned());
        self.add_terms(
            access.reads.iter().chain(&access.changes).filter_map(|variable| variable.length()),
        );
    }

    fn by(claim: &Claim) -> Named {
        let mut named = Named::default();
        match &claim.kind {
            ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..) => named.add_terms([formula]),
            ClaimKind::Implementation(..) => named.procedures.push(claim.name.clone()),
            ClaimKind::Theorem(_) | ClaimKind::Rule(_) | ClaimKind::Counterexample(_) => {}
        }
        for judgement in judgements(claim) {
            named.add_terms(judgement.pre.terms().into_iter().chain(judgement.post.terms()));
            named.add_command(&judgement.command);
        }
        named
    }
}

/// Of a theorem or a counterexample, the one that it is about; of a rule, the premises and the conclusion.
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

fn same_command(a: &Command, b: &Command) -> bool {
    a.matches(b) && a.calls() == b.calls()
}

fn same_judgement(a: &Judgement, b: &Judgement) -> bool {
    let have_same_form = a.correctness == b.correctness && is_entailment(a) == is_entailment(b);
    have_same_form
        && a.pre.matches(&b.pre)
        && a.post.matches(&b.post)
        && same_command(&a.command, &b.command)
}

/// But for the names of their parameters and premises.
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
    values.breach().is_none()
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
    module
        .definitions
        .iter()
        .map(|definition| &definition.function)
        .find(|function| function.name == *name)
}

impl Comparison<'_> {
    /// `original` is the sheet's.
    pub fn claims(&self, original: ClaimId, submitted: &Claim) -> Same {
        let (claim, holes) = (&self.sheet.claims[original], self.sheet.holes_in(original));
        let mut named = Named::by(claim);
        for &hole in
            holes.iter().filter(|&&hole| self.sheet.symbols[hole].space() == Space::Command)
        {
            self.program_fits(hole)?;
            self.sheet.access.get(&hole).into_iter().for_each(|access| named.add_access(access));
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
        self.definitions(named)
    }

    /// Whether the functions that one of the sheet's axioms leads to are the same in the submission.
    pub fn functions_of_axiom(&self, name: &Name) -> Same {
        let Some(&Meaning::Claim(axiom)) = self.sheet.meaning(Space::Proof, name) else {
            return Ok(());
        };
        self.definitions(Named::by(&self.sheet.claims[axiom]))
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

    /// Follows the sheet as it is written, since what fills a hole may use the submission's own functions.
    fn definitions(&self, mut named: Named) -> Same {
        let mut seen = Set::default();
        while let Some(name) = named.procedures.pop() {
            let Some(original) = self.sheet.procedure(&name).filter(|_| seen.insert(name.clone()))
            else {
                continue;
            };
            if self.same_procedure(&name) != Some(true) {
                return Err(format!("the procedure `{name}` is not the sheet's"));
            }
            named.add_terms(original.contract.terms());
            self.sheet.implementation(&name).into_iter().for_each(|body| named.add_command(body));
        }
        seen.clear();
        while let Some(name) = named.functions.pop() {
            let is_librarys = library::declared_name(&name) != &*name;
            if is_librarys || !seen.insert(name.clone()) {
                continue;
            }
            if !self.same_function(&name) {
                return Err(format!("the function `{name}` is not the sheet's"));
            }
            named.add_terms(function(self.sheet, &name).map(|original| &original.body));
        }
        Ok(())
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
