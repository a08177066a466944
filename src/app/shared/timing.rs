//! Time in a scene, which steps at its main flock's rate.

use bevy_murmur::{Flock, FlockScene};

/// The `dt` that one of its flocks runs with.
pub fn dt_of(scene: &FlockScene, flock: &Flock) -> f32 {
    if flock.seconds {
        1.0 / scene.flock.steps_per_second()
    } else {
        flock.dt
    }
}

/// What its swaying and spinning things go by.
pub fn place_time(scene: &FlockScene, step: u64) -> f64 {
    let main = &scene.flock;
    let length = if main.seconds {
        dt_of(scene, main)
    } else {
        1.0
    };
    step as f64 * f64::from(length)
}
