//! Z3's contexts, through its C interface. Both the solver's process and its thread use them.
#![expect(unsafe_code, reason = "the z3 crate has no wrapper for `Z3_eval_smtlib2_string`")]

use std::ffi::{CStr, CString};
use std::sync::{Arc, Once};
use z3_sys::{
    Z3_context, Z3_del_config, Z3_del_context, Z3_eval_smtlib2_string, Z3_interrupt, Z3_mk_config,
    Z3_mk_context_rc, Z3_set_error_handler,
};

/// A backend's two contexts.
#[derive(Default)]
pub struct Contexts([Option<Arc<Z3Context>>; 2]);

pub struct Z3Context(Z3_context);

// SAFETY: a context may move between threads, and be interrupted from any. Only one thread calls
// `run` on a given context.
unsafe impl Send for Z3Context {}
unsafe impl Sync for Z3Context {}

impl Contexts {
    /// None if the context cannot be made.
    pub fn get(&mut self, index: usize, anew: bool) -> Option<Arc<Z3Context>> {
        let slot = self.0.get_mut(index)?;
        if anew {
            // Dropped first, so that the new context can reuse the memory.
            *slot = None;
            *slot = Z3Context::new().map(Arc::new);
        }
        slot.clone()
    }
}

impl Z3Context {
    fn new() -> Option<Z3Context> {
        static SETTINGS: Once = Once::new();
        SETTINGS.call_once(|| {
            // Each context builds this tactic, and the usual one takes longer than most queries.
            z3::set_global_param("tactic.default_tactic", "smt");
            z3::set_global_param("warning", "false");
        });
        // SAFETY: each pointer is checked, and the configuration is not used after it is deleted.
        unsafe {
            let config = Z3_mk_config()?;
            let context = Z3_mk_context_rc(config);
            Z3_del_config(config);
            // Errors are part of the output. The usual handler would end the process.
            Z3_set_error_handler(context?, None);
            context.map(Z3Context)
        }
    }

    /// All that Z3 prints for the commands.
    pub fn run(&self, commands: String) -> Option<String> {
        let commands = CString::new(commands).ok()?;
        // SAFETY: the context is alive, and its output is copied before the next call on it.
        unsafe {
            let output = Z3_eval_smtlib2_string(self.0, commands.as_ptr());
            (!output.is_null()).then(|| CStr::from_ptr(output).to_string_lossy().into_owned())
        }
    }

    pub fn interrupt(&self) {
        // SAFETY: the context is alive.
        unsafe { Z3_interrupt(self.0) }
    }
}

impl Drop for Z3Context {
    fn drop(&mut self) {
        // SAFETY: nothing else has this pointer.
        unsafe { Z3_del_context(self.0) }
    }
}
