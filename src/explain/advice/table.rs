//! A real run as a small table of lines and values.

use crate::explain::Explainer;
use crate::explain::moves::{is_guard_check, move_text, outcome_text};
use crate::explain::rule_mismatch::natural_rule;
use crate::explain::state::{Entries, applications, listed};
use crate::semantics::{Evaluator, State, Value};
use crate::solve::runs::{FalsePart, Moment, Move, RealRun};
use crate::text::{Diagnostic, Run, count};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Command, Kind, Op, Role, Term, Type, Var};
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// Of a longer run, the first few moves and the last are shown.
const FIRST_MOVES: usize = 5;
const LAST_MOVES: usize = 7;
const COMMAND_WIDTH: usize = 44;
/// A witness is sought this far from 0.
const WITNESSES: i32 = 40;

/// Whether the user wrote the move with this index. A missing `else` is a move too, and so is the
/// check of a guarded `if`.
fn is_written(run: &RealRun, at: usize) -> bool {
    let lacks_else =
        |test: &Move| matches!(test.command.kind(), Kind::If(conditional) if !conditional.has_else);
    let follows_test =
        run.moves[..at].last().is_some_and(|test| test.outcome == Some(false) && lacks_else(test));
    !is_guard_check(&run.moves[at].command) && (run.moves[at].outcome.is_some() || !follows_test)
}

/// The terms that are evaluated when the command takes its own step.
pub fn evaluated(command: &Command) -> Vec<Term> {
    match command.kind() {
        Kind::If(conditional) => vec![conditional.test.clone()],
        Kind::While(repeat) => vec![repeat.test.clone()],
        _ => command.terms(),
    }
}

/// The terms that the breach is about.
pub fn broken(run: &RealRun) -> Vec<Term> {
    match &run.breach.part {
        FalsePart::Conjunct(conjunct) => vec![conjunct.clone()],
        FalsePart::Command(command) => evaluated(command),
        FalsePart::Events { guards: terms, .. } | FalsePart::Variant { parts: terms, .. } => {
            terms.clone()
        }
    }
}

fn targets(step: &Move) -> &[Var] {
    step.command.statement().map_or(&[], |statement| &statement.targets)
}

/// The variables whose first values the run uses.
pub fn inputs(run: &RealRun) -> Vec<Var> {
    let (mut inputs, mut written) = (Vec::new(), Vec::new());
    let moves = run.moves.iter().map(|step| (evaluated(&step.command), targets(step)));
    for (terms, targets) in moves.chain([(broken(run), &[][..])]) {
        for x in terms.iter().flat_map(Term::variables) {
            if x.role() != Role::Primed && !written.contains(&x) && !inputs.contains(&x) {
                inputs.push(x);
            }
        }
        written.extend(targets.iter().cloned());
    }
    inputs
}

impl Explainer<'_, '_> {
    /// The array indices that evaluating the terms comes across.
    fn indices(&self, terms: &[Term], state: &State) -> BTreeSet<BigInt> {
        let mut evaluator = Evaluator::new(self.solver.functions(), state);
        for term in terms {
            let _ = evaluator.value(term);
        }
        evaluator.indices
    }

    fn start_entries(&self, run: &RealRun) -> Entries {
        let mut indices = self.indices(&broken(run), &run.breach.state);
        for (at, step) in run.moves.iter().enumerate() {
            indices.extend(self.indices(&evaluated(&step.command), run.before(at)));
        }
        let mut shown = inputs(run);
        shown.extend(run.assumed.iter().cloned());
        let entries = self.entries(&shown, |x| x.role() != Role::Old, &run.start, &indices);
        [entries, applications(&run.start, false)].concat()
    }

    /// None if the run is the same from any state.
    pub(super) fn start_of(&self, run: &RealRun) -> Option<String> {
        let entries = self.start_entries(run);
        (!entries.is_empty()).then(|| listed(&entries))
    }

    /// The outcome of a test, or the new values and the events.
    fn effect(&self, step: &Move, before: &State) -> String {
        let mut parts: Vec<String> = Vec::from_iter(
            step.outcome.map(|outcome| outcome_text(&step.command, outcome, self.source)),
        );
        let values = step.command.statement().map_or(&[][..], |statement| statement.arguments());
        let is_store = |term: &Term| *term.op() == Op::Store;
        let stores = Term::subterms_of(values, is_store, is_store);
        for x in targets(step) {
            let mut entries =
                self.entries(std::slice::from_ref(x), |_| true, &step.after, &BTreeSet::new());
            if let (Value::Array(cells), false) = (step.after.get(x), stores.is_empty()) {
                entries.clear();
                for store in stores.iter().rev() {
                    if let Some(Value::Int(index)) = self.value(&store.args()[1], before) {
                        let cell = cells.get(&index).cloned().unwrap_or_default();
                        entries.push((format!("{}[{index}]", x.name()), cell.to_string()));
                    }
                }
            }
            parts.extend((!entries.is_empty()).then(|| listed(&entries)));
        }
        if !step.emitted.is_empty() && natural_rule(&step.command) != Some(Rule::Emit.into()) {
            let shown = &step.emitted[..step.emitted.len().min(LAST_MOVES)];
            parts.push(format!(
                "emits {}{}",
                shown.join(" "),
                if shown.len() < step.emitted.len() { " …" } else { "" }
            ));
        }
        parts.join(", ")
    }

