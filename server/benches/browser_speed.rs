//! How much slower the engine is in Chromium than natively on one thread: `bo` on ami49, timed by
//! the engine's own clock in each. Build the page first, with `./run build`.

#[path = "../tests/browser/harness/mod.rs"]
#[expect(dead_code, unused_imports, reason = "it serves the browser tests too")]
mod harness;
#[path = "../tests/support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "it serves the tests too")]
mod support;

use std::sync::Arc;
use std::time::{Duration, Instant};

use harness::{BROWSER, Page, benchmark, read};
use macroplace_core::{Design, Host, Method, Options, ReadOptions, Run};

const ROUNDS: usize = 3;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    // `cargo test --all-targets` runs this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let file = benchmark("mcnc/ami49.yal");
    let design = Arc::new(read(&file, &ReadOptions::default()));
    let page = Page::open().await;
    page.open_design(&file).await;
    page.select("Run on", BROWSER).await;
    page.select("Method", "bo").await;

    println!("round  browser (s)  native (s)  ratio");
    for round in 1..=ROUNDS {
        let (browser, native) = (in_browser(&page).await, natively(&design));
        println!(
            "{round:5}  {browser:11.2}  {native:10.2}  {:5.2}",
            browser / native
        );
    }
}

async fn in_browser(page: &Page) -> f64 {
    page.fill("Evaluations", &Options::DEFAULT_EVALUATIONS.to_string())
        .await;
    page.press("Start").await;
    // Each look at the page takes processor time from the run.
    while page.text("[role=status]").await != "Finished" {
        page.assert_no_alert().await;
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    let seconds = page.find(".figures data").await.attr("value").await;
    seconds.unwrap().unwrap().parse().unwrap()
}

fn natively(design: &Arc<Design>) -> f64 {
    let mut options = Options::default();
    options.method = Method::Bo;
    let mut run = Run::new(design.clone(), &options).unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let clock = Clock(Instant::now());
    pool.install(|| while run.step(&clock).is_some() {});
    clock.elapsed().as_secs_f64()
}

struct Clock(Instant);

impl Host for Clock {
    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}
