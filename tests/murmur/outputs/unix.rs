//! With signals, links, permissions and limits as Linux and macOS have them.

use std::{
    fs::{self, File},
    io::Write,
    os::unix::fs::{PermissionsExt, symlink},
    process::Command,
};

use super::{ENDLESS, names};
use crate::support::*;

#[test]
fn a_full_disk_leaves_each_old_file_and_no_draft() {
    for option in ["--out", "--metrics", "--trajectory", "--gif", "--png"] {
        let murmur = Program::new();
        murmur.write("kept", "precious");
        murmur.limited("-f 1").fails(
            &format!("run classic --steps 60 {option} kept"),
            1,
            &["kept: cannot be written"],
        );
        assert_eq!(
            (murmur.read("kept"), names(&murmur)),
            (b"precious".into(), vec!["kept".into()]),
            "{option}"
        );
    }
}

#[test]
fn ctrl_c_spares_old_files_and_leaves_a_state_to_go_on_from() {
    let murmur = Program::new();
    murmur.write("end.csv", "precious");
    let mut child = murmur
        .command(&format!("{ENDLESS} --size 40x40 --gif a.gif --out end.csv"))
        .spawn()
        .unwrap();
    let is_growing = |name: &String| {
        name.ends_with(".draft") && fs::metadata(murmur.path(name)).is_ok_and(|file| file.len() > 0)
    };
    wait_for("the first frames", || {
        names(&murmur).into_iter().find(is_growing)
    });
    assert!(!murmur.path("a.gif").exists());
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(names(&murmur), ["a.gif", "end.csv", "end.stopped-1.csv"]);
    assert!(
        crate::export::frames(&murmur.read("a.gif")).len() > 1
            && murmur.read("end.csv") == b"precious"
    );

    let stopped = String::from_utf8(murmur.read("end.stopped-1.csv")).unwrap();
    let step: u64 = stopped
        .trim_end()
        .rsplit(',')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let resumed = murmur.succeeds("run classic --from end.stopped-1.csv --steps 5 --out -");
    assert_eq!(
        resumed,
        murmur.succeeds(&format!("run classic --steps {} --out -", step + 5))
    );
}

#[test]
fn links_permissions_and_what_standard_output_held_are_kept() {
    let murmur = Program::new();
    murmur.write("real", "old");
    fs::set_permissions(murmur.path("real"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("real", murmur.path("link")).unwrap();
    murmur.write("log", "before\n");
    let log = File::options()
        .append(true)
        .open(murmur.path("log"))
        .unwrap();
    assert!(
        murmur
            .command("run classic --steps 1 --out link --metrics /dev/fd/1")
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert!(murmur.path("link").is_symlink() && murmur.read("real").starts_with(b"x,y,"));
    assert_eq!(
        fs::metadata(murmur.path("real"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
    assert!(murmur.read("log").starts_with(b"before\nstep,"));

    let mut shared = File::create(murmur.path("shared")).unwrap();
    assert!(
        murmur
            .command("run classic --steps 1 --out -")
            .stdout(shared.try_clone().unwrap())
            .status()
            .unwrap()
            .success()
    );
    shared.write_all(b"after").unwrap();
    assert!(
        murmur.read("shared").starts_with(b"x,y,") && murmur.read("shared").ends_with(b"\nafter")
    );
    symlink(".", murmur.path("here")).unwrap();
    murmur.fails(
        "run classic --out new --metrics here/new",
        2,
        &["--out", "--metrics"],
    );
}
