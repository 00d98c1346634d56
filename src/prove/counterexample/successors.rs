//! The new values that a statement can give. Where they are too many to follow, the solver looks
//! ahead and picks some that lead to a fault.

use super::Unresolved;
use super::scheduler::Exhaustive;
use crate::prove::pinned::{find_primed, has_value};
use crate::semantics::{Configuration, Halt, Scheduler, State, Value, primed};
use crate::solve::Found;
use crate::text::limits;
use crate::trusted::kernel::weakest;
use crate::trusted::logic::{
    Command, Conditional, Form, Kind, Specification, Statement, Term, Trace, Var,
};

/// How many successors of one statement are followed.
const MOST: usize = 8;
/// How many iterations of each loop the solver looks ahead.
const UNROLLED_ROUNDS: usize = 3;
/// Nested loops multiply, so a loop stays as it is if unrolling gives more commands than this.
const UNROLLED_SIZE: u32 = 2_000;

impl Exhaustive<'_, '_> {
    /// Notes a gap, unless no successor but those returned can break the judgement.
    pub fn successors(
        &mut self,
        targets: &[Var],
        relation: &Term,
        before: &Configuration,
    ) -> Vec<Vec<Value>> {
        let rest = Command::seq(before.commands());
        if !self.bodies.is_empty() && !rest.may_diverge() {
            return Vec::new();
        }
        self.choices += 1;
        if self.choices > limits::COUNTEREXAMPLE_CHOICES {
            self.give_up(Unresolved::TooManyChoices);
            return Vec::new();
        }
        let (primed, mut found) = (primed(targets), Vec::new());
        // To look ahead is the hardest query, so it ends with the first that is undecided.
        if self.undecided == 0
            && let Ok(goes_right) = weakest(&unrolled(&rest), &self.judgement.post.formula)
        {
            let goes_wrong = goes_right.prime(targets).not();
            let is_exact = !rest.may_diverge() && !self.has_events();
            match self.solution(&primed, relation, &goes_wrong, &before.state) {
                Ok(None) if is_exact => return found,
                solution => found.extend(solution.ok().flatten()),
            }
        }
        while found.len() < MOST {
            let is_chosen = |values: &Vec<Value>| {
                Term::all(primed.iter().zip(values).map(|(x, value)| has_value(x, value)))
            };
            let is_new = Term::any(found.iter().map(is_chosen)).not();
            match self.solution(&primed, relation, &is_new, &before.state) {
                Ok(Some(values)) => found.push(values),
                Ok(None) => return found,
                Err(_) => break,
            }
        }
        self.give_up(Unresolved::TooManySuccessors);
        found
    }

    fn has_events(&self) -> bool {
        let terms = self.judgement.terms();
        terms.iter().filter_map(Trace::of).any(|trace| !trace.is_epsilon())
    }

    /// New values with the relation, or `None` if there are none with the wish too. The relation
    /// is checked again on what the solver gives. The wish only guides the solver.
    fn solution(
        &mut self,
        primed: &[Var],
        relation: &Term,
        wish: &Term,
        state: &State,
    ) -> Result<Option<Vec<Value>>, Halt> {
        self.may_ask()?;
        let wanted = relation.and(wish).and(&self.assumed);
        let values: Vec<Value> = match find_primed(&wanted, state, self.solver) {
            Found::State(sample) => primed.iter().map(|x| sample.state.get(x)).collect(),
            Found::Nothing => return Ok(None),
            Found::Undecided => {
                self.undecided += 1;
                return Err(Halt::Undecided);
            }
        };
        let is_successor = self.holds(relation, &state.with(primed, &values))?;
        if is_successor { Ok(Some(values)) } else { Err(Halt::Undecided) }
    }
}

/// The command with a few `if`s for each loop. A run that needs more iterations is blocked.
fn unrolled(command: &Command) -> Command {
    command.rewrite(&mut |command| {
        let Kind::While(repeat) = command.kind() else { return None };
        let impossible = Specification { relation: Term::bool(false), ..Specification::nothing() };
        let block = Statement::new(Form::Assume, impossible);
        let mut rounds = Command::new(Kind::Statement(block), command.span());
        for _ in 0..=UNROLLED_ROUNDS {
            rounds = command.with_kind(Kind::If(Conditional {
                test: repeat.test.clone(),
                then: Command::seq(vec![repeat.body.clone(), rounds]),
                otherwise: Command::skip(command.span()),
                has_else: false,
            }));
        }
        (rounds.size() <= UNROLLED_SIZE).then_some(rounds)
    })
}
