//! Opens what the page's address asks for, and puts the scene back in it as a link.

use bevy::prelude::*;
use bevy_murmur::{FlockScene, Inspector};

use super::{link, page};
use crate::app::{
    explorer::{self, CornerButton},
    game::{self, Level},
    shared::scenes,
};

/// An address can be very long, and a message repeats only this much of a name in it.
const LONGEST_NAME: usize = 40;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, report_copy);
    let button = CornerButton {
        label: "Copy link",
        help: "Copies an address that opens this scene, with every setting.",
        action: copy_link,
    };
    explorer::add_button(app, button);
}

/// A bad address gives a message over the default scene.
pub fn open(app: &mut App) {
    if let Err(why) = try_open(app) {
        app.world_mut().resource_mut::<Inspector>().notify(Err(why));
        explore_preset(app, scenes::OPENING_PRESET).ok();
    }
}

fn try_open(app: &mut App) -> Result<(), String> {
    let text = match page::parameter("scene") {
        Some(packed) => Some(link::unpack(&packed)?),
        None => None,
    };
    match (page::parameter("play"), text) {
        (Some(_), Some(text)) => {
            let mut level = Level::read(String::new(), &text).map_err(|error| error.to_string())?;
            level.key = format!("link:{}", level.plan.title);
            game::start_with(app, Some(level), None);
        }
        (Some(name), None) if name.is_empty() => game::start_with(app, None, None),
        (Some(name), None) => game::start_with(app, Some(Level::named(&name)?), None),
        (None, Some(text)) => {
            let scene = scenes::read(&text).map_err(|error| error.to_string())?;
            explorer::start_with(app, "from a link", None, scene);
        }
        (None, None) => {
            let name = page::parameter("preset");
            explore_preset(app, name.as_deref().unwrap_or(scenes::OPENING_PRESET))?;
        }
    }
    Ok(())
}

fn explore_preset(app: &mut App, name: &str) -> Result<(), String> {
    let name: String = name.chars().take(LONGEST_NAME).collect();
    let scene = scenes::preset(&name).map_err(as_sentence)?;
    explorer::start_with(app, &name.to_ascii_lowercase(), None, scene);
    Ok(())
}

fn as_sentence(mut words: String) -> String {
    if let Some(first_letter) = words.get_mut(..1) {
        first_letter.make_ascii_uppercase();
    }
    words + "."
}

/// Puts the scene that is flying in the address.
pub fn put_scene(world: &mut World) -> Result<(), String> {
    let mut query = world.query::<&FlockScene>();
    let scene = query
        .iter(world)
        .next()
        .ok_or("There is no scene to link to.")?;
    page::put_in_address(&link::pack(scene)?);
    Ok(())
}

fn copy_link(world: &mut World) {
    match put_scene(world) {
        Ok(()) => page::copy_address(),
        Err(why) => world.resource_mut::<Inspector>().notify(Err(why)),
    }
}

fn report_copy(mut inspector: ResMut<Inspector>) {
    const REFUSED: &str = "The browser would not copy the link. It is in the address bar.";
    match page::take_copy_result() {
        Some(true) => inspector.notify(Ok("Link copied.".into())),
        Some(false) => inspector.notify(Err(REFUSED.into())),
        None => {}
    }
}
