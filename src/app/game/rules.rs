//! The rules of a round, which advance once in each step of the flocks.

mod grounds;
mod light;
mod score;

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use self::{
    grounds::{Ground, rouse_grounds, settle_birds},
    light::carry_light,
    score::{LastSeen, keep_score, note_where_a_bird_went},
};
use super::{hawks, level::Level, progress::Best};
use crate::app::shared::window::NoMesh;

pub const STEPS_PER_SECOND: f32 = 60.0;
pub const LIGHT_REACH: f32 = 140.0;
pub const CLAP_REACH: f32 = 210.0;
pub const CLAP_COST: f32 = 0.2;
pub const GROUND_REACH: f32 = 190.0;

/// Steps for which frightened birds ignore the light. Beside bold birds they stay wary for longer.
const WARY_STEPS: u32 = 40;
const WARY_STEPS_BESIDE_BOLD: u32 = 420;

/// All that a player can do. Mouse, keyboard and the tests' pilot each only fill this in.
#[derive(Resource, Clone, Copy, Default)]
pub struct Hand {
    /// Where the light should go.
    pub aim: Option<Vec3>,
    pub shines: bool,
    /// Kept until a step takes it.
    pub claps: bool,
    /// Ends the round, if enough birds are home.
    pub finishes: bool,
}

/// Something that the player should see happen.
#[derive(Message, Clone, Copy)]
pub enum Happening {
    Arrived(Vec3),
    Lost(Vec3),
    Caught(Vec3),
    Clapped(Vec3),
}

/// On the zone that takes a flock's birds in.
#[derive(Component)]
#[require(NoMesh)]
pub struct Roost {
    /// The flock's place in [`Round::tallies`]; none for the zone that turns strangers away.
    tally: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub flock: String,
    pub total: u32,
    pub home: u32,
    pub flying: u32,
}

#[derive(Resource, Clone)]
pub struct Round {
    pub level: Level,
    pub tallies: Vec<Tally>,
    pub light: Vec3,
    pub is_shining: bool,
    pub is_spent: bool,
    pub energy: f32,
    /// Where the last clap was, and the steps since.
    pub clap: Option<(Vec3, u32)>,
    /// The day begins with the player's first move.
    pub has_begun: bool,
    steps: u32,
    /// The step at which enough birds were home.
    won_at: Option<u32>,
    is_over: bool,
    scene: Entity,
    lamp: Entity,
    clapper: Entity,
}

impl Round {
    pub fn total(&self) -> u32 {
        self.tallies.iter().map(|tally| tally.total).sum()
    }

    pub fn home(&self) -> u32 {
        self.tallies.iter().map(|tally| tally.home).sum()
    }

    pub fn lost(&self) -> u32 {
        self.tallies
            .iter()
            .map(|tally| tally.total.saturating_sub(tally.home + tally.flying))
            .sum()
    }

    /// How many of a flock must be home for a star, counted from 0.
    pub fn needed(&self, tally: &Tally, star: usize) -> u32 {
        (tally.total as f32 * self.level.plan.stars[star] - 1e-3).ceil() as u32
    }

    /// Every flock must have its share home.
    pub fn stars(&self) -> u8 {
        (0..3)
            .filter(|star| {
                self.tallies
                    .iter()
                    .all(|tally| tally.home >= self.needed(tally, *star))
            })
            .count() as u8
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

    /// Whether the birds that a clap frightens are ignoring the light.
    pub fn are_wary(&self) -> bool {
        self.clap.is_some_and(|(_, since)| {
            since
                < if self.level.plan.bold.is_empty() {
                    WARY_STEPS
                } else {
                    WARY_STEPS_BESIDE_BOLD
                }
        })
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

pub fn plugin(app: &mut App) {
    app.init_resource::<Hand>()
        .init_resource::<LastSeen>()
        .add_message::<Happening>()
        .add_observer(note_where_a_bird_went)
        .add_systems(
            FlockStep,
            (
                settle_birds,
                rouse_grounds,
                keep_score,
                carry_light,
                hawks::hunt,
            )
                .chain()
                .after(FlockSystems::Sense)
                .before(FlockSystems::Steer)
                .run_if(resource_exists::<Round>),
        );
}

pub fn begin(world: &mut World, level: Level, seed: u64) {
    let (mut scene, plan) = (level.scene.clone(), &level.plan);
    scene
        .flocks_mut()
        .for_each(|flock| flock.seed = (flock.seed ^ seed) % (1 << 63));
    let mut tallies: Vec<Tally> = Vec::new();
    for flock in level.birds() {
        if !tallies.iter().any(|tally| tally.flock == flock.name) {
            let total = level
                .birds()
                .filter(|other| other.name == flock.name)
                .map(|other| other.boids)
                .sum();
            tallies.push(Tally {
                flock: flock.name.clone(),
                total,
                home: 0,
                flying: total,
            });
        }
    }
    let names: Vec<String> = tallies.iter().map(|tally| tally.flock.clone()).collect();
    // They are shared out between the grounds in the first step, and must meet no zone before that.
    for (flock, ground) in scene
        .flocks_mut()
        .filter(|flock| names.contains(&flock.name))
        .zip(plan.grounds.first().into_iter().cycle())
    {
        flock.start = flock
            .start
            .with_position(ground.0)
            .with_radius(GROUND_REACH / 2.0);
    }
    let scene = world.spawn(scene).id();
    for roost in &plan.roosts {
        let strangers: Vec<String> = names
            .iter()
            .filter(|name| **name != roost.flock)
            .cloned()
            .collect();
        let zones = [
            (
                vec![roost.flock.clone()],
                names.iter().position(|name| *name == roost.flock),
            ),
            (strangers, None),
        ];
        for (flocks, tally) in zones.into_iter().filter(|(flocks, _)| !flocks.is_empty()) {
            let zone =
                Zone::new(Region::sphere(roost.radius), ZoneAction::Remove).with_flocks(flocks);
            world.spawn((
                zone,
                Roost { tally },
                Transform::from_translation(roost.position.0),
                ChildOf(scene),
            ));
        }
    }
    for place in &plan.grounds {
        let pull = Influence::new(Push::Attract, 0.0, GROUND_REACH)
            .with_falloff(0.2)
            .with_flocks(names.clone());
        world.spawn((
            pull,
            Ground::default(),
            Transform::from_translation(place.0),
            ChildOf(scene),
        ));
    }
    let [lamp, clapper] = [(); 2].map(|()| {
        world
            .spawn((Influence::default().with_reach(0.0), ChildOf(scene)))
            .id()
    });
    world.insert_resource(Hand::default());
    world.insert_resource(Round {
        light: plan.light.0,
        level,
        tallies,
        is_shining: false,
        is_spent: false,
        energy: 1.0,
        clap: None,
        has_begun: false,
        steps: 0,
        won_at: None,
        is_over: false,
        scene,
        lamp,
        clapper,
    });
}
