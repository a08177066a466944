//! Shows a boid's components that the game has registered for reflection.

use bevy::{
    prelude::*,
    reflect::{ReflectRef, TypeRegistration},
};
use bevy_egui::egui::Ui;

use crate::inspector::{format::title, style::fact};

/// A field's value is cut off after this many characters.
const MOST_CHARACTERS: usize = 32;

/// As rows of a grid.
pub(super) fn show(ui: &mut Ui, boid: Entity, world: &World) {
    let Some(registry) = world.get_resource::<AppTypeRegistry>() else {
        return;
    };
    let Ok(components) = world.inspect_entity(boid) else {
        return;
    };
    let registry = registry.read();
    for registration in components.filter_map(|component| registry.get(component.type_id()?)) {
        show_component(ui, registration, world.entity(boid));
    }
}

fn show_component(ui: &mut Ui, registration: &TypeRegistration, boid: EntityRef) {
    let names = registration.type_info().type_path_table();
    // Bevy's components and ours are not the game's.
    if names.path().starts_with("bevy_") {
        return;
    }
    let component = registration.data::<ReflectComponent>();
    let Some(value) = component.and_then(|component| component.reflect(boid)) else {
        return;
    };
    ui.strong(names.short_path());
    ui.end_row();
    let ReflectRef::Struct(fields) = value.reflect_ref() else {
        return;
    };
    for at in 0..fields.field_len() {
        if let Some(name) = fields.name_at(at)
            && let Some(field) = fields.field_at(at)
        {
            fact(ui, title(name), field_text(field));
        }
    }
}

fn field_text(field: &dyn PartialReflect) -> String {
    let text = match field.try_downcast_ref::<f32>() {
        Some(number) => format!("{number:.2}"),
        None => format!("{field:?}"),
    };
    text.chars().take(MOST_CHARACTERS).collect()
}
