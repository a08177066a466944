//! The page for how the selected flock flies.

use bevy_egui::egui::{self, Ui};

use super::selection::{choose_flock, edit_flock};
use crate::{
    flock::Flock,
    inspector::{
        controls::{Controls, form},
        document::Document,
        style::subheading,
    },
    model::speed::Speed,
    rules::{Attitude, Reaction},
    settings::Value,
};

/// The keys and labels of the settings that are shown first.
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

/// With none, a flock ignores the other.
const ATTITUDES: [Option<Attitude>; 4] = [
    None,
    Some(Attitude::Chase),
    Some(Attitude::Flee),
    Some(Attitude::Avoid),
];

pub(super) fn show(ui: &mut Ui, controls: &mut Controls, document: &mut Document) {
    choose_flock(ui, controls, document);
    let old_name = document.flock().name.clone();
    edit_flock(document, |flock, usual, _| {
        show_common(ui, controls, flock, usual)
    });
    show_attitudes(ui, controls, document);
    subheading(ui, "All settings");
    edit_flock(document, |flock, usual, path| {
        show_all(ui, controls, flock, usual, path)
    });
    if document.flock().name != old_name {
        let number = document.flock_number();
        document
            .renaming
            .follow(&mut document.scene, number, old_name);
    }
}

fn show_common(ui: &mut Ui, controls: &mut Controls, flock: &mut Flock, usual: &mut Flock) {
    form::shortcut(ui, controls, flock, usual, "boids", "Boids");
    form::shortcut(ui, controls, flock, usual, "engine", "Engine");
    let help = "Flatten the world, or give it depth.";
    controls.labelled(ui, "Dimensions", help, |ui, controls| {
        choose_dimensions(ui, controls, flock)
    });
    let speed_before = flock.speed;
    for (key, label) in COMMON {
        form::shortcut(ui, controls, flock, usual, key, label);
    }
    give_way(&mut flock.speed, speed_before);
}

/// The other speeds give way to the one that changed, so that dragging one never meets a wall.
fn give_way(speed: &mut Speed, before: Speed) {
    if speed.cruise != before.cruise {
        speed.min = before.min.min(speed.cruise);
        speed.max = before.max.max(speed.cruise);
    } else if speed.max != before.max {
        speed.min = before.min.min(speed.max);
    }
}

fn choose_dimensions(ui: &mut Ui, controls: &mut Controls, flock: &mut Flock) {
    let size = &mut flock.world.size;
    // The depth is remembered, so that 2D and back gives the same world.
    let id = egui::Id::new(("depth", size.x.to_bits(), size.y.to_bits()));
    let flat = controls.track("dimensions=2", ui.selectable_label(size.z == 0.0, "2D"));
    if flat.clicked() && size.z != 0.0 {
        ui.data_mut(|data| data.insert_temp(id, size.z));
        size.z = 0.0;
    }
    let deep = controls.track("dimensions=3", ui.selectable_label(size.z != 0.0, "3D"));
    if deep.clicked() && size.z == 0.0 {
        let remembered = ui.data(|data| data.get_temp(id));
        size.z = remembered.unwrap_or((size.x.min(size.y) * 0.4).max(1e-3));
    }
}

/// Who chases or flees whom. The radius and weight of each are under Reactions.
fn show_attitudes(ui: &mut Ui, controls: &mut Controls, document: &mut Document) {
    let mut others: Vec<String> = document
        .scene
        .flocks()
        .map(|flock| flock.name.clone())
        .collect();
    others.remove(document.flock_number());
    others.dedup();
    if !others.is_empty() {
        subheading(ui, "Towards other flocks");
    }
    edit_flock(document, |flock, _, _| {
        for other in &others {
            let label: String = other.chars().take(14).collect();
            let help = "What this flock does about that one.";
            controls.labelled(ui, &label, help, |ui, controls| {
                choose_attitude(ui, controls, flock, other)
            });
        }
    });
}

fn choose_attitude(ui: &mut Ui, controls: &mut Controls, flock: &mut Flock, other: &str) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 5.0;
    let present = reaction_to(flock, other).map(|at| flock.reactions[at].attitude);
    for attitude in ATTITUDES {
        let word = attitude.map_or("ignore".into(), |attitude| attitude.to_string());
        let key = format!("towards.{other}={word}");
        let button = ui.selectable_label(attitude == present, word);
        if controls.track(&key, button).clicked() {
            set_attitude(flock, other, attitude);
        }
    }
}

/// The place among a flock's reactions of its first to another flock.
fn reaction_to(flock: &Flock, other: &str) -> Option<usize> {
    flock
        .reactions
        .iter()
        .position(|reaction| reaction.flock == other)
}

fn set_attitude(flock: &mut Flock, other: &str, attitude: Option<Attitude>) {
    match (reaction_to(flock, other), attitude) {
        (Some(at), Some(attitude)) => flock.reactions[at].attitude = attitude,
        (Some(at), None) => {
            flock.reactions.remove(at);
        }
        (None, Some(attitude)) => {
            let share = if attitude == Attitude::Chase {
                0.25
            } else {
                0.05
            };
            let radius = flock.world.size.max_element() * share;
            flock.reactions.push(Reaction::new(attitude, other, radius));
        }
        (None, None) => {}
    }
}

/// All but the look, the model and the world, which are on other pages.
fn show_all(
    ui: &mut Ui,
    controls: &mut Controls,
    flock: &mut Flock,
    usual: &mut Flock,
    path: &str,
) {
    let help = "Name, seed, sight, noise and how boids move.";
    controls.section(ui, "general", "General", help, |ui, controls| {
        form::only(ui, controls, flock, usual, path, &|_, value| {
            !has_section(value)
        });
    });
    form::only(ui, controls, flock, usual, path, &|name, value| {
        has_section(value) && !["look", "model", "world"].contains(&name)
    });
}

fn has_section(value: &Value) -> bool {
    matches!(value, Value::Group(_) | Value::List(_))
}
