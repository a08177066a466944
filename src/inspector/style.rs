//! The panel's look.

use bevy_egui::egui::{self, Color32, FontId, RichText, Stroke, TextStyle, Theme, Ui};

pub(super) const AMBER: Color32 = Color32::from_rgb(230, 159, 0);
pub(super) const SKY: Color32 = Color32::from_rgb(86, 180, 233);
pub(super) const GREEN: Color32 = Color32::from_rgb(0, 184, 134);
pub(super) const ORCHID: Color32 = Color32::from_rgb(204, 121, 167);

/// Sets the style, unless the context already has it.
pub(super) fn apply(context: &egui::Context, is_light: bool) {
    let id = egui::Id::new("murmur style");
    if context.data(|data| data.get_temp(id)) == Some(is_light) {
        return;
    }
    context.data_mut(|data| data.insert_temp(id, is_light));
    context.set_theme(if is_light { Theme::Light } else { Theme::Dark });
    context.options_mut(|options| {
        // Ctrl and minus would shrink the panel under the rest of the app's feet.
        options.zoom_with_keyboard = false;
        // Dragging the view must end typing, as a click does.
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
    });
    context.global_style_mut(|style| {
        style.interaction.selectable_labels = false;
        set_sizes(style);
        set_visuals(&mut style.visuals, is_light);
    });
}

fn set_sizes(style: &mut egui::Style) {
    for (kind, size) in [
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
        (TextStyle::Small, 12.0),
        (TextStyle::Heading, 21.0),
    ] {
        style.text_styles.insert(kind, FontId::proportional(size));
    }
    let spacing = &mut style.spacing;
    spacing.item_spacing = egui::vec2(6.0, 4.0);
    spacing.button_padding = egui::vec2(7.0, 2.5);
    spacing.interact_size.y = 20.0;
    spacing.slider_rail_height = 4.0;
    spacing.indent = 14.0;
    spacing.icon_spacing = 6.0;
    spacing.scroll = egui::style::ScrollStyle::solid();
    spacing.scroll.bar_width = 5.0;
}

fn set_visuals(visuals: &mut egui::Visuals, is_light: bool) {
    let pick = |dark: u32, light: u32| {
        let hex = if is_light { light } else { dark };
        let [_, red, green, blue] = hex.to_be_bytes();
        Color32::from_rgb(red, green, blue)
    };
    visuals.panel_fill = pick(0x12161f, 0xf5f6f9);
    visuals.window_fill = pick(0x181d29, 0xffffff);
    visuals.extreme_bg_color = pick(0x0b0e15, 0xffffff);
    visuals.selection.bg_fill = pick(0x2b6cb8, 0x9cc8f5);
    visuals.selection.stroke.color = pick(0xffffff, 0x0c2440);
    visuals.weak_text_color = Some(pick(0x929cb0, 0x5c6575));
    visuals.error_fg_color = pick(0xffa477, 0xb23c00);
    visuals.window_stroke = Stroke::new(1.0, pick(0x2c3446, 0xcfd4de));
    visuals.window_shadow = egui::Shadow::NONE;
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.55 };
    visuals.indent_has_left_vline = false;

    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = pick(0x272e3f, 0xd5d9e2);
    widgets.noninteractive.fg_stroke.color = pick(0xd3d9e6, 0x1b2130);
    widgets.inactive.fg_stroke.color = pick(0xe2e7f1, 0x1b2130);
    for (widget, fill) in [
        (&mut widgets.inactive, pick(0x272f41, 0xdfe3eb)),
        (&mut widgets.hovered, pick(0x36415a, 0xcfd6e3)),
        (&mut widgets.active, pick(0x425072, 0xbfc9db)),
        (&mut widgets.open, pick(0x272f41, 0xdfe3eb)),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.corner_radius = 4.into();
    }
}

/// For what floats over the flock.
pub(super) fn card(context: &egui::Context) -> egui::Frame {
    egui::Frame::window(&context.global_style())
        .inner_margin(8)
        .corner_radius(8)
}

pub(super) fn subheading(ui: &mut Ui, text: &str) {
    ui.add_space(5.0);
    let text = RichText::new(text.to_uppercase()).size(11.0);
    ui.label(text.weak().extra_letter_spacing(1.0));
}

/// A row of a grid, with a name and its value.
pub(super) fn fact(ui: &mut Ui, name: impl Into<RichText>, value: String) {
    ui.label(name.into());
    ui.label(value);
    ui.end_row();
}
