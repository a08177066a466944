//! Boids have the motion vectors that entities in their places have.

use std::time::Duration;

use bevy::{
    asset::uuid_handle,
    core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass},
    prelude::*,
    render::render_resource::AsBindGroup,
    shader::ShaderRef,
    time::TimeUpdateStrategy,
};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};

use crate::{host::*, support::*};

const SHADER: Handle<Shader> = uuid_handle!("0d0c7c1e-43a4-4f0b-8a55-1b6f0f6c2a02");

/// Shows a motion of one pixel as ten levels of red or green.
const SOURCE: &str = "#import bevy_pbr::{forward_io::VertexOutput, prepass_utils}
    @fragment fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
        let pixels = prepass_utils::prepass_motion_vector(in.position, 0u) * 200.0;
        return vec4(pow(saturate(0.5 + pixels / 25.5), vec2(2.2)), 0.0, 1.0);
    }";

#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct ShowsMotion {}

impl Material for ShowsMotion {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Blend
    }
}

/// The sixth frame of a flight that curves, in a flock that itself moves.
fn motion(
    game: &mut Game,
    camera: Entity,
    engine: Engine,
    mesh: &Handle<Mesh>,
    is_instanced: bool,
) -> Picture {
    let look = Look::plain(Silhouette::Dart, 30.0, RED).with_lit(true);
    let flock = loners(flock_in(4000.0, engine, true))
        .with_speed(Speed::around(4.0))
        .with_look(look);
    let boids = [
        (-60.0, 50.0, 0.0),
        (50.0, 55.0, 2.0),
        (-40.0, -50.0, 4.0),
        (60.0, -40.0, 1.0),
    ];
    let boids = boids.map(|(x, y, angle)| {
        BoidState::new(
            Vec3::new(x, y, 0.0),
            Vec2::from_angle(angle).extend(0.0) * 4.0,
        )
    });
    let flock = game.spawn((flock, StartingBoids(boids.to_vec())));
    if is_instanced {
        game.insert(flock, BoidMesh(mesh.clone()));
    } else {
        game.insert(flock, SyncTransforms);
        game.frames(1);
        let material = MeshMaterial3d(game.add(StandardMaterial::default()));
        let world = game.0.world_mut();
        for boid in Vec::from_iter(world.query_filtered::<Entity, With<Boid>>().iter(world)) {
            game.insert(boid, (Mesh3d(mesh.clone()), material.clone()));
        }
    }
    game.frames(4);
    *game.0.world_mut().resource_mut::<FlockClock>() = FlockClock::default();
    game.0.world_mut().resource_mut::<FlockClock>().frame_budget = None;
    for _ in 0..5 {
        game.change(flock, |place: &mut Transform| place.translation.y += 1.0);
        game.frames(1);
    }
    game.change(flock, |place: &mut Transform| place.translation.y += 1.0);
    let picture = game.next_frame(camera);
    game.0.world_mut().resource_mut::<FlockClock>().paused = true;
    game.despawn(flock);
    picture
}

#[test]
fn motion_vectors_are_those_of_entities_at_any_frame_rate() {
    let mut game = Game::with(
        |plugins| plugins.add(MaterialPlugin::<ShowsMotion>::default()),
        |_| {},
    );
    let mut shaders = game.0.world_mut().resource_mut::<Assets<Shader>>();
    shaders
        .insert(&SHADER, Shader::from_wgsl(SOURCE, "motion.wgsl"))
        .unwrap();
    let camera = game.camera(true, (DepthPrepass, MotionVectorPrepass, Msaa::Off));
    let screen = Mesh3d(game.add(Mesh::from(Rectangle::new(400.0, 400.0))));
    let material = MeshMaterial3d(game.add(ShowsMotion {}));
    game.spawn((screen, material, Transform::from_xyz(0.0, 0.0, 200.0)));
    game.spawn(Influence::new(Push::Attract, 0.3, f32::INFINITY));
    let mesh = game.add(Mesh::from(Cuboid::new(20.0, 20.0, 30.0)));
    let still = game.picture(camera);
    for frames_per_second in [60, 100, 45] {
        let frame = Duration::from_secs(1) / frames_per_second;
        game.0
            .insert_resource(TimeUpdateStrategy::ManualDuration(frame));
        let expected = motion(&mut game, camera, Engine::Grid, &mesh, false);
        assert!(expected.difference(&still) > 0.04, "the boids hardly move");
        for engine in [Engine::Grid, Engine::Gpu] {
            let difference = motion(&mut game, camera, engine, &mesh, true).difference(&expected);
            assert!(
                difference < 0.003,
                "{engine} at {frames_per_second}: {difference}"
            );
        }
    }
}
