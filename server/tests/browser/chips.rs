//! Designs with standard cells: their maps, their cost's terms, their settings and their files.

use std::path::PathBuf;

use macroplace_core::{ReadOptions, SourceFile, read_placement};
use serde_json::{from_value, json};

use crate::harness::{BROWSER, Page, SERVER, assert_legal, example, read_all, until};

pub fn chip() -> [PathBuf; 2] {
    ["def", "lef"].map(|extension| example("packet-switch").with_extension(extension))
}

/// The opacity of each of a map's pixels, row by row from the top.
async fn opacities(page: &Page, map: &str) -> Vec<u8> {
    page.find(&format!("{map}:not([hidden])")).await;
    let script = "const it = document.querySelector(arguments[0]);
        return [...it.getContext('2d').getImageData(0, 0, it.width, it.height).data].filter((_, at) => at % 4 == 3)";
    from_value(page.execute(script, json!(map)).await).unwrap()
}

/// Asserts that a map is the more opaque the higher the `values` of its tiles are.
pub async fn assert_map_follows(page: &Page, map: &str, values: &[f32], columns: usize) {
    let from_top = values.chunks(columns).rev().flatten().copied();
    let mut tiles = Vec::from_iter(from_top.zip(opacities(page, map).await));
    tiles.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(tiles.is_sorted_by_key(|tile| tile.1), "{map}");
    assert!(tiles[0].1 < tiles[values.len() - 1].1, "{map}");
}

#[tokio::test]
async fn a_chip_shows_its_cells_congestion_and_terms_and_follows_a_moved_macro() {
    let design = read_all(&chip(), &ReadOptions::default());
    let page = Page::without_animation().await;
    page.press("packet-switch").await;
    page.await_status("Ready").await;
    assert_eq!(
        [
            page.value("Objective").await,
            page.value("Evaluations").await
        ],
        ["cells", ""]
    );
    page.run(2).await;
    for lengths in [".facts", "#scale", ".metrics"] {
        page.await_text(lengths, " µm").await;
    }
    let best = page.download().await;
    assert_legal(&design, &best);
    assert!((page.number("#live-hpwl").await / best.hpwl - 1.0).abs() < 1e-4);
    let terms = page.texts(".term").await;
    let of_cost = best.metrics.keys().filter(|it| !it.starts_with("rout"));
    assert_eq!(terms.len(), of_cost.count());
    assert!(
        terms[0].starts_with("congestion") && terms[1].starts_with("overflow"),
        "{terms:?}"
    );

    page.press("Layers and nets").await;
    page.tick("Congestion").await;
    page.press("Layers and nets").await;
    let maps = design.cell_maps(&best).unwrap();
    for (map, values) in [
        (".density", &maps.density),
        (".congestion", &maps.congestion),
    ] {
        assert_map_follows(&page, map, values, maps.columns).await;
    }
    assert_eq!(page.shape_count(".cells").await, best.cells.len());
    page.press("Zoom out").await;
    let ([x, y, width, height], corner) = (
        page.bounds(".density").await,
        page.pixel_at([100.0, 0.0]).await,
    );
    assert!((x + width - corner[0]).abs() < 2.0 && (y + height - corner[1]).abs() < 2.0);

    // The wires to the cells stretch, as the checker measures them.
    page.find(".floorplan .canvas")
        .await
        .send_keys("n")
        .await
        .unwrap();
    page.keys("r").await;
    until("the edit", async || page.text("#shown").await == "edited").await;
    let edited = page.download().await;
    assert_ne!(edited.hpwl, best.hpwl);
    assert_eq!(design.check(&edited).hpwl, Some(edited.hpwl));
    assert!((page.number("#live-hpwl").await / edited.hpwl - 1.0).abs() < 1e-4);
}

#[tokio::test]
async fn a_chip_uses_its_settings_and_is_saved_as_def_and_tcl() {
    let page = Page::without_animation().await;
    page.drop_files(&chip());
    page.await_status("Ready").await;
    page.press("Outline and halo").await;
    page.fill("Halo", "1.5").await;
    page.press("Apply").await;
    page.await_status("Ready").await;
    let mut options = ReadOptions::default();
    options.halo = Some(1.5);
    let design = read_all(&chip(), &options);

    page.select("Run on", SERVER).await;
    page.fill("Target density", "0.9").await;
    page.fill("Routing capacity", "0.8").await;
    page.select("Style", "Tidy").await;
    page.run(2).await;
    let best = page.download().await;
    assert_legal(&design, &best);
    for format in ["def", "tcl"] {
        let file = SourceFile::new("saved", page.download_as(format).await);
        assert_eq!(read_placement(&design, &file).unwrap().macros, best.macros);
    }
    page.press("Command line").await;
    for flags in [
        "--halo 1.5 --density 0.9",
        "--routing-capacity 0.8",
        "--style tidy",
    ] {
        page.await_text("#command", flags).await;
    }
    page.press("Done").await;

    page.select("Run on", BROWSER).await;
    page.select("Objective", "Wirelength").await;
    page.run(2).await;
    assert_eq!(page.download().await.cells, []);
    assert_eq!(page.shape_count(".cells").await, 0);
}

#[tokio::test]
async fn a_bookshelf_placement_design_is_placed_with_its_cells() {
    let row = |y| {
        format!(
            "CoreRow Horizontal\nCoordinate : {y}\nHeight : 10\nSitewidth : 1\nSitespacing : 1\n\
             SubrowOrigin : 0 NumSites : 100\nEnd\n"
        )
    };
    let rows = String::from_iter((0..100).step_by(10).map(row));
    let page = Page::without_animation().await;
    let files = [
        (
            "t.nodes",
            "UCLA nodes 1.0\nNumNodes : 4\nNumTerminals : 1\nram 40 40\na 4 10\nb 4 10\np 1 1 terminal\n",
        ),
        (
            "t.nets",
            "UCLA nets 1.0\nNetDegree : 2\nram I\na O\nNetDegree : 3\na I\nb I\np O\n",
        ),
        (
            "t.pl",
            "UCLA pl 1.0\nram 0 0 : N\na 0 0 : N\nb 0 0 : N\np -2 50 : N /FIXED\n",
        ),
        ("t.scl", &format!("UCLA scl 1.0\nNumRows : 10\n{rows}")),
    ];
    let files = files.map(|(name, text)| page.write(name, text));
    page.drop_files(&files);
    page.await_status("Ready").await;
    page.run(2).await;
    let design = read_all(&files, &ReadOptions::default());
    let saved = SourceFile::new("t.pl", page.download_as("pl").await);
    let placement = read_placement(&design, &saved).unwrap();
    assert_legal(&design, &placement);
    assert_eq!(
        [placement.cells.len(), page.shape_count(".cells").await],
        [2, 2]
    );
    page.press("Layers and nets").await;
    page.tick("Congestion").await;
    for words in ["#routing-note", ".key-congestion"] {
        page.await_text(words, "nominal capacity").await;
    }
    assert!(page.all(".routing").await.is_empty());
}
