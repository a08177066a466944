//! `Engine::Auto` goes by the boids that a flock has, wherever they came from.

use bevy::prelude::*;
use bevy_murmur::{BoidState, GpuSupport, Headless, StartingBoids, prelude::*};

use crate::support::*;

const BIG: u32 = 100_000;
const SIDE: f32 = 20_000.0;

fn with_hardware(app: &mut App) {
    with_gpu(app);
    app.world_mut().resource_mut::<GpuSupport>().hardware = true;
}

fn scene(boids: u32, is_3d: bool) -> FlockScene {
    let flock = loners(flock_in(SIDE, Engine::Auto, is_3d));
    FlockScene::default().with_flock(flock.with_boids(boids))
}

/// The engine and the number of boid entities.
fn home(run: &mut Headless) -> (Engine, u32) {
    let entities = run.world_mut().query::<&Boid>().iter(run.world()).count();
    (run.state(0).unwrap().engine(), entities as u32)
}

/// Removes the boids above this share of the world's height, and lets the flock settle.
fn thin_to(run: &mut Headless, share: f32) -> u32 {
    let above = Transform::from_xyz(0.0, (share - 0.5) * SIDE, 0.0)
        .with_rotation(Quat::from_rotation_z(std::f32::consts::PI));
    let zone = Zone::new(Region::plane(), ZoneAction::Remove);
    let zone = run.world_mut().spawn((zone, above)).id();
    run.advance(1);
    run.world_mut().despawn(zone);
    after(run, 3).len() as u32
}

#[test]
fn starting_boids_and_saved_states_choose_the_engine() {
    for is_3d in [false, true] {
        let few = StartingBoids(vec![BoidState::new(Vec3::ZERO, Vec3::X)]);
        let mut run = Headless::with((scene(BIG, is_3d), few), None, with_hardware);
        assert_eq!(home(&mut run), (Engine::Grid, 1));

        let many = Headless::with(scene(BIG, is_3d), None, with_hardware).saved_state();
        let mut run = Headless::with((scene(10, is_3d), many), None, with_hardware);
        assert_eq!(home(&mut run), (Engine::Gpu, 0));
    }
}

#[test]
fn a_flock_moves_to_the_gpu_once_emitters_or_a_game_have_made_it_big() {
    for is_emitted in [true, false] {
        let mut run = Headless::with(scene(BIG - 1, is_emitted), None, with_hardware);
        run.advance(1);
        assert_eq!(home(&mut run), (Engine::Grid, BIG - 1));
        if is_emitted {
            run.world_mut().spawn(Emitter::default().with_most(BIG));
        } else {
            let flock = run.flocks()[0];
            run.world_mut().spawn(Boid::of(flock));
        }
        assert_eq!(after(&mut run, 2).len() as u32, BIG);
        assert_eq!(home(&mut run), (Engine::Gpu, 0));
    }
}

#[test]
fn a_dwindling_flock_leaves_the_gpu_only_at_half_the_size_that_took_it_there() {
    let mut run = Headless::with(scene(BIG, false), None, with_hardware);
    assert!((55_000..65_000).contains(&thin_to(&mut run, 0.6)));
    assert_eq!(home(&mut run), (Engine::Gpu, 0));
    run.edit(|scene| scene.flock.noise = 0.1);
    run.advance(2);
    assert_eq!(home(&mut run), (Engine::Gpu, 0));

    let left = thin_to(&mut run, 0.4);
    assert!((35_000..45_000).contains(&left));
    assert_eq!(home(&mut run), (Engine::Grid, left));
}

#[test]
fn a_flock_that_is_set_to_a_smaller_count_has_entities_at_once() {
    let mut run = Headless::with(scene(BIG, false), None, with_hardware);
    run.edit(|scene| scene.flock.boids = BIG - 1);
    run.advance(1);
    assert_eq!(home(&mut run), (Engine::Grid, BIG - 1));
}
