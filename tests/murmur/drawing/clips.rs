//! Models and sprite sheets play their clips.

use bevy::{
    asset::RenderAssetUsages,
    core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass},
    gltf::Gltf,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};

use super::{
    model::*,
    scene_types,
    webgl2::{alone, as_in_webgl2},
};
use crate::{host::*, support::*};

/// A boid that flies at this is at its cruising speed, and hardly moves.
const CRUISE: f32 = 1e-3;

fn game_with_worm(is_webgl2: bool) -> (Game, Entity, Program) {
    let folder = Program::new();
    folder.write("worm.glb", worm());
    let assets = AssetPlugin {
        file_path: folder.path("").display().to_string(),
        ..default()
    };
    let limits = |plugins| {
        if is_webgl2 {
            as_in_webgl2(plugins)
        } else {
            plugins
        }
    };
    let mut game = Game::with(|plugins| limits(plugins).set(assets), scene_types::register);
    let camera = game.camera(true, Msaa::Off);
    let sun = DirectionalLight {
        illuminance: 3000.0,
        ..default()
    };
    game.spawn((
        sun,
        Transform::default().looking_to(Vec3::new(-0.3, -0.5, -1.0), Vec3::Y),
    ));
    (game, camera, folder)
}

/// One boid at the origin. A unit of the worm is 40 pixels.
fn one(engine: Engine, is_3d: bool, velocity: Vec3, model: impl Into<BoidModel>) -> impl Bundle {
    let speed = Speed::around(CRUISE).with_min(0.0).with_max(1.0);
    let look = Look::plain(Silhouette::Dart, 160.0, Color::WHITE);
    let flock = loners(flock_in(4000.0, engine, is_3d))
        .with_speed(speed)
        .with_look(look);
    (
        flock.with_model(model),
        StartingBoids(vec![BoidState::new(Vec3::ZERO, velocity * CRUISE)]),
    )
}

/// The worm as an entity, this many steps into its walk.
fn bevys_pose(game: &mut Game, camera: Entity, steps: f32) -> Picture {
    let server = game.0.world().resource::<AssetServer>().clone();
    let file: Handle<Gltf> = server.load("worm.glb");
    let (scene, clip) = wait_for("the model", || {
        game.frames(1);
        let gltf = game.0.world().resource::<Assets<Gltf>>().get(&file)?;
        Some((
            gltf.scenes[0].clone(),
            gltf.named_animations["Walk"].clone(),
        ))
    });
    let place = Transform::from_scale(Vec3::splat(40.0)).looking_to(Vec3::X, Vec3::Y);
    let root = game.spawn((WorldAssetRoot(scene), place));
    game.frames(3);
    let (graph, clip) = AnimationGraph::from_clip(clip);
    let graph = AnimationGraphHandle(game.add(graph));
    let world = game.0.world_mut();
    let (entity, mut player) = world
        .query::<(Entity, &mut AnimationPlayer)>()
        .single_mut(world)
        .unwrap();
    player.play(clip).pause().seek_to(steps / 60.0);
    game.insert(entity, graph);
    let picture = game.picture(camera);
    game.despawn(root);
    picture
}

#[test]
fn a_baked_pose_is_the_one_that_bevy_gives_and_its_rate_follows_speed() {
    compare_poses(false, &[Engine::Grid, Engine::Gpu], ());
}

#[test]
fn a_pose_is_the_same_in_the_prepasses() {
    let prepasses = (DepthPrepass, NormalPrepass, MotionVectorPrepass);
    compare_poses(false, &[Engine::Grid], prepasses);
}

#[test]
fn clips_play_within_the_limits_of_webgl2() {
    alone(|| compare_poses(true, &[Engine::Grid], ()));
}

fn compare_poses(is_webgl2: bool, engines: &[Engine], on_camera: impl Bundle) {
    let (mut game, camera, _folder) = game_with_worm(is_webgl2);
    game.insert(camera, on_camera);
    let expected = bevys_pose(&mut game, camera, 21.0);
    assert!(expected.difference(&bevys_pose(&mut game, camera, 19.0)) > 0.006);
    for &engine in engines {
        for (speed, steps) in [(1.0, 21), (0.5, 42), (1.0, 21 + WALK_STEPS)] {
            let flock = game.spawn(one(engine, true, Vec3::X * speed, "worm.glb"));
            game.wait_to_see(camera, "the worm", shows_worm);
            game.step(steps);
            let difference = game.picture(camera).difference(&expected);
            assert!(difference < 0.003, "{engine}, {steps} steps: {difference}");
            game.despawn(flock);
        }
    }
}

