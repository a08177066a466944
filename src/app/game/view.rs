//! Shows a round: its place, the birds that are home, and the marks and effects over them.

mod branches;
mod camera;
mod effects;
mod effort;
mod evening;
mod ground;
mod labels;
mod lantern;
mod marks;
mod material;
mod models;
mod perched;
mod place;
mod roosting;
mod scatter;
mod sculpt;
mod signs;

use bevy::prelude::*;

pub use self::camera::Shot;

pub fn plugin(app: &mut App) {
    app.add_plugins((
        material::plugin,
        place::plugin,
        lantern::plugin,
        evening::plugin,
        camera::plugin,
        effort::plugin,
        roosting::plugin,
        perched::plugin,
        marks::plugin,
        signs::plugin,
        effects::plugin,
    ));
}
