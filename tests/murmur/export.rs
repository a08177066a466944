//! Pictures, animations and metrics.

use std::collections::HashSet;

use tiny_skia::Pixmap;

use crate::support::*;

/// Each frame's delay, and its RGBA pixels laid over the frames before it.
pub fn frames(bytes: &[u8]) -> Vec<(u16, Vec<u8>)> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut frames: Vec<(u16, Vec<u8>)> = Vec::new();
    for frame in options.read_info(bytes).unwrap() {
        let frame = frame.unwrap();
        let mut shown = frames
            .last()
            .map_or(vec![0; frame.buffer.len()], |(_, last)| last.clone());
        shown
            .chunks_mut(4)
            .zip(frame.buffer.chunks(4))
            .filter(|(_, new)| new[3] > 0)
            .for_each(|(old, new)| old.copy_from_slice(new));
        frames.push((frame.delay, shown));
    }
    frames
}

#[test]
fn a_gif_has_no_blank_frame_and_no_delay_under_20_ms() {
    let murmur = Program::new();
    for (preset, every, hundredths) in [("classic", 1, 2.0), ("rings", 4, 100.0 / 15.0)] {
        murmur.succeeds(&format!(
            "run {preset} --steps 12 --every {every} --size 320x240 --gif a.gif --png last.png"
        ));
        let frames = frames(&murmur.read("a.gif"));
        assert_eq!(frames.len(), 12 / every + 1);
        assert!(
            frames.iter().all(|(delay, _)| *delay >= 2)
                && frames.windows(2).all(|pair| pair[0].1 != pair[1].1)
        );
        assert!((mean(frames.iter().map(|(delay, _)| f32::from(*delay))) - hundredths).abs() < 0.3);
        for (_, pixels) in &frames {
            let marked = pixels
                .chunks(4)
                .filter(|pixel| (0..3).any(|channel| pixel[channel].abs_diff(pixels[channel]) > 50))
                .count();
            assert!(
                pixels.len() == 320 * 240 * 4
                    && marked > 300
                    && pixels.chunks(4).all(|pixel| pixel[3] == 255),
                "{preset}: {marked}"
            );
        }
        let last = Pixmap::decode_png(&murmur.read("last.png")).unwrap();
        assert!(
            mean(
                last.data()
                    .iter()
                    .zip(&frames[12 / every].1)
                    .map(|(a, b)| f32::from(a.abs_diff(*b)))
            ) < 2.0,
            "{preset}"
        );
    }
}

#[test]
fn a_picture_shows_the_boid_where_it_is_facing_its_way_with_smooth_edges() {
    let murmur = Program::new();
    murmur.write("one.csv", "x,y,vx,vy\n250,250,0,4\n");
    murmur.succeeds(
        "run classic --from one.csv --steps 0 --set look.size=200 \
        --set stage.outline=false --size 200x200 --png one.png",
    );
    let picture = Pixmap::decode_png(&murmur.read("one.png")).unwrap();
    let is_dark = |x, y| picture.pixel(x, y).unwrap().red() < 60;
    assert!(
        is_dark(150, 36)
            && !is_dark(140, 36)
            && is_dark(140, 60)
            && !is_dark(150, 64)
            && !is_dark(50, 150)
    );
    assert!(
        picture
            .pixels()
            .iter()
            .map(|pixel| pixel.red())
            .collect::<HashSet<_>>()
            .len()
            > 8
    );
}

#[test]
fn metrics_have_a_row_for_every_so_many_steps_and_the_last() {
    let murmur = Program::new();
    murmur.write("three.csv", "x,y,vx,vy\n0,0,4,0\n30,0,4,0\n400,400,0,4\n");
    for engine in ["grid", "gpu"] {
        murmur.succeeds(&format!(
            "run classic --from three.csv --steps 10 --every 4 --metrics m.csv --engine {engine}"
        ));
        let table = String::from_utf8(murmur.read("m.csv")).unwrap();
        let names = || table.lines().next().unwrap().split(',');
        let row = |line: &str| {
            names()
                .zip(line.split(',').map(|cell| cell.parse().unwrap()))
                .collect()
        };
        let rows: Vec<std::collections::HashMap<&str, f32>> =
            table.lines().skip(1).map(row).collect();
        assert_eq!(
            rows.iter().map(|row| row["step"]).collect::<Vec<_>>(),
            [0.0, 4.0, 8.0, 10.0]
        );
        let expected = [
            ("polarization", 0.745_356),
            ("mean_speed", 4.0),
            ("mean_neighbors", 0.666_667),
            ("nearest_distance", 201.6285),
            ("groups", 2.0),
            ("rotation", 0.712_17),
        ];
        expected.into_iter().for_each(|(column, value)| {
            assert!(
                (rows[0][column] - value).abs() < 1e-3,
                "{column} is {}",
                rows[0][column]
            )
        });
    }
}
