//! The work of drawing follows what is seen, and no level of detail shows its coming.

use bevy::{
    core_pipeline::{
        core_2d::Transparent2d,
        core_3d::{Opaque3d, Transparent3d},
    },
    diagnostic::{Diagnostic, DiagnosticsStore},
    pbr::Shadow,
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RenderDiagnosticsPlugin,
        render_phase::{
            BinnedPhaseItem, SortedPhaseItem, ViewBinnedRenderPhases, ViewSortedRenderPhases,
        },
    },
};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};

use crate::{host::*, support::*};

fn binned<P: BinnedPhaseItem>(game: &Game) -> usize {
    let phases = game
        .0
        .sub_app(RenderApp)
        .world()
        .resource::<ViewBinnedRenderPhases<P>>();
    let bins = phases
        .values()
        .flat_map(|phase| phase.non_mesh_items.values());
    bins.map(|bin| bin.entities.len()).sum()
}

fn sorted<P: SortedPhaseItem>(game: &Game) -> usize {
    let phases = game
        .0
        .sub_app(RenderApp)
        .world()
        .resource::<ViewSortedRenderPhases<P>>();
    phases.values().map(|phase| phase.items.len()).sum()
}

fn camera_draws(game: &Game) -> usize {
    binned::<Opaque3d>(game) + sorted::<Transparent3d>(game) + sorted::<Transparent2d>(game)
}

/// In the passes whose names have this in them.
fn triangles(game: &mut Game, pass: &str) -> f64 {
    game.frames(4);
    // A pass that is left out would keep its last count.
    let mut store = game.0.world_mut().resource_mut::<DiagnosticsStore>();
    store.iter_mut().for_each(Diagnostic::clear_history);
    game.frames(8);
    let counts = game
        .0
        .world()
        .resource::<DiagnosticsStore>()
        .iter()
        .filter(|it| {
            let path = it.path().as_str();
            path.contains(pass) && path.ends_with("clipper_invocations")
        });
    counts.filter_map(|count| count.value()).sum()
}

#[test]
fn a_flock_outside_a_view_or_a_light_costs_it_no_draw() {
    let mut game = Game::new();
    game.camera(true, ());
    let lamp = SpotLight {
        shadow_maps_enabled: true,
        range: 500.0,
        outer_angle: 0.5,
        ..default()
    };
    game.spawn((
        lamp,
        Transform::from_xyz(400.0, 0.0, 0.0).looking_to(Vec3::NEG_X, Vec3::Y),
    ));
    let cases = [
        (Engine::Grid, Edges::Open),
        (Engine::Grid, Edges::Steer),
        (Engine::Gpu, Edges::Wrap),
        (Engine::Gpu, Edges::Open),
        (Engine::Gpu, Edges::Steer),
    ];
    for (engine, edges) in cases {
        for lit in [true, false] {
            let flock = flock_in(40.0, engine, true)
                .with_edges(edges)
                .with_boids(50);
            let flock = game.spawn(flock.with_look(Look::default().with_lit(lit)));
            for (x, y, is_seen, is_lit) in [
                (0.0, 0.0, true, true),
                (250.0, 0.0, false, true),
                (0.0, 900.0, false, false),
                (-300.0, 0.0, false, false),
            ] {
                game.insert(flock, Transform::from_xyz(x, y, 0.0));
                game.frames(4);
                let found = (camera_draws(&game), binned::<Shadow>(&game));
                assert_eq!(
                    found,
                    (is_seen.into(), (is_lit && lit).into()),
                    "{engine}, {edges}, at {x}, {y}"
                );
            }
            game.despawn(flock);
        }
    }
}

#[test]
fn a_flock_in_open_flight_is_drawn_whenever_it_is_in_view_and_not_once_it_has_left() {
    let mut game = Game::new();
    for (engine, is_3d) in everywhere() {
        let camera = game.camera(is_3d, ());
        let flock = game.spawn(dot(engine, is_3d, Vec3::X * -300.0, Vec3::X * 5.0));
        game.change(flock, |flock: &mut Flock| {
            flock.world.edges = Edges::Open;
            flock.speed.max = 5.0;
            flock.speed.cruise = 5.0;
        });
        game.frames(4);
        for step in 1..=160 {
            game.step(1);
            game.frames(1);
            let x = step as f32 * 5.0 - 300.0;
            if x.abs() < 100.0 {
                assert_eq!(camera_draws(&game), 1, "{engine}, at {x}");
            } else if x > 450.0 {
                assert_eq!(camera_draws(&game), 0, "{engine}, at {x}");
            }
        }
        game.spawn((Boid::of(flock), Position(Vec3::ZERO), Velocity(Vec3::X)));
        game.step(1);
        assert!(game.picture(camera).is_red(0.0, 0.0), "{engine}");
        game.despawn(flock);
        game.despawn(camera);
    }
}

