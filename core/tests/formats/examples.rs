//! The example designs that the page offers.

use crate::chip::read_edited;
use crate::support::read;

#[test]
fn examples_are_clean_and_fully_wired() {
    for (text, macros) in [
        (include_str!("../../../public/examples/sensor-hub.yal"), 10),
        (include_str!("../../../public/examples/audio-dsp.yal"), 30),
        (include_str!("../../../public/examples/vision-soc.yal"), 96),
    ] {
        let design = read(text).unwrap();
        let summary = design.summary();
        assert_eq!((summary.macros, summary.assumptions), (macros, vec![]));
        assert!((0.55..=0.65).contains(&summary.utilization));
        for net in design.drawing().nets {
            assert!(net.pins.len() + net.pads.len() >= 2, "{}", net.name);
        }
    }
}

#[test]
fn the_example_chip_has_its_pins_where_tracks_can_reach_them_all() {
    let files = [
        (
            "a.def",
            include_str!("../../../public/examples/packet-switch.def"),
        ),
        (
            "a.lef",
            include_str!("../../../public/examples/packet-switch.lef"),
        ),
    ];
    let summary = read_edited(&files, &[]).unwrap().summary();
    assert_eq!((summary.macros, summary.cells), (5, 740));
    assert_eq!(summary.assumptions.len(), 1, "{:?}", summary.assumptions);
}

#[test]
fn the_example_with_a_hierarchy_is_clean_and_has_its_blocks_as_groups() {
    let files = [
        (
            "a.def",
            include_str!("../../../public/examples/edge-npu.def"),
        ),
        (
            "a.lef",
            include_str!("../../../public/examples/edge-npu.lef"),
        ),
    ];
    let design = read_edited(&files, &[]).unwrap();
    let (summary, hierarchy) = (design.summary(), design.drawing().hierarchy.unwrap());
    assert_eq!((summary.macros, summary.warnings), (40, vec![]));
    assert!(summary.assumptions.len() <= 1, "{:?}", summary.assumptions);
    assert!(design.has_routing_layers());
    let groups = Vec::from_iter(
        hierarchy
            .groups
            .iter()
            .map(|&it| &*hierarchy.modules[it].name),
    );
    assert_eq!(groups, ["l2", "npu", "cpu", "link", "camera", "xbar"]);
}
