//! A run from the terminal, as the page lists, follows and builds on it.

use macroplace_core::{ReadOptions, SourceFile, read_placement};
use tempfile::TempDir;

use crate::harness::{Page, SERVER, assert_legal, example, read};
use crate::support::{GATE, Process, flow, program};

#[tokio::test]
async fn a_run_from_the_terminal_is_followed_and_built_upon() {
    let (folder, file) = (TempDir::new().unwrap(), example("sensor-hub"));
    let data = folder.path().join("data");
    let page = Page::served_with(&["--data", data.to_str().unwrap()]).await;
    page.press("History").await;
    page.await_text(".runs header", "0 runs").await;
    assert!(page.all("#objective").await.is_empty());

    let mut place = program();
    place.current_dir(folder.path()).arg("place").arg(&file);
    place.args(["--data", "data", "--jobs", "1", "--evaluator"]);
    place.arg(flow(&format!("[ $n -le 3 ] || {GATE}")));
    let terminal = Process(place.spawn().unwrap());
    page.await_text(".runs tbody", "3\nof 520").await;
    page.find(".runs a").await.click().await.unwrap();
    page.await_text("#evaluated", "3").await;
    page.await_status("Running").await;
    page.press("Stop").await;
    page.await_text("[role=alert]", "another process").await;
    page.press("Dismiss").await;

    drop(terminal);
    page.await_status("Interrupted").await;
    page.await_text("#interrupted", "macroplace resume").await;
    let design = read(&file, &ReadOptions::default());
    let best = page.download().await;
    assert_legal(&design, &best);
    let table = page.download_as("csv").await;
    let saved = read_placement(&design, &SourceFile::new("saved", &*table)).unwrap();
    assert_eq!(saved.macros, best.macros);

    // The page has fetched the design's files from the server.
    page.give_file("#start", &page.write("given.csv", &table))
        .await;
    page.await_text("#start-file", "given.csv").await;
    page.select("Run on", SERVER).await;
    page.run(10).await;
    assert!(page.download().await.hpwl <= best.hpwl);
    page.press("History").await;
    page.await_text(".runs header", "2 runs").await;
    page.await_text(".runs .current", "finished").await;
}
