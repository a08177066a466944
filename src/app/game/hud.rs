//! The gauges along the top of a round. They flow onto more rows in a narrow window.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Align2, Color32, Rect, pos2, vec2},
};

use super::{
    canvas::{
        CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, HUD_HEIGHT, Layer, SHADE, clock_time,
        color_of,
    },
    rules::{CLAP_COST, Round, Tally},
    state::is_in_play,
};

const GAP: f32 = 6.0;
const PADDING: f32 = 10.0;
const PAUSE_WIDTH: f32 = 72.0;
const DAYLIGHT: Color32 = Color32::from_rgb(150, 196, 255);

#[derive(Clone, Copy)]
enum Gauge<'a> {
    Title,
    Home(&'a Tally),
    Light,
    Daylight,
}

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        draw.in_set(Layer::Hud).run_if(is_in_play),
    );
}

fn draw(mut source: CanvasSource, round: If<Res<Round>>) -> Result {
    let canvas = source.canvas()?;
    for (gauge, plate) in lay_out(&canvas, &round) {
        canvas.painter.rect_filled(plate, 10.0, SHADE);
        let inside = plate.shrink2(vec2(PADDING, 4.0));
        match gauge {
            Gauge::Title => draw_title(&canvas, inside, &round),
            Gauge::Home(tally) => draw_tally(&canvas, inside, &round, tally),
            Gauge::Light => draw_energy(&canvas, inside, &round),
            Gauge::Daylight => draw_daylight(&canvas, inside, &round),
        }
    }
    Ok(())
}

/// The gauges leave this free.
pub fn pause_button_rect(canvas: &Canvas) -> Rect {
    let corner = canvas.screen.right_top() + vec2(-GAP, GAP);
    Align2::RIGHT_TOP.anchor_size(corner, vec2(PAUSE_WIDTH, HUD_HEIGHT - GAP - 2.0))
}

pub fn hud_bottom(canvas: &Canvas, round: &Round) -> f32 {
    let last = lay_out(canvas, round).pop();
    last.map_or(HUD_HEIGHT, |(_, plate)| plate.bottom() + GAP)
}

fn lay_out<'a>(canvas: &Canvas, round: &'a Round) -> Vec<(Gauge<'a>, Rect)> {
    let mut gauges = Vec::new();
    if canvas.screen.width() > 1100.0 || round.level.is_free() {
        gauges.push((Gauge::Title, 160.0));
    }
    if !round.level.is_free() {
        let width = if round.tallies.len() > 1 {
            270.0
        } else {
            300.0
        };
        gauges.extend(round.tallies.iter().map(|it| (Gauge::Home(it), width)));
        gauges.extend([(Gauge::Light, 116.0), (Gauge::Daylight, 140.0)]);
    }
    let pause = pause_button_rect(canvas);
    let mut corner = pos2(GAP, GAP);
    let place = |(gauge, width): (Gauge<'a>, f32)| {
        let end = if corner.y > GAP {
            pause.right()
        } else {
            pause.left() - GAP
        };
        if corner.x + width > end && corner.x > GAP {
            corner = pos2(GAP, corner.y + pause.height() + GAP);
        }
        let plate = Rect::from_min_size(corner, vec2(width, pause.height()));
        corner.x += width + GAP;
        (gauge, plate)
    };
    gauges.into_iter().map(place).collect()
}

fn draw_title(canvas: &Canvas, area: Rect, round: &Round) {
    let words = round.level.heading();
    canvas.centred_text(area.center(), &words, 17.0, CREAM);
}

/// A meter that fills from the left with birds that are home, and from the right with the lost.
fn draw_tally(canvas: &Canvas, mut area: Rect, round: &Round, tally: &Tally) {
    let mut name = "Home";
    if round.tallies.len() > 1
        && let Some(flock) = round.level.birds_named(&tally.flock)
    {
        name = &flock.name;
        canvas.badge(
            area.left_center() + vec2(11.0, 0.0),
            13.0,
            color_of(flock.look.color),
        );
        area.min.x += 31.0;
    }
    let words = match round.needed(tally, 0) {
        needed if tally.home < needed => format!("{name}: {} of {needed} needed", tally.home),
        _ => format!("{name}: {} (enough)", tally.home),
    };
    label(canvas, area, &words, GOLD);
    let lost = tally.lost();
    if lost > 0 {
        canvas.text(
            area.right_top(),
            Align2::RIGHT_TOP,
            &format!("{lost} lost"),
            14.0,
            DANGER,
        );
    }
    let share = |count: u32| count as f32 / tally.total.max(1) as f32;
    let whole = meter(canvas, area, share(tally.home), GOLD);
    let lost = whole.with_min_x(along(whole, 1.0 - share(lost)));
    canvas.painter.rect_filled(lost, 4.0, DANGER);
    for (star, share) in round.level.plan.stars.into_iter().enumerate() {
        let centre = pos2(along(whole, share), whole.center().y);
        canvas.painter.circle_filled(centre, 9.0, SHADE.to_opaque());
        canvas.star(centre, 7.5, tally.home >= round.needed(tally, star));
    }
}

fn draw_daylight(canvas: &Canvas, area: Rect, round: &Round) {
    let seconds = (round.daylight() * round.level.plan.daylight).ceil() as u32;
    let color = if seconds <= 15 { DANGER } else { DAYLIGHT };
    label(
        canvas,
        area,
        &format!("Dark in {}", clock_time(seconds)),
        color,
    );
    meter(canvas, area, round.daylight(), color);
}

/// A meter with a notch for each clap that it holds.
fn draw_energy(canvas: &Canvas, area: Rect, round: &Round) {
    let (words, color) = if round.is_spent {
        ("Light: spent", DANGER)
    } else if round.is_running_low() {
        ("Low: let go", DANGER)
    } else {
        ("Your light", CREAM)
    };
    label(canvas, area, words, color);
    let whole = meter(canvas, area, round.energy, color);
    let notches = (1..).map(|claps| claps as f32 * CLAP_COST);
    for share in notches.take_while(|share| *share < 0.99) {
        canvas
            .painter
            .vline(along(whole, share), whole.y_range(), (2.0, SHADE));
    }
}

fn along(rect: Rect, share: f32) -> f32 {
    rect.left() + rect.width() * share
}

fn label(canvas: &Canvas, area: Rect, text: &str, color: Color32) {
    canvas.text(area.min, Align2::LEFT_TOP, text, 14.0, color);
}

/// Returns the whole of it, filled or not.
fn meter(canvas: &Canvas, area: Rect, share: f32, color: Color32) -> Rect {
    let whole = area
        .with_min_y(area.bottom() - 11.0)
        .with_max_y(area.bottom() - 3.0);
    let filled = whole.with_max_x(along(whole, share.clamp(0.0, 1.0)));
    canvas
        .painter
        .rect_filled(whole, 4.0, FAINT.gamma_multiply(0.3));
    canvas.painter.rect_filled(filled, 4.0, color);
    whole
}
