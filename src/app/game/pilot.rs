//! Players for the tests. They see what the screen shows, six times a second, and act only
//! through [`PlayerInput`].

mod cost_map;

use std::collections::VecDeque;

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::{BoidState, Headless, Snapshot, prelude::*};
use rand::SeedableRng;
use rand_pcg::Pcg32;

use self::cost_map::CostMap;
use super::{
    level::Level,
    rules::{self, CLAP_COST, LIGHT_REACH, PlayerInput, Round},
};

pub const REACTION_STEPS: u64 = 10;
/// How far ahead of its birds it holds the light.
const LEAD: f32 = 60.0;

/// A clumsy pilot acts on what it saw this many looks ago, which is a third of a second, and
/// misses its aim by up to this far.
const LAG: usize = 2;
const SHAKE: f32 = 40.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Pilot {
    Idle,
    /// Fetches birds just as well, but leads them in a straight line and never claps.
    Straight,
    /// Leads them round walls and dangers, keeps upwind, and claps off hawks and strangers.
    Skilled,
    /// Means to do the same, but late and with a shaky hand.
    Clumsy,
}

/// A round with no window, which has taken no step.
pub fn set_up(level: &Level, seed: u64) -> Headless {
    let empty = FlockScene::default().with_flock(Flock::default().with_boids(0).with_name(""));
    // Tests run side by side, so more threads would only wait for each other.
    let mut run = Headless::with(empty, Some(1), |app| {
        app.add_plugins(rules::plugin);
        if level.scene.flock.engine.is_gpu() {
            app.add_plugins(MurmurGpuPlugin::headless().unwrap());
        }
    });
    rules::begin(run.world_mut(), level.clone(), seed);
    run
}

/// A round whose day has just begun.
pub fn begin(level: &Level, seed: u64) -> Headless {
    let mut run = set_up(level, seed);
    // About as long as it takes to read the hint.
    run.advance(240);
    run.world_mut().resource_mut::<Round>().has_begun = true;
    run
}

/// The boids of the round's flock with this number.
pub fn boids(run: &mut Headless, flock: usize) -> Vec<BoidState> {
    let round = run.world().resource::<Round>();
    let name = round.level.scene.flocks().nth(flock).unwrap().name.clone();
    glance(run.world_mut());
    run.edit(|_| {});
    look(run.world_mut(), usize::MAX).remove(&name).unwrap()
}

pub fn play(level: &Level, seed: u64, pilot: Pilot) -> Round {
    let mut run = begin(level, seed);
    let mut player = Player::new(level, seed, pilot);
    while !run.world().resource::<Round>().is_over() {
        if pilot != Pilot::Idle {
            glance(run.world_mut());
            run.edit(|_| {});
            let input = player.act(run.world_mut());
            run.world_mut().insert_resource(input);
        }
        run.advance(REACTION_STEPS);
    }
    run.world().resource::<Round>().clone()
}

/// Asks for what [`Player::act`] will see after the next frame.
pub fn glance(world: &mut World) {
    for mut state in world.query::<&mut FlockState>().iter_mut(world) {
        state.request_snapshot();
    }
}

/// About this many boids of each flock, by its name.
fn look(world: &mut World, most: usize) -> HashMap<String, Vec<BoidState>> {
    let snapshots: Vec<_> = world.resource_mut::<Messages<Snapshot>>().drain().collect();
    let named = |snapshot: Snapshot| {
        let name = world.get::<Flock>(snapshot.flock)?.name.clone();
        let stride = snapshot.boids.len() / most * 2 + 1;
        Some((name, snapshot.boids.into_iter().step_by(stride).collect()))
    };
    snapshots.into_iter().filter_map(named).collect()
}

pub struct Player {
    pilot: Pilot,
    /// One for each roost.
    maps: Vec<CostMap>,
    /// The middle of the birds that it is leading.
    group: Option<Vec3>,
    is_resting: bool,
    /// What it has decided, and not yet done.
    intents: VecDeque<PlayerInput>,
    tremor: Pcg32,
}

/// The means of some birds that fly together.
#[derive(Default)]
struct Group {
    centre: Vec3,
    velocity: Vec3,
    /// The share that are on the ground.
    landed: f32,
}

impl Player {
    pub fn new(level: &Level, seed: u64, pilot: Pilot) -> Self {
        let roosts = level.plan.roosts.iter().filter(|_| pilot != Pilot::Idle);
        Self {
            pilot,
            maps: roosts
                .map(|it| CostMap::new(level, it.position.0))
                .collect(),
            group: None,
            is_resting: false,
            intents: VecDeque::from([PlayerInput::default(); LAG]),
            tremor: Pcg32::seed_from_u64(seed),
        }
    }

    pub fn act(&mut self, world: &mut World) -> PlayerInput {
        let seen = look(world, 300);
        let mut input = self.decide(world.resource(), &seen);
        if self.pilot != Pilot::Clumsy {
            return input;
        }
        let shake = Circle::new(SHAKE).sample_interior(&mut self.tremor);
        input.aim = input.aim.map(|aim| aim + shake.extend(0.0));
        self.intents.push_back(input);
        self.intents.pop_front().unwrap()
    }

