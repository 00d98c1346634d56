//! Commands, on one line and without their annotations.

use super::Writer;
use super::term::Level;
use crate::language::notation::{self, Branch, For};
use crate::language::syntax::tree::Direction;
use crate::trusted::logic::{
    Block, Call, Command, Conditional, Form, Kind, Notation, Op, Statement, Term, Var,
};

impl Writer<'_> {
    pub(super) fn command(&mut self, command: &Command) {
        match self.printer.spellings.and_then(|spellings| spellings.program(command)) {
            Some(name) => self.push(name),
            None => self.command_structure(command),
        }
    }

    pub(super) fn command_structure(&mut self, command: &Command) {
        match command.kind() {
            _ if self.is_full() => {}
            _ if let Some(found) = notation::as_for(command) => self.for_loop(&found),
            Kind::While(_) if let Some(branches) = notation::branches(command) => {
                self.guarded("do ", &branches, " od")
            }
            _ if let Some(branches) = notation::branches(command) => {
                self.guarded("if ", &branches, " fi")
            }
            _ if let Some([body, others]) = notation::parts_of(Notation::Repeat, command)
                && let Kind::While(repeat) = others.kind() =>
            {
                self.push("repeat ");
                self.command(body);
                self.around(" until ", &repeat.test.not(), "");
            }
            Kind::Statement(statement) => self.statement(statement),
            Kind::Seq(parts) => {
                let commands =
                    parts.iter().filter(|part| !matches!(part.kind(), Kind::Annotation(_)));
                self.separated(commands, "; ", Self::command);
            }
            Kind::If(conditional) => {
                self.branches("if ", conditional);
                self.push(" end");
            }
            Kind::While(repeat) => {
                self.around("while ", &repeat.test, " do ");
                self.command(&repeat.body);
                self.push(" end");
            }
            Kind::Local(block) => self.block(block),
            Kind::Annotation(assertion) => self.push(&self.printer.assertion(assertion)),
        }
    }

    fn branches(
        &mut self,
        keyword: &str,
        Conditional { test, then, otherwise, has_else }: &Conditional,
    ) {
        self.around(keyword, test, " then ");
        self.command(then);
        match otherwise.kind() {
            Kind::Statement(Statement { form: Form::Skip, .. }) if !has_else => {}
            Kind::If(nested) if !has_else => self.branches(" elif ", nested),
            _ => {
                self.push(" else ");
                self.command(otherwise);
            }
        }
    }

    fn for_loop(&mut self, For { counter, from, limit, direction, body }: &For) {
        self.around("for ", counter, " := ");
        self.term(from, Level::Open);
        self.around(if *direction == Direction::Up { " to " } else { " downto " }, limit, " do ");
        self.command(body);
        self.push(" end");
    }

    fn guarded(&mut self, opening: &str, branches: &[Branch], closing: &str) {
        self.push(opening);
        self.separated(branches, " [] ", |writer, branch| {
            writer.term(&branch.guard, Level::Or);
            writer.push(" -> ");
            writer.command(&branch.body);
        });
        self.push(closing);
    }

    fn block(&mut self, Block { variable, start, body }: &Block) {
        self.around("local ", variable, "");
        for value in start.statement().iter().flat_map(|statement| statement.arguments()) {
            self.around(" := ", value, "");
        }
        self.push(" in ");
        self.command(body);
        self.push(" end");
    }

    fn statement(&mut self, Statement { targets, guard, relation, trace, form }: &Statement) {
        match form {
            Form::Skip => self.push("skip"),
            Form::Emit => self.around("emit ", trace.term(), ""),
            Form::Assume => self.around("assume ", relation, ""),
            Form::Assert | Form::SomeGuard(_) => self.around("assert ", guard, ""),
            Form::Unknown(name) => self.push(name),
            Form::Call(Call { procedure, arguments, target, .. }) => {
                if let Some(target) = target {
                    self.around("", target, " := ");
                }
                self.call(&procedure.name, arguments);
            }
            Form::Havoc => {
                self.separated(targets, ", ", Self::variable);
                self.push(" := *");
            }
            Form::Assign(values) => self.assignment(targets, values),
            Form::Spec => {
                self.separated(targets, ", ", Self::variable);
                self.around(if targets.is_empty() { "- : [ " } else { " : [ " }, guard, " ~> ");
                self.term(relation, Level::Open);
                if !trace.is_epsilon() {
                    self.around(" | ", trace.term(), "");
                }
                self.push(" ]");
            }
        }
    }

    fn assignment(&mut self, targets: &[Var], values: &[Term]) {
        self.separated(targets, ", ", Self::variable);
        if let ([array], [value]) = (targets, values)
            && let (Op::Store, [base, index, value]) = (value.op(), value.args())
            && *base == **array
        {
            self.around("[", index, "] := ");
            return self.term(value, Level::Open);
        }
        self.push(" := ");
        self.terms(values);
    }
}
