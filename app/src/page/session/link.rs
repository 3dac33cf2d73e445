//! Keeps an eye on the page's host, so that a lost server shows even when nothing runs.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::state::{Link, Session};
use crate::backend::server::{self, Greeting};

const PAUSE_MILLISECONDS: u32 = 3000;

impl Session {
    pub(super) fn watch_link(self) {
        spawn_local(async move {
            loop {
                let before = self.link.get_untracked();
                let link = match (server::greet().await, before) {
                    (Greeting::Evaluators(evaluators), _) => {
                        if evaluators != *self.evaluators.read_untracked() {
                            self.evaluators.set(evaluators);
                        }
                        Link::Up
                    }
                    (Greeting::Unauthorized, _) => Link::Locked,
                    (Greeting::Stranger, Link::Unknown) => return self.link.set(Link::Static),
                    (Greeting::Stranger | Greeting::Silence, _) => Link::Lost,
                };
                if link != before {
                    self.link.set(link);
                }
                TimeoutFuture::new(PAUSE_MILLISECONDS).await;
            }
        });
    }
}
