//! Prints the operators of traces, automata, and the short forms `any`, `!U` and `U{4}`.

use super::term::Level;
use super::{Category, Printing};
use crate::language::resolve::Spelling;
use crate::trusted::logic::{Machine, Op, Term, Trace};

/// This many equal factors, or more, are written with a count.
const COUNTED: usize = 4;
/// About how long one symbol of an automaton is when printed, with its share of the states.
const SYMBOL_BYTES: usize = 12;

/// If the factors start with a long repetition: the repeated trace, a count such as `{4,6}`, and
/// how many factors the two stand for.
fn counted(factors: &[Term]) -> Option<(&Term, String, usize)> {
    let first = &factors[0];
    let trace = if *first.op() == Op::Optional { &first.args()[0] } else { first };
    let repeats = |factor: &Term, op| *factor.op() == op && factor.args()[0] == *trace;
    let least = factors.iter().take_while(|factor| *factor == trace).count();
    let optional = factors[least..].iter().take_while(|next| repeats(next, Op::Optional)).count();
    let most = least + optional;
    Some(if most < COUNTED {
        return None;
    } else if optional > 0 {
        (trace, format!("{{{least},{most}}}"), most)
    } else if factors.get(most).is_some_and(|next| repeats(next, Op::Star)) {
        (trace, format!("{{{least},}}"), most + 1)
    } else {
        (trace, format!("{{{least}}}"), most)
    })
}

impl Printing<'_> {
    pub(super) fn is_any(&self, term: &Term) -> bool {
        let any = self.printer.spellings.and_then(|spellings| spellings.any.as_ref());
        term.args().len() > 1 && any.is_some_and(|any| any.term() == term)
    }

    /// The `U` of `any* - U`.
    pub(super) fn complemented<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let (Op::Minus, [all, operand]) = (term.op(), term.args()) else { return None };
        (*all.op() == Op::Star && self.is_any(&all.args()[0])).then_some(operand)
    }

    pub(super) fn trace_structure(&mut self, term: &Term) {
        match (term.op(), term.args()) {
            (Op::Cat, []) => self.symbol("()"),
            (Op::Cat, factors) => self.concatenation(factors),
            (Op::Choice, []) => self.symbol("never"),
            (Op::Choice, options) => self.choice(options),
            (Op::Prefix, operands) => self.call("prefix", operands),
            (Op::Shuffle, operands) => self.call("shuffle", operands),
            (Op::Star, [trace]) => self.repetition(trace, "*"),
            (Op::Plus, [trace]) => self.repetition(trace, "+"),
            (Op::Optional, [trace]) => self.repetition(trace, "?"),
            (Op::Guard, [trace, guard]) => {
                self.term(trace, Level::Sum);
                self.keyword(" if ");
                self.term(guard, Level::Iff);
            }
            _ => term.machine().into_iter().for_each(|machine| self.machine(term, machine)),
        }
    }

    fn repetition(&mut self, trace: &Term, suffix: &str) {
        self.term(trace, Level::Atom);
        self.push(Category::Repetition, suffix);
    }

    fn concatenation(&mut self, mut factors: &[Term]) {
        while !factors.is_empty() && !self.is_full() {
            if let Some((trace, count, length)) = counted(factors) {
                self.repetition(trace, &count);
                factors = &factors[length..];
            } else {
                self.term(&factors[0], Level::Product);
                factors = &factors[1..];
            }
            if !factors.is_empty() {
                self.push(Category::Concatenation, " ");
            }
        }
    }

    fn choice(&mut self, options: &[Term]) {
        let all_guarded = options.iter().all(|option| *option.op() == Op::Guard);
        let is_otherwise = |at: usize, guard: &Term| {
            let earlier = || Vec::from_iter(options[..at].iter().filter_map(Trace::of));
            let is_last = at > 0 && at + 1 == options.len();
            is_last && guard.size() > 2 && *guard == Trace::otherwise(&earlier())
        };
        self.separated(options.iter().enumerate(), " | ", |out, (at, option)| {
            match option.args() {
                _ if !all_guarded => out.term(option, Level::Sum),
                [trace, guard] if is_otherwise(at, guard) => {
                    out.term(trace, Level::Sum);
                    out.keyword(" otherwise");
                }
                _ => out.structure(option, Level::Open),
            }
        });
    }

    /// An automaton or a `reach`. A `reach` into an automaton without a name, which is an inferred
    /// one, is written as the automaton that accepts in that state, if there is room.
    fn machine(&mut self, term: &Term, machine: Machine) {
        if let Op::Reach(state) = term.op() {
            let is_large = machine.automaton.size() as usize > self.printer.limit / SYMBOL_BYTES;
            let automaton = match self.spelling_of(machine.automaton) {
                Some(Spelling::Call(name, _)) => Some((Category::Name, &**name)),
                _ => is_large.then_some((Category::Omission, "‹the inferred automaton›")),
            };
            if let Some((category, text)) = automaton {
                self.name("reach");
                return self.parenthesised(|out| {
                    out.push(category, text);
                    out.symbol(", ");
                    out.name(machine.name(*state));
                });
            }
        }
        self.name("automaton");
        self.push(Category::Opening, " { ");
        self.keyword("start ");
        self.name(machine.name(machine.graph.start));
        self.symbol("; ");
        self.keyword("accept ");
        self.separated(machine.accepting, ", ", |out, state| out.name(machine.name(*state)));
        for from in machine.states() {
            for (trace, to) in machine.edges_from(from) {
                if self.is_full() {
                    return;
                }
                self.symbol("; ");
                self.separated([from, to], " -> ", |out, state| out.name(machine.name(state)));
                self.operand(": ", trace, Level::Open);
            }
        }
        self.push(Category::Closing, " }");
    }
}
