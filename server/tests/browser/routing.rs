//! The global router's figures and map, and the checker's word on the cells.

use macroplace_core::{Design, Placement, ReadOptions, Routing, RoutingOptions};
use std::time::Duration;

use crate::chips::{assert_map_follows, chip};
use crate::harness::{BROWSER, Page, SERVER, read_all, until};

struct Unlimited;

impl macroplace_core::Host for Unlimited {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

/// Waits until the page has the figures of the placement that it shows.
async fn await_routing(page: &Page, design: &Design, capacity: f64) -> Routing {
    let options = RoutingOptions::default().with_capacity(capacity).unwrap();
    let routing = design
        .route(&page.download().await, &options, &Unlimited)
        .unwrap();
    until(
        &format!("{} and {}", routing.length, routing.overflow),
        async || {
            (page.number("#routed-length").await / routing.length - 1.0).abs() < 1e-5
                && page.number("#routing-overflow").await == routing.overflow
        },
    )
    .await;
    routing
}

#[tokio::test]
async fn the_shown_placement_is_routed_wherever_it_comes_from() {
    let design = read_all(&chip(), &ReadOptions::default());
    let page = Page::without_animation().await;
    page.press("packet-switch").await;
    page.await_status("Ready").await;
    for backend in [BROWSER, SERVER] {
        page.select("Run on", backend).await;
        page.run(2).await;
        await_routing(&page, &design, 1.0).await;
    }
    page.await_text(".routing", "µm").await;

    page.press("Layers and nets").await;
    page.tick("Congestion").await;
    page.tick("Routed congestion").await;
    page.press("Layers and nets").await;
    page.fill("Routing capacity", "2").await;
    page.await_text("#routing-capacity-error", "at most 1")
        .await;
    page.fill("Routing capacity", "0.2").await;
    let tight = await_routing(&page, &design, 0.2).await;
    assert!(tight.overflow > 0.0);
    page.await_text(".metrics", "tracks at capacity 0.2").await;
    page.await_text(".key-congestion", "tracks in use").await;
    assert_map_follows(
        &page,
        ".congestion",
        &tight.maps.congestion,
        tight.maps.columns,
    )
    .await;

    let canvas = page.find(".floorplan .canvas").await;
    canvas.send_keys("nm").await.unwrap();
    page.await_text("#shown", "edited").await;
    assert_ne!(
        await_routing(&page, &design, 0.2).await.length,
        tight.length
    );
}

#[tokio::test]
async fn an_initial_placement_whose_cells_are_not_legal_gets_a_warning() {
    let page = Page::without_animation().await;
    page.press("packet-switch").await;
    page.await_status("Ready").await;
    page.run(2).await;
    let mut piled: Placement = page.download().await;
    piled.cells[1] = piled.cells[0];
    page.press("packet-switch").await;
    page.await_status("Ready").await;
    page.choose_file(&page.write("piled.json", &piled.to_json()))
        .await;
    page.await_text("#start-warnings", "standard cells are not legal")
        .await;
    page.run(2).await;
    assert_eq!(page.text("#start-warnings").await, "");
}
