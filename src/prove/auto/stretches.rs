//! Long blocks. A step that carried all that is known would cost as much as the program before it.
//!
//! So a long block is cut into stretches. After each, all that is known is set aside, and the next is proved from a
//! short summary. Constancy and Frame bring the rest back, so nothing is lost: a stretch that its summary does not
//! prove is proved again from everything.

use super::ghosts::Ghosts;
use super::infer::Cases;
use super::point::Point;
use super::summary::Summaries;
use super::{Auto, Mark, routine};
use crate::prove::{Reason, StepId};
use crate::text::Span;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Assertion, Command, Judgement, Kind, Map, Term, Trace, Var};

/// What the commands of one stretch may weigh together.
const STRETCH_WEIGHT: usize = 32;
/// A conditional doubles the paths that the solver may have to try. Any other command weighs 1.
const CONDITIONAL_WEIGHT: usize = 5;
/// A block with fewer stretches is proved in one piece.
const FEWEST_STRETCHES: usize = 3;

/// A step whose postcondition is `aside && summary`.
struct Leg {
    step: StepId,
    /// It mentions nothing that the rest of the block changes.
    aside: Term,
    summary: Term,
}

fn weight(command: &Command) -> usize {
    if command.size() as usize > STRETCH_WEIGHT {
        return command.size() as usize;
    }
    let own =
        |part: &Command| if matches!(part.kind(), Kind::If(_)) { CONDITIONAL_WEIGHT } else { 1 };
    command
        .subcommands()
        .into_iter()
        .filter(|part| !matches!(part.kind(), Kind::Seq(_)))
        .map(own)
        .sum()
}

pub fn is_light(command: &Command) -> bool {
    weight(command) <= STRETCH_WEIGHT
}

/// The stretches of a block, if it is long.
pub fn stretches(items: &[Command]) -> Option<Vec<Command>> {
    if items.len() < FEWEST_STRETCHES {
        return None;
    }
    let (mut stretches, mut start, mut total) = (Vec::new(), 0, 0);
    for (at, item) in items.iter().enumerate() {
        if total + weight(item) > STRETCH_WEIGHT && at > start {
            stretches.push(Command::seq(items[start..at].to_vec()));
            (start, total) = (at, 0);
        }
        total += weight(item);
    }
    stretches.push(Command::seq(items[start..].to_vec()));
    (stretches.len() >= FEWEST_STRETCHES).then_some(stretches)
}

/// Whether a summary could change what the stretch means, and not just fail to prove it.
fn looks_back(stretch: &Command, has_past: bool) -> bool {
    stretch.subcommands().iter().any(|part| match part.kind() {
        Kind::While(repeat) => Cases::of(repeat).is_some() || repeat.has_history,
        Kind::Annotation(_) => has_past,
        _ => false,
    })
}

