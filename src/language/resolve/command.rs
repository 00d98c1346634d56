//! Commands. Each atomic one becomes the specification statement that it stands for.

use super::{Meaning, Reported, Resolved, Resolver, Space};
use crate::language::notation;
use crate::language::syntax::tree::{self, CommandKind, Expr, ExprKind, Ident, Target};
use crate::text::Span;
use crate::trusted::logic::{
    Command, Conditional, Form, Has, Kind, Op, Role, Specification, Statement, Term, Trace, Type,
    Var,
};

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
        let head = |test: &Expr| Span::new(written.span.start(), test.span.end());
        let (kind, span) = match &written.kind {
            CommandKind::Seq if written.children.len() == 1 => return Ok(parts?.remove(0)),
            CommandKind::Seq => (Kind::Seq(parts?), written.span),
            CommandKind::Annotation(assertion) => {
                (Kind::Annotation(self.assertion(assertion)?), written.span)
            }
            CommandKind::If { test, has_else } => {
                let (span, test) = (head(test), self.test(test)?);
                let mut branches = parts?.into_iter();
                let (then, otherwise) = (branches.next().ok_or(Reported)?, branches.next());
                let otherwise = otherwise.unwrap_or_else(|| Command::skip(span));
                (Kind::If(Conditional { test, then, otherwise, has_else: *has_else }), span)
            }
            CommandKind::While(repeat) => {
                let test = self.test(&repeat.test);
                (
                    Kind::While(self.annotated(test, only(parts), &repeat.annotations)?),
                    head(&repeat.test),
                )
            }
            CommandKind::For(written_head) => {
                return self.for_loop(written_head, only(parts), head(&written_head.last));
            }
            CommandKind::Repeat(repeat) => {
                let test = self.test(&repeat.test);
                let until = self.annotated(test, only(parts), &repeat.annotations)?;
                return Ok(notation::repeat_loop(until, repeat.test.span));
            }
            CommandKind::Local(locals) => {
                return self.block(locals, only(parts), written.span.start());
            }
            CommandKind::Alt { guards } => {
                return Ok(notation::guarded_if(self.branches(guards, parts)?, head(&guards[0])));
            }
            CommandKind::Do { guards, annotations } => {
                let branches = self.branches(guards, parts);
                let annotated = self.annotated(
                    Ok(Term::bool(true)),
                    Ok(Command::skip(written.span)),
                    annotations,
                )?;
                return Ok(notation::guarded_do(branches?, annotated, guards[0].span));
            }
            CommandKind::Named(name) => match self.look_up(Space::Command, name)? {
                Meaning::Program(command) => {
                    if !self.abbreviated_olds.is_empty() {
                        command
                            .annotations()
                            .iter()
                            .try_for_each(|annotation| self.check_olds(annotation, name.span))?;
                    }
                    return Ok(command);
                }
                _ => {
                    let help = format!("call it with parentheses: `{}()`", name.name);
                    return self.type_error(
                        name.span,
                        format!("`{}` is a procedure", name.name),
                        help,
                    );
                }
            },
            atomic => {
                let statement = self.statement(atomic, written.span)?;
                for term in statement.terms() {
                    self.within_limits(written.span, term.height(), term.size())?;
                }
                if statement.terms().iter().any(|term| term.has(Has::Old)) {
                    return self.misplaced_old(written.span);
                }
                (Kind::Statement(statement), written.span)
            }
        };
        Ok(Command::new(kind, span))
    }

    fn statement(&mut self, written: &CommandKind, span: Span) -> Resolved<Statement> {
        let nothing = Specification::nothing();
        Ok(match written {
            CommandKind::Emit(name) => match self.look_up(Space::Trace, name)? {
                Meaning::Term(_, ref term)
                    if let Op::Event(event) = term.op()
                        && self.parameter_in(term).is_none() =>
                {
                    Statement::new(
                        Form::Emit,
                        Specification { trace: Trace::event(event), ..nothing },
                    )
                }
                _ => {
                    let help = format!(
                        "to emit one of its words, write `- : [ true ~> true | {} ]`",
                        name.name
                    );
                    return self.type_error(
                        name.span,
                        format!("`{}` is a trace, not an event", name.name),
                        help,
                    );
                }
            },
            CommandKind::Assume(formula) => {
                let relation = self.formula(formula)?;
                Statement::new(Form::Assume, Specification { relation, ..nothing })
            }
            CommandKind::Assert(formula) => {
                let guard = self.stated_formula(formula)?;
                Statement::new(Form::Assert, Specification { guard, ..nothing })
            }
            CommandKind::Assign { targets, values } => match (&targets[..], &values[..]) {
                ([Target { index: None, .. }], [Expr { kind: ExprKind::Op(Op::Either), .. }]) => {
                    Statement::havoc(self.listed(targets)?)
                }
                _ if let Some(call) = self.call_with_result(targets, values) => call?,
                _ => self.assignment(targets, values, span)?,
            },
            CommandKind::Spec(spec) => {
                let (targets, guard) =
                    (self.listed(&spec.targets)?, self.stated_formula(&spec.guard));
                self.scope.primed = Some(targets.clone());
                let relation = self.stated_formula(&spec.relation);
                let trace = self.statement_trace(spec.trace.as_ref());
                self.scope.primed = None;
                let (guard, relation, trace) = (guard?, relation?, trace?);
                Statement::new(Form::Spec, Specification { targets, guard, relation, trace })
            }
            CommandKind::Call { name, arguments } => self.call(name, arguments, None)?,
            _ => Statement::skip(),
        })
    }

    fn assignment(
        &mut self,
        targets: &[Target],
        values: &[Expr],
        span: Span,
    ) -> Resolved<Statement> {
        self.same_length(span, targets.len(), values.len())?;
        let pairs = self.each(targets.iter().zip(values), |r, (target, value)| {
            let variable = r.target(&target.name)?;
            let index = target.index.as_ref().map(|index| r.value(index, Type::Int)).transpose()?;
            if index.is_some() {
                r.expect(variable.term(), Type::Array, target.name.span)?;
            }
            let value = r.value(value, if index.is_some() { Type::Int } else { variable.ty() })?;
            Ok((variable, index, value, target.name.span))
        })?;
        let (mut variables, mut terms, mut by_cell) =
            (Vec::<Var>::new(), Vec::<Term>::new(), Vec::new());
        for (variable, index, value, span) in pairs {
            match (variables.iter().position(|earlier| *earlier == variable), index) {
                (Some(at), Some(index)) if by_cell[at] => {
                    terms[at] = Term::new(Op::Store, [terms[at].clone(), index, value]);
                    self.within_limits(span, terms[at].height(), terms[at].size())?;
                }
                (Some(_), _) => return self.repeated_target(span, &variable),
                (None, index) => {
                    by_cell.push(index.is_some());
                    terms.push(index.map_or(value.clone(), |index| {
                        Term::new(Op::Store, [variable.term(), index, value])
                    }));
                    variables.push(variable);
                }
            }
        }
        Ok(Statement::assign(variables, terms))
    }

    fn listed(&mut self, targets: &[Target]) -> Resolved<Vec<Var>> {
        let mut listed = Vec::new();
        for target in targets {
            let variable = self.target(&target.name)?;
            if let Some(index) = &target.index {
                return self.type_error(
                    index.span,
                    "a specification statement lists whole variables",
                    "list the array itself",
                );
            } else if listed.contains(&variable) {
                return self.repeated_target(target.name.span, &variable);
            }
            listed.push(variable);
        }
        Ok(listed)
    }

    pub(super) fn target(&mut self, name: &Ident) -> Resolved<Var> {
        let help = match self.variable(name)? {
            Some(variable) if variable.role() == Role::Program => return Ok(variable),
            Some(variable) if variable.role() == Role::Parameter => {
                "a parameter is read-only; copy it to a `var`"
            }
            _ => "only what is declared by `var` can change",
        };
        self.type_error(
            name.span,
            format!("`{}` is not a program variable, so it cannot be assigned", name.name),
            help,
        )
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
            let help = "a program cannot evaluate one; use `assume`, `assert` or a specification statement";
            self.type_error(
                span,
                "a quantifier cannot stand in an assignment, a test or an argument",
                help,
            )
        } else if term.has(Has::Old) {
            self.misplaced_old(span)
        } else {
            Ok(term)
        }
    }
}
