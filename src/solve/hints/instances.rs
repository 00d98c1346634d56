//! Names witnesses, unfolds calls, and instantiates quantifiers and lemmas. Each of these hints may
//! bring new ground terms, so this repeats until a level's limits are reached.

use super::algebra::constant_truth;
use super::ground::{Distance, GroundTerm, Polarity};
use super::levels::{HintSearch, LevelLimits};
use super::matching::Instantiation;
use super::triggers::{Provenance, Quantified};
use crate::trusted::logic::{Name, Op, Set, Term, Type};
use crate::trusted::solver::hint::Hint;
use std::rc::Rc;

/// All quantifiers together may have this many times the instances that one may have.
const BUSY_QUANTIFIERS: usize = 8;
const MOST_ROUNDS: usize = 8;
/// How deep a recursion is unfolded without adding distance, while constants decide its tests.
const LONGEST_DESCENT: usize = 120;

impl HintSearch {
    pub fn instantiate(&mut self, level: &LevelLimits) {
        let mut matched = None;
        for _ in 0..MOST_ROUNDS {
            self.skolemise_and_unfold(level);
            self.collect_quantifiers(level);
            let progress = (self.quantifiers.len(), self.ground.count_within(level.quantifiers));
            if matched.replace(progress) == Some(progress) || self.is_full(level) {
                break;
            }
            for quantified in self.quantifiers.clone() {
                self.apply(&quantified, level);
            }
        }
    }

    fn is_full(&self, level: &LevelLimits) -> bool {
        self.hinted.count() - self.signed.len() - self.multiplied.len()
            >= BUSY_QUANTIFIERS * level.instances
    }

    /// Names the witnesses and unfolds the calls.
    fn skolemise_and_unfold(&mut self, level: &LevelLimits) {
        let (mut quantifiers, mut calls) = (0, 0);
        while !self.is_full(level) {
            if let Some(found) = self.ground.existential.get(quantifiers).cloned() {
                quantifiers += 1;
                if self.handled.insert(found.term.clone())
                    && let Some(body) = self.hinted.add(Hint::Witness { quantifier: found.term })
                {
                    self.ground.add(&body, found.polarity, found.distance);
                }
            } else if let Some(call) = self.ground.calls.get(calls).cloned() {
                calls += 1;
                self.unfold(call, level);
            } else {
                break;
            }
        }
    }

    fn unfold(&mut self, call: GroundTerm, level: &LevelLimits) {
        let function = call.term.function().and_then(|name| self.functions.get(name));
        let Some(function) = function.cloned() else { return };
        // A predicate is unfolded again if it turns up with the other polarity.
        let key =
            if call.polarity == Polarity::False { call.term.not() } else { call.term.clone() };
        let limit = if function.is_recursive() { level.lemmas } else { level.quantifiers };
        if call.distance > limit || !self.handled.insert(key) {
            return;
        }
        let hint = Hint::Unfolding { term: call.term.clone(), function: function.name.clone() };
        let Some(body) = self.hinted.add(hint) else { return };
        let body = self.inline(&body);
        let is_free = !function.is_recursive()
            || self.handled.len() < LONGEST_DESCENT && is_first_test_constant(&body);
        self.ground.add(&body, call.polarity, call.distance + Distance::from(!is_free));
        if body.ty() != Type::Bool {
            let body = self.ground.expand(&body);
            self.ground.equation(&call.term, &body);
        }
    }

    fn collect_quantifiers(&mut self, level: &LevelLimits) {
        let mut found_quantifiers = Vec::new();
        for found in
            self.ground.universal.iter().filter(|found| found.distance <= level.quantifiers)
        {
            found_quantifiers
                .push((found.term.clone(), Provenance::Condition(found.polarity, found.distance)));
        }
        let called: Set<&Name> =
            self.ground.calls.iter().filter_map(|call| call.term.function()).collect();
        for (number, lemma) in self.library.iter().enumerate() {
            if !self.instances.contains_key(lemma)
                && lemma.functions().iter().any(|name| called.contains(name))
            {
                found_quantifiers.push((lemma.clone(), Provenance::Library(number)));
            }
        }
        for (quantifier, provenance) in found_quantifiers {
            if !self.instances.contains_key(&quantifier) {
                let quantified =
                    Quantified::new(&quantifier, provenance, |name| self.is_inlined(name));
                self.quantifiers.push(Rc::new(quantified));
                self.instances.insert(quantifier, Set::default());
            }
        }
    }

    fn apply(&mut self, quantified: &Quantified, level: &LevelLimits) {
        let (limit, own_distance) = match quantified.provenance {
            Provenance::Library(_) => (level.lemmas, 0),
            Provenance::Condition(_, distance) => (level.quantifiers, distance),
        };
        if self.instances[&quantified.quantifier].len() >= level.instances {
            return;
        }
        let mut starts = quantified.matches(&self.ground, limit);
        if !quantified.is_lemma() {
            starts.push(Instantiation { distance: own_distance, ..Instantiation::default() });
        }
        for found in quantified.complete(starts, &self.ground, limit, level.instances) {
            let Some(instance) = self.instance(quantified, &found, level) else { continue };
            let instance = self.inline(&instance);
            if quantified.needs_witness() {
                self.add_guess(&instance, own_distance, level);
                continue;
            }
            if quantified.is_lemma() {
                // A lemma's premise, such as `perm(a, b, ...)`, must not be indexed as a new goal.
                let patterns = quantified.triggers.iter().flatten();
                for pattern in patterns.filter(|pattern| pattern.ty() == Type::Bool) {
                    self.ground.ignore_polarity(&found.apply(pattern));
                }
            }
            self.ground.add(&instance, Polarity::True, found.distance.max(own_distance) + 1);
        }
    }

    /// Indexes a guess at a witness. The guess takes the place of its quantifier, so its calls are
    /// unfolded at the quantifier's distance.
    fn add_guess(&mut self, instance: &Term, distance: Distance, level: &LevelLimits) {
        let old_calls = self.ground.calls.len();
        self.ground.add(instance, Polarity::False, distance + 1);
        let new_calls = self.ground.calls[old_calls..].to_vec();
        for call in new_calls {
            self.unfold(GroundTerm { distance, ..call }, level);
        }
    }

    /// Adds the instance as a hint, unless it is known, trivial, or past the level's limits.
    fn instance(
        &mut self,
        quantified: &Quantified,
        found: &Instantiation,
        level: &LevelLimits,
    ) -> Option<Term> {
        let values: Vec<Term> =
            quantified.variables.iter().map(|x| self.ground.expand(&found.apply(x))).collect();
        let is_full = self.is_full(level);
        let given = self.instances.get_mut(&quantified.quantifier)?;
        if is_full || given.len() >= level.instances || !given.insert(values.clone()) {
            return None;
        }
        let is_universal = matches!(quantified.quantifier.op(), Op::Forall(..));
        if constant_truth(&found.apply(&quantified.body)) == Some(is_universal) {
            return None;
        }
        self.hinted.add(match quantified.provenance {
            Provenance::Library(number) => Hint::Lemma { number, values },
            Provenance::Condition(..) => {
                Hint::Instance { quantifier: quantified.quantifier.clone(), values }
            }
        })
    }
}

/// Whether the first test in a function's body is constant.
fn is_first_test_constant(body: &Term) -> bool {
    matches!(body.op(), Op::Ite | Op::And | Op::Or | Op::Implies)
        && body.args().first().and_then(constant_truth).is_some()
}
