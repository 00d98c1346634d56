//! The clocks that limit a call to Z3.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// How often a call's limits are checked.
pub const TICK: Duration = Duration::from_millis(20);

pub fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Gives a clock of the calling thread's processor time, which other threads can read.
/// Only Linux has such a clock. Another Unix counts the whole process.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library does not measure processor time")]
pub fn processor_clock() -> impl Fn() -> Duration + Copy + Send {
    let id = &mut { libc::CLOCK_PROCESS_CPUTIME_ID };
    // SAFETY: the thread is alive, and the call writes only to `id`.
    #[cfg(target_os = "linux")]
    let _ = unsafe { libc::pthread_getcpuclockid(libc::pthread_self(), id) };
    let id = *id;
    // SAFETY: all zeros are a time, and the call writes only to `time`.
    move || unsafe {
        let mut time = std::mem::zeroed();
        libc::clock_gettime(id, &mut time);
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
}

#[cfg(not(unix))]
pub fn processor_clock() -> impl Fn() -> Duration + Copy + Send {
    now
}
