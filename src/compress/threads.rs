//! Sharing a call's columns among threads.
//!
//! Threads are started for the call and joined before it returns. There is no pool, so there is nothing to shut
//! down and nothing that a forked child could wait for.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// A thread is started only for at least this much input, in bytes of the type it is added in. Waking a
/// core can take as long as reading half of that.
pub(super) const BYTES_PER_THREAD: usize = 32 << 20;

/// Runs `work` on every job, on the caller's thread and `threads - 1` more.
#[inline]
pub(super) fn for_each<J>(threads: usize, mut jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    if threads <= 1 {
        return jobs.for_each(work);
    }
    let jobs = Mutex::new(&mut jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to give, the others do its jobs.
            if thread::Builder::new().spawn_scoped(scope, drain).is_err() {
                break;
            }
        }
        drain();
    });
}
