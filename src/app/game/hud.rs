//! The bar along the top of a round.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Align2, Color32, Rect, pos2},
};

use super::{
    canvas::{
        CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, HUD_HEIGHT, Layer, SHADE, clock_time,
        color_of,
    },
    rules::{CLAP_COST, Round, Tally},
    session::Session,
};

/// The width that the bar is laid out for; a narrower window squeezes it.
const WIDTH: f32 = 1280.0;
const DAYLIGHT: Color32 = Color32::from_rgb(140, 190, 255);

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Hud));
}

fn draw(mut source: CanvasSource, round: If<Res<Round>>, session: Res<Session>) -> Result {
    let canvas = source.canvas()?;
    let bar = canvas.screen.with_max_y(HUD_HEIGHT);
    canvas.painter.rect_filled(bar, 0.0, SHADE);
    draw_title(&canvas, &round, session.level);
    let width = 430.0 / round.tallies.len() as f32;
    for (index, tally) in round.tallies.iter().enumerate() {
        draw_tally(&canvas, &round, tally, 215.0 + width * index as f32, width);
    }
    draw_losses(&canvas, &round);
    draw_daylight(&canvas, &round);
    draw_energy(&canvas, &round);
    Ok(())
}

/// The bar leaves this free.
pub fn pause_button_rect(canvas: &Canvas) -> Rect {
    let top_left = pos2(fit(canvas, 1182.0), 12.0);
    Rect::from_min_max(top_left, pos2(fit(canvas, 1266.0), 44.0))
}

fn draw_title(canvas: &Canvas, round: &Round, index: usize) {
    let is_players_own = round.level.key.contains(':');
    if is_players_own {
        label(canvas, 18.0, "YOUR LEVEL");
    } else {
        label(canvas, 18.0, &format!("LEVEL {}", index + 1));
    }
    let title: String = round.level.plan.title.chars().take(16).collect();
    value(canvas, 18.0, &title, CREAM);
}

/// A meter that fills from the left with birds that are home, and from the right with the lost.
fn draw_tally(canvas: &Canvas, round: &Round, tally: &Tally, left: f32, width: f32) {
    let mut name = "HOME".to_owned();
    let mut color = GOLD;
    if round.tallies.len() > 1
        && let Some(flock) = round.level.birds().find(|flock| flock.name == tally.flock)
    {
        name = flock.name.to_uppercase();
        color = color_of(flock.look.color);
    }
    let words = format!("{name} {} · NEEDED {}", tally.home, round.needed(tally, 0));
    let corner = pos2(fit(canvas, left), 7.0);
    canvas.text(
        corner,
        Align2::LEFT_TOP,
        &words,
        14.0 * text_scale(canvas),
        color,
    );

    let share = |count: u32| count as f32 / tally.total.max(1) as f32;
    let whole = meter(canvas, left, left + width - 26.0, share(tally.home), color);
    let lost = whole.with_min_x(along(whole, share(tally.home + tally.flying).min(1.0)));
    canvas
        .painter
        .rect_filled(lost, 4.0, DANGER.gamma_multiply(0.75));
    for (star, share) in round.level.plan.stars.into_iter().enumerate() {
        let centre = pos2(along(whole, share), whole.center().y);
        canvas.painter.circle_filled(centre, 11.0, SHADE);
        canvas.star(centre, 9.0, tally.home >= round.needed(tally, star));
    }
}

fn draw_losses(canvas: &Canvas, round: &Round) {
    let color = if round.lost() > 0 { DANGER } else { CREAM };
    label(canvas, 660.0, "LOST");
    value(canvas, 660.0, &round.lost().to_string(), color);
}

fn draw_daylight(canvas: &Canvas, round: &Round) {
    let seconds = (round.daylight() * round.level.plan.daylight).ceil() as u32;
    let danger_or = |color| if seconds <= 15 { DANGER } else { color };
    label(canvas, 760.0, "DAYLIGHT");
    value(canvas, 760.0, &clock_time(seconds), danger_or(CREAM));
    meter(canvas, 818.0, 950.0, round.daylight(), danger_or(DAYLIGHT));
}

/// A meter with a notch for each clap that it holds.
fn draw_energy(canvas: &Canvas, round: &Round) {
    let words = if round.is_spent {
        "ENERGY: SPENT"
    } else {
        "ENERGY"
    };
    let color = if round.is_spent { DANGER } else { GOLD };
    label(canvas, 985.0, words);
    let whole = meter(canvas, 985.0, 1150.0, round.energy, color);
    let notches = (1..).map(|claps| claps as f32 * CLAP_COST);
    for share in notches.take_while(|share| *share < 0.99) {
        canvas
            .painter
            .vline(along(whole, share), whole.y_range(), (2.0, SHADE));
    }
}

/// From a place in the layout to one in the window.
fn fit(canvas: &Canvas, x: f32) -> f32 {
    x * canvas.screen.width() / WIDTH
}

fn text_scale(canvas: &Canvas) -> f32 {
    fit(canvas, 1.0).min(1.0)
}

fn along(rect: Rect, share: f32) -> f32 {
    rect.left() + rect.width() * share
}

fn label(canvas: &Canvas, left: f32, text: &str) {
    let corner = pos2(fit(canvas, left), 8.0);
    canvas.text(corner, Align2::LEFT_TOP, text, 12.0, FAINT);
}

fn value(canvas: &Canvas, left: f32, text: &str, color: Color32) {
    let corner = pos2(fit(canvas, left), 23.0);
    let size = 22.0 * text_scale(canvas);
    canvas.text(corner, Align2::LEFT_TOP, text, size, color);
}

/// Returns the whole of it, filled or not.
fn meter(canvas: &Canvas, left: f32, right: f32, share: f32, color: Color32) -> Rect {
    let whole = Rect::from_x_y_ranges(fit(canvas, left)..=fit(canvas, right), 31.0..=43.0);
    let filled = whole.with_max_x(along(whole, share.clamp(0.0, 1.0)));
    canvas
        .painter
        .rect_filled(whole, 4.0, Color32::from_white_alpha(56));
    canvas.painter.rect_filled(filled, 4.0, color);
    whole
}
