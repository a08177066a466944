//! Spreads work over threads.
//!
//! Jobs are always cut the same way, whatever the number of threads, so results never depend on
//! it.

use std::{
    collections::VecDeque,
    sync::{
        LazyLock, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use bevy::{
    prelude::*,
    tasks::{ComputeTaskPool, TaskPool, TaskPoolBuilder, available_parallelism},
};

/// Below this many cheap per-boid operations, waking another thread costs more than it saves.
pub(crate) const CHUNK: usize = 8192;

/// The cores that a host has left open to flocks. Like Bevy's pools, it holds for the process.
static OPEN_CORES: AtomicUsize = AtomicUsize::new(0);

/// A pool of our own. Bevy's compute pool has only some of the cores, and whoever waits for a task
/// there takes up others meanwhile: a step would run the renderer's systems.
static HELPERS: LazyLock<TaskPool> = LazyLock::new(|| {
    let pool = TaskPoolBuilder::new().thread_name("Flocks".into());
    pool.num_threads(Threads::ALL.count() - 1).build()
});

/// Lets flocks use every core, unless the app has limited Bevy's compute pool.
pub(crate) fn open_cores(app: &App) {
    for plugin in app.get_added_plugins::<TaskPoolPlugin>() {
        let cores = cores_left_open(&plugin.task_pool_options, available_parallelism());
        OPEN_CORES.fetch_max(cores, Relaxed);
    }
}

fn cores_left_open(options: &TaskPoolOptions, cores: usize) -> usize {
    if options.compute.max_threads == usize::MAX && options.compute.percent >= 1.0 {
        cores.min(options.max_total_threads)
    } else {
        0
    }
}

/// The most threads that flocks may use.
#[derive(Resource, Clone, Copy, Debug)]
pub(crate) struct Threads(pub usize);

impl Threads {
    pub const ALL: Self = Self(usize::MAX);

    /// With the caller. There are at least as many helpers as Bevy's compute pool has threads.
    pub fn count(self) -> usize {
        let Self(most) = self;
        let with_pool = ComputeTaskPool::try_get().map_or(1, |pool| pool.thread_num() + 1);
        let available = with_pool.max(OPEN_CORES.load(Relaxed));
        available.min(most).max(1)
    }

    /// These threads, or only the caller if there are too few boids to share out.
    pub fn for_boids(self, boids: usize) -> Self {
        if boids > CHUNK { self } else { Self(1) }
    }

    /// Runs every job. Each thread works through a share of its own, and then helps the others
    /// from their far ends.
    ///
    /// So a thread meets the same boids in system after system, and does not write beside another.
    pub fn each<J: Send>(self, jobs: impl Iterator<Item = J>, work: impl Fn(J) + Sync) {
        let (_, most_jobs) = jobs.size_hint();
        let threads = self.count().min(most_jobs.unwrap_or(usize::MAX));
        if threads <= 1 {
            for job in jobs {
                work(job);
            }
            return;
        }
        let shares = share_out(jobs.collect(), threads);
        // A share is locked only while a job is taken, and not while the job runs.
        let take_first = |share: usize| locked(&shares[share]).pop_front();
        let take_last = |share: usize| locked(&shares[share]).pop_back();
        on_threads(shares.len(), &|thread| {
            while let Some(job) = take_first(thread) {
                work(job);
            }
            for other in (thread + 1..shares.len()).chain(0..thread) {
                while let Some(job) = take_last(other) {
                    work(job);
                }
            }
        });
    }
}

/// Cuts the jobs into even runs of neighbours: one for each thread, or fewer if jobs are few.
fn share_out<J>(mut jobs: VecDeque<J>, threads: usize) -> Vec<Mutex<VecDeque<J>>> {
    let count = threads.min(jobs.len()).max(1);
    let mut shares = Vec::with_capacity(count);
    for shares_left in (1..=count).rev() {
        let size = jobs.len() / shares_left;
        let share = jobs.split_off(jobs.len() - size);
        shares.push(Mutex::new(share));
    }
    shares
}

/// Calls `work` with each thread's number, and waits for all. The caller is thread 0.
fn on_threads(threads: usize, work: &(dyn Fn(usize) + Sync)) {
    HELPERS.scope(|scope| {
        for thread in 1..threads {
            scope.spawn(async move { work(thread) });
        }
        work(0);
    });
}

/// Locks, also after another holder panicked: nothing here is left half-written.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Columns of equal length that are cut together.
pub(crate) trait Columns: Sized + Send {
    /// Cuts off the first `count` rows, or all if there are fewer.
    fn take_front(&mut self, count: usize) -> Self;

    /// Pieces of `size` rows, each with the row that it starts at.
    fn pieces(mut self, rows: usize, size: usize) -> impl Iterator<Item = (usize, Self)> + Send {
        (0..rows)
            .step_by(size)
            .map(move |first| (first, self.take_front(size.min(rows - first))))
    }
}

impl<T: Sync> Columns for &[T] {
    fn take_front(&mut self, count: usize) -> Self {
        self.split_off(..count.min(self.len())).unwrap_or_default()
    }
}

impl<T: Send> Columns for &mut [T] {
    fn take_front(&mut self, count: usize) -> Self {
        self.split_off_mut(..count.min(self.len()))
            .unwrap_or_default()
    }
}

impl<C: Columns> Columns for Option<C> {
    fn take_front(&mut self, count: usize) -> Self {
        self.as_mut().map(|columns| columns.take_front(count))
    }
}

impl<C: Columns, const N: usize> Columns for [C; N] {
    fn take_front(&mut self, count: usize) -> Self {
        self.each_mut().map(|columns| columns.take_front(count))
    }
}

macro_rules! tuple_columns {
    ($($name:ident $index:tt),*) => {
        impl<$($name: Columns),*> Columns for ($($name,)*) {
            fn take_front(&mut self, count: usize) -> Self {
                ($(self.$index.take_front(count),)*)
            }
        }
    };
}

tuple_columns!(A 0, B 1);
tuple_columns!(A 0, B 1, C 2);
tuple_columns!(A 0, B 1, C 2, D 3);
tuple_columns!(A 0, B 1, C 2, D 3, E 4);

#[cfg(test)]
mod tests {
    use std::{
        sync::{Barrier, atomic::AtomicBool},
        thread,
    };

    use super::*;

    #[test]
    fn all_cores_are_open_unless_a_host_has_set_a_limit() {
        assert_eq!(cores_left_open(&default(), 16), 16);
        let six = TaskPoolOptions::with_num_threads(6);
        assert_eq!(cores_left_open(&six, 16), 6);
        let mut limited = TaskPoolOptions::default();
        limited.compute.max_threads = 3;
        assert_eq!(cores_left_open(&limited, 16), 0);
    }

    #[test]
    fn jobs_are_shared_with_a_thread_that_is_not_bevys() {
        ComputeTaskPool::get_or_init(TaskPool::default);
        let is_helped = |_| {
            let is_helped = AtomicBool::new(false);
            let both_began = Barrier::new(2);
            Threads(2).each(0..2, |_| {
                let is_helper = thread::current().name().unwrap().starts_with("Flocks");
                is_helped.fetch_or(is_helper, Relaxed);
                both_began.wait();
            });
            is_helped.into_inner()
        };
        // The thread of another test may take a job while it waits for its own.
        assert!((0..100).any(is_helped));
    }
}
