//! Commands. Each atomic command becomes the specification statement that it stands for.

use super::*;
use crate::language::notation;
use crate::language::syntax::tree::{CommandKind, Expr, ExprKind, Target};
use crate::trusted::logic::{Command, Conditional, Form, Has, Kind, Specification, Statement};

fn only(parts: Resolved<Vec<Command>>) -> Resolved<Command> {
    parts?.pop().ok_or(Reported)
}

impl Resolver<'_> {
    pub(super) fn command(&mut self, written: &tree::Command) -> Resolved<Command> {
        let command = self.nested(written.span, |r| r.unchecked_command(written))?;
        self.within_limits(written.span, command.height(), command.size())?;
        Ok(command)
    }

    fn unchecked_command(&mut self, written: &tree::Command) -> Resolved<Command> {
        let parts = self.each(&written.children, Self::command);
        let head = |last: &Expr| Span::new(written.span.start(), last.span.end());
        let (kind, span) = match &written.kind {
            CommandKind::Seq if written.children.len() == 1 => return only(parts),
            CommandKind::Seq => (Kind::Seq(parts?), written.span),
            CommandKind::Annotation(assertion) => {
                (Kind::Annotation(self.assertion(assertion)?), written.span)
            }
            CommandKind::If { test, has_else } => {
                let (span, test) = (head(test), self.test(test)?);
                let mut branches = parts?.into_iter();
                let then = branches.next().ok_or(Reported)?;
                let otherwise = branches.next().unwrap_or_else(|| Command::skip(span));
                (Kind::If(Conditional { test, then, otherwise, has_else: *has_else }), span)
            }
            CommandKind::While(repeat) | CommandKind::Repeat(repeat) => {
                let test = self.test(&repeat.test);
                let annotated = self.annotated(test, only(parts), &repeat.annotations)?;
                if matches!(written.kind, CommandKind::Repeat(_)) {
                    return Ok(notation::repeat_loop(annotated, repeat.test.span));
                }
                (Kind::While(annotated), head(&repeat.test))
            }
            CommandKind::For(range) => return self.for_loop(range, only(parts), head(&range.last)),
            CommandKind::Local(locals) => {
                return self.block(locals, only(parts), written.span.start());
            }
            CommandKind::Alt { guards } => {
                return Ok(notation::guarded_if(self.branches(guards, parts)?, head(&guards[0])));
            }
            CommandKind::Do { guards, annotations } => {
                let branches = self.branches(guards, parts);
                let (test, body) = (Term::bool(true), Command::skip(written.span));
                let annotated = self.annotated(Ok(test), Ok(body), annotations)?;
                return Ok(notation::guarded_do(branches?, annotated, guards[0].span));
            }
            CommandKind::Named(name) => return self.named_program(name),
            atomic => {
                let statement = self.statement(atomic, written.span)?;
                for term in statement.terms() {
                    self.within_limits(written.span, term.height(), term.size())?;
                    self.without_old(term.clone(), written.span)?;
                }
                (Kind::Statement(statement), written.span)
            }
        };
        Ok(Command::new(kind, span))
    }

    fn named_program(&mut self, name: &Ident) -> Resolved<Command> {
        let Meaning::Program(command) = self.look_up(Space::Command, name)? else {
            return self.report_name(name, ProcedureWithoutParentheses);
        };
        if !self.abbreviated_olds.is_empty() {
            for annotation in command.annotations() {
                self.check_olds(&annotation, name.span)?;
            }
        }
        Ok(command)
    }

    fn statement(&mut self, written: &CommandKind, span: Span) -> Resolved<Statement> {
        let mut given = Specification::nothing();
        let form = match written {
            CommandKind::Emit(name) => {
                given.trace = self.named_trace(name)?;
                let event = given.trace.term();
                if event.event_name().is_none() || self.parameter_in(event).is_some() {
                    return self.report_name(name, NotAnEvent);
                }
                Form::Emit
            }
            CommandKind::Assume(formula) => {
                given.relation = self.formula(formula)?;
                Form::Assume
            }
            CommandKind::Assert(formula) => {
                given.guard = self.stated_formula(formula)?;
                Form::Assert
            }
            CommandKind::Assign { targets, values } => match (&targets[..], &values[..]) {
                ([Target { index: None, .. }], [Expr { kind: ExprKind::Op(Op::Either), .. }]) => {
                    given.targets = self.listed(targets)?;
                    Form::Havoc
                }
                _ if let Some(call) = self.call_with_result(targets, values) => return call,
                _ => return self.assignment(targets, values, span),
            },
            CommandKind::Spec(spec) => {
                let targets = self.listed(&spec.targets)?;
                let guard = self.stated_formula(&spec.guard);
                self.scope.primed = Some(targets.clone());
                let relation = self.stated_formula(&spec.relation);
                let trace = self.statement_trace(spec.trace.as_ref());
                self.scope.primed = None;
                given =
                    Specification { targets, guard: guard?, relation: relation?, trace: trace? };
                Form::Spec
            }
            CommandKind::Call { name, arguments } => return self.call(name, arguments, None),
            _ => Form::Skip,
        };
        Ok(Statement::new(form, given))
    }

    /// `a[i], a[j] := d, e` is `a := a[i := d][j := e]`. Any other target stands only once.
    fn assignment(
        &mut self,
        targets: &[Target],
        values: &[Expr],
        span: Span,
    ) -> Resolved<Statement> {
        self.same_length(span, targets.len(), values.len())?;
        let pairs = self.each(zip(targets, values), |r, (target, value)| {
            let variable = r.target(&target.name)?;
            let index = target.index.as_ref().map(|index| r.value(index, Type::Int)).transpose()?;
            if index.is_some() {
                r.expect(variable.term(), Type::Array, target.name.span)?;
            }
            let value = r.value(value, if index.is_some() { Type::Int } else { variable.ty() })?;
            Ok((variable, index, value))
        })?;
        let (mut variables, mut terms) = (Vec::new(), Vec::<Term>::new());
        let mut is_by_cell = Vec::new();
        for ((variable, index, value), Target { name, .. }) in zip(pairs, targets) {
            match (variables.iter().position(|earlier| *earlier == variable), index) {
                (Some(at), Some(index)) if is_by_cell[at] => {
                    terms[at] = Term::new(Op::Store, [terms[at].clone(), index, value]);
                    self.within_limits(name.span, terms[at].height(), terms[at].size())?;
                }
                (Some(_), _) => return self.report_name(name, TargetTwice),
                (None, index) => {
                    is_by_cell.push(index.is_some());
                    terms.push(match index {
                        Some(index) => Term::new(Op::Store, [variable.term(), index, value]),
                        None => value,
                    });
                    variables.push(variable);
                }
            }
        }
        Ok(Statement::assign(variables, terms))
    }

    /// The variables before the `:` of a specification statement.
    fn listed(&mut self, targets: &[Target]) -> Resolved<Vec<Var>> {
        let mut listed = Vec::new();
        for target in targets {
            let variable = self.target(&target.name)?;
            if let Some(index) = &target.index {
                return self.report(index.span, ListsCell);
            } else if listed.contains(&variable) {
                return self.report_name(&target.name, TargetTwice);
            }
            listed.push(variable);
        }
        Ok(listed)
    }

    pub(super) fn target(&mut self, name: &Ident) -> Resolved<Var> {
        match self.variable(name)? {
            Some(variable) if variable.role() == Role::Program => Ok(variable),
            other => {
                let is_parameter = other.is_some_and(|x| x.role() == Role::Parameter);
                self.report(name.span, NotAssignable { name: name.name.clone(), is_parameter })
            }
        }
    }

    pub(super) fn value(&mut self, e: &Expr, ty: Type) -> Resolved<Term> {
        let term = self.typed(e, ty)?;
        self.executable(term, e.span)
    }

    pub(super) fn test(&mut self, e: &Expr) -> Resolved<Term> {
        let term = self.expression(e, true)?;
        let term = self.expect(term, Type::Bool, e.span)?;
        self.executable(term, e.span)
    }

    pub(super) fn executable(&mut self, term: Term, span: Span) -> Resolved<Term> {
        if term.has(Has::Quantifier) {
            return self.report(span, QuantifierInProgram);
        }
        self.without_old(term, span)
    }
}
