//! How long the page's frames take in Chromium under its heaviest loads. Build the page first, with
//! `./run build`.

#[path = "../tests/browser/harness/mod.rs"]
#[expect(dead_code, unused_imports, reason = "it serves the browser tests too")]
mod harness;
#[path = "../tests/support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "it serves the tests too")]
mod support;

use harness::{Page, SERVER, benchmark};
use serde_json::{from_value, json};

/// Does one thing in each of 300 frames, and gives the time from each frame to the next.
const MEASURE: &str = "
    const canvas = document.querySelector('.floorplan .canvas');
    const slider = document.querySelector('#timeline');
    const { x, y, width, height } = canvas.getBoundingClientRect();
    const middle = { clientX: x + width / 2, clientY: y + height / 2, bubbles: true };
    const act = {
        rest: () => {},
        scrub: frame => {
            slider.value = slider.max * frame / 300;
            slider.dispatchEvent(new Event('input', { bubbles: true }));
        },
        zoom: frame => canvas.dispatchEvent(new WheelEvent('wheel', { ...middle, deltaY: frame < 150 ? -10 : 10 })),
        pan: frame => canvas.dispatchEvent(new KeyboardEvent('keydown', { key: frame % 10 < 5 ? 'ArrowLeft' : 'ArrowRight', bubbles: true })),
    }[arguments[0]];
    const next = () => new Promise(requestAnimationFrame);
    const times = [];
    for (let frame = 0, before = await next(); frame < 300; frame++) {
        act(frame);
        const now = await next();
        times.push(now - before);
        before = now;
    }
    return times;
";

#[tokio::main(flavor = "current_thread")]
async fn main() {
    // `cargo test --all-targets` runs this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let page = Page::open().await;
    page.resize([1280, 800]);
    println!(
        "{:48} {:>6} {:>6} {:>6}",
        "milliseconds a frame", "mean", "median", "95%"
    );

    page.drop_files(
        &["hardblocks", "nets", "pl"].map(|it| benchmark(&format!("gsrc-course/n300.{it}"))),
    );
    page.await_status("Ready").await;
    page.select("Run on", SERVER).await;
    page.select("Method", "sa").await;
    page.run(5000).await;
    measure(&page, "n300 at rest", "rest").await;
    measure(&page, "n300, scrubbing 5,000 evaluations", "scrub").await;
    measure(&page, "n300, zooming 32 times in and out", "zoom").await;

    let def = benchmark("ariane/ariane.def.gz");
    page.drop_files(&[def.clone(), benchmark("ariane/ariane.lef")]);
    page.await_text(".design-name", "ariane").await;
    page.give_file("#start", &def).await;
    page.find(".density:not([hidden])").await;
    page.press("Layers and nets").await;
    page.tick("Congestion").await;
    page.press("Layers and nets").await;
    measure(&page, "ariane, panning", "pan").await;
    measure(&page, "ariane, zooming 32 times in and out", "zoom").await;
}

async fn measure(page: &Page, title: &str, action: &str) {
    let script = format!("return (async () => {{ {MEASURE} }})()");
    let mut times: Vec<f64> = from_value(page.execute(&script, json!(action)).await).unwrap();
    times.sort_by(f64::total_cmp);
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    let [median, slow] = [50, 95].map(|percent| times[times.len() * percent / 100]);
    println!("{title:48} {mean:6.1} {median:6.1} {slow:6.1}");
}
