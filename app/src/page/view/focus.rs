//! Keeps the keyboard's place. When the control that has the focus goes, a browser drops the focus
//! and a screen reader starts over from the top, so it is handed to whatever takes that place.

use std::iter;

use gloo_timers::future::TimeoutFuture;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

use crate::session::Task;

const CONTROLS: &str =
    ":is(a[href], button, input, select, summary, [tabindex='0']):not(:disabled)";
/// No event tells that the focused control has gone.
const WATCH_MILLISECONDS: u32 = 80;

pub fn keep_the_keyboards_place() {
    let watch = StoredValue::new(None);
    window_event_listener(ev::focusin, move |event| {
        let control = event.target().and_then(|it| it.dyn_into().ok());
        let by_keyboard = control.filter(|it| is(it, ":focus-visible"));
        watch.set_value(by_keyboard.map(|it| Task::spawn(hand_over(it))));
    });
    window_event_listener(ev::pointerdown, move |_| watch.set_value(None));
}

/// Waits until `control` has gone, and focuses the one with its rank in the nearest group that has any.
async fn hand_over(control: Element) {
    let groups = iter::successors(control.parent_element(), |it| it.parent_element());
    let places = Vec::from_iter(groups.map(|group| {
        let rank = controls(&group).position(|it| *it == control);
        (group, rank.unwrap_or(0))
    }));
    // Most disabled controls keep their place: a repeated key must not go on from Undo to Redo.
    while is_shown(&control) && !is(&control, "[data-taking-turns] > :disabled") {
        TimeoutFuture::new(WATCH_MILLISECONDS).await;
    }
    let heir = (places.iter()).find_map(|(group, rank)| controls(group).take(rank + 1).last());
    if let Some(heir) = heir {
        heir.focus().ok();
    }
}

fn controls(group: &Element) -> impl Iterator<Item = HtmlElement> + use<> {
    let all = group.query_selector_all(CONTROLS).ok();
    (0..)
        .map_while(move |index| all.as_ref()?.item(index)?.dyn_into().ok())
        .filter(|it: &HtmlElement| is_shown(it))
}

fn is_shown(element: &Element) -> bool {
    element.get_bounding_client_rect().width() > 0.0
}

fn is(element: &Element, selector: &str) -> bool {
    element.matches(selector).unwrap_or(false)
}
