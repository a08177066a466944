//! Turns the scene options into a scene that is ready to start.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_murmur::{
    BoidState, Engine, Flock, FlockScene, Headless, MurmurGpuPlugin, SavedState, SceneText,
    suggestion,
};

use super::{
    args::SceneOptions,
    failure::{Failure, Outcome},
};
use crate::app::shared::ecosystem::{self, Habitat};
use crate::app::shared::{scenes, stderr::tell};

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
        let name = options
            .scene
            .as_deref()
            .unwrap_or(scenes::default_preset())
            .to_owned();
        let is_file = FlockScene::preset(&name).is_none()
            && (name.contains(['.', '/', '\\']) || Path::new(&name).is_file());
        let mut scene = if is_file {
            scenes::read(&SceneText::read(&name)?)?
        } else {
            scenes::preset(&name).map_err(Failure::Misuse)?
        };
        let set = |scene: &mut FlockScene, option: &str, assignment: &str| {
            scene
                .set(assignment)
                .map_err(|error| Failure::Misuse(format!("{option}: {error}")))
        };
        let usual_look = scene.flock.look;
        for assignment in &options.set {
            set(&mut scene, "--set", assignment)?;
        }
        scene
            .check()
            .map_err(|error| Failure::Misuse(format!("--set: {error}")))?;
        if let Some(seed) = options.seed {
            let before = scene.flock.seed;
            set(&mut scene, "--seed", &format!("seed={seed}"))?;
            // The other flocks' seeds change with it, and stay different from each other.
            scene
                .other_flocks
                .iter_mut()
                .for_each(|flock| flock.seed ^= before ^ seed);
        }
        if let Some(engine) = &options.engine {
            set(&mut scene, "--engine", &format!("engine={engine}"))?;
        }
        if options.from.is_some() && options.boids.is_some() && !options.keep_density {
            return Err(Failure::Misuse(
                "the rows of --from are the boids, so --boids goes with it only for --keep-density"
                    .into(),
            ));
        }
        let state = options
            .from
            .as_ref()
            .map(|path| SavedState::load(path, &scene))
            .transpose()?;
        // Where boids come and go, a state's rows do not say how many its run began with.
        let has_changed = |state: &SavedState| {
            state.step() > 0 && !(scene.emitters.is_empty() && scene.zones.is_empty())
        };
        let rows = state
            .as_ref()
            .filter(|state| !has_changed(state))
            .map(|state| state.boids(0).len() as u32);
        if let Some(count) = options.boids.or(rows) {
            let before = scene.flock.boids;
            set(&mut scene, "--boids", &format!("boids={count}"))?;
            if options.keep_density && count > 0 && before > 0 {
                let dimensions = if scene.flock.is_3d() { 3 } else { 2 };
                let size = scene.flock.world.size
                    * (f64::from(count) / f64::from(before)).powf(1.0 / dimensions as f64) as f32;
                set(
                    &mut scene,
                    "--keep-density",
                    &format!("world.size={:?}", &size.to_array()[..dimensions]),
                )?;
            } else if count / 4 >= before.max(1000) && scene.flock.look == usual_look {
                thin_look(&mut scene.flock, count as f32 / before.max(1000) as f32);
            }
        }
        scene
            .check()
            .map_err(|error| Failure::Misuse(error.to_string()))?;
        Habitat::of(&scene).map_err(|why| Failure::Failed(format!("{name}: {why}")))?;
        warn_of_slips(&scene);
        Ok(Self {
            file: is_file.then(|| name.clone().into()),
            name,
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

    pub fn headless_with(mut self, more: impl FnOnce(&mut App)) -> Outcome<Headless> {
        self.scene
            .flocks_mut()
            .filter(|flock| flock.engine == Engine::Auto)
            .for_each(|flock| flock.engine = Engine::Grid);
        let gpu = self
            .scene
            .flocks()
            .any(|flock| flock.engine.is_gpu())
            .then(MurmurGpuPlugin::headless);
        let gpu = gpu.transpose().map_err(|error| {
            Failure::Failed(format!("{error}. The engines grid and tree need none"))
        })?;
        let setup = |app: &mut App| {
            app.add_plugins(ecosystem::plugin);
            gpu.into_iter().for_each(|gpu| _ = app.add_plugins(gpu));
            more(app);
        };
        let run = match self.state {
            Some(state) => Headless::with((self.scene, state), self.threads, setup),
            None => Headless::with(self.scene, self.threads, setup),
        };
        healthy(&run)?;
        Ok(run)
    }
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

/// The library allows these, as a game may spawn the flock later or read the table; here they can only be slips.
fn warn_of_slips(scene: &FlockScene) {
    let mut named: Vec<&String> = scene
        .flocks()
        .flat_map(|flock| &flock.reactions)
        .map(|reaction| &reaction.flock)
        .collect();
    named.extend(
        scene
            .obstacles
            .iter()
            .flat_map(|placed| &placed.item.flocks),
    );
    named.extend(
        scene
            .influences
            .iter()
            .flat_map(|placed| &placed.item.flocks),
    );
    named.extend(scene.goals.iter().flat_map(|placed| &placed.item.flocks));
    named.extend(scene.leaders.iter().flat_map(|placed| &placed.item.flocks));
    named.extend(scene.paths.iter().flat_map(|placed| &placed.item.flocks));
    named.extend(scene.zones.iter().flat_map(|placed| &placed.item.flocks));
    named.extend(scene.emitters.iter().flat_map(|placed| &placed.item.flocks));
    let known: Vec<&String> = scene.flocks().map(|flock| &flock.name).collect();
    if let Some(unknown) = named.into_iter().find(|name| !known.contains(name)) {
        tell(format!(
            "warning: the scene names the flock {unknown:?}{}, but its flocks are {known:?}",
            suggestion(unknown, &known)
        ));
    }
    let game: toml::Table = scene.game.parse().unwrap_or_default();
    for (key, hint) in game
        .keys()
        .filter(|key| *key != "ecosystem")
        .map(|key| (key, suggestion(key, &["ecosystem"])))
    {
        if !hint.is_empty() {
            tell(format!(
                "warning: the table {key:?} in [game] is not used{hint}"
            ));
        }
    }
}

/// Fails if a flock is not running as it was asked to.
pub fn healthy(run: &Headless) -> Outcome {
    let problem = (0..run.flocks().len()).find_map(|flock| run.state(flock)?.problem());
    problem.map_or(Ok(()), |problem| Err(Failure::Failed(problem.to_owned())))
}

/// The boids of each flock.
pub fn all_boids(run: &mut Headless) -> Vec<Vec<BoidState>> {
    (0..run.flocks().len())
        .map(|flock| run.boids(flock))
        .collect()
}
