//! The rows of `--trajectory`: each boid at each recorded step.

use std::io::{self, Write};

use bevy_murmur::{BoidState, Flock, FlockScene};

/// Which columns a scene's rows have.
#[derive(Clone, Copy)]
pub struct Columns {
    axes: usize,
    has_bank: bool,
}

impl Columns {
    pub fn of(scene: &FlockScene) -> Self {
        Self {
            axes: if scene.flocks().any(Flock::is_3d) {
                3
            } else {
                2
            },
            has_bank: scene.flocks().any(Flock::has_bank),
        }
    }

    pub fn header(self) -> String {
        let motion = if self.axes == 3 {
            "x,y,z,vx,vy,vz"
        } else {
            "x,y,vx,vy"
        };
        let bank = if self.has_bank { ",bank" } else { "" };
        format!("step,time,flock,id,{motion}{bank}")
    }

    /// For the flock with this number in its scene.
    pub fn write_rows(
        self,
        out: &mut impl Write,
        (step, dt): (u64, f32),
        (number, flock): (usize, &Flock),
        boids: &[BoidState],
    ) -> io::Result<()> {
        let start = format!("{step},{},{number}", time(step, dt));
        for boid in boids {
            write!(out, "{start},{}", boid.id())?;
            for vector in [boid.position, boid.velocity] {
                for value in &vector.to_array()[..self.axes] {
                    write!(out, ",{value}")?;
                }
            }
            if flock.has_bank() {
                write!(out, ",{}", boid.bank)?;
            } else if self.has_bank {
                out.write_all(b",")?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

/// In ticks, to a hundredth of a step or better. Further digits would show only how `dt` is
/// rounded.
fn time(step: u64, dt: f32) -> f64 {
    let dt: f64 = dt.to_string().parse().unwrap_or(f64::from(dt));
    let per_tick = 10_f64.powi(2 - dt.log10().floor() as i32);
    (step as f64 * dt * per_tick).round() / per_tick
}
