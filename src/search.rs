//! Boids in the game's world: where they are, which are in a place, and acting on those.

mod boids;
mod effect;
mod query;
mod touch;

use bevy::prelude::*;

pub use self::{
    boids::Boids,
    query::{FoundBoid, Search},
    touch::{Touch, Touched},
};
use crate::simulation::schedule::{Bookkeeping, SettleFlocks};

pub(crate) fn add(app: &mut App) {
    app.add_systems(SettleFlocks, touch::carry_out.after(Bookkeeping::Settle));
}
