//! Keeps the names of `pred`s and `trace`s in new text. Resolution has expanded them, so a term
//! that is to be written gets a *placeholder* for each name: an atom that prints as a given text.

use crate::explain::draft::Draft;
use crate::language::resolve::{Meaning, Space, Spelling};
use crate::trusted::logic::{Assertion, Map, Name, Op, Role, Substitution, Term, Trace, Type, Var};

/// So many substituted names are followed through a program's assignments.
const SUBSTITUTED: usize = 32;
const ASSIGNMENTS: usize = 60;
/// A larger term is not compared with a definition.
const SIZE: u32 = 2_000;

#[derive(Clone)]
pub struct Abbreviation {
    pub term: Term,
    pub name: Name,
    /// Such as `Inv`, `Inv(i + 1)` or `Inv[i := 0]`.
    pub text: String,
}

/// Where two abbreviations fit, the earlier one is used.
#[derive(Clone, Default)]
pub struct KeptNames(pub Vec<Abbreviation>);

pub fn placeholder(ty: Type, text: &str) -> Term {
    match ty {
        Type::Trace => Trace::event(&text.into()).term().clone(),
        _ => Var::new(&text.into(), ty, Role::Constant).term(),
    }
}

/// The arguments for which a definition is this term.
pub fn arguments(parameters: &[Var], body: &Term, term: &Term) -> Option<Vec<Term>> {
    let (mut values, mut pending) = (Map::default(), vec![(body, term)]);
    while let Some((pattern, part)) = pending.pop().filter(|_| term.size() <= SIZE) {
        values.insert(pattern, part);
        pending.extend(pattern.args().iter().zip(part.args()));
    }
    let value = |x: &Var| {
        let value = values.get(&x.term())?;
        (value.ty() == x.ty() && value.loose() == 0).then(|| (*value).clone())
    };
    let values: Vec<Term> = parameters.iter().map(value).collect::<Option<_>>()?;
    (body.substitute(&Substitution::of(parameters, &values)) == *term).then_some(values)
}

impl KeptNames {
    /// The names in the draft's assertions, also as its assignments substitute in them.
    pub fn of(draft: Draft) -> KeptNames {
        let command = &draft.goal().command;
        let mut assertions = command.annotations();
        assertions.extend(draft.assertions().iter().map(|written| written.assertion.clone()));
        let terms: Vec<Term> = assertions.iter().flat_map(Assertion::terms).cloned().collect();
        let mut names = KeptNames::default();
        for term in Term::subterms_of(&terms, |_| true, |_| true) {
            if let Some(Spelling::Call(name, _)) = draft.module.spellings.of(&term) {
                let text = names.call(draft, name, &term).unwrap_or(name.to_string());
                names.0.push(Abbreviation { term, name: name.clone(), text });
            }
        }
        let (written, mut latest) = (names.0.clone(), Vec::new());
        let statements = command.subcommands().into_iter().filter_map(|part| part.statement());
        let assignments = statements.filter_map(|statement| statement.assignment());
        for assignment in assignments.rev().take(ASSIGNMENTS) {
            let after = written.iter().chain(&latest).take(SUBSTITUTED);
            latest = after.map(|known| names.substituted(draft, known, &assignment)).collect();
            latest.retain(|new| new.term.size() <= SIZE);
            names.0.extend(latest.iter().cloned());
            latest.retain(|new| written.iter().all(|known| known.term != new.term));
        }
        names
    }

    pub fn text_of(&self, term: &Term) -> Option<&str> {
        self.0.iter().find(|known| known.term == *term).map(|known| &*known.text)
    }

    /// `name(a, b)`, if the term is the `pred` of this name with some arguments.
    pub fn call(&self, draft: Draft, name: &str, term: &Term) -> Option<String> {
        let Meaning::Term(parameters, body) = draft.module.meaning(Space::Expression, name)? else {
            return None;
        };
        let values = arguments(parameters, body, term).filter(|values| !values.is_empty())?;
        Some(format!("{name}({})", self.listed(draft, &values)))
    }

    /// The terms as text, with commas between them.
    pub fn listed(&self, draft: Draft, terms: &[Term]) -> String {
        let texts = terms.iter().map(|term| draft.printer().term(&self.abbreviated(term)));
        texts.collect::<Vec<_>>().join(", ")
    }

    fn substituted(&self, draft: Draft, known: &Abbreviation, by: &Substitution) -> Abbreviation {
        let (term, name) = (known.term.substitute(by), known.name.clone());
        let (targets, values): (Vec<Term>, Vec<Term>) =
            by.0.iter().map(|(x, value)| (x.term(), value.clone())).unzip();
        let text = match self.call(draft, &name, &term) {
            _ if term == known.term => known.text.clone(),
            Some(call) => call,
            None => {
                let [targets, values] = [targets, values].map(|terms| self.listed(draft, &terms));
                format!("{}[{targets} := {values}]", known.text)
            }
        };
        Abbreviation { term, name, text }
    }

    /// The term with a placeholder for each part that has a name.
    pub fn abbreviated(&self, term: &Term) -> Term {
        term.rewrite(&mut |part, _| match self.text_of(part) {
            Some(text) => Some(placeholder(part.ty(), text)),
            None if *part.op() == Op::Cat => self.abbreviated_factors(&part.flatten(&Op::Cat)),
            None => None,
        })
    }

    /// A concatenation does not group its factors, so a name may stand for several in a row.
    fn abbreviated_factors(&self, factors: &[Term]) -> Option<Term> {
        let rest = |factors: &[Term]| self.abbreviated(&Term::join(Op::Cat, factors.to_vec()));
        self.0.iter().find_map(|Abbreviation { term, text, .. }| {
            let named = Some(term.flatten(&Op::Cat)).filter(|named| named.len() > 1)?;
            let start = factors.windows(named.len()).position(|window| window == named)?;
            let (before, after) = (&factors[..start], &factors[start + named.len()..]);
            Some(Term::join(Op::Cat, [rest(before), placeholder(Type::Trace, text), rest(after)]))
        })
    }

    pub fn assertion(&self, Assertion { formula, trace }: &Assertion) -> Assertion {
        let named_trace = Trace::of(&self.abbreviated(trace.term()));
        Assertion::new(&self.abbreviated(formula), named_trace.as_ref().unwrap_or(trace))
    }
}
