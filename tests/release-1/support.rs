//! What the tests share.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_murmur::{BoidState, Headless, StartingBoids, prelude::*};

/// Far more than is needed, for slow and emulated machines.
pub const PATIENCE: Duration = Duration::from_secs(600);

/// A game with no renderer, in which flocks move only by [`step`].
pub fn game() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, MurmurPlugin::default()));
    finish(&mut app);
    app
}

/// Finishes an app's plugins, and stops its time.
pub fn finish(app: &mut App) {
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    app.finish();
    app.cleanup();
}

pub fn step(app: &mut App, steps: u32) {
    for _ in 0..steps {
        app.world_mut().resource_mut::<FlockClock>().step_once();
        app.update();
    }
}

#[track_caller]
pub fn update_until(app: &mut App, mut is_done: impl FnMut(&mut App) -> bool) {
    let started = Instant::now();
    while !is_done(app) {
        assert!(started.elapsed() < PATIENCE, "gave up waiting");
        app.update();
    }
}

pub fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

#[track_caller]
pub fn get<T: Component>(app: &App, entity: Entity) -> &T {
    app.world().get(entity).expect("the component")
}

/// The boid entities of a flock, oldest first.
pub fn members(world: &mut World, flock: Entity) -> Vec<Entity> {
    let mut found = Vec::new();
    for (entity, boid) in world.query::<(Entity, &Boid)>().iter(world) {
        if boid.flock() == flock {
            found.push((boid.id().unwrap_or(u32::MAX), entity));
        }
    }
    found.sort();
    found.into_iter().map(|(_, entity)| entity).collect()
}

pub fn small(boids: u32) -> Flock {
    Flock::new_2d(400.0, 400.0).with_boids(boids)
}

/// An empty flock, whose boids ignore each other and may fly at any speed up to 2.4.
pub fn loners() -> Flock {
    let off = Rule::new(20.0, 0.0);
    Flock::new_2d(2000.0, 2000.0)
        .with_boids(0)
        .with_separation(off)
        .with_alignment(off)
        .with_cohesion(off)
        .with_speed(Speed::around(2.0).with_min(0.0))
}

pub fn boid(flock: Entity, position: Vec3, velocity: Vec3) -> impl Bundle {
    (Boid::of(flock), Position(position), Velocity(velocity))
}

pub fn scene(flock: Flock) -> FlockScene {
    FlockScene::default().with_flock(flock)
}

pub fn run_from(flock: Flock, boids: Vec<BoidState>) -> Headless {
    Headless::with((scene(flock), StartingBoids(boids)), None, |_| {})
}

pub fn motion(boids: &[BoidState]) -> Vec<(Vec3, Vec3)> {
    boids
        .iter()
        .map(|boid| (boid.position, boid.velocity))
        .collect()
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: Vec3) {
    assert!(
        found.abs_diff_eq(expected, 0.01),
        "{found} is not {expected}"
    );
}

/// An empty folder, which is removed when this is dropped.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str) -> Self {
        let name = format!("release-1-{}-{name}", std::process::id());
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::remove_dir_all(&path).ok();
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::write(self.path(name), text).unwrap();
        self.path(name)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).ok();
    }
}
