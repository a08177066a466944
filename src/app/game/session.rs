//! From the explorer into the game, from round to round, and back.

use bevy::prelude::*;
use bevy_murmur::{FlockClock, FlockScene, GpuSupport, Inspector, SceneParts};

use super::{
    level::Level,
    progress::Progress,
    rules::{self, Round},
    settings::Settings,
    sighting::Sighting,
    state::{Screen, is_in_play},
    storage::Storage,
};
use crate::app::shared::{mode::Mode, scenes::OPENING_PRESET};

/// Present while the game, and not the explorer, has the window.
#[derive(Resource)]
pub struct Session {
    pub levels: Vec<Level>,
    /// The level that is or was last being played.
    pub level: usize,
    pub progress: Progress,
    /// A result that beat the stored one, to be announced.
    pub is_new_best: bool,
    /// The same flight each time, if one was asked for.
    seed: Option<u64>,
    /// What the explorer was showing.
    explorer: Option<Explored>,
}

struct Explored {
    scene: FlockScene,
    clock: FlockClock,
}

pub fn plugin(app: &mut App) {
    let is_in_round = resource_exists::<Round>;
    app.insert_resource(Storage::usual())
        .add_systems(OnEnter(Mode::Game), (enter, show_title_scene).chain())
        .add_systems(OnExit(Mode::Game), leave)
        .add_systems(OnEnter(Screen::Title), show_title_scene.run_if(is_in_round))
        .add_systems(
            OnEnter(Screen::Levels),
            show_title_scene.run_if(is_in_round),
        )
        .add_systems(
            Update,
            (
                finish_round.run_if(is_in_play.or_else(in_state(Screen::Paused))),
                hold_clock,
            )
                .run_if(in_state(Mode::Game)),
        );
}

/// Makes the app open on a level, or else on the title screen.
pub fn start_with(app: &mut App, mut level: Option<Level>, seed: Option<u64>) {
    app.world_mut()
        .resource_mut::<NextState<Mode>>()
        .set(Mode::Game);
    // Bevy changes state once before its startup schedules, so the session is there by now.
    app.add_systems(PostStartup, move |world: &mut World| {
        let mut session = world.resource_mut::<Session>();
        session.seed = seed;
        if let Some(level) = level.take() {
            let index = session.add_or_replace(level);
            start_level(world, index);
        }
    });
}

impl Session {
    /// The place of the free flight in the list of levels.
    pub fn free_flight(&self) -> Option<usize> {
        self.levels.iter().position(Level::is_free)
    }

    fn add_or_replace(&mut self, level: Level) -> usize {
        let Some(index) = self.levels.iter().position(|known| known.key == level.key) else {
            self.levels.push(level);
            return self.levels.len() - 1;
        };
        self.levels[index] = level;
        index
    }
}

fn enter(
    scenes: Query<&FlockScene>,
    mut clock: ResMut<FlockClock>,
    mut inspector: ResMut<Inspector>,
    storage: Res<Storage>,
    mut commands: Commands,
) {
    let explorer = scenes.iter().next().map(|scene| Explored {
        scene: scene.clone(),
        clock: clock.clone(),
    });
    commands.insert_resource(Session {
        levels: Level::built_in(),
        level: 0,
        progress: Progress::open(storage.clone()),
        is_new_best: false,
        seed: None,
        explorer,
    });
    inspector.enabled = false;
    clock.paused = false;
    clock.speed = 1.0;
}

fn leave(world: &mut World) {
    let session = world.remove_resource::<Session>();
    let explored = session
        .and_then(|session| session.explorer)
        .unwrap_or_else(|| {
            world
                .resource_mut::<Inspector>()
                .set_source(OPENING_PRESET, None);
            Explored {
                scene: title_scene(),
                clock: default(),
            }
        });
    clear_stage(world);
    world.spawn(explored.scene);
    let mut clock = world.resource_mut::<FlockClock>();
    clock.paused = explored.clock.paused;
    clock.speed = explored.clock.speed;
    world.resource_mut::<Inspector>().enabled = true;
}

fn title_scene() -> FlockScene {
    FlockScene::preset(OPENING_PRESET).unwrap_or_default()
}

/// The murmuration behind the title and the list of levels.
fn show_title_scene(world: &mut World) {
    clear_stage(world);
    world.spawn(title_scene());
}

fn clear_stage(world: &mut World) {
    world.remove_resource::<Round>();
    world.insert_resource(Sighting::default());
    let mut query = world.query_filtered::<Entity, With<SceneParts>>();
    let scenes: Vec<Entity> = query.iter(world).collect();
    for scene in scenes {
        world.despawn(scene);
    }
}

/// This is no `OnEnter` system, as the end of a pause enters the same screens with no new round.
pub fn start_level(world: &mut World, index: usize) {
    let screen = *world.resource::<State<Screen>>().get();
    let moment = world.resource::<Time<Real>>().elapsed().as_micros() as u64;
    let mut session = world.resource_mut::<Session>();
    let is_retry = session.level == index
        && matches!(screen, Screen::Playing | Screen::Paused | Screen::Ended);
    session.level = index;
    session.is_new_best = false;
    let seed = session.seed.unwrap_or(moment);
    let mut level = session.levels[index].clone();
    if let Some(gpu) = world.get_resource::<GpuSupport>()
        && gpu.hardware
    {
        let quality = world.resource::<Settings>().quality();
        level.move_to_gpu(gpu.most_boids.min(quality.most_boids()));
    }
    clear_stage(world);
    rules::begin(world, level, seed);
    let next = if is_retry {
        Screen::Playing
    } else {
        Screen::Ready
    };
    world.resource_mut::<NextState<Screen>>().set(next);
}

/// A result is stored the moment that it is certain, so that quitting cannot lose it.
fn finish_round(
    round: If<Res<Round>>,
    mut session: ResMut<Session>,
    mut next: ResMut<NextState<Screen>>,
) {
    if !round.is_over() {
        return;
    }
    if let Some(result) = round.result() {
        // A pause in this frame would put off the end, and bring the same result here again.
        session.is_new_best |= session.progress.record(&round.level.key, result);
    }
    next.set(Screen::Ended);
}

/// A round stands still under its pause, and under the settings that open from there.
fn hold_clock(
    screen: Res<State<Screen>>,
    round: Option<Res<Round>>,
    mut clock: ResMut<FlockClock>,
) {
    clock.paused = round.is_some() && matches!(screen.get(), Screen::Paused | Screen::Settings);
}
