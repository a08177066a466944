//! Scene files.

use bevy::prelude::*;
use bevy_murmur::{SceneText, prelude::*};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::*;

#[test]
fn a_bad_scene_names_the_line_the_value_and_what_is_allowed() {
    for (text, mentions) in [
        (
            "\n\nboids = -5",
            ["line 3", "boids is -5", "whole number from 0"],
        ),
        ("boids = 2.5", ["line 1", "2.5", "whole number"]),
        ("noise = nan", ["line 1", "noise is nan", "from 0 to 1000"]),
        (
            "[world]\nsize = [1, 2, 0]",
            ["line 2", "[1, 2, 0]", "[x, y] or [x, y, z]"],
        ),
        (
            "[cohesion]\nradius = inf",
            ["line 2", "cohesion.radius is inf", "nearest"],
        ),
        (
            "[look]\ncolor = \"é\"",
            ["line 2", "look.color is \"é\"", "#ff8800"],
        ),
        (
            "[look]\nsise = 3",
            ["line 2", "did you mean size", "shape, size"],
        ),
        (
            "[[obstacles]]\n[[obstacles]]\nshape = \"cone\"",
            ["line 3", "obstacles.1.shape is \"cone\"", "\"sphere\""],
        ),
        (
            "[obstacles]\nradius = 4",
            ["line 2", "obstacles.radius", "[[obstacles]]"],
        ),
        (
            "world.edges = \"bonce\"",
            ["line 1", "bonce", "did you mean bounce"],
        ),
        ("name = “a”", ["line 1", "not valid TOML", "straight"]),
        ("separation = 4", ["line 1", "separation is 4", "a table"]),
        (
            "version = 2\nnovelty = 1",
            ["line 1", "version is 2", "newer Murmur"],
        ),
        (
            "boids = 5\nedges = wrap",
            ["line 2", "edges = wrap", "not valid TOML"],
        ),
    ] {
        let message = FlockScene::from_toml(text).unwrap_err().to_string();
        assert!(
            mentions.iter().all(|word| message.contains(word)),
            "{message}"
        );
    }
}

