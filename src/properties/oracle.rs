//! Decides validity by brute force, for the property tests to compare with: it tries every run, up
//! to a bound, from each of a few small states.

use super::expression;
use crate::language::resolve::Module;
use crate::semantics::{Configuration, Evaluator, Halt, Scheduler, State, Value, primed};
use crate::solve::nfa::allows;
use crate::solve::runs::{Execution, RunEnd};
use crate::trusted::logic::{
    Assertion, Command, Functions, Judgement, Name, Op, Role, Term, Trace, Type, Var,
};
use std::collections::BTreeSet;

pub type Word = Vec<Name>;

pub struct Oracle<'a> {
    pub module: &'a Module,
    pub functions: &'a Functions,
    /// Whether to follow every run to its end. Otherwise runs and their number are bounded.
    pub exhaustive: bool,
}

/// Replays a list of choices, and takes the first option after it ends.
struct Replay<'a> {
    oracle: &'a Oracle<'a>,
    choices: Vec<(usize, usize)>,
    made: usize,
}

impl Scheduler for Replay<'_> {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a> {
        Evaluator::new(self.oracle.functions, state)
    }

    fn pick(&mut self, options: usize) -> Result<usize, Halt> {
        if self.made == self.choices.len() {
            self.choices.push((0, options));
        }
        self.made += 1;
        Ok(self.choices[self.made - 1].0)
    }

    fn successor(
        &mut self,
        targets: &[Var],
        relation: &Term,
        before: &Configuration,
    ) -> Result<Vec<Value>, Halt> {
        let primed = primed(targets);
        let mut successors = variations(&before.state, &primed);
        successors.retain(|both| self.evaluator(both).holds(relation) == Ok(true));
        let chosen = successors.get(self.pick(successors.len().max(1))?).ok_or(Halt::Blocked)?;
        Ok(primed.iter().map(|x| chosen.get(x)).collect())
    }

    fn body(&self, procedure: &str) -> Option<Command> {
        self.oracle.module.implementation(procedure).cloned()
    }
}

/// The state with each small value for each of the variables.
pub fn variations(state: &State, variables: &[Var]) -> Vec<State> {
    variables.iter().fold(vec![state.clone()], |states, x| {
        let values = match x.ty() {
            Type::Int => (-1..=1).map(|value| Value::Int(value.into())).collect(),
            Type::Array => vec![Value::array([(1.into(), 2.into())])],
            _ => vec![Value::Bool(false), Value::Bool(true)],
        };
        let with = |mut state: State, value: &Value| {
            state.variables.insert(x.clone(), value.clone());
            state
        };
        states
            .iter()
            .flat_map(|state| values.iter().map(|value| with(state.clone(), value)))
            .collect()
    })
}

/// Every combination of small values for the module's variables.
pub fn all_small_states(module: &Module) -> Vec<State> {
    variations(&State::default(), &module.variables().collect::<Vec<_>>())
}

/// The positions at which a word of the trace can end, when it starts at one of `from`.
fn end_positions(
    trace: &Term,
    holds: &dyn Fn(&Term) -> bool,
    word: &[Name],
    from: &BTreeSet<usize>,
) -> BTreeSet<usize> {
    match (trace.op(), trace.args()) {
        (Op::Event(name), _) => {
            from.iter().filter(|&&at| word.get(at) == Some(name)).map(|at| at + 1).collect()
        }
        (Op::Cat, factors) => factors
            .iter()
            .fold(from.clone(), |from, factor| end_positions(factor, holds, word, &from)),
        (Op::Choice, options) => {
            options.iter().flat_map(|option| end_positions(option, holds, word, from)).collect()
        }
        (Op::Guard, [inner, guard]) => {
            if holds(guard) {
                end_positions(inner, holds, word, from)
            } else {
                BTreeSet::new()
            }
        }
        // `properties::operators` compares `allows` with these operators' definitions.
        (Op::Both | Op::Minus | Op::Prefix | Op::Shuffle | Op::Automaton(_) | Op::Reach(_), _) => {
            let is_word = |part: &[Name]| allows(&Trace::of(trace).unwrap(), part).unwrap();
            (0..=word.len())
                .filter(|&end| from.range(..=end).any(|&start| is_word(&word[start..end])))
                .collect()
        }
        (Op::Optional, [inner]) => from | &end_positions(inner, holds, word, from),
        (op, inner) => {
            let mut reached = if *op == Op::Star {
                from.clone()
            } else {
                end_positions(&inner[0], holds, word, from)
            };
            while let more = &reached | &end_positions(&inner[0], holds, word, &reached)
                && more != reached
            {
                reached = more;
            }
            reached
        }
    }
}

