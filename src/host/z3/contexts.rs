//! Z3 itself, in this process.
#![expect(unsafe_code, reason = "the z3 crate has no wrapper for `Z3_eval_smtlib2_string`")]

use crate::text::limits;
use std::ffi::{CStr, CString};
use z3_sys::{
    Z3_context, Z3_del_config, Z3_del_context, Z3_eval_smtlib2_string, Z3_mk_config,
    Z3_mk_context_rc, Z3_set_error_handler,
};

/// A backend's two contexts.
pub struct Contexts([Option<Context>; 2]);

struct Context(Z3_context);

impl Contexts {
    pub fn new() -> Contexts {
        z3::set_global_param("memory_max_size", &limits::SOLVER_MEGABYTES.to_string());
        // A context builds this tactic at its start, and never runs it. The usual one takes longer than most queries.
        z3::set_global_param("tactic.default_tactic", "smt");
        Contexts([None, None])
    }

    /// None if there is no such context, or it cannot be made.
    pub fn run(&mut self, context: usize, anew: bool, commands: Vec<u8>) -> Option<Vec<u8>> {
        let slot = self.0.get_mut(context)?;
        if anew {
            // The new one takes over the old one's memory.
            *slot = None;
            *slot = Context::new();
        }
        let commands = CString::new(commands).ok()?;
        // SAFETY: the context is alive, and its output is copied before the next call on it.
        unsafe {
            let output = Z3_eval_smtlib2_string(slot.as_ref()?.0, commands.as_ptr());
            (!output.is_null()).then(|| CStr::from_ptr(output).to_bytes().to_vec())
        }
    }
}

impl Context {
    fn new() -> Option<Context> {
        // SAFETY: each pointer is checked, and the configuration is not used after it is deleted.
        unsafe {
            let config = Z3_mk_config()?;
            let context = Z3_mk_context_rc(config);
            Z3_del_config(config);
            // Errors are part of the output. The usual handler would end the process.
            Z3_set_error_handler(context?, None);
            context.map(Context)
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: nothing else has this pointer.
        unsafe { Z3_del_context(self.0) }
    }
}
