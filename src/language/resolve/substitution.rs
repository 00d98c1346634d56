//! Written substitutions, `P[x := e]`.
//!
//! A constant can hide in the body of a function, where a substitution on terms does not reach. So
//! such a function is first *lifted*: `f[N]` is a copy of `f` with a further parameter for `N`, and
//! `f(k)` equals `f[N](k, N)`. Then `f(k)[N := e]` is `f[N](k, e)`. The copy is an ordinary
//! definition, so its termination is checked too.

use super::*;
use crate::language::syntax::tree::{Expr, ExprKind};
use crate::trusted::logic::{Function, Has, Substitution};

#[derive(Clone)]
pub(super) struct Lifted {
    name: Name,
    /// The constants that the function mentions, also through its callees. Sorted by name.
    constants: Vec<Var>,
}

/// The function that this one is a lifted copy of, or else the function itself.
pub fn unlifted(function: &str) -> &str {
    function.split_once('[').map_or(function, |(original, _)| original)
}

fn call_lifted(term: &Term, copies: &Map<Name, Lifted>, done: &mut Map<Term, Term>) -> Term {
    if copies.is_empty() || !term.has(Has::Function) {
        return term.clone();
    } else if let Some(known) = done.get(term) {
        return known.clone();
    }
    let mut args: Vec<Term> = term.args().iter().map(|a| call_lifted(a, copies, done)).collect();
    let result = match term.function().and_then(|name| copies.get(name)) {
        Some(Lifted { name, constants }) => {
            args.extend(constants.iter().map(Var::term));
            Term::new(Op::Apply(name.clone(), term.ty()), args)
        }
        None => term.with_args(args),
    };
    done.insert(term.clone(), result.clone());
    result
}

impl Resolver<'_> {
    pub(super) fn substituted(
        &mut self,
        base: Term,
        targets: &[Expr],
        values: &[Expr],
        span: Span,
    ) -> Resolved<Term> {
        self.same_length(span, targets.len(), values.len())?;
        let mut substitution = Substitution::default();
        for (target, value) in zip(targets, values) {
            let variable = self.substituted_variable(target)?;
            // A parameter of a `rule` is a function of the program variables only. A substitution
            // for anything else would miss its occurrences in the formula that is passed later.
            if let Some(parameter) = self.parameter_in(&base)
                && base.has(Has::Function)
                && variable.role() != Role::Program
            {
                return self.report(target.span, SubstitutesInRuleParameter(parameter));
            }
            if substitution.0.iter().any(|(earlier, _)| *earlier == variable) {
                return self.report(target.span, TargetTwice(variable.name().clone()));
            }
            let value = self.typed(value, variable.ty())?;
            substitution.0.push((variable, value));
        }
        let is_target = |x: &Var| substitution.0.iter().any(|(target, _)| target == x);
        let term = match substitution.0.iter().any(|(x, _)| x.role() == Role::Constant) {
            true => self.expose_constants(&base, &is_target, span)?.substitute(&substitution),
            false => base.substitute(&substitution),
        };
        self.module.spellings.add(&term, Spelling::Substituted(base, substitution));
        Ok(term)
    }

    fn substituted_variable(&mut self, target: &Expr) -> Resolved<Var> {
        let is_variable = match &target.kind {
            ExprKind::Name { name, .. } => self.variable(name)?.is_some(),
            kind => matches!(kind, ExprKind::Old(_)),
        };
        if is_variable && let Some(variable) = Var::of(&self.expression(target, false)?) {
            return Ok(variable);
        }
        self.report(target.span, SubstitutesForNoVariable)
    }

    pub(super) fn same_length(
        &mut self,
        span: Span,
        targets: usize,
        values: usize,
    ) -> Resolved<()> {
        if targets == values { Ok(()) } else { self.report(span, ValueCount { targets, values }) }
    }

    /// An equal term, in which no function hides a `wanted` constant.
    fn expose_constants(
        &mut self,
        term: &Term,
        wanted: &dyn Fn(&Var) -> bool,
        span: Span,
    ) -> Resolved<Term> {
        let mut copies = Map::default();
        for name in term.functions() {
            if !self.lifted.contains_key(&name) {
                let lifted = self.nested(span, |r| r.lift(&name, span));
                self.lifted.insert(name.clone(), lifted);
            }
            let lifted = self.lifted[&name].clone()?;
            if let Some(lifted) = lifted.filter(|lifted| lifted.constants.iter().any(wanted)) {
                copies.insert(name, lifted);
            }
        }
        Ok(call_lifted(term, &copies, &mut Map::default()))
    }

    /// Defines the lifted copy of a function. None if the function depends on no constant.
    fn lift(&mut self, name: &Name, span: Span) -> Resolved<Option<Lifted>> {
        let Some(original) = self.definition_of(name, span)? else { return Ok(None) };
        // Marks the function as having no copy yet, so that a recursive call is not lifted again.
        self.lifted.insert(name.clone(), Ok(None));
        let mut constants =
            self.expose_constants(&original.function.body, &|_| true, span)?.variables();
        constants.retain(|x| x.role() == Role::Constant);
        constants.sort_by(|a, b| a.name().cmp(b.name()));
        if constants.is_empty() {
            return Ok(None);
        }
        let names: Vec<&str> = constants.iter().map(|x| &**x.name()).collect();
        let lifted = Lifted { name: format!("{name}[{}]", names.join(", ")).into(), constants };
        self.lifted.insert(name.clone(), Ok(Some(lifted.clone())));

        let (mut parameters, mut renaming) =
            (original.function.parameters, Substitution::default());
        for constant in &lifted.constants {
            let parameter = Var::fresh(constant.name(), constant.ty(), Role::Parameter);
            renaming.0.push((constant.clone(), parameter.term()));
            parameters.push(parameter);
        }
        let copy = |r: &mut Self, term: &Term| {
            Ok(r.expose_constants(term, &|_| true, span)?.substitute(&renaming))
        };
        let body = copy(self, &original.function.body)?;
        let measure = self.each(&original.measure, copy)?;
        let function = Function { name: lifted.name.clone(), parameters, body };
        self.module.definitions.push(Definition { function, measure, ..original });
        Ok(Some(lifted))
    }
}
