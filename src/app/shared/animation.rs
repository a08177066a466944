//! Streams frames to a GIF file.

use std::{borrow::Cow, io, path::Path};

use bevy::math::UVec2;
use bevy_murmur::WholeFile;
use color_quant::NeuQuant;

/// The palette's last entry: the pixel is as it was in the frame before.
const UNCHANGED: u8 = 255;

/// Viewers play anything faster than this, in hundredths of a second, at a tenth of a second.
const SHORTEST_DELAY: f64 = 2.0;

/// All frames share one palette, so that colours do not flicker and unchanged pixels cost nothing.
pub struct Animation {
    encoder: gif::Encoder<WholeFile>,
    size: UVec2,
    palette: Vec<[u8; 3]>,
    /// For each 24-bit colour met so far, its palette entry plus one.
    known: Vec<u8>,
    shown: Vec<u8>,
    /// Hundredths of a second that rounding has left over.
    owed: f64,
}

impl Animation {
    /// `colors` is RGBA pixels like those that frames will have.
    pub fn create(path: &Path, size: UVec2, colors: &[u8]) -> io::Result<Self> {
        // The corners are the backdrop, which is kept exactly.
        let pixels = colors.as_chunks::<4>().0;
        let mut palette: Vec<[u8; 3]> = pixels
            .first()
            .into_iter()
            .chain(pixels.last())
            .map(|&[r, g, b, _]| [r, g, b])
            .collect();
        let sampling = (pixels.len() / 100_000).clamp(1, 30) as i32;
        palette.extend(
            NeuQuant::new(sampling, 253, colors)
                .color_map_rgb()
                .as_chunks::<3>()
                .0,
        );
        let table = [palette.as_flattened(), &[0; 3]].concat();
        let file = WholeFile::create(path)?;
        let mut encoder = gif::Encoder::new(file, size.x as u16, size.y as u16, &table)
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        let shown = vec![UNCHANGED; size.element_product() as usize];
        Ok(Self {
            encoder,
            size,
            palette,
            known: vec![0; 1 << 24],
            shown,
            owed: 0.0,
        })
    }

    /// Adds a frame of RGBA pixels that is shown for this many seconds.
    pub fn add(&mut self, frame: &[u8], seconds: f64) -> io::Result<()> {
        let Self {
            palette,
            known,
            shown,
            ..
        } = self;
        let pixels = frame
            .as_chunks::<4>()
            .0
            .iter()
            .zip(shown)
            .map(|(&[r, g, b, _], shown)| {
                let known = &mut known[u32::from_be_bytes([0, r, g, b]) as usize];
                if *known == 0 {
                    let distance = |entry: &[u8; 3]| {
                        entry
                            .iter()
                            .zip([r, g, b])
                            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                            .sum::<u32>()
                    };
                    *known = palette
                        .iter()
                        .zip(1..=u8::MAX)
                        .min_by_key(|(entry, _)| distance(entry))
                        .map_or(1, |(_, number)| number);
                }
                if std::mem::replace(shown, *known - 1) == *known - 1 {
                    UNCHANGED
                } else {
                    *known - 1
                }
            });
        let buffer = Cow::Owned(pixels.collect());
        self.owed += (seconds * 100.0).clamp(SHORTEST_DELAY, 100.0);
        let delay = self.owed.floor();
        self.owed -= delay;
        let (width, height) = (self.size.x as u16, self.size.y as u16);
        let frame = gif::Frame {
            width,
            height,
            buffer,
            delay: delay as u16,
            transparent: Some(UNCHANGED),
            ..Default::default()
        };
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    /// The file, which is still a draft.
    pub fn finish(self) -> io::Result<WholeFile> {
        self.encoder.into_inner().map_err(io::Error::other)
    }
}
