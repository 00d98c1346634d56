//! "The same but for spelling". Two terms match when their normal forms are equal.
//! The list of what counts as spelling is closed: see "Matching" in `docs/language.md`.

use super::{Assertion, Command, Kind, Map, Op, Specification, Statement, Term, defined};
use std::cell::RefCell;

thread_local!(static NORMAL_FORMS: RefCell<Map<(u32, bool), Term>> = RefCell::default());

pub fn normal(term: &Term) -> Term {
    signed(term, true)
}

/// The normal form of `term`, or of its negation.
fn signed(term: &Term, positive: bool) -> Term {
    if let Some(known) =
        NORMAL_FORMS.with_borrow(|known| known.get(&(term.id(), positive)).cloned())
    {
        return known;
    }
    let sign = |atom: Term| if positive { atom } else { Term::new(Op::Not, [atom]) };
    // `a < b` or `a <= b`. The negation of either is the other, turned round.
    let less = |strict: bool, a: &Term, b: &Term| {
        let (a, b) = if positive { (a, b) } else { (b, a) };
        Term::binary(if strict == positive { Op::Lt } else { Op::Le }, &normal(a), &normal(b))
    };
    let result = match (term.op(), term.args()) {
        (Op::Int(value, _), _) => Term::int(value.clone()),
        (Op::Not, [a]) => signed(a, !positive),
        (op @ (Op::And | Op::Or), _) => {
            let operands = term.subterms(|t| t.op() == op, |t| t.op() != op);
            let op = if (*op == Op::And) == positive { Op::And } else { Op::Or };
            unordered(op, operands.iter().map(|operand| signed(operand, positive)))
        }
        (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => less(true, a, b),
        (Op::Le, [a, b]) | (Op::Ge, [b, a]) => less(false, a, b),
        (op @ (Op::Eq | Op::Iff | Op::Ne), [a, b]) => {
            let mut sides = [normal(a), normal(b)];
            sides.sort_by_key(Term::id);
            Term::new(if (*op != Op::Ne) == positive { Op::Eq } else { Op::Ne }, sides)
        }
        (Op::Forall(_, ty), [body]) => sign(Term::new(Op::Forall("k".into(), *ty), [normal(body)])),
        (Op::Exists(_, ty), [body]) => sign(Term::new(Op::Exists("k".into(), *ty), [normal(body)])),
        (Op::Cat, _) => concatenation(term.flatten(&Op::Cat).iter().map(normal)),
        (Op::Choice, options) => unordered(Op::Choice, options.iter().map(normal)),
        (Op::Both, operands) => intersection(operands.iter().map(normal)),
        (Op::Plus, [u]) => concatenation([normal(u), Term::new(Op::Star, [normal(u)])]),
        (Op::Optional, [u]) => unordered(Op::Choice, [Term::new(Op::Cat, []), normal(u)]),
        (Op::Guard, [u, guard]) => match normal(guard) {
            guard if guard.is_true() => normal(u),
            guard if guard.is_false() => Term::new(Op::Choice, []),
            guard => Term::binary(Op::Guard, &normal(u), &guard),
        },
        (_, args) => sign(term.with_args(args.iter().map(normal).collect())),
    };
    NORMAL_FORMS.with_borrow_mut(|known| known.insert((term.id(), positive), result.clone()));
    result
}

fn unordered(op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
    let mut operands: Vec<Term> =
        operands.into_iter().flat_map(|operand| operand.flatten(&op)).collect();
    operands.sort_by_key(Term::id);
    operands.dedup();
    Term::join(op, operands)
}

fn intersection(operands: impl IntoIterator<Item = Term>) -> Term {
    let mut operands: Vec<Term> =
        operands.into_iter().flat_map(|operand| operand.flatten(&Op::Both)).collect();
    operands.sort_by_key(Term::id);
    operands.dedup();
    operands
        .into_iter()
        .reduce(|all, next| Term::binary(Op::Both, &all, &next))
        .expect("`&` has operands")
}

fn concatenation(factors: impl IntoIterator<Item = Term>) -> Term {
    Term::join(Op::Cat, factors.into_iter().flat_map(|factor| factor.flatten(&Op::Cat)))
}

impl Term {
    pub fn matches(&self, other: &Term) -> bool {
        self == other || normal(self) == normal(other)
    }
}

impl Assertion {
    pub fn matches(&self, other: &Assertion) -> bool {
        self.formula.matches(&other.formula) && self.trace.matches(&other.trace)
    }
}

impl Specification {
    pub fn matches(&self, other: &Specification) -> bool {
        self.targets.len() == other.targets.len()
            && self.targets.iter().all(|target| other.targets.contains(target))
            && self.guard.matches(&other.guard)
            && self.relation.matches(&other.relation)
            && self.trace.matches(&other.trace)
    }
}

impl Command {
    pub fn matches(&self, other: &Command) -> bool {
        same_commands(self, other, &|_| false)
    }
}

/// Whether two commands match once the `ignored` statements are taken out of both.
pub fn same_commands(a: &Command, b: &Command, ignored: &dyn Fn(&Statement) -> bool) -> bool {
    if a.is(b) {
        return true;
    }
    let kept = |command: &Command| {
        command
            .sequence()
            .into_iter()
            .filter(|part| !part.statement().is_some_and(ignored))
            .collect::<Vec<_>>()
    };
    let same_test = |s: &Term, t: &Term| s.matches(t) && defined(s).matches(&defined(t));
    let same = |a: &Command, b: &Command| same_commands(a, b, ignored);
    let (left, right) = (kept(a), kept(b));
    left.len() == right.len()
        && left.iter().zip(&right).all(|(a, b)| match (a.kind(), b.kind()) {
            // An unknown program may run for ever, which no specification statement does.
            (Kind::Statement(a), Kind::Statement(b)) => {
                a.matches(b) && a.unknown_name() == b.unknown_name()
            }
            (Kind::If(a), Kind::If(b)) => {
                same_test(&a.test, &b.test)
                    && same(&a.then, &b.then)
                    && same(&a.otherwise, &b.otherwise)
            }
            (Kind::While(a), Kind::While(b)) => {
                same_test(&a.test, &b.test) && same(&a.body, &b.body)
            }
            (Kind::Local(a), Kind::Local(b)) => {
                a.variable == b.variable && same(&a.start, &b.start) && same(&a.body, &b.body)
            }
            _ => false,
        })
}
