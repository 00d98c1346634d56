//! Finds values for a quantifier's variables, by matching its triggers with ground terms. Integer
//! operands are matched by solving equations, so that `a[k + 1]` matches `a[i]` with `k = i - 1`.

use super::algebra::{Bindings, Division, LinearEquation, difference, divide};
use super::ground::{Distance, GroundTerms};
use super::triggers::Quantified;
use crate::trusted::logic::{Op, Set, Substitution, Term, Type, Var};
use crate::trusted::solver::hint::Polynomial;

/// How many partial matches are carried on to the next pattern.
const MOST_MATCHES: usize = 400;

/// Values for some of a quantifier's variables, and the distance at which they were found.
#[derive(Clone, Default)]
pub struct Instantiation {
    pub bindings: Bindings,
    pub distance: Distance,
}

/// Values for some variables, each with the distance that it adds.
pub type GuessedBindings = Vec<(Bindings, Distance)>;

/// An operand of a pattern, under the values found so far.
enum Operand {
    /// It still has a variable without a value.
    Open(Term),
    /// The ground term must have the same operand.
    Required(Term),
    /// Another operand will do at a penalty, since the condition may make the two equal.
    Preferred(Term),
}

impl Operand {
    fn term(&self) -> &Term {
        let (Operand::Open(term) | Operand::Required(term) | Operand::Preferred(term)) = self;
        term
    }
}

impl Instantiation {
    pub fn apply(&self, term: &Term) -> Term {
        match self.bindings.iter().find(|(variable, _)| **variable == *term) {
            Some((_, value)) => value.clone(),
            None if term.args().is_empty() => term.clone(),
            None => term.substitute(&Substitution(self.bindings.clone())),
        }
    }

    pub fn with(&self, more: Bindings, distance: Distance) -> Instantiation {
        Instantiation {
            bindings: [self.bindings.clone(), more].concat(),
            distance: self.distance + distance,
        }
    }
}

impl Quantified {
    /// The matches of any trigger that are no further than the limit.
    pub fn matches(&self, ground: &GroundTerms, limit: Distance) -> Vec<Instantiation> {
        let mut all = Vec::new();
        for trigger in &self.triggers {
            let mut matches = vec![Instantiation::default()];
            for pattern in trigger {
                let longer = matches
                    .iter()
                    .flat_map(|so_far| self.match_pattern(pattern, so_far, ground, limit));
                matches =
                    nearest(longer.filter(|found| found.distance <= limit).collect(), MOST_MATCHES);
            }
            all.extend(matches);
        }
        all
    }

    fn match_pattern(
        &self,
        pattern: &Term,
        so_far: &Instantiation,
        ground: &GroundTerms,
        limit: Distance,
    ) -> Vec<Instantiation> {
        let operands: Vec<Operand> =
            pattern.args().iter().map(|part| self.operand(part, so_far, ground)).collect();
        // If only arrays are left to match, the distance so far is not counted twice.
        let has_fixed_indices = !operands
            .iter()
            .any(|operand| matches!(operand, Operand::Open(part) if part.ty() != Type::Array));
        let discount = if has_fixed_indices { so_far.distance } else { 0 };
        let mut matches = Vec::new();
        for found in if *pattern.op() == Op::Select { &ground.cells } else { &ground.calls } {
            let further = found.distance.saturating_sub(discount);
            if found.term.op() == pattern.op()
                && so_far.distance + further <= limit
                && self.suits(pattern, found.polarity)
                && let Some(penalty) = penalty(&operands, &found.term, ground)
                && ground.spend(1)
            {
                let is_open =
                    |(operand, _): &(&Operand, &Term)| matches!(operand, Operand::Open(_));
                let open = operands.iter().zip(found.term.args()).filter(is_open);
                let pairs = open.map(|(operand, term)| (operand.term(), term));
                let start = so_far.with(Bindings::new(), further + penalty);
                matches.extend(self.match_all(pairs, start, ground));
            }
        }
        matches
    }

