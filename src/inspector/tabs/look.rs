//! The page for how the selected flock looks, and for the backdrop.

use bevy::color::Luminance;
use bevy_egui::egui::Ui;

use super::selection::{choose_flock, edit_flock};
use crate::{
    inspector::{
        controls::{Controls, form},
        document::Document,
        style::subheading,
    },
    model::look::{Look, Palette, rgb},
    scene::{FlockScene, Scenery},
    settings::join,
};

/// A backdrop that one button sets.
struct Mood {
    name: &'static str,
    sky: u32,
    horizon: u32,
    scenery: Scenery,
    /// Whether boids have to be dark to show on it.
    is_light: bool,
    has_light_panel: bool,
}

const MOODS: [Mood; 4] = [
    Mood {
        name: "Night",
        sky: 0x070b18,
        horizon: 0x101a33,
        scenery: Scenery::Plain,
        is_light: false,
        has_light_panel: false,
    },
    Mood {
        name: "Day",
        sky: 0xe4eefa,
        horizon: 0xfbf8f1,
        scenery: Scenery::Plain,
        is_light: true,
        has_light_panel: true,
    },
    Mood {
        name: "Dusk",
        sky: 0x39487c,
        horizon: 0xf7a765,
        scenery: Scenery::Dusk,
        is_light: true,
        has_light_panel: false,
    },
    Mood {
        name: "Sea",
        sky: 0x0f6486,
        horizon: 0x03101f,
        scenery: Scenery::Sea,
        is_light: false,
        has_light_panel: false,
    },
];

pub(super) fn show(
    ui: &mut Ui,
    controls: &mut Controls,
    document: &mut Document,
    is_panel_light: &mut bool,
) {
    choose_flock(ui, controls, document);
    edit_flock(document, |flock, usual, path| {
        let look = join(path, "look");
        form::all(ui, controls, &mut flock.look, &mut usual.look, &look);
        form::only(ui, controls, flock, usual, path, &|name, _| name == "model");
    });
    subheading(ui, "Backdrop");
    ui.horizontal(|ui| {
        let help = "Set the backdrop, and colours that show on it.";
        for mood in &MOODS {
            if controls.button(ui, mood.name, help) {
                mood.apply(&mut document.scene);
                *is_panel_light = mood.has_light_panel;
            }
        }
        let light_panel = ui.checkbox(is_panel_light, "Light panel");
        controls.explained("light_panel", "A light or a dark panel.", light_panel);
    });
    let mut usual = document.as_opened.stage;
    form::all(ui, controls, &mut document.scene.stage, &mut usual, "stage");
}

impl Mood {
    fn apply(&self, scene: &mut FlockScene) {
        scene.stage.sky = rgb(self.sky);
        scene.stage.horizon = rgb(self.horizon);
        scene.stage.scenery = self.scenery;
        for flock in scene.flocks_mut() {
            self.make_visible(&mut flock.look);
        }
    }

    /// Changes the colours that would not show on this backdrop.
    fn make_visible(&self, look: &mut Look) {
        if self.is_light {
            look.depth_color = rgb(self.sky);
            look.palette = Palette::Ink;
            if look.color.luminance() > 0.6 {
                look.color = rgb(0x171a26);
            }
        } else {
            look.depth_color = rgb(self.horizon);
            if look.palette == Palette::Ink {
                look.palette = Palette::Twilight;
            }
            if look.color.luminance() < 0.05 {
                look.color = rgb(0xf2f4f8);
            }
        }
    }
}
