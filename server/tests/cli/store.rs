//! The store itself: old versions stay readable, and trouble with it destroys nothing.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rusqlite::Connection;

use crate::desk::{Desk, Printed};

const FILE: &str = "data/macroplace.sqlite";

#[test]
fn a_store_of_version_1_is_listed_and_resumed() {
    let desk = Desk::new();
    fs::create_dir(desk.path("data")).unwrap();
    (desk.store().execute_batch(include_str!("store-1.sql"))).unwrap();

    let runs = desk.run(0, "runs --data data --json").json();
    assert_eq!(
        [&runs[0]["state"], &runs[1]["state"]],
        ["interrupted", "finished"]
    );
    let [costly, built_in] = [0, 1].map(|at| {
        let id = runs[at]["id"].as_str().unwrap();
        desk.run(0, &format!("resume {id} --data data")).json()
    });
    assert_eq!(built_in["hpwl"], 60);
    // Only the stored evaluation has this cost; the command prints 9.
    assert_eq!(costly["cost"], 7);
    assert_eq!(costly["run"]["evaluations"], 2);
}

#[test]
fn a_new_data_folder_is_private_and_a_file_is_none() {
    let desk = Desk::new();
    desk.run(0, "place pair.yal --data data");
    let mode = fs::metadata(desk.path("data"))
        .unwrap()
        .permissions()
        .mode();
    assert_eq!(mode & 0o777, 0o700);
    for line in ["place pair.yal --data hub.yal", "runs --data hub.yal"] {
        desk.refuses(line, "Give --data a folder");
    }
}

#[test]
fn a_full_disk_interrupts_the_run_and_loses_nothing() {
    let desk = Desk::new();
    let line = "place dsp.yal --method sa --evaluations 1500";
    // A limit on the size of files fails a write as a full disk does, and needs no privileges.
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        "trap '' XFSZ; ulimit -f 1000; exec \"$0\" \"$@\" --data data",
    ]);
    limited
        .arg(env!("CARGO_BIN_EXE_macroplace"))
        .args(line.split(' '));
    let error = Printed::of(2, limited.current_dir(desk.root())).stderr;
    assert!(error.contains("Make room on that disk"), "{error}");
    assert!(error.contains(&format!("macroplace resume {}", desk.run_id())));
    assert_eq!(desk.stored_run()["state"], "interrupted");
    assert!(desk.stored_run()["evaluations"].as_u64() > Some(0));

    assert_eq!(
        Printed::of(0, &mut desk.resume("")).stdout,
        desk.run(0, line).stdout
    );
}

#[test]
fn a_damaged_store_is_named_and_left_as_it_is() {
    let desk = Desk::new();
    desk.run(0, "place hub.yal --method sa --data data");
    let (id, whole) = (desk.run_id(), fs::read(desk.path(FILE)).unwrap());
    let overwritten = |from: usize| [&whole[..from], &vec![0x55; whole.len() - from]].concat();
    for damaged in [
        overwritten(0),
        overwritten(4096),
        whole[..whole.len() / 2].to_vec(),
    ] {
        desk.write(FILE, &damaged);
        for command in [
            "runs",
            &format!("resume {id}"),
            "place pair.yal",
            "serve --listen 127.0.0.1:0",
        ] {
            desk.refuses(
                &format!("{command} --data data"),
                "macroplace.sqlite is damaged",
            );
            assert!(fs::read(desk.path(FILE)).unwrap() == damaged, "{command}");
        }
    }
}

#[test]
fn a_newer_store_and_a_foreign_file_are_left_alone() {
    let desk = Desk::new();
    desk.run(0, "place pair.yal --data data");
    desk.store()
        .pragma_update(None, "user_version", 999)
        .unwrap();
    desk.refuses("runs --data data", "Use a newer macroplace");

    let foreign = Connection::open(desk.path("macroplace.sqlite")).unwrap();
    foreign.execute_batch("CREATE TABLE notes (text)").unwrap();
    let before = fs::read(desk.path("macroplace.sqlite")).unwrap();
    desk.refuses("place pair.yal --data .", "not a store of macroplace");
    assert!(fs::read(desk.path("macroplace.sqlite")).unwrap() == before);
}

#[test]
fn processes_that_start_together_share_a_new_store() {
    let desk = Desk::new();
    let places =
        [(); 6].map(|()| Desk::start(desk.command("place pair.yal --method sa --data data")));
    for mut place in places {
        assert!(place.wait().success());
    }
    let runs = desk.run(0, "runs --data data --json").json();
    assert_eq!(runs.as_array().unwrap().len(), 6);
}

#[test]
fn resume_overwrites_no_input_of_its_run() {
    let desk = Desk::new();
    desk.run(0, "place hub.yal --method sa -o start.json");
    desk.run(
        0,
        "place hub.yal --method sa --start start.json --data data",
    );
    let refuses = |output: &str| {
        let before = desk.read(output);
        let line = format!("resume {} --data data -o {output}", desk.run_id());
        desk.refuses(&line, "it is an input of this run");
        assert_eq!(desk.read(output), before);
    };
    std::os::unix::fs::symlink("hub.yal", desk.path("link.yal")).unwrap();
    for output in ["hub.yal", "link.yal", "start.json"] {
        refuses(output);
    }
    // The design has moved, and another has taken its place.
    fs::rename(desk.path("hub.yal"), desk.path("moved.yal")).unwrap();
    desk.write("hub.yal", desk.read("dsp.yal"));
    refuses("moved.yal");
    refuses("hub.yal");
    for _ in 0..2 {
        Printed::of(0, &mut desk.resume("-o placed.yal"));
    }
}

#[test]
fn delete_leaves_nothing_of_a_run_and_gives_its_room_back() {
    let desk = Desk::new();
    desk.run(0, "place pair.yal --method sa --data data");
    let (kept, size) = (desk.run_id(), || desk.path(FILE).metadata().unwrap().len());
    let small = size();
    // Enough events for several pieces.
    desk.run(
        0,
        "place dsp.yal --method sa-paper --evaluations 12000 --data data",
    );
    let id = desk.run_id();
    assert!(size() > small + (8 << 20));

    desk.run(0, &format!("delete {id} --data data"));
    assert_eq!((desk.run_id(), size()), (kept, small));
    assert!(!desk.path("data/runs").join(&id).exists());
    desk.refuses(&format!("delete {id} --data data"), "there is no run");
    Printed::of(0, &mut desk.resume(""));
}
