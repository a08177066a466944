//! The game: lead the flock home before dark.
//!
//! [`rules`] is the whole game and needs no window. [`input`] gives it a [`rules::PlayerInput`], and the
//! other modules only show it.

mod canvas;
mod effects;
mod hud;
mod input;
mod level;
mod menu;
#[cfg(test)]
mod pilot;
mod progress;
mod rules;
mod scenery;
mod screens;
mod storage;
#[cfg(test)]
mod tests;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_murmur::{FlockClock, FlockScene, GpuSupport, Inspector, SceneParts};

pub use self::level::Level;
use self::{progress::Progress, rules::Round};
use super::shared::window::{Nightfall, ViewMode};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Screen {
    Title,
    Levels,
    /// The level is shown and waits for the player.
    Ready,
    Playing,
    Paused,
    Ended,
}

/// Present while the game, and not the explorer, has the window.
#[derive(Resource)]
struct Game {
    screen: Screen,
    levels: Vec<Level>,
    /// The level that is or was last being played.
    level: usize,
    /// The item of the screen's menu that Enter chooses.
    focus: usize,
    progress: Progress,
    /// A result that beat the stored one, to be announced.
    is_new_best: bool,
    /// The same flight each time, if one was asked for.
    seed: Option<u64>,
    /// What the explorer was showing.
    explorer: Option<(FlockScene, FlockClock)>,
    /// Whether the player has touched the screen, so that hints speak of fingers.
    uses_touch: bool,
}

pub fn plugin(app: &mut App) {
    let show = (scenery::draw, effects::draw, hud::draw, screens::draw).chain();
    app.add_plugins(rules::plugin)
        .init_resource::<effects::Effects>()
        .add_systems(
            PreUpdate,
            input::read
                .after(bevy::input::InputSystems)
                .run_if(resource_exists::<Game>),
        )
        .add_systems(
            Update,
            (finish_round, follow_screen)
                .chain()
                .run_if(resource_exists::<Game>),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (
                canvas::fit_small_window,
                show.run_if(resource_exists::<Game>),
            )
                .chain(),
        );
}

/// Makes the app open on a level, or else on the title screen.
pub fn start_with(app: &mut App, chosen: Option<Level>, seed: Option<u64>) {
    app.add_systems(PostStartup, move |world: &mut World| {
        enter(world);
        world.resource_mut::<Game>().seed = seed;
        if let Some(level) = chosen.clone() {
            let levels = &mut world.resource_mut::<Game>().levels;
            let number = levels
                .iter()
                .position(|known| known.key == level.key)
                .unwrap_or(levels.len());
            levels.extend((number == levels.len()).then_some(level));
            start_level(world, number);
        }
    });
}

/// Opens the title screen, and keeps what the explorer was showing for later.
pub fn enter(world: &mut World) {
    let scene = world.query::<&FlockScene>().iter(world).next().cloned();
    let explorer = scene.map(|scene| (scene, world.resource::<FlockClock>().clone()));
    let (levels, progress) = (Level::built_in(), Progress::open(storage::Storage::usual()));
    world.resource_mut::<Inspector>().enabled = false;
    world.resource_mut::<FlockClock>().speed = 1.0;
    world.insert_resource(Game {
        screen: Screen::Title,
        levels,
        level: 0,
        focus: 0,
        progress,
        is_new_best: false,
        seed: None,
        explorer,
        uses_touch: false,
    });
    show_menu(world, Screen::Title);
}

fn leave(world: &mut World) {
    let explorer = world
        .remove_resource::<Game>()
        .and_then(|game| game.explorer);
    if explorer.is_none() {
        world
            .resource_mut::<Inspector>()
            .set_source(TITLE_PRESET, None);
    }
    let (scene, clock) = explorer.unwrap_or_else(|| (title_scene(), default()));
    clear_stage(world);
    world.spawn(scene);
    let mut now = world.resource_mut::<FlockClock>();
    (now.paused, now.speed) = (clock.paused, clock.speed);
    world.resource_mut::<Inspector>().enabled = true;
    world.insert_resource(ViewMode::Free);
    world.insert_resource(Nightfall(0.0));
}

const TITLE_PRESET: &str = "murmuration";

fn title_scene() -> FlockScene {
    FlockScene::preset(TITLE_PRESET).unwrap_or_default()
}

fn clear_stage(world: &mut World) {
    world.remove_resource::<Round>();
    world.insert_resource(effects::Effects::default());
    world.insert_resource(ViewMode::Fixed);
    for scene in world
        .query_filtered::<Entity, With<SceneParts>>()
        .iter(world)
        .collect::<Vec<_>>()
    {
        world.despawn(scene);
    }
}

/// The title or the list of levels, over a murmuration.
fn show_menu(world: &mut World, screen: Screen) {
    if world.contains_resource::<Round>() || screen == world.resource::<Game>().screen {
        clear_stage(world);
        world.spawn(title_scene());
    }
    world.resource_mut::<Game>().show(screen);
}

fn start_level(world: &mut World, number: usize) {
    let moment = world.resource::<Time<Real>>().elapsed().as_micros() as u64;
    let mut game = world.resource_mut::<Game>();
    let is_retry = game.level == number
        && matches!(
            game.screen,
            Screen::Playing | Screen::Paused | Screen::Ended
        );
    game.level = number;
    game.show(if is_retry {
        Screen::Playing
    } else {
        Screen::Ready
    });
    let seed = game.seed.unwrap_or(moment);
    let mut level = game.levels[number].clone();
    if let Some(gpu) = world
        .get_resource::<GpuSupport>()
        .filter(|gpu| gpu.hardware)
    {
        level.move_to_gpu(gpu.most_boids);
    }
    clear_stage(world);
    rules::begin(world, level, seed);
}

impl Game {
    fn show(&mut self, screen: Screen) {
        let next_to_win = self
            .levels
            .iter()
            .position(|level| self.progress.best(&level.key).is_none());
        (self.screen, self.focus) = (
            screen,
            if screen == Screen::Levels {
                next_to_win.unwrap_or(self.level)
            } else {
                0
            },
        );
    }
}

/// A result is stored the moment that it is certain, so that quitting cannot lose it.
fn finish_round(mut game: ResMut<Game>, round: Option<Res<Round>>) {
    let Some(round) = round.filter(|round| round.is_over() && game.screen != Screen::Ended) else {
        return;
    };
    game.is_new_best = round
        .result()
        .is_some_and(|result| game.progress.record(&round.level.key, result));
    game.show(Screen::Ended);
}

fn follow_screen(
    game: Res<Game>,
    round: Option<Res<Round>>,
    mut clock: ResMut<FlockClock>,
    mut nightfall: ResMut<Nightfall>,
) {
    clock.paused = game.screen == Screen::Paused;
    nightfall.0 = round.map_or(0.0, |round| 1.0 - round.daylight());
}
