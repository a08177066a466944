//! One boid as plain data, and the numbers that it *carries* from step to step.
//!
//! A carried number is declared once, below. From that follow its component, its field in
//! [`BoidState`], its place in snapshots and GPU buffers, and its columns in a state file. Only the
//! boids of a flock that needs it have it, on either engine.

mod declare;

use bevy::{ecs::query::QueryData, prelude::*};

use self::declare::{Numbers, boid_state};
use super::Flock;
use crate::model::{integrator::Integrator, look::BANK_PER_TURN, math::unit, start::Start};

boid_state! {
    /// One boid, as plain data in its flock's space.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::{BoidState, StartingBoids, prelude::*};
    /// fn setup(mut commands: Commands) {
    ///     let pair = [-20.0, 20.0].map(|y| BoidState::new(Vec3::Y * y, Vec3::X));
    ///     commands.spawn((Flock::default(), StartingBoids(pair.to_vec())));
    /// }
    /// ```
    #[reflect(Default)]
    #[type_path = "bevy_murmur::model::start"]
    pub struct BoidState {
        /// Where it is.
        pub position: Vec3,
        /// How far it moves in a tick.
        pub velocity: Vec3,
        /// How many neighbours it saw in the last step.
        pub neighbors: u32,
        /// Its own colour, if it has a [`Tint`](crate::Tint).
        pub tint: Option<Srgba>,
        pub(crate) id: u32,
        pub(crate) keepsake: Option<[f32; 4]>,
    }

    carried {
        /// Its acceleration in the last step, for the Verlet integrator.
        pub(crate) last_acceleration: Vec3 => LastAcceleration {
            needed_if: |flock| flock.integrator == Integrator::Verlet,
            columns: ["murmur_ax", "murmur_ay", "murmur_az"],
        }

        /// The corner that it is flying to, counted through its flock's paths; 0 for none.
        pub(crate) path_progress: f32 => PathProgress {
            // It is the paths around a flock that call for it.
            needed_if: |_| false,
            columns: ["murmur_progress"],
        }

        /// How fast it has been turning left, in radians a step, or in 1/60 s for a flock in
        /// seconds. Kept only for a look that shows it, and not beside a `bank`. For a boid
        /// that walks it is a twentieth of its lean to the left, in radians.
        pub turn: f32 => Turn {
            needed_if: |flock| flock.follows_turns() || flock.leans(),
            columns: [],
        }

        /// How far its clips have played, in usual steps at cruising speed.
        pub(crate) stride: f32 => Stride {
            needed_if: |flock| flock.model.has_clips(),
            columns: ["murmur_stride"],
        }

        /// How hard it has been working, from -1 to 1. This chooses among its clips.
        pub(crate) effort: f32 => Effort {
            needed_if: |flock| flock.model.has_clips(),
            columns: ["murmur_effort"],
        }

        /// The spot that it is making for or resting on, counted from 1 through its flock's
        /// perches. It is 0 in flight, and below that for a few steps after a scare.
        pub(crate) perch: f32 => PerchSpot {
            // It is the perches around a flock that call for these two.
            needed_if: |_| false,
            columns: ["murmur_perch"],
        }

        /// The time that it has left to fly or to rest. It is negative from when it looks for a
        /// perch until it lands.
        pub(crate) wait: f32 => Wait {
            needed_if: |_| false,
            columns: ["murmur_wait"],
        }

        /// How far it is rolled to the left, in radians, if its flock [has a bank](Flock::has_bank).
        pub bank: f32 => Bank {
            needed_if: |flock| flock.has_bank(),
            columns: ["murmur_bank"],
        }

        /// The mark of its last dodge, as `rules/maneuver.rs` has it; 0 for none.
        pub(crate) dodge: f32 => Dodge {
            needed_if: |flock| flock.dodge.is_on(),
            columns: ["murmur_dodge"],
        }

        /// The same of its last wheel.
        pub(crate) wheel: f32 => Wheel {
            needed_if: |flock| flock.wheel.is_on(),
            columns: ["murmur_wheel"],
        }
    }
}

/// The one number that drawing rolls a boid by. It has a turn or a bank, and the other is zero.
#[inline]
pub(crate) fn lean(turn: f32, bank: f32) -> f32 {
    turn + bank / BANK_PER_TURN
}

/// Compares what can be seen of two boids.
impl PartialEq for BoidState {
    fn eq(&self, other: &Self) -> bool {
        let seen = |boid: &Self| {
            (
                boid.position,
                boid.velocity,
                boid.neighbors,
                boid.turn,
                boid.bank,
                boid.tint,
            )
        };
        seen(self) == seen(other)
    }
}

impl BoidState {
    /// A boid here, moving so.
    pub fn new(position: Vec3, velocity: Vec3) -> Self {
        Self {
            position,
            velocity,
            ..default()
        }
    }

    /// Its number in its flock, which it keeps for life.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Whether it is on a perch.
    pub fn is_resting(&self) -> bool {
        self.perch > 0.0 && self.wait > 0.0
    }

    /// The boid of a flock that is born with this id.
    pub(crate) fn born(flock: &Flock, start: &Start, id: u32) -> Self {
        let (position, heading) = start.position_and_heading(&flock.world, flock.seed, id);
        let mut boid = Self::new(position, heading * flock.speed.start);
        // A flock starts in the folds that it would have settled into. An emitter keeps its place.
        if flock.altitude.is_on() && start.radius > 0.0 && *start == flock.sized_start() {
            let course = unit(start.heading * flock.axes()) * flock.speed.start;
            let (rise, climb) = flock.swell(0).settled(position, course);
            boid.position.y += rise;
            boid.velocity = unit(boid.velocity + Vec3::Y * climb) * flock.speed.start;
        }
        boid
    }

    /// The same boid under a new id, without the history that a state file would keep.
    pub(crate) fn reborn(mut self, id: u32) -> Self {
        self.id = id;
        // A game can set this one, so it is no history.
        let bank = if self.bank.is_finite() {
            self.bank
        } else {
            0.0
        };
        for carried in Carried::ALL
            .into_iter()
            .filter(|carried| !carried.columns().is_empty())
        {
            carried.numbers_mut(&mut self).fill(0.0);
        }
        self.bank = bank;
        self
    }
}

impl Flock {
    /// What its boids carry from step to step.
    pub(crate) fn carried(&self) -> impl Iterator<Item = Carried> {
        Carried::ALL
            .into_iter()
            .filter(|carried| carried.is_needed(self))
    }
}

impl Carried {
    /// Whether it is things around a flock that call for it, and not the flock's settings.
    pub fn is_for_props(self) -> bool {
        matches!(self, Self::PathProgress | Self::PerchSpot | Self::Wait)
    }

    /// Whether any of these boids has something other than zero for it.
    pub fn is_in_use(self, boids: &[BoidState]) -> bool {
        let mut numbers = boids.iter().flat_map(|boid| self.numbers(boid));
        numbers.any(|number| *number != 0.0)
    }

    /// Gives its component to boid entities, at zero.
    pub fn give(self, boids: &[Entity], commands: &mut Commands) {
        let boids = boids.to_vec();
        commands.queue(move |world: &mut World| {
            let zeros = BoidState::default();
            self.insert(world, boids.into_iter().map(|boid| (boid, &zeros)));
        });
    }
}
