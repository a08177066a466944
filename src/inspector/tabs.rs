//! The panel's pages.

mod flock;
mod plots;
mod world;

use bevy_egui::egui::{self, RichText, Ui};

use super::Frame;

const HELP_HEIGHT: f32 = 42.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Flock,
    Look,
    World,
    Plots,
    File,
}

const TABS: [Tab; 5] = [Tab::Flock, Tab::Look, Tab::World, Tab::Plots, Tab::File];

#[derive(Default)]
pub(super) struct Tabs {
    open: Tab,
    /// The number of the selected flock.
    pub flock: usize,
    plots: plots::Plots,
}

impl Frame<'_> {
    pub(super) fn show_tabs(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let width = (ui.available_width() - 6.0 - 4.0 * ui.spacing().item_spacing.x) / 5.0;
            for tab in TABS {
                let button = ui.add_sized(
                    [width, 24.0],
                    egui::Button::selectable(self.inspector.tabs.open == tab, format!("{tab:?}")),
                );
                if self
                    .inspector
                    .controls
                    .track(&format!("tab={tab:?}").to_lowercase(), button)
                    .clicked()
                {
                    self.inspector.tabs.open = tab;
                }
            }
        });
        ui.separator();
        let tab = self.inspector.tabs.open;
        let page = egui::ScrollArea::vertical()
            .id_salt(tab as u8)
            .auto_shrink(false)
            .max_height(ui.available_height() - HELP_HEIGHT);
        page.scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysVisible)
            .show(ui, |ui| self.show_tab(ui, tab));
        ui.separator();
        let help = self.inspector.controls.help.take();
        ui.label(
            RichText::new(
                help.as_deref()
                    .unwrap_or("Point at anything to learn what it does. K lists the keys."),
            )
            .small()
            .weak(),
        );
    }

    fn show_tab(&mut self, ui: &mut Ui, tab: Tab) {
        match tab {
            Tab::Flock => self.show_flock(ui),
            Tab::Look => self.show_look(ui),
            Tab::World => self.show_world(ui),
            Tab::Plots => self.show_plots(ui),
            Tab::File => self.show_file(ui),
        }
    }
}

pub(super) fn subheading(ui: &mut Ui, text: &str) {
    ui.add_space(5.0);
    ui.label(
        RichText::new(text.to_uppercase())
            .size(11.0)
            .weak()
            .extra_letter_spacing(1.0),
    );
}

#[cfg(test)]
mod tests {
    use bevy::prelude::*;

    use super::*;
    use crate::{inspector::Inspector, *};

    fn leaves(value: &toml::Value, path: &str, keys: &mut Vec<String>) {
        match value {
            toml::Value::Table(table) => table
                .iter()
                .for_each(|(name, value)| leaves(value, &settings::join(path, name), keys)),
            toml::Value::Array(items) if items.first().is_some_and(toml::Value::is_table) => {
                leaves(&items[0], &settings::join(path, 0), keys)
            }
            _ => keys.push(path.to_owned()),
        }
    }

    /// The settings are taken from the scene's file, and the controls from a real pass over every page.
    #[test]
    fn every_setting_in_a_scene_file_has_a_control() {
        let mut scene = FlockScene::default();
        settings::Settings::fields(&mut scene, &mut |_, value| {
            if let settings::Value::List(list) = value {
                list.add();
            }
        });
        scene
            .flocks_mut()
            .for_each(|flock| flock.reactions.push(default()));
        let mut wanted = Vec::new();
        leaves(
            &scene.to_toml().parse::<toml::Table>().unwrap().into(),
            "",
            &mut wanted,
        );
        wanted.retain(|key| key != "version");
        assert!(
            wanted.len() > 200 && wanted.contains(&"other_flocks.0.reactions.0.radius".to_owned())
        );

        let (mut run, mut inspector, context) = (
            Headless::new(scene),
            Inspector::default(),
            egui::Context::default(),
        );
        context.memory_mut(|memory| memory.set_everything_is_visible(true));
        for (tab, flock) in TABS.into_iter().flat_map(|tab| [(tab, 0), (tab, 1)]) {
            inspector.tabs.flock = flock;
            let scene = inspector.document.read(run.world_mut());
            let mut frame = Frame {
                inspector: &mut inspector,
                world: run.world_mut(),
                scene,
            };
            context
                .run_ui(default(), |ui| frame.show_tab(ui, tab))
                .textures_delta
                .clear();
        }
        wanted.retain(|key| !inspector.controls.places.contains_key(key));
        assert!(wanted.is_empty(), "no control for {wanted:?}");
    }
}
