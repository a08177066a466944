//! Small scenes from text, on each engine and in each dimension.

use std::fmt;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use crate::support::*;

pub const OPEN: &str = "world.edges = 'open'\n";
pub const FROM_THE_LEFT: &str = "start = { radius = 40, position = [-400, 0], heading = [1, 0] }\n";
/// Boids that ignore each other.
pub const LONERS: &str = "separation.weight = 0\nalignment.weight = 0\ncohesion.weight = 0\n";

#[derive(Clone, Copy)]
pub struct Trial {
    pub engine: Engine,
    pub is_3d: bool,
    pub seed: u64,
}

impl fmt::Display for Trial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let dimensions = if self.is_3d { 3 } else { 2 };
        write!(out, "{} in {dimensions}D, seed {}", self.engine, self.seed)
    }
}

/// Each with a seed of its own.
pub fn trials() -> impl Iterator<Item = Trial> {
    let engines = in_both_dimensions(&[Engine::Grid, Engine::Tree, Engine::Gpu]);
    engines.zip(1..).map(|((engine, is_3d), seed)| Trial {
        engine,
        is_3d,
        seed,
    })
}

impl Trial {
    pub fn scene(&self, parts: &[&str]) -> FlockScene {
        let mut scene = FlockScene::from_toml(&parts.join("\n")).unwrap();
        for flock in scene.flocks_mut() {
            flock.engine = self.engine;
            flock.seed = self.seed;
            flock.world.size.z = if self.is_3d { 720.0 } else { 0.0 };
        }
        scene
    }

    pub fn start(&self, parts: &[&str]) -> Headless {
        start_scene(self.scene(parts), None)
    }

    pub fn start_from(&self, parts: &[&str], boids: &[BoidState]) -> Headless {
        start_scene(self.scene(parts), Some(boids.to_vec()))
    }
}

pub fn boid_at(position: [f32; 2], velocity: [f32; 2]) -> BoidState {
    let [position, velocity] = [position, velocity].map(|pair| Vec2::from(pair).extend(0.0));
    BoidState::new(position, velocity)
}

pub fn count(boids: &[BoidState], test: impl Fn(Vec3) -> bool) -> usize {
    boids.iter().filter(|boid| test(boid.position)).count()
}

/// A box with no end in depth, as an entry of a list.
pub fn slab(size: [f32; 2], position: [f32; 2], angle: f32) -> String {
    format!("{{ shape = 'box', size = {size:?}, position = {position:?}, angle = {angle} }}")
}

pub fn obstacles(entries: &[String]) -> String {
    format!("obstacles = [{}]", entries.join(", "))
}

/// The entity of the scene's only thing of a kind.
pub fn the<T: Component>(run: &mut Headless) -> Entity {
    let world = run.world_mut();
    let mut things = world.query_filtered::<Entity, With<T>>();
    things.single(world).unwrap()
}

pub fn transform_of(run: &mut Headless, entity: Entity) -> Mut<'_, Transform> {
    run.world_mut().get_mut(entity).unwrap()
}
