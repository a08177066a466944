//! Models in scene files, on the window and in pictures, and those that cannot be used.

use bevy::{prelude::*, window::FileDragAndDrop};
use bevy_murmur::{BoidState, ModelOutline, prelude::*};
use serde_json::json;

use super::model::*;
use crate::{host::*, support::*};

const SCENE: &str = "boids = 1
    world = { size = [200, 200] }
    start = { radius = 0.001 }
    look = { size = 100 }
    model = { file = '../models/worm.glb' }";

fn folder_with_scene() -> Program {
    let folder = Program::new();
    for name in ["scenes", "models"] {
        std::fs::create_dir(folder.path(name)).unwrap();
    }
    folder.write("models/worm.glb", worm());
    folder.write("scenes/worm.flock.toml", SCENE);
    folder
}

/// Each with the cause that its message must give.
fn bad_models(folder: &Program) -> Vec<(BoidModel, &'static str)> {
    let whole = worm();
    let draco = json!(["KHR_draco_mesh_compression"]);
    let files = [
        ("empty.glb", Vec::new(), "cannot be read"),
        (
            "cut.glb",
            whole[..whole.len() / 2].to_vec(),
            "cannot be read",
        ),
        ("text.gltf", b"boids = 5".to_vec(), "cannot be read"),
        ("text.png", b"boids = 5".to_vec(), "cannot be read"),
        ("worm.fbx", whole.clone(), "must be a .glb or .gltf"),
        (
            "draco.glb",
            worm_with(12, |it| it["extensionsRequired"] = draco),
            "compressed with draco",
        ),
        (
            "bare.glb",
            worm_with(12, |it| it["scenes"][0]["nodes"] = json!([1])),
            "no triangles",
        ),
        (
            "joint.glb",
            worm_with(12, |it| it["skins"][0]["joints"] = json!([1])),
            "a joint that is not there",
        ),
        (
            "part.glb",
            worm_with(12, |it| it["buffers"][0]["uri"] = "gone.bin".into()),
            "gone.bin",
        ),
        (
            "many.glb",
            worm_with(1000, |it| {
                it["nodes"]
                    .as_array_mut()
                    .unwrap()
                    .extend(vec![json!({"mesh": 0, "skin": 0}); 30]);
                it["scenes"][0]["nodes"] = Vec::from_iter([0].into_iter().chain(5..35)).into();
            }),
            "room for 1048576",
        ),
        ("huge.glb", worm_with(3000, |_| {}), "too large to bake"),
    ];
    let mut models = vec![("missing.glb".into(), "no such file")];
    for (name, bytes, cause) in files {
        folder.write(name, bytes);
        models.push((name.into(), cause));
    }
    folder.write("worm.glb", whole);
    models.push((
        BoidModel::from("worm.glb").with_cruise("Fly"),
        "its clips are Walk, Run, Glide, Idle",
    ));
    models.push(("worm.glb#Scene4".into(), "no such scene"));
    models
}

#[test]
fn a_model_that_cannot_be_used_is_named_and_the_flock_flies_on_in_its_shape() {
    let folder = Program::new();
    let mut game = Game::with_assets(&folder);
    let camera = game.camera(true, ());
    let flock = game.spawn(dot(Engine::Grid, true, Vec3::ZERO, Vec3::X * 0.01));
    let mut models = bad_models(&folder);
    models.push(("../worm.glb".into(), "outside the game's asset folder"));
    for (model, cause) in models {
        game.change(flock, |flock: &mut Flock| flock.model = model.clone());
        game.step(1);
        let problem = wait_for(&model.file, || {
            game.frames(1);
            game.problem(flock)
        });
        assert!(
            problem.contains(&model.file) && problem.contains(cause),
            "{problem}"
        );
        assert!(game.next_frame(camera).is_red(0.0, 8.0), "{problem}");
    }
    assert_eq!(game.0.world().get::<FlockState>(flock).unwrap().step(), 15);
    game.change(flock, |flock: &mut Flock| flock.model = default());
    game.frames(2);
    assert_eq!(game.problem(flock), None);
}

