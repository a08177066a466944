//! Boids with genes, hunger and moods, for any scene with a `[game.ecosystem]` table.
//!
//! Food is a flock that does not move, so emitters regrow it and the spatial hash finds it.

mod habitat;

use bevy::{ecs::query::QueryData, prelude::*};
use bevy_murmur::{Keepsake, RuleSystems, SceneParts, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

pub use self::habitat::Habitat;

const HAPPY: Srgba = Srgba::rgb(1.0, 0.55, 0.1);
const NEUTRAL: Srgba = Srgba::rgb(1.0, 0.9, 0.92);
const DEPRESSED: Srgba = Srgba::rgb(0.2, 0.42, 1.0);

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
    let before_rules = (read_habitat, give_birth)
        .chain()
        .before(RuleSystems::Separation);
    let after_rules = (feel, forage, keep_feelings)
        .chain()
        .after(RuleSystems::Surroundings);
    app.register_type::<(Genes, Feelings)>().add_systems(
        FlockStep,
        (before_rules, after_rules).in_set(FlockSystems::Steer),
    );
}

/// Puts the habitat on the scene's main flock, or takes the ecosystem off a flock that no longer
/// has one.
fn read_habitat(
    scenes: Query<(&FlockScene, &SceneParts), Changed<SceneParts>>,
    living: Query<(Entity, &Boid), With<Genes>>,
    mut commands: Commands,
) {
    for (scene, parts) in &scenes {
        let Some(&flock) = parts.flocks().first() else {
            continue;
        };
        if let Ok(Some(habitat)) = Habitat::of(scene).inspect_err(|why| warn!("{why}")) {
            commands.entity(flock).try_insert(habitat);
            continue;
        }
        commands.entity(flock).try_remove::<Habitat>();
        for (entity, boid) in &living {
            if boid.flock() == flock {
                commands
                    .entity(entity)
                    .try_remove::<(Genes, Feelings, BoidLimits, Tint, Keepsake)>();
            }
        }
    }
}

