//! Boids with genes, hunger and moods, for any scene whose `[game.ecosystem]` table names its food.
//!
//! Food is a flock that does not move, so emitters regrow it and the spatial hash finds it.

use bevy::prelude::*;
use bevy_murmur::{
    FileError, Keepsake, RuleSystems, SceneParts, SceneText, prelude::*, suggestion,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use serde::Deserialize;

const HAPPY: Srgba = Srgba::rgb(1.0, 0.55, 0.1);
const NEUTRAL: Srgba = Srgba::rgb(1.0, 0.9, 0.92);
const DEPRESSED: Srgba = Srgba::rgb(0.2, 0.42, 1.0);

#[derive(Component, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Habitat {
    /// The name of the flock that the main flock eats.
    food: String,
    /// Steps from full to starving, for a boid of middling health.
    steps_to_starve: f32,
    /// How far a boid can smell food.
    smell: f32,
    /// A boid is lonely with fewer neighbours than the first, and crowded with more than the second.
    company: [u32; 2],
}

impl Default for Habitat {
    fn default() -> Self {
        Self {
            food: "food".into(),
            steps_to_starve: 1500.0,
            smell: 220.0,
            company: [3, 16],
        }
    }
}

impl Habitat {
    /// Nothing if the scene has no ecosystem.
    pub fn of(scene: &FlockScene) -> Result<Option<Self>, String> {
        if scene.game.is_empty() {
            return Ok(None);
        }
        let read = SceneText::from_bytes("", scene.to_toml().as_bytes())
            .and_then(|text| Self::read(scene, &text));
        read.map_err(|error| error.message().to_owned())
    }

    pub fn read(scene: &FlockScene, text: &SceneText) -> Result<Option<Self>, FileError> {
        let Some(habitat) = text.table::<Self>("game.ecosystem")? else {
            return Ok(None);
        };
        let Self {
            food,
            steps_to_starve,
            smell,
            company,
        } = &habitat;
        let others: Vec<_> = scene.other_flocks.iter().map(|flock| &flock.name).collect();
        let (name, why) = if !others.contains(&food) {
            (
                ".food",
                format!(
                    "is \"{food}\", but must be one of the other flocks, {others:?}{}",
                    suggestion(food, &others)
                ),
            )
        } else if !(1.0..).contains(steps_to_starve) {
            (
                ".steps_to_starve",
                format!("is {steps_to_starve}, but must be 1 or more"),
            )
        } else if !(0.0..).contains(smell) {
            (".smell", format!("is {smell}, but must be 0 or more"))
        } else if !company.is_sorted() {
            (".company", format!("is {company:?}, but must be rising"))
        } else if scene.flocks().any(|flock| flock.engine.is_gpu()) {
            (
                "",
                "needs a CPU engine, as its genes and moods are components of boid entities".into(),
            )
        } else {
            return Ok(Some(habitat));
        };
        let key = format!("game.ecosystem{name}");
        Err(text.error_at(&key, format!("{key} {why}")))
    }
}

/// What a boid is born with.
#[derive(Component, Reflect)]
#[reflect(Component)]
#[type_path = "murmur::app::ecosystem"]
struct Genes {
    speed_limit: f32,
    /// From 0 to 1: how readily its troubles get it down.
    moodiness: f32,
    /// From 0 to 1: a healthy boid gets hungry more slowly.
    health: f32,
}

/// How a boid is doing. Mood runs from -1, depressed, to 1, happy; the rest from 0 to 1.
#[derive(Component, Default, Reflect)]
#[reflect(Component)]
#[type_path = "murmur::app::ecosystem"]
struct Feelings {
    hunger: f32,
    loneliness: f32,
    crowding: f32,
    mood: f32,
}

