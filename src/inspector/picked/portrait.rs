//! Works out again what one boid saw in the last step, and what each rule made of it.

use bevy::prelude::*;

use super::on_gpu::Sighting;
use crate::{
    flock::{Flock, motion::Motion, state::FlockState},
    model::speed::{BoidLimits, Pace},
    rules::RuleKind,
    simulation::{
        boid::{Boid, Position, Velocity},
        clock::FlockClock,
        hash::{FlockHash, SpatialHash},
        running::CheckedFlock,
    },
    spatial::{Entry, Sight},
};

/// No more neighbours than this are drawn.
const MOST_NEIGHBORS: usize = 500;

/// A boid as it was in the last step.
pub(super) struct Portrait {
    /// On the GPU it has none, and its neighbours and forces are not known.
    pub entity: Option<Entity>,
    pub id: u32,
    pub flock: Entity,
    /// Where it is drawn.
    pub position: Vec3,
    pub velocity: Vec3,
    pub rules: [RuleEffect; RuleKind::COUNT],
    /// In radians.
    pub field_of_view: f32,
    /// The offsets to its neighbours.
    pub neighbors: Vec<Vec3>,
    /// As the step counted them.
    pub neighbor_count: u32,
    /// A length that suits its flock.
    pub arrow_length: f32,
}

/// What one rule did to a boid.
pub(super) struct RuleEffect {
    pub kind: RuleKind,
    pub radius: f32,
    pub force: Vec3,
}

impl Portrait {
    /// Absent if the boid has gone, or has not been through a step.
    pub fn of(entity: Entity, world: &World) -> Option<Self> {
        let boid = world.get::<Boid>(entity)?;
        let position = world.get::<Position>(entity)?.0;
        let velocity = world.get::<Velocity>(entity)?.0;
        let state = world.get::<FlockState>(boid.flock)?;
        let hashes = world.resource::<SpatialHash>();
        let hash = hashes.flocks.get(&boid.flock)?;
        let before = hash.before(boid.row)?;
        let flock = world.get::<CheckedFlock>(boid.flock)?;
        let motion = Motion::new(flock, state.step);
        let pace = motion.pace(boid.id, world.get::<BoidLimits>(entity));
        let sight = Sight::new(flock, state.step);

        let travel = flock.world.travel(before.position, position);
        Some(Self {
            entity: Some(entity),
            id: boid.id,
            flock: boid.flock,
            position: position - travel * (1.0 - blend(world)),
            velocity,
            rules: rule_effects(flock, hash, boid, before, &pace),
            field_of_view: flock.field_of_view.to_radians(),
            neighbors: neighbors(hash, before, &sight),
            neighbor_count: hashes.neighbor_count(boid),
            arrow_length: arrow_length(flock),
        })
    }

    pub fn from_gpu(Sighting { boid, step }: Sighting, world: &World) -> Option<Self> {
        let flock = world.get::<CheckedFlock>(boid.flock)?;
        let steps = world
            .get::<FlockState>(boid.flock)?
            .step
            .checked_sub(step)?;
        let ahead = (steps as f32 + blend(world) - 1.0) * flock.dt;
        let flock_from_world = world.get::<GlobalTransform>(boid.flock)?.affine().inverse();
        Some(Self {
            entity: None,
            id: boid.id,
            flock: boid.flock,
            position: flock_from_world.transform_point3(boid.position + boid.velocity * ahead),
            velocity: flock_from_world.transform_vector3(boid.velocity),
            rules: RuleKind::ALL.map(|kind| RuleEffect {
                kind,
                radius: flock.rule(kind).reach(),
                force: Vec3::ZERO,
            }),
            field_of_view: flock.field_of_view.to_radians(),
            neighbors: Vec::new(),
            neighbor_count: 0,
            arrow_length: arrow_length(flock),
        })
    }
}

fn arrow_length(flock: &Flock) -> f32 {
    flock
        .reach()
        .min(flock.look.size * 8.0)
        .max(flock.look.size * 3.0)
}

/// How far through the last step boids are drawn.
fn blend(world: &World) -> f32 {
    match world.get_resource::<Time<Virtual>>() {
        Some(time) => world.resource::<FlockClock>().blend(time),
        None => 1.0,
    }
}

fn rule_effects(
    flock: &Flock,
    hash: &FlockHash,
    boid: &Boid,
    before: &Entry,
    pace: &Pace,
) -> [RuleEffect; RuleKind::COUNT] {
    RuleKind::ALL.map(|kind| {
        let rule = flock.rule(kind);
        RuleEffect {
            kind,
            radius: rule.reach(),
            force: rule.force(hash.sensed(kind, boid.row), before.velocity, pace),
        }
    })
}

/// The offsets to the boids that it noticed.
fn neighbors(hash: &FlockHash, before: &Entry, sight: &Sight) -> Vec<Vec3> {
    let mut offsets = Vec::new();
    hash.index.neighbors_of(before, sight, |_, offset| {
        if offsets.len() < MOST_NEIGHBORS {
            offsets.push(offset);
        }
    });
    offsets
}
