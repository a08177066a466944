//! What the player can see of the birds, on any engine. The camera, the marks, the prompts and the
//! sound all go by it.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::{FoundBoid, prelude::*};

use super::{
    canvas::quasi_random,
    rules::{LIGHT_REACH, Round},
};

/// Seconds between looks at the whole flock, unless it is vast, and how many birds each keeps.
const SURVEY_SECONDS: f32 = 0.1;
const SAMPLE: u32 = 300;

/// Birds much farther from the light than this count for little in where the flock is.
const NEAR: f32 = 200.0;

#[derive(Resource, Default)]
pub struct Sighting {
    /// The birds within the light's reach.
    pub in_reach: Vec<FoundBoid>,
    /// Some of all that are out.
    pub sample: Vec<Sampled>,
    /// The flock's step at the last survey.
    surveyed_at: u64,
}

pub struct Sampled {
    pub bird: FoundBoid,
    /// Radians a step.
    pub turning: f32,
}

#[derive(Component, PartialEq)]
enum Look {
    InReach,
    Survey,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Sighting>()
        .add_systems(Update, look.run_if(resource_exists::<Round>))
        .add_observer(take_in);
}

/// An answer from the GPU takes a few frames, and no look is repeated until it has one.
fn look(
    round: Res<Round>,
    underway: Query<&Look>,
    time: Res<Time<Real>>,
    mut waited: Local<f32>,
    mut commands: Commands,
) {
    let mut ask = |look: Look, radius: f32| {
        if !underway.iter().any(|other| *other == look) {
            let touch = Touch::find(Search::ball(round.light, radius));
            commands.spawn((touch, look, ChildOf(round.scene)));
        }
    };
    ask(Look::InReach, LIGHT_REACH);
    *waited += time.delta_secs();
    if *waited >= SURVEY_SECONDS * (round.total() as f32 / 50_000.0).max(1.0) {
        *waited = 0.0;
        ask(
            Look::Survey,
            round.level.scene.flock.world.size.length() * 2.0,
        );
    }
}

fn take_in(
    touched: On<Touched>,
    looks: Query<&Look>,
    flocks: Query<&Flock>,
    round: If<Res<Round>>,
    clock: Res<FlockClock>,
    mut sighting: ResMut<Sighting>,
) {
    let is_bird = |boid: &&FoundBoid| {
        let flock = flocks.get(boid.flock);
        flock.is_ok_and(|flock| round.tally(&flock.name).is_some())
    };
    let birds = touched.boids.iter().filter(is_bird).copied();
    match looks.get(touched.entity) {
        Ok(Look::InReach) => sighting.in_reach = birds.collect(),
        Ok(Look::Survey) => sighting.survey(birds.collect(), clock.steps()),
        Err(_) => {}
    }
}

impl Sighting {
    fn survey(&mut self, mut birds: Vec<FoundBoid>, step: u64) {
        let name = |bird: &FoundBoid| (bird.flock, bird.id);
        let before: HashMap<_, _> = self
            .sample
            .iter()
            .map(|it| (name(&it.bird), it.bird.velocity))
            .collect();
        let steps = step.saturating_sub(self.surveyed_at).max(1) as f32;
        let stride = (birds.len() as u32 / SAMPLE).next_power_of_two();
        birds.retain(|bird| is_one_in(stride, bird));
        let sampled = |bird: FoundBoid| {
            let heading = bird.velocity.normalize_or_zero();
            let change = |earlier: &Vec3| earlier.normalize_or_zero().distance(heading);
            Sampled {
                turning: before.get(&name(&bird)).map_or(0.0, change) / steps,
                bird,
            }
        };
        self.sample = birds.into_iter().map(sampled).collect();
        self.surveyed_at = step;
    }

    /// The middle of the birds that matter most to a player at this place: the near and the many.
    pub fn gathering(&self, place: Vec3) -> Option<Vec3> {
        let mut sum = Vec4::ZERO;
        for Sampled { bird, .. } in &self.sample {
            let weight = (1.0 + bird.position.distance_squared(place) / (NEAR * NEAR)).powi(-2);
            sum += bird.position.extend(1.0) * weight;
        }
        (sum.w > 0.0).then(|| sum.truncate() / sum.w)
    }

    /// Whether most of those within reach are on the ground.
    pub fn are_resting(&self) -> bool {
        let resting = self.in_reach.iter().filter(|bird| is_resting(bird));
        resting.count() * 2 > self.in_reach.len()
    }
}

pub fn is_resting(bird: &FoundBoid) -> bool {
    bird.velocity.length() < 1e-3
}

/// Picks the same birds each time. Every `count`th id would all be from one ground.
pub fn is_one_in(count: u32, bird: &FoundBoid) -> bool {
    quasi_random(bird.id, 0) * count as f32 <= 1.0
}