#[test]
fn a_boid_that_a_new_solid_throws_into_view_is_drawn_at_once() {
    let mut game = Game::new();
    for (engine, is_3d) in everywhere() {
        let camera = game.camera(is_3d, ());
        let flock = game.spawn(dot(engine, is_3d, Vec3::X * -900.0, Vec3::X));
        game.change(flock, |flock: &mut Flock| flock.world.edges = Edges::Open);
        game.step(1);
        game.frames(4);
        assert_eq!(camera_draws(&game), 0, "{engine}");
        let rock = Obstacle::solid(Region::sphere(1000.0));
        let rock = game.spawn((rock, Transform::from_xyz(-1000.0, 0.0, 0.0)));
        game.step(1);
        assert!(game.picture(camera).red_light() > 100.0, "{engine}");
        for entity in [flock, rock, camera] {
            game.despawn(entity);
        }
    }
}

#[test]
fn a_boid_far_outside_its_world_is_drawn_at_its_size() {
    let mut game = Game::new();
    let camera = game.camera(true, Projection::default());
    for (engine, lit) in [
        (Engine::Grid, false),
        (Engine::Gpu, false),
        (Engine::Gpu, true),
    ] {
        let far = Transform::from_xyz(0.0, 0.0, -50_000.0);
        let flock = game.spawn((dot(engine, true, Vec3::Z * 50_000.0, Vec3::X), far));
        game.0.insert_resource(GlobalAmbientLight {
            brightness: 2000.0,
            ..default()
        });
        game.change(flock, |flock: &mut Flock| {
            flock.world.edges = Edges::Steer;
            flock.look.lit = lit;
        });
        assert!(game.picture(camera).at(5.0, 0.0)[0] > 200, "{engine}");
        game.despawn(flock);
    }
}

#[test]
fn distant_boids_take_fewer_triangles_and_unseen_ones_none() {
    let mut game = Game::with(|plugins| plugins.add(RenderDiagnosticsPlugin), |_| {});
    game.camera(
        true,
        (Projection::default(), Transform::default(), Msaa::Off),
    );
    let ball = BoidMesh(game.add(Sphere::new(1.0).mesh().ico(15).unwrap()));
    let all = 5120.0;
    for engine in [Engine::Grid, Engine::Gpu] {
        // A boid at a depth of 10 is 240 pixels long. Most are behind the camera.
        let mut at_depth = |depth: f32| {
            let places = (0..1000).map(|at| Vec3::Z * if at < 10 { -depth } else { 100.0 });
            let boids = StartingBoids(places.map(|it| BoidState::new(it, Vec3::X)).collect());
            let flock = flock_in(9000.0, engine, true).with_look(Look::default().with_lit(true));
            let flock = game.spawn((flock, boids, ball.clone()));
            let each = ["opaque", "transparent"].map(|pass| triangles(&mut game, pass) / 10.0);
            game.despawn(flock);
            each
        };
        let [near, specks] = at_depth(10.0);
        assert_eq!((near, specks), (all, 0.0), "{engine}");

        let [far, ..] = at_depth(400.0);
        assert!((8.0..all / 30.0).contains(&far), "{engine}: {far}");
        assert_eq!(at_depth(2000.0), [0.0, 1.0], "{engine}");
    }
}

