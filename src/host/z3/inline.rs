//! Stands in for the process where there is no `fork`. Only Z3's own timeout can stop it.

use super::contexts::Contexts;
use crate::trusted::solver::{SmtCall, WhyUnknown};

pub struct Process;

thread_local!(static CONTEXTS: std::cell::RefCell<Contexts> = Contexts::new().into());

pub fn serve_if_asked() {}

impl Process {
    pub fn start() -> std::io::Result<Process> {
        Ok(Process)
    }

    pub fn run(&mut self, request: &SmtCall) -> Result<String, WhyUnknown> {
        let milliseconds = request.time.min(request.processor_time).as_millis().max(1);
        let commands =
            format!("(set-option :timeout {milliseconds})\n{}", request.commands).into_bytes();
        let output = CONTEXTS.with_borrow_mut(|contexts| {
            contexts.run(request.context as usize, request.anew, commands)
        });
        Ok(String::from_utf8_lossy(&output.ok_or(WhyUnknown::Memory)?).into_owned())
    }
}