pub fn plugin(app: &mut App) {
    let (begin, live) = (
        (read_habitat, give_birth).chain(),
        (feel, forage, keep_feelings).chain(),
    );
    let around_rules = (
        begin.before(RuleSystems::Separation),
        live.after(RuleSystems::Surroundings),
    );
    app.register_type::<(Genes, Feelings)>()
        .add_systems(FlockStep, around_rules.in_set(FlockSystems::Steer));
}

/// Puts the habitat on the scene's main flock, or takes the ecosystem off a flock that no longer has one.
fn read_habitat(
    scenes: Query<(&FlockScene, &SceneParts), Changed<SceneParts>>,
    living: Query<(Entity, &Boid), With<Genes>>,
    mut commands: Commands,
) {
    for (scene, &flock) in scenes
        .iter()
        .filter_map(|(scene, parts)| Some((scene, parts.flocks().first()?)))
    {
        match Habitat::of(scene).inspect_err(|why| warn!("{why}")) {
            Ok(Some(habitat)) => _ = commands.entity(flock).try_insert(habitat),
            _ => {
                commands.entity(flock).try_remove::<Habitat>();
                for (boid, _) in living.iter().filter(|(_, boid)| boid.flock() == flock) {
                    commands
                        .entity(boid)
                        .try_remove::<(Genes, Feelings, BoidLimits, Tint, Keepsake)>();
                }
            }
        }
    }
}

fn give_birth(
    flock: Single<(Entity, &Flock), With<Habitat>>,
    boids: Query<(Entity, &Boid, Option<&Keepsake>), Without<Genes>>,
    mut commands: Commands,
) {
    let (entity, flock) = *flock;
    for (boid, member, kept) in boids.iter().filter(|(_, boid, _)| boid.flock() == entity) {
        let mut random =
            Pcg32::seed_from_u64(flock.seed.rotate_left(32) ^ u64::from(member.id().unwrap_or(0)));
        let genes = Genes {
            speed_limit: flock.speed.cruise * random.random_range(0.85..1.35),
            moodiness: random.random(),
            health: random.random(),
        };
        let [hunger, mood, ..] = kept
            .map_or([random.random_range(0.0..0.6), 0.0, 0.0, 0.0], |kept| {
                kept.0
            });
        let feelings = Feelings {
            hunger: hunger.clamp(0.0, 1.0),
            mood: mood.clamp(-1.0, 1.0),
            ..default()
        };
        commands.entity(boid).try_insert((
            BoidLimits::new(genes.speed_limit, flock.max_force),
            genes,
            feelings,
            Tint(NEUTRAL.into()),
            Keepsake::default(),
        ));
    }
}

fn feel(
    habitat: Single<&Habitat>,
    mut boids: Query<(&Boid, &Genes, &mut Feelings, &mut Tint)>,
    hash: Res<SpatialHash>,
) {
    let [fewest, most] = habitat.company.map(|count| count.max(1) as f32);
    for (boid, genes, mut feelings, mut tint) in &mut boids {
        let company = hash.neighbor_count(boid) as f32;
        feelings.hunger =
            (feelings.hunger + (1.4 - 0.8 * genes.health) / habitat.steps_to_starve).min(1.0);
        feelings.loneliness = (1.0 - company / fewest).max(0.0);
        feelings.crowding = (company / most - 1.0).clamp(0.0, 1.0);
        let troubles =
            (feelings.hunger - 0.25).max(0.0) * 1.6 + feelings.loneliness + feelings.crowding;
        let deserved = (1.0 - troubles * (0.6 + 2.0 * genes.moodiness)).max(-1.0);
        feelings.mood += (deserved - feelings.mood) * (0.006 + 0.02 * genes.moodiness);
        tint.0 = NEUTRAL
            .mix(
                if feelings.mood > 0.0 {
                    &HAPPY
                } else {
                    &DEPRESSED
                },
                feelings.mood.abs(),
            )
            .into();
    }
}