#[test]
fn a_boid_hurries_glides_and_rests_and_blends_on_the_way() {
    let (mut game, camera, _folder) = game_with_worm(false);
    let climb = Vec2::from_angle(0.5);
    let dive = Vec2::from_angle(-0.5);
    // A velocity, and where the crest is in the clip that it calls for.
    let gaits = [
        (Vec2::X * 1.3, Vec2::Y * 60.0),
        (climb, climb.rotate(Vec2::Y * 60.0)),
        (dive, dive.rotate(Vec2::Y * -60.0)),
        (Vec2::ZERO, Vec2::X * 92.0),
    ];
    for engine in [Engine::Grid, Engine::Gpu] {
        for (velocity, crest) in gaits {
            let flock = game.spawn(one(engine, true, velocity.extend(0.0), "worm.glb"));
            game.wait_to_see(camera, "the worm", shows_worm);
            game.step(WALK_STEPS);
            let found = game.picture(camera).at(crest.x, crest.y);
            assert!(is_green(found), "{engine}, {velocity}: {found:?}");
            game.despawn(flock);
        }
        // After eight steps its effort is half, and the crest is between its two places.
        let flock = game.spawn(one(engine, true, Vec3::X * 1.3, "worm.glb"));
        game.wait_to_see(camera, "the worm", shows_worm);
        game.step(8);
        let picture = game.picture(camera);
        let crest =
            [(26.0, 46.0), (0.0, 66.0), (54.0, 28.0)].map(|(x, y)| is_green(picture.at(x, y)));
        assert_eq!(crest, [true, false, false], "{engine}");
        game.despawn(flock);
    }
}

#[test]
fn each_boid_has_its_own_phase() {
    let (mut game, camera, _folder) = game_with_worm(false);
    let flock = game.spawn(one(Engine::Grid, true, Vec3::X, "worm.glb"));
    let alone = game.wait_to_see(camera, "the worm", shows_worm);
    game.spawn((
        Boid::of(flock),
        Position(Vec3::Z),
        Velocity(Vec3::X * CRUISE),
    ));
    game.step(WALK_STEPS);
    assert!(game.picture(camera).difference(&alone) > 0.02);
}

#[test]
fn a_model_is_turned_and_tinted_and_a_2d_camera_sees_it_from_above() {
    let (mut game, camera, _folder) = game_with_worm(false);
    let flat = game.camera(false, ());
    for engine in [Engine::Grid, Engine::Gpu] {
        let flock = game.spawn(one(engine, false, Vec3::X, "worm.glb"));
        for camera in [camera, flat] {
            let picture = game.wait_to_see(camera, "the worm", shows_worm);
            assert!(
                is_green(picture.at(48.0, 0.0)) && picture.at(-48.0, 0.0)[0] > 120,
                "{engine}"
            );
        }
        game.change(flock, |flock: &mut Flock| flock.model.turn.y = 180.0);
        game.wait_to_see(camera, "the turn", |picture| {
            is_green(picture.at(-48.0, 0.0))
        });
        game.change(flock, |flock: &mut Flock| flock.look.color = RED);
        assert!(shows_worm(&game.picture(flat)));
        game.change(flock, |flock: &mut Flock| flock.model.tint = 1.0);
        assert!(!shows_worm(&game.picture(flat)) && !shows_worm(&game.picture(camera)));
        game.despawn(flock);
    }
}

#[test]
fn a_mesh_with_no_clips_flaps_or_swims() {
    let mut game = Game::new();
    let camera = game.camera(
        true,
        Transform::from_xyz(0.0, 200.0, 200.0).looking_at(Vec3::ZERO, Vec3::Y),
    );
    let sheet = BoidMesh(game.add(Plane3d::default().mesh().subdivisions(5).build()));
    for engine in [Engine::Grid, Engine::Gpu] {
        for bend in [Bend::None, Bend::Flap, Bend::Swim] {
            let model = BoidModel::default().with_bend(bend);
            let flock = game.spawn((one(engine, true, Vec3::X, model), sheet.clone()));
            let before = game.picture(camera);
            game.step(5);
            let moved = game.picture(camera).difference(&before);
            assert_eq!(
                moved > 0.01,
                bend != Bend::None,
                "{engine}, {bend}: {moved}"
            );
            game.despawn(flock);
        }
    }
}

#[test]
fn a_sprite_sheet_plays_the_frames_of_each_gait() {
    let mut game = Game::new();
    let frames: [[u8; 3]; 4] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
    let texels = (0..64).map(|at| frames[at % 8 / 4 + at / 32 * 2]);
    let texels = texels
        .flat_map(|[red, green, blue]| [red, green, blue, 255])
        .collect();
    let size = Extent3d {
        width: 8,
        height: 8,
        ..default()
    };
    let sheet = Image::new(
        size,
        TextureDimension::D2,
        texels,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::all(),
    );
    let sheet = BoidImage(game.add(sheet));
    let model = BoidModel::default().with_columns(2).with_rows(2);
    let model = model.with_cruise("0-1").with_hurry("2").with_rest("3");
    for (engine, is_3d) in everywhere() {
        let camera = game.camera(is_3d, ());
        // A frame lasts five steps at cruising speed.
        for (speed, steps, frame) in [
            (1.0, 2, 0),
            (1.0, 7, 1),
            (0.5, 7, 0),
            (1.3, 30, 2),
            (0.0, 1, 3),
        ] {
            let flock = game.spawn((
                one(engine, is_3d, Vec3::X * speed, model.clone()),
                sheet.clone(),
            ));
            game.step(steps);
            assert_eq!(
                game.picture(camera).at(0.0, 0.0),
                frames[frame],
                "{engine}, {speed}, {steps}"
            );
            game.despawn(flock);
        }
        game.despawn(camera);
    }
}