impl Auto<'_, '_, '_> {
    pub(super) fn advance_by_stretches(&mut self, stretches: &[Command], point: &mut Point) {
        let mut last_change: Map<Var, usize> = Map::default();
        for (at, stretch) in stretches.iter().enumerate() {
            last_change.extend(stretch.changes().into_iter().map(|x| (x, at)));
        }
        let mut summaries = Summaries::new(self.targets.last(), stretches);
        let (mut legs, mut has_past): (Vec<Leg>, _) = (Vec::new(), false);
        for (at, stretch) in stretches.iter().enumerate() {
            let from_summary = legs.last().filter(|_| !looks_back(stretch, has_past));
            let mut end = from_summary
                .and_then(|leg| self.try_from(&leg.summary, stretch, point))
                .unwrap_or_else(|| {
                    let mut end = Point::new(point.known.clone(), point.history.clone());
                    if !legs.is_empty() {
                        let so_far = self.joined(&std::mem::take(&mut legs));
                        self.move_on(&mut end, so_far.step);
                    }
                    self.advance(stretch, &mut end);
                    end
                });
            has_past |= !end.known.trace.is_epsilon();
            let changes_later = |x: &Var| last_change.get(x).is_some_and(|&last| last > at);
            legs.push(self.set_aside(stretch, &changes_later, &mut summaries, &mut end));
            point.history = end.history;
        }
        let whole = self.joined(&legs);
        self.move_on(point, whole.step);
    }

    /// Where the stretch leads from the summary alone, unless some check fails on the way.
    fn try_from(&mut self, summary: &Term, stretch: &Command, point: &mut Point) -> Option<Point> {
        // The turns so far are left behind, because each check would copy them.
        let (mark, path) = (self.mark(), std::mem::take(&mut point.history.path));
        let mut end = Point::new(Assertion::new(summary, &Trace::epsilon()), point.history.clone());
        point.history.path = path;
        self.advance(stretch, &mut end);
        if self.has_faults_since(mark) || self.may_lack_a_word_since(mark) {
            self.go_back(mark);
            return None;
        }
        point.history.path.append(&mut end.history.path);
        end.history.path = std::mem::take(&mut point.history.path);
        Some(end)
    }

    fn has_faults_since(&self, mark: Mark) -> bool {
        self.steps_since(mark).iter().any(|step| !step.faults.is_empty())
    }

    /// A statement that may have no word to emit draws a warning, which has to rest on all that is known.
    fn may_lack_a_word_since(&mut self, mark: Mark) -> bool {
        let mut stuck = Vec::new();
        for step in self
            .steps_since(mark)
            .iter()
            .filter(|step| matches!(step.reason, Reason::Rule(Rule::Forward, _)))
        {
            let Judgement { pre, command, .. } = step.judgement();
            if let Some(statement) =
                command.statement().filter(|statement| !statement.trace.is_plain())
            {
                stuck.push(Term::all([
                    pre.formula.clone(),
                    statement.relation.clone(),
                    statement.trace.inhabited().not(),
                ]));
            }
        }
        stuck.iter().any(|formula| !self.is_impossible(formula))
    }

    /// Ends a leg: saves the variables that will change, so that what is known can be said of their ghosts.
    fn set_aside(
        &mut self,
        stretch: &Command,
        changes_later: &dyn Fn(&Var) -> bool,
        summaries: &mut Summaries,
        end: &mut Point,
    ) -> Leg {
        let (span, known) = (stretch.span(), end.known.clone());
        let mentioned = known.formula.and(&Term::all(Trace::guards(&[&known.trace]))).variables();
        let ghosts = Ghosts::of(mentioned.into_iter().filter(changes_later).collect());
        let aside = known.substitute(&ghosts.names());

        let mark = self.mark();
        let mut summary =
            summaries.of(&known.formula, &stretch.changes(), self).and(&ghosts.equations());
        let mut step = self.close(&ghosts, &aside.and(&summary), end, span);
        if self.has_faults_since(mark) {
            self.go_back(mark);
            summary = ghosts.equations();
            step = self.close(&ghosts, &aside.and(&summary), end, span);
        }
        end.history.overwrite(&[], &ghosts.names());
        Leg { step, aside: aside.formula, summary }
    }

    /// One step for all that leads to `end`, and on to `post` by saving the ghosts.
    fn close(&mut self, ghosts: &Ghosts, post: &Assertion, end: &Point, span: Span) -> StepId {
        let mut steps = end.steps.clone();
        if !ghosts.variables.is_empty() {
            steps.push(self.save(ghosts, &end.known, post, span));
        }
        let step = self.builder.seq(steps, None, routine(span));
        self.builder.conseq(step, None, Some(post), &routine(span))
    }

    /// Joins by halves, so that each formula is carried over few steps.
    fn joined(&mut self, legs: &[Leg]) -> Leg {
        if let [Leg { step, aside, summary }] = legs {
            return Leg { step: *step, aside: aside.clone(), summary: summary.clone() };
        }
        let (first, second) = legs.split_at(legs.len() / 2);
        let (first, second) = (self.joined(first), self.joined(second));
        let Judgement { command, post, .. } = self.judgement(first.step).clone();
        let later = self.constant(second.step, &first.aside);
        let later = self.framed(later, &post.trace);
        let step = self.builder.seq(vec![first.step, later], None, routine(command.span()));
        Leg { step, aside: first.aside.and(&second.aside), summary: second.summary }
    }
}
