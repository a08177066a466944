//! Real flight, the steering that goes with it, and the presets that it is held to.

mod couzin;
mod field;
mod hunting;
mod maneuvers;
mod places;
mod senses;
mod starlings;
mod wings;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Flight, prelude::*};

use crate::support::*;

const GRAVITY: f32 = 9.81;

/// Boids that ignore each other, in metres and seconds, in an open world.
fn wingless(engine: Engine, is_3d: bool) -> Flock {
    loners(flock_in(400.0, engine, is_3d))
        .with_edges(Edges::Open)
        .with_dt(1.0 / 60.0)
        .with_max_force(20.0)
        .with_speed(Speed::around(10.0).with_max(40.0))
}

/// The same, on wings.
fn birds(engine: Engine, is_3d: bool) -> Flock {
    wingless(engine, is_3d).with_flight(Flight::default().with_gravity(GRAVITY))
}

/// At cruising speed along x.
fn cruising(position: Vec3) -> BoidState {
    BoidState::new(position, Vec3::X * 10.0)
}

/// One engine of each kind, in 2D and 3D.
fn on_both_sides() -> impl Iterator<Item = (Engine, bool)> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu])
}
