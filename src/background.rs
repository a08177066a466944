//! Work that no frame waits for, and the large values that it makes.

use std::{
    ops::Deref,
    sync::{Arc, OnceLock, Weak},
};

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, TaskPool, block_on},
};

use crate::parallel::Threads;

/// Where slow work is done.
#[derive(Resource, Clone, Copy, Default)]
pub(crate) enum Worker {
    #[default]
    Background,
    /// At once, so that no result depends on how long it takes.
    Waiting(Threads),
}

impl Worker {
    /// Whether another's job will do in place of one of its own.
    pub fn can_share<T>(self, job: &Job<T>) -> bool {
        matches!(self, Self::Background) || job.result().is_some()
    }

    /// Work that has not begun is dropped with the last clone of its job.
    pub fn start<T, F>(self, work: impl FnOnce(Threads) -> F + Send + 'static) -> Job<T>
    where
        T: Send + Sync + 'static,
        F: Future<Output = T> + bevy::tasks::ConditionalSend,
    {
        if let Self::Waiting(threads) = self {
            return Job(Arc::new(block_on(work(threads)).into()));
        }
        let job = Job(Arc::new(OnceLock::new()));
        let wanted = Arc::downgrade(&job.0);
        let task = async move {
            if wanted.strong_count() > 0 {
                let result = work(Threads(1)).await;
                if let Some(slot) = wanted.upgrade() {
                    slot.get_or_init(|| result);
                }
            }
        };
        let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
        pool.spawn(task).detach();
        job
    }
}

/// A result that may be on its way.
pub(crate) struct Job<T>(Arc<OnceLock<T>>);

impl<T> Job<T> {
    pub fn result(&self) -> Option<&T> {
        self.0.get()
    }

    pub fn downgrade(&self) -> WeakJob<T> {
        WeakJob(Arc::downgrade(&self.0))
    }
}

/// Finds a job again for as long as someone else holds it.
pub(crate) struct WeakJob<T>(Weak<OnceLock<T>>);

impl<T> WeakJob<T> {
    pub fn upgrade(&self) -> Option<Job<T>> {
        self.0.upgrade().map(Job)
    }
}

/// A value that never changes, and is too large to compare: it equals only its own clones.
pub(crate) struct Shared<T>(pub Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }

    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
