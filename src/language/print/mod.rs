//! Prints terms, commands and judgements as text that parses again.
//!
//! A `Printer` holds the settings, and its methods return plain text. For LaTeX and HTML,
//! `Printer::pieces` returns the same text as typed `Pieces`. One `Printing` writes both.

mod command;
mod declaration;
mod pieces;
mod term;
mod trace;

pub use pieces::{Category, Piece, Pieces};

use crate::language::notation::is_entailment;
use crate::language::resolve::{Module, Spellings};
use crate::text::limits;
use crate::trusted::logic::{Assertion, Command, Judgement, Map, Name, Term, Trace, Var};
use crate::trusted::solver::{Condition, Goal};
use term::Level;

/// How much of one formula, trace or command a message shows.
const BRIEF_BYTES: usize = 600;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    module: &'a Module,
    /// The abbreviations to use.
    spellings: Option<&'a Spellings>,
    /// New names for variables.
    names: Option<&'a Map<Var, Name>>,
    /// A formula, trace or command is cut off after this many bytes.
    limit: usize,
}

/// A text that is being printed.
pub struct Printing<'a> {
    printer: Printer<'a>,
    out: Pieces,
    records_categories: bool,
    /// The offset at which the current formula, trace or command is cut off.
    end: usize,
    /// The variables of the enclosing quantifiers, innermost last.
    bound: Vec<Name>,
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module) -> Self {
        let spellings = Some(&module.spellings);
        Printer { module, spellings, names: None, limit: limits::FILE_BYTES }
    }

    /// Cuts long texts short, for a message.
    pub fn brief(self) -> Self {
        self.up_to(BRIEF_BYTES)
    }

    pub fn up_to(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    pub fn spelled(self, spellings: Option<&'a Spellings>) -> Self {
        Printer { spellings, ..self }
    }

    pub fn renaming(self, names: &'a Map<Var, Name>) -> Self {
        Printer { names: Some(names), ..self }
    }

    fn print(self, records_categories: bool, write: impl FnOnce(&mut Printing)) -> Pieces {
        let (out, bound) = Default::default();
        let mut printing =
            Printing { printer: self, out, records_categories, end: usize::MAX, bound };
        write(&mut printing);
        printing.out
    }

    pub fn pieces(self, write: impl FnOnce(&mut Printing)) -> Pieces {
        self.print(true, write)
    }

    pub fn text(self, write: impl FnOnce(&mut Printing)) -> String {
        self.print(false, write).text
    }

    pub fn term(self, term: &Term) -> String {
        self.text(|out| out.whole_term(term))
    }

    pub fn trace(self, trace: &Trace) -> String {
        self.term(trace.term())
    }

    /// The term without an abbreviation for the whole of it.
    pub fn unfolded(self, term: &Term) -> String {
        self.text(|out| out.unfolded_term(term))
    }

    pub fn command(self, command: &Command) -> String {
        self.text(|out| out.whole_command(command))
    }

    pub fn unfolded_command(self, command: &Command) -> String {
        self.text(|out| out.limited(|out| out.command_structure(command)))
    }

    /// `x, y: int, b: bool`
    pub fn typed(self, variables: &[Var]) -> String {
        self.text(|out| out.typed(variables))
    }

    pub fn assertion(self, assertion: &Assertion) -> String {
        self.text(|out| out.assertion(assertion, false))
    }

    pub fn judgement(self, judgement: &Judgement) -> String {
        self.text(|out| out.judgement(judgement))
    }

    pub fn condition(self, condition: &Condition) -> String {
        self.text(|out| out.condition(condition))
    }

    /// The precondition, the command and the postcondition.
    pub fn parts(self, judgement: &Judgement) -> [Pieces; 3] {
        let side = |side| self.pieces(|out| out.assertion(side, judgement.is_total()));
        [side(&judgement.pre), self.pieces(|out| out.middle(judgement)), side(&judgement.post)]
    }
}

impl Printing<'_> {
    pub fn whole_term(&mut self, term: &Term) {
        self.limited(|out| out.term(term, Level::Open));
    }

    pub fn unfolded_term(&mut self, term: &Term) {
        self.limited(|out| out.structure(term, Level::Open));
    }

    pub fn whole_command(&mut self, command: &Command) {
        self.limited(|out| out.command(command));
    }

    pub fn judgement(&mut self, judgement: &Judgement) {
        self.assertion(&judgement.pre, judgement.is_total());
        self.symbol(" ");
        self.middle(judgement);
        self.symbol(" ");
        self.assertion(&judgement.post, judgement.is_total());
    }

    fn middle(&mut self, judgement: &Judgement) {
        if is_entailment(judgement) {
            self.symbol("==>")
        } else {
            self.whole_command(&judgement.command)
        }
    }

    fn assertion(&mut self, Assertion { formula, trace }: &Assertion, is_total: bool) {
        self.push(Category::Opening, if is_total { "[ " } else { "{ " });
        self.whole_term(formula);
        if !trace.is_epsilon() {
            self.symbol(" | ");
            self.whole_term(trace.term());
        }
        self.push(Category::Closing, if is_total { " ]" } else { " }" });
    }

    /// `P  ==>  Q`, or `P  ==>  U  ⊑  V`
    pub fn condition(&mut self, Condition { assumption, goal }: &Condition) {
        if !assumption.is_true() || matches!(goal, Goal::Formula(_)) {
            self.limited(|out| out.term(assumption, Level::Or));
            self.symbol("  ==>  ");
        }
        match goal {
            Goal::Formula(formula) => self.limited(|out| out.term(formula, Level::Or)),
            Goal::Inclusion(left, right) => {
                self.separated([left, right], "  ⊑  ", |out, side| {
                    // A guard would seem to reach across the `⊑`.
                    if !side.is_plain() && out.printer.trace(side).contains(" if ") {
                        out.parenthesised(|out| out.whole_term(side.term()))
                    } else {
                        out.whole_term(side.term())
                    }
                })
            }
        }
    }

    /// Cuts off what `write` writes beyond the printer's limit.
    fn limited(&mut self, write: impl FnOnce(&mut Self)) {
        let outer_end = self.end;
        self.end = self.out.text.len().saturating_add(self.printer.limit);
        write(self);
        if self.is_full() {
            self.out.truncate(self.end);
            self.push(Category::Omission, " …");
        }
        self.end = outer_end;
    }

    fn is_full(&self) -> bool {
        self.out.text.len() > self.end
    }

    fn push(&mut self, category: Category, text: &str) {
        self.out.text += text;
        if self.records_categories {
            self.out.categories.push((category, text.len()));
        }
    }

    fn keyword(&mut self, text: &str) {
        self.push(Category::Keyword, text);
    }

    fn symbol(&mut self, text: &str) {
        self.push(Category::Symbol, text);
    }

    fn name(&mut self, text: &str) {
        self.push(Category::Name, text);
    }

    fn parenthesised(&mut self, write: impl FnOnce(&mut Self)) {
        self.symbol("(");
        write(self);
        self.symbol(")");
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
                self.symbol(separator);
            }
            write(self, item);
        }
    }
}
