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
    palette: Palette,
    /// The palette entry that each pixel shows.
    shown: Vec<u8>,
    /// Hundredths of a second that rounding has left over.
    owed: f64,
}

impl Animation {
    /// `samples` is RGBA pixels like those that frames will have.
    pub fn create(path: &Path, size: UVec2, samples: &[u8]) -> io::Result<Self> {
        let palette = Palette::new(samples);
        let table = [palette.colors.as_flattened(), &[0; 3]].concat();
        let file = WholeFile::create(path)?;
        let mut encoder = gif::Encoder::new(file, size.x as u16, size.y as u16, &table)
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Self {
            encoder,
            size,
            palette,
            shown: vec![UNCHANGED; size.element_product() as usize],
            owed: 0.0,
        })
    }

    /// Adds a frame of RGBA pixels that is shown for this many seconds.
    pub fn add(&mut self, frame: &[u8], seconds: f64) -> io::Result<()> {
        let (pixels, _) = frame.as_chunks::<4>();
        let mut entries = Vec::with_capacity(pixels.len());
        for (&[r, g, b, _], shown) in pixels.iter().zip(&mut self.shown) {
            let entry = self.palette.nearest([r, g, b]);
            entries.push(if entry == *shown { UNCHANGED } else { entry });
            *shown = entry;
        }
        self.owed += (seconds * 100.0).clamp(SHORTEST_DELAY, 100.0);
        let delay = self.owed.floor();
        self.owed -= delay;
        let frame = gif::Frame {
            width: self.size.x as u16,
            height: self.size.y as u16,
            buffer: Cow::Owned(entries),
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

struct Palette {
    colors: Vec<[u8; 3]>,
    /// For each 24-bit colour met so far, its entry plus one. Zeroed memory costs nothing until
    /// it is used.
    cache: Vec<u8>,
}

impl Palette {
    fn new(samples: &[u8]) -> Self {
        let (pixels, _) = samples.as_chunks::<4>();
        // The corners are the backdrop, which is kept exactly.
        let corners = pixels.first().into_iter().chain(pixels.last());
        let mut colors: Vec<_> = corners.map(|&[r, g, b, _]| [r, g, b]).collect();
        let stride = (pixels.len() / 100_000).clamp(1, 30) as i32;
        let learnt = NeuQuant::new(stride, 253, samples).color_map_rgb();
        let (learnt, _) = learnt.as_chunks::<3>();
        colors.extend(learnt);
        Self {
            colors,
            cache: vec![0; 1 << 24],
        }
    }

    fn nearest(&mut self, color: [u8; 3]) -> u8 {
        let [r, g, b] = color;
        let cached = &mut self.cache[u32::from_be_bytes([0, r, g, b]) as usize];
        if *cached == 0 {
            let entries = 0..self.colors.len();
            let nearest = entries.min_by_key(|entry| distance_squared(self.colors[*entry], color));
            *cached = nearest.unwrap_or(0) as u8 + 1;
        }
        *cached - 1
    }
}

fn distance_squared(a: [u8; 3], b: [u8; 3]) -> u32 {
    let squared = |channel: usize| u32::from(a[channel].abs_diff(b[channel])).pow(2);
    (0..3).map(squared).sum()
}
