//! The `murmur` program. It is built on the library's public API alone.

mod app;

fn main() -> std::process::ExitCode {
    app::main()
}
