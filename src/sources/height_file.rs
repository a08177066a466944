//! Reads a height map from a PNG.

use std::io::Cursor;

use bevy::prelude::*;

use super::reader::{Reader, unreadable};
use crate::solids::{
    heights::{Heights, MOST_SAMPLES, grid},
    source::Source,
};

pub(super) async fn read(file: &str, reader: &Reader) -> Result<Source, String> {
    let bytes = reader.read(file).await?;
    if !bytes.starts_with(b"\x89PNG") {
        return Err("it is not a PNG".into());
    }
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    // Palettes and depths under 8 bits become plain bytes.
    decoder.set_transformations(png::Transformations::EXPAND);
    let size = UVec2::from(decoder.read_header_info().map_err(unreadable)?.size());
    if size.max_element() > MOST_SAMPLES {
        return Err(format!(
            "it is {} by {}, but may be at most {MOST_SAMPLES} by {MOST_SAMPLES}",
            size.x, size.y
        ));
    }
    let mut picture = decoder.read_info().map_err(unreadable)?;
    let mut pixels = vec![0; picture.output_buffer_size().ok_or("it is too large")?];
    let frame = picture.next_frame(&mut pixels).map_err(unreadable)?;
    let is_deep = frame.bit_depth == png::BitDepth::Sixteen;
    let channels = frame.color_type.samples();
    let channel = |pixel: UVec2, channel: usize| {
        let at = (pixel.y * frame.width + pixel.x) as usize * channels + channel;
        u32::from(if is_deep {
            u16::from_be_bytes([pixels[2 * at], pixels[2 * at + 1]])
        } else {
            u16::from(pixels[at]) * 257
        })
    };
    let last = UVec2::new(frame.width, frame.height) - 1;
    let samples = (last + 1).max(UVec2::splat(2));
    // Editors often save grey as colour.
    let values = grid(samples).map(|sample| match (sample.min(last), channels) {
        (pixel, 1 | 2) => channel(pixel, 0) as u16,
        (pixel, _) => ((0..3).map(|it| channel(pixel, it)).sum::<u32>() / 3) as u16,
    });
    let heights = Heights {
        samples,
        values: values.collect(),
        base: 0.0,
    };
    Ok(Source::Heights(heights.into()))
}
