//! The built-in rules, and a game's own among them.

use bevy::{math::bounding::Aabb3d, prelude::*};
use bevy_murmur::{BoidState, Headless, Neighbor, Response, RuleSystems, prelude::*};

use crate::support::{assert_near, boid, game, get, loners, run_from, scene, spawn, step};

/// The first boid's acceleration and position, wherever a system looked.
#[derive(Resource, Default)]
struct Seen(Vec<(Vec3, Vec3)>);

fn look(boids: Query<(&Boid, &Acceleration, &Position)>, mut seen: ResMut<Seen>) {
    let (_, acceleration, position) = boids
        .iter()
        .find(|(boid, ..)| boid.id() == Some(0))
        .unwrap();
    seen.0.push((acceleration.0, position.0));
}

#[test]
fn a_system_between_two_rules_sees_the_sum_so_far() {
    use RuleSystems::{Alignment, Cohesion, Separation, Surroundings, View};
    let mut app = game();
    app.init_resource::<Seen>().add_systems(
        FlockStep,
        (
            look.before(Separation),
            look.after(Separation).before(Alignment),
            look.after(Alignment).before(Cohesion),
            look.after(Cohesion).before(View),
            look.after(View).before(Surroundings),
            look.after(Surroundings),
        )
            .in_set(FlockSystems::Steer),
    );
    let rule = Rule::new(30.0, 0.01).with_response(Response::Direct);
    let settings = loners()
        .with_separation(rule)
        .with_alignment(rule)
        .with_cohesion(rule);
    let flock = spawn(&mut app, settings);
    spawn(&mut app, boid(flock, Vec3::ZERO, Vec3::ZERO));
    spawn(&mut app, boid(flock, Vec3::X * 10.0, Vec3::Y));
    spawn(
        &mut app,
        Influence::new(Push::Wind, 0.1, f32::INFINITY).with_direction(Vec3::NEG_Y),
    );
    step(&mut app, 1);

    let seen = &app.world().resource::<Seen>().0;
    assert_eq!(seen[0].0, Vec3::ZERO);
    let added = seen
        .windows(2)
        .map(|pair| (pair[1].0 - pair[0].0).normalize_or_zero());
    let expected = [Vec3::NEG_X, Vec3::Y, Vec3::X, Vec3::ZERO, Vec3::NEG_Y];
    assert_eq!(added.len(), expected.len());
    for (added, expected) in added.zip(expected) {
        assert_near(added, expected);
    }
}

#[test]
fn the_stages_come_in_order_and_spend_what_a_rule_adds() {
    use FlockSystems::{Confine, Index, Integrate, Sense, Steer};
    fn push(mut boids: Query<&mut Acceleration>) {
        for mut acceleration in &mut boids {
            acceleration.x += 1.0;
        }
    }
    let mut app = game();
    app.init_resource::<Seen>().add_systems(
        FlockStep,
        (
            look.after(Index).before(Sense),
            look.after(Sense).before(Steer),
            push.in_set(Steer),
            look.after(Steer).before(Integrate),
            look.after(Integrate).before(Confine),
            look.after(Confine),
        ),
    );
    let flock = spawn(&mut app, loners());
    spawn(&mut app, boid(flock, Vec3::X * 999.0, Vec3::X));
    step(&mut app, 1);
    let seen = &app.world().resource::<Seen>().0;
    let along_x: Vec<_> = seen
        .iter()
        .map(|(push, at)| (push.x, at.x.round()))
        .collect();
    assert_eq!(
        along_x,
        [
            (0.0, 999.0),
            (0.0, 999.0),
            (1.0, 999.0),
            (0.0, 1001.0),
            (0.0, -999.0)
        ]
    );
}

#[test]
fn a_rule_reads_flocks_and_the_hash_while_it_changes_boids() {
    fn lonely_boids_climb(
        mut boids: Query<(Entity, &Boid, &Position, &mut Velocity, &mut Acceleration)>,
        flocks: Query<(&Flock, &FlockState)>,
        hash: Res<SpatialHash>,
        mut commands: Commands,
    ) {
        for (entity, boid, _, _, mut acceleration) in &mut boids {
            if hash.neighbor_count(boid) == 0_u32 {
                acceleration.y += flocks.get(boid.flock()).unwrap().0.max_force;
                commands.entity(entity).insert(Tint(Color::WHITE));
            }
        }
    }
    let mut app = game();
    app.add_systems(FlockStep, lonely_boids_climb.in_set(FlockSystems::Steer));
    let flock = spawn(&mut app, loners().with_max_force(0.25));
    let boids = [0.0, 5.0, 500.0].map(|x| spawn(&mut app, boid(flock, Vec3::X * x, Vec3::ZERO)));
    step(&mut app, 2);
    assert_eq!(
        boids.map(|boid| get::<Velocity>(&app, boid).y),
        [0.0, 0.0, 0.5]
    );
    let mean: f32 = get::<FlockState>(&app, flock).mean_neighbors();
    assert!((mean - 2.0 / 3.0).abs() < 1e-4);
}

