//! Loops with their annotations, guarded commands and blocks.

use super::*;
use crate::language::notation::{self, Branch, For};
use crate::language::syntax::tree::{Annotations, Expr, ForHead};
use crate::trusted::logic::{Assertion, Block, Command, Has, Kind, Loop, Statement};

impl Resolver<'_> {
    /// A loop with this test, this body and these annotations.
    pub(super) fn annotated(
        &mut self,
        test: Resolved<Term>,
        body: Resolved<Command>,
        written: &Annotations,
    ) -> Resolved<Loop> {
        let clauses = Vec::from_iter(written.invariants.iter().chain(&written.history));
        let assertions = self.each(&clauses, |r, clause| r.assertion(clause));
        let cases = self.listed_terms(&written.cases, Some(Type::Bool));
        let split = self.listed_terms(&written.split, None);
        let variant = self.listed_terms(&written.measure, Some(Type::Int));
        let (assertions, split) = (assertions?, split?);
        if let Some((values, span)) = &split
            && values.iter().any(|value| value.ty() == Type::Array)
        {
            return self.report(*span, SplitsArray);
        }
        let (formulas, traces): (Vec<_>, Vec<_>) =
            assertions.into_iter().map(|Assertion { formula, trace }| (formula, trace)).unzip();
        let invariant = Assertion { formula: Term::all(formulas), trace: Trace::cat(&traces) };
        let span = clauses.iter().map(|clause| clause.span).reduce(Span::to);
        Ok(Loop {
            invariant: span.map(|span| (invariant, span)),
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

    /// The body may change neither the counter nor a variable of the bounds.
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
            return self.report_name(&head.counter, CounterChanges);
        }
        changed.push(counter.clone());
        for (bound, written) in [(&from, &head.first), (&limit, &head.last)] {
            if let Some(variable) = bound.variables().into_iter().find(|x| changed.contains(x)) {
                return self.report(written.span, BoundChanges(variable.name().clone()));
            }
        }
        let range = For { counter, from, limit, direction: head.direction, body };
        Ok(notation::for_loop(range, annotated, span))
    }

    pub(super) fn branches(
        &mut self,
        guards: &[Expr],
        bodies: Resolved<Vec<Command>>,
    ) -> Resolved<Vec<Branch>> {
        let terms = self.each(guards, |r, guard| match r.test(guard)? {
            test if test.has(Has::Either) => r.report(guard.span, ChoiceInGuard),
            test => Ok(test),
        })?;
        let written = zip(terms, bodies?).zip(guards);
        Ok(written.map(|((guard, body), e)| Branch { guard, body, span: e.span }).collect())
    }

    /// Several locals are nested blocks. `offset` is where the word `local` stands.
    pub(super) fn block(
        &mut self,
        locals: &[tree::Local],
        body: Resolved<Command>,
        offset: usize,
    ) -> Resolved<Command> {
        let starts = self.each(locals, |r, tree::Local { name, value }| {
            let variable = r.target(name)?;
            let targets = vec![variable.clone()];
            let (statement, end) = match value {
                Some(e) => (Statement::assign(targets, vec![r.value(e, variable.ty())?]), e.span),
                None => (Statement::havoc(targets), name.span),
            };
            Ok((variable, Command::new(Kind::Statement(statement), name.span.to(end))))
        })?;
        let mut body = body?;
        for (variable, start) in starts.into_iter().rev() {
            let head = Span::new(offset, start.span().end());
            body = Command::new(Kind::Local(Block { variable, start, body }), head);
            self.within_limits(head, body.height(), body.size())?;
        }
        Ok(body)
    }
}
