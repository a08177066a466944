//! Fleeing can lead a moving predator.

use bevy::prelude::*;

use super::scenes::*;
use crate::support::*;

#[test]
fn a_boid_flees_from_where_the_hawk_is_going_only_if_it_is_told_to() {
    let hawk = "other_flocks = [{ name = 'hawk', boids = 1, speed.start = 3, \
        start = { radius = 0.001, position = [80, 0], heading = [0, 1] } }]";
    for trial in trials() {
        for (lead, share) in [("", 0.0), (", lead = true", 0.5)] {
            let fear = format!("speed.min = 0\nreactions = [{{ flock = 'hawk'{lead} }}]");
            let mut run = trial.start_from(&[&fear, hawk], &[boid_at([0.0; 2], [0.0; 2])]);
            let hawk = run.boids(1)[0];
            let threat = hawk.position + hawk.velocity / 3.0 * 80.0 * share;
            let flight = after(&mut run, 1)[0].velocity;
            let expected: Vec3 = -threat.normalize() * 0.3;
            assert!(
                flight.abs_diff_eq(expected, 1e-4),
                "{trial}{lead}: {flight}"
            );
        }
    }
}
