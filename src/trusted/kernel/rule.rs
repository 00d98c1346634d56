//! The names of the rules, and what a rule can demand of a step.

use super::{commands, forward, loops, structural};
use crate::trusted::logic::{Assertion, Command, Form, Judgement, Kind, Name, Term, Trace, Var};
use crate::trusted::solver::Condition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Spec,
    Skip,
    Emit,
    Assign,
    Seq,
    If,
    While,
    WhileStar,
    Conseq,
    Frame,
    Forward,
    Ghost,
    Local,
    Constancy,
    Conj,
    Disj,
    /// Says that a proof's last step is the theorem, but for spelling. A file cannot name this
    /// rule.
    Restate,
}

/// What stands in brackets after a rule's name.
#[derive(Clone)]
pub enum Argument {
    Frame(Trace),
    Variant(Vec<Term>),
}

pub enum Demand {
    /// The assertion at this place is this one, but for spelling.
    Match(Place, Assertion),
    Holds(Purpose, Condition),
    /// The constant occurs neither in the conclusion, nor in the variant, nor in an axiom that a
    /// premise rests on. So the premises hold for each of its values.
    Arbitrary {
        constant: Var,
        variant: Vec<Term>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Pre,
    Post,
    PremisePre(usize),
    PremisePost(usize),
}

/// Names one of a rule's side conditions, so that a message can explain it.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The statement does not abort.
    Guard,
    /// The statement establishes the postcondition.
    Effect,
    TestDefined,
    Strengthen,
    Weaken,
    /// Frame's trace means the same before and after the command.
    Unchanged,
    /// The variant is at least 0 before an iteration.
    Bound,
}

/// The rule does not apply at all.
pub enum RuleMismatch {
    /// An assertion of the conclusion has a prime or a `*`, or is no formula.
    IllFormed,
    PremiseCount(usize),
    TooFewPremises,
    /// The conclusion is about another kind of command.
    Command,
    /// This premise would have to be about that command.
    PremiseCommand(usize, Command),
    /// The premises' commands do not make up the conclusion's.
    Sequence,
    /// While* is given a body whose trace has a guard.
    GuardedBody,
    /// Forward finds no equation for this variable's earlier value.
    NoEquation(Var),
    /// Ghost's premise differs from its conclusion in more than assignments to ghost variables.
    NotGhostly,
    /// The conclusion is total, and this premise does not show that its command stops.
    PartialPremise(usize),
    /// The conclusion is total, and calls this procedure, which is not claimed to stop.
    PartialCall(Name),
    NoTotalForm,
    NoVariant,
    /// The premise has no constant of its own for the value of this part of the variant.
    NoConstant(Term),
    ConstantOccurs {
        constant: Var,
        occurrence: Occurrence,
    },
    /// The postcondition mentions the block's variable.
    LocalEscapes(Var),
    /// Constancy's command can change this variable of the formula that is to stay true.
    NotConstant(Var),
}

#[derive(Clone, Copy)]
pub enum Occurrence {
    Variant,
    Conclusion,
    Axiom,
}

pub type Demands = Result<Vec<Demand>, RuleMismatch>;

impl Argument {
    pub fn frame(&self) -> Option<&Trace> {
        if let Argument::Frame(frame) = self { Some(frame) } else { None }
    }

    pub fn variant(&self) -> Option<&[Term]> {
        if let Argument::Variant(variant) = self { Some(variant) } else { None }
    }
}

impl Place {
    pub fn of<'j>(self, premises: &[&'j Judgement], conclusion: &'j Judgement) -> &'j Assertion {
        match self {
            Place::Pre => &conclusion.pre,
            Place::Post => &conclusion.post,
            Place::PremisePre(at) => &premises[at].pre,
            Place::PremisePost(at) => &premises[at].post,
        }
    }
}

impl Rule {
    /// The rules that a file can name.
    pub const ALL: [Rule; 16] = {
        use Rule::*;
        [
            Spec, Skip, Emit, Assign, Seq, If, While, WhileStar, Conseq, Frame, Forward, Ghost,
            Local, Constancy, Conj, Disj,
        ]
    };

