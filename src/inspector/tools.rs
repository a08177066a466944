//! The mouse tools, and the toolbar that chooses between them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::{controls::Controls, style};
use crate::surroundings::{emitter::Emitter, influence::Influence};

/// What the left mouse button does. The variants' names are shown as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tool {
    Look,
    Lure,
    Scare,
    Stir,
    Add,
    Wall,
    Erase,
}

impl Tool {
    pub const ALL: [Self; 7] = [
        Self::Look,
        Self::Lure,
        Self::Scare,
        Self::Stir,
        Self::Add,
        Self::Wall,
        Self::Erase,
    ];

    fn help(self) -> &'static str {
        match self {
            Self::Look => "Drag to move the view, and click a boid to inspect it.",
            Self::Lure => "Hold to draw boids to the pointer.",
            Self::Scare => "Hold to drive boids away.",
            Self::Stir => "Hold to whirl boids around the pointer.",
            Self::Add => "Hold to add boids.",
            Self::Wall => "Click or drag to draw obstacles.",
            Self::Erase => "Drag over obstacles to remove them.",
        }
    }
}

pub(super) struct Tools {
    pub tool: Tool,
    /// The size on the toolbar's slider, in pixels.
    size: f32,
    /// Whether the button went down over the scene, not the panel.
    pub is_held: bool,
    /// The influence or emitter at the pointer.
    held: Option<Entity>,
    /// Where the wall that is being drawn has got to.
    pub wall_end: Option<Vec3>,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            tool: Tool::Look,
            size: 110.0,
            is_held: false,
            held: None,
            wall_end: None,
        }
    }
}

impl Tools {
    pub fn has_left_button(&self) -> bool {
        self.tool != Tool::Look
    }

    /// The brush's radius in pixels.
    pub fn radius(&self) -> f32 {
        match self.tool {
            Tool::Wall => self.size * 0.1,
            Tool::Add | Tool::Erase => self.size * 0.25,
            Tool::Look | Tool::Lure | Tool::Scare | Tool::Stir => self.size,
        }
    }

    /// Keeps an influence or an emitter at a place, until the button is let go.
    pub fn hold(&mut self, world: &mut World, place: Transform, thing: impl Component) {
        let held = match self.held {
            Some(held) if world.get_entity(held).is_ok() => held,
            _ => world.spawn_empty().id(),
        };
        world
            .entity_mut(held)
            .remove::<(Influence, Emitter)>()
            .insert((place, thing));
        self.held = Some(held);
    }

    pub fn let_go(&mut self, world: &mut World) {
        if let Some(held) = self.held.take()
            && let Ok(held) = world.get_entity_mut(held)
        {
            held.despawn();
        }
        self.wall_end = None;
        self.is_held = false;
    }

    /// A narrow window goes without the slider, and a narrower one without the toolbar.
    pub fn show_toolbar(
        &mut self,
        context: &egui::Context,
        free: egui::Rect,
        controls: &mut Controls,
    ) {
        if free.width() < 360.0 {
            return;
        }
        let area = egui::Area::new("murmur tools".into())
            .pivot(egui::Align2::CENTER_BOTTOM)
            .fixed_pos(free.center_bottom() - egui::vec2(0.0, 10.0));
        area.show(context, |ui| {
            style::card(context).inner_margin(5).show(ui, |ui| {
                ui.horizontal(|ui| {
                    self.choose_tool(ui, controls);
                    if free.width() >= 500.0 {
                        self.choose_size(ui, controls);
                    }
                });
            });
        });
    }

    fn choose_tool(&mut self, ui: &mut Ui, controls: &mut Controls) {
        for (tool, digit) in Tool::ALL.into_iter().zip(1..) {
            let button = ui.selectable_value(&mut self.tool, tool, format!("{tool:?}"));
            let key = format!("tool={tool:?}").to_lowercase();
            controls.explained(&key, &format!("{} ({digit})", tool.help()), button);
        }
    }

    fn choose_size(&mut self, ui: &mut Ui, controls: &mut Controls) {
        ui.spacing_mut().slider_width = 70.0;
        let has_size = self.has_left_button();
        let slider = egui::Slider::new(&mut self.size, 30.0..=400.0).show_value(false);
        let slider = ui.add_enabled(has_size, slider);
        controls.explained("brush", "The size of the tool.", slider);
    }
}
