//! Chooses hints: instances of quantifiers, lemmas and definitions, and facts about products and quotients.
//!
//! The hints come in stages, each of which looks further from the condition. After each, Z3 gets the linear,
//! quantifier-free part of all that is known, which it decides at once.

use super::rule::Rule;
use super::survey::{Distance, Survey};
use crate::trusted::logic::{Functions, Map, Name, Set, Term};
use crate::trusted::solver::hint::{Hint, HintedFormulas, Polynomial};
use crate::trusted::solver::{Definitions, Query};
use std::rc::Rc;
use std::sync::Arc;

/// A condition with more different terms gets no hints.
const LARGEST_CONDITION: usize = 5_000;
const DEEPEST_CONDITION: u32 = 500;
const FEW_HINTS: usize = 100;

/// How far a stage looks.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The distance of the terms for which the condition's own quantifiers are instantiated.
    pub quantifiers: Distance,
    /// The same for lemmas and recursive definitions, which make more new terms.
    pub lemmas: Distance,
    /// How many instances one quantifier or lemma may have.
    pub instances: usize,
    /// How often equations are multiplied, each time to match the products that the time before gave.
    pub multiplications: u32,
    /// How many products may have their sign explained.
    pub signs: usize,
    /// How many products that occur nowhere a product of two comparisons may bring in.
    pub new_products: usize,
}

pub const STAGES: [Reach; 6] = [
    Reach {
        quantifiers: 0,
        lemmas: 0,
        instances: 40,
        multiplications: 1,
        signs: 0,
        new_products: 0,
    },
    Reach {
        quantifiers: 0,
        lemmas: 0,
        instances: 40,
        multiplications: 1,
        signs: 150,
        new_products: 0,
    },
    Reach {
        quantifiers: 1,
        lemmas: 0,
        instances: 100,
        multiplications: 2,
        signs: 400,
        new_products: 0,
    },
    Reach {
        quantifiers: 2,
        lemmas: 0,
        instances: 250,
        multiplications: 2,
        signs: 500,
        new_products: 1,
    },
    Reach {
        quantifiers: 2,
        lemmas: 1,
        instances: 250,
        multiplications: 3,
        signs: 800,
        new_products: 1,
    },
    Reach {
        quantifiers: 3,
        lemmas: 2,
        instances: 250,
        multiplications: 3,
        signs: 1_000,
        new_products: 1,
    },
];

pub struct Chooser {
    pub(super) hinted: HintedFormulas,
    pub(super) functions: Arc<Functions>,
    pub(super) library: Arc<[Term]>,
    /// The functions that are not recursive, and still are not inlined.
    pub(super) awaited: Set<Name>,
    pub(super) survey: Survey,
    /// The quantifiers and library lemmas that have been met, ready to instantiate.
    pub(super) rules: Vec<Rc<Rule>>,
    /// The values that each has been given.
    pub(super) instances: Map<Term, Set<Vec<Term>>>,
    /// The calls that are unfolded, the quantifiers that have a witness, and the divisions that are explained.
    pub(super) handled: Set<Term>,
    pub(super) multiplied: Set<(Polynomial, Polynomial)>,
    pub(super) signed: Set<(Polynomial, Polynomial)>,
    stages_done: usize,
}

impl Chooser {
    pub fn new(formulas: &[Term], definitions: &Definitions) -> Option<Chooser> {
        let is_deep = formulas.iter().any(|formula| formula.height() > DEEPEST_CONDITION);
        if is_deep || Term::subterms_of(formulas, |_| true, |_| true).len() > LARGEST_CONDITION {
            return None;
        }
        let mut chooser = Chooser {
            hinted: HintedFormulas::new(formulas, definitions),
            functions: definitions.functions().clone(),
            library: definitions.library().clone(),
            awaited: Set::default(),
            survey: Survey::default(),
            rules: Vec::new(),
            instances: Map::default(),
            handled: Set::default(),
            multiplied: Set::default(),
            signed: Set::default(),
            stages_done: 0,
        };
        chooser.simplify(formulas);
        Some(chooser)
    }

    /// How many stages are worth their cost before the search for a small state.
    pub fn cheap_stages(&self) -> usize {
        if self.hinted.count() < FEW_HINTS {
            return STAGES.len();
        }
        let has_products = !self.survey.products.is_empty();
        let is_cheap =
            |reach: &&Reach| reach.lemmas == 0 && !(has_products && reach.new_products > 0);
        STAGES.iter().take_while(is_cheap).count()
    }

    /// The query after the first stage, or after the next that has new hints, of so many stages.
    pub fn next_query(&mut self, stages: usize) -> Option<Query> {
        let before = self.hinted.count();
        while self.stages_done < stages {
            let reach = &STAGES[self.stages_done];
            self.stages_done += 1;
            self.instantiate(reach);
            self.explain_products(reach);
            if self.stages_done == 1 || self.hinted.count() > before {
                return Some(self.hinted.linear_query());
            }
        }
        None
    }

    /// Gives the hint, and returns what is news in it.
    pub(super) fn give(&mut self, hint: Hint) -> Option<Term> {
        self.hinted.add(&hint)
    }
}
