//! The command line, and its commands.

mod args;
mod bench;
mod command;
mod desktop;
mod failure;
mod icon;
mod launch;
mod outputs;
mod play;
mod presets;
mod run;
mod shutdown;
mod signals;
mod typos;
mod warnings;
mod watch;

pub use self::command::main;
