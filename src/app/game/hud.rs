//! The bar along the top of a round, and its hints.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Key, Rect, pos2, vec2};

use super::{
    Game, Screen,
    canvas::{CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, SHADE, clock_time, color_of},
    menu::{button, pressed},
    rules::{CLAP_COST, PlayerInput, Round},
};

pub const HEIGHT: f32 = 56.0;

/// The width that the bar is laid out for; a narrower window squeezes it.
const WIDTH: f32 = 1280.0;
const HINT_SECONDS: f32 = 12.0;

pub fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    mut game: ResMut<Game>,
    mut hand: ResMut<PlayerInput>,
) -> Result {
    let canvas = source.canvas()?;
    let x = |at: f32| at * canvas.screen.width() / WIDTH;
    let label =
        |at: f32, text: &str| canvas.text(pos2(x(at), 8.0), Align2::LEFT_TOP, text, 12.0, FAINT);
    let value = |at: f32, text: String, color| {
        canvas.text(
            pos2(x(at), 23.0),
            Align2::LEFT_TOP,
            text,
            22.0 * x(1.0).min(1.0),
            color,
        )
    };
    let bar = |from: f32, to: f32, share: f32, color| {
        let whole = Rect::from_min_max(pos2(x(from), 31.0), pos2(x(to), 43.0));
        canvas
            .painter
            .rect_filled(whole, 4.0, Color32::from_white_alpha(56));
        canvas.painter.rect_filled(
            whole.with_max_x(whole.left() + whole.width() * share.clamp(0.0, 1.0)),
            4.0,
            color,
        );
        whole
    };
    canvas
        .painter
        .rect_filled(canvas.screen.with_max_y(HEIGHT), 0.0, SHADE);
    label(
        18.0,
        &if round.level.key.contains(':') {
            "YOUR LEVEL".into()
        } else {
            format!("LEVEL {}", game.level + 1)
        },
    );
    value(
        18.0,
        round.level.plan.title.chars().take(16).collect(),
        CREAM,
    );

    let width = 430.0 / round.tallies.len() as f32;
    for (at, tally) in round.tallies.iter().enumerate() {
        let (left, is_alone) = (215.0 + width * at as f32, round.tallies.len() == 1);
        let color = round
            .level
            .birds()
            .find(|flock| flock.name == tally.flock && !is_alone)
            .map_or(GOLD, |flock| color_of(flock.look.color));
        let words = format!(
            "{} {} · NEEDED {}",
            if is_alone {
                "HOME".into()
            } else {
                tally.flock.to_uppercase()
            },
            tally.home,
            round.needed(tally, 0)
        );
        canvas.text(
            pos2(x(left), 7.0),
            Align2::LEFT_TOP,
            words,
            14.0 * x(1.0).min(1.0),
            color,
        );
        let share = |count: u32| count as f32 / tally.total.max(1) as f32;
        let whole = bar(left, left + width - 26.0, share(tally.home), color);
        canvas.painter.rect_filled(
            whole.with_min_x(
                whole.left() + whole.width() * share(tally.home + tally.flying).min(1.0),
            ),
            4.0,
            DANGER.gamma_multiply(0.75),
        );
        for star in 0..3 {
            let centre = pos2(
                whole.left() + whole.width() * round.level.plan.stars[star],
                whole.center().y,
            );
            canvas.painter.circle_filled(centre, 11.0, SHADE);
            canvas.star(centre, 9.0, tally.home >= round.needed(tally, star));
        }
    }
    label(660.0, "LOST");
    value(
        660.0,
        round.lost().to_string(),
        if round.lost() > 0 { DANGER } else { CREAM },
    );
    let seconds = (round.daylight() * round.level.plan.daylight).ceil() as u32;
    let dusk = if seconds <= 15 {
        DANGER
    } else {
        Color32::from_rgb(140, 190, 255)
    };
    label(760.0, "DAYLIGHT");
    value(
        760.0,
        clock_time(seconds),
        if seconds <= 15 { DANGER } else { CREAM },
    );
    bar(818.0, 950.0, round.daylight(), dusk);
    label(
        985.0,
        if round.is_spent {
            "ENERGY: SPENT"
        } else {
            "ENERGY"
        },
    );
    let energy = bar(
        985.0,
        1150.0,
        round.energy,
        if round.is_spent { DANGER } else { GOLD },
    );
    for notch in (1..)
        .map(|claps| claps as f32 * CLAP_COST)
        .take_while(|share| *share < 0.99)
    {
        canvas.painter.vline(
            energy.left() + energy.width() * notch,
            energy.y_range(),
            (2.0, SHADE),
        );
    }

    if matches!(game.screen, Screen::Ready | Screen::Playing) {
        if button(
            &canvas,
            Rect::from_min_max(pos2(x(1182.0), 12.0), pos2(x(1266.0), 44.0)),
            "Pause",
            false,
        )
        .clicked()
        {
            game.show(Screen::Paused);
        }
        hand.finishes |= draw_hints(&canvas, &round, game.uses_touch);
    }
    Ok(())
}

/// Returns whether the player has asked to end the round.
fn draw_hints(canvas: &Canvas, round: &Round, uses_touch: bool) -> bool {
    let mut bottom = canvas.screen.center_bottom() - vec2(0.0, 12.0);
    if !round.has_begun {
        let (keys, height) = if uses_touch {
            (
                "Shine to begin: hold a finger down   ·   Clap: tap with a second finger",
                "slide a second finger",
            )
        } else {
            (
                "Shine to begin: hold left button or Space   ·   Move: mouse or arrows   ·   Clap: right button or X",
                "wheel, or E and Q",
            )
        };
        let keys = if round.level.scene.flock.is_3d() {
            format!("{keys}   ·   Height: {height}")
        } else {
            keys.into()
        };
        bottom.y = canvas.caption(bottom, &keys, 15.0, FAINT).top() - 6.0;
    }
    if round.seconds() < HINT_SECONDS && !round.level.plan.hint.is_empty() {
        canvas.caption(bottom, &round.level.plan.hint, 20.0, CREAM);
    } else if round.are_wary() && !round.level.plan.bold.is_empty() {
        canvas.caption(
            bottom,
            "The timid birds are ignoring your light.",
            16.0,
            FAINT,
        );
    }
    let finish = Rect::from_center_size(
        pos2(canvas.screen.center().x, HEIGHT + 28.0),
        vec2(400.0, 36.0),
    );
    round.stars() > 0
        && (button(canvas, finish, "Enough are home. Finish now (Enter)", true).clicked()
            || pressed(canvas, &[Key::Enter]))
}

impl Canvas<'_> {
    /// Dims the round behind a menu.
    pub fn veil(&self) {
        self.painter.rect_filled(
            self.screen.with_min_y(HEIGHT),
            0.0,
            egui::Color32::from_black_alpha(170),
        );
    }
}
