//! The page for the world and what is placed in it, and the backdrop's moods.

use bevy_egui::egui::Ui;

use super::subheading;
use crate::{
    inspector::Frame,
    model::look::{Palette, rgb},
    scene::{FlockScene, Scenery},
    settings::{Value, join},
};

/// A name, the colours of sky and horizon, the scenery, and whether it is light.
const MOODS: [(&str, u32, u32, Scenery, bool); 4] = [
    ("Night", 0x070b18, 0x101a33, Scenery::Plain, false),
    ("Day", 0xe4eefa, 0xfbf8f1, Scenery::Plain, true),
    ("Dusk", 0x39487c, 0xf7a765, Scenery::Dusk, true),
    ("Sea", 0x0f6486, 0x03101f, Scenery::Sea, false),
];

impl Frame<'_> {
    pub(super) fn show_world(&mut self, ui: &mut Ui) {
        self.choose_flock(ui);
        self.edit_flock(|controls, flock, usual, path| {
            controls.group(
                ui,
                &mut flock.world,
                &mut usual.world,
                &join(path, "world"),
                &|_, _| true,
            )
        });
        subheading(ui, "Overlays");
        let (controls, overlays) = (&mut self.inspector.controls, &mut self.inspector.overlays);
        ui.horizontal(|ui| {
            controls.explained(
                "overlay=box",
                "Outline the flock's world. (B)",
                ui.checkbox(&mut overlays.world, "World"),
            );
            controls.explained(
                "overlay=cells",
                "Outline the cells of the grid or tree that hold boids, on a CPU engine. (G)",
                ui.checkbox(&mut overlays.cells, "Grid or tree"),
            );
            controls.explained(
                "overlay=fields",
                "Mark influences, goals, paths and emitters.",
                ui.checkbox(&mut overlays.fields, "Fields"),
            );
        });
        subheading(ui, "In the world");
        let is_placed = |name: &str, value: &Value| {
            matches!(value, Value::List(_)) && !["reactions", "other_flocks"].contains(&name)
        };
        controls.group(
            ui,
            &mut self.scene,
            &mut FlockScene::default(),
            "",
            &is_placed,
        );
    }

    pub(super) fn choose_mood(&mut self, ui: &mut Ui) {
        let inspector = &mut *self.inspector;
        ui.horizontal(|ui| {
            for (name, sky, horizon, scenery, is_light) in MOODS {
                if inspector.controls.button(
                    ui,
                    name,
                    "Set the backdrop, and colours that show on it.",
                ) {
                    let stage = &mut self.scene.stage;
                    (stage.sky, stage.horizon, stage.scenery) = (rgb(sky), rgb(horizon), scenery);
                    inspector.is_light = name == "Day";
                    for look in self.scene.flocks_mut().map(|flock| &mut flock.look) {
                        look.depth_color = rgb(if is_light { sky } else { horizon });
                        if is_light != (look.palette == Palette::Ink) {
                            look.palette = if is_light {
                                Palette::Ink
                            } else {
                                Palette::Twilight
                            };
                        }
                        let luminance = bevy::color::Luminance::luminance(&look.color);
                        if if is_light {
                            luminance > 0.6
                        } else {
                            luminance < 0.05
                        } {
                            look.color = rgb(if is_light { 0x171a26 } else { 0xf2f4f8 });
                        }
                    }
                }
            }
            inspector.controls.explained(
                "light_panel",
                "A light or a dark panel.",
                ui.checkbox(&mut inspector.is_light, "Light panel"),
            );
        });
    }
}
