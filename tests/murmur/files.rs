//! Scene files and state files.

use bevy::prelude::*;
use bevy_murmur::{BoidState, prelude::*, read_boids, write_boids};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::*;

#[test]
fn a_bad_scene_names_the_line_the_value_and_what_is_allowed() {
    for (text, mentions) in [
        ("\n\nboids = -5", ["line 3", "boids is -5", "whole number from 0"]),
        ("boids = 2.5", ["line 1", "2.5", "whole number"]),
        ("noise = nan", ["line 1", "noise is nan", "from 0 to 1000"]),
        ("[world]\nsize = [1, 2, 0]", ["line 2", "[1, 2, 0]", "[x, y] or [x, y, z]"]),
        ("[cohesion]\nradius = inf", ["line 2", "cohesion.radius is inf", "nearest"]),
        ("[look]\ncolor = \"é\"", ["line 2", "look.color is \"é\"", "#ff8800"]),
        ("[look]\nsise = 3", ["line 2", "did you mean size", "shape, size"]),
        ("[[obstacles]]\n[[obstacles]]\nshape = \"cone\"", ["line 3", "obstacles.1.shape is \"cone\"", "\"sphere\""]),
        ("[obstacles]\nradius = 4", ["line 2", "obstacles.radius", "[[obstacles]]"]),
        ("separation = 4", ["line 1", "separation is 4", "a table"]),
        ("version = 2\nnovelty = 1", ["line 1", "version is 2", "newer Murmur"]),
        ("boids = 5\nedges = wrap", ["line 2", "edges = wrap", "not valid TOML"]),
    ] {
        let message = FlockScene::from_toml(text).unwrap_err().to_string();
        assert!(mentions.iter().all(|word| message.contains(word)), "{message}");
    }
}

/// `tests/stored` holds files as each format version wrote them. They are never edited.
#[test]
fn a_scene_of_format_one_opens_whole() {
    let text = include_str!("../stored/scene-1.toml");
    let scene = FlockScene::from_toml(text).unwrap();
    fn assert_within(old: &toml::Value, new: &toml::Value) {
        match (old, new) {
            (toml::Value::Table(old), toml::Value::Table(new)) => {
                old.iter().for_each(|(key, old)| assert_within(old, &new[key]))
            }
            (toml::Value::Array(old), toml::Value::Array(new)) if old.len() == new.len() => {
                old.iter().zip(new).for_each(|(old, new)| assert_within(old, new))
            }
            _ => assert_eq!(old, new),
        }
    }
    assert_within(
        &text.parse::<toml::Table>().unwrap().into(),
        &scene.to_toml().parse::<toml::Table>().unwrap().into(),
    );
    assert_eq!(after(&mut start_scene(scene, None), 1).len(), 2201);
}

/// A file may leave settings out, so their defaults are part of the format.
#[test]
fn the_defaults_of_format_one_hold() {
    let lists =
        ["reactions", "other_flocks", "obstacles", "influences", "goals", "leaders", "paths", "zones", "emitters"];
    let bare = FlockScene::from_toml(&lists.map(|list| format!("[[{list}]]\n")).concat()).unwrap();
    assert_eq!(bare, FlockScene::from_toml(include_str!("../stored/defaults-1.toml")).unwrap());
}

#[test]
fn other_flocks_share_the_main_world_unless_they_set_their_own() {
    let mut scene =
        FlockScene::from_toml("world.size = [50, 60]\n[[other_flocks]]\n[[other_flocks]]\nworld.edges = \"open\"")
            .unwrap();
    scene.set("world.size = [70, 80]").unwrap();
    scene.set("other_flocks.1.boids = 1e2").unwrap();
    let found: Vec<_> = scene.flocks().map(|flock| (flock.world.size.x, flock.world.edges, flock.boids)).collect();
    assert_eq!(found, [(70.0, Edges::Wrap, 1000), (70.0, Edges::Wrap, 1000), (50.0, Edges::Open, 100)]);
}

