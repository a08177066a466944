//! Takes pictures of the game as the test pilot plays it. `scripts/game-pictures` runs these.

use std::{env, fs, path::PathBuf};

use bevy::{app::SpawnScene, prelude::*};

use super::rig::Rig;
use crate::app::game::{
    device::Device,
    level::Level,
    pilot::{Pilot, Player},
    session::start_level,
    settings::Settings,
    state::Screen,
};

const SIZES: [UVec2; 4] = [
    UVec2::new(1920, 1080),
    UVec2::new(390, 844),
    UVec2::new(844, 390),
    UVec2::new(1280, 720),
];

struct Album {
    rig: Rig,
    folder: PathBuf,
    _data: tempfile::TempDir,
}

impl Album {
    fn new(size: UVec2, level: Option<Level>) -> Self {
        let folder = env::var_os("MURMUR_PICTURES").expect("MURMUR_PICTURES, a folder to fill");
        let data = tempfile::tempdir().unwrap();
        fs::write(
            data.path().join("settings.toml"),
            "version = 1\nquality = 'high'",
        )
        .unwrap();
        let mut rig = Rig::new(size, data.path(), level);
        // The pilot has a gamepad, but the prompts are to be those that most players see.
        rig.app.add_systems(
            SpawnScene,
            |window: Single<&Window>, mut device: ResMut<Device>| {
                let is_phone = window.size().min_element() == 390.0;
                *device = if is_phone {
                    Device::Touch
                } else {
                    Device::Desk
                };
            },
        );
        Self {
            rig,
            folder: folder.into(),
            _data: data,
        }
    }

    fn save(&mut self, name: &str) {
        let path = self.folder.join(format!("{name}.png"));
        self.rig.picture().save_png(path).unwrap();
    }

    fn save_sizes(&mut self, name: &str, sizes: &[UVec2]) {
        for size in sizes {
            self.rig.resize(*size);
            self.save(&format!("{}x{}-{name}", size.x, size.y));
        }
    }

    fn show(&mut self, screen: Screen, name: &str) {
        self.rig
            .app
            .world_mut()
            .resource_mut::<NextState<Screen>>()
            .set(screen);
        self.rig
            .wait(if screen == Screen::Farewell { 400 } else { 60 });
        self.save_sizes(name, &SIZES);
    }
}

#[test]
#[ignore = "for scripts/game-pictures"]
fn every_level_and_screen() {
    let mut album = Album::new(SIZES[3], None);
    album.show(Screen::Title, "title");
    album.show(Screen::Settings, "settings");
    for (index, level) in Level::built_in().iter().enumerate() {
        let name = format!("{:02}-{}", index + 1, level.key);
        start_level(album.rig.app.world_mut(), index);
        album.rig.settle();
        album.rig.wait(240);
        album.save_sizes(&format!("{name}-start"), &SIZES);
        if level.is_free() {
            continue;
        }
        album.rig.tap(GamepadButton::South);
        // A second flock is on its way by then, to a roost with birds in it.
        let mut player = Player::new(level, 1, Pilot::Skilled);
        let mut turns_lit = 0;
        while album.rig.round().seconds() < 40.0 || turns_lit < 3 {
            album.rig.fly(&mut player);
            turns_lit = if album.rig.round().is_shining {
                turns_lit + 1
            } else {
                0
            };
            assert!(!album.rig.round().is_over());
        }
        album.save_sizes(&format!("{name}-play"), &SIZES);
        if index == 0 {
            album.show(Screen::Paused, "pause");
            album.rig.tap(GamepadButton::Start);
        }
        album.rig.fly_until(|round| round.stars() > 0);
        album.rig.tap(GamepadButton::North);
        assert_eq!(album.rig.screen(), Screen::Ended);
        if index == 0 || level.is_finale() {
            album.rig.wait(240);
            album.save_sizes(&format!("{name}-won"), &SIZES);
        }
        if level.is_finale() {
            album.show(Screen::Farewell, "ending");
        }
    }
    start_level(album.rig.app.world_mut(), 1);
    album.rig.settle();
    album.rig.tap(GamepadButton::South);
    album.rig.wait(8000);
    album.save_sizes("dusk", &SIZES[3..]);
    album.rig.wait(1000);
    album.show(Screen::Ended, "lost");
    album.show(Screen::Levels, "levels");
}

#[test]
#[ignore = "for scripts/game-pictures"]
fn a_flight_for_the_readme() {
    let mut level = Level::named("windmills").unwrap();
    // A GIF is small only if its sky stands still.
    level.plan.daylight = 1e9;
    let mut player = Player::new(&level, 1, Pilot::Skilled);
    let mut album = Album::new(SIZES[3], Some(level));
    album
        .rig
        .app
        .world_mut()
        .resource_mut::<Settings>()
        .reduced_motion = true;
    album.rig.wait(240);
    album.rig.tap(GamepadButton::South);
    album.rig.fly_until(|round| round.light.x > 90.0);
    let mut frames_left = 18;
    for frame in 0.. {
        album.rig.fly(&mut player);
        album.save(&format!("frame-{frame:03}"));
        frames_left -= u32::from(album.rig.round().home() > 130);
        if frames_left == 0 {
            break;
        }
        assert!(frame < 400, "no flock came home");
    }
}

#[test]
#[ignore = "for scripts/game-pictures"]
fn a_valley_for_the_readme() {
    let mut album = Album::new(SIZES[3], Level::named("the-gorge").ok());
    album.rig.wait(240);
    album.rig.tap(GamepadButton::South);
    album
        .rig
        .fly_until(|round| round.light.z < 880.0 && round.is_shining);
    album.save("valley");
}
