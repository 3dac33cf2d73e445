//! Where the IO pins of the shown placement are. An evaluation or an edited placement has none of
//! its own, so the engine assigns them.

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_app::Request;
use macroplace_core::{Drawing, Placement};

use super::shown::Shown;
use super::state::{OpenDesign, Session};
use super::task::for_latest;

impl Session {
    /// The placement that supplies the cells and the IO pins around the macros of `shown`. Its IO
    /// pins lag behind a drag by as long as the engine takes to assign them.
    pub fn surroundings(self, shown: &Shown, drawing: &Drawing) -> Option<Arc<Placement>> {
        match shown {
            Shown::Nothing => None,
            _ if drawing.io_pins.is_empty() => shown.cells(),
            _ => (shown.full().filter(|it| has_all_pins(it, drawing)).cloned())
                .or_else(|| self.with_assigned_pins.get()),
        }
    }

    /// Has the engine assign the IO pins of `shown`, for as long as the calling view exists.
    pub fn follow_io_pins(self, design: Arc<OpenDesign>, shown: Memo<Shown>) {
        self.with_assigned_pins.set(None);
        if design.drawing.io_pins.is_empty() {
            return;
        }
        for_latest(shown, async move |shown| {
            self.with_assigned_pins.set(with_pins(shown, &design).await);
        });
    }
}

fn has_all_pins(placement: &Placement, drawing: &Drawing) -> bool {
    (placement.pins.iter().map(|pin| &pin.name)).eq(&drawing.io_pins)
}

/// If the engine fails, the pins are not drawn. Saving the placement then reports the error.
async fn with_pins(shown: Shown, design: &OpenDesign) -> Option<Arc<Placement>> {
    if let Some(whole) = shown.full().filter(|it| has_all_pins(it, &design.drawing)) {
        return Some(whole.clone());
    }
    let mut placement = shown.placement(design).await.ok()??;
    if !has_all_pins(&placement, &design.drawing) {
        let request = Request::CompletePins(placement.into());
        placement = design.engine.place(request).await.ok()?;
    }
    Some(placement.into())
}
