//! The game, worked with a gamepad's events and nothing else.

use bevy::prelude::{GamepadButton::*, *};
use bevy_murmur::prelude::*;

use super::rig::Rig;
use crate::app::{
    game::{
        level::Level,
        progress::Progress,
        settings::{Quality, Settings},
        state::Screen,
        storage::Storage,
    },
    shared::mode::Mode,
};

const SIZE: UVec2 = UVec2::new(800, 450);

fn tap_all(rig: &mut Rig, buttons: &[GamepadButton]) -> Screen {
    for button in buttons {
        rig.tap(*button);
    }
    rig.screen()
}

#[test]
fn a_flat_level_and_a_valley_are_chosen_won_and_left() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new(SIZE, folder.path(), None);
    assert_eq!(tap_all(&mut rig, &[South]), Screen::Levels);
    // The list opens on the first level that is not yet won, and has four to a row.
    for (moves, name) in [
        (&[][..], "first-light"),
        (&[DPadDown, DPadDown, DPadLeft], "stubble"),
    ] {
        tap_all(&mut rig, moves);
        assert_eq!(tap_all(&mut rig, &[South]), Screen::Ready);
        assert_eq!(rig.round().level.key, name);
        rig.fly_until(|round| round.stars() > 0);
        assert_eq!(tap_all(&mut rig, &[North]), Screen::Ended);
        assert_eq!(
            tap_all(&mut rig, &[South]),
            Screen::Ended,
            "a stray tap is ignored"
        );
        rig.wait(60);
        assert_eq!(tap_all(&mut rig, &[East]), Screen::Levels);
        let stored = Progress::open(Storage::at(&folder.path().join("progress.toml")));
        assert!(stored.best(name).is_some_and(|best| best.stars > 0));
    }
}

#[test]
fn every_setting_is_changed_and_is_there_after_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new(SIZE, folder.path(), None);
    assert_eq!(
        tap_all(&mut rig, &[DPadDown, DPadDown, South]),
        Screen::Settings
    );
    tap_all(
        &mut rig,
        &[DPadLeft, DPadLeft, DPadDown, South, DPadDown, DPadRight],
    );
    // The stick does as the cross does, once for a short push.
    rig.push_stick(Vec2::NEG_Y);
    rig.settle();
    rig.push_stick(Vec2::ZERO);
    rig.settle();
    tap_all(&mut rig, &[DPadRight, DPadDown, DPadLeft]);
    assert_eq!(tap_all(&mut rig, &[DPadDown, South]), Screen::Title);
    drop(rig);

    let mut rig = Rig::new(SIZE, folder.path(), None);
    let world = rig.app.world_mut();
    let settings = world.resource::<Settings>().clone();
    assert_eq!((settings.volume, settings.interface_size), (50, 110));
    assert_eq!(settings.quality, Some(Quality::High));
    assert!(settings.full_screen && settings.reduced_motion);
    let window = world.query::<&Window>().single(world).unwrap();
    assert_ne!(window.mode, bevy::window::WindowMode::Windowed);
}

#[test]
fn a_round_stands_still_under_its_menus_and_pauses_when_the_gamepad_goes() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new(SIZE, folder.path(), Level::named("1").ok());
    assert_eq!(tap_all(&mut rig, &[RightTrigger2]), Screen::Playing);
    assert_eq!(tap_all(&mut rig, &[Start]), Screen::Paused);
    let seconds = rig.round().seconds();
    assert_eq!(
        tap_all(&mut rig, &[DPadDown, DPadDown, DPadDown, South]),
        Screen::Settings
    );
    rig.wait(60);
    assert_eq!(tap_all(&mut rig, &[East]), Screen::Paused);
    assert_eq!(rig.round().seconds(), seconds);
    assert_eq!(tap_all(&mut rig, &[East]), Screen::Playing);
    assert!(rig.round().seconds() > seconds && rig.round().last_clap.is_none());
    rig.plug_in(false);
    assert_eq!(rig.screen(), Screen::Paused);
}

#[test]
fn the_free_flight_and_the_explorer_are_reached_and_left() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new(SIZE, folder.path(), None);
    tap_all(&mut rig, &[DPadDown, South]);
    assert!(rig.round().level.is_free());
    assert_eq!(
        tap_all(&mut rig, &[Start, DPadDown, DPadDown, South, East]),
        Screen::Title
    );
    for button in [DPadDown, DPadDown, DPadDown, South] {
        rig.tap(button);
    }
    let world = rig.app.world_mut();
    assert_eq!(*world.resource::<State<Mode>>(), Mode::Explorer);
    assert_eq!(world.query::<&HeightMap>().iter(world).count(), 0);
    assert_eq!(tap_all(&mut rig, &[Start]), Screen::Title);
}
