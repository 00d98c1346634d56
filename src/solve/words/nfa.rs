//! What messages and diagrams need from `trusted::regular`. No proof rests on it, so it is here.

use crate::text::limits;
use crate::trusted::regular::{GaveUp, Nfa, Subset};
use std::fmt;

impl Nfa<'_> {
    pub fn has_word(&mut self, subset: Subset) -> Result<bool, GaveUp> {
        for node in self.members(subset).to_vec() {
            if self.is_live(node)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            GaveUp::Steps => write!(out, "comparing the traces took too many steps"),
            GaveUp::Edges => write!(
                out,
                "`&`, `-`, `!`, `prefix` and `shuffle` need more than {} edges here",
                limits::PRODUCT_EDGES
            ),
            GaveUp::Memory => write!(out, "comparing the traces took too much memory"),
            GaveUp::NotPlain => write!(out, "a guard stands where a plain trace is needed"),
        }
    }
}
