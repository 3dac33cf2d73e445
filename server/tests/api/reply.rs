//! What a server sends back: a whole reply, or a stream of events.

use std::io::BufRead;

use serde_json::Value;
use ureq::http::HeaderMap;

pub struct Events(pub Box<dyn BufRead + Send>);

impl Events {
    /// The next event's id, and its data as it was sent.
    pub fn next_text(&mut self) -> Option<(usize, String)> {
        let (mut id, mut data) = (None, None);
        for line in (&mut self.0).lines() {
            match line.unwrap().split_once(": ") {
                Some(("id", text)) => id = text.parse().ok(),
                Some(("data", text)) => data = Some(text.to_owned()),
                Some(("event", name)) => panic!("an event has the name {name}"),
                None if data.is_some() => break,
                _ => {}
            }
        }
        data.map(|data| (id.expect("an event has a number"), data))
    }
}

impl Iterator for Events {
    type Item = (usize, Value);

    fn next(&mut self) -> Option<Self::Item> {
        let (id, data) = self.next_text()?;
        Some((id, serde_json::from_str(&data).unwrap()))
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
