//! Finds values for a quantifier's variables by matching the calls and cells in its body with those at hand.

use super::algebra::{Binding, Division, LinearEquation, difference, divide};
use super::rule::Rule;
use super::survey::{Distance, Survey};
use crate::trusted::logic::{Op, Set, Substitution, Term, Type, Var};
use crate::trusted::solver::hint::Polynomial;

/// How many partial matches are carried on to the next pattern.
const MOST_MATCHES: usize = 400;

#[derive(Clone, Default)]
pub struct Match {
    pub binding: Binding,
    pub distance: Distance,
}

/// An operand of a pattern, under the values found so far.
enum Operand {
    Open(Term),
    Required(Term),
    /// Another term will do, since the condition may make the two equal.
    Preferred(Term),
}

impl Operand {
    fn term(&self) -> &Term {
        let (Operand::Open(term) | Operand::Required(term) | Operand::Preferred(term)) = self;
        term
    }
}

impl Match {
    pub fn apply(&self, term: &Term) -> Term {
        match self.binding.iter().find(|(variable, _)| **variable == *term) {
            Some((_, value)) => value.clone(),
            None if term.args().is_empty() => term.clone(),
            None => term.substitute(&Substitution(self.binding.clone())),
        }
    }

    pub fn with(&self, more: Binding, distance: Distance) -> Match {
        Match { binding: [self.binding.clone(), more].concat(), distance: self.distance + distance }
    }
}

impl Rule {
    /// The matches of any trigger that are no further than the limit.
    pub fn matches(&self, survey: &Survey, limit: Distance) -> Vec<Match> {
        let mut all = Vec::new();
        for trigger in &self.triggers {
            let mut matches = vec![Match::default()];
            for pattern in trigger {
                let longer = matches
                    .iter()
                    .flat_map(|so_far| self.match_pattern(pattern, so_far, survey, limit));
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
        so_far: &Match,
        survey: &Survey,
        limit: Distance,
    ) -> Vec<Match> {
        let operands: Vec<Operand> =
            pattern.args().iter().map(|part| self.operand(part, so_far, survey)).collect();
        // Another array at the same place makes the guess no wilder.
        let is_placed = !operands
            .iter()
            .any(|operand| matches!(operand, Operand::Open(part) if part.ty() != Type::Array));
        let discount = if is_placed { so_far.distance } else { 0 };
        let mut matches = Vec::new();
        for found in if *pattern.op() == Op::Select { &survey.cells } else { &survey.calls } {
            let further = found.distance.saturating_sub(discount);
            if found.term.op() == pattern.op()
                && so_far.distance + further <= limit
                && self.suits(pattern, found.polarity)
                && let Some(doubt) = doubt(&operands, &found.term, survey)
                && survey.spend(1)
            {
                let is_open =
                    |(operand, _): &(&Operand, &Term)| matches!(operand, Operand::Open(_));
                let open = operands.iter().zip(found.term.args()).filter(is_open);
                let pairs = open.map(|(operand, term)| (operand.term(), term));
                matches.extend(self.match_all(
                    pairs,
                    so_far.with(Binding::new(), further + doubt),
                    survey,
                ));
            }
        }
        matches
    }

    fn operand(&self, part: &Term, so_far: &Match, survey: &Survey) -> Operand {
        let known = so_far.apply(part);
        if known.mentions(&self.variables) {
            Operand::Open(known)
        } else if self.is_lemma() || known != *part {
            Operand::Required(survey.expand(&known))
        } else {
            Operand::Preferred(survey.expand(&known))
        }
    }

    /// Matches each pattern with the term beside it.
    fn match_all<'t>(
        &self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
        start: Match,
        survey: &Survey,
    ) -> Vec<Match> {
        let mut matches = vec![start];
        for (pattern, term) in pairs {
            matches = matches
                .iter()
                .flat_map(|so_far| self.match_term(pattern, term, so_far, survey))
                .collect();
        }
        matches
    }

    fn match_term(
        &self,
        pattern: &Term,
        term: &Term,
        so_far: &Match,
        survey: &Survey,
    ) -> Vec<Match> {
        let known = so_far.apply(pattern);
        if !known.mentions(&self.variables) {
            let is_alike = survey.are_alike(&survey.expand(&known), term);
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
                .map(|(binding, doubt)| so_far.with(binding, doubt))
                .collect();
        }
        let spellings =
            if term.ty() == Type::Array { survey.spellings(term) } else { vec![term.clone()] };
        let alike = spellings.iter().filter(|spelling| spelling.op() == known.op());
        alike
            .flat_map(|spelling| {
                self.match_all(known.args().iter().zip(spelling.args()), so_far.clone(), survey)
            })
            .collect()
    }
}

/// How badly the operands that have no variable fit those of the term. None if they cannot.
fn doubt(operands: &[Operand], term: &Term, survey: &Survey) -> Option<Distance> {
    let mut doubt = 0;
    for (operand, actual) in operands.iter().zip(term.args()) {
        match operand {
            Operand::Required(wanted) if !survey.are_alike(wanted, actual) => return None,
            Operand::Preferred(wanted) if !survey.are_alike(wanted, actual) => doubt = 1,
            _ => {}
        }
    }
    Some(doubt)
}

/// The values that may solve the equation, each with how far-fetched it is.
pub fn solutions(equation: &LinearEquation) -> Vec<(Binding, Distance)> {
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
            found.extend(equation.by_quotient().map(|binding| (binding, 1)));
        }
    }
    found
}

/// The nearest different matches.
pub fn nearest(mut matches: Vec<Match>, count: usize) -> Vec<Match> {
    let mut seen = Set::default();
    matches.sort_by_key(|found| found.distance);
    matches.retain(|found| seen.insert(found.binding.clone()));
    matches.truncate(count);
    matches
}
