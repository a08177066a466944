//! Terrain is where its file says, and no boid sinks under it.

use bevy::prelude::*;
use bevy_murmur::{BoidState, prelude::*};
use png::BitDepth;

use super::shapes::*;
use crate::{
    steering::scenes::{LONERS, OPEN, count},
    support::*,
};

const SIDE: u32 = 33;

/// As rough as can be.
fn crags(column: u32, row: u32) -> f32 {
    ((column * 7919 + row * 104_729 + column * row * 31) % 256) as f32 / 255.0
}

/// Blended between samples, from 0 to 1 across the map.
fn blended(place: Vec2) -> f32 {
    let at = place * (SIDE - 1) as f32;
    let cell = at.as_uvec2().min(UVec2::splat(SIDE - 2));
    let share = at - cell.as_vec2();
    let row = |y| crags(cell.x, y).lerp(crags(cell.x + 1, y), share.x);
    row(cell.y).lerp(row(cell.y + 1), share.y)
}

#[test]
fn no_boid_is_born_under_terrain_or_is_driven_into_it() {
    let folder = Folder::new();
    let size = Vec3::new(1280.0, 300.0, 720.0);
    for (trial, depth) in every_trial().zip([
        BitDepth::Eight,
        BitDepth::Sixteen,
        BitDepth::Sixteen,
        BitDepth::Eight,
    ]) {
        let png = grey_png(SIDE, depth, crags);
        let ground = folder.terrain(&png, "size = [1280, 300, 720], position = [0, -250, 0]");
        let gale = "boids = 300\nspeed.max = 40\n\
            influences = [{ push = 'wind', reach = inf, strength = 6, direction = [1, -1, 0.3] }]";
        let mut run = trial.start(&[gale, &ground]);
        let height_of = |boid: &BoidState| {
            let place = boid.position.xz() / size.xz() + 0.5;
            boid.position.y + 250.0 - blended(place) * size.y
        };
        let mut last = run.boids(0);
        let mut low = 0;
        for _ in 0..150 {
            let now = after(&mut run, 1);
            for (old, new) in last.iter().zip(&now) {
                assert!(height_of(old) > 0.0, "{trial}: {}", old.position);
                low += usize::from(height_of(new) < 5.0);
            }
            last = now;
        }
        assert!(low > 1000, "{trial}: {low}");
    }
}

#[test]
fn the_top_row_is_at_minus_z_and_sixteen_bits_are_kept() {
    let folder = Folder::new();
    let heights = [[0.0, 0.25], [0.5, 0.5007]];
    let png = grey_png(4, BitDepth::Sixteen, |x, z| {
        heights[z as usize / 2][x as usize / 2]
    });
    let ground = folder.terrain(&png, "size = [600, 1000, 300], position = [10, -20, 30]");
    let sinking = "speed.min = 0\n\
        influences = [{ push = 'wind', reach = inf, strength = 50, direction = [0, -1] }]";
    // One is under the ground to begin with.
    let places = [
        [-200.0, 0.0, -70.0],
        [220.0, -500.0, -70.0],
        [-200.0, 490.0, 130.0],
        [220.0, 490.0, 130.0],
    ];
    let boids = places.map(|place| BoidState::new(place.into(), Vec3::ZERO));
    for trial in trials().filter(|trial| trial.is_3d) {
        let mut run = trial.start_from(&[OPEN, LONERS, sinking, &ground], &boids);
        for (boid, height) in after(&mut run, 20).iter().zip(heights.as_flattened()) {
            let above = boid.position.y + 20.0 - height * 1000.0;
            assert!((0.0..0.1).contains(&above), "{trial}: {}", boid.position);
        }
    }
}

#[test]
fn a_flock_steers_clear_of_terrain_from_a_function() {
    let waves = |place: Vec2| (place.x / 90.0).sin() * (place.y / 120.0).cos() * 80.0 - 150.0;
    for trial in trials() {
        let mut run = trial.start(&["boids = 300\nworld.edges = 'steer'"]);
        let map = HeightMap::from_fn(Vec2::splat(3000.0), UVec2::splat(1025), waves);
        run.world_mut().spawn(map);
        assert_eq!(
            count(&after(&mut run, 1), |at| at.y < waves(at.xz()) - 0.05),
            0,
            "{trial}"
        );
        run.advance(100);
        for _ in 0..20 {
            let grazing = count(&after(&mut run, 10), |at| at.y < waves(at.xz()) + 1.0);
            assert_eq!(grazing, 0, "{trial}");
        }
    }
}
