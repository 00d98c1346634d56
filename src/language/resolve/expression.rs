//! Expressions and formulas, with the checks of their types.

use super::*;
use crate::language::library;
use crate::language::spellings::{char_spelling, locate_conjuncts};
use crate::language::syntax::tree::{Expr, ExprKind};
use crate::trusted::logic::{Has, Substitution};
use num_bigint::BigInt;

impl Resolver<'_> {
    pub(super) fn formula(&mut self, e: &Expr) -> Resolved<Term> {
        self.typed(e, Type::Bool)
    }

    pub(super) fn typed(&mut self, e: &Expr, ty: Type) -> Resolved<Term> {
        let term = self.expression(e, false)?;
        self.expect(term, ty, e.span)
    }

    /// A formula whose conjuncts a message may point at.
    pub(super) fn stated_formula(&mut self, e: &Expr) -> Resolved<Term> {
        let term = self.formula(e)?;
        locate_conjuncts(e, &term, &mut self.module.conjuncts);
        Ok(term)
    }

    /// An expression that means the same in every state, as it must after `keyword`.
    pub(super) fn stateless(
        &mut self,
        e: &Expr,
        ty: Option<Type>,
        keyword: &'static str,
    ) -> Resolved<Term> {
        let term = self.expression(e, false)?;
        if term.has(Has::ProgramVariable) || term.has(Has::Old) {
            return self.report(e.span, DependsOnState { keyword, term });
        }
        let ty = ty.unwrap_or(term.ty());
        self.expect(term, ty, e.span)
    }

    pub(super) fn expect(&mut self, term: Term, expected: Type, span: Span) -> Resolved<Term> {
        let found = term.ty();
        if found == expected { Ok(term) } else { self.report(span, WrongType { expected, found }) }
    }

    /// `in_test` says whether the test `*` may stand here.
    pub(super) fn expression(&mut self, e: &Expr, in_test: bool) -> Resolved<Term> {
        let term = self.nested(e.span, |r| r.unchecked_expression(e, in_test))?;
        self.within_limits(e.span, term.height(), term.size())?;
        Ok(term)
    }

    fn unchecked_expression(&mut self, e: &Expr, in_test: bool) -> Resolved<Term> {
        match &e.kind {
            ExprKind::Number(digits) if digits.len() > limits::LITERAL_DIGITS => {
                self.report(e.span, TooManyDigits)
            }
            ExprKind::Number(digits) => digits.parse::<BigInt>().map(Term::int).or(Err(Reported)),
            ExprKind::Bool(value) => Ok(Term::bool(*value)),
            ExprKind::Power => {
                let operands = self.each(&e.children, |r, operand| r.typed(operand, Type::Int))?;
                Ok(Term::new(Op::Apply(library::pow(), Type::Int), operands))
            }
            ExprKind::Char(c) => {
                Ok(Term::new(Op::Int(u32::from(*c).into(), char_spelling(*c)), []))
            }
            ExprKind::Name { name, primed } => self.named(name, *primed, e),
            ExprKind::Old(name) => self.old(name, e.span),
            ExprKind::Group => self.expression(&e.children[0], in_test),
            ExprKind::Op(Op::Either) if !in_test => self.report(e.span, MisplacedChoice),
            ExprKind::Op(op) => {
                self.operation(op, e, in_test && matches!(op, Op::Not | Op::And | Op::Or))
            }
            ExprKind::Comparisons(ops) => self.comparisons(ops, &e.children),
            ExprKind::Quantifier { universal, binders } => {
                self.within_limits(e.span, binders.len() as u32, 0)?;
                let bound = self.parameters(binders, Role::Witness)?;
                let outer = self.scope.locals.len();
                self.scope.locals.extend(bound.iter().cloned());
                let body = self.formula(&e.children[0]);
                self.scope.locals.truncate(outer);
                let quantify = if *universal { Term::forall } else { Term::exists };
                let bind = |body, x| self.nested(e.span, |_| Ok(quantify(x, &body)));
                bound.iter().try_rfold(body?, bind)
            }
            ExprKind::Update(targets) => {
                let base = self.expression(&e.children[0], false)?;
                match (base.ty(), e.children[1..].split_at(*targets)) {
                    (Type::Array, ([index], [value])) => {
                        let cell = self.each([index, value], |r, e| r.typed(e, Type::Int))?;
                        Ok(Term::new(Op::Store, [vec![base], cell].concat()))
                    }
                    (Type::Array, _) => self.report(e.span, SeveralCells),
                    (_, (targets, values)) => self.substituted(base, targets, values, e.span),
                }
            }
        }
    }

    /// `a < b <= c` is `a < b && b <= c`. Only a single `=` or `!=` takes more than integers.
    fn comparisons(&mut self, ops: &[Op], written: &[Expr]) -> Resolved<Term> {
        let sides = self.each(written, |r, side| r.expression(side, false))?;
        let ty = if matches!(ops, [Op::Eq | Op::Ne]) { sides[0].ty() } else { Type::Int };
        let sides = self.each(zip(sides, written), |r, (side, e)| r.expect(side, ty, e.span))?;
        Ok(Term::all(zip(ops, sides.windows(2)).map(|(op, pair)| Term::new(op.clone(), pair))))
    }

    fn operation(&mut self, op: &Op, e: &Expr, in_test: bool) -> Resolved<Term> {
        let operands = self.each(&e.children, |r, operand| r.expression(operand, in_test))?;
        if *op == Op::Select && operands[0].ty() == Type::Bool {
            return self.report(e.span, FormulaWithIndex(e.children[1].span));
        }
        let branch = operands.get(1).map_or(Type::Int, Term::ty);
        let wanted = |position: usize| match (op, position) {
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, _) | (Op::Ite, 0) => Type::Bool,
            (Op::Ite, _) => branch,
            (Op::Select, 0) => Type::Array,
            _ => Type::Int,
        };
        let checked = self.each(operands.into_iter().enumerate(), |r, (at, term)| {
            r.expect(term, wanted(at), e.children[at].span)
        });
        Ok(Term::new(op.clone(), checked?))
    }

    fn named(&mut self, name: &Ident, primed: bool, e: &Expr) -> Resolved<Term> {
        let has_parentheses = e.span != name.span;
        if has_parentheses
            && self.names_only_a_procedure(name)
            && self.module.symbol(Space::Expression, &name.name).is_none()
        {
            return self.report(e.span, CallInExpression(name.name.clone()));
        }
        match self.local_or_global(name)? {
            Meaning::Term(parameters, body) => {
                let body = if primed { self.primed(name, &body)? } else { body };
                let arguments = self.arguments(name, &parameters, &e.children)?;
                let term = body.substitute(&Substitution::of(&parameters, &arguments));
                if !primed && !arguments.is_empty() {
                    self.module.spellings.add(&term, Spelling::Call(name.name.clone(), arguments));
                }
                Ok(term)
            }
            Meaning::Signature(..) if primed => self.report(name.span, PrimedFunction),
            Meaning::Signature(parameters, result) => {
                let arguments = self.arguments(name, &parameters, &e.children)?;
                Ok(Term::new(Op::Apply(self.function_name(&name.name), result), arguments))
            }
            _ => Err(Reported),
        }
    }

    pub(super) fn arguments(
        &mut self,
        name: &Ident,
        parameters: &[Var],
        given: &[Expr],
    ) -> Resolved<Vec<Term>> {
        let (expected, found) = (parameters.len(), given.len());
        if expected != found {
            return self
                .report(name.span, ArgumentCount { name: name.name.clone(), expected, found });
        }
        self.each(zip(parameters, given), |r, (parameter, e)| r.typed(e, parameter.ty()))
    }

    /// `x'` for a variable. For a `pred`, its body with all listed variables primed.
    fn primed(&mut self, name: &Ident, body: &Term) -> Resolved<Term> {
        let Some(listed) = self.scope.primed.clone() else {
            return self.report(name.span, MisplacedPrime);
        };
        let is_pred = self.module.keyword(Space::Expression, &name.name) == Some("pred")
            || self.rule_parameter(Space::Expression, &name.name).is_some();
        match self.variable(name)? {
            Some(x) if listed.contains(&x) => Ok(x.primed()),
            None if is_pred => Ok(body.prime(&listed)),
            _ => self.report_name(name, PrimedButUnlisted),
        }
    }

    fn old(&mut self, name: &Ident, span: Span) -> Resolved<Term> {
        let variable = self.variable(name)?.filter(|x| x.role() == Role::Program);
        match (variable, &self.scope.old) {
            (Some(x), Some(listed)) if listed.contains(&x) => Ok(x.with_role(Role::Old).term()),
            (Some(x), None) => {
                self.abbreviated_olds.push((span, x.clone()));
                Ok(x.with_role(Role::Old).term())
            }
            _ => self.report(span, MisplacedOld),
        }
    }

    pub(super) fn without_old(&mut self, term: Term, span: Span) -> Resolved<Term> {
        if term.has(Has::Old) { self.report(span, MisplacedOld) } else { Ok(term) }
    }
}
