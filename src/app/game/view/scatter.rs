//! What grows by itself: woods in a valley, and grass along a flat level's skyline. It is too low
//! to be in a bird's way.

use bevy::prelude::*;

use super::{
    models::{
        Site,
        plants::{blade, small_tree},
    },
    sculpt::INK,
};
use crate::app::game::{
    land::{Kind, Land, noise::noise},
    level::Level,
};

pub fn woods(site: &mut Site, level: &Level, land: &Land, tries: u32) {
    site.stand_at(Transform::IDENTITY);
    let sculpt = &mut site.solid;
    let half = land.world.xz() / 2.0;
    for _ in 0..tries {
        let x = sculpt.between(-1.0, 1.0) * (half.x + 800.0);
        let at = Vec2::new(x, sculpt.between(-half.y - 900.0, half.y + 200.0));
        let beyond = (at.abs() - half).max_element().clamp(0.0, 400.0) / 400.0;
        let is_wooded = noise(at / 260.0, land.seed ^ 2) > 0.62 - 0.6 * beyond;
        if (is_wooded || sculpt.between(0.0, 1.0) < 0.014) && is_free(level, land, at) {
            let height = sculpt.between(30.0, 46.0) * (1.0 + beyond);
            let foot = land.above(at, 0.0);
            let is_pine = foot.y - land.floor() > 50.0 + 60.0 * noise(at / 500.0, land.seed);
            small_tree(sculpt, foot, height, is_pine, false);
        }
    }
}

/// Dry, gentle, and clear of all that the player must see.
fn is_free(level: &Level, land: &Land, at: Vec2) -> bool {
    let height = land.bed(at);
    let is_gentle = |step: &Vec2| (land.bed(at + *step * 14.0) - height).abs() < 9.0;
    let is_clear_of = |place: Vec2, radius: f32| at.distance(place) > radius + 60.0;
    let mut things = land.things.iter();
    let mut roosts = level.plan.roosts.iter();
    height > land.water_level() + 2.0
        && Vec2::AXES.iter().all(is_gentle)
        && roosts.all(|roost| is_clear_of(roost.position.xz(), roost.radius * 2.0))
        && things.all(|it| it.kind == Kind::Net || is_clear_of(*it.at, it.width() * 0.7))
}

pub fn grass(site: &mut Site, land: &Land) {
    site.stand_at(Transform::IDENTITY);
    let sculpt = &mut site.solid;
    let half = land.world.x / 2.0 + 400.0;
    for _ in 0..half as u32 {
        let at = Vec2::X * sculpt.between(-half, half);
        let foot = land.above(at, -2.0);
        if (land.height(at + Vec2::X * 6.0) - foot.y).abs() > 7.0 {
            continue;
        }
        let lushness = noise(at / 70.0, land.seed ^ 2).max(0.0);
        sculpt.paint(INK, 0.0);
        let height = sculpt.between(6.0, 11.0 + 16.0 * lushness);
        blade(sculpt, foot, height, 2.6);
        if lushness > 0.5 && sculpt.between(0.0, 1.0) < 0.12 {
            sculpt.lump(foot + Vec3::Y * 4.0, height * 0.6);
        }
    }
}
