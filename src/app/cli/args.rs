//! The command line.

use std::path::PathBuf;

use bevy::math::UVec2;
use bevy_murmur::parse_count;
use clap::{Parser, Subcommand, ValueEnum};

/// Flocking: explore it in a window, watch it in a terminal, measure it, or play it.
#[derive(Parser)]
#[command(
    name = "murmur",
    version,
    args_conflicts_with_subcommands = true,
    after_help = "A command comes first, and its options after it: murmur run classic --boids 500"
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub scene: SceneOptions,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run with no window, and write states, metrics or pictures
    Run(Run),
    /// Play a scene in the terminal
    Watch(Watch),
    /// Time whole steps
    Bench(Bench),
    /// List the presets, or print one as commented TOML to start from
    Presets {
        /// The preset to print
        name: Option<String>,
    },
    /// Play the game: lead the flock home before dark
    Play(Play),
}

#[derive(clap::Args)]
pub struct Play {
    /// A level's number or name, or a level file [default: the title screen]
    pub level: Option<String>,
    /// Make every attempt begin with the same flight
    #[arg(long, value_name = "S", value_parser = parse_count)]
    pub seed: Option<u64>,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Scene options")]
pub struct SceneOptions {
    /// A preset's name or a TOML file
    #[arg(help_heading = "Arguments")]
    pub scene: Option<String>,
    /// How neighbours are found; `all` is for bench
    #[arg(long, value_parser = ["auto", "grid", "tree", "brute", "gpu", "gpu-brute", "all"])]
    #[arg(ignore_case = true)]
    pub engine: Option<String>,
    /// The number of boids in the main flock, such as 500, 20k or 1e6
    #[arg(long, value_name = "N", value_parser = boid_count)]
    pub boids: Option<u32>,
    /// Scale the world with the number of boids
    #[arg(long)]
    pub keep_density: bool,
    /// The same seed gives the same flight
    #[arg(long, value_name = "S", value_parser = parse_count)]
    pub seed: Option<u64>,
    /// The most threads to use [default: every core]
    #[arg(long, value_name = "T", value_parser = thread_count)]
    pub threads: Option<u16>,
    /// Start from this file's rows, with columns x,y,vx,vy or x,y,z,vx,vy,vz
    #[arg(long, value_name = "CSV")]
    pub from: Option<PathBuf>,
    /// Change any scene value, in TOML syntax, such as world.size=[800,600]; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(clap::Args, Default)]
pub struct Run {
    /// How many steps to take
    #[arg(long, value_name = "N", default_value_t = 600, value_parser = parse_count)]
    pub steps: u64,
    /// Write the last state, which --from continues
    #[arg(long, value_name = "CSV", value_parser = output_path)]
    pub out: Option<PathBuf>,
    /// Write the main flock's statistics as it flies
    #[arg(long, value_name = "CSV", value_parser = output_path)]
    pub metrics: Option<PathBuf>,
    /// Write every boid's position and velocity as it flies
    #[arg(long, value_name = "CSV", value_parser = output_path)]
    pub trajectory: Option<PathBuf>,
    /// Write an animation
    #[arg(long, value_name = "FILE", value_parser = output_path)]
    pub gif: Option<PathBuf>,
    /// Write a picture of the last state
    #[arg(long, value_name = "FILE", value_parser = output_path)]
    pub png: Option<PathBuf>,
    /// Record metrics, trajectories and frames every this many steps [default: 1]
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    pub every: Option<u64>,
    /// Steps to take first, which are not recorded
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = parse_count)]
    pub warmup: u64,
    /// The size of pictures [default: 800 across, in the shape of the world]
    #[arg(long, value_name = "WxH", value_parser = picture_size)]
    pub size: Option<UVec2>,
    #[command(flatten)]
    pub scene: SceneOptions,
}

#[derive(clap::Args)]
pub struct Watch {
    /// Quit after this many steps
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub steps: Option<u64>,
    /// How to draw
    #[arg(long, value_enum, ignore_case = true, default_value_t = Graphics::Auto)]
    pub graphics: Graphics,
    #[command(flatten)]
    pub scene: SceneOptions,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub enum Graphics {
    /// Inline images where the terminal is known to show them, else text
    Auto,
    /// iTerm2's inline images
    Iterm,
    /// kitty's inline images
    Kitty,
    /// Coloured characters
    Text,
}

#[derive(clap::Args)]
pub struct Bench {
    /// How many steps to time
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    pub steps: u64,
    /// Steps to take first, which are not timed
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = parse_count)]
    pub warmup: u64,
    /// Add a renderer, and also time the gathering and upload of boid entities
    #[arg(long)]
    pub draw: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// With `--engine all`: also draw the table as a chart
    #[arg(long, value_name = "SVG")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub scene: SceneOptions,
}

fn count(text: &str) -> Result<u64, String> {
    parse_count(text).map_err(|error| error.to_string())
}

fn at_least_one(text: &str) -> Result<u64, String> {
    match count(text)? {
        0 => Err("it must be a whole number, 1 or more".into()),
        number => Ok(number),
    }
}

fn boid_count(text: &str) -> Result<u32, String> {
    u32::try_from(count(text)?).map_err(|_| "it is too large".into())
}

fn thread_count(text: &str) -> Result<u16, String> {
    match count(text)? {
        number @ 1..=1024 => Ok(number as u16),
        _ => Err("it must be from 1 to 1024".into()),
    }
}

/// `-` is standard output.
fn output_path(text: &str) -> Result<PathBuf, std::convert::Infallible> {
    if text == "-" {
        Ok("/dev/stdout".into())
    } else {
        Ok(text.into())
    }
}

fn picture_size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| {
        let side = u32::try_from(parse_count(text).ok()?).ok()?;
        (8..=8192).contains(&side).then_some(side)
    };
    if let Some((width, height)) = text.split_once(['x', 'X'])
        && let Some(width) = side(width)
        && let Some(height) = side(height)
    {
        return Ok(UVec2::new(width, height));
    }
    Err("it must be like 800x600, with each side from 8 to 8192".into())
}
