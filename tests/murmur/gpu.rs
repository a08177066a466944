//! The GPU engines at scale, and moving between them and the CPU.

use bevy::prelude::*;
use bevy_murmur::{GpuSupport, GpuUsage, Headless, Integrator, Snapshot, prelude::*};

use crate::support::*;

fn usage(run: &Headless) -> GpuUsage {
    run.world().resource::<GpuUsage>().clone()
}

fn preset(name: &str, engine: Engine) -> Flock {
    FlockScene::preset(name).unwrap().flock.with_engine(engine)
}

#[test]
fn a_million_boids_agree_with_grid_in_96_bytes_each() {
    for name in ["million-2d", "million-3d"] {
        let (mut cpu, mut gpu) = (
            start(preset(name, Engine::Grid)),
            start(preset(name, Engine::Gpu)),
        );
        let wrong = mismatches(
            &preset(name, Engine::Grid),
            &cpu.boids(0),
            &after(&mut cpu, 1),
            &after(&mut gpu, 1),
        );
        assert!(wrong < 1000, "{name}: {wrong} boids are off");
        // Verlet is the setting that takes the most memory.
        gpu.edit(|scene| scene.flock.integrator = Integrator::Verlet);
        gpu.advance(1);
        assert!(
            (64 << 20..=96 << 20).contains(&usage(&gpu).memory_bytes),
            "{name}: {}",
            usage(&gpu).memory_bytes
        );
    }
}

#[test]
fn four_million_boids_fly_with_none_lost_or_duplicated() {
    let mut flock = preset("million-2d", Engine::Gpu).with_boids(1 << 22);
    flock.world.size *= 2.0;
    let mut run = start(flock.clone());
    let (before, now) = (run.boids(0), after(&mut run, 2));
    // Snapshots are in order of id, so a lost or doubled boid would pair strangers from there on.
    assert_eq!(now.len(), 1 << 22);
    assert!(
        before.iter().zip(&now).all(
            |(a, b)| (2.0..4.01).contains(&flock.world.offset(a.position, b.position).length())
        )
    );
}

#[test]
fn a_few_predators_on_the_cpu_scatter_a_million_boids_on_the_gpu() {
    let prey = preset("million-2d", Engine::Gpu).with_reactions([Reaction::new(
        Attitude::Flee,
        "hawk",
        150.0,
    )
    .with_weight(10.0)]);
    let hawks = prey
        .clone()
        .with_name("hawk")
        .with_boids(3)
        .with_seed(5)
        .with_engine(Engine::Grid)
        .with_speed(Speed::around(0.0));
    let mut run = start_scene(
        FlockScene::default()
            .with_flock(prey)
            .with_other_flocks(vec![hawks]),
        None,
    );
    let boids = after(&mut run, 6);
    for hawk in run.boids(1) {
        let near = boids
            .iter()
            .filter(|boid| boid.position.distance(hawk.position) < 140.0);
        assert!(
            mean(near.map(|boid| {
                boid.velocity
                    .dot((boid.position - hawk.position).normalize())
            })) > 1.5
        );
    }
}

#[test]
fn a_steady_step_uploads_only_parameters_and_makes_and_reads_no_buffer() {
    let mut run = start(flock_in(2000.0, Engine::Gpu, true).with_boids(50_000));
    run.world_mut().spawn(Obstacle::default());
    run.advance(3);
    let before = usage(&run);
    run.advance(10);
    let now = usage(&run);
    assert_eq!(now.buffers_made, before.buffers_made);
    assert!((1..=10 * 512).contains(&(now.bytes_uploaded - before.bytes_uploaded)));
    // A device of the plugin's own also reads two timestamps for each pass.
    assert_eq!(
        now.bytes_read - before.bytes_read,
        10 * 16 * now.passes.len() as u64
    );
    // Only every 16th step reads more: the sample that the flight is checked by.
    run.advance(32);
    assert_eq!(
        usage(&run).bytes_read - now.bytes_read,
        32 * 16 * now.passes.len() as u64 + 2 * 1024 * 32
    );
}

#[test]
fn switching_engines_keeps_the_flock_as_it_is() {
    for is_3d in [false, true] {
        let flock = flock_in(400.0, Engine::Grid, is_3d)
            .with_boids(600)
            .with_integrator(Integrator::Verlet)
            .with_noise(0.2);
        let (mut steady, mut switched) = (
            start(flock.clone()),
            Headless::with(
                FlockScene::default().with_flock(flock.clone()),
                None,
                with_gpu,
            ),
        );
        let before = steady.boids(0);
        for engine in [Engine::Gpu, Engine::GpuBrute, Engine::Tree, Engine::Gpu] {
            let held = after(&mut switched, 1);
            switched.edit(|scene| scene.flock.engine = engine);
            assert!(
                switched
                    .boids(0)
                    .iter()
                    .zip(&held)
                    .all(|(a, b)| (a.position, a.velocity) == (b.position, b.velocity)),
                "{engine}"
            );
            let entities = switched
                .world_mut()
                .query::<&Boid>()
                .iter(switched.world())
                .count();
            assert_eq!(
                (switched.state(0).unwrap().engine(), entities),
                (engine, if engine.is_gpu() { 0 } else { 600 })
            );
        }
        assert!(
            mismatches(
                &flock,
                &before,
                &after(&mut steady, 5),
                &after(&mut switched, 1)
            ) <= 6
        );
    }
}

