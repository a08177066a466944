//! Inline images, in the protocols of iTerm2 and kitty.

use std::io::{self, Write};

use base64::prelude::*;
use bevy::prelude::*;
use tiny_skia::Pixmap;

use crate::app::cli::args::Graphics;

pub const KITTY_DELETE: &[u8] = b"\x1b_Ga=d,d=I,i=1,q=2\x1b\\";

/// The most that kitty takes in one escape code.
const KITTY_CHUNK: usize = 4096;

/// Larger frames take too long to encode and send; the terminal scales them up.
const WIDEST: f32 = 960.0;

pub fn detect() -> Graphics {
    let variable = |name| std::env::var(name).unwrap_or_default();
    let term = variable("TERM");
    let program = variable("TERM_PROGRAM");
    // A multiplexer inherits its terminal's variables but does not pass images on.
    if term.starts_with("screen") || term.starts_with("tmux") || !variable("TMUX").is_empty() {
        Graphics::Text
    } else if term.contains("kitty")
        || term.contains("ghostty")
        || !variable("KITTY_WINDOW_ID").is_empty()
    {
        Graphics::Kitty
    } else if program == "iTerm.app" || program == "WezTerm" || variable("LC_TERMINAL") == "iTerm2"
    {
        Graphics::Iterm
    } else {
        Graphics::Text
    }
}

/// The size in pixels of an image that fills this many character cells.
pub fn size_for(cells: UVec2) -> UVec2 {
    let size = cells.as_vec2() * cell_size().unwrap_or(Vec2::new(8.0, 16.0));
    let scale = (WIDEST / size.max_element()).min(1.0);
    (size * scale).as_uvec2().max(UVec2::ONE)
}

/// In pixels, if the terminal says.
fn cell_size() -> Option<Vec2> {
    let window = crossterm::terminal::window_size().ok()?;
    let pixels = Vec2::new(window.width.into(), window.height.into());
    let cells = Vec2::new(window.columns.into(), window.rows.into());
    (pixels.min_element() > 0.0 && cells.min_element() > 0.0).then(|| pixels / cells)
}

pub fn draw(
    out: &mut impl Write,
    graphics: Graphics,
    picture: &Pixmap,
    cells: UVec2,
) -> io::Result<()> {
    let png = picture.encode_png().map_err(io::Error::other)?;
    if graphics == Graphics::Iterm {
        send_to_iterm(out, &png, cells)
    } else {
        send_to_kitty(out, &png, cells)
    }
}

fn send_to_iterm(out: &mut impl Write, png: &[u8], cells: UVec2) -> io::Result<()> {
    write!(
        out,
        "\x1b]1337;File=inline=1;size={};width={};height={};preserveAspectRatio=0:{}\x07",
        png.len(),
        cells.x,
        cells.y,
        BASE64_STANDARD.encode(png)
    )
}

fn send_to_kitty(out: &mut impl Write, png: &[u8], cells: UVec2) -> io::Result<()> {
    let text = BASE64_STANDARD.encode(png);
    // One image and placement id, so that each frame replaces the last; `q=2` asks for no reply.
    let first_keys = format!("a=T,f=100,i=1,p=1,q=2,C=1,c={},r={},", cells.x, cells.y);
    for start in (0..text.len()).step_by(KITTY_CHUNK) {
        let end = text.len().min(start + KITTY_CHUNK);
        let keys = if start == 0 { first_keys.as_str() } else { "" };
        let has_more = u8::from(end < text.len());
        write!(out, "\x1b_G{keys}m={has_more};{}\x1b\\", &text[start..end])?;
    }
    Ok(())
}
