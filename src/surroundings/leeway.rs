//! How far each boid is from walls and zones, at the least, and whether any prop may steer it. Most
//! boids are far from them all, and this is all that they pay.

mod findings;
mod places;
mod survey;

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use fearless_simd::{Level, dispatch};

use self::{findings::Leeway, survey::Survey};
use super::nearby::Surroundings;
use crate::{
    model::engine::Engine,
    simulation::tables::{Run, Runs},
};

const PIECE: usize = 4096;

/// By flock.
#[derive(Resource, Default)]
pub(super) struct Leeways(EntityHashMap<Leeway>);

pub(super) fn measure(mut leeways: ResMut<Leeways>, surroundings: Res<Surroundings>, runs: Runs) {
    let needed_by = |flock: &Entity| {
        let nearby = surroundings.get(flock);
        nearby.filter(|it| it.has.walls || it.has.zones || it.has.pulls)
    };
    leeways.0.retain(|flock, _| needed_by(flock).is_some());
    for flock in runs.flocks.iter().filter(|flock| flock.is_on_cpu()) {
        let hash = runs.hash.flocks.get(&flock.entity);
        let Some((nearby, hash)) = needed_by(&flock.entity).zip(hash) else {
            continue;
        };
        let count = hash.index.count();
        let leeway = leeways.0.entry(flock.entity).or_default();
        let speed = flock.settings.speed;
        let range = 1.5 * speed.max.min(3.0 * speed.cruise) * flock.settings.dt;
        // `brute` stays the plain reference.
        let steers = nearby.has.walls && flock.state.engine != Engine::Brute;
        leeway.reset(count, range, steers);
        let survey = Survey {
            nearby,
            index: &hash.index,
            motion: flock.motion(),
            steers,
            leeway,
        };
        let threads = runs.threads().for_boids(count);
        threads.each((0..count).step_by(PIECE), |first| {
            let ranks = first..count.min(first + PIECE);
            dispatch!(Level::new(), simd => survey.measure(simd, ranks));
        });
    }
}

impl Leeways {
    pub fn of(&self, run: &Run) -> Option<&Leeway> {
        self.0.get(&run.entity())
    }
}
