//! The plugin.

use bevy::{
    app::RunFixedMainLoop,
    ecs::schedule::{InternedScheduleLabel, ScheduleLabel},
    prelude::*,
};

use crate::{
    flock::state::FlockState,
    model::speed::BoidLimits,
    parallel::{self, Threads},
    scene::{self, FlockScene, SceneParts, saved_state::SavedState},
    search,
    simulation::{
        self,
        boid::{Acceleration, Boid, Keepsake, Piloted, Position, Tint, Velocity},
        choose_engine::GpuSupport,
        clock::FlockClock,
        starting_boids::StartingBoids,
        statistics::Statistics,
    },
    sources,
    surroundings::{self, zone::count::ZoneCount},
    sync_transforms::{self, SyncTransforms},
};

/// Simulates every [`Flock`](crate::Flock), and draws them if the `render` feature is on and the
/// app has a renderer.
///
/// It adds no camera, window, logger or handler, and runs under `MinimalPlugins`.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// App::new().add_plugins((MinimalPlugins, MurmurPlugin::default().in_schedule(FixedUpdate)));
/// ```
#[derive(Clone, Debug)]
pub struct MurmurPlugin {
    schedule: InternedScheduleLabel,
    threads: Threads,
}

impl Default for MurmurPlugin {
    /// Steps just before `Update`, on every core.
    ///
    /// If the app limits Bevy's compute pool, flocks get as many threads as that, and the caller's.
    fn default() -> Self {
        Self {
            schedule: RunFixedMainLoop.intern(),
            threads: Threads::ALL,
        }
    }
}

impl MurmurPlugin {
    /// Runs the steps that are due in this schedule, in the set
    /// [`RunFlockSteps`](crate::RunFlockSteps).
    ///
    /// For exactly one step each `FixedUpdate`, give [`FlockClock`] the same rate and no frame
    /// budget.
    #[must_use]
    pub fn in_schedule(self, schedule: impl ScheduleLabel) -> Self {
        Self {
            schedule: schedule.intern(),
            ..self
        }
    }

    /// Uses at most this many threads. Results do not depend on it.
    #[must_use]
    pub fn with_threads(self, most: usize) -> Self {
        Self {
            threads: Threads(most),
            ..self
        }
    }
}

impl Plugin for MurmurPlugin {
    fn build(&self, app: &mut App) {
        simulation::add(app, self.schedule, self.threads);
        surroundings::add(app);
        scene::spawn::add(app);
        search::add(app);
        sources::add(app);
        sync_transforms::add(app);
        app.register_type::<(
            FlockScene,
            SceneParts,
            FlockState,
            FlockClock,
            StartingBoids,
            SavedState,
            Statistics,
            SyncTransforms,
        )>()
        .register_type::<(
            Boid,
            Position,
            Velocity,
            Acceleration,
            BoidLimits,
            Keepsake,
            Piloted,
            Tint,
            ZoneCount,
            GpuSupport,
        )>();
    }

    /// These come last, so that this plugin may be added before or after Bevy's own.
    fn finish(&self, app: &mut App) {
        parallel::open_cores(app);
        #[cfg(feature = "render")]
        {
            crate::formats::scene_file::asset::add(app);
            crate::render::add(app);
            sources::add_assets(app);
        }
    }
}
