//! Keeps Auto linear in the length of a block. If every step carried all that is known, each would
//! cost as much as the whole program before it.
//!
//! So a long block is cut into segments. After each segment, what is known is set aside, and the
//! next is proved from a short summary. Constancy and Frame bring the rest back, so nothing is
//! lost. A segment that its summary does not prove is proved again from everything.

use super::ghosts::Ghosts;
use super::infer::Cases;
use super::point::Point;
use super::summary::Summaries;
use super::{Auto, Savepoint, internal_site};
use crate::prove::{Reason, StepId};
use crate::text::Span;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Assertion, Command, Judgement, Kind, Map, Term, Trace, Var};

/// The most that the commands of one segment may weigh together.
const SEGMENT_WEIGHT: usize = 32;
/// A conditional doubles the paths that the solver may have to try. Any other command weighs 1.
const CONDITIONAL_WEIGHT: usize = 5;
/// A block with fewer segments is proved in one piece.
const FEWEST_SEGMENTS: usize = 3;

/// A step whose postcondition is `aside && summary`.
struct ProvedSegment {
    step: StepId,
    /// What is set aside. It mentions no variable that the rest of the block changes.
    aside: Term,
    summary: Term,
}

fn weight(command: &Command) -> usize {
    if command.size() as usize > SEGMENT_WEIGHT {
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

pub fn fits_in_a_segment(command: &Command) -> bool {
    weight(command) <= SEGMENT_WEIGHT
}

/// The segments of a block, or None if it is short.
pub fn segments(items: &[Command]) -> Option<Vec<Command>> {
    if items.len() < FEWEST_SEGMENTS {
        return None;
    }
    let (mut segments, mut start, mut total) = (Vec::new(), 0, 0);
    for (at, item) in items.iter().enumerate() {
        if total + weight(item) > SEGMENT_WEIGHT && at > start {
            segments.push(Command::seq(items[start..at].to_vec()));
            (start, total) = (at, 0);
        }
        total += weight(item);
    }
    segments.push(Command::seq(items[start..].to_vec()));
    (segments.len() >= FEWEST_SEGMENTS).then_some(segments)
}

/// Whether the segment needs all that is known: it has a loop with `cases`, `split` or `history`,
/// or an assertion whose trace must cover earlier events. `has_past` says that there may be some.
fn depends_on_the_past(segment: &Command, has_past: bool) -> bool {
    segment.subcommands().iter().any(|part| match part.kind() {
        Kind::While(repeat) => Cases::of(repeat).is_some() || repeat.has_history,
        Kind::Annotation(_) => has_past,
        _ => false,
    })
}

impl Auto<'_, '_, '_> {
    pub fn advance_by_segments(&mut self, segments: &[Command], point: &mut Point) {
        let mut last_change: Map<Var, usize> = Map::default();
        for (at, segment) in segments.iter().enumerate() {
            last_change.extend(segment.changes().into_iter().map(|x| (x, at)));
        }
        let mut summaries = Summaries::new(self.goals.last(), segments);
        let (mut proved, mut has_past): (Vec<ProvedSegment>, _) = (Vec::new(), false);
        for (at, segment) in segments.iter().enumerate() {
            let from_summary = proved.last().filter(|_| !depends_on_the_past(segment, has_past));
            let tried =
                from_summary.and_then(|last| self.try_from_summary(&last.summary, segment, point));
            let mut end = tried.unwrap_or_else(|| {
                let mut end = Point::new(point.known.clone(), point.history.clone());
                if !proved.is_empty() {
                    let so_far = self.joined(&std::mem::take(&mut proved));
                    self.append_step(&mut end, so_far.step);
                }
                self.advance(segment, &mut end);
                end
            });
            has_past |= !end.known.trace.is_epsilon();
            let changes_later = |x: &Var| last_change.get(x).is_some_and(|&last| last > at);
            proved.push(self.set_aside(segment, &changes_later, &mut summaries, &mut end));
            point.history = end.history;
        }
        let whole = self.joined(&proved);
        self.append_step(point, whole.step);
    }

    /// Runs the segment from the summary alone. None if some check fails on the way.
    fn try_from_summary(
        &mut self,
        summary: &Term,
        segment: &Command,
        point: &mut Point,
    ) -> Option<Point> {
        // `history.path` is held back meanwhile, because each checkpoint would copy it.
        let (savepoint, path) = (self.savepoint(), std::mem::take(&mut point.history.path));
        let mut end = Point::new(Assertion::new(summary, &Trace::epsilon()), point.history.clone());
        point.history.path = path;
        self.advance(segment, &mut end);
        if self.has_faults_since(savepoint) || self.may_lack_a_word_since(savepoint) {
            self.roll_back(savepoint);
            return None;
        }
        point.history.path.append(&mut end.history.path);
        end.history.path = std::mem::take(&mut point.history.path);
        Some(end)
    }

    fn has_faults_since(&self, savepoint: Savepoint) -> bool {
        self.steps_since(savepoint).iter().any(|step| !step.faults.is_empty())
    }

    /// Whether a statement's trace may have no word. That draws a warning, which must rest on all
    /// that is known.
    fn may_lack_a_word_since(&mut self, savepoint: Savepoint) -> bool {
        let mut stuck = Vec::new();
        for step in self.steps_since(savepoint) {
            let Judgement { pre, command, .. } = step.judgement();
            if matches!(step.reason, Reason::Rule(Rule::Forward, _))
                && let Some(statement) = command.statement()
                && !statement.trace.is_plain()
            {
                let no_word = statement.trace.inhabited().not();
                stuck.push(Term::all([pre.formula.clone(), statement.relation.clone(), no_word]));
            }
        }
        stuck.iter().any(|formula| !self.is_unsat(formula))
    }

    /// Ends a segment in `aside && summary`. Variables that change later are saved in ghosts, and
    /// `aside` mentions the ghosts instead, so that Constancy can carry it over the later segments.
    fn set_aside(
        &mut self,
        segment: &Command,
        changes_later: &dyn Fn(&Var) -> bool,
        summaries: &mut Summaries,
        end: &mut Point,
    ) -> ProvedSegment {
        let (span, known) = (segment.span(), end.known.clone());
        let mentioned = known.formula.and(&Term::all(Trace::guards(&[&known.trace]))).variables();
        let ghosts = Ghosts::of(mentioned.into_iter().filter(changes_later).collect());
        let aside = known.substitute(&ghosts.names());

        let savepoint = self.savepoint();
        let mut summary =
            summaries.of(&known.formula, &segment.changes(), self).and(&ghosts.equations());
        let mut step = self.close(&ghosts, &aside.and(&summary), end, span);
        if self.has_faults_since(savepoint) {
            self.roll_back(savepoint);
            summary = ghosts.equations();
            step = self.close(&ghosts, &aside.and(&summary), end, span);
        }
        end.history.overwrite(&[], &ghosts.names());
        ProvedSegment { step, aside: aside.formula, summary }
    }

    /// One step that leads to `end`, saves the ghosts, and ends in `post`.
    fn close(&mut self, ghosts: &Ghosts, post: &Assertion, end: &Point, span: Span) -> StepId {
        let mut steps = end.steps.clone();
        if !ghosts.variables.is_empty() {
            steps.push(self.save(ghosts, &end.known, post, span));
        }
        self.chain(steps, post, &internal_site(span))
    }

    /// Joins the segments in a balanced tree of Seq, so each `aside` needs few Constancy steps.
    fn joined(&mut self, proved: &[ProvedSegment]) -> ProvedSegment {
        if let [ProvedSegment { step, aside, summary }] = proved {
            return ProvedSegment { step: *step, aside: aside.clone(), summary: summary.clone() };
        }
        let (first, second) = proved.split_at(proved.len() / 2);
        let (first, second) = (self.joined(first), self.joined(second));
        let Judgement { command, post, .. } = self.judgement(first.step).clone();
        let later = self.with_constant(second.step, &first.aside);
        let later = self.framed(later, &post.trace);
        let step = self.builder.seq(vec![first.step, later], None, internal_site(command.span()));
        ProvedSegment { step, aside: first.aside.and(&second.aside), summary: second.summary }
    }
}
