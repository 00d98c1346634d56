//! Traces, and the assertions that hold them.

use super::*;
use crate::language::syntax::tree::TraceKind;
use crate::trusted::logic::{Assertion, Has};

/// The size of a trace, for the limit. Of a plain choice only the longest option counts, since
/// nothing writes all the options out.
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
        let formula = self.stated_formula(&written.formula);
        let trace = self.trace_or_epsilon(written.trace.as_ref());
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
                self.report(span, MisplacedOld)
            }
            _ => Ok(()),
        }
    }

    fn trace_or_epsilon(&mut self, written: Option<&tree::Trace>) -> Resolved<Trace> {
        written.map_or(Ok(Trace::epsilon()), |trace| self.trace(trace))
    }

    /// The rules need the condition under which a statement's trace has a word.
    pub(super) fn statement_trace(&mut self, written: Option<&tree::Trace>) -> Resolved<Trace> {
        let trace = self.trace_or_epsilon(written)?;
        if let (Some(written), Err(why)) = (written, trace.exactly_inhabited()) {
            return self.report(written.span, EmptinessUnknown(why));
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

    pub(super) fn named_trace(&mut self, name: &Ident) -> Resolved<Trace> {
        let Meaning::Term(_, term) = self.look_up(Space::Trace, name)? else {
            return Err(Reported);
        };
        Trace::of(&term).ok_or(Reported)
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
                self.named_trace(&Ident { name: name.clone(), span: written.span })
            }
            // `otherwise` gets its guard from the choice around it, below.
            TraceKind::Group | TraceKind::Otherwise => Ok(parts?.remove(0)),
            TraceKind::Epsilon => Ok(Trace::epsilon()),
            TraceKind::Never => Ok(Trace::never()),
            TraceKind::Intersection => self.operator((Op::Both, "&"), written, parts?),
            TraceKind::Difference => self.operator((Op::Minus, "-"), written, parts?),
            TraceKind::Prefix => self.operator((Op::Prefix, "prefix"), written, parts?),
            TraceKind::Shuffle => self.operator((Op::Shuffle, "shuffle"), written, parts?),
            TraceKind::Complement => self.operator((Op::Minus, "!"), written, parts?),
            TraceKind::Count { least, most } => self.count(&parts?[0], *least, *most, written.span),
            TraceKind::Automaton(lines) => self.automaton(lines, written, parts?),
            TraceKind::Reach { automaton, state } => self.reach(automaton, state),
            TraceKind::If(guard) => {
                let guard = self.formula(guard)?;
                Ok(parts?[0].when(&guard))
            }
            TraceKind::Substitute { targets, values } => {
                let base = parts?[0].term().clone();
                Trace::of(&self.substituted(base, targets, values, written.span)?).ok_or(Reported)
            }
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
