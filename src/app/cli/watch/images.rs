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
    let (term, program) = (variable("TERM"), variable("TERM_PROGRAM"));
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
    let window = crossterm::terminal::window_size()
        .ok()
        .filter(|size| size.width > 0 && size.height > 0 && size.columns > 0 && size.rows > 0);
    let cell = window.map_or(Vec2::new(8.0, 16.0), |size| {
        Vec2::new(size.width.into(), size.height.into())
            / Vec2::new(size.columns.into(), size.rows.into())
    });
    let size = cells.as_vec2() * cell;
    (size * (WIDEST / size.max_element()).min(1.0))
        .as_uvec2()
        .max(UVec2::ONE)
}

pub fn draw(
    out: &mut impl Write,
    graphics: Graphics,
    picture: &Pixmap,
    cells: UVec2,
) -> io::Result<()> {
    let png = picture.encode_png().map_err(io::Error::other)?;
    let (
        text,
        UVec2 {
            x: columns,
            y: rows,
        },
    ) = (BASE64_STANDARD.encode(&png), cells);
    if graphics == Graphics::Iterm {
        return write!(
            out,
            "\x1b]1337;File=inline=1;size={};width={columns};height={rows};preserveAspectRatio=0:{text}\x07",
            png.len()
        );
    }
    // One image and placement id, so that each frame replaces the last; `q=2` asks for no reply.
    let mut keys = format!("a=T,f=100,i=1,p=1,q=2,C=1,c={columns},r={rows},");
    for start in (0..text.len()).step_by(KITTY_CHUNK) {
        let end = text.len().min(start + KITTY_CHUNK);
        write!(
            out,
            "\x1b_G{}m={};{}\x1b\\",
            std::mem::take(&mut keys),
            u8::from(end < text.len()),
            &text[start..end]
        )?;
    }
    Ok(())
}
