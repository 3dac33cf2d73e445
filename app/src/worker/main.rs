//! The Web Worker, which holds the engine. It does its one job without a pause, so the page stops
//! it by terminating it.

use std::sync::Arc;
use std::time::Duration;

use gloo_events::EventListener;
use macroplace_app::{Description, Errand, Examined, Job, Reply, crash, version_mismatch};
use macroplace_core::{
    Design, Host, InputError, Options, Run, read_design, read_placement, write_placement,
};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, Performance};

thread_local! {
    static SCOPE: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    static CLOCK: Performance = SCOPE.with(|scope| scope.performance()).expect("workers have a clock");
}

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        send(&Reply::Failed(crash(&panic.to_string())));
    }));
    let listener = SCOPE.with(|scope| {
        EventListener::once(scope, "message", |event| {
            if let Err(error) = work(&event.unchecked_ref::<MessageEvent>().data()) {
                send(&Reply::Failed(error));
            }
        })
    });
    listener.forget();
    send(&Reply::Ready);
}

fn work(message: &JsValue) -> Result<(), InputError> {
    let (job, files) = Job::unpack(message).ok_or_else(version_mismatch)?;
    let read = |files| read_design(files, &job.read);
    send(&match job.errand {
        Errand::Describe => {
            let design = read(&files)?;
            let (summary, drawing) = (design.summary(), design.drawing());
            Reply::Described(Box::new(Description { summary, drawing }))
        }
        Errand::Run(options) => return run(read(&files)?, &options),
        Errand::Examine => {
            let (file, files) = files.split_last().ok_or_else(version_mismatch)?;
            let design = read(files)?;
            let placement = read_placement(&design, file)?;
            let verdict = design.check(&placement);
            Reply::Examined(Box::new(Examined { placement, verdict }))
        }
        Errand::Write(placement, format) => {
            Reply::Written(write_placement(&read(&files)?, &placement, format)?)
        }
    });
    Ok(())
}

fn run(design: Design, options: &Options) -> Result<(), InputError> {
    let mut run = Run::new(Arc::new(design), options)?;
    send(&Reply::Started);
    let host = Stopwatch { began: now() };
    while let Some(event) = run.step(&host) {
        send(&Reply::Event(event));
    }
    Ok(())
}

fn send(reply: &Reply) {
    let json = serde_json::to_string(reply).expect("a reply has only string keys");
    SCOPE
        .with(|scope| scope.post_message(&json.into()))
        .expect("a string can be posted");
}

/// The time since the worker was made.
fn now() -> Duration {
    Duration::from_secs_f64(CLOCK.with(Performance::now) / 1000.0)
}

struct Stopwatch {
    began: Duration,
}

impl Host for Stopwatch {
    fn elapsed(&self) -> Duration {
        now().saturating_sub(self.began)
    }
}
