//! Land: that birds and the light keep to it, and that a level's mistakes in it are explained.

use bevy::prelude::*;
use bevy_murmur::{SceneText, prelude::*};

use crate::app::game::{
    level::{LIGHT_HEIGHT, Level},
    pilot::begin,
    rules::{PlayerInput, Round},
};

fn read(world: &str, game: &str) -> Result<Level, String> {
    let text = format!(
        "boids = 40\nspeed = {{ min = 1, cruise = 1.2, max = 1.5 }}\n\
         world = {{ size = {world}, edges = 'steer' }}\n[game]\ntitle = 'T'\ndaylight = 600\n\
         stars = [0.01, 0.5, 0.9]\n\
         roosts = [{{ flock = 'flock', position = [800, 600], radius = 1 }}]\n{game}"
    );
    let text = SceneText::from_bytes("mine.toml", text.as_bytes()).unwrap();
    Level::read(String::new(), &text).map_err(|error| error.to_string())
}

const WORLDS: [&str; 2] = ["[1800, 900]", "[1800, 900, 800]"];

#[test]
fn in_a_valley_the_light_keeps_its_height_over_cliff_and_river() {
    let level = Level::named("the-gorge").unwrap();
    let land = level.valley().unwrap();
    let mut run = begin(&level, 1);
    let aim = Vec3::new(-600.0, -1e4, 200.0);
    run.world_mut().resource_mut::<PlayerInput>().aim = Some(aim);
    let mut light = Vec3::ZERO;
    for _ in 0..120 {
        run.advance(1);
        light = run.world().resource::<Round>().light;
        assert!((light.y - land.height(light.xz()) - LIGHT_HEIGHT).abs() < 0.01);
    }
    assert_eq!(light.xz(), aim.xz());
    assert!(light.y > level.plan.light.y + 180.0, "it is on the cliff");
}

/// Drives the birds into whatever stands at the origin. Returns how many are lost, and how many
/// are left inside the ground or a wall.
fn drive_into(world: &str, land: &str) -> (u32, usize) {
    let level = read(
        world,
        &format!("grounds = [[-400, 150]]\n[game.land]\n{land}"),
    )
    .unwrap();
    let land = level.land().unwrap();
    let mut run = begin(&level, 1);
    let pull = Influence::new(Push::Attract, 0.4, f32::INFINITY);
    let target = land
        .bodies()
        .next()
        .map_or(Vec3::Y * land.floor(), |it| it.transform.translation);
    run.world_mut()
        .spawn((pull, Transform::from_translation(target)));
    let is_inside = |point: Vec3| {
        let mut walls = land.bodies().filter(|body| !body.is_danger);
        point.y < land.height(point.xz()) - 25.0
            || walls.any(|wall| {
                let local = wall
                    .transform
                    .compute_affine()
                    .inverse()
                    .transform_point3(point);
                wall.region.distance(local) < -1.0
            })
    };
    run.advance(900);
    let world = run.world_mut();
    let inside = world
        .query::<&Position>()
        .iter(world)
        .filter(|it| is_inside(it.0))
        .count();
    (world.resource::<Round>().lost(), inside)
}

#[test]
fn hills_trees_and_barns_are_walls_and_mills_nets_and_fires_take_birds() {
    let thing =
        |kind: &str| format!("things = [{{ kind = '{kind}', at = [0], size = [260, 230] }}]");
    let hill = "hills = [{ along = [[0]], height = 300, width = 150, slope = 90 }]".to_owned();
    for world in WORLDS {
        for wall in [hill.clone(), thing("tree"), thing("barn")] {
            assert_eq!(drive_into(world, &wall), (0, 0), "{world}: {wall}");
        }
        for danger in ["mill", "net", "fire"] {
            let (lost, _) = drive_into(world, &thing(danger));
            assert!(lost > 20, "{world}: {danger} took {lost}");
        }
    }
}

#[test]
fn a_mistake_in_the_land_is_named_with_its_line() {
    let hill = |rest: &str| format!("hills = [{{ {rest} }}]");
    let thing = |rest: &str| format!("things = [{{ at = [0], {rest} }}]");
    for (land, wanted) in [
        ("water = nan".into(), "game.land.water is NaN"),
        ("hils = []".into(), "did you mean hills"),
        (
            hill("along = [], height = 1, slope = 1"),
            "hills.0.along has 0 entries",
        ),
        (
            hill("along = [[1, 2, 3]], height = 1, slope = 1"),
            "[x] or [x, z]",
        ),
        (
            hill("along = [[0]], height = inf, slope = 1"),
            "hills.0.height is inf",
        ),
        (
            hill("along = [[0]], height = 1, slope = 0"),
            "hills.0.slope is 0",
        ),
        (thing("kind = 'castle', size = [1, 1]"), "castle"),
        (
            thing("kind = 'tree', size = [-5, 1]"),
            "things.0.size is -5",
        ),
        (
            thing("kind = 'net', size = [9, 9], lift = 9"),
            "things.0.lift is 9",
        ),
        (
            thing("kind = 'barn', size = [9, 9], lift = 2"),
            "only for a net",
        ),
    ] {
        let error = read(WORLDS[0], &format!("[game.land]\n{land}"))
            .err()
            .unwrap();
        assert!(
            error.contains(wanted) && error.contains("line 10"),
            "{error}"
        );
    }
    let error = read("[1e6, 900]", "[game.land]").err().unwrap();
    assert!(error.contains("sides are from 200 to 10000"), "{error}");
}
