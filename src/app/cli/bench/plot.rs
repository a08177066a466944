//! Draws step time against flock size, both on log scales.

use super::{ENGINES, Timing};

/// From the Okabe-Ito set, which colour-blind people can tell apart.
const COLORS: [&str; 5] = ["#0072b2", "#009e73", "#777777", "#d55e00", "#cc79a7"];

const LEFT: f64 = 70.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 370.0;

pub(super) fn svg(timings: &[Timing], sizes: &[u32]) -> String {
    let decades = timings
        .iter()
        .map(|timing| timing.ms_per_step.max(1e-6).log10());
    let (low, high) = (
        decades.clone().fold(0.0, f64::min).floor(),
        decades.fold(1.0, f64::max).ceil(),
    );
    let (fewest, most) = (
        f64::from(sizes[0]).ln(),
        f64::from(sizes[sizes.len() - 1]).ln(),
    );
    let x = |boids: u32| {
        LEFT + (f64::from(boids.max(1)).ln() - fewest) / (most - fewest).max(1e-9) * (RIGHT - LEFT)
    };
    let y = |ms: f64| BOTTOM - (ms.max(1e-6).log10() - low) / (high - low) * (BOTTOM - TOP);
    let text = |x: f64, y: f64, anchor: &str, color: &str, words: &str| {
        let words = words.replace('&', "&amp;").replace('<', "&lt;");
        format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{color}">{words}</text>"#
        )
    };

    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="440" font-family="sans-serif" font-size="13">"#
            .to_owned(),
        r#"<rect width="720" height="440" fill="white"/>"#.to_owned(),
        text(
            LEFT,
            25.0,
            "start",
            "black",
            &format!("{}: milliseconds a step", timings.first().map_or("", |timing| &timing.scene)),
        ),
        text((LEFT + RIGHT) / 2.0, BOTTOM + 38.0, "middle", "black", "boids"),
    ];
    parts.extend(
        timings
            .iter()
            .find_map(Timing::device)
            .map(|device| text(LEFT, 430.0, "start", "#555555", &format!("GPU: {device}"))),
    );
    for ms in (low as i32..=high as i32).map(|decade| 10_f64.powi(decade)) {
        parts.push(format!(
            r##"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="#dddddd"/>"##,
            y(ms)
        ));
        parts.push(text(
            LEFT - 8.0,
            y(ms) + 4.0,
            "end",
            "black",
            &ms.to_string(),
        ));
    }
    parts.extend(sizes.iter().map(|size| {
        text(
            x(*size),
            BOTTOM + 20.0,
            "middle",
            "black",
            &size.to_string(),
        )
    }));
    for (row, (engine, color)) in (0..).zip(ENGINES.into_iter().zip(COLORS)) {
        let points = timings
            .iter()
            .filter(|timing| timing.engine == engine)
            .map(|timing| (x(timing.boids), y(timing.ms_per_step)));
        let line: Vec<_> = points
            .clone()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        parts.push(format!(
            r#"<polyline points="{}" fill="none" stroke="{color}" stroke-width="2"/>"#,
            line.join(" ")
        ));
        parts.extend(
            points.map(|(x, y)| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{color}"/>"#)
            }),
        );
        parts.push(text(
            RIGHT + 20.0,
            TOP + 15.0 + f64::from(row) * 20.0,
            "start",
            color,
            engine,
        ));
    }
    parts.join("\n") + "\n</svg>\n"
}
