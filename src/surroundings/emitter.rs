//! Emitters, and the boids that they are due to add.

use bevy::{math::Affine3A, prelude::*, transform::helper::TransformHelper};

use super::{
    filter::{OnlyFlocks, touches},
    placement::world_from,
};
use crate::{
    flock::{Flock, MOST_BOIDS, state::FlockState},
    model::{math::sane, start::Start},
    settings::{ANY, LENGTH, range, settings},
    simulation::{
        hash::SpatialHash,
        population::{add_newborn, lack_of_room},
        residence::Residence,
        running::{CheckedFlock, RunningFlock},
    },
};

settings! {
    /// Adds boids to flocks.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn(Emitter::default().with_rate(0.5).with_most(2000));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Emitter {
        /// How many boids it adds to each flock.
        rate: f32 = 1.0, range(0.0, 1e6).usual(0.0, 20.0).unit("boids/step or second");
        /// The radius of the ball that they appear in.
        radius: f32 = 10.0, LENGTH;
        /// The way that they roughly head; zero is every way.
        heading: Vec3 = Vec3::ZERO, ANY;
        /// It rests while a flock has this many boids.
        most: u32 = 10_000,
            range(0.0, MOST_BOIDS as f64).usual(0.0, 100_000.0).unit("boids");
        /// The names of the flocks that it adds to; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

pub(super) fn emit(
    emitters: Query<(Entity, &Emitter, Option<&OnlyFlocks>)>,
    flocks: Query<RunningFlock>,
    transforms: TransformHelper,
    mut sources: Local<Vec<Entity>>,
    mut commands: Commands,
) {
    // In order of entity, so that the ids of new boids do not depend on the order of a query.
    sources.clear();
    sources.extend(emitters.iter().map(|(source, ..)| source));
    sources.sort_unstable_by_key(|source| source.index_u32());
    for (source, emitter, only) in emitters.iter_many(&sources) {
        for flock in &flocks {
            let due = emitter.due_in(flock.state.step, flock.settings);
            let most = emitter.most.min(MOST_BOIDS);
            let is_fed = touches(&emitter.flocks, only, (flock.entity, flock.settings))
                && *flock.residence != Residence::Returning;
            if !is_fed || due == 0 || flock.state.boids >= most {
                continue;
            }
            let entity = flock.entity;
            let start = emitter
                .start(world_from(&transforms, entity).inverse() * world_from(&transforms, source));
            commands.queue(move |world: &mut World| {
                add_boids(world, entity, &start, due, most);
            });
        }
    }
}

impl Emitter {
    fn due_in(&self, step: u64, flock: &Flock) -> u32 {
        let in_step = f64::from(self.rate) * f64::from(flock.step_length());
        let so_far = |step: u64| (step as f64 * in_step).floor();
        (so_far(step + 1) - so_far(step)) as u32
    }

    fn start(&self, flock_from_emitter: Affine3A) -> Start {
        Start {
            radius: if self.radius > 1e-3 {
                self.radius.min(1e9)
            } else {
                1e-3
            },
            position: sane(flock_from_emitter.translation.into()),
            heading: sane(flock_from_emitter.transform_vector3(self.heading)),
            ..default()
        }
    }
}

/// How many of a flock's boids have all their memory. Those born in this step are not yet indexed.
fn settled(world: &World, flock: Entity) -> Option<usize> {
    if *world.get::<Residence>(flock)? != Residence::Entities {
        return Some(world.get::<FlockState>(flock)?.boids as usize);
    }
    let hash = world.get_resource::<SpatialHash>()?.flocks.get(&flock);
    Some(hash.map_or(0, |hash| hash.index.count()))
}

fn add_boids(world: &mut World, flock: Entity, start: &Start, due: u32, most: u32) -> Option<()> {
    let present = world.get::<FlockState>(flock)?.boids;
    let count = due.min(most.saturating_sub(present));
    // Each time that the flock doubles, there must be room for it to double again.
    let doubles = present.leading_zeros() != (present + count).leading_zeros();
    let twice = ((present + count) as usize * 2).min(MOST_BOIDS as usize);
    if doubles && let Some(why) = lack_of_room(twice, settled(world, flock)?) {
        let name = &world.get::<CheckedFlock>(flock)?.name;
        warn_once!("flock \"{name}\" is too large for its emitters to go on: {why}");
        world.get_mut::<FlockState>(flock)?.problem = Some(why);
        return None;
    }
    add_newborn(world, flock, start, count)
}
