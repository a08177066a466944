//! Devices, pipes and standard output, which are added to and never replaced.

use std::{
    fs::{self, File},
    io,
    path::{self, Component, Path, Prefix},
};

/// Also true for standard output when that leads to a file.
pub(super) fn is_stream(path: &Path) -> bool {
    if cfg!(windows) {
        // There `/dev` is a folder like any other.
        return path.as_os_str() == "/dev/stdout" || is_windows_device(path);
    }
    path.parent() == Some(Path::new("/dev"))
        || path.starts_with("/dev/fd")
        || path.starts_with("/proc/self/fd")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// As `NUL` and `\\.\pipe\name` are, and `\\.\C:\name` is not.
fn is_windows_device(path: &Path) -> bool {
    let path = path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = path.components().next() else {
        return false;
    };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    // Opened anew, a file that a shell redirects to would not move the shell's place in it, and be
    // written over.
    if ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path) {
        #[cfg(unix)]
        return Ok(std::os::fd::AsFd::as_fd(&io::stdout())
            .try_clone_to_owned()?
            .into());
        #[cfg(windows)]
        return Ok(std::os::windows::io::AsHandle::as_handle(&io::stdout())
            .try_clone_to_owned()?
            .into());
    }
    File::options().write(true).append(cfg!(unix)).open(path)
}
