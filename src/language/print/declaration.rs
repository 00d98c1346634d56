//! Prints the parts of declarations: parameters, definitions and a counterexample's state.

use super::{Pieces, Printer, Printing};
use crate::language::resolve::{Binding, Meaning, Symbol};
use crate::trusted::logic::{Op, Procedure, Type, Var};

impl Printer<'_> {
    /// The two sides of the `=` that defines the symbol, if one does.
    pub fn definition(self, symbol: &Symbol) -> Option<(Pieces, Pieces)> {
        let (name, module, meaning) = (&symbol.name, self.module, symbol.meaning.as_ref()?);
        let is_hole = module.holes.keys().any(|&hole| module.symbols[hole].span == symbol.span);
        let body = match meaning {
            Meaning::Term(..) | Meaning::Program(_) if is_hole => {
                self.pieces(|out| out.symbol("?"))
            }
            Meaning::Term(..) if symbol.keyword == "events" => return None,
            Meaning::Term(_, term) if Var::of(term).is_some_and(|x| x.name() == name) => {
                return None;
            }
            Meaning::Term(_, term) => self.pieces(|out| match term.op() {
                Op::Int(value, _) => out.integer(value),
                _ => out.unfolded_term(term),
            }),
            Meaning::Program(command) => {
                self.pieces(|out| out.limited(|out| out.command_structure(command)))
            }
            Meaning::Procedure(procedure) => self.pieces(|out| out.contract(procedure)),
            Meaning::Signature(..) => {
                let found = module.definitions.iter().find(|found| found.function.name == *name)?;
                self.pieces(|out| out.whole_term(&found.function.body))
            }
            Meaning::Claim(_) => return None,
        };
        let head = self.pieces(|out| {
            out.name(name);
            match meaning {
                Meaning::Term(parameters, _) if parameters.is_empty() => {}
                Meaning::Term(parameters, _) | Meaning::Signature(parameters, _) => {
                    out.parenthesised(|out| out.typed(parameters))
                }
                Meaning::Procedure(procedure) => out.signature(procedure),
                _ => {}
            }
        });
        Some((head, body))
    }
}

impl Printing<'_> {
    /// `P`, or `P(n: int)`
    pub fn head(&mut self, name: &str, parameters: &[Var]) {
        self.name(name);
        if !parameters.is_empty() {
            self.parenthesised(|out| out.typed(parameters));
        }
    }

    pub(super) fn typed(&mut self, variables: &[Var]) {
        self.separated(variables.chunk_by(|a, b| a.ty() == b.ty()), ", ", |out, group| {
            out.separated(group, ", ", Self::variable);
            out.type_annotation(group[0].ty());
        });
    }

    pub(super) fn type_annotation(&mut self, ty: Type) {
        self.symbol(": ");
        self.name(&ty.to_string());
    }

    /// `(n: int) returns r`
    pub fn signature(&mut self, procedure: &Procedure) {
        self.parenthesised(|out| out.typed(&procedure.parameters));
        if let Some(result) = &procedure.result {
            self.clause(" returns ", result);
        }
    }

    pub fn contract(&mut self, procedure: &Procedure) {
        self.limited(|out| out.statement(&procedure.contract));
    }

    /// `State(x = 1, a = [3, 1])`, or `?` for a hole.
    pub fn state(&mut self, state: Option<&[Binding]>) {
        let Some(bindings) = state else { return self.symbol("?") };
        self.name("State");
        let binding = |out: &mut Self, Binding { variable, values }: &Binding| {
            out.variable(variable);
            out.symbol(" = ");
            if variable.ty() == Type::Array {
                out.symbol("[");
                out.terms(values);
                out.symbol("]");
            } else {
                out.terms(values);
            }
        };
        if !bindings.is_empty() {
            self.parenthesised(|out| out.separated(bindings, ", ", binding));
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}
