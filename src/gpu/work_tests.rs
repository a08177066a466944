//! Counts the work of the shaders' searches: each candidate tried, and each run of cells looked up.
//!
//! The counting is patched into their source, so a normal step pays nothing for it.

use bevy::prelude::*;

use super::{
    COMPILE_AT_ONCE, MurmurGpuPlugin,
    executor::Executor,
    jobs::{Job, Mailbox},
    pipelines::Pipelines,
    run_and_wait, shader,
};
use crate::{
    Attitude, BoidState, Edges, Engine, Flock, FlockScene, Headless, Layers, Reaction, Rule, Start,
    StartingBoids, WorldAxis,
    simulation::schedule::{AfterSteps, Bookkeeping},
};

const BOIDS: u32 = 30_000;

/// A step of this many boids leaves each the least share of work, which is `SHARE`.
const FULL_GPU: u64 = 1 << 22;
const SHARE: f32 = 4096.0;

// Where the shaders do each kind of work.
const CANDIDATE: &str = "fn offset_to(position: vec3<f32>) -> vec3<f32> {";
const RUN: &str = "fn run_cells(grid: Grid, cells: Window, run: u32) -> vec2<u32> {";
const OTHER_FLOCKS_BOID: &str = "let direct = their_boids[slot].position - point;";

/// A step leaves a boid's work in its velocity: that of sensing in x, and of reacting in y.
/// In z is how hard its reactions pull it to the left.
fn counting_source(counted: &[&str]) -> String {
    let mut source = shader::source() + "var<private> work_done: f32;";
    let mut insert_after = |place: &str, text: &str| {
        assert_eq!(source.matches(place).count(), 1, "{place}");
        source = source.replace(place, &format!("{place} {text}"));
    };
    for counted in counted {
        insert_after(counted, "work_done += 1.0;");
    }
    // A few boids speak for all, which keeps the tests short.
    insert_after("fn sense_by_grid() {", "if me.id % 499u != 0u { return; }");
    insert_after(
        "let boid = sorted[slot];",
        "work_done = select(boids[slot].velocity.y, 0.0, reaction.number == 0u);",
    );
    insert_after(
        "boids[slot].velocity = force;",
        "boids[slot].velocity.y = work_done;",
    );
    insert_after(
        "fn finish_step(slot: u32) {",
        "let reacting = select(vec2(0.0), boids[slot].velocity.xy, REACTS);
        boids[slot] = Boid(me.position, me.id, vec3(work_done, reacting.y, -reacting.x), 0u);
        }
        fn usual_finish_step(slot: u32) {",
    );
    source
}

fn pretend_gpu_is_full(mailbox: Res<Mailbox>) {
    for mut job in mailbox.take_batch().jobs {
        if let Job::Step(flocks) = &mut job {
            for flock in flocks {
                flock.params.limit_work(FULL_GPU);
            }
        }
        mailbox.send(job);
    }
}

fn most_work(scene: impl Bundle, is_gpu_full: bool) -> Vec3 {
    let source = counting_source(&[CANDIDATE, RUN, OTHER_FLOCKS_BOID]);
    let work = work_of_each(scene, source, is_gpu_full);
    work.into_iter().fold(Vec3::ZERO, Vec3::max)
}

/// What each boid of the main flock does in the first step.
fn work_of_each(scene: impl Bundle, source: String, is_gpu_full: bool) -> Vec<Vec3> {
    let mut run = Headless::with(scene, None, |app| {
        app.add_plugins(MurmurGpuPlugin::headless().unwrap());
        let context = &mut app
            .world_mut()
            .resource_mut::<Executor>()
            .into_inner()
            .context;
        let device = &context.device.gpu.device;
        context.pipelines = Pipelines::of(device, COMPILE_AT_ONCE, source);
        if is_gpu_full {
            let pretend = pretend_gpu_is_full.after(Bookkeeping::Prepare);
            app.add_systems(AfterSteps, pretend.before(run_and_wait));
        }
    });
    run.advance(1);
    assert_eq!(run.state(0).unwrap().problem(), None);
    Vec::from_iter(run.boids(0).into_iter().map(|boid| boid.velocity))
}

fn sensing_work(flock: Flock, place: impl Fn(u32) -> Vec3, is_gpu_full: bool) -> f32 {
    let boids = (0..BOIDS).map(|id| BoidState::new(place(id), Vec3::Y));
    let scene = FlockScene::default().with_flock(flock);
    most_work((scene, StartingBoids(boids.collect())), is_gpu_full).x
}

fn flocks(side: f32) -> [Flock; 2] {
    [0.0, side].map(|depth| Flock::new_3d(side, side, depth).with_engine(Engine::Gpu))
}

fn nearest_at_any_distance(flock: &Flock) -> Flock {
    let unlimited = Rule::new(f32::INFINITY, 1.0);
    flock.clone().with_nearest(7).with_cohesion(unlimited)
}

fn on_a_line(id: u32) -> Vec3 {
    Vec3::X * id as f32 * 1e-3
}

#[track_caller]
fn assert_all_within(most: f32, work: &[(&str, f32)]) {
    let is_within = |(_, work): &(&str, f32)| (1.0..=most).contains(work);
    assert!(work.iter().all(is_within), "not within {most}: {work:?}");
}

#[test]
fn no_way_of_bunching_gets_round_the_crowd_limit() {
    for flock in flocks(1e6) {
        let flock = flock.with_crowd_limit(16);
        let blind = flock.clone().with_field_of_view(0.0);
        let nearest = nearest_at_any_distance(&flock);
        let work =
            |flock: &Flock, place: fn(u32) -> Vec3| sensing_work(flock.clone(), place, false);
        let two_spots = |id| Vec3::X * (id % 2) as f32;
        assert_all_within(
            // 64 times the limit, to find the nearest and again to sense them.
            2.0 * 1024.0,
            &[
                ("crowd", work(&flock, on_a_line)),
                ("unseen crowd", work(&blind, on_a_line)),
                ("nearest on one spot", work(&nearest, |_| Vec3::ZERO)),
                ("nearest on two spots", work(&nearest, two_spots)),
            ],
        );
    }
}

