//! The release's examples, byte for byte. All must compile, and the one with no window must run.

use std::{sync::mpsc, thread};

use crate::support::PATIENCE;

mod aquarium;
mod custom_rule;
mod inspector;
mod million_gpu;
mod minimal_2d;
mod own_models;
mod predators;

struct Server;

/// An example's `main` is private. The server prints in one place, so this stands in for that
/// `println!` and adds a way to call `main` from there.
macro_rules! println {
    ($($arguments:tt)*) => {{
        impl crate::examples::Server {
            pub fn run() {
                main();
            }
        }
        std::println!($($arguments)*)
    }};
}

mod headless_server;

#[test]
fn the_server_takes_its_steps_and_exits() {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        Server::run();
        sender.send(()).unwrap();
    });
    receiver.recv_timeout(PATIENCE).expect("the server to exit");
}
