//! The list of the server's runs, kept fresh for as long as a view shows it.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use macroplace_core::InputError;

use super::Task;
use crate::backend::server::{self, StoredRun};

const REFRESH_MILLISECONDS: u32 = 2000;

#[derive(Default)]
pub struct Listing {
    /// The last list that the server gave, if it has given one.
    pub runs: Option<Vec<StoredRun>>,
    /// Why that list may be stale.
    pub trouble: Option<InputError>,
}

pub fn watch_runs() -> ReadSignal<Listing> {
    let (listing, set_listing) = signal(Listing::default());
    // The calling view owns the task, and ends it by going away.
    StoredValue::new(Task::spawn(async move {
        loop {
            let answer = server::runs().await;
            set_listing.try_update(|listing| match answer {
                Ok(runs) => (listing.runs, listing.trouble) = (Some(runs), None),
                Err(error) => listing.trouble = Some(error),
            });
            TimeoutFuture::new(REFRESH_MILLISECONDS).await;
        }
    }));
    listing
}
