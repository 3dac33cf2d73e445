//! `macroplace serve` itself: how it starts, logs and ends.

use rustix::process::Signal;
use serde_json::json;

use crate::client::Server;
use crate::support::{PAIR, program};

#[test]
fn reports_its_health_and_version() {
    let health = json!({"status": "ok", "version": env!("CARGO_PKG_VERSION")});
    assert_eq!(Server::start().get("/api/health").json(200), health);
}

#[test]
fn a_port_in_use_exits_2() {
    let server = Server::start();
    let second = program()
        .args(["serve", "--listen", &server.address])
        .output()
        .unwrap();
    assert_eq!(second.status.code(), Some(2));
    let message = String::from_utf8(second.stderr).unwrap();
    assert!(
        message.contains(&format!("cannot listen on {}", server.address)),
        "{message}"
    );
}

#[test]
fn logs_its_runs() {
    let server = Server::start();
    let id = server
        .ask_for_run(&server.add_design(PAIR), json!({}))
        .new_id();
    server
        .log
        .wait_for(&format!("run ended id=\"{id}\" state=Finished"));
}

#[test]
fn ctrl_c_and_sigterm_end_it_despite_open_streams() {
    for signal in [Signal::INT, Signal::TERM] {
        let mut server = Server::start();
        let run = server.start_endless_run(&server.add_example("audio-dsp"));
        let mut events = server.follow(&run, "", &[]);
        events.next().unwrap();
        let _unfinished_upload = server.begin("POST /api/runs", "content-length: 9\r\n");
        server.process.signal(signal);
        assert_eq!(server.process.wait().code(), Some(0));
    }
}
