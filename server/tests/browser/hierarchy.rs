//! A chip's hierarchy: its colours, its tree, and the bundles between its groups.

use fantoccini::key::Key;
use macroplace_core::ReadOptions;
use serde_json::{from_value, json};

use crate::harness::{Page, assert_legal, example, read_all, until};

async fn attributes(page: &Page, selector: &str, name: &str) -> Vec<String> {
    let script = "const [selector, name] = arguments[0];
        return [...document.querySelectorAll(selector)].map(it => it.getAttribute(name))";
    from_value(page.execute(script, json!([selector, name])).await).unwrap()
}

#[tokio::test]
async fn the_example_is_coloured_by_its_groups_and_shows_the_nets_between_them() {
    let files = ["def", "lef"].map(|it| example("edge-npu").with_extension(it));
    let design = read_all(&files, &ReadOptions::default());
    let hierarchy = design.drawing().hierarchy.unwrap();
    let page = Page::without_animation().await;
    page.press("edge-npu").await;
    page.await_status("Ready").await;
    assert_eq!(page.value("Run on").await, "browser");
    page.run(2).await;
    assert_legal(&design, &page.download().await);

    let groups = Vec::from_iter(hierarchy.groups.iter().map(|&it| &hierarchy.modules[it]));
    let names = Vec::from_iter(groups.iter().map(|it| it.name.as_str()));
    assert_eq!(page.texts(".hub text").await, names);
    assert_eq!(page.texts("[role=treeitem] span").await[1..], names);
    page.find(".density:not([hidden])").await;
    let is_in_map = "const it = document.querySelector('.density');
        const data = it.getContext('2d').getImageData(0, 0, it.width, it.height).data;
        const colour = getComputedStyle(document.querySelector(arguments[0])).fill.match(/\\d+/g);
        return data.some((_, at) => at % 4 == 0 && colour.every((part, index) => Math.abs(data[at + index] - part) < 3))";
    for (index, group) in groups.iter().enumerate() {
        let [macros, cells] = [".blocks ", ".cells"].map(|it| format!("{it}.colour-{index}"));
        assert_eq!(page.shape_count(&macros).await, group.macros);
        assert_eq!(page.shape_count(&cells).await, group.cells);
        assert_eq!(
            page.execute(is_in_map, json!(cells)).await,
            true,
            "{}",
            group.name
        );
    }
    let widths = attributes(&page, ".bundles path", "stroke-width").await;
    assert_eq!(widths.len(), hierarchy.bundles.len());
    for (width, bundle) in widths.iter().zip(&hierarchy.bundles) {
        let share = bundle.nets as f64 / hierarchy.bundles[0].nets as f64;
        assert!((width.parse::<f64>().unwrap() - 11.0 * share).abs() < 1e-9);
    }

    page.find("[role=treeitem].colour-0")
        .await
        .click()
        .await
        .unwrap();
    page.await_shape_count(".selected", groups[0].macros).await;
    page.await_shape_count(".cells.filled", groups[0].cells)
        .await;
    page.await_text("#module-facts", "nets to xbar").await;
    assert_eq!(page.all(".bundles .own").await.len(), 1);

    page.press("Layers and nets").await;
    page.tick("Bundles between groups").await;
    until("no bundles", async || page.all(".bundles").await.is_empty()).await;
}

#[tokio::test]
async fn the_keyboard_walks_the_tree_and_names_are_found_without_their_escapes() {
    let page = Page::without_animation().await;
    page.press("edge-npu").await;
    page.await_status("Ready").await;
    page.find("[role=treeitem]").await.click().await.unwrap();
    let current = "[role=treeitem][aria-selected=true]:focus span";
    for (key, name, macros) in [
        (Key::Down, "l2", 16),
        (Key::Right, "l2", 16),
        (Key::Right, "bank[*]", 16),
        (Key::Right, "bank[*]", 16),
        (Key::Down, "bank[0]", 4),
        (Key::Left, "bank[*]", 16),
        (Key::Left, "bank[*]", 16),
        (Key::Down, "control", 0),
        (Key::Down, "npu", 12),
        (Key::Escape, "edge_npu", 0),
    ] {
        page.keys(&key).await;
        page.await_text(current, name).await;
        page.await_shape_count(".selected", macros).await;
    }
    let overflows = "const it = document.querySelector('.details .tabs'); return it.scrollWidth > it.clientWidth";
    assert_eq!(page.execute(overflows, json!(null)).await, false);

    page.keys(&("/bank[2]/ram[1]".to_owned() + &Key::Enter))
        .await;
    page.await_text("#inspector h3", "l2/bank[2]/ram[1]").await;
}
