//! Automata, and the traces that are short for others.

use super::Writer;
use super::term::Level;
use crate::language::resolve::Spelling;
use crate::trusted::logic::{Machine, Op, Term};

/// From so many equal factors on, they are written as a count.
const COUNTED: usize = 4;

/// About how long a symbol of an automaton is, with its share of the states.
const SYMBOL_BYTES: usize = 12;

/// Some factors of a concatenation: `trace{least,most}`.
struct Run<'t> {
    trace: &'t Term,
    least: usize,
    most: Option<usize>,
}

/// The run that the factors start with, and the factors after it.
fn first_run(factors: &[Term]) -> (Run<'_>, &[Term]) {
    let first = &factors[0];
    let trace = if *first.op() == Op::Optional { &first.args()[0] } else { first };
    let is_repeated = |factor: &Term, op: Op| *factor.op() == op && factor.args()[0] == *trace;
    let least = factors.iter().take_while(|factor| *factor == trace).count();
    let most = least
        + factors[least..].iter().take_while(|factor| is_repeated(factor, Op::Optional)).count();
    if most < COUNTED {
        (Run { trace: first, least: 1, most: Some(1) }, &factors[1..])
    } else if least == most && factors.get(most).is_some_and(|factor| is_repeated(factor, Op::Star))
    {
        (Run { trace, least, most: None }, &factors[most + 1..])
    } else {
        (Run { trace, least, most: Some(most) }, &factors[most..])
    }
}

impl Writer<'_> {
    pub(super) fn is_any(&self, term: &Term) -> bool {
        let any = self.printer.spellings.and_then(|spellings| spellings.any.as_ref());
        term.args().len() > 1 && any.is_some_and(|any| any.term() == term)
    }

    /// The `U` of `any* - U`.
    pub(super) fn complemented<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        match (term.op(), term.args()) {
            (Op::Minus, [all, operand]) if *all.op() == Op::Star && self.is_any(&all.args()[0]) => {
                Some(operand)
            }
            _ => None,
        }
    }

    pub(super) fn concatenation(&mut self, mut factors: &[Term]) {
        while !factors.is_empty() && !self.is_full() {
            let (Run { trace, least, most }, rest) = first_run(factors);
            self.term(trace, if most == Some(1) { Level::Product } else { Level::Atom });
            match most {
                Some(1) => {}
                Some(most) if most == least => self.push(&format!("{{{least}}}")),
                Some(most) => self.push(&format!("{{{least},{most}}}")),
                None => self.push(&format!("{{{least},}}")),
            }
            self.push(if rest.is_empty() { "" } else { " " });
            factors = rest;
        }
    }

    /// A `reach` needs the automaton's name. Without one, it is written as the automaton that accepts there.
    pub(super) fn machine(&mut self, term: &Term, machine: Machine) {
        if let (Op::Reach(state), Some(Spelling::Call(name, _))) =
            (term.op(), self.spelling_of(machine.automaton))
        {
            return self.push(&format!("reach({name}, {})", machine.name(*state)));
        }
        // Only an inferred automaton has no name. A message has no room for a large one.
        if let Op::Reach(state) = term.op()
            && machine.automaton.size() as usize > self.printer.limit / SYMBOL_BYTES
        {
            return self
                .push(&format!("reach(‹the inferred automaton›, {})", machine.name(*state)));
        }
        self.push(&format!("automaton {{ start {}; accept ", machine.name(machine.graph.start)));
        self.separated(machine.accepting, ", ", |writer, state| writer.push(machine.name(*state)));
        for from in machine.states() {
            for (trace, to) in machine.edges_from(from) {
                if self.is_full() {
                    return;
                }
                self.push(&format!("; {} -> {}: ", machine.name(from), machine.name(to)));
                self.term(trace, Level::Open);
            }
        }
        self.push(" }");
    }
}
