//! The routes under `/api/designs`.

use serde_json::json;

use crate::client::{Part, Server};
use crate::support::{PAIR, bad_designs};

const FILE: Part = ("file", Some("pair.yal"), PAIR);

#[test]
fn an_upload_can_be_read_back_and_drawn() {
    let server = Server::start();
    let reply = server.upload(&[FILE]);
    let design = reply.json(201);
    assert_eq!(design["summary"]["name"], "pair");
    assert_eq!(design["summary"]["macros"], 2);

    let path = format!("/api/designs/{}", reply.new_id());
    assert_eq!(server.get(&path).json(200), design);
    let drawing = server.get(&format!("{path}/drawing")).json(200);
    assert_eq!(drawing["macros"][1]["name"], "second");
    assert_eq!(drawing["pads"][1]["x"], 100.0);
}

#[test]
fn an_upload_takes_several_files_and_options() {
    let (library, top) = PAIR.split_at(PAIR.find("MODULE pair").unwrap());
    // Past the 2 MB that axum allows unless told otherwise.
    let library = format!("/* {} */ {library}", "x".repeat(3 << 20));
    let reply = Server::start().upload(&[
        ("file", Some("top.yal"), top),
        ("options", None, r#"{"outline": [50, 30]}"#),
        ("file", Some("library.yal"), &library),
    ]);
    let outline = json!({"x": 0, "y": 0, "width": 50, "height": 30});
    assert_eq!(reply.json(201)["summary"]["outline"], outline);
}

#[test]
fn a_bad_design_is_explained() {
    let server = Server::start();
    for bad in bad_designs() {
        let reply = server.upload(&[("file", Some("bad.yal"), &bad.text)]);
        let error = reply.refusal(422, bad.cause);
        assert!(error["remedy"].as_str().unwrap().contains(bad.remedy));
        assert_eq!(error["location"]["file"], "bad.yal");
        assert_eq!(error["location"]["line"], bad.line);
    }
}

#[test]
fn a_bad_form_is_explained() {
    let server = Server::start();
    let options = |json| ("options", None, json);
    for (parts, status, words) in [
        (&[options("{}")][..], 400, "no file"),
        (&[("file", None, PAIR)], 400, "without a name"),
        (&[("design", Some("pair.yal"), PAIR)], 400, "\"design\""),
        (&[FILE; 101], 400, "more than 100 files"),
        (&[FILE, options("{}"), options("{}")], 400, "\"options\""),
        (&[FILE, options("{")], 400, "JSON"),
        (&[FILE, options(r#"{"colour": 1}"#)], 422, "colour"),
        (&[FILE, options(r#"{"whitespace": -5}"#)], 422, "-5%"),
    ] {
        server.upload(parts).refusal(status, words);
    }
    server.post("/api/designs", "{}").refusal(400, "multipart");
    let form = [("content-type", "multipart/form-data; boundary=edge")];
    (server.send("POST", "/api/designs", &form, "--edge\r\ncut")).refusal(400, "");
}

#[test]
fn old_designs_are_forgotten_unless_a_run_needs_them() {
    let server = Server::start();
    let status = |id: &str| server.get(&format!("/api/designs/{id}")).status;
    let [used, unused] = [(); 2].map(|()| server.add_design(PAIR));
    server.start_run(&used, json!({}));
    let newest = [(); 32].map(|()| server.add_design(PAIR));
    assert_eq!(
        [&used, &unused, &newest[0]].map(|id| status(id)),
        [200, 404, 200]
    );
}
