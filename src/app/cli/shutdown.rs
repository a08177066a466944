//! Ends the program only when no shader is being compiled.
//!
//! Bevy compiles them on threads that it never joins, and a driver that is unloaded under one of
//! those crashes.

use std::{
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use bevy::tasks::{AsyncComputeTaskPool, TaskPool};

/// The same threads bake large meshes, which nobody should have to wait for.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

pub fn park_background_threads() {
    if let Some(pool) = AsyncComputeTaskPool::try_get() {
        park(pool);
    }
}

/// Gives each thread a task that never ends, and waits until all have begun theirs.
fn park(pool: &TaskPool) {
    let (sender, parked) = mpsc::channel();
    for _ in 0..pool.thread_num() {
        let sender = sender.clone();
        let idle = async move {
            sender.send(()).ok();
            loop {
                thread::park();
            }
        };
        pool.spawn::<()>(idle).detach();
    }
    let deadline = Instant::now() + LONGEST_WAIT;
    for _ in 0..pool.thread_num() {
        let left = deadline.saturating_duration_since(Instant::now());
        parked.recv_timeout(left).ok();
    }
}

#[cfg(test)]
mod tests {
    use bevy::tasks::TaskPoolBuilder;

    use super::*;

    #[test]
    fn work_in_hand_is_finished_and_no_more_is_begun() {
        // Dropping the pool would wait for its parked threads.
        let pool = Box::leak(Box::new(TaskPoolBuilder::new().num_threads(2).build()));
        let (sender, events) = mpsc::channel();
        let work = || {
            let sender = sender.clone();
            async move {
                sender.send("begun").ok();
                thread::sleep(Duration::from_millis(300));
                sender.send("finished").ok();
            }
        };
        pool.spawn(work()).detach();
        assert_eq!(events.recv(), Ok("begun"));
        park(pool);
        assert_eq!(events.try_recv(), Ok("finished"));
        pool.spawn(work()).detach();
        assert!(events.recv_timeout(Duration::from_millis(300)).is_err());
    }
}
