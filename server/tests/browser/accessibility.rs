//! Accessibility: the keyboard, labels, reduced motion, colour blindness and screen sizes.

use fantoccini::key::Key;
use serde_json::{from_value, json};

use crate::harness::{Page, example, until};
use crate::support::ENDLESS;

/// Whether the focus is on a control whose label starts with `label`.
async fn is_focused(page: &Page, label: &str) -> bool {
    let script = "const it = document.activeElement;
        return it != document.body && (it.ariaLabel ?? (it.labels?.[0] ?? it).textContent).trim().startsWith(arguments[0])";
    page.execute(script, json!(label)).await == true
}

async fn await_focus(page: &Page, label: &str) {
    until(&format!("the focus to be on {label}"), async || {
        is_focused(page, label).await
    })
    .await;
}

/// Presses Tab until that control has the focus.
async fn tab_to(page: &Page, label: &str) {
    for _ in 0..80 {
        page.keys(&Key::Tab).await;
        if is_focused(page, label).await {
            return;
        }
    }
    panic!("Tab never reaches {label}");
}

#[tokio::test]
async fn the_keyboard_alone_goes_from_the_first_screen_to_an_edited_result() {
    let page = Page::without_animation().await;
    page.await_text(".welcome", "Place a chip's macros").await;
    tab_to(&page, "sensor-hub").await;
    page.keys(&Key::Enter).await;
    page.await_status("Ready").await;
    tab_to(&page, "Evaluations").await;
    page.keys(&("20".to_owned() + &Key::Enter)).await;
    page.await_status("Finished").await;
    let before = page.download().await.macros.remove(1);

    tab_to(&page, "Floorplan").await;
    page.keys(&("nn".to_owned() + &Key::Right + "ml")).await;
    page.await_text("#macro-facts", "orientation FN · locked")
        .await;
    assert_eq!(page.value("Macro x").await, (before.x + 1.0).to_string());
    page.keys(&Key::Left).await;
    page.await_text("#hover-text", "Unlock it first").await;
    page.keys(&("b".to_owned() + &Key::Enter)).await;
    tab_to(&page, "Blockage width").await;
    page.keys(&("12".to_owned() + &Key::Tab + "-5" + &Key::Enter))
        .await;
    assert_eq!(page.value("Blockage width").await, "12");
    assert_eq!(
        page.text("#edited dd").await,
        "1 blockage added, 1 macro locked, 1 macro moved, 1 macro rotated"
    );
    assert_ne!(page.value("Blockage height").await, "-5");

    tab_to(&page, "Floorplan").await;
    page.keys(&Key::Delete).await;
    page.await_shape_count(".blockages", 0).await;
    page.chord(&[Key::Control.into(), 'z']).await;
    page.await_shape_count(".blockages", 1).await;
    page.keys(&("/radio".to_owned() + &Key::Enter)).await;
    page.await_text("#inspector h3", "radio").await;
}

#[tokio::test]
async fn the_focus_keeps_the_place_of_a_control_that_is_disabled_or_gone() {
    let page = Page::after_run("sensor-hub", 20).await;
    page.fill("Evaluations", &ENDLESS.to_string()).await;
    tab_to(&page, "Start").await;
    page.keys(&Key::Enter).await;
    page.find(".launch:focus").await;
    page.await_status("Running").await;
    page.keys(&(Key::Enter + &Key::Tab)).await;
    await_focus(&page, "Stop").await;
    assert_eq!(page.text("[role=status]").await, "Running");
    page.keys(&Key::Enter).await;
    page.find(".launch:focus").await;

    tab_to(&page, "Legalize").await;
    page.keys(&Key::Enter).await;
    page.await_text("#shown", "already legal").await;
    await_focus(&page, "Legalize").await;
    // As a browser does to a control that is disabled for a single frame.
    page.execute("document.activeElement.blur()", json!(null))
        .await;
    await_focus(&page, "Legalize").await;

    page.press("History").await;
    page.await_text(".runs header", "2 runs").await;
    tab_to(&page, "Delete").await;
    page.keys(&(Key::Enter + &Key::Escape)).await;
    await_focus(&page, "Delete").await;
    page.keys(&Key::Enter).await;
    await_focus(&page, "Keep").await;
    page.chord(&[Key::Shift.into(), Key::Tab.into()]).await;
    page.keys(&Key::Enter).await;
    page.await_text(".runs header", "1 run").await;
    page.find(".runs .actions:focus").await;
    page.keys(&Key::Tab).await;
    await_focus(&page, "Rename").await;
}

