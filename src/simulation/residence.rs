//! Where a flock's boids live.
//!
//! ```text
//!            hand_over           ask_back
//! Entities ------------> Gpu ---------------> Returning
//!    ^                   | ^                    |  |
//!    |<---- restart -----+ +-------- lose ------+  |
//!    +<----------------- take_back ----------------+
//! ```
//!
//! `choose_engine.rs` decides where they should be, and `handover.rs` makes these changes. The
//! simulation never touches a GPU: it leaves [`Orders`], and the GPU plugin carries them out.

use std::sync::{Arc, OnceLock};

use bevy::prelude::*;

use super::probe::Probe;
use crate::flock::boid_state::BoidState;

#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component)]
#[component(clone_behavior = Ignore)]
#[require(Orders)]
pub(crate) enum Residence {
    /// Each boid is an entity, and the CPU steps it.
    #[default]
    Entities,
    /// The GPU plugin holds the boids and steps them.
    Gpu {
        /// Whether boids may have been removed there, which leaves gaps among their ids.
        may_have_gaps: bool,
    },
    /// The GPU plugin has been asked for the boids. The flock waits, and so do its new settings.
    Returning,
}

impl Residence {
    /// On the GPU, with no boid removed yet.
    pub const FRESH_ON_GPU: Self = Self::Gpu {
        may_have_gaps: false,
    };
}

/// What the GPU plugin has yet to do with a flock's boids, in order.
#[derive(Component, Default, Deref, DerefMut)]
pub(crate) struct Orders(Vec<Order>);

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(crate) enum Order {
    Clear,
    Add(Vec<BoidState>),
    /// Only for a flock whose ids have no gaps, so that this many are left.
    RemoveFromId(u32),
    /// Add this to every position.
    Shift(Vec3),
    Touch(Box<Probe>),
    Save(Arc<Promise>),
    /// Send the boids back, to become entities.
    Return,
}

/// Set once they have arrived, or to nothing once they never will.
pub(crate) type PromisedBoids = Arc<OnceLock<Option<Vec<BoidState>>>>;

/// However it is lost, as with its device, nobody goes on waiting for it.
#[derive(Debug)]
pub(crate) struct Promise(pub PromisedBoids);

impl Drop for Promise {
    fn drop(&mut self) {
        self.0.get_or_init(|| None);
    }
}