fn forage(
    home: Single<(&Habitat, &Flock)>,
    flocks: Query<(Entity, &Flock)>,
    mut boids: Query<(
        &Boid,
        &Position,
        &Velocity,
        &BoidLimits,
        &mut Feelings,
        &mut Acceleration,
    )>,
    hash: Res<SpatialHash>,
    mut commands: Commands,
) {
    let (habitat, flock) = *home;
    let Some((food, _)) = flocks.iter().find(|(_, flock)| flock.name == habitat.food) else {
        return;
    };
    let mut eaten = Vec::new();
    // The oldest eat first, wherever their entities lie.
    for (_, position, velocity, limits, mut feelings, mut acceleration) in boids
        .iter_mut()
        .sort_by_key::<&Boid, _>(|boid| boid.id())
        .filter(|boid| boid.4.hunger > 0.3)
    {
        let Some(morsel) = hash
            .nearest(food, position.0, 1)
            .pop()
            .filter(|morsel| morsel.offset.length() < habitat.smell)
        else {
            continue;
        };
        if morsel.offset.length() < flock.look.size && !eaten.contains(&morsel.entity) {
            eaten.push(morsel.entity);
            commands.entity(morsel.entity).try_despawn();
            feelings.hunger = (feelings.hunger - 0.6).max(0.0);
        }
        let turn = morsel.offset.normalize_or_zero() * limits.max_speed - velocity.0;
        acceleration.0 += turn.clamp_length_max(limits.max_force.max(0.0)) * feelings.hunger * 3.5;
    }
}

/// Genes follow from the seed, so this is all that a saved state needs.
fn keep_feelings(mut boids: Query<(&Feelings, &mut Keepsake)>) {
    boids
        .iter_mut()
        .for_each(|(feelings, mut kept)| kept.0 = [feelings.hunger, feelings.mood, 0.0, 0.0]);
}

#[cfg(test)]
mod tests {
    use bevy_murmur::Headless;

    use super::*;

    fn after(steps: u64, changes: &[&str]) -> Vec<(f32, f32, f32, Srgba)> {
        let mut scene = FlockScene::preset("ecosystem").unwrap();
        changes.iter().for_each(|change| scene.set(change).unwrap());
        let mut run = Headless::with(scene, None, plugin);
        run.advance(steps);
        let mut boids = run.world_mut().query::<(&Genes, &Feelings, &Tint)>();
        boids
            .iter(run.world())
            .map(|(genes, feelings, tint)| {
                (
                    genes.moodiness,
                    feelings.hunger,
                    feelings.mood,
                    tint.to_srgba(),
                )
            })
            .collect()
    }

    fn mean(values: impl Iterator<Item = f32> + Clone) -> f32 {
        values.clone().sum::<f32>() / values.count() as f32
    }

    #[test]
    fn food_keeps_boids_fed_and_moods_show_as_colours() {
        let (fed, starved) = (
            after(2500, &[]),
            after(2500, &["emitters=[]", "other_flocks.0.boids=0"]),
        );
        assert!(
            mean(fed.iter().map(|boid| boid.1)) < 0.6 && starved.iter().all(|boid| boid.1 > 0.9)
        );
        assert!(
            mean(fed.iter().map(|boid| boid.2)) > mean(starved.iter().map(|boid| boid.2)) + 0.5
        );
        let (happy, depressed) = (
            fed.iter().find(|boid| boid.2 > 0.8).unwrap(),
            fed.iter().find(|boid| boid.2 < -0.8).unwrap(),
        );
        assert!(
            happy.3.red > 0.9
                && happy.3.blue < 0.3
                && depressed.3.blue > 0.9
                && depressed.3.red < 0.4
        );
        let mood = |moody: bool| {
            mean(
                fed.iter()
                    .filter(move |boid| (boid.0 > 0.5) == moody)
                    .map(|boid| boid.2),
            )
        };
        assert!(
            mood(true) < mood(false) - 0.1,
            "moody boids are unhappy more readily"
        );
    }
}
