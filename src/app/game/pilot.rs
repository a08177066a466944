//! Players for the tests. They see what the screen shows, five times a second, and act only
//! through [`PlayerInput`].

mod cost_map;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, Snapshot, prelude::*};

use self::cost_map::CostMap;
use super::{
    level::Level,
    rules::{self, CLAP_COST, LIGHT_REACH, PlayerInput, Round},
};

const REACTION_STEPS: u64 = 12;
/// How far ahead of its birds it holds the light.
const LEAD: f32 = 60.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Pilot {
    Idle,
    /// Fetches birds just as well, but leads them in a straight line and never claps.
    Straight,
    /// Leads them round walls and dangers, keeps upwind, and claps off hawks and strangers.
    Skilled,
}

pub fn play(level: Level, seed: u64, pilot: Pilot) -> Round {
    let on_gpu = level.scene.flock.engine.is_gpu();
    let empty = FlockScene::default().with_flock(Flock::default().with_boids(0).with_name(""));
    let mut run = Headless::with(empty, None, |app| {
        app.add_plugins(rules::plugin);
        if on_gpu {
            app.add_plugins(MurmurGpuPlugin::headless().unwrap());
        }
    });
    rules::begin(run.world_mut(), level.clone(), seed);
    run.advance(60);
    run.world_mut().resource_mut::<Round>().has_begun = true;
    let roosts = level.plan.roosts.iter();
    let mut player = Player {
        maps: roosts
            .map(|roost| CostMap::new(&level, roost.position.0))
            .collect(),
        group: None,
        is_resting: false,
        is_skilled: pilot == Pilot::Skilled,
    };
    while !run.world().resource::<Round>().is_over() {
        if pilot != Pilot::Idle {
            let input = player.act(&mut run);
            run.world_mut().insert_resource(input);
        }
        run.advance(REACTION_STEPS);
    }
    run.world().resource::<Round>().clone()
}

/// Up to a few hundred birds of the flocks whose names pass a test.
fn look(run: &mut Headless, is_wanted: impl Fn(&String) -> bool) -> Vec<BoidState> {
    let world = run.world_mut();
    for (flock, mut state) in world.query::<(&Flock, &mut FlockState)>().iter_mut(world) {
        if is_wanted(&flock.name) {
            state.request_snapshot();
        }
    }
    run.edit(|_| {});
    let mut snapshots = run.world_mut().resource_mut::<Messages<Snapshot>>();
    let birds: Vec<_> = snapshots
        .drain()
        .flat_map(|snapshot| snapshot.boids)
        .collect();
    let stride = birds.len() / 300 * 2 + 1;
    birds.into_iter().step_by(stride).collect()
}

struct Player {
    /// One for each roost.
    maps: Vec<CostMap>,
    /// The middle of the birds that it is leading.
    group: Option<Vec3>,
    is_resting: bool,
    is_skilled: bool,
}

/// The means of some birds that fly together.
#[derive(Default)]
struct Group {
    centre: Vec3,
    velocity: Vec3,
}

impl Player {
    fn act(&mut self, run: &mut Headless) -> PlayerInput {
        let round = run.world().resource::<Round>().clone();
        let plan = &round.level.plan;
        let roost = next_roost(&round);
        let name = &plan.roosts[roost].flock;
        let birds = look(run, |flock| flock == name);
        let Some(Group { centre, velocity }) = self.choose_group(&birds, &self.maps[roost]) else {
            return default();
        };
        self.group = Some(centre);

        let aim = if self.is_skilled {
            self.maps[roost].ahead_of(centre, LEAD) + upwind(&round.level, centre) * LEAD / 2.0
        } else {
            centre.move_towards(plan.roosts[roost].position.0, LEAD)
        };
        let is_at_aim = round.light.distance(aim) < 70.0;
        let speed_to_aim = velocity.dot((aim - centre).normalize_or_zero());
        let is_on_course = speed_to_aim > round.level.scene.flock.speed.cruise * 0.7;
        let energy_to_shine = if self.is_resting { 0.1 } else { 0.04 };
        self.is_resting = round.energy < energy_to_shine;
        let shines = !self.is_resting && is_at_aim && (!is_on_course || round.energy > 0.85);
        let can_clap =
            self.is_skilled && round.energy > CLAP_COST + 0.02 && !round.clapped_within(151);

        let hawks = look(run, |flock| Some(flock) == plan.hawks.as_ref());
        let is_threat = |hawk: &&BoidState| {
            hawk.position.distance(centre) < 330.0
                && hawk.velocity.dot(centre - hawk.position) > 0.0
        };
        // It goes out to meet a hawk, so that the clap does not scatter its own flock.
        if can_clap && let Some(hawk) = hawks.iter().find(is_threat) {
            let aim = centre + (hawk.position - centre).normalize_or_zero() * 290.0;
            return PlayerInput {
                aim: Some(aim),
                claps: round.light.distance(aim) < 60.0,
                ..default()
            };
        }

        let strangers = look(run, |flock| plan.bold.contains(name) && flock != name);
        let is_near = |bird: &&BoidState| bird.position.distance(round.light) < LIGHT_REACH * 1.3;
        let strangers_follow = !round.are_wary() && strangers.iter().filter(is_near).count() > 8;
        PlayerInput {
            aim: Some(aim),
            shines,
            claps: can_clap && strangers_follow && is_at_aim,
            finishes: false,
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
        }
        Some(group)
    }
}

/// Bold birds go first, as only the others can be clapped away.
fn next_roost(round: &Round) -> usize {
    let plan = &round.level.plan;
    let urgency = |roost: &usize| {
        let name = &plan.roosts[*roost].flock;
        let many_are_out = round
            .tally(name)
            .is_some_and(|tally| tally.flying * 7 > tally.total);
        (many_are_out, plan.bold.contains(name))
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
