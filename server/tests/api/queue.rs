//! Runs that must wait their turn.

use serde_json::json;

use crate::client::Server;

/// A server with both of its places taken, the id of a design, and the two runs.
fn busy_server() -> (Server, String, [String; 2]) {
    let server = Server::start();
    let design = server.add_example("audio-dsp");
    let running = [(); 2].map(|()| server.start_endless_run(&design));
    for run in &running {
        server.wait_for_state(run, "running");
    }
    (server, design, running)
}

#[test]
fn runs_begin_in_the_order_that_they_came() {
    let (server, design, running) = busy_server();
    let waiting = [(); 2].map(|()| server.start_endless_run(&design));
    assert_eq!(server.state(&waiting[0]), "queued");
    (server.get(&format!("{}/placement", waiting[0]))).refusal(409, "no placement");

    server.stop(&running[0]);
    server.wait_for_state(&waiting[0], "running");
    assert_eq!(server.state(&waiting[1]), "queued");
    assert_eq!(server.state(&running[1]), "running");
}

#[test]
fn a_queued_run_stops_at_once_and_never_begins() {
    let (server, design, running) = busy_server();
    let [withdrawn, next] = [(); 2].map(|()| server.start_endless_run(&design));
    let events = server.follow(&withdrawn, "", &[]);

    let stopped = server.stop(&withdrawn);
    assert_eq!(stopped["state"], "stopped");
    assert_eq!(server.stop(&withdrawn), stopped);
    let end = json!({
        "type": "finished", "reason": "stopped", "evaluations": 0, "seconds": 0.0, "best": null,
    });
    assert_eq!(events.collect::<Vec<_>>(), [(1, end)]);

    server.stop(&running[0]);
    server.wait_for_state(&next, "running");
    assert_eq!(server.get(&withdrawn).json(200), stopped);
}

#[test]
fn a_full_queue_refuses_until_there_is_room() {
    let (server, design, _) = busy_server();
    let waiting = [(); 64].map(|()| server.start_endless_run(&design));
    (server.ask_for_run(&design, json!({}))).refusal(429, "the queue is full");
    let listed = server.get("/api/runs").json(200);
    assert_eq!(listed.as_array().unwrap().len(), 66);

    server.stop(&waiting[0]);
    let admitted = server.ask_for_run(&design, json!({})).json(201);
    assert_eq!(admitted["state"], "queued");
}
