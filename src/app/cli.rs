//! The command line, and its commands.

mod args;
mod bench;
mod command;
pub mod desktop;
mod launch;
mod outputs;
mod run;
mod watch;

pub use self::command::main;
use self::command::{Failure, Outcome, catch_signals};
