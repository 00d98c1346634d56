//! Two assertions, one above the other, with carets under the conjuncts and events that differ.

use crate::language::print::Printer;
use crate::text::Diagnostic;
use crate::trusted::logic::{Assertion, Op, Term, Trace, normal};

/// Up to this size, a formula whose name hides a difference is written out.
const SHORT: u32 = 60;

/// A line of text, and the line of carets under it.
#[derive(Default)]
struct Marked {
    text: String,
    carets: String,
}

impl Marked {
    fn push(&mut self, text: &str, differs: bool) {
        self.text.push_str(text);
        self.carets.extend(text.chars().map(|_| if differs { '^' } else { ' ' }));
    }
}

/// The conjuncts as they are printed: a name or a chain of comparisons is one.
fn parts(printer: Printer, formula: &Term) -> Vec<Term> {
    let is_split = |term: &Term| {
        *term.op() == Op::And
            && term.args().len() > 1
            && !is_named(printer, term)
            && printer.term(term).contains("&&")
    };
    if formula.size() > 10 * SHORT {
        vec![formula.clone()]
    } else {
        formula.subterms(is_split, |term| !is_split(term))
    }
}

/// Whether the formula binds less tightly than `&&`.
pub fn is_loose(formula: &Term) -> bool {
    use Op::*;
    matches!(formula.op(), Or | Implies | Iff | Ite | Forall(..) | Exists(..))
        && !formula.is_false()
}

fn is_named(printer: Printer, term: &Term) -> bool {
    printer.term(term) != printer.unfolded(term)
}

fn occurs_in(part: &Term, formula: &Term) -> bool {
    let all = normal(formula).conjuncts();
    normal(part).conjuncts().iter().all(|conjunct| all.contains(conjunct))
}

/// The expected conjuncts in the order of the found ones, so that differences line up.
fn aligned(expected: Vec<Term>, found: &[Term]) -> Vec<Term> {
    let (shared, mut missing): (Vec<Term>, Vec<Term>) =
        expected.into_iter().partition(|part| found.iter().any(|other| other.matches(part)));
    let mut ordered = Vec::new();
    for part in found {
        if shared.iter().any(|other| other.matches(part)) {
            ordered.push(part.clone());
        } else if !missing.is_empty() {
            ordered.push(missing.remove(0));
        }
    }
    [ordered, missing].concat()
}

fn line(printer: Printer, parts: &[Term], trace: &Trace, other: &Assertion) -> Marked {
    let mut line = Marked::default();
    line.push("{ ", false);
    for (at, part) in parts.iter().enumerate() {
        let needs_parentheses = parts.len() > 1 && is_loose(part) && !is_named(printer, part);
        let text = if needs_parentheses {
            format!("({})", printer.term(part))
        } else {
            printer.term(part)
        };
        line.push(if at > 0 { " && " } else { "" }, false);
        line.push(&text, !occurs_in(part, &other.formula));
    }
    if !trace.is_epsilon() || !other.trace.is_epsilon() {
        line.push(" | ", false);
        push_trace(&mut line, printer, trace, &other.trace);
    }
    line.push(" }", false);
    line
}

/// Marks what lies between the beginning and the end that both traces share.
fn push_trace(line: &mut Marked, printer: Printer, trace: &Trace, other: &Trace) {
    let (text, factors) = (printer.trace(trace), trace.factors());
    let (before, after) = Trace::common_ends(&factors, &other.factors());
    let shown = |factors: &[Trace]| {
        if factors.is_empty() { String::new() } else { printer.trace(&Trace::cat(factors)) }
    };
    let (start, end) = (shown(&factors[..before]), shown(&factors[factors.len() - after..]));
    match text.strip_prefix(&start).and_then(|rest| rest.strip_suffix(&end)) {
        Some(middle) if !trace.matches(other) => {
            let blanks = middle.len() - middle.trim_start().len();
            line.push(&text[..start.len() + blanks], false);
            line.push(middle.trim(), true);
            line.push(&text[start.len() + blanks + middle.trim().len()..], false);
        }
        _ => line.push(&text, !trace.matches(other)),
    }
}

pub fn compared(
    mut diagnostic: Diagnostic,
    printer: Printer,
    expected: &Assertion,
    found: &Assertion,
) -> Diagnostic {
    let hides_difference = |own: &Assertion, other: &Assertion| {
        parts(printer, &own.formula)
            .iter()
            .any(|part| is_named(printer, part) && !occurs_in(part, &other.formula))
    };
    let is_short = [expected, found]
        .iter()
        .all(|assertion| assertion.formula.size() + assertion.trace.size() <= SHORT);
    let is_hidden = hides_difference(expected, found)
        || hides_difference(found, expected)
        || !expected.trace.matches(&found.trace);
    let printer = if is_short && is_hidden { printer.spelled(None) } else { printer };
    let given = parts(printer, &found.formula);
    let wanted = aligned(parts(printer, &expected.formula), &given);
    let wanted_trace =
        if expected.trace.matches(&found.trace) { &found.trace } else { &expected.trace };
    let lines = [
        ("expected", line(printer, &wanted, wanted_trace, found)),
        ("found", line(printer, &given, &found.trace, expected)),
    ];
    for (title, Marked { text, carets }) in lines {
        diagnostic = diagnostic.row(title, text);
        if carets.contains('^') {
            diagnostic = diagnostic.row("", carets);
        }
    }
    diagnostic
}