    pub fn name(self) -> &'static str {
        match self {
            Rule::Spec => "Spec",
            Rule::Skip => "Skip",
            Rule::Emit => "Emit",
            Rule::Assign => "Assign",
            Rule::Seq => "Seq",
            Rule::If => "If",
            Rule::While => "While",
            Rule::WhileStar => "While*",
            Rule::Conseq => "Conseq",
            Rule::Frame => "Frame",
            Rule::Forward => "Forward",
            Rule::Ghost => "Ghost",
            Rule::Local => "Local",
            Rule::Constancy => "Constancy",
            Rule::Conj => "Conj",
            Rule::Disj => "Disj",
            Rule::Restate => "qed",
        }
    }

    pub fn demands(
        self,
        argument: Option<&Argument>,
        premises: &[&Judgement],
        conclusion: &Judgement,
    ) -> Demands {
        if !conclusion.is_well_formed() {
            return Err(RuleMismatch::IllFormed);
        }
        let command = conclusion.command.single().unwrap_or_else(|| conclusion.command.clone());
        let demands = match (self, command.kind()) {
            (Rule::Spec, Kind::Statement(statement)) => {
                commands::spec(statement, exactly(premises)?, conclusion)
            }
            (Rule::Skip, Kind::Statement(statement)) if matches!(statement.form(), Form::Skip) => {
                commands::skip(exactly(premises)?, conclusion)
            }
            (Rule::Emit, Kind::Statement(statement)) if matches!(statement.form(), Form::Emit) => {
                commands::emit(&statement.trace, exactly(premises)?, conclusion)
            }
            (Rule::Assign, Kind::Statement(statement)) => {
                commands::assign(statement, exactly(premises)?, conclusion)
            }
            (Rule::Seq, _) => commands::seq(premises, conclusion),
            (Rule::If, Kind::If(conditional)) => {
                commands::conditional(conditional, exactly(premises)?, conclusion)
            }
            (Rule::Local, Kind::Local(block)) => {
                commands::local(block, exactly(premises)?, conclusion)
            }
            (Rule::While, Kind::While(repeat)) => loops::while_loop(
                repeat,
                argument.and_then(Argument::variant),
                exactly(premises)?,
                conclusion,
            ),
            (Rule::WhileStar, Kind::While(repeat)) => {
                loops::while_star(repeat, exactly(premises)?, conclusion)
            }
            (Rule::Forward, Kind::Statement(statement)) => {
                forward::forward(statement, exactly(premises)?, conclusion)
            }
            (Rule::Ghost, _) => forward::ghost(exactly(premises)?, conclusion),
            (Rule::Conseq, _) => structural::conseq(exactly(premises)?, conclusion),
            (Rule::Frame, _) => structural::frame(
                argument.and_then(Argument::frame),
                exactly(premises)?,
                conclusion,
            ),
            (Rule::Constancy, _) => structural::constancy(exactly(premises)?, conclusion),
            (Rule::Conj, _) => structural::both(Term::and, exactly(premises)?, conclusion),
            (Rule::Disj, _) => structural::both(Term::or, exactly(premises)?, conclusion),
            (Rule::Restate, _) => structural::restate(exactly(premises)?, conclusion),
            _ => Err(RuleMismatch::Command),
        }?;
        if conclusion.is_total() {
            self.demand_termination(premises, conclusion)?;
        }
        Ok(demands)
    }

    /// What the total form of every rule asks, beyond the partial one.
    pub fn demand_termination(
        self,
        premises: &[&Judgement],
        conclusion: &Judgement,
    ) -> Result<(), RuleMismatch> {
        if let Some(callee) = conclusion.command.partial_call() {
            return Err(RuleMismatch::PartialCall(callee.clone()));
        }
        if self == Rule::Conj && premises.iter().any(|premise| premise.shows_termination()) {
            return Ok(());
        }
        match premises.iter().position(|premise| !premise.shows_termination()) {
            Some(at) => Err(RuleMismatch::PartialPremise(at)),
            None => Ok(()),
        }
    }
}

fn exactly<'j, const N: usize>(
    premises: &[&'j Judgement],
) -> Result<[&'j Judgement; N], RuleMismatch> {
    premises.try_into().map_err(|_| RuleMismatch::PremiseCount(N))
}

/// The premise at this position must be about this command.
pub(super) fn about(at: usize, premise: &Judgement, command: &Command) -> Result<(), RuleMismatch> {
    if premise.command.matches(command) {
        Ok(())
    } else {
        Err(RuleMismatch::PremiseCommand(at, command.clone()))
    }
}

/// `P1 ⟹ P2 ∧ U1 ⊑ U2`
pub fn entailment(first: &Assertion, second: &Assertion) -> [Condition; 2] {
    [
        Condition::implies(&first.formula, &second.formula),
        Condition::includes(&first.formula, &first.trace, &second.trace),
    ]
}
