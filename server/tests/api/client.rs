//! A server of a test's own, and the requests that tests make of it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request, Response};
use ureq::{Agent, Body};

use crate::support::{ENDLESS, Process, Transcript, example, program, wait_until};

/// Turns a reply that never comes into a failure.
const TIMEOUT: Duration = Duration::from_secs(120);

pub type Headers<'a> = &'a [(&'a str, &'a str)];
/// A form part's name, file name and content.
pub type Part<'a> = (&'a str, Option<&'a str>, &'a str);

pub struct Server {
    pub process: Process,
    pub log: Transcript,
    pub address: String,
    pub data: TempDir,
    agent: Agent,
}

impl Server {
    pub fn start() -> Self {
        Self::with(&[])
    }

    pub fn with(flags: &[&str]) -> Self {
        Self::on(TempDir::new().unwrap(), flags)
    }

    /// Kills the server outright, and starts another on its data.
    pub fn restart(self, flags: &[&str]) -> Self {
        drop(self.process);
        Self::on(self.data, flags)
    }

    fn on(data: TempDir, flags: &[&str]) -> Self {
        let mut command = program();
        command.args(["serve", "--listen", "127.0.0.1:0", "--data"]);
        command.arg(data.path()).args(flags);
        // Tests run side by side, each with endless runs of its own.
        command.env("RAYON_NUM_THREADS", "1");
        let mut process = Process(command.stderr(Stdio::piped()).spawn().unwrap());
        let log = Transcript::of(process.0.stderr.take().unwrap());
        let text = log.wait_for("\n");
        let address = text
            .lines()
            .next()
            .unwrap()
            .strip_prefix("Listening on http://");
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(TIMEOUT));
        Self {
            process,
            log,
            address: address.expect(&text).to_owned(),
            data,
            agent: config.build().into(),
        }
    }

    fn open(&self, method: &str, path: &str, headers: Headers, body: &str) -> Response<Body> {
        let url = format!("http://{}{path}", self.address);
        let mut request = Request::builder().method(method).uri(url);
        for &(name, value) in headers {
            request = request.header(name, value);
        }
        match body {
            "" => self.agent.run(request.body(()).unwrap()).unwrap(),
            _ => self.agent.run(request.body(body).unwrap()).unwrap(),
        }
    }

    pub fn send(&self, method: &str, path: &str, headers: Headers, body: &str) -> Reply {
        let (head, body) = self.open(method, path, headers, body).into_parts();
        let mut bytes = Vec::new();
        body.into_reader().read_to_end(&mut bytes).unwrap();
        Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            bytes,
        }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn post(&self, path: &str, json: &str) -> Reply {
        self.send("POST", path, &[("content-type", "application/json")], json)
    }

    /// Sends the head of a request and no more, for clients that misbehave.
    pub fn begin(&self, method_and_path: &str, more_headers: &str) -> TcpStream {
        let mut socket = TcpStream::connect(&self.address).unwrap();
        socket.set_read_timeout(Some(TIMEOUT)).unwrap();
        let host = &self.address;
        let head = format!("{method_and_path} HTTP/1.1\r\nhost: {host}\r\n{more_headers}\r\n");
        socket.write_all(head.as_bytes()).unwrap();
        socket
    }

    pub fn upload(&self, parts: &[Part]) -> Reply {
        self.post_form("/api/designs", parts)
    }

    pub fn post_form(&self, path: &str, parts: &[Part]) -> Reply {
        let mut form = String::new();
        for (name, file_name, content) in parts {
            let file = file_name.map_or(String::new(), |it| format!("; filename=\"{it}\""));
            let head = format!("content-disposition: form-data; name=\"{name}\"{file}");
            form += &format!("--edge\r\n{head}\r\n\r\n{content}\r\n");
        }
        form += "--edge--\r\n";
        let content_type = ("content-type", "multipart/form-data; boundary=edge");
        self.send("POST", path, &[content_type], &form)
    }

    /// Uploads a design, and gives its id.
    pub fn add_design(&self, text: &str) -> String {
        self.upload(&[("file", Some("design.yal"), text)]).new_id()
    }

    pub fn add_example(&self, name: &str) -> String {
        let text = fs::read_to_string(example(name)).unwrap();
        self.upload(&[("file", Some(&format!("{name}.yal")), &text)])
            .new_id()
    }

    pub fn ask_for_run(&self, design: &str, options: Value) -> Reply {
        let request = json!({"design": design, "options": options});
        self.post("/api/runs", &request.to_string())
    }

    /// Starts a run, and gives its path.
    pub fn start_run(&self, design: &str, options: Value) -> String {
        format!("/api/runs/{}", self.ask_for_run(design, options).new_id())
    }

    pub fn start_costly_run(&self, design: &str, evaluator: &str, budget: u64) -> String {
        let options = json!({"evaluations": budget});
        let request = json!({"design": design, "evaluator": evaluator, "options": options});
        format!(
            "/api/runs/{}",
            self.post("/api/runs", &request.to_string()).new_id()
        )
    }

    pub fn start_endless_run(&self, design: &str) -> String {
        self.start_run(
            design,
            json!({"method": "bo-paper", "evaluations": ENDLESS}),
        )
    }

    pub fn stop(&self, run: &str) -> Value {
        self.post(&format!("{run}/stop"), "").json(202)
    }

    pub fn state(&self, run: &str) -> Value {
        self.get(run).json(200)["state"].take()
    }

    #[track_caller]
    pub fn wait_for_state(&self, run: &str, state: &str) -> Value {
        wait_until(&format!("a {state} run"), || {
            Some(self.get(run).json(200)).filter(|run| run["state"] == state)
        })
    }

    /// The ids and data of a run's events as they come. Dropping it drops the connection.
    pub fn follow(&self, run: &str, query: &str, headers: Headers) -> Events {
        let response = self.open("GET", &format!("{run}/events{query}"), headers, "");
        assert_eq!(response.status(), 200);
        Events(Box::new(BufReader::new(response.into_body().into_reader())))
    }
}

pub struct Events(Box<dyn BufRead>);

impl Iterator for Events {
    type Item = (usize, Value);

    fn next(&mut self) -> Option<Self::Item> {
        let (mut id, mut data) = (None, None);
        for line in (&mut self.0).lines() {
            match line.unwrap().split_once(": ") {
                Some(("id", text)) => id = text.parse().ok(),
                Some(("data", text)) => data = Some(serde_json::from_str(text).unwrap()),
                Some(("event", name)) => panic!("an event has the name {name}"),
                None if data.is_some() => break,
                _ => {}
            }
        }
        data.map(|data| (id.expect("an event has a number"), data))
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        (self.headers.get(name)).map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    /// The body, which must be JSON and come with `status`.
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text());
        assert_eq!(self.header("content-type"), "application/json");
        serde_json::from_slice(&self.bytes).unwrap()
    }

    #[track_caller]
    pub fn new_id(&self) -> String {
        self.json(201)["id"].as_str().unwrap().to_owned()
    }

    /// The error in the body, which must have the common shape and `words` in its cause.
    #[track_caller]
    pub fn refusal(&self, status: u16, words: &str) -> Value {
        let error = self.json(status)["error"].take();
        let [message, cause, remedy] =
            ["message", "cause", "remedy"].map(|key| error[key].as_str().unwrap());
        assert!(cause.contains(words), "no {words:?} in {error}");
        assert!(!remedy.is_empty() && message.ends_with(&format!("{cause}. {remedy}")));
        assert!(error.get("location").is_some());
        error
    }
}
