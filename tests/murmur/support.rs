//! What the tests share.

use std::{
    path::{Path, PathBuf},
    process::{Command, Output},
    thread::sleep,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, StartingBoids, prelude::*};

pub const CPU_ENGINES: [Engine; 3] = [Engine::Grid, Engine::Tree, Engine::Brute];
pub const ENGINES: [Engine; 5] = [
    Engine::Grid,
    Engine::Tree,
    Engine::Brute,
    Engine::Gpu,
    Engine::GpuBrute,
];

/// Far more than is needed, as the machines that run this are slow and shared.
const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        sleep(Duration::from_millis(30));
    }
}

/// Each of these engines, in 2D and then 3D.
pub fn in_both_dimensions(engines: &[Engine]) -> impl Iterator<Item = (Engine, bool)> {
    engines
        .iter()
        .flat_map(|engine| [(*engine, false), (*engine, true)])
}

/// A square or cube of a world.
pub fn flock_in(side: f32, engine: Engine, is_3d: bool) -> Flock {
    Flock::new_3d(side, side, if is_3d { side } else { 0.0 }).with_engine(engine)
}

/// Boids that ignore each other and have no least speed.
pub fn loners(flock: Flock) -> Flock {
    let off = Rule::new(10.0, 0.0);
    flock
        .with_separation(off)
        .with_alignment(off)
        .with_cohesion(off)
        .with_speed(Speed::around(2.0).with_min(0.0))
}

pub fn with_gpu(app: &mut App) {
    app.add_plugins(
        MurmurGpuPlugin::headless().expect("a GPU adapter, such as Mesa's software one"),
    );
}

pub fn start_scene(scene: FlockScene, boids: Option<Vec<BoidState>>) -> Headless {
    let setup = if scene.flocks().any(|flock| flock.engine.is_gpu()) {
        with_gpu
    } else {
        |_: &mut App| {}
    };
    let run = match boids {
        Some(boids) => Headless::with((scene, StartingBoids(boids)), None, setup),
        None => Headless::with(scene, None, setup),
    };
    assert_healthy(&run);
    run
}

pub fn start(flock: Flock) -> Headless {
    start_scene(FlockScene::default().with_flock(flock), None)
}

pub fn start_from(flock: Flock, boids: Vec<BoidState>) -> Headless {
    start_scene(FlockScene::default().with_flock(flock), Some(boids))
}

/// A flock that had fallen back to another engine would pass most tests.
fn assert_healthy(run: &Headless) {
    (0..run.flocks().len()).for_each(|flock| assert_eq!(run.state(flock).unwrap().problem(), None));
}

/// How many are inside, have entered and have left.
pub fn counts(run: &Headless, zone: Entity) -> (u32, u64, u64) {
    let count = run.world().get::<ZoneCount>(zone).unwrap();
    (count.inside(), count.entered(), count.left())
}

/// The main flock after more steps.
pub fn after(run: &mut Headless, steps: u64) -> Vec<BoidState> {
    run.advance(steps);
    let boids = run.boids(0);
    assert_healthy(run);
    boids
}

/// Of all flocks.
pub fn boid_entities(run: &mut Headless) -> Vec<Entity> {
    let world = run.world_mut();
    Vec::from_iter(world.query_filtered::<Entity, With<Boid>>().iter(world))
}

pub fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| {
        (sum + f64::from(value), count + 1)
    });
    (sum / f64::from(count)) as f32
}

/// How many boids do not match: a velocity component off by over 0.5% of the median change of
/// velocity, or a coordinate off by over 0.01.
pub fn mismatches(
    flock: &Flock,
    start: &[BoidState],
    expected: &[BoidState],
    found: &[BoidState],
) -> usize {
    assert_eq!((found.len(), expected.len()), (start.len(), start.len()));
    let mut changes: Vec<f32> = start
        .iter()
        .zip(expected)
        .map(|(a, b)| a.velocity.distance(b.velocity))
        .collect();
    changes.sort_by(f32::total_cmp);
    let median = changes.get(changes.len() / 2).copied().unwrap_or(0.0);
    let world = flock.world.with_see_across(true);
    let matches = |(expected, found): &(&BoidState, &BoidState)| {
        // When most boids fly straight on the median is zero, and rounding is all that is left to
        // allow.
        let allowed = (0.005 * median).max(expected.velocity.length() * 2e-6);
        (expected.velocity - found.velocity)
            .abs()
            .cmple(Vec3::splat(allowed))
            .all()
            && world
                .offset(expected.position, found.position)
                .abs()
                .cmple(Vec3::splat(0.01))
                .all()
    };
    expected
        .iter()
        .zip(found)
        .filter(|pair| !matches(pair))
        .count()
}

pub fn reference(preset: &str, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/reference/{preset}/{name}.csv"))
}

/// The program, with no display, in a folder of its own.
pub struct Program(pub tempfile::TempDir);

impl Program {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_murmur"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        if cfg!(target_os = "linux") {
            // So that it finds no file dialog, unless a test puts one there.
            command
                .env_remove("DBUS_SESSION_BUS_ADDRESS")
                .env("PATH", self.0.path());
        }
        command
            .env("HOME", self.0.path())
            // Or the software driver would compile every shader again for each new home.
            .env("MESA_SHADER_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"))
            .env("XDG_DATA_HOME", self.path("data"))
            .env("XDG_RUNTIME_DIR", self.0.path());
        command
    }

    /// The same under the shell's `ulimit` with these options.
    #[cfg(unix)]
    pub fn limited(&self, limit: &'static str) -> Limited<'_> {
        Limited(self, limit)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }
}

#[cfg(unix)]
pub struct Limited<'a>(&'a Program, &'static str);

pub trait Runs {
    fn output(&self, arguments: &str) -> Output;

    /// Its standard output.
    fn succeeds(&self, arguments: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
        } = self.output(arguments);
        assert!(
            status.success(),
            "murmur {arguments}: {status}: {}",
            String::from_utf8_lossy(&stderr)
        );
        String::from_utf8(stdout).unwrap()
    }

    fn fails(&self, arguments: &str, code: i32, mentions: &[&str]) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.output(arguments);
        let message = String::from_utf8_lossy(&stderr);
        assert_eq!(status.code(), Some(code), "murmur {arguments}: {message}");
        assert!(
            stdout.is_empty() && mentions.iter().all(|word| message.contains(word)),
            "murmur {arguments}: {message}"
        );
    }
}

impl Runs for Program {
    fn output(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }
}

#[cfg(unix)]
impl Runs for Limited<'_> {
    fn output(&self, arguments: &str) -> Output {
        let script = format!("ulimit {} && exec \"$0\" {arguments}", self.1);
        Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_murmur")])
            .current_dir(&self.0.0)
            .output()
            .unwrap()
    }
}

/// A CSV file that the program wrote.
pub struct Table {
    pub header: String,
    rows: Vec<Vec<f32>>,
}

impl Table {
    /// A cell that holds no number is NaN.
    pub fn read(bytes: &[u8]) -> Self {
        let mut lines = std::str::from_utf8(bytes).unwrap().lines();
        let number = |cell: &str| cell.parse().unwrap_or(f32::NAN);
        Self {
            header: lines.next().unwrap().into(),
            rows: lines
                .map(|line| line.split(',').map(number).collect())
                .collect(),
        }
    }

    pub fn column(&self, name: &str) -> Vec<f32> {
        let at = self.header.split(',').position(|it| it == name).unwrap();
        self.rows.iter().map(|row| row[at]).collect()
    }
}
