//! Finds indices at which arrays differ. A state has only the cells that are read, so without these
//! indices two different arrays could look equal.

use super::model::takes_an_array;
use crate::trusted::logic::{Functions, Op, Role, Term, Type, Var};

/// How many arguments of uninterpreted functions are told apart, pair by pair.
const MOST_ARRAYS: usize = 8;

#[derive(Default)]
pub struct Differences {
    /// One for each two arrays that some formulas may tell apart as wholes.
    pub indices: Vec<Term>,
    /// That the two differ at their index, unless they are equal.
    pub constraints: Vec<Term>,
}

impl Differences {
    pub fn of(formulas: &[Term], functions: &Functions) -> Differences {
        let (mut differences, mut passed) = (Differences::default(), Vec::new());
        for term in
            Term::subterms_of(formulas, |_| true, |term| term.loose() == 0 && takes_an_array(term))
        {
            match (term.op(), term.args()) {
                (Op::Eq | Op::Ne, [a, b]) => differences.add(a, b),
                (Op::Apply(name, _), arguments) if !functions.contains_key(name) => {
                    for array in arguments.iter().filter(|argument| argument.ty() == Type::Array) {
                        if !passed.contains(array) && passed.len() < MOST_ARRAYS {
                            passed.iter().for_each(|other| differences.add(other, array));
                            passed.push(array.clone());
                        }
                    }
                }
                _ => {}
            }
        }
        differences
    }

    fn add(&mut self, a: &Term, b: &Term) {
        // No user's name has a space, and the same formulas get the same indices.
        let index =
            Var::new(&format!("index {}", self.indices.len()).into(), Type::Int, Role::Witness)
                .term();
        let [of_a, of_b] = [a, b].map(|array| Term::binary(Op::Select, array, &index));
        self.constraints.push(a.equals(b).or(&of_a.equals(&of_b).not()));
        self.indices.push(index);
    }
}
