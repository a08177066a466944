//! Routes: the way to a goal from everywhere, which all boids share.
//!
//! Every few steps the goal and the walls are looked at. If they have changed, a new [`flow`] field
//! is [`plan`]ned in the background, and boids [`follow`] the last one until that is ready.

pub(crate) mod flow;
pub(super) mod follow;
mod grid;
pub(super) mod plan;

use std::sync::Arc;

use bevy::{platform::collections::HashMap, prelude::*};

use self::{flow::Flow, plan::Brief};
use crate::background::{Job, Shared, Worker};

/// How often a route is looked at, in steps.
const PERIOD: u64 = 16;

/// The last step at which routes were looked at.
pub(crate) fn planning_step(step: u64) -> u64 {
    step - step % PERIOD
}

#[derive(Default)]
struct Slot {
    /// Of the latest plan.
    brief: Option<Arc<Brief>>,
    planning: Option<Job<Shared<Flow>>>,
    flow: Option<Shared<Flow>>,
    is_used: bool,
}

/// By flock and goal.
#[derive(Resource, Default)]
pub(super) struct Routes(HashMap<(Entity, Entity), Slot>);

impl Routes {
    /// Nothing until the first plan is ready.
    pub fn flow(
        &mut self,
        worker: Worker,
        key: (Entity, Entity),
        step: u64,
        brief: impl FnOnce() -> Option<Brief>,
    ) -> Option<Shared<Flow>> {
        let slot = self.0.entry(key).or_default();
        slot.is_used = true;
        if (slot.brief.is_none() || step == planning_step(step))
            && slot.planning.is_none()
            && let Some(brief) = brief()
            && slot.brief.as_deref() != Some(&brief)
        {
            let brief = slot.brief.insert(brief.into()).clone();
            slot.planning = Some(worker.start(|_| async move { Shared::new(brief.plan()) }));
        }
        if let Some(job) = slot.planning.take_if(|job| job.result().is_some()) {
            slot.flow = job.result().cloned();
        }
        slot.flow.clone()
    }

    /// A copy without the plans that are being made, which will be made again.
    pub fn finished(&self) -> Self {
        let copy = |slot: &Slot| Slot {
            brief: slot.brief.clone().filter(|_| slot.planning.is_none()),
            flow: slot.flow.clone(),
            ..default()
        };
        Self(
            self.0
                .iter()
                .map(|(key, slot)| (*key, copy(slot)))
                .collect(),
        )
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.0.retain(|_, slot| std::mem::take(&mut slot.is_used));
    }
}
