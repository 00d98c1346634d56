//! Runs a program of a file once, and tells how the run went.

mod choices;
mod foresight;
mod settings;

use super::report::terminal::harmless;
use crate::explain::{abort_in, move_text, outcome_text};
use crate::language::notation::unknown_program;
use crate::language::print::Printer;
use crate::language::resolve::{Meaning, Module, Space};
use crate::semantics::{Chooser, Machine, Outcome, Procedures, State};
use crate::solve::Solver;
use crate::text::{Source, Span, suggestion};
use crate::trusted::logic::{Call, Command, Form, Kind, Name, Role, Term, Var};
use choices::Seeded;
use foresight::Foresight;
use serde::Serialize;
use serde_json::{Map, Value, json};
use settings::Settings;
use std::fmt::Write;

/// How much of a command a step shows.
const STEP_BYTES: usize = 60;

pub struct Request {
    /// The name of a program, a procedure or a theorem.
    pub program: String,
    /// First values, such as `x=3`.
    pub settings: Vec<String>,
    pub seed: u64,
    /// How many statements and tests to run at most.
    pub steps: u64,
    pub verbose: bool,
}

pub struct Run {
    outcome: Outcome,
    /// Where and why it ended early.
    reason: Option<String>,
    state: Vec<(String, String)>,
    trace: Vec<Name>,
    /// Only if the request is verbose.
    steps: Option<Vec<Step>>,
    /// Whether the seed settled anything.
    has_chosen: bool,
}

#[derive(Serialize)]
struct Step {
    /// The imported file that the line is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    command: String,
    effect: String,
}

/// The module is a well-formed one that `prove::load` gave. The error says what is wrong with the request.
pub fn run(
    request: &Request,
    module: &Module,
    source: &Source,
    solver: &mut Solver,
) -> Result<Run, String> {
    let (command, parameters) = find_program(module, &request.program)?;
    let variables = parameters.into_iter().chain(module.variables()).collect();
    let (settings, mut start) =
        (Settings { module, functions: solver.functions(), variables }, State::default());
    for setting in &request.settings {
        settings.apply(setting, &mut start)?;
    }
    let mut runner = Runner { request, module, source, start, foresight: Foresight::blind(module) };
    let mut run = runner.run(&command, solver);
    // Looking ahead takes the solver, so it is kept for the runs that need it.
    if run.outcome == Outcome::Blocked && run.has_chosen {
        runner.foresight.guide_implementations();
        let guided = runner.foresight.guide(&command, &Term::bool(true));
        let second = runner.run(&guided.command, solver);
        if !matches!(second.outcome, Outcome::Blocked | Outcome::Undecided) {
            return Ok(second);
        } else if Seeded::new(request.seed, solver).decide(&guided.needs, &runner.start)
            != Ok(false)
        {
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

fn place(line: usize, file: Option<&str>) -> String {
    file.map_or_else(|| format!("line {line}"), |file| format!("line {line} of {file}"))
}

fn why_aborted(command: &Command) -> String {
    match command.statement().map(|statement| statement.form()) {
        None | Some(Form::Assign(_)) => format!("this would {}", abort_in(command)),
        Some(Form::SomeGuard(_)) => "no guard holds, or one cannot be evaluated".into(),
        Some(Form::Call(_)) => {
            "the contract's guard is false, or an argument cannot be evaluated".into()
        }
        Some(_) => "the statement's guard is false".into(),
    }
}

struct Runner<'a> {
    request: &'a Request,
    module: &'a Module,
    source: &'a Source,
    start: State,
    foresight: Foresight<'a>,
}

impl Runner<'_> {
    fn run(&self, command: &Command, solver: &mut Solver) -> Run {
        let functions = solver.functions().clone();
        let mut chooser = Seeded::new(self.request.seed, solver);
        let mut machine =
            Machine::new(&self.foresight, &functions, self.start.clone(), &mut chooser);
        let (mut steps, mut emitted) = (self.request.verbose.then(Vec::new), 0);
        let (outcome, last) =
            machine.run(command, self.request.steps, &mut |machine, command, test| {
                if let Some(steps) = &mut steps {
                    steps.push(self.step(
                        self.foresight.as_written(command),
                        test,
                        &machine.state,
                        &machine.trace[emitted..],
                    ));
                    emitted = machine.trace.len();
                }
            });
        let why = match outcome {
            Outcome::Stopped => String::new(),
            Outcome::Aborted => last.as_ref().map(why_aborted).unwrap_or_default(),
            Outcome::Blocked => "the statement has no successor or no word here".into(),
            Outcome::OutOfSteps => "`--steps` allows more".into(),
            Outcome::Undecided if last.as_ref().and_then(unknown_program).is_some() => {
                "this program is still to be written".into()
            }
            Outcome::Undecided => "a value is too large or too hard to compute".into(),
        };
        let span = last.map(|command| command.span());
        let reason = span.map(|span| {
            format!("{}: {why}", place(self.source.line_of(span.start()), self.file(span)))
        });
        let variables: Vec<Var> =
            self.module.variables().filter(|x| x.role() == Role::Program).collect();
        let (state, trace) =
            (values(&machine.state, &variables), std::mem::take(&mut machine.trace));
        drop(machine);
        Run { outcome, reason, state, trace, steps, has_chosen: chooser.has_chosen }
    }

    fn file(&self, span: Span) -> Option<&str> {
        self.source.imported_at(span).map(|(file, _)| &*file.path)
    }

    fn step(&self, command: &Command, test: Option<bool>, after: &State, emitted: &[Name]) -> Step {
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
        Step { file, line, command: text, effect: effects.join(", ") }
    }
}

impl Run {
    pub fn has_stopped(&self) -> bool {
        self.outcome == Outcome::Stopped
    }

    fn outcome_name(&self) -> &'static str {
        match self.outcome {
            Outcome::Stopped => "stopped",
            Outcome::Aborted => "aborted",
            Outcome::Blocked => "blocked",
            Outcome::OutOfSteps | Outcome::Undecided => "out_of_steps",
        }
    }

    pub fn text(&self) -> String {
        let mut out = String::new();
        for Step { file, line, command, effect } in self.steps.iter().flatten() {
            let row = format!("{:<8} {command:<36} {effect}", place(*line, file.as_deref()));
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
