//! `any`, counts, automata, and the other operators of traces that take plain operands.

use super::{Meaning, Reported, Resolved, Resolver, Space};
use crate::language::syntax::tree::{self, Ident, TraceKind};
use crate::text::{Code, Diagnostic, Span, limits, nearest};
use crate::trusted::logic::{Edge, Name, Op, Shape, StateId, Trace};
use std::collections::BTreeSet;

impl Resolver<'_> {
    pub(super) fn any_event(&mut self, span: Span) -> Resolved<Trace> {
        let any = Trace::choice(self.all_events(span)?.iter().map(Trace::event));
        if self.file.origin.is_own() && self.module.symbol(Space::Trace, "any").is_none() {
            self.module.spellings.any = Some(any.clone());
        }
        Ok(any)
    }

    /// The children of `written`, which must be plain. `subject` is what takes them.
    fn plain(
        &mut self,
        subject: &str,
        written: &tree::Trace,
        operands: Vec<Trace>,
    ) -> Resolved<Vec<Trace>> {
        self.each(written.children.iter().zip(operands), |r, (child, operand)| {
            if let Some(parameter) = r
                .parameter_in(operand.term())
                .filter(|_| operand.is_plain() && !matches!(written.kind, TraceKind::Automaton(_)))
            {
                let message = format!("{subject} cannot take the rule's parameter `{parameter}`");
                return r.type_error(child.span, message, "its result would depend on which words the parameter has");
            }
            if operand.is_plain() {
                return Ok(operand);
            }
            let help =
                "put the guards outside, with the whole trace in each option, as in `U & W if F | V & W otherwise`";
            r.type_error(child.span, format!("this trace has a guard, and {subject} takes only plain traces"), help)
        })
    }

    pub(super) fn operator(
        &mut self,
        op: Op,
        written: &tree::Trace,
        operands: Vec<Trace>,
    ) -> Resolved<Trace> {
        let subject = match op {
            Op::Both => "`&`",
            Op::Minus => "`-`",
            Op::Prefix => "`prefix`",
            _ => "`shuffle`",
        };
        let operands = self.plain(subject, written, operands)?;
        Ok(Trace::new(Shape::Operator { op, operands }))
    }

    pub(super) fn complement(
        &mut self,
        written: &tree::Trace,
        operands: Vec<Trace>,
    ) -> Resolved<Trace> {
        let mut operands = self.plain("`!`", written, operands)?;
        operands.insert(0, self.any_event(written.span)?.star());
        Ok(Trace::new(Shape::Operator { op: Op::Minus, operands }))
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
        // Sorted, so that the order of the lines makes no difference.
        let mentions =
            lines.edges.iter().flat_map(|edge| [&edge.from, &edge.to]).chain(&lines.accepting);
        let states: BTreeSet<&Name> =
            mentions.chain([&lines.start]).map(|state| &state.name).collect();
        let states: Vec<Name> = states.into_iter().cloned().collect();
        let number = |state: &Ident| StateId(states.partition_point(|name| *name < state.name));
        let mut edges = Vec::new();
        for (edge, trace) in
            lines.edges.iter().zip(self.plain("an automaton's edge", written, traces)?)
        {
            edges.push(Edge { from: number(&edge.from), to: number(&edge.to), trace });
        }
        let (start, accepting) =
            (number(&lines.start), lines.accepting.iter().map(number).collect());
        Ok(Trace::automaton(states, start, accepting, edges))
    }

    pub(super) fn reach(&mut self, name: &Ident, state: &Ident) -> Resolved<Trace> {
        let Meaning::Term(_, term) = self.look_up(Space::Trace, name)? else {
            return Err(Reported);
        };
        let (Op::Automaton(graph), Some(automaton)) = (term.op(), Trace::of(&term)) else {
            let help = format!(
                "`reach` takes the name of a trace such as `trace {} = automaton {{ ... }}`",
                name.name
            );
            return self.type_error(
                name.span,
                format!("`{}` is not an automaton", name.name),
                help,
            );
        };
        if let Some(number) = graph.states.iter().position(|known| *known == state.name) {
            return Ok(automaton.reach(StateId(number)));
        }
        let help = match nearest(&state.name, graph.states.iter().map(|known| &**known)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if graph.states.len() <= limits::ERRORS => {
                format!("its states are {}", graph.states.join(", "))
            }
            None => "its states are the names in its `start`, `accept` and edges".into(),
        };
        let message = format!("`{}` has no state `{}`", name.name, state.name);
        self.report(Diagnostic::new(Code::Name, state.span, message).help(help))
    }
}