    fn operand(&self, part: &Term, so_far: &Instantiation, ground: &GroundTerms) -> Operand {
        let known = so_far.apply(part);
        if known.mentions(&self.variables) {
            Operand::Open(known)
        } else if self.is_lemma() || known != *part {
            Operand::Required(ground.expand(&known))
        } else {
            Operand::Preferred(ground.expand(&known))
        }
    }

    /// Matches each pattern with the term beside it.
    fn match_all<'t>(
        &self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
        start: Instantiation,
        ground: &GroundTerms,
    ) -> Vec<Instantiation> {
        let mut matches = vec![start];
        for (pattern, term) in pairs {
            matches = matches
                .iter()
                .flat_map(|so_far| self.match_term(pattern, term, so_far, ground))
                .collect();
        }
        matches
    }

    fn match_term(
        &self,
        pattern: &Term,
        term: &Term,
        so_far: &Instantiation,
        ground: &GroundTerms,
    ) -> Vec<Instantiation> {
        let known = so_far.apply(pattern);
        if !known.mentions(&self.variables) {
            let is_alike = ground.are_alike(&ground.expand(&known), term);
            return if is_alike { vec![so_far.clone()] } else { Vec::new() };
        }
        if let Some(variable) = Var::of(&known) {
            return vec![so_far.with(vec![(variable, term.clone())], 0)];
        }
        if term.ty() == Type::Int
            && let Some(equation) = LinearEquation::of(&difference(&known, term), &self.variables)
        {
            return solutions(&equation)
                .into_iter()
                .map(|(bindings, penalty)| so_far.with(bindings, penalty))
                .collect();
        }
        let equal_terms =
            if term.ty() == Type::Array { ground.equal_terms(term) } else { vec![term.clone()] };
        let alike = equal_terms.iter().filter(|equal| equal.op() == known.op());
        alike
            .flat_map(|equal| {
                self.match_all(known.args().iter().zip(equal.args()), so_far.clone(), ground)
            })
            .collect()
    }
}

/// The distance to add for ground operands that differ from the term's. None if they must not.
fn penalty(operands: &[Operand], term: &Term, ground: &GroundTerms) -> Option<Distance> {
    let mut penalty = 0;
    for (operand, actual) in operands.iter().zip(term.args()) {
        match operand {
            Operand::Required(wanted) if !ground.are_alike(wanted, actual) => return None,
            Operand::Preferred(wanted) if !ground.are_alike(wanted, actual) => penalty = 1,
            _ => {}
        }
    }
    Some(penalty)
}

/// The values that may solve the equation.
pub fn solutions(equation: &LinearEquation) -> GuessedBindings {
    let Some(exact) = equation.exact() else {
        return equation.by_quotient().map(|found| (found, 1)).into_iter().collect();
    };
    let mut found = vec![(exact, 0)];
    // `r * n + c` is also `(r - 1) * n + (c + n)`, and the cell `k` is in row `k / n`.
    if let [(row, width), (column, one)] = &equation.unknowns[..]
        && *one == Polynomial::number(1)
        && *width != *one
    {
        let Division { quotient, remainder } = divide(&equation.target, width);
        let earlier = vec![
            (row.clone(), quotient.minus(one).term()),
            (column.clone(), remainder.plus(width).term()),
        ];
        found.push((earlier, 1));
        if quotient.summands().is_empty() {
            found.extend(equation.by_quotient().map(|bindings| (bindings, 1)));
        }
    }
    found
}

/// The `count` nearest matches, without duplicates.
pub fn nearest(mut matches: Vec<Instantiation>, count: usize) -> Vec<Instantiation> {
    let mut seen = Set::default();
    matches.sort_by_key(|found| found.distance);
    matches.retain(|found| seen.insert(found.bindings.clone()));
    matches.truncate(count);
    matches
}
