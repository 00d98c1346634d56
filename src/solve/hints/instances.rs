//! Names witnesses, unfolds calls, and instantiates quantifiers and lemmas, until nothing near is left.

use super::algebra::evident;
use super::chooser::{Chooser, Reach};
use super::patterns::Match;
use super::rule::{Rule, Source};
use super::survey::{Distance, Occurrence, Polarity};
use crate::trusted::logic::{Name, Op, Set, Term, Type};
use crate::trusted::solver::hint::Hint;
use std::rc::Rc;

/// All quantifiers together may have as many instances as this many could on their own.
const BUSY_QUANTIFIERS: usize = 8;
const MOST_ROUNDS: usize = 8;
/// How many calls are unfolded one inside the other, when numbers decide which way each goes.
const LONGEST_DESCENT: usize = 120;

impl Chooser {
    pub(super) fn instantiate(&mut self, reach: &Reach) {
        let mut matched = None;
        for _ in 0..MOST_ROUNDS {
            self.open_up(reach);
            self.collect_rules(reach);
            let near = (self.rules.len(), self.survey.near(reach.quantifiers));
            if matched.replace(near) == Some(near) || self.is_full(reach) {
                break;
            }
            for rule in self.rules.clone() {
                self.apply(&rule, reach);
            }
        }
    }

    fn is_full(&self, reach: &Reach) -> bool {
        self.hinted.count() - self.signed.len() - self.multiplied.len()
            >= BUSY_QUANTIFIERS * reach.instances
    }

    /// Names the witnesses and unfolds the calls.
    fn open_up(&mut self, reach: &Reach) {
        let (mut quantifiers, mut calls) = (0, 0);
        while !self.is_full(reach) {
            if let Some(found) = self.survey.particular.get(quantifiers).cloned() {
                quantifiers += 1;
                if self.handled.insert(found.term.clone())
                    && let Some(body) = self.give(Hint::Witness { quantifier: found.term })
                {
                    self.survey.add(&body, found.polarity, found.distance);
                }
            } else if let Some(call) = self.survey.calls.get(calls).cloned() {
                calls += 1;
                self.unfold(call, reach);
            } else {
                break;
            }
        }
    }

    fn unfold(&mut self, call: Occurrence, reach: &Reach) {
        let Some(function) =
            call.term.function().and_then(|name| self.functions.get(name)).cloned()
        else {
            return;
        };
        // A formula is surveyed again if it turns up with the other truth value.
        let key =
            if call.polarity == Polarity::False { call.term.not() } else { call.term.clone() };
        let limit = if function.is_recursive() { reach.lemmas } else { reach.quantifiers };
        if call.distance > limit || !self.handled.insert(key) {
            return;
        }
        let hint = Hint::Unfolding { term: call.term.clone(), function: function.name.clone() };
        let Some(body) = self.give(hint) else { return };
        let body = self.inline(&body);
        let is_free =
            !function.is_recursive() || self.handled.len() < LONGEST_DESCENT && is_decided(&body);
        self.survey.add(&body, call.polarity, call.distance + Distance::from(!is_free));
        if body.ty() != Type::Bool {
            let body = self.survey.expand(&body);
            self.survey.equation(&call.term, &body);
        }
    }

    fn collect_rules(&mut self, reach: &Reach) {
        let mut met = Vec::new();
        for found in self.survey.general.iter().filter(|found| found.distance <= reach.quantifiers)
        {
            met.push((found.term.clone(), Source::Condition(found.polarity, found.distance)));
        }
        let called: Set<&Name> =
            self.survey.calls.iter().filter_map(|call| call.term.function()).collect();
        for (number, lemma) in self.library.iter().enumerate() {
            if !self.instances.contains_key(lemma)
                && lemma.functions().iter().any(|name| called.contains(name))
            {
                met.push((lemma.clone(), Source::Library(number)));
            }
        }
        for (quantifier, source) in met {
            if !self.instances.contains_key(&quantifier) {
                self.rules.push(Rc::new(Rule::new(&quantifier, source, |name| {
                    self.is_abbreviation(name)
                })));
                self.instances.insert(quantifier, Set::default());
            }
        }
    }

    fn apply(&mut self, rule: &Rule, reach: &Reach) {
        let (limit, own_distance) = match rule.source {
            Source::Library(_) => (reach.lemmas, 0),
            Source::Condition(_, distance) => (reach.quantifiers, distance),
        };
        if self.instances[&rule.quantifier].len() >= reach.instances {
            return;
        }
        let mut starts = rule.matches(&self.survey, limit);
        if !rule.is_lemma() {
            starts.push(Match { distance: own_distance, ..Match::default() });
        }
        for found in rule.complete(starts, &self.survey, limit, reach.instances) {
            let Some(instance) = self.instance(rule, &found, reach) else { continue };
            let instance = self.inline(&instance);
            if rule.wants_witness() {
                self.survey_guess(&instance, own_distance, reach);
                continue;
            }
            if rule.is_lemma() {
                // That a lemma assumes `perm(a, b, ...)` does not make that a thing to show.
                for pattern in
                    rule.triggers.iter().flatten().filter(|pattern| pattern.ty() == Type::Bool)
                {
                    self.survey.pass_over(&found.apply(pattern));
                }
            }
            self.survey.add(&instance, Polarity::True, found.distance.max(own_distance) + 1);
        }
    }

    /// A guess at a witness takes the place of its quantifier, so its calls are unfolded as if they stood there.
    fn survey_guess(&mut self, instance: &Term, distance: Distance, reach: &Reach) {
        let old_calls = self.survey.calls.len();
        self.survey.add(instance, Polarity::False, distance + 1);
        let new_calls = self.survey.calls[old_calls..].to_vec();
        for call in new_calls {
            self.unfold(Occurrence { distance, ..call }, reach);
        }
    }

    /// Gives the instance, unless it is known or says nothing.
    fn instance(&mut self, rule: &Rule, found: &Match, reach: &Reach) -> Option<Term> {
        let values: Vec<Term> =
            rule.variables.iter().map(|x| self.survey.expand(&found.apply(x))).collect();
        let is_full = self.is_full(reach);
        let given = self.instances.get_mut(&rule.quantifier)?;
        if is_full || given.len() >= reach.instances || !given.insert(values.clone()) {
            return None;
        }
        if evident(&found.apply(&rule.body)) == Some(matches!(rule.quantifier.op(), Op::Forall(..)))
        {
            return None;
        }
        self.give(match rule.source {
            Source::Library(number) => Hint::Lemma { number, values },
            Source::Condition(..) => Hint::Instance { quantifier: rule.quantifier.clone(), values },
        })
    }
}

/// Whether numbers decide the first test of a function's body.
fn is_decided(body: &Term) -> bool {
    matches!(body.op(), Op::Ite | Op::And | Op::Or | Op::Implies)
        && body.args().first().and_then(evident).is_some()
}