#[tokio::test]
async fn every_control_has_a_name_and_those_that_scripts_use_are_unique() {
    let page = Page::after_run("sensor-hub", 20).await;
    let controls = [
        "button",
        "checkbox",
        "combobox",
        "textbox",
        "searchbox",
        "slider",
        "link",
        "application",
        "progressbar",
    ];
    page.find(".floorplan .canvas")
        .await
        .send_keys(&("ng".to_owned() + &Key::Enter))
        .await
        .unwrap();
    for button in [
        "Outline and halo",
        "Layers and nets",
        "Latest",
        "Model",
        "Compare BO vs SA",
        "History",
        "Rename",
    ] {
        page.press(button).await;
        page.await_status("Finished").await;
        let tree = page.devtools("Accessibility.getFullAXTree", json!({}));
        let nodes = tree["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["ignored"] == false);
        let nodes = Vec::from_iter(
            nodes.map(|it| ["role", "name"].map(|key| it[key]["value"].as_str().unwrap_or(""))),
        );
        for [role, name] in nodes.iter().filter(|[role, _]| controls.contains(role)) {
            assert!(
                !name.trim().is_empty(),
                "a {role} has no name after {button}"
            );
        }
        // Scripts may match names by a part of them.
        for [role, part] in [
            ["button", "start"],
            ["button", "stop"],
            ["button", "download json"],
            ["combobox", "run on"],
            ["status", ""],
        ] {
            let matches = nodes
                .iter()
                .filter(|it| it[0] == role && it[1].to_lowercase().contains(part));
            assert_eq!(matches.count(), 1, "{role} {part}");
        }
    }
}

#[tokio::test]
async fn macros_are_animated_unless_reduced_motion_is_set() {
    let page = Page::after_run("sensor-hub", 40).await;
    // Counts the redraws on the way to the first evaluation's placement.
    let watch = "window.drawings = 0; window.watch?.disconnect(); window.watch = new MutationObserver(() => drawings++);
                 watch.observe(document.querySelector('.blocks'), { attributes: true, subtree: true })";
    let drawings = async || {
        page.execute("return drawings", json!(null))
            .await
            .as_u64()
            .unwrap()
    };
    let best = page.shapes(".blocks path").await;
    page.execute(watch, json!(null)).await;
    page.control("Best up to evaluation")
        .await
        .send_keys(&Key::Home)
        .await
        .unwrap();
    page.await_text("#shown", "evaluation 1").await;
    assert_eq!(drawings().await, 1);

    page.emulate_media("prefers-reduced-motion", "no-preference");
    page.execute(watch, json!(null)).await;
    page.press("Show the best").await;
    until("the animation to end", async || {
        page.shapes(".blocks path").await == best
    })
    .await;
    assert!(drawings().await > 1);
}

/// Machado, Oliveira and Fernandes (2009), for protanopia, deuteranopia and tritanopia.
const COLOUR_BLINDNESS_MATRICES: [[[f64; 3]; 3]; 3] = [
    [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
];

/// The CIELAB coordinates of an sRGB colour as a dichromat sees it.
fn simulated_lab(matrix: [[f64; 3]; 3], colour: [f64; 3]) -> [f64; 3] {
    let times = |matrix: [[f64; 3]; 3], vector: [f64; 3]| {
        matrix.map(|row| {
            (0..3)
                .map(|it| row[it] * vector[it])
                .sum::<f64>()
                .clamp(0.0, 1.0)
        })
    };
    let to_xyz_over_white = [
        [0.4339, 0.3762, 0.1899],
        [0.2126, 0.7152, 0.0722],
        [0.0177, 0.1095, 0.8728],
    ];
    let linear = colour.map(|it| (it / 255.0).powf(2.2));
    let [x, y, z] = times(to_xyz_over_white, times(matrix, linear)).map(f64::cbrt);
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

#[tokio::test]
async fn the_colour_blind_can_tell_the_colours_apart_in_both_themes() {
    let page = Page::open().await;
    let resolve = "const [kind, count] = arguments[0];
        return [...Array(count).keys()].map(index => {
            const probe = document.body.appendChild(document.createElement('i'));
            probe.className = `${kind}-${index}`;
            probe.style.color = `var(--${kind})`;
            return getComputedStyle(probe).color.match(/\\d+/g).map(Number);
        })";
    for theme in ["light", "dark"] {
        page.emulate_media("prefers-color-scheme", theme);
        for palette in [json!(["colour", 8]), json!(["series", 5])] {
            let colours: Vec<[f64; 3]> = from_value(page.execute(resolve, palette).await).unwrap();
            for (index, &one) in colours.iter().enumerate() {
                for (&other, matrix) in colours[..index]
                    .iter()
                    .flat_map(|it| COLOUR_BLINDNESS_MATRICES.map(|matrix| (it, matrix)))
                {
                    let [a, b] = [one, other].map(|it| simulated_lab(matrix, it));
                    let distance = (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
                    assert!(
                        distance > 12.0,
                        "{theme}: {one:?} and {other:?} are {distance} apart"
                    );
                }
            }
        }
    }
}

#[tokio::test]
async fn the_history_fits_a_tablet() {
    let page = Page::without_animation().await;
    page.press("with constraints").await;
    page.await_status("Ready").await;
    page.fill("Seed", "123456").await;
    page.start_long_run().await;
    page.press("Stop").await;
    page.press("History").await;
    page.await_text(".runs .state", "stopped").await;
    page.resize([768, 1024]);
    let [sheet, table] = [
        page.bounds(".table-scroll").await,
        page.bounds(".table-scroll table").await,
    ];
    assert!(table[2] <= sheet[2], "{table:?} in {sheet:?}");
}

#[tokio::test]
async fn nothing_is_cut_off_from_a_tablet_to_a_wide_screen() {
    let page = Page::without_animation().await;
    page.open_design(&example("audio-dsp")).await;
    page.run(20).await;
    let overflowing =
        "return [...document.querySelectorAll('html, .content, .sidebar, .pane, .launch')]
        .filter(it => it.scrollWidth > it.clientWidth).map(it => it.className)";
    for size in [[768, 1024], [1024, 768], [1280, 800], [1920, 1080]] {
        page.resize(size);
        assert_eq!(
            page.execute(overflowing, json!(null)).await,
            json!([]),
            "{size:?}"
        );
        until("the floorplan to fit", async || {
            let ([.., width, height], [left, top, ..]) = (
                page.bounds(".floorplan .canvas").await,
                page.rectangle(".floorplan .die").await,
            );
            height > 350.0 && width > 500.0 && (left.min(top) - 30.0).abs() <= 1.0
        })
        .await;
    }
}
