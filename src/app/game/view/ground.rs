//! The mesh of the ground: a valley's surface, or a flat level's skyline and the ridges behind it.

use bevy::prelude::*;

use super::{
    models::plants::small_tree,
    sculpt::{INK, Sculpt},
};
use crate::app::game::land::{Land, noise::noise};

/// How far past the world the ground runs on: in a valley, and in a flat level.
const HORIZON: f32 = 9000.0;
const MARGIN: f32 = 1600.0;

pub fn valley(land: &Land) -> Sculpt {
    let mut sculpt = Sculpt::new(land.seed);
    let columns = lines(land.world.x);
    let mut rows = lines(land.world.z);
    // The camera looks down -z, and is never far behind the world.
    rows.retain(|z| *z < land.world.z / 2.0 + MARGIN);
    for &z in &rows {
        for &x in &columns {
            let jitter = sculpt.in_ball().xz() * 6.0;
            let at = Vec2::new(x, z) + jitter;
            let bed = land.bed(at);
            sculpt.extras.y = (land.water_level() - bed).max(-30.0);
            sculpt.vertex(Vec3::new(at.x, bed.max(land.water_level()), at.y));
        }
    }
    sculpt.weave(rows.len() as u32, columns.len() as u32);
    sculpt
}

/// Where a grid's lines cross one axis: evenly within the world, and ever wider beyond it.
fn lines(side: f32) -> Vec<f32> {
    let mut gap = (side / 160.0).max(24.0);
    let mut lines = vec![0.0];
    let mut at = 0.0;
    while at < side / 2.0 + HORIZON {
        if at > side / 2.0 {
            gap *= 1.11;
        }
        at += gap;
        lines.extend([-at, at]);
    }
    lines.sort_by(f32::total_cmp);
    lines
}

pub fn skyline(land: &Land) -> Sculpt {
    let mut sculpt = Sculpt::new(land.seed);
    let height = |x: f32| land.height(Vec2::X * x);
    let xs = across(land, 4.0);
    sculpt.paint(INK, 0.0);
    for &x in &xs {
        let top = height(x);
        let foot = land.floor().min(top) - 5.0;
        // Rock shows in the steep and the high.
        let rock = (top - land.floor() - 110.0) / 60.0;
        for (y, rock) in [(top, rock), (foot, 0.0), (foot - MARGIN, 0.0)] {
            sculpt.extras.y = rock;
            sculpt.vertex(Vec3::new(x, y, -10.0));
        }
    }
    sculpt.weave(xs.len() as u32, 3);
    sculpt
}

/// Three ranges, each nearer, lower and darker than the last. The nearer two are wooded.
pub fn ridges(sculpt: &mut Sculpt, land: &Land) {
    let ranges = [
        (860.0, 200.0, 150.0),
        (700.0, 120.0, 80.0),
        (500.0, 52.0, 46.0),
    ];
    for (range, (depth, mean, swing)) in ranges.into_iter().enumerate() {
        let wave = |x: f32, length: f32| noise(Vec2::new(x / length, depth), land.seed);
        let crest = |x: f32| {
            let peaks = 0.6 - 1.6 * wave(x, swing * 5.0).abs() + 0.22 * wave(x, swing * 1.1);
            let y = land.floor() + mean + swing * (peaks + 0.04 * wave(x, swing * 0.2));
            Vec3::new(x, y, 0.0)
        };
        let place = Transform::from_xyz(0.0, 0.0, -depth).with_scale(Vec3::new(1.0, 1.0, 0.01));
        sculpt.transform = place.compute_affine();
        sculpt.paint(INK, 0.0);
        let xs = across(land, 12.0);
        for &x in &xs {
            sculpt.vertex(crest(x));
            sculpt.vertex(Vec3::new(x, land.floor() - 300.0, 0.0));
        }
        sculpt.weave(xs.len() as u32, 2);
        for x in across(land, 13.0 * range.max(1) as f32) {
            if range > 0 && wave(x + 5000.0, 170.0) > 0.1 {
                let height = sculpt.between(14.0, 26.0) * range as f32;
                let is_pine = wave(x - 5000.0, 400.0) > 0.0;
                small_tree(sculpt, crest(x) - Vec3::Y * 3.0, height, is_pine, true);
            }
        }
    }
}

/// Evenly across all that a flat level's camera can see.
fn across(land: &Land, gap: f32) -> Vec<f32> {
    let count = ((land.world.x / 2.0 + MARGIN) / gap) as i32;
    (-count..=count).map(|index| index as f32 * gap).collect()
}
