//! `hoarex run`: runs a program of a file once, and tells how the run went. Here a call runs the
//! procedure's body, and a division by zero in a formula gives 0.

mod choices;
mod guide;
mod settings;

use super::report::terminal::harmless;
use crate::explain::{abort_in, move_text, outcome_text};
use crate::language::print::Printer;
use crate::language::resolve::{Meaning, Module, Space};
use crate::prove::pinned::{Truth, truth};
use crate::semantics::{Halt, State};
use crate::solve::Solver;
use crate::solve::runs::{Execution, RunEnd};
use crate::text::{Source, Span, suggestion};
use crate::trusted::logic::{Call, Command, Form, Kind, Name, Role, Statement, Term, Var};
use choices::Seeded;
use guide::Guide;
use serde::Serialize;
use serde_json::{Map, Value, json};
use settings::Settings;
use std::fmt::Write;

/// How much of a command a step shows.
const STEP_BYTES: usize = 60;

pub struct RunRequest {
    /// The name of a program, a procedure or a theorem.
    pub program: String,
    /// First values, such as `x=3`.
    pub settings: Vec<String>,
    pub seed: u64,
    /// How many statements and tests to run at most.
    pub steps: u64,
    pub verbose: bool,
}

/// How a run went.
pub struct Transcript {
    end: RunEnd,
    /// Where and why the run ended early.
    reason: Option<String>,
    state: Vec<(String, String)>,
    trace: Vec<Name>,
    /// Only if the request is verbose.
    steps: Option<Vec<ShownStep>>,
    /// Whether the seed made any choice.
    has_chosen: bool,
}

#[derive(Serialize)]
struct ShownStep {
    /// The imported file that the line is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    command: String,
    effect: String,
}

/// The module must be well formed. The error says what is wrong with the request.
pub fn run(
    request: &RunRequest,
    module: &Module,
    source: &Source,
    solver: &mut Solver,
) -> Result<Transcript, String> {
    let (command, parameters) = find_program(module, &request.program)?;
    let variables = parameters.into_iter().chain(module.variables()).collect();
    let settings = Settings { module, functions: solver.functions(), variables };
    let mut start = State::default();
    for setting in &request.settings {
        settings.apply(setting, &mut start)?;
    }
    let mut runner = Runner { request, module, source, start, guide: Guide::new(module) };
    let mut run = runner.run(&command, solver);
    // Looking ahead takes the solver, so it is kept for the runs that need it.
    if matches!(run.end, RunEnd::Halted(Halt::Blocked, _)) && run.has_chosen {
        runner.guide.guide_implementations();
        let guided = runner.guide.guide(&command, &Term::bool(true));
        let second = runner.run(&guided.command, solver);
        if !matches!(second.end, RunEnd::Halted(Halt::Blocked | Halt::Undecided, _)) {
            return Ok(second);
        }
        if truth(&guided.needs, &Term::bool(true), &runner.start, solver) != Truth::Known(false) {
            run.reason = run.reason.map(|reason| reason + "; another seed may get further");
        }
    }
    Ok(run)
}

/// The command with this name, and the parameters that it needs values for.
fn find_program(module: &Module, name: &str) -> Result<(Command, Vec<Var>), String> {
    let theorem =
        module.claims.iter().find(|claim| *claim.name == *name).and_then(|claim| claim.proof());
    match (module.meaning(Space::Command, name), theorem) {
        (Some(Meaning::Program(command)), _) => Ok((command.clone(), Vec::new())),
        (Some(Meaning::Procedure(procedure)), _) => {
            let call =
                Call::new(procedure, procedure.parameters.iter().map(Var::term).collect(), None)
                    .statement();
            let declared = module
                .symbols
                .iter()
                .find(|symbol| symbol.keyword == "proc" && *symbol.name == *name);
            let span = declared.map(|symbol| symbol.span).unwrap_or_default();
            Ok((Command::new(Kind::Statement(call), span), procedure.parameters.clone()))
        }
        (_, Some(proof)) => Ok((proof.goal.judgement.command.clone(), Vec::new())),
        _ => {
            let runnable = module
                .symbols
                .iter()
                .filter(|s| ["program", "proc", "theorem"].contains(&s.keyword));
            let known = runnable.map(|symbol| &*symbol.name).collect();
            Err(format!("there is no program named `{name}`{}", suggestion(name, known)))
        }
    }
}

fn values(state: &State, variables: &[Var]) -> Vec<(String, String)> {
    variables.iter().map(|x| (x.name().to_string(), state.get(x).to_string())).collect()
}

fn equations(values: &[(String, String)]) -> Vec<String> {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect()
}

fn location(line: usize, file: Option<&str>) -> String {
    file.map_or_else(|| format!("line {line}"), |file| format!("line {line} of {file}"))
}