#[test]
fn an_outline_gives_the_same_causes() {
    let folder = Program::new();
    for (mut model, cause) in bad_models(&folder) {
        model.file = folder.path(&model.file).display().to_string();
        let flock = Flock::default().with_model(model);
        let error = ModelOutline::load(&flock).err().unwrap().to_string();
        assert!(
            error.contains(&flock.model.file) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_scenes_model_is_found_from_the_scenes_folder() {
    let folder = folder_with_scene();
    let mut game = Game::with_assets(&folder);
    let camera = game.camera(false, ());
    let file = game
        .0
        .world()
        .resource::<AssetServer>()
        .load("scenes/worm.flock.toml");
    let asset = game.spawn(FlockSceneFile(file));
    game.wait_to_see(camera, "the asset's worm", shows_worm);
    game.despawn(asset);
    assert!(!shows_worm(&game.picture(camera)));
    game.spawn(FlockScene::load(folder.path("scenes/worm.flock.toml")).unwrap());
    game.wait_to_see(camera, "the file's worm", shows_worm);
}

#[test]
fn a_saved_scene_names_its_model_from_its_own_folder() {
    let folder = folder_with_scene();
    let scene = FlockScene::load(folder.path("scenes/worm.flock.toml")).unwrap();
    for (name, expected) in [
        ("scenes/again.toml", "../models/worm.glb"),
        ("models/near.toml", "worm.glb"),
    ] {
        scene.save(folder.path(name)).unwrap();
        let text = String::from_utf8(folder.read(name)).unwrap();
        assert_eq!(
            FlockScene::from_toml(&text).unwrap().flock.model.file,
            expected
        );
    }
}

#[test]
fn a_model_that_is_dropped_on_the_window_is_drawn() {
    let folder = folder_with_scene();
    let assets = AssetPlugin {
        file_path: folder.path("").display().to_string(),
        ..default()
    };
    let mut game = Game::with(
        |plugins| plugins.set(WindowPlugin::default()).set(assets),
        |app| _ = app.add_plugins(InspectorPlugin),
    );
    game.spawn(Camera2d);
    game.frames(2);
    let camera = game.camera(false, ());
    game.spawn(dot(Engine::Grid, false, Vec3::ZERO, Vec3::X));
    game.frames(3);
    let world = game.0.world_mut();
    let window = world
        .query_filtered::<Entity, With<Window>>()
        .single(world)
        .unwrap();
    let path_buf = folder.path("models/worm.glb");
    world.write_message(FileDragAndDrop::DroppedFile { window, path_buf });
    game.wait_to_see(camera, "the worm", shows_worm);
}

#[test]
fn an_outline_has_the_models_shape_from_each_side() {
    let folder = folder_with_scene();
    let model = folder.path("models/worm.glb").display().to_string();
    let outline = ModelOutline::load(&Flock::new_3d(9.0, 9.0, 9.0).with_model(&*model)).unwrap();
    let boid = BoidState::new(Vec3::ZERO, Vec3::X);
    for (camera, expected) in [
        (Quat::IDENTITY, [200.0, 100.0]),
        (Quat::from_rotation_y(90_f32.to_radians()), [40.0, 100.0]),
    ] {
        let corners = outline.triangles(&boid, camera, 400.0).concat();
        let most = corners.into_iter().fold(Vec2::ZERO, Vec2::max);
        assert!(most.abs_diff_eq(expected.into(), 1.0), "{most}");
    }
    let color = outline.color(&boid);
    assert!(
        color.red > 0.85 && (0.2..0.6).contains(&color.green) && color.blue < 0.01,
        "{color:?}"
    );
}

#[test]
fn pictures_draw_the_model_and_a_resumed_run_draws_it_alike() {
    let folder = folder_with_scene();
    let run = |arguments: &str| {
        let output = folder
            .command(&format!("run scenes/worm.flock.toml {arguments}"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(run("--steps 30 --png whole.png --gif whole.gif"), "");
    run("--steps 11 --out half.csv");
    run("--steps 19 --from half.csv --png resumed.png");
    run("--steps 30 --set model.rate=0 --png still.png");
    let warning = run("--steps 30 --set model.file=gone.glb --png gone.png");
    assert!(
        warning.contains("gone.glb cannot be used: there is no such file"),
        "{warning}"
    );
    run("--steps 30 --set model.file=\"\" --png dart.png");
    let [whole, resumed, still, gone, dart] =
        ["whole", "resumed", "still", "gone", "dart"].map(|it| folder.read(&format!("{it}.png")));
    assert!(whole == resumed && whole != still && whole != dart && gone == dart);
}

#[test]
fn the_examples_model_loads() {
    let manta = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/models/manta.glb");
    let outline = ModelOutline::load(&Flock::default().with_model(manta)).unwrap();
    let boid = BoidState::new(Vec3::ZERO, Vec3::X);
    let [near, far] =
        [200.0, 6.0].map(|pixels| outline.triangles(&boid, Quat::IDENTITY, pixels).len());
    assert!(near > far * 4, "{near} and {far}");
}

#[test]
fn a_cubic_morph_clip_is_baked() {
    let folder = Program::new();
    folder.write(
        "cubic.glb",
        worm_with(12, |it| {
            // Two keys take six numbers, which the tail's swing has at its start.
            let samplers = it["animations"][0]["samplers"].clone();
            let copy = |key: &str, sampler: usize, count: u32| {
                let mut accessor =
                    it["accessors"][samplers[sampler][key].as_u64().unwrap() as usize].clone();
                accessor["type"] = "SCALAR".into();
                accessor["count"] = count.into();
                accessor
            };
            let copies = [copy("input", 1, 2), copy("output", 0, 6)];
            let accessors = it["accessors"].as_array_mut().unwrap();
            accessors.extend(copies);
            let last = accessors.len() - 1;
            it["animations"][0]["samplers"][1] =
                json!({"input": last - 1, "output": last, "interpolation": "CUBICSPLINE"});
        }),
    );
    let model = folder.path("cubic.glb").display().to_string();
    let outline = ModelOutline::load(&Flock::default().with_model(&*model));
    assert_eq!(outline.err().map(|it| it.to_string()), None);
}
