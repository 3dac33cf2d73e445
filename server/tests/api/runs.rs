//! The routes under `/api/runs`, but for the event stream.

use serde_json::json;

use crate::client::Server;
use crate::support::{PAIR, example, program};

#[test]
fn a_run_gives_what_the_command_line_gives() {
    let server = Server::start();
    let design = server.add_example("sensor-hub");
    let options = json!({"method": "bo-paper", "evaluations": 40, "seed": 3});
    let run = server.start_run(&design, options);
    let finished = server.wait_for_state(&run, "finished");
    let download = server.get(&format!("{run}/placement"));

    let expected = json!({
        "id": run.rsplit('/').next(), "design": design, "design_name": "sensor-hub",
        "method": "bo-paper", "seed": 3, "state": "finished", "evaluations": 40, "progress": 1.0,
        "name": null, "seconds": finished["seconds"], "evaluator": null, "budget": 40, "created": finished["created"],
        "best_cost": download.json(200)["cost"].as_f64().unwrap(),
    });
    assert_eq!(finished, expected);
    humantime::parse_rfc3339(finished["created"].as_str().unwrap()).unwrap();
    let flags = "--method bo-paper --evaluations 40 --seed 3".split(' ');
    let placed = (program()
        .args(["place", &example("sensor-hub")])
        .args(flags))
    .output();
    assert_eq!(download.text().as_bytes(), placed.unwrap().stdout);
}

#[test]
fn options_may_be_left_out() {
    let server = Server::start();
    let request = json!({"design": server.add_design(PAIR)});
    let run = server.post("/api/runs", &request.to_string()).json(201);
    assert_eq!(run["seed"], 1);
    assert_eq!(run["method"], "shortest");
    assert_eq!(run["budget"], json!(null));
}

#[test]
fn the_list_has_every_run_newest_first() {
    let server = Server::start();
    assert_eq!(server.get("/api/runs").json(200), json!([]));
    let design = server.add_design(PAIR);
    for seed in 1..=5 {
        let options = json!({"method": "sa-paper", "evaluations": 1, "seed": seed});
        let run = server.start_run(&design, options);
        server.follow(&run, "", &[]).for_each(drop);
    }
    let runs = server.get("/api/runs").json(200);
    let runs = runs.as_array().unwrap().iter();
    let seeds: Vec<_> = runs.map(|run| run["seed"].as_u64().unwrap()).collect();
    assert_eq!(seeds, Vec::from_iter((1..=5).rev()));
}

#[test]
fn the_best_can_be_fetched_during_a_run_and_after_a_stop() {
    let server = Server::start();
    let run = server.start_endless_run(&server.add_example("audio-dsp"));
    let cost = || server.get(&format!("{run}/placement")).json(200)["cost"].as_f64();
    let mut events = server.follow(&run, "", &[]);
    events.find(|(_, event)| event["best"].is_object()).unwrap();
    let early = cost().unwrap();
    assert_eq!(server.state(&run), "running");

    server.stop(&run);
    let (_, last) = events.last().unwrap();
    assert_eq!(last["reason"], "stopped");
    assert_eq!(cost(), last["best"]["cost"].as_f64());
    assert!(cost().unwrap() <= early);
    let stopped = server.get(&run).json(200);
    assert_eq!(stopped["state"], "stopped");
    assert_eq!(server.stop(&run), stopped);
}

#[test]
fn a_run_that_finds_no_fit_fails() {
    let server = Server::start();
    let design = server.add_design(&PAIR.replace("100 0 100 40 0 40", "39 0 39 19 0 19"));
    let run = server.start_run(&design, json!({}));
    let (_, last) = server.follow(&run, "", &[]).last().unwrap();
    assert_eq!(last["type"], "failed");
    assert_eq!(server.stop(&run)["state"], "failed");
    (server.get(&format!("{run}/placement"))).refusal(409, "no placement");
}

#[test]
fn the_download_has_a_safe_name() {
    let server = Server::start();
    for (name, file) in [
        ("top_1", "top_1.placement.json"),
        ("-a; b$(c)", "a-b-c.placement.json"),
        ("芯片", "placement.json"),
    ] {
        let upload = server.upload(&[("file", Some(&format!("{name}.yal")), PAIR)]);
        let run = server.start_run(&upload.new_id(), json!({}));
        server.wait_for_state(&run, "finished");
        let download = server.get(&format!("{run}/placement"));
        assert_eq!(download.json(200)["design"], name);
        let disposition = format!("attachment; filename=\"{file}\"");
        assert_eq!(download.header("content-disposition"), disposition);
    }
}

#[test]
fn a_bad_request_starts_nothing() {
    let server = Server::start();
    let design = server.add_design(PAIR);
    server.post("/api/runs", "{").refusal(400, "JSON");
    server.post("/api/runs", "{}").refusal(422, "design");
    server
        .ask_for_run("none", json!({}))
        .refusal(404, "no design");
    for (options, words) in [
        (json!({"method": "magic"}), "bo-paper"),
        (json!({"budget": 5}), "budget"),
        (json!({"seed": -1}), "options.seed"),
        (json!({"batch": 0}), "batch"),
    ] {
        server.ask_for_run(&design, options).refusal(422, words);
    }
    assert_eq!(server.get("/api/runs").json(200), json!([]));
}