    fn command_text(&self, command: &Command) -> String {
        let text = move_text(command, self.printer, self.source);
        match text.char_indices().nth(COMMAND_WIDTH) {
            Some((end, _)) => format!("{} …", &text[..end]),
            None => text,
        }
    }

    fn rows(&self, run: &RealRun) -> Vec<String> {
        let row = |command: &Command, effect: String| {
            [self.location(command.span()), self.command_text(command), effect]
        };
        let shown: Vec<usize> = (0..run.moves.len()).filter(|&at| is_written(run, at)).collect();
        let hidden = Some(shown.len().saturating_sub(FIRST_MOVES + LAST_MOVES))
            .filter(|&hidden| hidden > 1)
            .unwrap_or(0);
        let mut rows = Vec::new();
        for &at in shown.iter().take(FIRST_MOVES).chain(shown.iter().skip(FIRST_MOVES + hidden)) {
            rows.push(row(&run.moves[at].command, self.effect(&run.moves[at], run.before(at))));
        }
        rows.extend(run.aborting().map(|command| row(command, "aborts".into())));
        let [left, middle] = [0, 1]
            .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
        let line =
            |[at, text, effect]: &[String; 3]| format!("{at:<left$}   {text:<middle$}   {effect}");
        let mut lines: Vec<String> = rows.iter().map(line).collect();
        if hidden > 0 {
            lines.insert(FIRST_MOVES, format!("… {}", count(hidden, "more step")));
        }
        lines
    }

    /// Why the formula is false: the values of a bound variable, and of a comparison's two sides.
    fn why_false(&self, formula: &Term, state: &State) -> Option<String> {
        match (formula.op(), formula.args()) {
            (Op::Forall(_, Type::Int), _) => {
                let (variable, body) = formula.open()?;
                let with = |number: i32| {
                    let mut state = state.clone();
                    state.variables.insert(variable.clone(), Value::Int(number.into()));
                    state
                };
                let number = (0..WITNESSES)
                    .flat_map(|n| [n, -n])
                    .find(|&n| self.value(&body, &with(n)) == Some(Value::Bool(false)))?;
                let rest = self.why_false(&body, &with(number)).unwrap_or("it is false".into());
                Some(format!("for {} = {number}, {rest}", variable.name()))
            }
            (Op::Implies, [_, conclusion]) => self.why_false(conclusion, state),
            (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge, sides)
                if sides[0].ty() == Type::Int =>
            {
                let mut values = Vec::new();
                for side in sides {
                    let (written, number) =
                        (self.printer.term(side), self.value(side, state)?.to_string());
                    values.extend((written != number).then(|| format!("`{written}` is {number}")));
                }
                (!values.is_empty() && sides.iter().any(|side| !side.args().is_empty()))
                    .then(|| values.join(" and "))
            }
            _ => None,
        }
    }

    /// Adds the run, and the state in which it breaks the claim.
    pub(super) fn with_table(&self, mut diagnostic: Diagnostic, run: &RealRun) -> Diagnostic {
        diagnostic = diagnostic.row("start", self.start_of(run).unwrap_or("any state".into()));
        diagnostic = diagnostic.rows("run", self.rows(run));
        let (terms, state) = (broken(run), &run.breach.state);
        let variables: Vec<Var> = terms.iter().flat_map(Term::variables).collect();
        let indices = self.indices(&terms, state);
        let entries = self.entries(&variables, |x| x.role() != Role::Primed, state, &indices);
        if !entries.is_empty() && run.moves.iter().any(|step| !targets(step).is_empty()) {
            diagnostic = diagnostic.row("then", listed(&entries));
        }
        match &run.breach.part {
            FalsePart::Conjunct(conjunct) => {
                if let Some(reason) = self.why_false(conjunct, state) {
                    diagnostic = diagnostic.row("so", reason);
                }
            }
            FalsePart::Events { allowed, word, .. } => {
                diagnostic = self.with_departure(diagnostic, allowed, word);
            }
            FalsePart::Variant { before, now, .. } => {
                let [before, now] = [before, now].map(|values| {
                    values.iter().map(BigInt::to_string).collect::<Vec<_>>().join(", ")
                });
                let fate = match run.breach.moment {
                    Moment::Bound => format!("is {now}, and the loop goes on"),
                    _ => format!("was {before} before this iteration, and is {now} after it"),
                };
                diagnostic = diagnostic.row("so", format!("the variant {fate}"));
            }
            FalsePart::Command(_) => {}
        }
        let has_body = |step: &Move| {
            step.command.calls().iter().any(|name| self.module.implementation(name).is_some())
        };
        if run.moves.iter().any(|step| step.outcome.is_none() && has_body(step)) {
            diagnostic = diagnostic.note(
                "A call does whatever its contract allows. If the body cannot do this, the \
                    contract says too little.",
            );
        }
        Diagnostic { run: Some(self.summary(run)), ..diagnostic }
    }

    pub(super) fn summary(&self, run: &RealRun) -> Run {
        let commands = run.moves.iter().map(|step| &step.command).chain(run.aborting());
        Run {
            start: self.start_entries(run),
            lines: commands.map(|command| self.line(command.span())).collect(),
            trace: run.events.iter().map(|event| event.to_string()).collect(),
        }
    }
}
