//! The pages for the selected flock: how it flies and how it looks.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::subheading;
use crate::{
    flock::Flock,
    inspector::{Frame, controls::Controls},
    model::look::{ColorBy, rgb},
    rules::{Attitude, Reaction},
    settings::{Value, join},
};

/// From the Okabe-Ito set, which colour-blind people can tell apart.
const NEW_FLOCK_COLORS: [u32; 5] = [0xe69f00, 0x56b4e9, 0xcc79a7, 0x009e73, 0xf0e442];

const COMMON: [(&str, &str); 9] = [
    ("separation.weight", "Separation"),
    ("separation.radius", "    within"),
    ("alignment.weight", "Alignment"),
    ("alignment.radius", "    within"),
    ("cohesion.weight", "Cohesion"),
    ("cohesion.radius", "    within"),
    ("speed.cruise", "Cruising speed"),
    ("speed.max", "Top speed"),
    ("world.edges", "Edges"),
];

impl Frame<'_> {
    /// Shows controls for the selected flock, given also the values to reset to and its place in the scene file.
    pub(super) fn edit_flock(
        &mut self,
        contents: impl FnOnce(&mut Controls, &mut Flock, &mut Flock, &str),
    ) {
        let number = self.flock_number();
        let path = if number == 0 {
            String::new()
        } else {
            join("other_flocks", number - 1)
        };
        let mut usual = self
            .inspector
            .document
            .as_opened
            .flocks()
            .nth(number)
            .cloned()
            .unwrap_or_default();
        let controls = &mut self.inspector.controls;
        self.scene.sharing_world(|scene| {
            scene
                .flocks_mut()
                .nth(number)
                .map(|flock| contents(controls, flock, &mut usual, &path))
        });
    }

    pub(super) fn show_flock(&mut self, ui: &mut Ui) {
        self.choose_flock(ui);
        let name = self.flock().name.clone();
        self.edit_flock(|controls, flock, usual, _| {
            controls.shortcut(ui, flock, usual, "boids", "Boids");
            controls.shortcut(ui, flock, usual, "engine", "Engine");
            choose_dimensions(ui, controls, flock);
            let speed = flock.speed;
            COMMON
                .into_iter()
                .for_each(|(key, label)| controls.shortcut(ui, flock, usual, key, label));
            // The other speeds give way, so that dragging one never meets a wall.
            if flock.speed.cruise != speed.cruise {
                (flock.speed.min, flock.speed.max) = (
                    speed.min.min(flock.speed.cruise),
                    speed.max.max(flock.speed.cruise),
                );
            } else if flock.speed.max != speed.max {
                flock.speed.min = speed.min.min(flock.speed.max);
            }
        });
        self.choose_attitudes(ui);
        subheading(ui, "All settings");
        self.edit_flock(|controls, flock, usual, path| {
            let is_group = |value: &Value| matches!(value, Value::Group(_) | Value::List(_));
            controls.section(
                ui,
                "general",
                "General",
                "Name, seed, sight, noise and how boids move.",
                |controls, ui| {
                    controls.group(ui, flock, usual, path, &|_, value| !is_group(value));
                },
            );
            controls.group(ui, flock, usual, path, &|name, value| {
                is_group(value) && !["look", "world"].contains(&name)
            });
        });
        let renamed = self.flock().name.clone();
        if renamed != name && self.scene.flocks().all(|flock| flock.name != name) {
            let reactions = self
                .scene
                .flocks_mut()
                .flat_map(|flock| &mut flock.reactions);
            reactions
                .filter(|reaction| reaction.flock == name)
                .for_each(|reaction| reaction.flock.clone_from(&renamed));
        }
    }

    pub(super) fn choose_flock(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            let (selected, controls) = (self.flock_number(), &mut self.inspector.controls);
            for (number, flock) in self.scene.flocks().enumerate() {
                let chip = controls.explained(
                    &format!("flock={number}"),
                    "Show this flock's settings.",
                    ui.selectable_label(number == selected, &flock.name),
                );
                if chip.clicked() {
                    self.inspector.tabs.flock = number;
                }
            }
            if controls.button(ui, "+", "Add another flock to this world.") {
                self.add_flock();
            } else if !self.scene.other_flocks.is_empty()
                && controls.button(ui, "−", "Remove the selected flock.")
            {
                let removed = self.scene.other_flocks.remove(selected.saturating_sub(1));
                if selected == 0 {
                    self.scene.flock = removed;
                }
            }
        });
        ui.add_space(2.0);
    }

    fn add_flock(&mut self) {
        let mut flock = self.flock().clone();
        let number = (2..)
            .find(|number| {
                self.scene
                    .flocks()
                    .all(|flock| flock.name != format!("flock {number}"))
            })
            .unwrap_or(0);
        (flock.name, flock.boids, flock.seed) = (
            format!("flock {number}"),
            (flock.boids / 10).clamp(10, 500),
            flock.seed / 2 + number as u64,
        );
        (flock.look.color_by, flock.look.color) = (
            ColorBy::Flock,
            rgb(NEW_FLOCK_COLORS[(number - 2) % NEW_FLOCK_COLORS.len()]),
        );
        flock.look.size *= 1.5;
        flock.reactions.clear();
        self.scene.other_flocks.push(flock);
        self.inspector.tabs.flock = self.scene.other_flocks.len();
    }

    /// Who chases or flees whom. The radius and weight of each are under Reactions.
    fn choose_attitudes(&mut self, ui: &mut Ui) {
        let mut others: Vec<String> = self
            .scene
            .flocks()
            .map(|flock| flock.name.clone())
            .collect();
        others.remove(self.flock_number());
        others.dedup();
        if !others.is_empty() {
            subheading(ui, "Towards other flocks");
        }
        self.edit_flock(|controls, flock, _, _| {
            for other in others {
                controls.labelled(
                    ui,
                    &other.chars().take(14).collect::<String>(),
                    "What this flock does about that one.",
                    |controls, ui| {
                        ui.spacing_mut().item_spacing.x = 2.0;
                        ui.spacing_mut().button_padding.x = 5.0;
                        let known = flock
                            .reactions
                            .iter()
                            .position(|reaction| reaction.flock == other);
                        let now = known.map(|at| flock.reactions[at].attitude);
                        for attitude in [
                            None,
                            Some(Attitude::Chase),
                            Some(Attitude::Flee),
                            Some(Attitude::Avoid),
                        ] {
                            let word =
                                attitude.map_or("ignore".into(), |attitude| attitude.to_string());
                            match (
                                controls
                                    .track(
                                        &format!("towards.{other}={word}"),
                                        ui.selectable_label(attitude == now, word),
                                    )
                                    .clicked(),
                                known,
                                attitude,
                            ) {
                                (true, Some(at), Some(attitude)) => {
                                    flock.reactions[at].attitude = attitude
                                }
                                (true, Some(at), None) => _ = flock.reactions.remove(at),
                                (true, None, Some(attitude)) => {
                                    let radius = flock.world.size.max_element()
                                        * if attitude == Attitude::Chase {
                                            0.25
                                        } else {
                                            0.05
                                        };
                                    flock
                                        .reactions
                                        .push(Reaction::new(attitude, &other, radius));
                                }
                                _ => {}
                            }
                        }
                    },
                );
            }
        });
    }

    pub(super) fn show_look(&mut self, ui: &mut Ui) {
        self.choose_flock(ui);
        self.edit_flock(|controls, flock, usual, path| {
            controls.group(
                ui,
                &mut flock.look,
                &mut usual.look,
                &join(path, "look"),
                &|_, _| true,
            )
        });
        subheading(ui, "Backdrop");
        self.choose_mood(ui);
        let mut usual = self.inspector.document.as_opened.stage;
        self.inspector
            .controls
            .group(ui, &mut self.scene.stage, &mut usual, "stage", &|_, _| true);
    }
}

fn choose_dimensions(ui: &mut Ui, controls: &mut Controls, flock: &mut Flock) {
    controls.labelled(
        ui,
        "Dimensions",
        "Flatten the world, or give it depth.",
        |controls, ui| {
            // Remembered, so that 2D and back gives the same world.
            let (memory, size) = (
                egui::Id::new((
                    "depth",
                    flock.world.size.x.to_bits(),
                    flock.world.size.y.to_bits(),
                )),
                &mut flock.world.size,
            );
            if controls
                .track("dimensions=2", ui.selectable_label(size.z == 0.0, "2D"))
                .clicked()
                && size.z != 0.0
            {
                ui.data_mut(|data| data.insert_temp(memory, std::mem::take(&mut size.z)));
            }
            if controls
                .track("dimensions=3", ui.selectable_label(size.z != 0.0, "3D"))
                .clicked()
                && size.z == 0.0
            {
                size.z = ui
                    .data(|data| data.get_temp(memory))
                    .unwrap_or((size.x.min(size.y) * 0.4).max(1e-3));
            }
        },
    );
}
