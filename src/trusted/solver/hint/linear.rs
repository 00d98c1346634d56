//! Abstracts quantifiers and nonlinear arithmetic out of a hinted query. Z3 decides what remains at
//! once, and alike in every version.

use super::PolynomialExpander;
use crate::trusted::logic::{Map, Op, Role, Term, Type, Var};
use num_traits::Zero;

/// Replaces each quantifier and each nonlinear product by a variable, and nonlinear division by an
/// uninterpreted function. Satisfiable formulas stay satisfiable: give each new variable the value
/// of the term that it replaces.
#[derive(Default)]
pub struct Lineariser {
    expander: PolynomialExpander,
    done: Map<Term, Term>,
}

impl Lineariser {
    pub fn formula(&mut self, formula: &Term) -> Term {
        let expanded = self.expander.expand(formula);
        self.abstracted(&expanded)
    }

    fn abstracted(&mut self, term: &Term) -> Term {
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let is_nonzero_number =
            |term: &Term| matches!(term.op(), Op::Int(value, _) if !value.is_zero());
        let unknown = || Var::fresh(&"opaque".into(), term.ty(), Role::Witness).term();
        let mut operands =
            || term.args().iter().map(|arg| self.abstracted(arg)).collect::<Vec<_>>();
        let result = match (term.op(), term.args()) {
            (Op::Forall(..) | Op::Exists(..), _) => unknown(),
            // Any other binder is replaced whole too, since a part of its body has no single value.
            (_, args) if args.iter().any(|arg| arg.loose() > 0) => unknown(),
            (Op::Mul, [coefficient, _]) if !is_nonzero_number(coefficient) => unknown(),
            // No function in a source file has a name that starts with a dot.
            (Op::Div, [_, divisor]) if !is_nonzero_number(divisor) => {
                Term::new(Op::Apply(".div".into(), Type::Int), operands())
            }
            (Op::Mod, [_, divisor]) if !is_nonzero_number(divisor) => {
                Term::new(Op::Apply(".mod".into(), Type::Int), operands())
            }
            _ => term.with_args(operands()),
        };
        self.done.insert(term.clone(), result.clone());
        result
    }
}
