//! Small designs, and runs on a clock that the test controls.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use macroplace_core::{
    Batch, Design, Event, Host, Method, Options, Placement, ReadOptions, Run, SourceFile,
    read_design,
};

pub const BLACK_BOXES: [Method; 4] = [Method::Bo, Method::BoPaper, Method::Sa, Method::SaPaper];
pub const METHODS: [Method; 5] = [
    Method::Bo,
    Method::BoPaper,
    Method::Sa,
    Method::SaPaper,
    Method::Shortest,
];

/// A host whose clock stands still.
pub struct Timeless;

impl Host for Timeless {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

pub fn read(files: &[SourceFile], options: &ReadOptions) -> Arc<Design> {
    Arc::new(read_design(files, options).unwrap())
}

pub fn example_file(name: &str) -> SourceFile {
    let path = format!("{}/../public/examples/{name}", env!("CARGO_MANIFEST_DIR"));
    SourceFile::new(name, std::fs::read(path).unwrap())
}

pub fn example(name: &str) -> SourceFile {
    example_file(&format!("{name}.yal"))
}

pub fn sensor_hub() -> Arc<Design> {
    read(&[example("sensor-hub")], &ReadOptions::default())
}

/// Macros with these names and sizes. If `wired`, each has pins at two opposite corners, and they
/// form a chain that starts at a pad at the origin.
pub fn chain(outline: (u32, u32), macros: &[(&str, u32, u32)], wired: bool) -> SourceFile {
    let (mut text, mut network) = (String::new(), String::new());
    for (index, (name, w, h)) in macros.iter().enumerate() {
        writeln!(
            text,
            "MODULE b{index}; TYPE GENERAL; DIMENSIONS 0 0 {w} 0 {w} {h} 0 {h};
             IOLIST; i I 0 0; o O {w} {h}; ENDIOLIST; ENDMODULE;"
        )
        .unwrap();
        let signals = if wired {
            format!("n{index} n{}", index + 1)
        } else {
            String::new()
        };
        writeln!(network, "{name} b{index} {signals};").unwrap();
    }
    let (w, h) = outline;
    writeln!(
        text,
        "MODULE top; TYPE PARENT; DIMENSIONS 0 0 {w} 0 {w} {h} 0 {h};
         IOLIST; n0 PI 0 0; ENDIOLIST; NETWORK; {network} ENDNETWORK; ENDMODULE;"
    )
    .unwrap();
    SourceFile::new("chain.yal", text)
}

pub fn constrained(design: SourceFile, constraints: &str) -> Arc<Design> {
    read(
        &[design, SourceFile::new("rules.toml", constraints)],
        &ReadOptions::default(),
    )
}

pub fn options(method: Method, evaluations: u64) -> Options {
    let mut options = Options::default();
    (options.method, options.evaluations) = (method, Some(evaluations));
    options
}

/// The events of a run. Of `shortest`, whose own effort is a second or more, only the first few.
pub fn events(design: &Arc<Design>, options: &Options) -> Vec<Event> {
    let mut run = Run::new(design.clone(), options).unwrap();
    let most = if run.method() == Method::Shortest {
        4
    } else {
        usize::MAX
    };
    std::iter::from_fn(|| run.step(&Timeless))
        .take(most)
        .collect()
}

/// The last best placement among `events`.
pub fn best_of(events: &[Event]) -> Placement {
    let mut placements = events.iter().filter_map(|event| match event {
        Event::Batch(batch) => batch.best.as_deref(),
        Event::Finished(outcome) => outcome.best.as_deref(),
        other => panic!("the run reported {other:?}"),
    });
    placements
        .next_back()
        .expect("the run has a placement")
        .clone()
}

/// The result of a run, which the checker has accepted.
pub fn place(design: &Arc<Design>, options: &Options) -> Placement {
    let best = best_of(&events(design, options));
    let verdict = design.check(&best);
    assert_eq!(verdict.violations, [""; 0], "{}", options.method);
    assert_eq!(
        (verdict.hpwl, verdict.cost),
        (Some(best.hpwl), Some(best.cost))
    );
    best
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

/// The batch after a trip through JSON, as a store would give it back.
pub fn stored(event: &Event) -> Batch {
    match serde_json::from_str(&serde_json::to_string(event).unwrap()).unwrap() {
        Event::Batch(batch) => batch,
        other => panic!("{other:?} is no batch"),
    }
}