#[test]
fn parameters_change_live_and_spawned_boids_join() {
    let mut run = start(flock_in(400.0, Engine::Gpu, false).with_boids(300));
    run.advance(2);
    run.edit(|scene| (scene.flock.speed, scene.flock.nearest) = (Speed::around(20.0), 3));
    let flock = run.flocks()[0];
    run.world_mut().spawn((Boid::of(flock), Position(Vec3::X)));
    let boids = after(&mut run, 1);
    assert!(
        boids.len() == 301
            && boids
                .iter()
                .all(|boid| boid.velocity.length() > 9.99 && boid.neighbors <= 3)
    );
    run.edit(|scene| scene.flock.world.size.z = 300.0);
    assert!(
        after(&mut run, 1)
            .iter()
            .any(|boid| boid.position.z.abs() > 100.0)
    );
}

#[test]
fn statistics_are_reduced_on_either_side_alike() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Gpu]) {
        let flock = flock_in(900.0, engine, is_3d).with_boids(20_000);
        let mut run = start(flock.clone());
        run.world_mut().spawn((
            Influence::new(Push::Vortex, 0.1, 500.0),
            Transform::default(),
        ));
        run.world_mut()
            .spawn(Influence::new(Push::Wind, 0.03, f32::INFINITY));
        run.advance(12);
        let entity = run.flocks()[0];
        run.world_mut()
            .entity_mut(entity)
            .insert(Statistics::default());
        let boids = run.boids(0);
        let (live, exact) = (
            *run.world().get::<Statistics>(entity).unwrap(),
            Statistics::of(&flock, &boids),
        );
        let numbers = |it: Statistics| Vec3::new(it.polarization, it.rotation, it.mean_speed);
        assert!(
            numbers(live).abs_diff_eq(numbers(exact), 1e-4) && numbers(exact).min_element() > 0.02,
            "{live:?} {exact:?}"
        );
        assert!(
            (live.step, live.boids) == (12, 20_000) && live.centre.abs_diff_eq(exact.centre, 0.01)
        );
        assert!(
            (live.mean_neighbors - mean(boids.iter().map(|boid| boid.neighbors as f32))).abs()
                < 1e-2
        );
    }
}

#[test]
fn a_flock_beyond_the_device_is_refused_with_the_adapter_the_limit_and_what_fits() {
    let run = Headless::with(FlockScene::default(), None, with_gpu);
    let GpuSupport {
        adapter,
        most_boids,
        ..
    } = run.world().resource::<GpuSupport>().clone();
    // An adapter with room for the largest flock that a scene allows has nothing to refuse.
    let (count, mentions) = match most_boids + 1 {
        count if count <= 1 << 25 => (
            count,
            vec![adapter, "storage buffer".into(), most_boids.to_string()],
        ),
        count => (count, vec![most_boids.to_string()]),
    };
    let mentions: Vec<&str> = mentions.iter().map(String::as_str).collect();
    Program::new().fails(
        &format!("run million-2d --engine gpu --boids {count} --steps 1"),
        1 + i32::from(count > 1 << 25),
        &mentions,
    );
    Program::new().fails(
        "run million-2d --engine gpu-brute --boids 65537 --steps 1",
        1,
        &["65536", "use engine gpu"],
    );
}

#[test]
fn a_despawned_flock_gives_its_memory_back() {
    let mut run = Headless::with(
        FlockScene::default().with_flock(Flock::default().with_boids(0)),
        None,
        with_gpu,
    );
    for _ in 0..200 {
        let flock = run
            .world_mut()
            .spawn(Flock::default().with_engine(Engine::Gpu).with_boids(100))
            .id();
        run.advance(1);
        assert!(usage(&run).memory_bytes > 0);
        run.world_mut().despawn(flock);
        run.advance(1);
        assert_eq!(usage(&run).memory_bytes, 0);
    }
}

#[test]
fn a_flock_that_zones_have_thinned_shrinks_to_the_exact_count_and_survives_being_disabled() {
    let mut run = start(flock_in(1000.0, Engine::Gpu, false));
    let zone = run
        .world_mut()
        .spawn(Zone::new(Region::plane(), ZoneAction::Remove))
        .id();
    assert!((400..600).contains(&after(&mut run, 1).len()));
    run.world_mut().despawn(zone);
    for count in [300, 100, 150] {
        run.edit(|scene| scene.flock.boids = count);
        assert_eq!(
            (after(&mut run, 2).len(), run.state(0).unwrap().engine()),
            (count as usize, Engine::Gpu)
        );
    }
    let flock = run.flocks()[0];
    run.world_mut()
        .entity_mut(flock)
        .insert(bevy::ecs::entity_disabling::Disabled);
    run.advance(2);
    run.world_mut()
        .entity_mut(flock)
        .remove::<bevy::ecs::entity_disabling::Disabled>();
    assert_eq!(after(&mut run, 1).len(), 150);
}

#[test]
fn reading_one_flock_leaves_the_snapshot_of_another() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let flock = flock_in(400.0, engine, false);
        let scene = FlockScene::default()
            .with_flock(flock.clone().with_boids(3))
            .with_other_flocks(vec![flock.with_boids(5)]);
        let mut run = start_scene(scene, None);
        let other = run.flocks()[1];
        let mut state = run.world_mut().get_mut::<FlockState>(other).unwrap();
        state.request_snapshot();
        assert_eq!(run.boids(0).len(), 3);
        let messages = run.world().resource::<Messages<Snapshot>>();
        let mut cursor = messages.get_cursor();
        let theirs = cursor.read(messages).filter(|it| it.flock == other);
        let sizes: Vec<_> = theirs.map(|snapshot| snapshot.boids.len()).collect();
        assert_eq!(sizes, [5], "{engine}");
    }
}
