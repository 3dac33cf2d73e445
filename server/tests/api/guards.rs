//! What the server refuses whatever the route, always in the one shape of an error.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::client::Server;
use crate::support::PAIR;

#[test]
fn only_local_host_names_are_served() {
    let server = Server::start();
    let get = |path, host| server.send("GET", path, &[("host", host)], "");
    for host in [
        "localhost",
        "LOCALHOST:9000",
        "127.0.0.1:9000",
        "[::1]:9000",
    ] {
        get("/api/health", host).json(200);
    }
    for host in [
        "other.test",
        "localhost.other.test",
        "127.0.0.1.other.test:80",
    ] {
        get("/api/health", host).refusal(403, host);
        get("/", host).refusal(403, host);
    }
}

#[test]
fn only_the_servers_own_page_may_drive_it() {
    let server = Server::start();
    let request = json!({"design": server.add_design(PAIR)}).to_string();
    let post = |origin: &str| server.send("POST", "/api/runs", &[("origin", origin)], &request);
    for origin in ["http://other.test", "null", "http://127.0.0.1:1"] {
        post(origin).refusal(403, origin);
    }
    assert_eq!(server.get("/api/runs").json(200), json!([]));
    post(&format!("http://{}", server.address)).json(201);
}

#[test]
fn unknown_routes_ids_and_methods_are_explained() {
    let server = Server::start();
    for path in ["/api", "/api/", "/api/none", "/api/runs/x/none"] {
        server.get(path).refusal(404, &format!("no route {path}"));
    }
    for path in [
        "designs/x",
        "designs/x/drawing",
        "runs/x",
        "runs/x/events",
        "runs/x/placement",
    ] {
        server.get(&format!("/api/{path}")).refusal(404, "the id x");
    }
    server.post("/api/runs/x/stop", "").refusal(404, "the id x");
    server.get("/api/runs/%FF").refusal(400, "UTF-8");
    server.post("/", "").refusal(405, "method");
    let reply = server.get("/api/designs");
    reply.refusal(405, "method");
    assert_eq!(reply.header("allow"), "POST");
}

const LIMIT: usize = 65 << 20;

#[track_caller]
fn assert_too_large(mut socket: TcpStream) {
    let mut reply = Vec::new();
    // The server may hang up with some of the request unread, which shows as a reset.
    let _ = socket.read_to_end(&mut reply);
    let reply = String::from_utf8(reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 413"), "{reply}");
    assert!(
        reply.contains(r#""cause":"the request is larger than 65 MiB""#),
        "{reply}"
    );
}

#[test]
fn a_body_past_the_limit_is_refused_whether_announced_or_not() {
    let server = Server::start();
    let form = "connection: close\r\ncontent-type: multipart/form-data; boundary=edge\r\n";
    for (route, name) in [("POST /api/designs", "file"), ("POST /api/runs", "start")] {
        let head = format!("content-disposition: form-data; name=\"{name}\"; filename=\"a\"");
        let part = format!("--edge\r\n{head}\r\n\r\n");
        let body = part.clone() + &" ".repeat(LIMIT + 1 - part.len());
        let announced = format!("{form}content-length: {}\r\n", body.len());
        assert_too_large(server.begin(route, &announced));

        let mut socket = server.begin(route, &format!("{form}transfer-encoding: chunked\r\n"));
        write!(socket, "{:x}\r\n{body}", body.len()).unwrap();
        assert_too_large(socket);
    }
}

#[test]
fn replies_are_not_to_be_sniffed_framed_or_stored() {
    let server = Server::start();
    for reply in [server.get("/api/health"), server.get("/api/none")] {
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
        assert_eq!(reply.header("x-frame-options"), "DENY");
        assert_eq!(reply.header("cache-control"), "no-store");
        assert_eq!(reply.header("cross-origin-resource-policy"), "same-origin");
    }
}

#[test]
fn the_content_security_policy_allows_only_this_origin_and_the_pages_own_script() {
    let server = Server::start();
    for path in ["/", "/api/runs", "/none.js"] {
        let reply = server.get(path);
        let policy = reply.header("content-security-policy");
        assert!(policy.starts_with("default-src 'self'; "), "{policy}");
        for source in policy.split("; ").flat_map(|rule| rule.split(' ').skip(1)) {
            let is_strict = ["'self'", "'none'", "'wasm-unsafe-eval'"].contains(&source);
            assert!(is_strict || source.starts_with("'sha256-"), "{policy}");
        }
    }
}
