//! Runs that outlive the server, and runs that the terminal drives in the same store.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::client::Server;
use crate::support::{ENDLESS, Process, example, program, wait_until};

fn terminal(server: &Server, arguments: &[&str]) -> Command {
    let mut command = program();
    command
        .args(arguments)
        .arg("--data")
        .arg(server.data.path());
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

#[test]
fn a_restart_finishes_running_and_queued_runs_as_if_there_had_been_none() {
    let server = Server::start();
    let design = server.add_example("audio-dsp");
    let options = json!({"method": "bo-paper", "evaluations": 80});
    let runs = [(); 3].map(|()| server.start_run(&design, options.clone()));
    let first = server.follow(&runs[0], "", &[]).next().unwrap();

    let server = server.restart(&[]);
    server.log.wait_for("run resumed");
    let unbroken = server.start_run(&design, options);
    let result = |run: &str| {
        let (_, events): (Vec<_>, Vec<_>) = server.follow(run, "", &[]).unzip();
        let candidates = Vec::from_iter(events.iter().map(|event| event["candidates"].clone()));
        (
            candidates,
            server.get(&format!("{run}/placement")).json(200),
        )
    };
    for run in &runs {
        assert!(result(run) == result(&unbroken));
    }
    assert_eq!(server.follow(&runs[0], "", &[]).next(), Some(first));
}

#[test]
fn a_run_of_the_terminal_can_be_followed_but_is_left_to_it() {
    let server = Server::start();
    let line = format!("--method bo-paper --threads 1 --evaluations {ENDLESS}");
    let mut place = terminal(&server, &["place", &example("audio-dsp")]);
    let place = Process(place.args(line.split(' ')).spawn().unwrap());
    let listed = wait_until("the run", || {
        server.get("/api/runs").json(200).get(0).cloned()
    });
    let run = format!("/api/runs/{}", listed["id"].as_str().unwrap());
    let mut events = server.follow(&run, "", &[]);
    events.nth(2).unwrap();
    let design = format!(
        "/api/designs/{}/drawing",
        listed["design"].as_str().unwrap()
    );
    let macros = [design, format!("{run}/placement")]
        .map(|path| server.get(&path).json(200)["macros"].take());
    assert_eq!(macros[0][29]["name"], macros[1][29]["name"]);
    (server.post(&format!("{run}/stop"), "")).refusal(409, "another process");

    drop(place);
    assert!(events.all(|(_, event)| event["type"] == "batch"));
    let server = server.restart(&[]);
    assert_eq!(server.state(&run), "interrupted");
    let (last, _) = server.follow(&run, "", &[]).last().unwrap();
    assert_eq!(
        server.get(&format!("{run}/events?after={last}")).status,
        204
    );
}

#[test]
fn a_run_that_the_terminal_extends_has_one_ending() {
    let server = Server::start();
    let options = json!({"method": "sa", "evaluations": 20});
    let run = server.start_run(&server.add_example("sensor-hub"), options);
    let id = server.wait_for_state(&run, "finished")["id"].take();
    let resume = ["resume", id.as_str().unwrap(), "--evaluations", "40"];
    assert!(terminal(&server, &resume).status().unwrap().success());

    let events = server.follow(&run, "", &[]).map(|(_, event)| event);
    let endings = Vec::from_iter(events.filter(|event| event["type"] == "finished"));
    assert!(matches!(&endings[..], [last] if last["evaluations"] == 40));
    assert_eq!(server.get(&run).json(200)["budget"], 40);
}
