//! Arrays, groups and dataflows over HTTP.

use serde_json::json;

use crate::client::Server;
use crate::description::Description;
use crate::support::PAIR;

#[test]
fn they_are_drawn_as_described_and_obeyed() {
    let rules = "channel = 3\n[[array]]\nmacros = '*'\ncolumns = 1\ngap = 4\n\
        [[group]]\nmacros = '*'\n[[dataflow]]\npath = ['first', 'second']\n[macros.first]\nedge = 'top'";
    let server = Server::start();
    let files = [
        ("file", Some("pair.yal"), PAIR),
        ("file", Some("rules.toml"), rules),
    ];
    let design = server.upload(&files).new_id();
    let reply = server.get(&format!("/api/designs/{design}/drawing"));
    Description::of(&server).check("GET /api/designs/{id}/drawing", &reply);
    let drawing = reply.json(200);
    assert_eq!(
        drawing["arrays"],
        json!([{"name": "*", "macros": [0, 1], "columns": 1, "gap": [4.0, 4.0]}])
    );
    assert_eq!(drawing["groups"], json!([{"name": "*", "macros": [0, 1]}]));
    assert_eq!(
        drawing["dataflows"],
        json!([{"stages": [[0], [1]], "weight": 1.0}])
    );
    assert_eq!(drawing["macros"][0]["edge"], "top");

    let run = server.start_run(&design, json!({"method": "bo", "evaluations": 10}));
    server.wait_for_state(&run, "finished");
    let macros = server.get(&format!("{run}/placement")).json(200)["macros"].take();
    assert_eq!([&macros[0]["y"], &macros[1]["y"]], [30, 16]);
    assert_eq!(macros[0]["x"], macros[1]["x"]);
}
