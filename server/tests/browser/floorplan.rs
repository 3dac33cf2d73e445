//! What the floorplan shows of a placement.

use fantoccini::key::Key;
use serde_json::json;

use crate::harness::{Page, small_design, until};

/// The page with `design` placed. Nothing glides, so all is at rest when the run has finished.
async fn placed(file_name: &str, design: &str) -> Page {
    let page = Page::open().await;
    let features = json!([{ "name": "prefers-reduced-motion", "value": "reduce" }]);
    page.devtools(
        "Emulation.setEmulatedMedia",
        json!({ "features": features }),
    );
    page.open_design(&page.write(file_name, design)).await;
    page.run(20).await;
    page
}

#[tokio::test]
async fn macros_are_drawn_where_the_download_has_them() {
    let page = placed("chain.yal", &small_design().concat()).await;
    let [left, top, side, _] = page.rectangle(".floorplan .die").await;
    let scale = side / 100.0;
    for (nth, placed) in (1..).zip(page.download().await.macros) {
        let drawn = page
            .rectangle(&format!(".blocks .block:nth-of-type({nth})"))
            .await;
        let expected = [
            left + placed.x * scale,
            top + (100.0 - placed.y - placed.height) * scale,
            placed.width * scale,
            placed.height * scale,
        ];
        let close = (drawn.iter().zip(expected)).all(|(a, b)| (a - b).abs() <= 2.0);
        assert!(close, "{} is at {drawn:?}, not {expected:?}", placed.name);
    }
}

#[tokio::test]
async fn pointing_at_a_macro_or_stepping_to_it_lights_its_nets() {
    let page = placed("chain.yal", &small_design().concat()).await;
    assert_eq!(page.strokes(".nets .plain").await, 3);
    assert_eq!(page.strokes(".lit .plain").await, 0);

    let middle = page.download().await.macros.remove(1);
    page.point_at(page.all(".blocks .block").await.remove(1))
        .await;
    page.await_text("#inspector strong", "middle").await;
    let geometry = format!("40 × 30\nx {}\ny {}\n", middle.x, middle.y);
    assert!(page.text("#inspector").await.contains(&geometry));
    assert_eq!(page.strokes(".lit .plain").await, 2);

    page.point_at(page.find("h1").await).await;
    until("the nets to go out", async || {
        page.strokes(".lit .plain").await == 0
    })
    .await;

    let canvas = page.find(".floorplan .canvas").await;
    canvas.send_keys(&Key::Left).await.unwrap();
    page.await_text("#inspector strong", "last").await;
    assert_eq!(page.strokes(".lit .plain").await, 1);
}

#[tokio::test]
async fn markup_in_names_stays_text() {
    let name = "<mark>x";
    let design = ["stage", "first", "source"]
        .into_iter()
        .fold(small_design().concat(), |text, plain| {
            text.replace(plain, &format!("{name}{}", &plain[..2]))
        });
    let page = placed("<mark>x.yal", &design).await;
    page.point_at(page.find(".blocks .block").await).await;
    for selector in [
        ".design-name",
        ".labels text",
        "#inspector strong",
        ".master",
    ] {
        page.await_text(selector, name).await;
    }
    assert!(page.all("mark").await.is_empty());
    assert!(page.download().await.macros[0].name.starts_with(name));

    let broken = design.replace("a b;", "a b c;");
    page.choose_file(&page.write("<mark>.yal", &broken)).await;
    page.await_text("[role=alert]", name).await;
    assert!(page.all("mark").await.is_empty());
}
