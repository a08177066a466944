//! Draws step time against flock size, both on log scales.

use std::ops::Range;

use super::compare::{Comparison, ENGINES};

/// From the Okabe-Ito set, which colour-blind people can tell apart.
const COLORS: [&str; 5] = ["#0072b2", "#009e73", "#777777", "#d55e00", "#cc79a7"];

const LEFT: f64 = 70.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 370.0;

const OPENING: &str = concat!(
    r#"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="440" "#,
    r#"font-family="sans-serif" font-size="13">"#,
    "\n",
    r#"<rect width="720" height="440" fill="white"/>"#,
);

pub fn svg(comparison: &Comparison) -> String {
    let mut chart = Chart::new(comparison);
    chart.add_titles(comparison);
    chart.add_axes(&comparison.sizes);
    for (row, engine) in ENGINES.into_iter().enumerate() {
        chart.add_series(comparison, engine, COLORS[row]);
        let y = TOP + 15.0 + row as f64 * 20.0;
        chart.add_text(RIGHT + 20.0, y, "start", COLORS[row], engine);
    }
    format!("{OPENING}\n{}\n</svg>\n", chart.elements.join("\n"))
}

struct Chart {
    /// Natural logarithms.
    boids: Range<f64>,
    /// Whole powers of ten.
    ms: Range<f64>,
    elements: Vec<String>,
}

fn log_boids(boids: u32) -> f64 {
    f64::from(boids.max(1)).ln()
}

fn log_ms(ms: f64) -> f64 {
    ms.max(1e-6).log10()
}

impl Chart {
    fn new(Comparison { sizes, timings }: &Comparison) -> Self {
        let times = timings.iter().map(|timing| log_ms(timing.ms_per_step));
        let fastest = times.clone().fold(0.0, f64::min);
        let slowest = times.fold(1.0, f64::max);
        Self {
            boids: log_boids(sizes[0])..log_boids(sizes[sizes.len() - 1]),
            ms: fastest.floor()..slowest.ceil(),
            elements: Vec::new(),
        }
    }

    fn x(&self, boids: u32) -> f64 {
        let Range { start, end } = self.boids;
        LEFT + (log_boids(boids) - start) / (end - start).max(1e-9) * (RIGHT - LEFT)
    }

    fn y(&self, ms: f64) -> f64 {
        let Range { start, end } = self.ms;
        BOTTOM - (log_ms(ms) - start) / (end - start) * (BOTTOM - TOP)
    }

    fn add_titles(&mut self, comparison: &Comparison) {
        let first = comparison.timings.first();
        let scene = first.map_or("", |timing| &timing.scene);
        let title = format!("{scene}: milliseconds a step");
        self.add_text(LEFT, 25.0, "start", "black", &title);
        let middle = (LEFT + RIGHT) / 2.0;
        self.add_text(middle, BOTTOM + 38.0, "middle", "black", "boids");
        if let Some(gpu) = comparison.gpu() {
            self.add_text(LEFT, 430.0, "start", "#555555", &format!("GPU: {gpu}"));
        }
    }

    fn add_axes(&mut self, sizes: &[u32]) {
        for power in self.ms.start as i32..=self.ms.end as i32 {
            let ms = 10_f64.powi(power);
            let y = self.y(ms);
            let rule = format!(r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#dddddd"/>"##);
            self.elements.push(rule);
            self.add_text(LEFT - 8.0, y + 4.0, "end", "black", &ms.to_string());
        }
        for &size in sizes {
            let x = self.x(size);
            self.add_text(x, BOTTOM + 20.0, "middle", "black", &size.to_string());
        }
    }

    fn add_series(&mut self, comparison: &Comparison, engine: &str, color: &str) {
        let mut points = Vec::new();
        let mut dots = Vec::new();
        for timing in comparison.timings_of(engine) {
            let x = self.x(timing.boids);
            let y = self.y(timing.ms_per_step);
            points.push(format!("{x:.1},{y:.1}"));
            dots.push(format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{color}"/>"#
            ));
        }
        let points = points.join(" ");
        self.elements.push(format!(
            r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>"#
        ));
        self.elements.extend(dots);
    }

    fn add_text(&mut self, x: f64, y: f64, anchor: &str, color: &str, words: &str) {
        let words = words.replace('&', "&amp;").replace('<', "&lt;");
        self.elements.push(format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{color}">{words}</text>"#
        ));
    }
}
