//! The rules of a round, which advance once in each step of the flocks.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::{BoidState, SceneParts, StartingBoids, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::{hawks, level::Level, progress::Best};

pub const STEPS_PER_SECOND: f32 = 60.0;
pub const LIGHT_REACH: f32 = 140.0;
pub const CLAP_REACH: f32 = 210.0;
pub const CLAP_COST: f32 = 0.2;
pub const GROUND_REACH: f32 = 190.0;

/// Units a step: far faster than a bird, but not a jump.
pub const LIGHT_SPEED: f32 = 11.0;
const LIGHT_PULL: f32 = 0.11;
const SHINE_SECONDS: f32 = 7.0;
const RECHARGE_SECONDS: f32 = 6.0;
/// A light that has run out stays dark until it has this much energy again.
const ENERGY_TO_RELIGHT: f32 = 0.3;
const ROUSED_STEPS: u32 = 150;
const CLAP_STEPS: u32 = 14;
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
pub struct Roost {
    /// The flock's place in [`Round::tallies`]; none for the zone that turns strangers away.
    tally: Option<usize>,
}

/// On the field that keeps birds circling a feeding ground.
#[derive(Component, Default)]
struct Ground {
    /// Steps until it holds birds again, after the light has been there.
    roused: u32,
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
        self.tallies.iter().map(|tally| tally.total.saturating_sub(tally.home + tally.flying)).sum()
    }

    /// How many of a flock must be home for a star, counted from 0.
    pub fn needed(&self, tally: &Tally, star: usize) -> u32 {
        (tally.total as f32 * self.level.plan.stars[star] - 1e-3).ceil() as u32
    }

    /// Every flock must have its share home.
    pub fn stars(&self) -> u8 {
        (0..3).filter(|star| self.tallies.iter().all(|tally| tally.home >= self.needed(tally, *star))).count() as u8
    }

    pub fn is_hopeless(&self) -> bool {
        self.tallies.iter().any(|tally| tally.home + tally.flying < self.needed(tally, 0))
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
            since < if self.level.plan.bold.is_empty() { WARY_STEPS } else { WARY_STEPS_BESIDE_BOLD }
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
            (settle_birds, rouse_grounds, keep_score, carry_light, hawks::hunt)
                .chain()
                .after(FlockSystems::Sense)
                .before(FlockSystems::Steer)
                .run_if(resource_exists::<Round>),
        );
}