fn give_birth(
    flock: Single<(Entity, &Flock), With<Habitat>>,
    boids: Query<(Entity, &Boid, Option<&Keepsake>), Without<Genes>>,
    mut commands: Commands,
) {
    let (flock_entity, flock) = *flock;
    for (entity, boid, kept) in &boids {
        if boid.flock() != flock_entity {
            continue;
        }
        let seed = flock.seed.rotate_left(32) ^ u64::from(boid.id().unwrap_or(0));
        let mut random = Pcg32::seed_from_u64(seed);
        let genes = Genes {
            speed_limit: flock.speed.cruise * random.random_range(0.85..1.35),
            moodiness: random.random(),
            health: random.random(),
        };
        let mut feelings = Feelings::default();
        if let Some(Keepsake([hunger, mood, ..])) = kept {
            feelings.hunger = hunger.clamp(0.0, 1.0);
            feelings.mood = mood.clamp(-1.0, 1.0);
        } else {
            feelings.hunger = random.random_range(0.0..0.6);
        }
        commands.entity(entity).try_insert((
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
        let appetite = (1.4 - 0.8 * genes.health) / habitat.steps_to_starve;
        feelings.hunger = (feelings.hunger + appetite).min(1.0);
        feelings.loneliness = (1.0 - company / fewest).max(0.0);
        feelings.crowding = (company / most - 1.0).clamp(0.0, 1.0);
        let troubles =
            (feelings.hunger - 0.25).max(0.0) * 1.6 + feelings.loneliness + feelings.crowding;
        let deserved = (1.0 - troubles * (0.6 + 2.0 * genes.moodiness)).max(-1.0);
        feelings.mood += (deserved - feelings.mood) * (0.006 + 0.02 * genes.moodiness);
        let extreme = if feelings.mood > 0.0 {
            HAPPY
        } else {
            DEPRESSED
        };
        tint.0 = NEUTRAL.mix(&extreme, feelings.mood.abs()).into();
    }
}

#[derive(QueryData)]
#[query_data(mutable)]
struct Forager {
    boid: &'static Boid,
    position: &'static Position,
    velocity: &'static Velocity,
    limits: &'static BoidLimits,
    feelings: &'static mut Feelings,
    acceleration: &'static mut Acceleration,
}

fn forage(
    home: Single<(&Habitat, &Flock)>,
    flocks: Query<(Entity, &Flock)>,
    mut foragers: Query<Forager>,
    hash: Res<SpatialHash>,
    mut commands: Commands,
) {
    let (habitat, flock) = *home;
    let Some((food, _)) = flocks.iter().find(|(_, flock)| flock.name == habitat.food) else {
        return;
    };
    let mut eaten = Vec::new();
    // The oldest eat first, wherever their entities lie.
    let oldest_first = foragers
        .iter_mut()
        .sort_by_key::<&Boid, _>(|boid| boid.id());
    for mut forager in oldest_first.filter(|forager| forager.feelings.hunger > 0.3) {
        let nearest = hash.nearest(food, forager.position.0, 1).pop();
        let Some(morsel) = nearest.filter(|morsel| morsel.offset.length() < habitat.smell) else {
            continue;
        };
        let hunger = &mut forager.feelings.hunger;
        if morsel.offset.length() < flock.look.size && !eaten.contains(&morsel.entity) {
            eaten.push(morsel.entity);
            commands.entity(morsel.entity).try_despawn();
            *hunger = (*hunger - 0.6).max(0.0);
        }
        let limits = forager.limits;
        let steering = morsel.offset.normalize_or_zero() * limits.max_speed - forager.velocity.0;
        let force = steering.clamp_length_max(limits.max_force.max(0.0));
        forager.acceleration.0 += force * *hunger * 3.5;
    }
}

/// Genes follow from the seed, so this is all that a saved state needs.
fn keep_feelings(mut boids: Query<(&Feelings, &mut Keepsake)>) {
    for (feelings, mut kept) in &mut boids {
        kept.0 = [feelings.hunger, feelings.mood, 0.0, 0.0];
    }
}

#[cfg(test)]
mod tests {
    use bevy_murmur::Headless;

    use super::*;

    struct Creature {
        is_moody: bool,
        hunger: f32,
        mood: f32,
        color: Srgba,
    }

    fn after(steps: u64, changes: &[&str]) -> Vec<Creature> {
        let mut scene = FlockScene::preset("ecosystem").unwrap();
        for change in changes {
            scene.set(change).unwrap();
        }
        let mut run = Headless::with(scene, None, plugin);
        run.advance(steps);
        let mut boids = run.world_mut().query::<(&Genes, &Feelings, &Tint)>();
        boids
            .iter(run.world())
            .map(|(genes, feelings, tint)| Creature {
                is_moody: genes.moodiness > 0.5,
                hunger: feelings.hunger,
                mood: feelings.mood,
                color: tint.to_srgba(),
            })
            .collect()
    }

    fn mean(boids: &[Creature], value: impl Fn(&Creature) -> f32) -> f32 {
        boids.iter().map(value).sum::<f32>() / boids.len() as f32
    }

    #[test]
    fn food_keeps_boids_fed_and_moods_show_as_colours() {
        let fed = after(2500, &[]);
        let famine = ["emitters=[]", "other_flocks.0.boids=0"];
        let starved = after(2500, &famine);
        assert!(mean(&fed, |boid| boid.hunger) < 0.6);
        assert!(starved.iter().all(|boid| boid.hunger > 0.9));
        let mood = |boids: &[Creature]| mean(boids, |boid| boid.mood);
        assert!(mood(&fed) > mood(&starved) + 0.5);

        let happy = fed.iter().find(|boid| boid.mood > 0.8).unwrap();
        let depressed = starved.iter().find(|boid| boid.mood < -0.8).unwrap();
        assert!(happy.color.red > 0.9 && happy.color.blue < 0.3);
        assert!(depressed.color.blue > 0.9 && depressed.color.red < 0.4);

        // Early in a famine all have troubles. How many of the fed have any is down to chance.
        let hungry = after(400, &famine);
        let (moody, calm): (Vec<_>, Vec<_>) = hungry.into_iter().partition(|boid| boid.is_moody);
        assert!(
            mood(&moody) < mood(&calm) - 0.2,
            "moody boids are unhappy more readily"
        );
    }
}
