//! Prints commands, on one line and without their annotations.

use super::term::Level;
use super::{Category, Printing};
use crate::language::notation::{self, For};
use crate::language::syntax::tree::Direction;
use crate::trusted::logic::{
    Block, Call, Command, Conditional, Form, Kind, Notation, Op, Specification, Statement,
};

impl Printing<'_> {
    pub(super) fn command(&mut self, command: &Command) {
        match self.printer.spellings.and_then(|spellings| spellings.program(command)) {
            Some(name) => self.name(name),
            None => self.command_structure(command),
        }
    }

    /// As `command`, but without a name for the whole.
    pub(super) fn command_structure(&mut self, command: &Command) {
        match command.kind() {
            _ if self.is_full() => {}
            _ if let Some(For { counter, from, limit, direction, body }) =
                notation::as_for(command) =>
            {
                self.clause("for ", &counter);
                self.operand(" := ", &from, Level::Open);
                self.clause(if direction == Direction::Up { " to " } else { " downto " }, &limit);
                self.body(" do ", &body);
            }
            kind if let Some(branches) = notation::branches(command) => {
                let is_loop = matches!(kind, Kind::While(_));
                self.keyword(if is_loop { "do " } else { "if " });
                self.separated(branches, " [] ", |out, branch| {
                    out.term(&branch.guard, Level::Or);
                    out.symbol(" -> ");
                    out.command(&branch.body);
                });
                self.keyword(if is_loop { " od" } else { " fi" });
            }
            _ if let Some([body, others]) = notation::parts_of(Notation::Repeat, command)
                && let Kind::While(repeat) = others.kind() =>
            {
                self.keyword("repeat ");
                self.command(body);
                self.clause(" until ", &repeat.test.not());
            }
            Kind::Statement(statement) => self.statement(statement),
            Kind::Seq(parts) => {
                let commands =
                    parts.iter().filter(|part| !matches!(part.kind(), Kind::Annotation(_)));
                self.separated(commands, "; ", Self::command);
            }
            Kind::If(conditional) => self.conditional("if ", conditional),
            Kind::While(repeat) => {
                self.clause("while ", &repeat.test);
                self.body(" do ", &repeat.body);
            }
            Kind::Local(Block { variable, start, body }) => {
                self.clause("local ", variable);
                for value in start.statement().iter().flat_map(|start| start.arguments()) {
                    self.operand(" := ", value, Level::Open);
                }
                self.body(" in ", body);
            }
            Kind::Annotation(assertion) => self.assertion(assertion, false),
        }
    }

    /// The keyword, the command and `end`.
    fn body(&mut self, keyword: &str, command: &Command) {
        self.keyword(keyword);
        self.command(command);
        self.keyword(" end");
    }

    fn conditional(&mut self, keyword: &str, conditional: &Conditional) {
        let Conditional { test, then, otherwise, has_else } = conditional;
        self.clause(keyword, test);
        self.keyword(" then ");
        self.command(then);
        match otherwise.kind() {
            Kind::Statement(statement) if !has_else && matches!(statement.form(), Form::Skip) => {
                self.keyword(" end")
            }
            Kind::If(nested) if !has_else => self.conditional(" elif ", nested),
            _ => self.body(" else ", otherwise),
        }
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        let Specification { targets, guard, relation, trace } = statement.specification();
        let form = statement.form();
        if let Form::Havoc | Form::Assign(_) | Form::Spec = form {
            self.separated(targets, ", ", Self::variable);
        }
        match form {
            Form::Skip => self.keyword("skip"),
            Form::Emit => self.clause("emit ", trace.term()),
            Form::Assume => self.clause("assume ", relation),
            Form::Assert | Form::SomeGuard(_) => self.clause("assert ", guard),
            Form::Unknown(name) => self.name(name),
            Form::Call(Call { procedure, arguments, target, .. }) => {
                if let Some(target) = target {
                    self.variable(target);
                    self.symbol(" := ");
                }
                self.call(&procedure.name, arguments);
            }
            Form::Havoc => {
                self.symbol(" := ");
                self.push(Category::FreeChoice, "*");
            }
            Form::Assign(values)
                if let ([array], [value]) = (&targets[..], &values[..])
                    && let (Op::Store, [base, index, value]) = (value.op(), value.args())
                    && *base == **array =>
            {
                self.operand("[", index, Level::Open);
                self.symbol("]");
                self.operand(" := ", value, Level::Open);
            }
            Form::Assign(values) => {
                self.symbol(" := ");
                self.terms(values);
            }
            Form::Spec => {
                if targets.is_empty() {
                    self.symbol("-");
                }
                self.symbol(" : ");
                self.push(Category::Opening, "[ ");
                self.term(guard, Level::Open);
                self.operand(" ~> ", relation, Level::Open);
                if !trace.is_epsilon() {
                    self.operand(" | ", trace.term(), Level::Open);
                }
                self.push(Category::Closing, " ]");
            }
        }
    }
}