pub fn begin(world: &mut World, level: Level, seed: u64) {
    let (mut scene, plan) = (level.scene.clone(), &level.plan);
    scene.flocks_mut().for_each(|flock| flock.seed = (flock.seed ^ seed) % (1 << 63));
    let mut tallies: Vec<Tally> = Vec::new();
    for flock in level.birds() {
        if !tallies.iter().any(|tally| tally.flock == flock.name) {
            let total = level.birds().filter(|other| other.name == flock.name).map(|other| other.boids).sum();
            tallies.push(Tally { flock: flock.name.clone(), total, home: 0, flying: total });
        }
    }
    let names: Vec<String> = tallies.iter().map(|tally| tally.flock.clone()).collect();
    // They are shared out between the grounds in the first step, and must meet no zone before that.
    for (flock, ground) in
        scene.flocks_mut().filter(|flock| names.contains(&flock.name)).zip(plan.grounds.first().into_iter().cycle())
    {
        flock.start = flock.start.with_position(ground.0).with_radius(GROUND_REACH / 2.0);
    }
    let scene = world.spawn(scene).id();
    for roost in &plan.roosts {
        let strangers: Vec<String> = names.iter().filter(|name| **name != roost.flock).cloned().collect();
        let zones =
            [(vec![roost.flock.clone()], names.iter().position(|name| *name == roost.flock)), (strangers, None)];
        for (flocks, tally) in zones.into_iter().filter(|(flocks, _)| !flocks.is_empty()) {
            let zone = Zone::new(Region::sphere(roost.radius), ZoneAction::Remove).with_flocks(flocks);
            world.spawn((zone, Roost { tally }, Transform::from_translation(roost.position.0), ChildOf(scene)));
        }
    }
    for place in &plan.grounds {
        let pull = Influence::new(Push::Attract, 0.0, GROUND_REACH).with_falloff(0.2).with_flocks(names.clone());
        world.spawn((pull, Ground::default(), Transform::from_translation(place.0), ChildOf(scene)));
    }
    let [lamp, clapper] = [(); 2].map(|()| world.spawn((Influence::default().with_reach(0.0), ChildOf(scene))).id());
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

/// Shares the birds out between the feeding grounds, once the scene has spawned its flocks.
fn settle_birds(
    round: Res<Round>,
    mut flocks: Query<(Entity, &Flock, &mut FlockState), Added<Flock>>,
    mut commands: Commands,
) {
    let grounds = &round.level.plan.grounds;
    for (entity, flock, mut state) in flocks
        .iter_mut()
        .filter(|(_, flock, _)| !grounds.is_empty() && round.tallies.iter().any(|tally| tally.flock == flock.name))
    {
        let (mut random, depth) = (Pcg32::seed_from_u64(flock.seed), Vec3::new(1.0, 1.0, flock.is_3d().into()));
        let mut somewhere = || {
            std::iter::repeat_with(|| (Vec3::from_array(random.random()) * 2.0 - 1.0) * depth)
                .find(|point| point.length() < 1.0)
                .unwrap_or_default()
        };
        let bird = |ground: &super::level::Point| {
            BoidState::new(
                ground.0 + somewhere() * GROUND_REACH * 0.55,
                somewhere().normalize_or_zero() * flock.speed.start,
            )
        };
        commands
            .entity(entity)
            .insert(StartingBoids(grounds.iter().cycle().take(flock.boids as usize).map(bird).collect()));
        state.restart();
    }
}

/// A ground lets go when the light comes, so that the player never pulls against it.
fn rouse_grounds(round: Res<Round>, mut grounds: Query<(&mut Ground, &mut Influence, &Transform)>) {
    for (mut ground, mut pull, place) in &mut grounds {
        let is_lit = round.is_shining && round.light.distance(place.translation) < GROUND_REACH;
        ground.roused = if is_lit { ROUSED_STEPS } else { ground.roused.saturating_sub(1) };
        // Before the day begins no bird may stray at all.
        (pull.strength, pull.calm) = match ground.roused {
            _ if !round.has_begun => (0.3, GROUND_REACH * 0.45),
            0 => (0.065, 45.0),
            _ => (0.0, 0.0),
        };
    }
}

fn carry_light(
    mut round: ResMut<Round>,
    mut hand: ResMut<Hand>,
    mut fields: Query<(&mut Influence, &mut Transform)>,
    mut happenings: MessageWriter<Happening>,
) {
    let (round, claps) = (&mut *round, std::mem::take(&mut hand.claps));
    let (half, is_on) = (round.level.scene.flock.world.size / 2.0, round.has_begun && !round.is_over);
    if let Some(aim) = hand.aim.filter(|aim| aim.is_finite() && !round.is_over) {
        round.light = round.light.move_towards(aim.clamp(-half, half), LIGHT_SPEED);
    }
    round.is_spent = round.energy <= 0.0 || (round.is_spent && round.energy < ENERGY_TO_RELIGHT);
    round.is_shining = hand.shines && !round.is_spent && is_on;
    let change = if round.is_shining { -1.0 / SHINE_SECONDS } else { 1.0 / RECHARGE_SECONDS };
    round.energy = (round.energy + change / STEPS_PER_SECOND).clamp(0.0, 1.0);
    round.clap = round.clap.map(|(place, since)| (place, since.saturating_add(1)));
    if claps && is_on && round.energy >= CLAP_COST {
        (round.energy, round.clap) = (round.energy - CLAP_COST, Some((round.light, 0)));
        happenings.write(Happening::Clapped(round.light));
    }

    let (plan, birds) = (&round.level.plan, round.tallies.iter().map(|tally| tally.flock.clone()));
    let drawn = birds.clone().filter(|name| round.is_shining && (!round.are_wary() || plan.bold.contains(name)));
    let frightened = birds
        .filter(|name| !plan.bold.contains(name))
        .filter(|_| round.clap.is_some_and(|(_, since)| since < CLAP_STEPS));
    let lamp = Influence::new(Push::Attract, LIGHT_PULL, LIGHT_REACH)
        .with_falloff(0.25)
        .with_calm(12.0)
        .with_flocks(drawn.collect());
    let clapper = Influence::new(Push::Repel, 0.4, CLAP_REACH).with_falloff(0.5).with_flocks(frightened.collect());
    for (entity, field, place) in
        [(round.lamp, lamp, round.light), (round.clapper, clapper, round.clap.map_or(round.light, |clap| clap.0))]
    {
        if let Ok((mut influence, mut transform)) = fields.get_mut(entity) {
            // A filter that names no flock would touch them all.
            *influence = if field.flocks.is_empty() { field.with_reach(0.0) } else { field };
            transform.translation = place;
        }
    }
}

/// Where the birds were that the last step removed: a zone reports a bird only once it is gone.
#[derive(Resource, Default)]
struct LastSeen(HashMap<Entity, Vec3>);

fn note_where_a_bird_went(
    gone: On<Despawn, Boid>,
    positions: Query<&Position>,
    round: Option<Res<Round>>,
    mut seen: ResMut<LastSeen>,
) {
    if let (Ok(position), Some(_)) = (positions.get(gone.entity), round) {
        seen.0.insert(gone.entity, position.0);
    }
}

type Zones<'w, 's> =
    Query<'w, 's, (Entity, &'static Zone, &'static ZoneCount, &'static Transform, Option<&'static Roost>)>;

fn keep_score(
    (mut round, mut hand, mut seen): (ResMut<Round>, ResMut<Hand>, ResMut<LastSeen>),
    (zones, scenes, flocks): (Zones, Query<&SceneParts>, Query<(&Flock, &FlockState)>),
    mut crossings: MessageReader<ZoneCrossing>,
    mut happenings: MessageWriter<Happening>,
    mut counted: Local<HashMap<Entity, u64>>,
) {
    let happening = |roost: Option<&Roost>, place| {
        if roost.is_some_and(|roost| roost.tally.is_some()) {
            Happening::Arrived(place)
        } else {
            Happening::Lost(place)
        }
    };
    for crossing in crossings.read().filter(|crossing| crossing.entered) {
        if let (Ok((.., roost)), Some(place)) = (zones.get(crossing.zone), seen.0.get(&crossing.boid)) {
            *counted.entry(crossing.zone).or_default() += 1;
            happenings.write(happening(roost, *place));
        }
    }
    seen.0.clear();
    counted.retain(|zone, _| zones.contains(*zone));
    // The GPU only counts, so its birds are shown at the zone, on the side of the light.
    for (entity, zone, count, place, roost) in zones.iter().filter(|(_, zone, ..)| zone.action == ZoneAction::Remove) {
        if counted.insert(entity, count.entered()).unwrap_or(0) < count.entered() {
            let towards_light = (round.light - place.translation).normalize_or_zero();
            let rim = (0..200)
                .map(|along| towards_light * along as f32 * 4.0)
                .find(|offset| zone.region.distance(place.rotation.inverse() * *offset) > 0.0);
            happenings.write(happening(roost, place.translation + rim.unwrap_or_default()));
        }
    }
    let Some(parts) = scenes.get(round.scene).ok().filter(|_| !round.is_over) else { return };

    for (at, tally) in round.tallies.iter_mut().enumerate() {
        let own = zones.iter().filter(|(.., roost)| roost.is_some_and(|roost| roost.tally == Some(at)));
        tally.home = own.map(|(_, _, count, ..)| count.entered() as u32).sum();
        tally.flying = flocks
            .iter_many(parts.flocks())
            .filter(|(flock, _)| flock.name == tally.flock)
            .map(|(_, state)| state.boids())
            .sum();
    }
    round.steps += u32::from(round.has_begun);
    if round.won_at.is_none() && round.stars() > 0 {
        round.won_at = Some(round.steps);
    }
    let finishes = std::mem::take(&mut hand.finishes) && round.won_at.is_some();
    let all_in = round.tallies.iter().all(|tally| tally.flying * 50 <= tally.total) && round.won_at.is_some();
    round.is_over = round.has_begun && (finishes || all_in || round.is_hopeless() || round.daylight() == 0.0);
}