/// All words over `a` and `b` up to this length, shortest first.
pub fn words(length: u32) -> impl Iterator<Item = Word> {
    (0..=length).flat_map(|length| {
        (0..1u32 << length).map(move |bits| {
            (0..length).map(|at| ["a", "b"][(bits >> at & 1) as usize].into()).collect()
        })
    })
}

impl Oracle<'_> {
    pub fn holds(&self, formula: &Term, state: &State) -> bool {
        Evaluator::new(self.functions, state)
            .holds(formula)
            .expect("generated quantifiers are bounded")
    }

    pub fn allows(&self, trace: &Trace, state: &State, word: &[Name]) -> bool {
        end_positions(trace.term(), &|guard| self.holds(guard, state), word, &[0].into())
            .contains(&word.len())
    }

    /// The states that runs start from. In each, `old(x)` equals `x`. `has_parameter` adds a
    /// parameter `k`.
    pub fn states(&self, has_parameter: bool) -> Vec<State> {
        let mut variables = ["x", "y", "p", "cells"]
            .map(|name| Var::of(&expression(self.module, name)).unwrap())
            .to_vec();
        variables.extend(has_parameter.then(|| Var::new(&"k".into(), Type::Int, Role::Parameter)));
        let mut states = variations(&State::default(), &variables);
        for state in &mut states {
            for x in &variables {
                state.variables.insert(x.with_role(Role::Old), state.get(x));
            }
        }
        states
    }

    /// The outcome, last state and events of each run. The choices are enumerated depth first.
    pub fn runs(&self, command: &Command, state: &State) -> Vec<(RunEnd, State, Word)> {
        let mut replay = Replay { oracle: self, choices: Vec::new(), made: 0 };
        let mut runs = Vec::new();
        let (steps, depth, most) =
            if self.exhaustive { (1000, 1000, usize::MAX) } else { (16, 5, 24) };
        while runs.len() < most {
            let mut execution = Execution::new(command, state.clone());
            let end = execution.run(steps, &mut replay, |_, _, _| ());
            runs.push((end, execution.configuration.state, execution.events));
            replay.choices.truncate(depth);
            let Some(last) =
                replay.choices.iter().rposition(|(choice, options)| choice + 1 < *options)
            else {
                break;
            };
            replay.choices.truncate(last + 1);
            (replay.choices[last].0, replay.made) = (replay.choices[last].0 + 1, 0);
        }
        runs
    }

    /// Whether some run from the precondition aborts, or stops outside the postcondition.
    pub fn is_refuted(
        &self,
        Judgement { pre, command, post, .. }: &Judgement,
        has_parameter: bool,
    ) -> bool {
        let satisfies = |Assertion { formula, trace }: &Assertion,
                         state: &State,
                         pasts: &[Word],
                         emitted: &[Name]| {
            self.holds(formula, state)
                && pasts.iter().all(|past| self.allows(trace, state, &[past, emitted].concat()))
        };
        self.states(has_parameter).iter().filter(|state| self.holds(&pre.formula, state)).any(
            |state| {
                let pasts: Vec<Word> =
                    words(3).filter(|word| self.allows(&pre.trace, state, word)).take(5).collect();
                self.runs(command, state).iter().any(|(outcome, end, emitted)| match outcome {
                    RunEnd::Stopped => !satisfies(post, end, &pasts, emitted),
                    other => matches!(other, RunEnd::Halted(Halt::Aborted, _)),
                })
            },
        )
    }
}
