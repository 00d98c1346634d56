//! Traces, and the assertions that hold them.

use super::{Meaning, Reported, Resolved, Resolver, Space};
use crate::language::syntax::tree::{self, Ident, TraceKind};
use crate::text::{Code, Diagnostic, Span, limits};
use crate::trusted::logic::{Assertion, Has, Map, Op, Role, Term, Trace, Type};

/// The symbols of a trace. Nothing writes out all options of a large plain choice, so there only the longest counts.
fn length(trace: &Term, known: &mut Map<Term, u32>) -> u32 {
    if trace.ty() != Type::Trace {
        return trace.size();
    } else if let Some(&length) = known.get(trace) {
        return length;
    }
    let parts = trace.args().iter().map(|part| length(part, known));
    let is_plain_choice = *trace.op() == Op::Choice && !trace.has(Has::Guard);
    let length =
        if is_plain_choice { parts.max().unwrap_or(0) } else { parts.fold(0, u32::saturating_add) };
    known.insert(trace.clone(), length.saturating_add(1));
    length.saturating_add(1)
}

impl Resolver<'_> {
    pub(super) fn assertion(&mut self, written: &tree::Assertion) -> Resolved<Assertion> {
        let (formula, trace) =
            (self.stated_formula(&written.formula), self.trace_or_epsilon(written.trace.as_ref()));
        let assertion = Assertion { formula: formula?, trace: trace? };
        self.check_olds(&assertion, written.span)?;
        Ok(assertion)
    }

    /// An abbreviation can bring in an `old` that may not stand here.
    pub(super) fn check_olds(&mut self, assertion: &Assertion, span: Span) -> Resolved<()> {
        let with_old = [&assertion.formula, assertion.trace.term()]
            .into_iter()
            .filter(|term| term.has(Has::Old));
        let mut olds = with_old.flat_map(Term::variables).filter(|x| x.role() == Role::Old);
        match &self.scope.old {
            Some(listed) if olds.any(|x| !listed.contains(&x.with_role(Role::Program))) => {
                self.misplaced_old(span)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn trace_or_epsilon(&mut self, written: Option<&tree::Trace>) -> Resolved<Trace> {
        written.map_or(Ok(Trace::epsilon()), |trace| self.trace(trace))
    }

    /// The rules ask where a statement has a word, so that must be known.
    pub(super) fn statement_trace(&mut self, written: Option<&tree::Trace>) -> Resolved<Trace> {
        let trace = self.trace_or_epsilon(written)?;
        if let (Some(written), Err(why)) = (written, trace.exactly_inhabited()) {
            let error = Diagnostic::new(
                Code::Limit,
                written.span,
                "it cannot be told whether this trace has a word",
            );
            return self.report(
                error
                    .row("reason", why.to_string())
                    .help("write it with fewer or smaller operands"),
            );
        }
        Ok(trace)
    }

    pub(super) fn trace(&mut self, written: &tree::Trace) -> Resolved<Trace> {
        let trace = self.nested(written.span, |r| r.unchecked_trace(written))?;
        let mut size = trace.size();
        if size > limits::EXPANSION {
            size = length(trace.term(), &mut self.trace_lengths);
        }
        self.within_limits(written.span, trace.height(), size)?;
        Ok(trace)
    }

    fn unchecked_trace(&mut self, written: &tree::Trace) -> Resolved<Trace> {
        let parts = self.each(&written.children, Self::trace);
        match &written.kind {
            TraceKind::Name(name)
                if &**name == "any" && self.module.symbol(Space::Trace, name).is_none() =>
            {
                self.any_event(written.span)
            }
            TraceKind::Name(name) => {
                match self
                    .look_up(Space::Trace, &Ident { name: name.clone(), span: written.span })?
                {
                    Meaning::Term(_, trace) => Trace::of(&trace).ok_or(Reported),
                    _ => Err(Reported),
                }
            }
            // The choice around an `otherwise` gives it its guard.
            TraceKind::Group | TraceKind::Otherwise => Ok(parts?.remove(0)),
            TraceKind::Epsilon => Ok(Trace::epsilon()),
            TraceKind::Never => Ok(Trace::never()),
            TraceKind::Intersection => self.operator(Op::Both, written, parts?),
            TraceKind::Difference => self.operator(Op::Minus, written, parts?),
            TraceKind::Prefix => self.operator(Op::Prefix, written, parts?),
            TraceKind::Shuffle => self.operator(Op::Shuffle, written, parts?),
            TraceKind::Complement => self.complement(written, parts?),
            TraceKind::Count { least, most } => self.count(&parts?[0], *least, *most, written.span),
            TraceKind::Automaton(lines) => self.automaton(lines, written, parts?),
            TraceKind::Reach { automaton, state } => self.reach(automaton, state),
            TraceKind::If(guard) => {
                let guard = self.formula(guard)?;
                Ok(parts?[0].when(&guard))
            }
            TraceKind::Substitute { targets, values } => Trace::of(&self.substituted(
                parts?[0].term().clone(),
                targets,
                values,
                written.span,
            )?)
            .ok_or(Reported),
            TraceKind::Op(op) => {
                let mut parts = parts?;
                if let (Op::Choice, Some(TraceKind::Otherwise)) =
                    (op, written.children.last().map(|last| &last.kind))
                    && let Some((last, others)) = parts.split_last_mut()
                {
                    *last = last.when(&Trace::otherwise(others));
                }
                let parts: Vec<Term> = parts.iter().map(|part| part.term().clone()).collect();
                Trace::of(&Term::new(op.clone(), parts)).ok_or(Reported)
            }
        }
    }
}
