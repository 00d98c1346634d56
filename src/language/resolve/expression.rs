//! Expressions and their types.

use super::{Meaning, Reported, Resolved, Resolver, Space, Spelling};
use crate::language::syntax::tree::{Expr, ExprKind, Ident};
use crate::text::{Code, Diagnostic, Span, count, limits};
use crate::trusted::logic::{Has, Op, Role, Substitution, Term, Type, Var};
use num_bigint::BigInt;

fn describe(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an integer",
        Type::Bool => "a formula",
        Type::Array => "an array",
        Type::Trace => "a trace",
    }
}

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
        self.record_conjuncts(e, &term);
        Ok(term)
    }

    fn record_conjuncts(&mut self, e: &Expr, term: &Term) {
        match &e.kind {
            ExprKind::Group => self.record_conjuncts(&e.children[0], term),
            ExprKind::Op(Op::And) => {
                e.children.iter().zip(term.args()).for_each(|(e, t)| self.record_conjuncts(e, t))
            }
            ExprKind::Comparisons(ops) if ops.len() > 1 => {
                let links = e.children.windows(2).map(|sides| sides[0].span.to(sides[1].span));
                self.module.conjuncts.extend(links.zip(term.args().iter().cloned()));
            }
            _ => self.module.conjuncts.push((e.span, term.clone())),
        }
    }

    /// An expression that means the same in every state.
    pub(super) fn stateless(&mut self, e: &Expr, ty: Option<Type>, place: &str) -> Resolved<Term> {
        let term = self.expression(e, false)?;
        if term.has(Has::ProgramVariable) || term.has(Has::Old) {
            let in_state = |x: &Var| matches!(x.role(), Role::Program | Role::Old);
            let name = term.variables().into_iter().find(in_state).ok_or(Reported)?.name().clone();
            let message = format!("{place} cannot mention the program variable `{name}`");
            return self.type_error(
                e.span,
                message,
                "use a parameter, a bound variable or a `const`",
            );
        }
        let ty = ty.unwrap_or(term.ty());
        self.expect(term, ty, e.span)
    }

    pub(super) fn expect(&mut self, term: Term, ty: Type, span: Span) -> Resolved<Term> {
        if term.ty() == ty {
            return Ok(term);
        }
        let error = Diagnostic::new(
            Code::Type,
            span,
            format!("expected {}, but this is {}", describe(ty), describe(term.ty())),
        );
        self.report(match (ty, term.ty()) {
            (Type::Bool, Type::Int) => error.help("compare it with something, as in `x != 0`"),
            (Type::Int, Type::Array) => error.help("read one of its cells, as in `a[i]`"),
            _ => error,
        })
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
                let message = format!("this number has more than {} digits", limits::LITERAL_DIGITS);
                self.report(Diagnostic::new(Code::Limit, e.span, message))
            }
            ExprKind::Number(digits) => digits.parse::<BigInt>().map(Term::int).map_err(|_| Reported),
            ExprKind::Bool(value) => Ok(Term::new(if *value { Op::And } else { Op::Or }, [])),
            ExprKind::Power => {
                let operands = self.each(&e.children, |r, operand| r.typed(operand, Type::Int))?;
                Ok(Term::new(Op::Apply(self.library_pow(), Type::Int), operands))
            }
            ExprKind::Char(c) => {
                let printable = !c.is_control() && (c.is_ascii() || c.is_alphanumeric()) && !"'\\".contains(*c);
                Ok(Term::new(Op::Int(u32::from(*c).into(), printable.then(|| format!("'{c}'").into())), []))
            }
            ExprKind::Name { name, primed } => self.named(name, *primed, e),
            ExprKind::Old(name) => self.old(name, e.span),
            ExprKind::Group => self.expression(&e.children[0], in_test),
            ExprKind::Op(Op::Either) if !in_test => self.type_error(
                e.span,
                "`*` cannot stand here",
                "`*` is a free choice: it stands in the test of an `if` or `while`, under `!`, `&&` and `||`, or in `x := *`",
            ),
            ExprKind::Op(op) => self.operation(op, e, in_test && matches!(op, Op::Not | Op::And | Op::Or)),
            ExprKind::Comparisons(ops) => {
                let sides = self.each(&e.children, |r, side| r.expression(side, false))?;
                let ty = if matches!(ops[..], [Op::Eq | Op::Ne]) { sides[0].ty() } else { Type::Int };
                let sides = self.each(sides.into_iter().zip(&e.children), |r, (side, e)| r.expect(side, ty, e.span))?;
                Ok(Term::all(ops.iter().zip(sides.windows(2)).map(|(op, pair)| Term::new(op.clone(), pair))))
            }
            ExprKind::Quantifier { universal, binders } => {
                self.within_limits(e.span, binders.len() as u32, 0)?;
                let (bound, outer) = (self.parameters(binders, Role::Witness)?, self.scope.locals.len());
                self.scope.locals.extend(bound.iter().cloned());
                let body = self.formula(&e.children[0]);
                self.scope.locals.truncate(outer);
                let quantify = if *universal { Term::forall } else { Term::exists };
                bound.iter().try_rfold(body?, |body, x| self.nested(e.span, |_| Ok(quantify(x, &body))))
            }
            ExprKind::Update(targets) => {
                let base = self.expression(&e.children[0], false)?;
                match (base.ty(), e.children[1..].split_at(*targets)) {
                    (Type::Array, ([index], [value])) => {
                        let cell = self.each([index, value], |r, e| r.typed(e, Type::Int))?;
                        Ok(Term::new(Op::Store, [vec![base], cell].concat()))
                    }
                    (Type::Array, _) => self.type_error(e.span, "this updates several cells at once", "write `a[i := v][j := w]`"),
                    (_, (targets, values)) => self.substituted(base, targets, values, e.span),
                }
            }
        }
    }

    fn operation(&mut self, op: &Op, e: &Expr, in_test: bool) -> Resolved<Term> {
        let operands = self.each(&e.children, |r, operand| r.expression(operand, in_test))?;
        if *op == Op::Select && operands[0].ty() == Type::Bool {
            let (value, x) =
                self.source.slice(e.children[1].span).rsplit_once('/').unwrap_or(("e", "x"));
            let help = format!("write `[{} := {}]`", x.trim(), value.trim());
            return self.type_error(e.span, "this is not how a substitution is written", help);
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

    pub(super) fn local_or_global(&mut self, name: &Ident) -> Resolved<Meaning> {
        match self.scope.locals.iter().rfind(|local| *local.name() == name.name) {
            Some(local) => Ok(Meaning::Term(Vec::new(), local.term())),
            None => self.look_up(Space::Expression, name),
        }
    }

    /// The variable that this name declares, if it is not an abbreviation or a function.
    pub(super) fn variable(&mut self, name: &Ident) -> Resolved<Option<Var>> {
        let Meaning::Term(parameters, term) = self.local_or_global(name)? else { return Ok(None) };
        Ok(Var::of(&term).filter(|x| parameters.is_empty() && *x.name() == name.name))
    }

    fn named(&mut self, name: &Ident, primed: bool, e: &Expr) -> Resolved<Term> {
        if e.span != name.span
            && self.names_only_a_procedure(name)
            && self.module.symbol(Space::Expression, &name.name).is_none()
        {
            let help = format!(
                "call it first, in a command of its own such as `x := {}(...)`, and use `x` here",
                name.name
            );
            return self.type_error(
                e.span,
                format!("the procedure `{}` cannot be called inside an expression", name.name),
                help,
            );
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
            Meaning::Signature(..) if primed => {
                self.type_error(name.span, "a `fun` cannot be primed", "prime its arguments")
            }
            Meaning::Signature(parameters, result) => Ok(Term::new(
                Op::Apply(self.function_name(&name.name), result),
                self.arguments(name, &parameters, &e.children)?,
            )),
            _ => Err(Reported),
        }
    }

    pub(super) fn arguments(
        &mut self,
        name: &Ident,
        parameters: &[Var],
        given: &[Expr],
    ) -> Resolved<Vec<Term>> {
        if parameters.len() != given.len() {
            let message = format!(
                "`{}` takes {}, but is given {}",
                name.name,
                count(parameters.len(), "argument"),
                given.len()
            );
            return self.report(Diagnostic::new(Code::Type, name.span, message));
        }
        self.each(parameters.iter().zip(given), |r, (parameter, argument)| {
            r.typed(argument, parameter.ty())
        })
    }

    fn primed(&mut self, ident: &Ident, body: &Term) -> Resolved<Term> {
        let Ident { name, span } = ident;
        let Some(listed) = self.scope.primed.clone() else {
            let help = "`x'` is the value after a statement, and stands only in `R` and `W` of `x : [ G ~> R | W ]`; \
                to speak of an earlier value, name it with a `const`";
            return self.type_error(*span, "a prime cannot stand here", help);
        };
        let symbol = self
            .module
            .index
            .get(&(Space::Expression, name.clone()))
            .map(|&at| &self.module.symbols[at]);
        let is_pred = symbol.is_some_and(|symbol| symbol.keyword == "pred")
            || self.rule_parameter(Space::Expression, name).is_some();
        match self.variable(ident)? {
            Some(x) if listed.contains(&x) => Ok(x.primed()),
            None if is_pred => Ok(body.prime(&listed)),
            _ => self.type_error(
                *span,
                format!("`{name}` is primed, but this statement does not list it"),
                "only the program variables before the `:` can change",
            ),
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
            _ => self.misplaced_old(span),
        }
    }

    pub(super) fn misplaced_old<T>(&mut self, span: Span) -> Resolved<T> {
        let help = "`old(x)` stands in the proof and the annotations of an `impl`, for an `x` that the procedure lists; \
            elsewhere, name an earlier value with a `const`";
        self.type_error(span, "`old` cannot stand here", help)
    }

    pub(super) fn substituted(
        &mut self,
        base: Term,
        targets: &[Expr],
        values: &[Expr],
        span: Span,
    ) -> Resolved<Term> {
        self.same_length(span, targets.len(), values.len())?;
        let mut substitution = Substitution::default();
        for (target, value) in targets.iter().zip(values) {
            let variable = match &target.kind {
                ExprKind::Name { name, .. } if self.variable(name)?.is_some() => {
                    Var::of(&self.expression(target, false)?)
                }
                ExprKind::Old(_) => Var::of(&self.expression(target, false)?),
                _ => None,
            };
            let Some(variable) = variable else {
                let help =
                    "the variable comes first: `Q[x := e]`; for a cell, write `Q[a := a[i := e]]`";
                return self.type_error(
                    target.span,
                    "only a variable can be substituted for",
                    help,
                );
            };
            if let Some(parameter) = self
                .parameter_in(&base)
                .filter(|_| base.has(Has::Function) && variable.role() != Role::Program)
            {
                let message = format!(
                    "only a program variable can be substituted for in the parameter `{parameter}`"
                );
                return self.type_error(
                    target.span,
                    message,
                    "the rule does not know which constants it mentions",
                );
            }
            if substitution.0.iter().any(|(earlier, _)| *earlier == variable) {
                return self.repeated_target(target.span, &variable);
            }
            let value = self.typed(value, variable.ty())?;
            substitution.0.push((variable, value));
        }
        let term = base.substitute(&substitution);
        self.module.spellings.add(&term, Spelling::Substituted(base, substitution));
        Ok(term)
    }

    pub(super) fn same_length(
        &mut self,
        span: Span,
        targets: usize,
        values: usize,
    ) -> Resolved<()> {
        if targets == values {
            return Ok(());
        }
        let message = format!(
            "there {} {} but {}",
            if targets == 1 { "is" } else { "are" },
            count(targets, "target"),
            count(values, "value")
        );
        self.type_error(span, message, "give each target one value, as in `x, y := 1, 2`")
    }

    pub(super) fn repeated_target<T>(&mut self, span: Span, target: &Var) -> Resolved<T> {
        self.type_error(
            span,
            format!("`{}` is a target twice", target.name()),
            "all targets change at once, so each stands once",
        )
    }
}
