//! Blocks with a local variable.

use super::ghosts::Ghosts;
use super::point::Point;
use super::{Auto, routine};
use crate::trusted::kernel::{Rule, equation};
use crate::trusted::logic::{Block, Command, Kind, Term};
use std::slice;

impl Auto<'_, '_, '_> {
    /// Local hides the inner value of the variable, and Constancy brings back what is known of the outer one.
    pub(super) fn local(&mut self, command: &Command, block: &Block, point: &mut Point) {
        let (variable, span, changed) =
            (slice::from_ref(&block.variable), command.span(), command.changes());
        // Local allows no ghost before the block's first statement, so those are saved out here.
        if let Some(start) = block.start.statement() {
            self.name_overwritten(start, span, point);
        }
        if equation(
            &point.known.formula.conjuncts(),
            &block.variable,
            &[&changed, variable].concat(),
        )
        .is_none()
        {
            self.advance(&Ghosts::of(variable.to_vec()).saving(span), point);
        }

        let mut inside = Point::new(point.known.clone(), point.history.clone());
        self.advance(&block.start, &mut inside);
        self.advance(&block.body, &mut inside);
        let hidden = self.release(variable, span, &mut inside);
        let hidden = inside.known.with_formula(&hidden);
        let body =
            inside.steps[1..].iter().map(|&step| self.judgement(step).command.clone()).collect();
        let ghosted =
            command.with_kind(Kind::Local(Block { body: Command::seq(body), ..block.clone() }));
        let step = self.builder.seq(inside.steps, None, routine(span));
        let step = self.builder.conseq(step, None, Some(&hidden), &routine(span));
        let step =
            self.step(Rule::Local, vec![step], &point.known, &ghosted, &hidden, routine(span));

        let mut outer = point.known.formula.conjuncts();
        outer.retain(|conjunct| conjunct.mentions(variable) && !conjunct.mentions(&changed));
        let restored = hidden.and(&Term::all(outer));
        let step = self.step(
            Rule::Constancy,
            vec![step],
            &point.known,
            &ghosted,
            &restored,
            routine(span),
        );
        point.history = inside.history;
        self.move_on(point, step);
    }
}