    fn decide(&mut self, round: &Round, seen: &HashMap<String, Vec<BoidState>>) -> PlayerInput {
        let plan = &round.level.plan;
        let is_skilled = self.pilot != Pilot::Straight;
        let of = |name: &String| seen.get(name).map_or(&[][..], Vec::as_slice);
        let roost = next_roost(round);
        let name = &plan.roosts[roost].flock;
        let Some(group) = self.choose_group(of(name), &self.maps[roost]) else {
            return default();
        };
        let Group {
            centre,
            velocity,
            landed,
        } = group;
        self.group = Some(centre);

        let aim = if is_skilled {
            self.maps[roost].ahead_of(centre, LEAD) + upwind(&round.level, centre) * LEAD / 2.0
        } else {
            centre.move_towards(plan.roosts[roost].position.0, LEAD)
        };
        let aim = round.level.hold_light(aim);
        let is_at_aim = round.light.distance(aim) < 70.0;
        let speed_to_aim = velocity.dot((aim - centre).normalize_or_zero());
        let is_on_course = speed_to_aim > round.level.scene.flock.speed.cruise * 0.7;
        let energy_to_shine = if self.is_resting { 0.1 } else { 0.04 };
        self.is_resting = round.energy < energy_to_shine;
        let shines = !self.is_resting && is_at_aim && (!is_on_course || round.energy > 0.85);
        let can_clap = is_skilled && round.energy > CLAP_COST + 0.02 && !round.clapped_within(151);

        if landed > 0.4 && is_skilled {
            // From behind, so that they rise towards home.
            let aim = round.level.hold_light(centre - (aim - centre) * 0.7);
            return PlayerInput {
                aim: Some(aim),
                claps: can_clap && round.light.distance(aim) < 30.0,
                ..default()
            };
        }

        let hawks = plan.hawks.as_ref().map_or(&[][..], of);
        let is_threat = |hawk: &&BoidState| {
            hawk.position.distance(centre) < 330.0
                && hawk.velocity.dot(centre - hawk.position) > 0.0
        };
        // It goes out to meet a hawk, so that the clap does not scatter its own flock.
        if can_clap && let Some(hawk) = hawks.iter().find(is_threat) {
            let aim = centre + (hawk.position - centre).normalize_or_zero() * 290.0;
            let aim = round.level.hold_light(aim);
            return PlayerInput {
                aim: Some(aim),
                claps: round.light.distance(aim) < 60.0,
                ..default()
            };
        }

        let others = round
            .tallies
            .iter()
            .filter(|it| plan.bold.contains(name) && it.flock != *name);
        let strangers = others.flat_map(|tally| of(&tally.flock));
        let is_near = |bird: &&BoidState| bird.position.distance(round.light) < LIGHT_REACH * 1.3;
        let strangers_follow = !round.are_wary() && strangers.filter(is_near).count() > 8;
        PlayerInput {
            aim: Some(aim),
            shines,
            claps: can_clap && strangers_follow && is_at_aim,
            // It goes on for a minute, and longer only if it has not yet won.
            finishes: round.seconds() >= 60.0,
        }
    }

    /// It keeps to the group that it has, unless another is far larger or nearer home.
    fn choose_group(&self, birds: &[BoidState], map: &CostMap) -> Option<Group> {
        let around = |centre: Vec3| {
            birds
                .iter()
                .filter(move |bird| bird.position.distance(centre) < LIGHT_REACH)
        };
        let worth =
            |centre: Vec3| around(centre).count() as f32 / (1.0 + map.cost_at(centre) / 900.0);
        let best = birds
            .iter()
            .map(|bird| bird.position)
            .max_by(|a, b| worth(*a).total_cmp(&worth(*b)))?;
        let chosen = self
            .group
            .filter(|group| worth(*group) > worth(best) * 0.25)
            .unwrap_or(best);
        let count = around(chosen).count() as f32;
        let mut group = Group::default();
        for bird in around(chosen) {
            group.centre += bird.position / count;
            group.velocity += bird.velocity / count;
            group.landed += f32::from(bird.is_resting()) / count;
        }
        Some(group)
    }
}

/// Bold birds go first, as only the others can be clapped away.
fn next_roost(round: &Round) -> usize {
    let plan = &round.level.plan;
    let urgency = |roost: &usize| {
        let name = &plan.roosts[*roost].flock;
        let tally = round.tally(name).unwrap();
        let is_short = tally.home < round.needed(tally, 0);
        (is_short, is_short && plan.bold.contains(name), tally.flying)
    };
    (0..plan.roosts.len()).max_by_key(urgency).unwrap()
}

fn upwind(level: &Level, point: Vec3) -> Vec3 {
    let influences = level.scene.influences.iter();
    influences
        .filter(|influence| influence.item.push == Push::Wind)
        .filter(|wind| wind.place.position.distance(point) < wind.item.reach)
        .map(|wind| -wind.item.direction)
        .sum()
}
