//! Auto's steps for a block with a local variable. Local hides the variable's inner value, and
//! Constancy brings back what is known of its outer value.

use super::ghosts::Ghosts;
use super::point::Point;
use super::{Auto, internal_site};
use crate::trusted::kernel::{Rule, equation};
use crate::trusted::logic::{Block, Command, Kind, Term};
use std::slice;

impl Auto<'_, '_, '_> {
    pub fn local(&mut self, command: &Command, block: &Block, point: &mut Point) {
        let variable = slice::from_ref(&block.variable);
        let (span, changed) = (command.span(), command.changes());
        // Local allows no ghost assignment before the block's first statement, so save here.
        if let Some(start) = block.start.statement() {
            self.save_overwritten(start, span, point);
        }
        let known = point.known.formula.conjuncts();
        if equation(&known, &block.variable, &[&changed, variable].concat()).is_none() {
            self.advance(&Ghosts::of(variable.to_vec()).saving(span), point);
        }

        let mut inside = Point::new(point.known.clone(), point.history.clone());
        self.advance(&block.start, &mut inside);
        self.advance(&block.body, &mut inside);
        let hidden = self.isolate(variable, span, &mut inside);
        let hidden = inside.known.with_formula(&hidden);
        let body =
            inside.steps[1..].iter().map(|&step| self.judgement(step).command.clone()).collect();
        let with_ghosts =
            command.with_kind(Kind::Local(Block { body: Command::seq(body), ..block.clone() }));
        let site = internal_site(span);
        let step = self.chain(inside.steps, &hidden, &site);
        let step =
            self.step(Rule::Local, vec![step], &point.known, &with_ghosts, &hidden, site.clone());

        let mut outer = point.known.formula.conjuncts();
        outer.retain(|conjunct| conjunct.mentions(variable) && !conjunct.mentions(&changed));
        let restored = hidden.and(&Term::all(outer));
        let step =
            self.step(Rule::Constancy, vec![step], &point.known, &with_ghosts, &restored, site);
        point.history = inside.history;
        self.append_step(point, step);
    }
}