/// Where and why the run ended, if it did not stop in order.
fn why_early(end: &RunEnd) -> Option<(Span, String)> {
    let (halt, command) = match end {
        RunEnd::Stopped => return None,
        RunEnd::OutOfSteps(command) => {
            return Some((command.span(), "`--steps` allows more".into()));
        }
        RunEnd::TooManyEvents(command) => {
            return Some((command.span(), "the trace is too long".into()));
        }
        RunEnd::Halted(halt, command) => (halt, command),
    };
    let why = match (halt, command.statement().map(Statement::form)) {
        (Halt::Aborted, None | Some(Form::Assign(_))) => {
            &format!("this would {}", abort_in(command))
        }
        (Halt::Aborted, Some(Form::SomeGuard(_))) => "no guard holds, or one cannot be evaluated",
        (Halt::Aborted, Some(Form::Call(_))) => {
            "the contract's guard is false, or an argument cannot be evaluated"
        }
        (Halt::Aborted, Some(_)) => "the statement's guard is false",
        (Halt::Blocked, _) => "the statement has no successor or no word here",
        (Halt::Undecided, Some(Form::Unknown(_))) => "this program is still to be written",
        (Halt::Undecided, _) => "a value is too large or too hard to compute",
    };
    Some((command.span(), why.into()))
}

struct Runner<'a> {
    request: &'a RunRequest,
    module: &'a Module,
    source: &'a Source,
    start: State,
    guide: Guide<'a>,
}

impl Runner<'_> {
    fn run(&self, command: &Command, solver: &mut Solver) -> Transcript {
        let mut scheduler = Seeded::new(self.request.seed, &self.guide, solver);
        let mut execution = Execution::new(command, self.start.clone());
        let (mut steps, mut shown_events) = (self.request.verbose.then(Vec::new), 0);
        let end = execution.run(self.request.steps, &mut scheduler, |run, command, test| {
            if let Some(steps) = &mut steps {
                let (written, emitted) =
                    (self.guide.as_written(command), &run.events[shown_events..]);
                steps.push(self.describe(written, test, &run.configuration.state, emitted));
                shown_events = run.events.len();
            }
        });
        let reason = why_early(&end).map(|(span, why)| {
            format!("{}: {why}", location(self.source.line_of(span.start()), self.file(span)))
        });
        let variables: Vec<Var> =
            self.module.variables().filter(|x| x.role() == Role::Program).collect();
        let (state, trace) = (values(&execution.configuration.state, &variables), execution.events);
        Transcript { end, reason, state, trace, steps, has_chosen: scheduler.has_chosen }
    }

    fn file(&self, span: Span) -> Option<&str> {
        self.source.imported_at(span).map(|(file, _)| &*file.path)
    }

    fn describe(
        &self,
        command: &Command,
        test: Option<bool>,
        after: &State,
        emitted: &[Name],
    ) -> ShownStep {
        let printer = Printer::new(self.module).up_to(STEP_BYTES);
        let set = command.statement().map_or(&[][..], |statement| match statement.call() {
            // The body's steps follow.
            Some(call) if self.module.implementation(&call.procedure.name).is_some() => {
                &call.procedure.parameters
            }
            _ => &statement.targets,
        });
        let (text, mut effects) =
            (move_text(command, printer, self.source), equations(&values(after, set)));
        effects.extend(test.map(|outcome| outcome_text(command, outcome, self.source)));
        if !emitted.is_empty() {
            effects.push(format!("emits {}", emitted.join(" ")));
        }
        let span = command.span();
        let (file, line) = (self.file(span).map(String::from), self.source.line_of(span.start()));
        ShownStep { file, line, command: text, effect: effects.join(", ") }
    }
}

impl Transcript {
    pub fn has_stopped(&self) -> bool {
        matches!(self.end, RunEnd::Stopped)
    }

    fn outcome_name(&self) -> &'static str {
        match self.end {
            RunEnd::Stopped => "stopped",
            RunEnd::Halted(Halt::Aborted, _) => "aborted",
            RunEnd::Halted(Halt::Blocked, _) => "blocked",
            RunEnd::Halted(Halt::Undecided, _)
            | RunEnd::OutOfSteps(_)
            | RunEnd::TooManyEvents(_) => "out_of_steps",
        }
    }

    pub fn text(&self) -> String {
        let mut out = String::new();
        for ShownStep { file, line, command, effect } in self.steps.iter().flatten() {
            let row = format!("{:<8} {command:<36} {effect}", location(*line, file.as_deref()));
            let _ = writeln!(out, "{}", row.trim_end());
        }
        let outcome = self.outcome_name().replace('_', " ");
        let reason = self.reason.as_ref().map(|reason| format!(" at {reason}")).unwrap_or_default();
        let trace = if self.trace.is_empty() { "()".into() } else { self.trace.join(" ") };
        let _ = writeln!(
            out,
            "{outcome}{reason}\nstate: {}\ntrace: {trace}",
            equations(&self.state).join(", ")
        );
        harmless(&out)
    }

    pub fn json(&self) -> Value {
        let state: Map<_, _> =
            self.state.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        let trace: Vec<&str> = self.trace.iter().map(|event| &**event).collect();
        let mut report = json!({ "outcome": self.outcome_name(), "state": state, "trace": trace });
        if let Some(reason) = &self.reason {
            report["reason"] = json!(reason);
        }
        if let Some(steps) = &self.steps {
            report["steps"] = json!(steps);
        }
        report
    }
}