#[test]
fn candidates_that_are_turned_down_count_towards_the_watchdog() {
    for flock in flocks(1e6) {
        let work = |flock: Flock, place: fn(u32) -> Vec3| sensing_work(flock, place, true);
        let blind = flock.clone().with_field_of_view(0.0);
        let layers = Layers::default()
            .with_thickness(1.0)
            .with_axis(WorldAxis::Y);
        let layered = flock.clone().with_layers(layers);
        let on_top = |id| Vec3::ONE * if id == 0 { 11.0 } else { 1.0 };
        let short = Rule::new(1e-6, 1.0);
        let short_sighted = flock
            .clone()
            .with_separation(short)
            .with_alignment(short)
            .with_cohesion(short);
        let far_out = |id| Vec3::splat(1e12) + Vec3::X * id as f32 * 1e6;
        assert_all_within(
            SHARE * 1.1,
            &[
                ("behind", work(blind.clone(), on_a_line)),
                (
                    "with a high limit",
                    work(blind.with_crowd_limit(999), on_a_line),
                ),
                ("in a lower layer", work(layered, on_top)),
                (
                    "out of reach",
                    work(short_sighted, |id| on_a_line(id) / 100.0),
                ),
                ("far out", work(flock.with_edges(Edges::Open), far_out)),
            ],
        );
    }
}

#[test]
fn a_search_for_the_nearest_stops_widening_before_the_watchdog() {
    for flock in flocks(1e4) {
        // Each widening meets the boid's own heap again, and no boid there counts as near.
        let heaps = |id| Vec3::X * if id < 4000 { 0.0 } else { 2000.0 };
        let work = sensing_work(nearest_at_any_distance(&flock), heaps, true);
        // The widening that goes over its share is finished, and then the boid senses.
        assert_all_within(SHARE * 3.0, &[("heaps", work)]);
    }
}

#[test]
fn boids_far_outside_the_world_look_in_no_more_cells_than_others() {
    for flock in flocks(1e3) {
        let work = |offset: f32| {
            let start = Start::default()
                .with_radius(1e5)
                .with_position(Vec3::splat(offset));
            let flock = flock.clone().with_edges(Edges::Open).with_start(start);
            most_work(
                FlockScene::default().with_flock(flock.with_boids(BOIDS)),
                true,
            )
            .x
        };
        assert_all_within(SHARE / 2.0, &[("near", work(0.0)), ("far", work(4e8))]);
    }
}

#[test]
fn reactions_to_a_flock_that_is_far_away_stop_before_the_watchdog() {
    for flock in flocks(1e3) {
        let flock = flock.with_edges(Edges::Open);
        let theirs = flock.clone().with_name("theirs").with_boids(BOIDS);
        // Cells repeat like tiles, so from out here each is full of boids that are not near.
        let ours = flock
            .with_boids(8)
            .with_start(
                Start::default()
                    .with_radius(1.0)
                    .with_position(Vec3::X * 1e5),
            )
            .with_reactions(vec![Reaction::new(Attitude::Chase, "theirs", 2e5); 3]);
        let scene = FlockScene::default()
            .with_flock(ours)
            .with_other_flocks(vec![theirs]);
        let work = most_work(scene, true);
        assert_all_within(SHARE * 1.5, &[("reactions", work.y)]);
        assert!(work.z > 0.1, "they chase with a force of {}", work.z);
    }
}

#[test]
fn flocks_share_the_work_of_a_step() {
    let [flock, _] = flocks(1e6);
    let heap = Start::default().with_radius(10.0);
    let blind = flock.clone().with_field_of_view(0.0).with_start(heap);
    let others = vec![flock.with_boids(1 << 20)];
    let scene = FlockScene::default()
        .with_flock(blind.with_boids(BOIDS))
        .with_other_flocks(others);
    assert_all_within(
        SHARE * 4.0,
        &[("beside a million", most_work(scene, false).x)],
    );
}

#[test]
fn trimming_lines_of_cells_to_the_ball_spares_candidates() {
    for preset in ["million-2d", "million-3d"] {
        let mut flock = FlockScene::preset(preset).unwrap().flock;
        let dimensions = if flock.is_3d() { 3.0 } else { 2.0 };
        let count = 1 << 18;
        flock.world.size *= (count as f32 / flock.boids as f32).powf(1.0 / dimensions);
        let scene = |engine| {
            let flock = flock.clone().with_boids(count).with_engine(engine);
            FlockScene::default().with_flock(flock)
        };
        let mut on_cpu = Headless::new(scene(Engine::Grid));
        on_cpu.advance(1);
        let neighbors = on_cpu.state(0).unwrap().mean_neighbors();
        let trimmed = counting_source(&[CANDIDATE]);
        let whole = trimmed.replace("chord(cells, line);", "vec2(0u, cells.count.x);");
        let [trimmed, whole] = [trimmed, whole].map(|source| {
            let work = work_of_each(scene(Engine::Gpu), source, false);
            let counts = work.iter().map(|work| work.x).filter(|count| *count > 0.0);
            counts.clone().sum::<f32>() / counts.count() as f32
        });
        println!("{preset}: {trimmed:.1} candidates of {whole:.1}, for {neighbors:.1} neighbours");
        assert!(trimmed > neighbors && trimmed < whole * 0.97);
    }
}
