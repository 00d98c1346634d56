//! Loops with their annotations, guarded commands and blocks.

use super::{Resolved, Resolver};
use crate::language::notation::{self, Branch, For};
use crate::language::syntax::tree::{self, Annotations, Expr, ForHead};
use crate::text::Span;
use crate::trusted::logic::{
    Assertion, Block, Command, Has, Kind, Loop, Statement, Term, Trace, Type,
};

impl Resolver<'_> {
    /// A loop with this test, this body and these annotations.
    pub(super) fn annotated(
        &mut self,
        test: Resolved<Term>,
        body: Resolved<Command>,
        written: &Annotations,
    ) -> Resolved<Loop> {
        let clauses: Vec<&tree::Assertion> =
            written.invariants.iter().chain(&written.history).collect();
        let assertions = self.each(&clauses, |r, clause| r.assertion(clause));
        let cases = self.listed_terms(&written.cases, Some(Type::Bool));
        let split = self.listed_terms(&written.split, None);
        let variant = self.listed_terms(&written.measure, Some(Type::Int));
        let (assertions, split) = (assertions?, split?);
        if let Some((values, span)) = &split
            && values.iter().any(|value| value.ty() == Type::Array)
        {
            return self.type_error(
                *span,
                "`split` takes integers and formulas, not an array",
                "name the cells that matter",
            );
        }
        let formula = Term::all(assertions.iter().map(|assertion| assertion.formula.clone()));
        let trace = Trace::cat(
            &assertions.iter().map(|assertion| assertion.trace.clone()).collect::<Vec<_>>(),
        );
        let span = clauses.iter().map(|clause| clause.span).reduce(Span::to);
        Ok(Loop {
            invariant: span.map(|span| (Assertion { formula, trace }, span)),
            has_history: written.history.is_some(),
            cases: cases?,
            split,
            variant: variant?,
            ..Loop::new(test?, body?)
        })
    }

    fn listed_terms(
        &mut self,
        written: &[Expr],
        ty: Option<Type>,
    ) -> Resolved<Option<(Vec<Term>, Span)>> {
        let terms = self.each(written, |r, e| r.annotating(e, ty))?;
        Ok(written.iter().map(|e| e.span).reduce(Span::to).map(|span| (terms, span)))
    }

    /// An expression in an annotation, where `old` may stand as it may in an assertion.
    pub(super) fn annotating(&mut self, e: &Expr, ty: Option<Type>) -> Resolved<Term> {
        let term = self.expression(e, false)?;
        self.check_olds(&Assertion::of(&term), e.span)?;
        let ty = ty.unwrap_or(term.ty());
        self.expect(term, ty, e.span)
    }

    pub(super) fn for_loop(
        &mut self,
        head: &ForHead,
        body: Resolved<Command>,
        span: Span,
    ) -> Resolved<Command> {
        let counter = self.target(&head.counter)?;
        self.expect(counter.term(), Type::Int, head.counter.span)?;
        let [from, limit] = [&head.first, &head.last].map(|e| self.value(e, Type::Int));
        let annotated = self.annotated(Ok(Term::bool(true)), body, &head.annotations)?;
        let (from, limit, body) = (from?, limit?, annotated.body.clone());
        let mut changed = body.changes();
        if changed.contains(&counter) {
            let message =
                format!("the body of this `for` loop can change its counter `{}`", counter.name());
            return self.type_error(
                head.counter.span,
                message,
                "use another variable in the body, or write a `while` loop",
            );
        }
        changed.push(counter.clone());
        for (bound, written) in [(&from, &head.first), (&limit, &head.last)] {
            if let Some(variable) = bound.variables().into_iter().find(|x| changed.contains(x)) {
                let message = format!(
                    "this bound mentions `{}`, which the `for` loop changes",
                    variable.name()
                );
                return self.type_error(
                    written.span,
                    message,
                    "copy the bound to another variable first, or write a `while` loop",
                );
            }
        }
        Ok(notation::for_loop(
            For { counter, from, limit, direction: head.direction, body },
            annotated,
            span,
        ))
    }

    pub(super) fn branches(
        &mut self,
        guards: &[Expr],
        bodies: Resolved<Vec<Command>>,
    ) -> Resolved<Vec<Branch>> {
        let terms = self.each(guards, |r, guard| match r.test(guard)? {
            test if test.has(Has::Either) => r.type_error(
                guard.span,
                "a guard cannot hold `*`",
                "write `true`: any branch whose guard holds may be taken",
            ),
            test => Ok(test),
        })?;
        let written = terms.into_iter().zip(bodies?).zip(guards);
        Ok(written.map(|((guard, body), e)| Branch { guard, body, span: e.span }).collect())
    }

    /// Several locals are nested blocks.
    pub(super) fn block(
        &mut self,
        locals: &[tree::Local],
        body: Resolved<Command>,
        start: usize,
    ) -> Resolved<Command> {
        let starts = self.each(locals, |r, local| {
            let variable = r.target(&local.name)?;
            let (statement, end) = match &local.value {
                Some(e) => (
                    Statement::assign(vec![variable.clone()], vec![r.value(e, variable.ty())?]),
                    e.span,
                ),
                None => (Statement::havoc(vec![variable.clone()]), local.name.span),
            };
            Ok((variable, Command::new(Kind::Statement(statement), local.name.span.to(end))))
        })?;
        let mut command = body?;
        for (variable, first) in starts.into_iter().rev() {
            let head = Span::new(start, first.span().end());
            command =
                Command::new(Kind::Local(Block { variable, start: first, body: command }), head);
            self.within_limits(head, command.height(), command.size())?;
        }
        Ok(command)
    }
}