/// `tests/stored` holds files as each format version wrote them. They are never edited.
#[test]
fn a_scene_of_format_one_opens_whole() {
    let text = include_str!("../stored/scene-1.toml");
    let scene = FlockScene::from_toml(text).unwrap();
    fn assert_within(old: &toml::Value, new: &toml::Value) {
        match (old, new) {
            (toml::Value::Table(old), toml::Value::Table(new)) => old
                .iter()
                .for_each(|(key, old)| assert_within(old, &new[key])),
            (toml::Value::Array(old), toml::Value::Array(new)) if old.len() == new.len() => old
                .iter()
                .zip(new)
                .for_each(|(old, new)| assert_within(old, new)),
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
    let lists = [
        "reactions",
        "other_flocks",
        "obstacles",
        "influences",
        "goals",
        "leaders",
        "paths",
        "zones",
        "emitters",
    ];
    let bare = FlockScene::from_toml(&lists.map(|list| format!("[[{list}]]\n")).concat()).unwrap();
    assert_eq!(
        bare,
        FlockScene::from_toml(include_str!("../stored/defaults-1.toml")).unwrap()
    );
}

#[test]
fn other_flocks_share_the_main_world_unless_they_set_their_own() {
    let mut scene = FlockScene::from_toml(
        "world.size = [50, 60]\n[[other_flocks]]\n[[other_flocks]]\nworld.edges = \"open\"",
    )
    .unwrap();
    scene.set("world.size = [70, 80]").unwrap();
    scene.set("other_flocks.1.boids = 1e2").unwrap();
    let found: Vec<_> = scene
        .flocks()
        .map(|flock| (flock.world.size.x, flock.world.edges, flock.boids))
        .collect();
    assert_eq!(
        found,
        [
            (70.0, Edges::Wrap, 1000),
            (70.0, Edges::Wrap, 1000),
            (50.0, Edges::Open, 100)
        ]
    );
}

#[test]
fn damaged_scenes_are_refused_or_fly_and_never_panic() {
    let mut scene = FlockScene::preset("aquarium").unwrap();
    scene.flock.boids = 40;
    scene.other_flocks[0].boids = 20;
    let mut set = |assignments: &[&str]| {
        assignments.iter().for_each(|it| scene.set(it).unwrap());
        scene.to_toml()
    };
    let shapes = "obstacles = [{ radius = 170, position = [-330, -370, -40] }, { radius = 105 }, \
        { shape = 'capsule', angle = -9 }, { shape = 'capsule', position = [450, -340, 40] }]";
    assert_damage_is_borne(&set(&["models = []", "terrains = []", shapes]), 300);
    // Fewer, as each is baked.
    let level = set(&[
        "obstacles = []",
        "other_flocks = [{ boids = 20, body = 3, ground.travel = 'walk' }]",
        "landing.flight = 1",
        "models = [{ file = 'murmur://gate', scale = 99, perch = true, blocks_sight = true }]",
        "terrains = [{ size = [300, 9, 300], perch = true }]",
        "perches = [{ points = [[0, 0], [90, 0]] }]",
        "goals = [{ route = true, flocks = ['flock'] }]",
    ]);
    assert_damage_is_borne(&level, 20);
}

fn assert_damage_is_borne(text: &str, cases: u32) {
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
    let changes = proptest::collection::vec(
        (
            proptest::sample::select(numbers),
            proptest::sample::select(wild.to_vec()),
        ),
        1..40,
    );
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..default()
    };
    let outcome = TestRunner::new(config).run(&changes, |mut changes| {
        changes.sort_unstable();
        changes.dedup_by_key(|change| change.0);
        let mut text = text.to_owned();
        for (at, value) in changes.into_iter().rev() {
            let changed = format!(
                "{}{value}{}",
                &text[..at],
                &text[at + text[at..].find('\n').unwrap()..]
            );
            if FlockScene::from_toml(&changed)
                .is_ok_and(|scene| scene.flocks().all(|flock| flock.boids < 100))
            {
                text = changed;
            }
        }
        let mut run = start_scene(FlockScene::from_toml(&text).unwrap(), None);
        run.advance(4);
        let boids = run.boids(0);
        // Wild settings may well diverge or freeze, and the flock then says so.
        for flock in 0..run.flocks().len() {
            let problem = run.state(flock).unwrap().problem();
            assert!(
                problem.is_none_or(|it| it.starts_with("the flight ")),
                "{problem:?}"
            );
        }
        assert!(
            boids
                .iter()
                .all(|boid| boid.position.is_finite() && boid.velocity.is_finite()),
            "{text}"
        );
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn scenes_and_levels_are_read_as_editors_save_them() {
    let clean =
        "name = \"mouettes é€\"\nseparation.radius = 20.0\nboids = 5\n[game]\nlives = 3.0\n";
    let (lax, marked) = (
        clean.replace("20.0", "20").replace("= 5", "= 5.0"),
        format!("\u{feff}{clean}"),
    );
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let western = clean
        .chars()
        .map(|letter| if letter == '€' { 0x80 } else { letter as u8 })
        .collect();
    let texts = [
        lax,
        marked.clone(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.trim_end().into(),
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        western,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let text = SceneText::from_bytes("a.toml", &bytes).unwrap();
        assert_eq!(text.scene().unwrap(), FlockScene::from_toml(clean).unwrap());
        assert_eq!(text.table::<f32>("game.lives").unwrap(), Some(3.0));
        assert_eq!(
            text.error_at("game.lives", "why").to_string(),
            "a.toml, line 5: why"
        );
    }
    // The last of these Japanese letters ends in the byte of a backslash.
    for (name, page) in [
        ("скворцы над полем", encoding_rs::WINDOWS_1251),
        ("むくどりの群れの表", encoding_rs::SHIFT_JIS),
    ] {
        let text =
            SceneText::from_bytes("a.toml", &page.encode(&format!("name = \"{name}\"")).0).unwrap();
        assert_eq!(text.scene().unwrap().flock.name, name);
    }
    assert_eq!(
        SceneText::from_bytes("a.toml", b"\r\n")
            .unwrap()
            .scene()
            .unwrap_err()
            .to_string(),
        "a.toml: is empty"
    );
    for (bytes, cause) in [
        (&b"PK\x03\x04"[..], "workbook"),
        (b"boids = 1\n\0", "line 2: this is not text"),
    ] {
        assert!(
            SceneText::from_bytes("a.toml", bytes)
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}

#[test]
fn a_message_is_short_and_holds_no_code_for_the_terminal() {
    let message = FlockScene::from_toml(&format!("\"\\u001b[2J{}\" = 1", "a".repeat(100_000)))
        .unwrap_err()
        .to_string();
    assert!(
        message.len() < 1000 && !message.contains('\u{1b}') && message.contains("is not a setting"),
        "{message}"
    );
}

#[test]
fn a_flock_that_is_added_by_set_gets_the_main_world_as_in_a_file() {
    let world = "world = { size = [50, 60, 70], edges = \"bounce\" }\n";
    let others = "other_flocks = [{}, { world.edges = \"open\" }, { world.size = [8, 9] }]";
    let mut scene = FlockScene::from_toml(world).unwrap();
    scene.set(others).unwrap();
    assert_eq!(scene.other_flocks[0].world, scene.flock.world);
    assert_eq!(
        scene,
        FlockScene::from_toml(&[world, others].concat()).unwrap()
    );
}

#[test]
fn a_game_text_that_is_not_toml_is_kept() {
    let folder = Program::new();
    let text = "lives = three\n{\"a\": '''}\r\n";
    let mut scene = FlockScene::default().with_game(text);
    scene.save(folder.path("a.toml")).unwrap();
    assert_eq!(FlockScene::load(folder.path("a.toml")).unwrap().game, text);
    scene.set("game.level=2").unwrap();
    assert!(scene.game.contains("lives = three") && scene.game.contains("level = 2"));
}

#[test]
fn a_count_of_one_is_singular_in_messages() {
    let half = "[[obstacles]]\n[[goals]]\n".repeat(5001);
    let error = FlockScene::from_toml(&half).unwrap_err();
    assert!(error.message().contains("of 1 flock may"), "{error}");
    let mut scene = FlockScene::from_toml("[[goals]]").unwrap();
    let error = scene.set("goals.1.weight=2").unwrap_err();
    assert!(error.message().contains("has 1 item,"), "{error}");
}
