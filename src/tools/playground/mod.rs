//! Answers the playground's requests, in JSON. `playground/src/protocol.ts` has the same shapes.
//! This is no part of the public interface.

mod backend;
mod results;

pub use backend::{Query, Z3};

use super::editor::{CheckPass, Server};
use super::grade::{Marker, exercises};
use super::run;
use crate::explain::load;
use crate::language::imports::with_imports;
use crate::language::read_module;
use crate::solve::Solver;
use crate::text::{Options, Source};
use backend::PageBackend;
use results::CheckedFile;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::time::Duration;

const PREVIEW_TIMEOUT: Duration = Duration::from_secs(1);
const RUN_STEPS: u64 = 10_000;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum PageRequest {
    /// A message for the language server.
    Receive {
        message: String,
    },
    Publish {
        uri: String,
        report: Value,
        is_preview: bool,
    },
    /// The files that the language server may import.
    Provide {
        others: BTreeMap<String, String>,
    },
    Decode {
        bytes: Vec<u8>,
    },
    Check {
        input: Input,
        is_preview: bool,
    },
    /// A claim of the last check, by its index among the results. If nothing has been checked yet,
    /// the input is checked first.
    Draw {
        input: Input,
        claim: usize,
    },
    Grade {
        input: Input,
        sheet: String,
    },
    Run {
        input: Input,
        program: String,
        values: Vec<String>,
        seed: u64,
    },
}

#[derive(Deserialize)]
struct Input {
    path: String,
    text: String,
    others: BTreeMap<String, String>,
}

impl Input {
    fn source_of(&self, text: &str) -> Source {
        with_imports(Source::new(text), &self.path, &self.others)
    }

    fn check(&self, solver: &mut Solver) -> CheckedFile {
        CheckedFile::new(self.source_of(&self.text), solver)
    }
}

pub struct Playground {
    z3: Z3,
    server: Server,
    others: BTreeMap<String, String>,
    last: Option<CheckedFile>,
}

impl Playground {
    pub fn new(z3: Z3) -> Playground {
        Playground { z3, server: Server::default(), others: BTreeMap::new(), last: None }
    }

    pub fn answer(&mut self, request: &str) -> String {
        match serde_json::from_str(request) {
            Ok(request) => self.handle(request).to_string(),
            Err(error) => json!({ "error": error.to_string() }).to_string(),
        }
    }

    fn handle(&mut self, request: PageRequest) -> Value {
        let mut backend = PageBackend::new(self.z3);
        let is_preview = matches!(request, PageRequest::Check { is_preview: true, .. });
        let timeout = if is_preview { PREVIEW_TIMEOUT } else { Options::default().timeout };
        match request {
            PageRequest::Receive { message } => {
                self.server.receive(message.as_bytes(), &self.others);
                self.server.take_outbox().into()
            }
            PageRequest::Publish { uri, report, is_preview } => {
                self.server.publish(
                    &uri,
                    &report,
                    if is_preview { CheckPass::Preview } else { CheckPass::Final },
                );
                self.server.take_outbox().into()
            }
            PageRequest::Provide { others } => {
                // The language server has its paths from URIs, so they start at the root.
                self.others =
                    others.into_iter().map(|(path, text)| (format!("/{path}"), text)).collect();
                Value::Null
            }
            PageRequest::Decode { bytes } => match Source::decode(&bytes) {
                Ok(source) => json!({ "text": source.text() }),
                Err(error) => json!({ "error": error.headline }),
            },
            PageRequest::Check { input, is_preview } => {
                let results =
                    self.last.insert(input.check(&mut Solver::new(&mut backend, timeout)));
                let mut answer = results.json();
                answer["isFinal"] = json!(!is_preview || results.is_final(backend.has_given_up));
                answer
            }
            PageRequest::Draw { input, claim } => {
                let check = || input.check(&mut Solver::new(&mut backend, timeout));
                self.last.get_or_insert_with(check).derivation(claim).into()
            }
            PageRequest::Grade { input, sheet } => {
                grade(&input, &sheet, &mut Solver::new(&mut backend, timeout))
            }
            PageRequest::Run { input, program, values, seed } => {
                let request = run::RunRequest {
                    program,
                    settings: values,
                    seed,
                    steps: RUN_STEPS,
                    verbose: true,
                };
                let done = run_program(&input, &request, &mut Solver::new(&mut backend, timeout));
                done.unwrap_or_else(|error| json!({ "error": error }))
            }
        }
    }
}

/// No marks, unless the sheet is well formed and has exercises.
fn grade(input: &Input, sheet: &str, solver: &mut Solver) -> Value {
    let sheet_source = input.source_of(sheet);
    let (sheet, errors) = read_module(&sheet_source);
    let exercises = if errors.is_empty() { exercises(&sheet) } else { Vec::new() };
    let mut marks = Vec::new();
    if !exercises.is_empty() {
        let mut marker = Marker::new(&sheet, &sheet_source, &input.path, &input.text);
        for exercise in &exercises {
            let mark = marker.mark(exercise, solver);
            marks.push(json!({
                "title": exercise.title,
                "points": exercise.points,
                "score": mark.score(exercise),
                "fault": mark.fault,
            }));
        }
    }
    marks.into()
}

fn run_program(
    input: &Input,
    request: &run::RunRequest,
    solver: &mut Solver,
) -> Result<Value, String> {
    let source = input.source_of(&input.text);
    let (module, errors) = load(&source, solver);
    if let Some(error) = errors.first() {
        return Err(format!(
            "First mend line {}: {}",
            source.line_of(error.span.start()),
            error.headline
        ));
    }
    Ok(run::run(request, &module, &source, solver)?.json())
}
