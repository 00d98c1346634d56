//! From the logic back to text that parses again.

mod command;
mod term;
mod trace;

use crate::language::notation::is_entailment;
use crate::language::resolve::{Meaning, Module, Spellings, Symbol};

use crate::trusted::logic::{
    Assertion, Command, Correctness, Judgement, Kind, Map, Name, Op, Procedure, Term, Trace, Var,
};

/// How much of one formula, trace or command a message shows.
const BRIEF_BYTES: usize = 600;
const FULL_BYTES: usize = crate::text::limits::FILE_BYTES;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    module: &'a Module,
    spellings: Option<&'a Spellings>,
    names: Option<&'a Map<Var, Name>>,
    limit: usize,
}

struct Writer<'a> {
    printer: Printer<'a>,
    out: String,
    /// The names of the enclosing quantifiers' variables, innermost last.
    bound: Vec<Name>,
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module) -> Printer<'a> {
        Printer { module, spellings: Some(&module.spellings), names: None, limit: FULL_BYTES }
    }

    /// Cuts long texts short.
    pub fn brief(self) -> Printer<'a> {
        self.up_to(BRIEF_BYTES)
    }

    pub fn up_to(self, limit: usize) -> Printer<'a> {
        Printer { limit, ..self }
    }

    pub fn spelled(self, spellings: Option<&'a Spellings>) -> Printer<'a> {
        Printer { spellings, ..self }
    }

    pub fn renaming(self, names: &'a Map<Var, Name>) -> Printer<'a> {
        Printer { names: Some(names), ..self }
    }

    fn text(self, write: impl FnOnce(&mut Writer)) -> String {
        let mut writer = Writer { printer: self, out: String::new(), bound: Vec::new() };
        write(&mut writer);
        if writer.is_full() {
            writer.out.truncate(writer.out.floor_char_boundary(self.limit));
            writer.out.push_str(" …");
        }
        writer.out
    }

    pub fn term(self, term: &Term) -> String {
        self.text(|writer| writer.term(term, term::Level::Open))
    }

    pub fn trace(self, trace: &Trace) -> String {
        self.term(trace.term())
    }

    /// The term without an abbreviation for the whole of it.
    pub fn unfolded(self, term: &Term) -> String {
        self.text(|writer| writer.structure(term, term::Level::Open))
    }

    /// The term as a side of `==>`.
    pub fn operand(self, term: &Term) -> String {
        self.text(|writer| writer.term(term, term::Level::Or))
    }

    pub fn command(self, command: &Command) -> String {
        self.text(|writer| writer.command(command))
    }

    pub fn unfolded_command(self, command: &Command) -> String {
        self.text(|writer| writer.command_structure(command))
    }

    /// `x, y: int, b: bool`
    pub fn typed(self, variables: &[Var]) -> String {
        let group = |group: &[Var]| {
            format!(
                "{}: {}",
                group.iter().map(|x| self.term(x)).collect::<Vec<_>>().join(", "),
                group[0].ty()
            )
        };
        variables.chunk_by(|a, b| a.ty() == b.ty()).map(group).collect::<Vec<_>>().join(", ")
    }

    /// `(n: int) returns r`
    pub fn signature(self, procedure: &Procedure) -> String {
        let returns: String = procedure
            .result
            .iter()
            .map(|result| format!(" returns {}", self.term(result)))
            .collect();
        format!("({}){returns}", self.typed(&procedure.parameters))
    }

    /// The two sides of the `=` that defines the symbol, if one does.
    pub fn definition(
        self,
        Symbol { name, keyword, meaning, span, .. }: &Symbol,
    ) -> Option<(String, String)> {
        let head = |parameters: &[Var]| {
            if parameters.is_empty() {
                name.to_string()
            } else {
                format!("{name}({})", self.typed(parameters))
            }
        };
        let is_hole = self.module.holes.keys().any(|&hole| self.module.symbols[hole].span == *span);
        Some(match meaning.as_ref()? {
            Meaning::Term(parameters, _) if is_hole => (head(parameters), "?".into()),
            Meaning::Program(_) if is_hole => (head(&[]), "?".into()),
            Meaning::Term(_, term)
                if *keyword == "events" || Var::of(term).is_some_and(|x| x.name() == name) =>
            {
                return None;
            }
            Meaning::Term(parameters, term) if let Op::Int(value, _) = term.op() => {
                (head(parameters), value.to_string())
            }
            Meaning::Term(parameters, term) => (head(parameters), self.unfolded(term)),
            Meaning::Program(command) => (head(&[]), self.unfolded_command(command)),
            Meaning::Procedure(procedure) => {
                let contract = Command::new(Kind::Statement(procedure.contract.clone()), *span);
                (format!("{name}{}", self.signature(procedure)), self.command(&contract))
            }
            Meaning::Signature(parameters, _) => {
                let definition = self
                    .module
                    .definitions
                    .iter()
                    .find(|definition| definition.function.name == *name)?;
                (
                    format!("{name}({})", self.typed(parameters)),
                    self.term(&definition.function.body),
                )
            }
            Meaning::Claim(_) => return None,
        })
    }

    pub fn assertion(self, assertion: &Assertion) -> String {
        format!("{{ {} }}", self.unbracketed(assertion))
    }

    fn unbracketed(self, Assertion { formula, trace }: &Assertion) -> String {
        if trace.is_epsilon() {
            self.term(formula)
        } else {
            format!("{} | {}", self.term(formula), self.trace(trace))
        }
    }

    /// The precondition, the command and the postcondition; for an entailment, `==>` is in the middle.
    pub fn parts(self, judgement: &Judgement) -> [String; 3] {
        let side = |assertion: &Assertion| match judgement.correctness {
            Correctness::Partial => self.assertion(assertion),
            Correctness::Total => format!("[ {} ]", self.unbracketed(assertion)),
        };
        let middle =
            if is_entailment(judgement) { "==>".into() } else { self.command(&judgement.command) };
        [side(&judgement.pre), middle, side(&judgement.post)]
    }

    pub fn judgement(self, judgement: &Judgement) -> String {
        self.parts(judgement).join(" ")
    }
}

impl Writer<'_> {
    fn is_full(&self) -> bool {
        self.out.len() > self.printer.limit
    }

    fn push(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (at, item) in items.into_iter().enumerate() {
            if self.is_full() {
                return;
            } else if at > 0 {
                self.push(separator);
            }
            write(self, item);
        }
    }
}
