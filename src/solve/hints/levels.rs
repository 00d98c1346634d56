//! The state of the search for hints, and its levels. Each level allows more hints than the one
//! before, so that an easy query stays small.

use super::ground::{Distance, GroundTerms};
use super::triggers::Quantified;
use crate::trusted::logic::{Functions, Map, Name, Set, Term};
use crate::trusted::solver::hint::{HintedFormulas, Polynomial};
use crate::trusted::solver::{Definitions, Query};
use std::rc::Rc;

/// Formulas with more different subterms, or deeper ones, get no hints.
const LARGEST_CONDITION: usize = 5_000;
const DEEPEST_CONDITION: u32 = 500;
/// With fewer hints so far, every level counts as cheap.
const FEW_HINTS: usize = 100;

pub struct LevelLimits {
    /// The greatest distance of the terms that instantiate the condition's own quantifiers.
    pub quantifiers: Distance,
    /// The same for lemmas and recursive definitions, which make more new terms.
    pub lemmas: Distance,
    /// How many instances one quantifier or lemma may have.
    pub instances: usize,
    /// How often equations are multiplied, each time to match the products of the time before.
    pub multiplications: u32,
    /// How many products may get a law about their sign.
    pub signs: usize,
    /// How many new monomials the product of two comparisons may bring in.
    pub new_products: usize,
}

/// The columns are the fields of `LevelLimits`, in order.
pub const LEVELS: [LevelLimits; 6] = [
    level(0, 0, 40, 1, 0, 0),
    level(0, 0, 40, 1, 150, 0),
    level(1, 0, 100, 2, 400, 0),
    level(2, 0, 250, 2, 500, 1),
    level(2, 1, 250, 3, 800, 1),
    level(3, 2, 250, 3, 1_000, 1),
];

const fn level(
    quantifiers: Distance,
    lemmas: Distance,
    instances: usize,
    multiplications: u32,
    signs: usize,
    new_products: usize,
) -> LevelLimits {
    LevelLimits { quantifiers, lemmas, instances, multiplications, signs, new_products }
}

pub struct HintSearch {
    pub hinted: HintedFormulas,
    pub functions: Rc<Functions>,
    pub library: Rc<[Term]>,
    /// The predicates that are not inlined, because lemmas have them as patterns.
    pub kept_as_calls: Set<Name>,
    pub ground: GroundTerms,
    /// The quantifiers and library lemmas that have been met, ready to instantiate.
    pub quantifiers: Vec<Rc<Quantified>>,
    /// For each of those, the values that it has been instantiated with.
    pub instances: Map<Term, Set<Vec<Term>>>,
    /// The calls, existential quantifiers and divisions that have their hint.
    pub handled: Set<Term>,
    /// The pairs of factors that have a `ZeroProduct` hint.
    pub multiplied: Set<(Polynomial, Polynomial)>,
    /// The pairs of factors that have a `Signs` hint.
    pub signed: Set<(Polynomial, Polynomial)>,
    levels_done: usize,
}

impl HintSearch {
    pub fn new(formulas: &[Term], definitions: &Definitions) -> Option<HintSearch> {
        let is_deep = formulas.iter().any(|formula| formula.height() > DEEPEST_CONDITION);
        if is_deep || Term::subterms_of(formulas, |_| true, |_| true).len() > LARGEST_CONDITION {
            return None;
        }
        let mut search = HintSearch {
            hinted: HintedFormulas::new(formulas, definitions),
            functions: definitions.functions().clone(),
            library: definitions.library().clone(),
            kept_as_calls: Set::default(),
            ground: GroundTerms::default(),
            quantifiers: Vec::new(),
            instances: Map::default(),
            handled: Set::default(),
            multiplied: Set::default(),
            signed: Set::default(),
            levels_done: 0,
        };
        search.simplify(formulas);
        Some(search)
    }

    /// How many levels are worth their cost before the search for a small state.
    pub fn cheap_levels(&self) -> usize {
        if self.hinted.count() < FEW_HINTS {
            return LEVELS.len();
        }
        let has_products = !self.ground.products.is_empty();
        let is_cheap =
            |level: &&LevelLimits| level.lemmas == 0 && !(has_products && level.new_products > 0);
        LEVELS.iter().take_while(is_cheap).count()
    }

    /// Runs levels until one has added hints, and returns the query with them. The first level
    /// always yields a query. None once `levels` many have run.
    pub fn next_query(&mut self, levels: usize) -> Option<Query> {
        let before = self.hinted.count();
        while self.levels_done < levels {
            let level = &LEVELS[self.levels_done];
            self.levels_done += 1;
            self.instantiate(level);
            self.add_product_laws(level);
            if self.levels_done == 1 || self.hinted.count() > before {
                return Some(self.hinted.linear_query());
            }
        }
        None
    }
}
