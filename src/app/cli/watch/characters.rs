//! Draws boids as coloured characters: arrows for a small flock, Braille dots for a large one.

use std::{
    f32::consts::TAU,
    io::{self, Write},
};

use bevy::prelude::*;
use bevy_murmur::{BoidState, FlockScene};
use crossterm::{
    cursor::MoveTo,
    queue,
    style::{self, Print, SetBackgroundColor, SetForegroundColor},
};

use crate::app::painter::{Lens, shaded_color};

/// Clockwise from the right, as a picture's y runs down.
const ARROWS: [char; 8] = ['→', '↘', '↓', '↙', '←', '↖', '↑', '↗'];

/// The bit of each dot of a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    boids: u32,
    dots: u32,
    heading: Vec2,
    color: Vec3,
}

pub fn draw(
    out: &mut impl Write,
    scene: &FlockScene,
    boids: &[Vec<BoidState>],
    size: UVec2,
) -> io::Result<()> {
    let dots = size * UVec2::new(2, 4);
    let lens = Lens::new(scene, dots.as_vec2());
    let mut cells = vec![Cell::default(); size.element_product() as usize];
    for (flock, boid) in scene
        .flocks()
        .zip(boids)
        .flat_map(|(flock, boids)| boids.iter().map(move |boid| (flock, boid)))
    {
        let place = lens.project(boid.position).map(|place| place.at);
        if let Some(dot) = place
            .filter(|at| at.cmpge(Vec2::ZERO).all() && at.cmplt(dots.as_vec2()).all())
            .map(|at| at.as_uvec2())
        {
            let cell = &mut cells[(dot.y / 4 * size.x + dot.x / 2) as usize];
            cell.boids += 1;
            cell.dots |= DOTS[dot.y as usize % 4][dot.x as usize % 2];
            cell.heading += lens.flatten(boid.velocity);
            cell.color += shaded_color(flock, boid, &lens).to_vec3();
        }
    }
    let as_arrows = boids.iter().map(Vec::len).sum::<usize>() < cells.len() / 3;
    let true_color =
        std::env::var("COLORTERM").is_ok_and(|kind| kind == "truecolor" || kind == "24bit");
    for (row, cells) in (0..).zip(cells.chunks(size.x as usize)) {
        let sky = scene.stage.sky.to_srgba().mix(
            &scene.stage.horizon.to_srgba(),
            f32::from(row) / size.y as f32,
        );
        queue!(
            out,
            MoveTo(0, row),
            SetBackgroundColor(terminal_color(sky.to_vec3(), true_color))
        )?;
        for cell in cells {
            if cell.boids == 0 {
                out.write_all(b" ")?;
                continue;
            }
            let arrow = ARROWS[(cell.heading.to_angle() / TAU * 8.0 + 8.5) as usize % 8];
            let character = char::from_u32(0x2800 + cell.dots)
                .filter(|_| !as_arrows)
                .unwrap_or(arrow);
            queue!(
                out,
                SetForegroundColor(terminal_color(cell.color / cell.boids as f32, true_color)),
                Print(character)
            )?;
        }
    }
    Ok(())
}

fn terminal_color(color: Vec3, true_color: bool) -> style::Color {
    let [r, g, b] = Srgba::from_vec3(color).to_u8_array_no_alpha();
    // The levels of the 256-colour cube are 0, 95, 135, 175, 215 and 255.
    let level = |channel: u8| {
        if channel < 48 {
            0
        } else {
            ((channel - 35) / 40).max(1)
        }
    };
    if true_color {
        style::Color::Rgb { r, g, b }
    } else {
        style::Color::AnsiValue(16 + 36 * level(r) + 6 * level(g) + level(b))
    }
}
