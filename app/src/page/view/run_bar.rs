//! How the run stands, in words and numbers, and what can be done with its result.

use leptos::prelude::*;
use macroplace_core::StopReason;

use super::downloads::Downloads;
use crate::model::Record;
use crate::numbers;
use crate::session::{CurrentRun, Phase, Session};

#[component]
pub fn RunBar(session: Session) -> impl IntoView {
    let run = session.run;
    let progress = move || match run.phase() {
        Phase::Starting => 0.0,
        Phase::Ended(reason) if reason != StopReason::Stopped => 1.0,
        _ => run.record().progress,
    };
    view! {
        <section class="run-bar" aria-label="Run">
            <Status session />
            <Figures run />
            <div class="actions">
                <button
                    title="Go on from the best placement with the method shortest"
                    disabled=move || !session.can_refine()
                    on:click=move |_| session.refine()
                >
                    "Refine"
                </button>
                <Downloads session />
            </div>
            <progress aria-label="Progress" value=progress></progress>
        </section>
    }
}

#[component]
fn Status(session: Session) -> impl IntoView {
    let run = session.run;
    // The status, its class, and the reason for it.
    let standing = Memo::new(move |_| match run.phase() {
        _ if session.is_reading() => ("Reading", "busy", ""),
        Phase::Idle if session.design.read().is_none() => ("No design", "idle", ""),
        Phase::Idle if session.refused.read().is_some() => ("No design", "idle", ""),
        Phase::Idle => ("Ready", "idle", ""),
        Phase::Starting => ("Starting", "busy", ""),
        Phase::Queued => ("Queued", "busy", "waiting for the server"),
        Phase::Running => ("Running", "busy", ""),
        Phase::Disconnected => ("Reconnecting", "trouble", ""),
        Phase::Ended(reason) => ("Finished", "done", explain(reason, &run.record())),
        Phase::Interrupted => ("Interrupted", "trouble", ""),
        Phase::Failed => ("Finished", "trouble", "failed"),
    });
    view! {
        <div class=move || format!("standing {}", standing.get().1)>
            <p>
                <strong role="status">{move || standing.get().0}</strong>
                <span id="reason">{move || standing.get().2}</span>
            </p>
            <p id="caption">{move || run.caption()}</p>
        </div>
    }
}

fn explain(reason: StopReason, record: &Record) -> &'static str {
    match reason {
        StopReason::Budget if record.budget.is_some() => "budget spent",
        StopReason::Budget => "search complete",
        StopReason::Time => "time is up",
        StopReason::Stopped => "stopped",
        StopReason::Exhausted => "nothing left to try",
        _ => "",
    }
}

#[component]
fn Figures(run: CurrentRun) -> impl IntoView {
    let figure = move |print: fn(&Record) -> Option<String>| {
        move || print(&run.record()).unwrap_or_else(|| "–".to_owned())
    };
    let cost = figure(|record| Some(numbers::grouped(record.best.as_ref()?.cost)));
    let cost_name = Memo::new(move |_| run.record().cost_name());
    let is_plain = move || cost_name.get() == Record::HPWL;
    let hpwl = figure(|record| Some(numbers::grouped(record.best.as_ref()?.hpwl)));
    let evaluations = figure(|record| {
        (record.evaluations > 0).then(|| numbers::grouped(record.evaluations as f64))
    });
    let time = figure(|record| (record.evaluations > 0).then(|| numbers::duration(record.seconds)));
    let gain = move || Some(format!("−{:.1}%", 100.0 * run.record().gain()?));
    let budget = move || {
        Some(format!(
            "of {}",
            numbers::grouped(run.record().budget? as f64)
        ))
    };
    view! {
        <dl class="figures">
            <div class="wide">
                <dt>"Best " {cost_name}</dt>
                <dd>
                    <span id="cost">{cost}</span>
                    <small class="gain" title="Against the run's first placement">{gain}</small>
                </dd>
            </div>
            <div hidden=is_plain>
                <dt><abbr title="Half-perimeter wirelength">"HPWL"</abbr></dt>
                <dd id="hpwl">{hpwl}</dd>
            </div>
            <div class="wide">
                <dt>"Evaluations"</dt>
                <dd><span id="evaluated">{evaluations}</span><small>{budget}</small></dd>
            </div>
            <div>
                <dt>"Time"</dt>
                <dd><data value=move || run.record().seconds>{time}</data></dd>
            </div>
        </dl>
    }
}
