//! The title, the list of levels, the pause and the end of a round.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Color32, Key, Pos2, Rect, pos2, vec2};

use super::{
    Game, Screen,
    canvas::{CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, SHADE, clock_time},
    menu::{self, pressed},
    rules::Round,
};

#[derive(Clone, Copy)]
enum Choice {
    Menu(Screen),
    Level(usize),
    Pause,
    Resume,
    Explore,
    Quit,
}

pub fn draw(
    mut source: CanvasSource,
    mut game: ResMut<Game>,
    round: Option<Res<Round>>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let back = pressed(&canvas, &[Key::Escape]) || (round.is_some() && pressed(&canvas, &[Key::P]));
    let retry =
        (round.is_some() && pressed(&canvas, &[Key::R])).then_some(Choice::Level(game.level));
    let choice = match (game.screen, &round) {
        (Screen::Title, _) => title(&canvas, &mut game),
        (Screen::Levels, _) => {
            levels(&canvas, &mut game).or(back.then_some(Choice::Menu(Screen::Title)))
        }
        (Screen::Paused, _) => paused(&canvas, &mut game).or(back.then_some(Choice::Resume)),
        (Screen::Ended, Some(round)) => {
            ended(&canvas, &mut game, round).or(back.then_some(Choice::Menu(Screen::Levels)))
        }
        _ => back.then_some(Choice::Pause),
    };
    if let Some(message) = game
        .progress
        .message
        .as_ref()
        .filter(|_| matches!(game.screen, Screen::Title | Screen::Levels | Screen::Ended))
    {
        canvas.caption(
            canvas.screen.center_bottom() - vec2(0.0, 10.0),
            message,
            14.0,
            DANGER,
        );
    }
    match retry.or(choice) {
        Some(Choice::Menu(screen)) => {
            commands.queue(move |world: &mut World| super::show_menu(world, screen))
        }
        Some(Choice::Level(number)) => {
            commands.queue(move |world: &mut World| super::start_level(world, number))
        }
        Some(Choice::Pause) => game.show(Screen::Paused),
        Some(Choice::Resume) => game.show(if round.is_some_and(|round| round.has_begun) {
            Screen::Playing
        } else {
            Screen::Ready
        }),
        Some(Choice::Explore) => commands.queue(super::leave),
        Some(Choice::Quit) => _ = commands.write_message(AppExit::Success),
        None => {}
    }
    Ok(())
}

fn heading(canvas: &Canvas, at: Pos2, text: &str, size: f32) {
    canvas.text(
        at + vec2(1.5, 2.0),
        Align2::CENTER_CENTER,
        text,
        size,
        Color32::from_black_alpha(130),
    );
    canvas.text(at, Align2::CENTER_CENTER, text, size, CREAM);
}

fn title(canvas: &Canvas, game: &mut Game) -> Option<Choice> {
    let centre = canvas.screen.center();
    heading(canvas, centre - vec2(0.0, 235.0), "Murmur", 104.0);
    heading(
        canvas,
        centre - vec2(0.0, 160.0),
        "Lead the flock home before dark",
        24.0,
    );
    let items = [
        ("Play", Choice::Menu(Screen::Levels)),
        ("Explore", Choice::Explore),
        ("Quit", Choice::Quit),
    ];
    // A page cannot close itself.
    let items = &items[..if cfg!(target_family = "wasm") { 2 } else { 3 }];
    menu::column(canvas, centre + vec2(0.0, 110.0), &mut game.focus, items)
}

fn stars(canvas: &Canvas, centre: Pos2, radius: f32, won: u8) {
    (0..3).for_each(|star| {
        canvas.star(
            centre + vec2((f32::from(star) - 1.0) * radius * 2.4, 0.0),
            radius,
            star < won,
        )
    });
}