#[test]
fn the_hash_finds_boids_by_place() {
    for engine in [Engine::Grid, Engine::Tree, Engine::Brute] {
        let mut app = game();
        let flock = spawn(&mut app, loners().with_engine(engine));
        let boids =
            [10.0, -30.0, 990.0].map(|x| spawn(&mut app, boid(flock, Vec3::X * x, Vec3::Y)));
        step(&mut app, 1);
        let hash = app.world().resource::<SpatialHash>();

        let nearest: Vec<Neighbor> = hash.nearest(flock, Vec3::ZERO, 2_usize);
        assert_eq!(
            nearest.iter().map(|found| found.entity).collect::<Vec<_>>(),
            boids[..2]
        );
        let mut across_the_edge = Vec::new();
        hash.within(flock, Vec3::X * -995.0, 50.0, |found: Neighbor| {
            across_the_edge.push(found)
        });
        let [
            Neighbor {
                entity,
                offset,
                velocity,
                ..
            },
        ] = across_the_edge[..]
        else {
            panic!("{engine} found {across_the_edge:?}");
        };
        assert_eq!((entity, velocity), (boids[2], Vec3::Y));
        assert_near(offset, Vec3::X * -15.0);
        let mut cells = 0;
        hash.occupied_cells(flock, |_: Aabb3d| cells += 1);
        assert!(cells > 0 || engine == Engine::Brute);

        app.world_mut().despawn(boids[0]);
        let hash = app.world().resource::<SpatialHash>();
        assert_eq!(hash.nearest(flock, Vec3::ZERO, 1)[0].entity, boids[1]);
    }
}

#[test]
fn the_cpu_engines_compute_the_same_model() {
    let after_a_step = |engine| {
        let flock = Flock::new_3d(200.0, 200.0, 200.0)
            .with_boids(200)
            .with_engine(engine);
        let mut run = Headless::new(scene(flock));
        run.advance(1);
        assert_eq!(run.state(0).unwrap().engine(), engine);
        run.boids(0)
    };
    let expected = after_a_step(Engine::Brute);
    for engine in [Engine::Grid, Engine::Tree] {
        for (found, expected) in after_a_step(engine).iter().zip(&expected) {
            assert_near(found.position, expected.position);
            assert_near(found.velocity, expected.velocity);
        }
    }
}

#[test]
fn the_edges_wrap_bounce_steer_or_let_go() {
    let after = |edges, steps| {
        let leaving = BoidState::new(Vec3::X * 995.0, Vec3::X * 2.0);
        let mut run = run_from(loners().with_edges(edges), vec![leaving]);
        run.advance(steps);
        run.boids(0)[0].position
    };
    assert_near(after(Edges::Wrap, 5), Vec3::X * -995.0);
    assert_near(after(Edges::Bounce, 5), Vec3::X * 995.0);
    assert_near(after(Edges::Open, 5), Vec3::X * 1005.0);
    assert!(after(Edges::Steer, 100).x < 995.0);
}

#[test]
fn flocks_chase_flee_and_avoid_each_other_by_name() {
    for (attitude, way) in [
        (Attitude::Chase, 1.0),
        (Attitude::Flee, -1.0),
        (Attitude::Avoid, -1.0),
    ] {
        let mut app = game();
        let gulls = loners().with_reactions([Reaction::new(attitude, "hawks", 100.0)]);
        let gulls = spawn(&mut app, gulls);
        let hawks = spawn(&mut app, loners().with_name("hawks"));
        let gull = spawn(&mut app, boid(gulls, Vec3::ZERO, Vec3::ZERO));
        let hawk = spawn(&mut app, boid(hawks, Vec3::X * 50.0, Vec3::ZERO));
        step(&mut app, 5);
        assert!(get::<Position>(&app, gull).x * way > 0.0, "{attitude}");
        assert_near(get::<Position>(&app, hawk).0, Vec3::X * 50.0);
    }
}