#[test]
fn damaged_scenes_are_refused_or_fly_and_never_panic() {
    let text = FlockScene::preset("aquarium").unwrap().to_toml().replace("2200", "40").replace("450\n", "20\n");
    let numbers: Vec<usize> = text.match_indices(" = ").map(|(at, _)| at + 3).collect();
    let wild = [
        "0",
        "1e9",
        "1e-3",
        "1e6",
        "-1e6",
        "inf",
        "1",
        "[1e9, 1e-3]",
        "[0.001, 0.001, 1e9]",
        "true",
        "\"\"",
        "1e-30",
        "64",
        "{",
    ];
    let changes =
        proptest::collection::vec((proptest::sample::select(numbers), proptest::sample::select(wild.to_vec())), 1..40);
    let config =
        Config { cases: 300, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 0, ..default() };
    let outcome = TestRunner::new(config).run(&changes, |mut changes| {
        changes.sort_unstable();
        changes.dedup_by_key(|change| change.0);
        let mut text = text.clone();
        for (at, value) in changes.into_iter().rev() {
            let changed = format!("{}{value}{}", &text[..at], &text[at + text[at..].find('\n').unwrap()..]);
            if FlockScene::from_toml(&changed).is_ok_and(|scene| scene.flocks().all(|flock| flock.boids < 100)) {
                text = changed;
            }
        }
        let boids = after(&mut start_scene(FlockScene::from_toml(&text).unwrap(), None), 4);
        assert!(boids.iter().all(|boid| boid.position.is_finite() && boid.velocity.is_finite()), "{text}");
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn states_are_read_as_spreadsheets_and_people_write_them() {
    let (folder, flock) = (Program::new(), Flock::default());
    let expected = [BoidState::new(Vec3::new(1.5, -2.0, 0.0), Vec3::new(0.25, 1e-3, 0.0))];
    let utf16: Vec<u8> =
        "\u{feff}x\ty\tvx\tvy\r\n1.5\t-2\t0.25\t1E-3\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        "\u{feff}x,y,vx,vy\r\n1.5,-2,0.25,0.001\r\n\r\n,,,\r\n",
        "My boids\n\nVY; name ;X;Y;VX\n0,001;a;1,5;\u{2212}2;0,25",
        "x, \"y\", z, vx, vy\n 1.5, \"-2\", 0, +.25, .001,\n",
    ];
    for bytes in texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([utf16]) {
        folder.write("state.csv", bytes);
        assert_eq!(read_boids(folder.path("state.csv"), &flock).unwrap(), expected);
    }
    for (text, mentions) in [
        ("x,y,vx\n1,2,3", ["line 1", "no column vy"]),
        ("x,y,vx,vy,x\n", ["line 1", "two columns x"]),
        ("x,y,vx,vy\r\n1,2,3,4\r\n\r\n1,two,3,4", ["line 4", "y is \"two\""]),
        ("x,y,vx,vy\n1,2,NaN,4", ["line 2", "must be a finite number"]),
        ("# x,y,vx,vy\n#DIV/0!,2,3,4", ["line 2", "#DIV/0!"]),
        ("x,y,vx,vy,n\n1,2,3,4,\"a\n1,2,3,4,b\n", ["line 2", "quote"]),
        ("x,y,vx,vy\n1,2,3", ["line 2", "vy is \"\""]),
        ("x,y,vx,vy\n1,5,2,5,3,4", ["line 2", "6 values"]),
        ("x,y,z,vx,vy,vz\n1,2,3,4,5,6", ["line 2", "2D world"]),
    ] {
        folder.write("state.csv", text);
        let message = read_boids(folder.path("state.csv"), &flock).unwrap_err().to_string();
        assert!(mentions.iter().all(|word| message.contains(word)), "{message}");
    }
}

#[test]
fn written_numbers_read_back_to_the_same_bits() {
    let (folder, flock) = (Program::new(), Flock::new_3d(1.0, 1.0, 1.0));
    let boids = [BoidState::new(Vec3::new(0.1, -0.0, 1e-40), Vec3::new(1.0 / 3.0, 16_777_215.0, 1_f32.next_up()))];
    write_boids(folder.path("state.csv"), &flock, &boids).unwrap();
    let bits = |boid: &BoidState| [boid.position, boid.velocity].map(|v| v.to_array().map(f32::to_bits));
    assert_eq!(bits(&read_boids(folder.path("state.csv"), &flock).unwrap()[0]), bits(&boids[0]));
}
