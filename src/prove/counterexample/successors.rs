//! The new values that a statement can give. Where they are too many, the solver picks some that lead to a fault.

use super::holds;
use crate::prove::pinned::{has_value, pinned};
use crate::semantics::{State, Value};
use crate::solve::{Found, Solver};
use crate::trusted::kernel::weakest;
use crate::trusted::logic::{
    Command, Conditional, Form, Kind, Role, Specification, Statement, Term, Var,
};

/// How many successors of one statement are followed.
const MOST: usize = 8;
/// How many iterations of each loop the solver looks ahead.
const FORESEEN_ROUNDS: usize = 3;

pub struct Successors {
    /// Each is the state before, with the new values as primed variables.
    pub states: Vec<State>,
    /// Whether no other successor can lead to a fault.
    pub are_all: bool,
}

/// What is known of the run after the statement.
pub struct Outlook {
    pub commands: Vec<Command>,
    pub post: Term,
    /// Whether a fault can only be an abort or a false postcondition, and the commands are all that is ahead.
    pub is_whole: bool,
}

/// `relation` is the statement's, with the demand that it has a word.
pub fn successors(
    targets: &[Var],
    relation: &Term,
    state: &State,
    outlook: &Outlook,
    solver: &mut Solver,
) -> Successors {
    let primed: Vec<Var> = targets.iter().map(|x| x.with_role(Role::Primed)).collect();
    let mut found = Successors { states: Vec::new(), are_all: false };
    let rest = Command::seq(outlook.commands.clone());
    if let Ok(goes_right) = weakest(&unrolled(&rest), &outlook.post) {
        match solution(&primed, relation, &goes_right.prime(targets).not(), state, solver) {
            Solution::One(both) => found.states.push(both),
            Solution::None if outlook.is_whole && !rest.may_diverge() => {
                return Successors { are_all: true, ..found };
            }
            Solution::None | Solution::Unknown => {}
        }
    }
    while found.states.len() < MOST {
        let is_taken =
            |both: &State| Term::all(primed.iter().map(|new| has_value(new, &both.get(new))));
        match solution(
            &primed,
            relation,
            &Term::any(found.states.iter().map(is_taken)).not(),
            state,
            solver,
        ) {
            Solution::One(both) => found.states.push(both),
            Solution::None => return Successors { are_all: true, ..found },
            Solution::Unknown => break,
        }
    }
    found
}

enum Solution {
    One(State),
    None,
    Unknown,
}

/// The relation is checked again on what the solver gives. The wish only guides it.
fn solution(
    primed: &[Var],
    relation: &Term,
    wish: &Term,
    state: &State,
    solver: &mut Solver,
) -> Solution {
    let wanted = relation.and(wish);
    let sample = match solver.find(&pinned(&wanted, state, solver.functions()).and(&wanted)) {
        Found::State(sample) => sample,
        Found::Nothing => return Solution::None,
        Found::Undecided => return Solution::Unknown,
    };
    let mut both = state.clone();
    both.variables.extend(
        primed
            .iter()
            .map(|new| (new.clone(), sample.state.get(new)))
            .collect::<Vec<(Var, Value)>>(),
    );
    if holds(relation, &both, solver) == Some(true) {
        Solution::One(both)
    } else {
        Solution::Unknown
    }
}

/// The command with a few `if`s for each loop. A run that needs more iterations is blocked.
fn unrolled(command: &Command) -> Command {
    command.rewrite(&mut |command| {
        let Kind::While(repeat) = command.kind() else { return None };
        let block = Statement::new(
            Form::Assume,
            Specification { relation: Term::bool(false), ..Specification::nothing() },
        );
        let mut rounds = Command::new(Kind::Statement(block), command.span());
        for _ in 0..=FORESEEN_ROUNDS {
            let (then, otherwise) =
                (Command::seq(vec![repeat.body.clone(), rounds]), Command::skip(command.span()));
            rounds = command.with_kind(Kind::If(Conditional {
                test: repeat.test.clone(),
                then,
                otherwise,
                has_else: false,
            }));
        }
        // Nested loops multiply.
        Some(if rounds.size() > 2_000 { command.clone() } else { rounds })
    })
}
