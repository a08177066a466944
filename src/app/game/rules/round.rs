//! One attempt at a level: how it stands, what the player does to it, and what it reports.

use bevy::prelude::*;

use crate::app::game::{level::Level, progress::Best};

pub const STEPS_PER_SECOND: f32 = 60.0;

/// Steps for which frightened birds ignore the light. Beside bold birds they stay wary for longer.
const WARY_STEPS: u32 = 40;
const WARY_STEPS_BESIDE_BOLD: u32 = 420;

const LOW_ENERGY: f32 = 0.4;

/// All that a player can do. Each device, and the tests' pilot, only fills this in.
#[derive(Resource, Clone, Copy, Default)]
pub struct PlayerInput {
    /// Where the light should go.
    pub aim: Option<Vec3>,
    pub shines: bool,
    /// Kept until a step takes it.
    pub claps: bool,
    /// Ends the round, if enough birds are home.
    pub finishes: bool,
}

/// Something that the player should see happen, and where.
#[derive(Message, Clone, Copy)]
pub enum RoundEvent {
    Arrived(Vec3),
    Lost(Vec3),
    Caught(Vec3),
    Clapped(Vec3),
    /// A hawk has begun to dive.
    Dived(Vec3),
}

/// The count of one flock's birds.
#[derive(Clone, Default)]
pub struct Tally {
    pub flock: String,
    pub total: u32,
    pub home: u32,
    pub flying: u32,
}

impl Tally {
    pub fn lost(&self) -> u32 {
        self.total.saturating_sub(self.home + self.flying)
    }
}

#[derive(Clone, Copy)]
pub struct Clap {
    pub position: Vec3,
    pub steps_ago: u32,
}

#[derive(Resource, Clone)]
pub struct Round {
    pub level: Level,
    pub tallies: Vec<Tally>,
    pub light: Vec3,
    pub is_shining: bool,
    pub is_spent: bool,
    pub energy: f32,
    pub last_clap: Option<Clap>,
    /// The day begins with the player's first move.
    pub has_begun: bool,
    /// Steps since the flocks started, and since the day began.
    pub(super) age: u64,
    pub(super) steps: u32,
    /// The step at which enough birds were home.
    pub(super) won_at: Option<u32>,
    pub(super) is_over: bool,
    /// What is a child of this goes with the round.
    pub scene: Entity,
    /// The influence that draws birds to the light.
    pub(super) light_pull: Entity,
    /// The influence that drives birds from a clap.
    pub(super) clap_push: Entity,
}

impl Round {
    pub fn total(&self) -> u32 {
        self.tallies.iter().map(|tally| tally.total).sum()
    }

    pub fn home(&self) -> u32 {
        self.tallies.iter().map(|tally| tally.home).sum()
    }

    pub fn lost(&self) -> u32 {
        self.tallies.iter().map(Tally::lost).sum()
    }

    /// Nothing for a flock that has no roost.
    pub fn tally(&self, flock: &str) -> Option<&Tally> {
        self.tallies.iter().find(|tally| tally.flock == flock)
    }

    /// How many of a flock must be home for a star, counted from 0.
    pub fn needed(&self, tally: &Tally, star: usize) -> u32 {
        (tally.total as f32 * self.level.plan.stars[star] - 1e-3).ceil() as u32
    }

    /// Every flock must have its share home.
    pub fn stars(&self) -> u8 {
        if self.level.is_free() {
            return 0;
        }
        let is_won = |star: &usize| {
            self.tallies
                .iter()
                .all(|tally| tally.home >= self.needed(tally, *star))
        };
        (0..3).filter(is_won).count() as u8
    }

    pub fn is_hopeless(&self) -> bool {
        self.tallies
            .iter()
            .any(|tally| tally.home + tally.flying < self.needed(tally, 0))
    }

    pub fn seconds(&self) -> f32 {
        self.steps as f32 / STEPS_PER_SECOND
    }

    /// The share of the day that is left.
    pub fn daylight(&self) -> f32 {
        (1.0 - self.seconds() / self.level.plan.daylight).max(0.0)
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn is_under_way(&self) -> bool {
        self.has_begun && !self.is_over
    }

    /// Whether the player should let go of the light soon.
    pub fn is_running_low(&self) -> bool {
        self.is_shining && self.energy < LOW_ENERGY
    }

    /// Whether the last clap was fewer than this many steps ago.
    pub fn clapped_within(&self, steps: u32) -> bool {
        self.last_clap.is_some_and(|clap| clap.steps_ago < steps)
    }

    /// Whether the birds that a clap frightens are ignoring the light.
    pub fn are_wary(&self) -> bool {
        if self.level.plan.bold.is_empty() {
            self.clapped_within(WARY_STEPS)
        } else {
            self.clapped_within(WARY_STEPS_BESIDE_BOLD)
        }
    }

    /// Whether the birds of this flock follow the light when it shines.
    pub fn heeds_light(&self, flock: &String) -> bool {
        !self.are_wary() || self.level.plan.bold.contains(flock)
    }

    /// The result, if enough birds are home.
    pub fn result(&self) -> Option<Best> {
        let seconds = self.won_at? as f32 / STEPS_PER_SECOND;
        Some(Best {
            stars: self.stars(),
            percent: (u64::from(self.home()) * 100 / u64::from(self.total().max(1))) as u8,
            seconds: seconds.round() as u32,
        })
    }
}
