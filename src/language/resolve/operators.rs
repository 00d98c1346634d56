//! `any`, counts, automata, and the other operators of traces that take only plain operands.

use super::*;
use crate::trusted::logic::{Edge, Shape, StateId};
use std::collections::BTreeSet;

impl Resolver<'_> {
    /// The choice of all events, in the order of their declarations.
    pub(super) fn any_event(&mut self, span: Span) -> Resolved<Trace> {
        let is_broken =
            |symbol: &Symbol| symbol.keyword == "events" && symbol.first_error.is_some();
        let events = match self.binding_sheet() {
            Some(sheet) => sheet.events(),
            None if self.file.lacks_an_import || self.module.visible().any(is_broken) => {
                return self.report(span, EventsUnknown);
            }
            None => self.module.events(),
        };
        let any = Trace::choice(events.iter().map(Trace::event));
        if self.file.origin.is_own() && self.module.symbol(Space::Trace, "any").is_none() {
            self.module.spellings.any = Some(any.clone());
        }
        Ok(any)
    }

    /// Checks that the operands, which are the children of `written`, have no guards.
    fn plain(
        &mut self,
        operator: &'static str,
        written: &tree::Trace,
        operands: Vec<Trace>,
    ) -> Resolved<Vec<Trace>> {
        self.each(zip(&written.children, operands), |r, (child, operand)| {
            if !operand.is_plain() {
                return r.report(child.span, GuardedOperand { operator });
            }
            // A rule's parameter is a new event, and only in an automaton can any trace replace it.
            match r.parameter_in(operand.term()).filter(|_| operator != "automaton") {
                Some(parameter) => r.report(child.span, ParameterAsOperand { operator, parameter }),
                None => Ok(operand),
            }
        })
    }

    pub(super) fn operator(
        &mut self,
        (op, sign): (Op, &'static str),
        written: &tree::Trace,
        operands: Vec<Trace>,
    ) -> Resolved<Trace> {
        let mut operands = self.plain(sign, written, operands)?;
        // `!U` is `any* - U`.
        if sign == "!" {
            operands.insert(0, self.any_event(written.span)?.star());
        }
        Ok(Trace::new(Shape::Operator { op, operands }))
    }

    pub(super) fn count(
        &mut self,
        trace: &Trace,
        least: u32,
        most: Option<u32>,
        span: Span,
    ) -> Resolved<Trace> {
        self.within_limits(span, 0, most.unwrap_or(least))?;
        let mut factors = vec![trace.clone(); least as usize];
        match most {
            Some(most) => factors.resize(most as usize, Trace::new(Shape::Optional(trace.clone()))),
            None => factors.push(trace.star()),
        }
        Ok(Trace::cat(&factors))
    }

    pub(super) fn automaton(
        &mut self,
        lines: &tree::Automaton,
        written: &tree::Trace,
        traces: Vec<Trace>,
    ) -> Resolved<Trace> {
        let ends = lines.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        let mentions = ends.chain(&lines.accepting).chain([&lines.start]);
        // Sorted, so that the order of the lines makes no difference.
        let states = Vec::from_iter(BTreeSet::from_iter(mentions.map(|state| state.name.clone())));
        let number = |state: &Ident| StateId(states.partition_point(|name| *name < state.name));
        let mut edges = Vec::new();
        for (edge, trace) in zip(&lines.edges, self.plain("automaton", written, traces)?) {
            edges.push(Edge { from: number(&edge.from), to: number(&edge.to), trace });
        }
        let start = number(&lines.start);
        let accepting = lines.accepting.iter().map(number).collect();
        Ok(Trace::automaton(states, start, accepting, edges))
    }

    pub(super) fn reach(&mut self, name: &Ident, state: &Ident) -> Resolved<Trace> {
        let trace = self.named_trace(name)?;
        let Op::Automaton(graph) = trace.term().op() else {
            return self.report_name(name, NotAnAutomaton);
        };
        match graph.states.iter().position(|known| *known == state.name) {
            Some(number) => Ok(trace.reach(StateId(number))),
            None => {
                let (name, automaton) = (name.name.clone(), trace.term().clone());
                self.report(state.span, NoSuchState { name, automaton, state: state.name.clone() })
            }
        }
    }
}
