//! The panel's pages.

mod file;
mod flock;
mod look;
mod plots;
mod selection;
mod world;

use bevy_egui::egui::{self, RichText, Ui, scroll_area::ScrollBarVisibility};

use super::resource::{Inspector, Tab};

const TABS: [Tab; 5] = [Tab::Flock, Tab::Look, Tab::World, Tab::Plots, Tab::File];

const HELP_HEIGHT: f32 = 42.0;
const FIRST_HELP: &str = "Point at anything to learn what it does. K lists the keys.";

/// The row of tabs, the open page, and the line of help under it.
pub(super) fn show(ui: &mut Ui, inspector: &mut Inspector) {
    ui.horizontal(|ui| choose_tab(ui, inspector));
    ui.separator();
    egui::ScrollArea::vertical()
        .id_salt(inspector.tab as u8)
        .auto_shrink(false)
        .max_height(ui.available_height() - HELP_HEIGHT)
        .scroll_bar_visibility(ScrollBarVisibility::AlwaysVisible)
        .show(ui, |ui| show_page(ui, inspector));
    ui.separator();
    let help = inspector.controls.help.take();
    let help = help.as_deref().unwrap_or(FIRST_HELP);
    ui.label(RichText::new(help).small().weak());
}

fn choose_tab(ui: &mut Ui, inspector: &mut Inspector) {
    let count = TABS.len() as f32;
    let gaps = (count - 1.0) * ui.spacing().item_spacing.x;
    let width = (ui.available_width() - 6.0 - gaps) / count;
    for tab in TABS {
        let button = egui::Button::selectable(inspector.tab == tab, format!("{tab:?}"));
        let button = ui.add_sized([width, 24.0], button);
        let key = format!("tab={tab:?}").to_lowercase();
        if inspector.controls.track(&key, button).clicked() {
            inspector.tab = tab;
        }
    }
}

fn show_page(ui: &mut Ui, inspector: &mut Inspector) {
    let Inspector {
        controls, document, ..
    } = inspector;
    match inspector.tab {
        Tab::Flock => flock::show(ui, controls, document),
        Tab::Look => look::show(ui, controls, document, &mut inspector.is_light),
        Tab::World => world::show(ui, controls, document, &mut inspector.overlays),
        Tab::Plots => plots::show(ui, controls, &inspector.samples),
        Tab::File => file::show(ui, inspector),
    }
}

#[cfg(test)]
mod tests {
    use bevy::prelude::*;

    use super::*;
    use crate::{
        FlockScene, Headless,
        settings::{Settings, Value, join},
    };

    /// A scene with one item in every list.
    fn full_scene() -> FlockScene {
        let mut scene = FlockScene::default();
        scene.fields(&mut |_, value| {
            if let Value::List(list) = value {
                list.add();
            }
        });
        for flock in scene.flocks_mut() {
            flock.reactions.push(default());
        }
        scene
    }

    fn leaves(value: &toml::Value, path: &str, keys: &mut Vec<String>) {
        match value {
            toml::Value::Table(table) => {
                for (name, value) in table {
                    leaves(value, &join(path, name), keys);
                }
            }
            toml::Value::Array(items) if items.first().is_some_and(toml::Value::is_table) => {
                leaves(&items[0], &join(path, 0), keys);
            }
            _ => keys.push(path.to_owned()),
        }
    }

    /// The settings are taken from the scene's file, and the controls from a real pass over every
    /// page.
    #[test]
    fn every_setting_in_a_scene_file_has_a_control() {
        let scene = full_scene();
        let file: toml::Table = scene.to_toml().parse().unwrap();
        let mut wanted = Vec::new();
        leaves(&file.into(), "", &mut wanted);
        wanted.retain(|key| key != "version");
        assert!(wanted.len() > 200);
        assert!(wanted.contains(&"other_flocks.0.reactions.0.radius".to_owned()));

        let mut run = Headless::new(scene);
        let mut inspector = Inspector::default();
        let context = egui::Context::default();
        context.memory_mut(|memory| memory.set_everything_is_visible(true));
        for tab in TABS {
            for flock in [0, 1] {
                inspector.tab = tab;
                inspector.document.select_flock(flock);
                inspector.document.read(run.world_mut());
                let mut output = context.run_ui(default(), |ui| show_page(ui, &mut inspector));
                output.textures_delta.clear();
            }
        }
        wanted.retain(|key| !inspector.controls.places.contains_key(key));
        assert!(wanted.is_empty(), "no control for {wanted:?}");
    }
}
