//! What players have stored opens whole.

use std::{fs, path::Path};

use bevy_murmur::SceneText;

use crate::app::game::{
    level::Level,
    pilot::{Pilot, play},
    settings::{Quality, Setting, Settings},
    storage::Storage,
};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored");

pub fn stored_level(file: &str) -> Level {
    let text = SceneText::read(Path::new(STORED).join(file)).unwrap();
    Level::read(format!("file:{file}"), &text).unwrap()
}

#[test]
fn a_level_of_format_one_opens_whole() {
    let Level { scene, plan, .. } = stored_level("level-1.toml");
    assert_eq!(scene.flocks().count(), 3);
    assert_eq!(scene.obstacles.len(), 1);
    assert_eq!(scene.zones.len(), 1);
    assert_eq!(plan.title, "Stored");
    assert_eq!(plan.hint, "Every key.");
    assert_eq!(plan.daylight, 90.5);
    assert_eq!(plan.stars, [0.4, 0.6, 0.8]);
    assert_eq!(plan.light.x, -500.0);
    assert_eq!(plan.grounds[1].y, -200.0);
    assert_eq!(plan.gpu_boids, Some(5000));
    assert_eq!(plan.hawks.as_deref(), Some("hawks"));
    assert_eq!(plan.bold[0], "crows");
    assert_eq!(plan.roosts[1].flock, "crows");
    assert_eq!(plan.roosts[1].position.y, -250.0);
    assert_eq!(plan.roosts[1].radius, 55.0);
}

#[test]
fn the_levels_of_release_one_keep_their_names_and_numbers_and_copies_of_them_can_be_won() {
    let names = "first-light the-gap crosswind windmills hawks two-roosts over-and-under nightfall";
    for (name, number) in names.split(' ').zip(1..) {
        assert_eq!(Level::named(&number.to_string()).unwrap().key, name);
        let copy = stored_level(&format!("levels-1/{name}.toml"));
        assert!(copy.land().is_none());
        assert!(play(&copy, 1, Pilot::Skilled).result().is_some(), "{name}");
    }
}

#[test]
fn a_level_with_land_opens_whole() {
    let level = stored_level("level-land-1.toml");
    let land = level.valley().unwrap();
    assert_eq!((land.seed, land.water), (7, Some(-20.0)));
    let hill = &land.hills[0];
    assert_eq!([hill.height, hill.width, hill.slope], [120.0, 300.0, 90.0]);
    assert_eq!(hill.along[1].to_array(), [400.0, -500.0]);
    let kinds = format!("{:?}", Vec::from_iter(land.things.iter().map(|it| it.kind)));
    assert_eq!(kinds, "[Tree, Barn, Mill, Net, Fire, Field, Reeds]");
    let net = &land.things[3];
    assert_eq!(
        (net.size, net.angle, net.lift),
        ([200.0, 150.0], 30.0, 40.0)
    );
    // The same file must always give the same ground. The roost is 110 above the hill's top.
    let roost = level.plan.roosts[0].position.y;
    assert!((roost - 28.997).abs() < 0.01, "{roost}");
}

fn folder_with(settings: &[u8]) -> (tempfile::TempDir, Storage) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("settings.toml"), settings).unwrap();
    let storage = Storage::at(&folder.path().join("progress.toml"));
    (folder, storage)
}

#[test]
fn settings_of_format_one_open_whole_with_or_without_a_byte_order_mark() {
    let text = fs::read_to_string(Path::new(STORED).join("settings-1.toml")).unwrap();
    for text in [format!("\u{feff}{}", text.replace('\n', "\r\n")), text] {
        let (_folder, storage) = folder_with(text.as_bytes());
        let settings = Settings::open(&storage);
        assert_eq!((settings.volume, settings.interface_size), (30, 120));
        assert!(settings.full_screen && settings.reduced_motion);
        assert_eq!(
            (settings.quality, settings.message),
            (Some(Quality::Low), None)
        );
    }
}

#[test]
fn damaged_settings_are_set_aside_with_the_cause() {
    for (damaged, cause) in [
        ("version = 1\nvolume = 250", "volume must be from 0 to 100"),
        ("version = 1\nquality = 'LOW'", "`high` in `quality`"),
        ("version = 1\nloudness = 3", "`loudness`"),
        ("version = 1\n\nvolume =", "line 3"),
        ("volume = 30", "version must be 1"),
    ] {
        let (folder, storage) = folder_with(damaged.as_bytes());
        let settings = Settings::open(&storage);
        assert_eq!(settings.volume, Settings::default().volume);
        let message = settings.message.unwrap();
        let aside = "settings.damaged-1.toml";
        assert!(
            message.contains(aside) && message.contains(cause),
            "{message}"
        );
        assert_eq!(
            fs::read_to_string(folder.path().join(aside)).unwrap(),
            damaged
        );
    }
}

#[test]
fn newer_settings_are_left_alone() {
    let (folder, storage) = folder_with(b"version = 2");
    let mut settings = Settings::open(&storage);
    settings.change(Setting::Volume, true, &storage);
    assert!(settings.message.unwrap().contains("newer"));
    assert_eq!(
        fs::read(folder.path().join("settings.toml")).unwrap(),
        b"version = 2"
    );
}
