//! Turns the scene options into a scene that is ready to start.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_murmur::{
    BoidState, Engine, Flock, FlockScene, Headless, Look, MurmurGpuPlugin, SavedState, SceneText,
};

use super::{
    args::SceneOptions,
    failure::{Failure, Outcome},
    typos::warn_of_typos,
    warnings::with_warnings,
};
use crate::app::shared::{
    ecosystem::{self, Habitat},
    scenes,
};

#[derive(Clone)]
pub struct Launch {
    /// The preset's name or the file's.
    pub name: String,
    pub file: Option<PathBuf>,
    pub scene: FlockScene,
    pub state: Option<SavedState>,
    pub threads: Option<usize>,
}

impl Launch {
    pub fn new(options: &SceneOptions) -> Outcome<Self> {
        let name = options.scene.as_deref().unwrap_or(scenes::default_preset());
        let file = is_file(name).then(|| PathBuf::from(name));
        let mut scene = match &file {
            Some(path) => scenes::read(&SceneText::read(path)?)?,
            None => scenes::preset(name).map_err(Failure::Misuse)?,
        };
        let usual_look = scene.flock.look;
        change_settings(&mut scene, options)?;
        let state = load_state(&scene, options)?;
        let saved_count = state
            .as_ref()
            .and_then(|state| starting_count(state, &scene));
        if let Some(count) = options.boids.or(saved_count) {
            change_count(&mut scene, count, options.keep_density, usual_look)?;
        }
        scene
            .check()
            .map_err(|error| Failure::Misuse(error.to_string()))?;
        Habitat::of(&scene).map_err(|why| Failure::Failed(format!("{name}: {why}")))?;
        warn_of_typos(&scene);
        let name = match file {
            Some(_) => name.to_owned(),
            None => name.to_ascii_lowercase(),
        };
        Ok(Self {
            name,
            file,
            scene,
            state,
            threads: options.threads.map(usize::from),
        })
    }

    pub fn first_step(&self) -> u64 {
        self.state.as_ref().map_or(0, SavedState::step)
    }

    /// Starts the scene with no window, where `auto` means the grid.
    pub fn headless(self) -> Outcome<Headless> {
        self.headless_with(|_| {})
    }

    pub fn headless_with(mut self, more_setup: impl FnOnce(&mut App)) -> Outcome<Headless> {
        for flock in self.scene.flocks_mut() {
            if flock.engine == Engine::Auto {
                flock.engine = Engine::Grid;
            }
        }
        let needs_gpu = self.scene.flocks().any(|flock| flock.engine.is_gpu());
        let gpu = needs_gpu
            .then(MurmurGpuPlugin::headless)
            .transpose()
            .map_err(|error| {
                Failure::Failed(format!("{error}. The engines grid and tree need none"))
            })?;
        let setup = |app: &mut App| {
            app.add_plugins(ecosystem::plugin);
            if let Some(gpu) = gpu {
                app.add_plugins(gpu);
            }
            more_setup(app);
        };
        let run = match self.state {
            Some(state) => Headless::with((self.scene, state), self.threads, setup),
            None => Headless::with(self.scene, self.threads, setup),
        };
        check_flocks(&run)?;
        Ok(run)
    }
}

/// A file called `Classic` comes before the preset, and one called `classic` after it.
pub fn is_file(name: &str) -> bool {
    !FlockScene::preset_names().any(|preset| preset == name)
        && (name.contains(['.', '/', '\\']) || Path::new(name).is_file())
}

/// An error is put down to `option`.
fn set(scene: &mut FlockScene, option: &str, assignment: &str) -> Outcome {
    scene
        .set(assignment)
        .map_err(|error| Failure::Misuse(format!("{option}: {error}")))
}

fn change_settings(scene: &mut FlockScene, options: &SceneOptions) -> Outcome {
    for assignment in &options.set {
        set(scene, "--set", assignment)?;
    }
    scene
        .check()
        .map_err(|error| Failure::Misuse(format!("--set: {error}")))?;
    if let Some(seed) = options.seed {
        let before = scene.flock.seed;
        set(scene, "--seed", &format!("seed={seed}"))?;
        // The other flocks' seeds change with it, and stay different from each other.
        for flock in &mut scene.other_flocks {
            flock.seed ^= before ^ seed;
        }
    }
    if let Some(engine) = &options.engine {
        set(scene, "--engine", &format!("engine={engine}"))?;
    }
    Ok(())
}

fn load_state(scene: &FlockScene, options: &SceneOptions) -> Outcome<Option<SavedState>> {
    let Some(path) = &options.from else {
        return Ok(None);
    };
    if options.boids.is_some() && !options.keep_density {
        let why = "the rows of --from are the boids, so --boids goes with it only for \
                   --keep-density";
        return Err(Failure::Misuse(why.into()));
    }
    Ok(Some(with_warnings(|| SavedState::load(path, scene))?))
}

/// How many boids a state's run began with. Where boids come and go, its rows do not say.
fn starting_count(state: &SavedState, scene: &FlockScene) -> Option<u32> {
    let is_constant = scene.emitters.is_empty() && scene.zones.is_empty();
    (is_constant || state.step() == 0).then(|| state.boids(0).len() as u32)
}

/// A look that the user has changed from `usual_look` is left alone.
fn change_count(
    scene: &mut FlockScene,
    count: u32,
    keep_density: bool,
    usual_look: Look,
) -> Outcome {
    let before = scene.flock.boids;
    set(scene, "--boids", &format!("boids={count}"))?;
    let is_far_denser = count / 4 >= before.max(1000) && scene.flock.sized_for == 0;
    if keep_density && count > 0 && before > 0 {
        let dimensions = if scene.flock.is_3d() { 3 } else { 2 };
        let scale = (f64::from(count) / f64::from(before)).powf(1.0 / dimensions as f64);
        let size = (scene.flock.world.size * scale as f32).to_array();
        let assignment = format!("world.size={:?}", &size[..dimensions]);
        set(scene, "--keep-density", &assignment)?;
    } else if is_far_denser && scene.flock.look == usual_look {
        thin_look(&mut scene.flock, count as f32 / before.max(1000) as f32);
    }
    Ok(())
}

/// Keeps a flock that is made many times denser from being drawn as a solid block of one colour.
fn thin_look(flock: &mut Flock, denser: f32) {
    flock.look.size /= if flock.is_3d() {
        denser.cbrt()
    } else {
        denser.sqrt()
    };
    // Separation keeps clumps from growing denser in proportion.
    flock.look.crowded = ((flock.look.crowded as f32 * denser.powf(0.62)) as u32).min(4000);
}

/// Whether a problem is with how boids fly or look, which is no reason to withhold the results.
fn is_warning(problem: &str) -> bool {
    problem.starts_with("the flight ") || problem.starts_with("the model ")
}

/// Fails if a flock is not running as it was asked to.
pub fn check_flocks(run: &Headless) -> Outcome {
    let mut problems = (0..run.flocks().len()).filter_map(|flock| run.state(flock)?.problem());
    match problems.find(|problem| !is_warning(problem)) {
        Some(problem) => Err(Failure::Failed(problem.to_owned())),
        None => Ok(()),
    }
}

/// The boids of each flock.
pub fn all_boids(run: &mut Headless) -> Vec<Vec<BoidState>> {
    (0..run.flocks().len())
        .map(|flock| run.boids(flock))
        .collect()
}