fn levels(canvas: &Canvas, game: &mut Game) -> Option<Choice> {
    const COLUMNS: usize = 4;
    let (screen, rows) = (canvas.screen, game.levels.len().div_ceil(COLUMNS) as f32);
    let step = vec2(
        ((screen.width() - 20.0) / COLUMNS as f32).min(256.0),
        ((screen.height() - 220.0) / rows).clamp(120.0, 176.0),
    );
    let corner = screen.center() - vec2(step.x * COLUMNS as f32, step.y * rows) / 2.0;
    heading(
        canvas,
        pos2(screen.center().x, corner.y - 45.0),
        "Choose an evening",
        40.0,
    );
    let mut items = Vec::new();
    for (at, level) in game.levels.iter().enumerate() {
        let (card, best) = (
            Rect::from_min_size(
                corner + vec2((at % COLUMNS) as f32, (at / COLUMNS) as f32) * step,
                step,
            )
            .shrink(8.0),
            game.progress.best(&level.key),
        );
        items.push(menu::plate(
            canvas,
            card,
            &format!(
                "{}, stars: {}",
                level.key,
                best.map_or(0, |best| best.stars)
            ),
            at == game.focus,
        ));
        let row = |share: f32| pos2(card.center().x, card.top() + card.height() * share);
        canvas.text(
            row(0.15),
            Align2::CENTER_CENTER,
            format!("LEVEL {}", at + 1),
            12.0,
            FAINT,
        );
        canvas.text(
            row(0.34),
            Align2::CENTER_CENTER,
            &level.plan.title,
            (step.x / 10.5).max(10.0),
            if at == game.focus { GOLD } else { CREAM },
        );
        stars(canvas, row(0.6), 14.0, best.map_or(0, |best| best.stars));
        let record = best.map_or("Not yet won".into(), |best| {
            format!(
                "Best: {}% home, won in {}",
                best.percent,
                clock_time(best.seconds)
            )
        });
        canvas.text(
            row(0.84),
            Align2::CENTER_CENTER,
            record,
            (step.x / 18.0).max(8.0),
            FAINT,
        );
    }
    let back = Rect::from_center_size(
        pos2(screen.center().x, corner.y + step.y * rows + 36.0),
        vec2(180.0, 42.0),
    );
    items.push(menu::button(
        canvas,
        back,
        "Back",
        game.focus == game.levels.len(),
    ));
    menu::choose(canvas, &mut game.focus, &items, COLUMNS).map(|at| {
        if at < game.levels.len() {
            Choice::Level(at)
        } else {
            Choice::Menu(Screen::Title)
        }
    })
}

fn paused(canvas: &Canvas, game: &mut Game) -> Option<Choice> {
    let centre = canvas.screen.center();
    canvas.veil();
    heading(canvas, centre - vec2(0.0, 120.0), "Paused", 48.0);
    canvas.caption(
        centre + vec2(0.0, 190.0),
        &game.levels[game.level].plan.hint,
        17.0,
        FAINT,
    );
    let items = [
        ("Resume", Choice::Resume),
        ("Retry (R)", Choice::Level(game.level)),
        ("Levels", Choice::Menu(Screen::Levels)),
    ];
    menu::column(canvas, centre - vec2(0.0, 60.0), &mut game.focus, &items)
}

fn ended(canvas: &Canvas, game: &mut Game, round: &Round) -> Option<Choice> {
    let (centre, result) = (canvas.screen.center(), round.result());
    canvas.veil();
    canvas.painter.rect_filled(
        Rect::from_center_size(centre + vec2(0.0, 20.0), vec2(520.0, 440.0)),
        16.0,
        SHADE,
    );
    let verdict = match result {
        Some(_) => "Home before dark",
        None if round.is_hopeless() => "Too many were lost",
        None => "Night has fallen",
    };
    heading(canvas, centre - vec2(0.0, 150.0), verdict, 42.0);
    stars(canvas, centre - vec2(0.0, 78.0), 28.0, round.stars());
    let out = round.total().saturating_sub(round.home() + round.lost());
    canvas.text(
        centre - vec2(0.0, 18.0),
        Align2::CENTER_CENTER,
        format!(
            "{} home  ·  {} lost  ·  {out} still out",
            round.home(),
            round.lost()
        ),
        20.0,
        CREAM,
    );
    let star = usize::from(round.stars());
    let missing = || {
        round
            .tallies
            .iter()
            .map(|tally| round.needed(tally, star).saturating_sub(tally.home))
            .sum::<u32>()
    };
    let advice = match star {
        0 => format!("{} more had to reach the roost.", missing()),
        3 => "Hardly a bird was left behind.".into(),
        _ => format!("{} more would have won another star.", missing()),
    };
    canvas.text(
        centre + vec2(0.0, 12.0),
        Align2::CENTER_CENTER,
        if game.is_new_best {
            format!("A new best! {advice}")
        } else {
            advice
        },
        16.0,
        FAINT,
    );
    let next = (result.is_some() && game.level + 1 < game.levels.len())
        .then_some(("Next level", Choice::Level(game.level + 1)));
    let items: Vec<_> = next
        .into_iter()
        .chain([
            ("Retry (R)", Choice::Level(game.level)),
            ("Levels", Choice::Menu(Screen::Levels)),
        ])
        .collect();
    menu::column(canvas, centre + vec2(0.0, 54.0), &mut game.focus, &items)
}