/// Boids shrink through every level, and their light must keep in step with their area.
#[test]
fn no_level_of_detail_comes_with_a_jump() {
    let mut game = Game::new();
    let camera = game.camera(
        true,
        Transform::from_xyz(0.0, 100.0, 300.0).looking_at(Vec3::ZERO, Vec3::Y),
    );
    let unlit = game.add(StandardMaterial {
        unlit: true,
        ..default()
    });
    let ring = BoidMesh(game.add(Torus::new(0.6, 1.0).mesh().build()));
    let places = (0..16).map(|at| {
        Vec3::new(
            (at % 4) as f32 * 45.3 - 68.0,
            (at / 4) as f32 * 45.7 - 68.0,
            0.0,
        )
    });
    let boids = StartingBoids(places.map(|it| BoidState::new(it, Vec3::X)).collect());
    let changes = [
        (Silhouette::Dart, &[32.0, 8.0, 4.0, 3.0, 2.0][..]),
        (Silhouette::Bird, &[40.0, 4.0, 3.0]),
        (Silhouette::Fish, &[40.0, 4.0, 3.0]),
    ];
    for (shape, sizes) in changes {
        let flock =
            loners(flock_in(900.0, Engine::Grid, true)).with_look(Look::plain(shape, 1.0, RED));
        let flock = game.spawn((flock, boids.clone(), BoidMaterial::new(unlit.clone())));
        if shape == Silhouette::Dart {
            game.insert(flock, ring.clone());
        }
        let mut area = |size: f32| {
            game.change(flock, |flock: &mut Flock| flock.look.size = size);
            game.picture(camera).red_light() / (size * size)
        };
        let close = area(30.0);
        for &size in sizes {
            let [above, below] = [1.01, 0.99].map(|by| area(size * by));
            assert!(
                (below / above - 1.0).abs() < 0.12,
                "{shape} at {size}: {above}, then {below}"
            );
            assert!(
                (below / close - 1.0).abs() < 0.45,
                "{shape} at {size}: {below}, from {close}"
            );
        }
        game.despawn(flock);
    }
}

/// Only the close fish has a fin on its back.
#[test]
fn a_shadow_has_the_cheap_shape() {
    let mut game = Game::new();
    game.0.insert_resource(GlobalAmbientLight::NONE);
    let camera = game.camera(true, (Msaa::Off, Transform::from_xyz(0.0, 0.0, 50.0)));
    let sun = DirectionalLight {
        shadow_maps_enabled: true,
        ..default()
    };
    game.spawn((
        sun,
        Transform::default().looking_to(Vec3::new(0.0, -2.0, -1.0), Vec3::Y),
    ));
    let wall = Mesh3d(game.add(Mesh::from(Rectangle::new(400.0, 400.0))));
    let white = MeshMaterial3d(game.add(StandardMaterial::default()));
    game.spawn((wall, white, Transform::from_xyz(0.0, 0.0, -50.0)));
    for engine in [Engine::Grid, Engine::Gpu] {
        let flock = game.spawn(dot(engine, true, Vec3::Y * 50.0, Vec3::X));
        let look = Look::plain(Silhouette::Fish, 160.0, RED).with_lit(true);
        game.change(flock, |flock: &mut Flock| flock.look = look);
        let picture = game.picture(camera);
        let top = |is_covered: &dyn Fn([u8; 3]) -> bool, from: i32| {
            (0..45)
                .rev()
                .find(|y| is_covered(picture.at(16.0, (from + y) as f32)))
        };
        let fish = top(&|[red, green, _]| red > 100 && green < red / 2, 50).unwrap();
        let shadow = top(&|[red, ..]| red < 100, -50).unwrap();
        assert!(
            fish >= 29 && (18..=28).contains(&shadow),
            "{engine}: {fish} and {shadow}"
        );
        game.despawn(flock);
    }
}

/// A large flock's have a shader of their own.
#[test]
fn specks_look_the_same_in_a_large_flock() {
    let mut game = Game::new();
    for (engine, is_3d) in everywhere() {
        let camera = game.camera(is_3d, ());
        let [small, large] = [0, 25_000].map(|unseen| {
            let seen = (0..50).map(|at| Vec3::new(at as f32 * 3.3 - 80.0, at as f32 * 0.7, 0.0));
            let places = seen.chain((0..unseen).map(|_| Vec3::X * 900.0));
            let boids = StartingBoids(places.map(|it| BoidState::new(it, Vec3::X)).collect());
            let look = Look::plain(Silhouette::Bird, 2.0, RED);
            let flock = game.spawn((flock_in(4000.0, engine, is_3d).with_look(look), boids));
            let picture = game.picture(camera);
            game.despawn(flock);
            picture
        });
        assert!(small.red_light() > 20.0, "{engine}");
        assert_eq!(large.difference(&small), 0.0, "{engine}");
        game.despawn(camera);
    }
}
