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

use crate::app::painter::{PictureCamera, shaded_color};

/// Clockwise from the right, as a picture's y runs down.
const ARROWS: [char; 8] = ['→', '↘', '↓', '↙', '←', '↖', '↑', '↗'];

/// The bit of each dot of a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

const DOTS_PER_CELL: UVec2 = UVec2::new(2, 4);
const BLANK_BRAILLE: u32 = 0x2800;

/// The boids under one character. Their headings and colours are summed.
#[derive(Clone, Copy, Default)]
struct Cell {
    boids: u32,
    dots: u32,
    heading: Vec2,
    color: Vec3,
}

impl Cell {
    fn arrow(&self) -> char {
        ARROWS[(self.heading.to_angle() / TAU * 8.0 + 8.5) as usize % 8]
    }

    fn braille(&self) -> char {
        char::from_u32(BLANK_BRAILLE + self.dots).unwrap_or(' ')
    }
}

pub fn draw(
    out: &mut impl Write,
    scene: &FlockScene,
    boids: &[Vec<BoidState>],
    size: UVec2,
) -> io::Result<()> {
    let cells = fill_cells(scene, boids, size);
    let as_arrows = boids.iter().map(Vec::len).sum::<usize>() < cells.len() / 3;
    // A Windows console has every colour, and does not say so.
    let true_color = cfg!(windows)
        || std::env::var("COLORTERM").is_ok_and(|kind| kind == "truecolor" || kind == "24bit");
    let sky = scene.stage.sky.to_srgba();
    let horizon = scene.stage.horizon.to_srgba();
    for (row, cells) in (0..).zip(cells.chunks(size.x as usize)) {
        let backdrop = sky.mix(&horizon, f32::from(row) / size.y as f32);
        let backdrop = terminal_color(backdrop.to_vec3(), true_color);
        queue!(out, MoveTo(0, row), SetBackgroundColor(backdrop))?;
        for cell in cells {
            if cell.boids == 0 {
                out.write_all(b" ")?;
                continue;
            }
            let character = if as_arrows {
                cell.arrow()
            } else {
                cell.braille()
            };
            let color = terminal_color(cell.color / cell.boids as f32, true_color);
            queue!(out, SetForegroundColor(color), Print(character))?;
        }
    }
    Ok(())
}

fn fill_cells(scene: &FlockScene, boids: &[Vec<BoidState>], size: UVec2) -> Vec<Cell> {
    let dots = (size * DOTS_PER_CELL).as_vec2();
    let mut camera = PictureCamera::new(scene, dots);
    camera.follow(scene, boids);
    let mut cells = vec![Cell::default(); size.element_product() as usize];
    for (flock, boids) in scene.flocks().zip(boids) {
        for boid in boids {
            let Some(seen) = camera.project(boid.position) else {
                continue;
            };
            if seen.at.cmpge(Vec2::ZERO).all() && seen.at.cmplt(dots).all() {
                let place = seen.at.as_uvec2() / DOTS_PER_CELL;
                let dot = seen.at.as_uvec2() % DOTS_PER_CELL;
                let cell = &mut cells[(place.y * size.x + place.x) as usize];
                cell.boids += 1;
                cell.dots |= DOTS[dot.y as usize][dot.x as usize];
                cell.heading += camera.flatten(boid.velocity);
                cell.color += shaded_color(flock, boid, &camera).to_vec3();
            }
        }
    }
    cells
}

fn terminal_color(color: Vec3, true_color: bool) -> style::Color {
    let [r, g, b] = Srgba::from_vec3(color).to_u8_array_no_alpha();
    if true_color {
        style::Color::Rgb { r, g, b }
    } else {
        style::Color::AnsiValue(16 + 36 * cube_level(r) + 6 * cube_level(g) + cube_level(b))
    }
}

/// The levels of the 256-colour cube are 0, 95, 135, 175, 215 and 255.
fn cube_level(channel: u8) -> u8 {
    if channel < 48 {
        0
    } else {
        ((channel - 35) / 40).max(1)
    }
}
