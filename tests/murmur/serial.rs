//! Settings through Serde.

use std::fmt::Debug;

use bevy::prelude::*;
use bevy_murmur::{Placed, prelude::*};
use serde::{Serialize, de::DeserializeOwned};

/// What comes back from JSON, RON and a format with no field names.
pub fn round_trips<T: Serialize + DeserializeOwned>(value: &T) -> [T; 3] {
    [
        serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap(),
        ron::from_str(&ron::to_string(value).unwrap()).unwrap(),
        postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap(),
    ]
}

#[track_caller]
fn assert_round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    for back in round_trips(&value) {
        assert_eq!(back, value);
    }
}

#[test]
fn settings_come_back_to_the_bit() {
    for name in FlockScene::preset_names() {
        let scene = FlockScene::preset(name).unwrap();
        assert_eq!(
            toml::from_str(&toml::to_string(&scene).unwrap()),
            Ok(scene.clone())
        );
        assert_round_trips(scene);
    }
    assert_round_trips(FlockScene::from_toml(include_str!("../stored/scene-1.toml")).unwrap());
    for color in [
        Color::WHITE,
        Color::srgb(0.1, 0.2, 0.3),
        Color::hsl(9.0, 0.5, 0.5),
    ] {
        assert_round_trips(Look::plain(Silhouette::Fish, 0.1, color));
    }
    assert_round_trips(Edges::Steer);
    assert_round_trips(Placed::at(
        Vec3::X,
        Obstacle::solid(Region::capsule(1.0, 2.0)),
    ));
}

#[test]
fn what_is_left_out_has_its_default_and_what_is_wrong_is_named() {
    let read = serde_json::from_str::<Flock>;
    let mut expected = Flock::new_2d(80.0, 60.0);
    expected.separation.radius = 3.0;
    let written = r#"{"world": {"size": [80, 60]}, "separation": {"radius": 3}}"#;
    assert_eq!(read(written).unwrap(), expected);
    for (written, mentions) in [
        (
            r#"{"speed": {"min": -1}}"#,
            "speed.min is -1.0, but must be",
        ),
        (r#"{"boyds": 5}"#, "boyds is not a setting"),
        (r#"{"engine": "steam"}"#, "`gpu-brute`"),
        (r#"{"dt": null}"#, "a number"),
        (r#"{"world": {"size": [1]}}"#, "[x, y] or"),
        (r#"{"look": {"color": "é"}}"#, "no colour"),
    ] {
        let message = read(written).unwrap_err().to_string();
        assert!(message.contains(mentions), "{message}");
    }
}
