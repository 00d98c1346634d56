//! Passes text between the page and hoarex. The other side is `playground/src/workers/hoarex.ts`.
//!
//! The page makes a new instance of this module for each check, which frees all memory. That rules
//! out wasm-bindgen, whose glue code allows only one instance.

use hoarex::playground::{Playground, Query, Z3};
use std::cell::RefCell;
use std::time::Duration;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Copies the incoming text. The page gave its length to `handle`, or as the result of `solve`.
    fn read(into: *mut u8);
    safe fn reply(text: *const u8, length: usize);
    safe fn fail(text: *const u8, length: usize);
    /// The length of Z3's output; negative if it was stopped.
    safe fn solve(
        context: usize,
        anew: bool,
        seconds: f64,
        commands: *const u8,
        length: usize,
    ) -> isize;
    safe fn milliseconds() -> f64;
}

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::new(Playground::new(Z3 { run, clock }));
}

fn incoming(length: usize) -> String {
    let mut bytes = vec![0; length];
    // SAFETY: the page writes exactly `length` bytes.
    unsafe { read(bytes.as_mut_ptr()) };
    String::from_utf8_lossy(&bytes).into_owned()
}

fn run(
    Query {
        context,
        anew,
        time,
        commands,
    }: Query,
) -> Option<String> {
    let length = solve(
        context,
        anew,
        time.as_secs_f64(),
        commands.as_ptr(),
        commands.len(),
    );
    usize::try_from(length).ok().map(incoming)
}

fn clock() -> Duration {
    Duration::from_secs_f64(milliseconds() / 1000.0)
}

#[unsafe(no_mangle)]
extern "C" fn handle(length: usize) {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        fail(message.as_ptr(), message.len());
    }));
    let answer = PLAYGROUND.with_borrow_mut(|playground| playground.answer(&incoming(length)));
    reply(answer.as_ptr(), answer.len());
}
