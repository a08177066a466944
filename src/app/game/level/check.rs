//! What a level must be, beyond the form of its file.

use std::ops::RangeInclusive;

use bevy::prelude::*;
use bevy_murmur::{FileError, SceneText, suggestion};

use super::{Level, plan::Plan};
use crate::app::game::land::{Kind, Land};

/// Of roosts, of grounds, of hills, of a hill's spots, and of things.
const MOST_PLACES: usize = 100;

/// The sides of a world with land. Trees and barns are out of scale beyond these.
const SIDES: RangeInclusive<f32> = 200.0..=10_000.0;
const HEIGHTS: RangeInclusive<f32> = -10_000.0..=10_000.0;
const SIZES: RangeInclusive<f32> = 1.0..=10_000.0;

impl Level {
    pub(super) fn check(&self, text: &SceneText) -> Result<(), FileError> {
        let wrong = |key: &str, why: &str| {
            let key = format!("game.{key}");
            Err(text.error_at(&key, format!("{key} {why}")))
        };
        let Plan {
            daylight,
            stars,
            roosts,
            grounds,
            ..
        } = &self.plan;
        if !(1.0..=3600.0).contains(daylight) && !self.is_free() {
            let why = format!("is {daylight}, but must be from 1 to 3600 seconds, or inf");
            return wrong("daylight", &why);
        }
        if !(stars[0] > 0.0 && stars.is_sorted() && stars[2] <= 1.0) {
            let wanted = "three rising shares above 0 and up to 1, such as [0.5, 0.7, 0.9]";
            return wrong("stars", &format!("is {stars:?}, but must be {wanted}"));
        }
        for (key, count) in [("roosts", roosts.len()), ("grounds", grounds.len())] {
            if count > MOST_PLACES {
                let why = format!("is too long: a level may have at most {MOST_PLACES}");
                return wrong(key, &why);
            }
        }
        let names: Vec<_> = self.scene.flocks().map(|flock| &flock.name).collect();
        for (key, name) in self.plan.named_flocks() {
            if !names.contains(&name) {
                let hint = suggestion(name, &names);
                let why = format!("names the flock \"{name}\", but the flocks are {names:?}{hint}");
                return wrong(&key, &why);
            }
        }
        for (index, roost) in roosts.iter().enumerate() {
            if !(roost.radius > 0.0 && roost.radius < 1e9) {
                let why = format!("is {}, but must be above 0", roost.radius);
                return wrong(&format!("roosts.{index}.radius"), &why);
            }
        }
        let half = self.scene.flock.world.size / 2.0;
        for (index, roost) in roosts.iter().enumerate() {
            let beyond = roost.position.abs() - half;
            // On land, y counts from the ground.
            let across = match self.land() {
                Some(_) => beyond.xz(),
                None => beyond.xy(),
            };
            if across.max_element() > roost.radius {
                let why = "is outside the world, where the light cannot go";
                return wrong(&format!("roosts.{index}.position"), why);
            }
        }
        if self.birds().all(|flock| flock.boids == 0) {
            let why = "gives no bird a home: a level needs a roost for a flock with boids";
            return wrong("roosts", why);
        }
        let world = self.scene.flock.world.size;
        match self.land().map(|land| check_land(land, world)) {
            Some(Err((key, why))) => wrong(&key, &why),
            _ => Ok(()),
        }
    }
}

/// A key under `game`, and what is wrong with it.
type Fault = (String, String);

fn check_land(land: &Land, world: Vec3) -> Result<(), Fault> {
    let mut sides = world.to_array().into_iter().filter(|side| *side != 0.0);
    if !sides.all(|side| SIDES.contains(&side)) {
        let (least, most) = SIDES.into_inner();
        let why = format!("needs a world whose sides are from {least} to {most}, not {world}");
        return Err(("land".into(), why));
    }
    within("land.water".into(), land.water.unwrap_or(0.0), HEIGHTS)?;
    count("land.hills".into(), land.hills.len(), 0)?;
    count("land.things".into(), land.things.len(), 0)?;
    for (index, hill) in land.hills.iter().enumerate() {
        let key = |name: &str| format!("land.hills.{index}.{name}");
        count(key("along"), hill.along.len(), 1)?;
        within(key("height"), hill.height, HEIGHTS)?;
        within(key("width"), hill.width, 0.0..=*SIZES.end())?;
        within(key("slope"), hill.slope, SIZES)?;
    }
    for (index, thing) in land.things.iter().enumerate() {
        let key = |name: &str| format!("land.things.{index}.{name}");
        for side in thing.size {
            within(key("size"), side, SIZES)?;
        }
        within(key("angle"), thing.angle, -360.0..=360.0)?;
        if thing.kind == Kind::Net {
            within(key("lift"), thing.lift, 0.0..=thing.height() - 1.0)?;
        } else if thing.lift != 0.0 {
            return Err((key("lift"), "is only for a net".into()));
        }
    }
    Ok(())
}

fn within(key: String, value: f32, range: RangeInclusive<f32>) -> Result<(), Fault> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    Err((
        key,
        format!("is {value}, but must be from {least} to {most}"),
    ))
}

fn count(key: String, length: usize, least: usize) -> Result<(), Fault> {
    if (least..=MOST_PLACES).contains(&length) {
        return Ok(());
    }
    let why = format!("has {length} entries, but must have from {least} to {MOST_PLACES}");
    Err((key, why))
}
