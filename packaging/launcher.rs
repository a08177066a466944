//! `Murmur.exe` in the Windows archive: it starts the game with no console behind it.
//!
//! `murmur.exe` must be a console program, or a shell would not wait for it or see its exit code.

#![windows_subsystem = "windows"]

use std::{
    env,
    fs::File,
    io::{self, Write},
    process::{Command, ExitCode},
};

fn main() -> io::Result<ExitCode> {
    let log_path = env::temp_dir().join("murmur-log.txt");
    let mut log = File::create(&log_path)?;
    match play(&log) {
        Ok(true) => return Ok(ExitCode::SUCCESS),
        Ok(false) => {}
        Err(error) => writeln!(
            log,
            "bin\\murmur.exe cannot be started: {error}\nHas the whole archive been unpacked?"
        )?,
    }
    // There is no console to read the reason in.
    Command::new("notepad").arg(log_path).spawn()?;
    Ok(ExitCode::FAILURE)
}

/// Returns whether it ended well.
fn play(log: &File) -> io::Result<bool> {
    let mut murmur = Command::new(env::current_exe()?.with_file_name("bin").join("murmur"));
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut murmur, CREATE_NO_WINDOW);
    }
    murmur.arg("play").args(env::args_os().skip(1));
    let status = murmur.stderr(log.try_clone()?).status()?;
    Ok(status.success())
}
