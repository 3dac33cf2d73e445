//! Costs that are not plain wirelength, as stand-ins for a user's flow. Each adds to the wirelength
//! a penalty that is half as large at the shortest wires.

use macroplace_core::{Drawing, DrawnNet, PlacedMacro, Placement};

pub type Penalty = fn(&Drawing, &Placement) -> f64;

pub const PENALTIES: [(&str, Penalty); 4] = [
    ("congestion", congestion),
    ("channels", channels),
    ("heat", heat),
    ("timing", timing),
];

fn mean_side(placement: &Placement) -> f64 {
    let areas = placement
        .macros
        .iter()
        .map(|placed| placed.width * placed.height);
    (areas.sum::<f64>() / placement.macros.len() as f64).sqrt()
}

fn ends(
    drawing: &Drawing,
    placement: &Placement,
    net: &DrawnNet,
) -> impl Iterator<Item = [f64; 2]> + Clone {
    let pins = net.pins.iter().map(|pin| {
        let owner = &placement.macros[pin.owner];
        pin.position(
            [owner.x, owner.y, owner.width, owner.height],
            owner.orientation,
        )
    });
    pins.chain(
        net.pads
            .iter()
            .map(|&pad| [drawing.pads[pad].x, drawing.pads[pad].y]),
    )
}

/// The squared excess of RUDY demand over twice its mean, on a map of 24 × 24 bins.
fn congestion(drawing: &Drawing, placement: &Placement) -> f64 {
    const BINS: usize = 24;
    let outline = drawing.outline;
    let in_bins = |[x, y]: [f64; 2]| {
        [
            (x - outline.x) / outline.width,
            (y - outline.y) / outline.height,
        ]
        .map(|share| share * BINS as f64)
    };
    let mut demand = vec![0.0; BINS * BINS];
    for net in &drawing.nets {
        let ends: Vec<_> = ends(drawing, placement, net).map(in_bins).collect();
        let [across, up] = [0, 1].map(|axis| {
            let values = ends.iter().map(|end| end[axis]);
            values.clone().fold(f64::MAX, f64::min) - 0.25..values.fold(f64::MIN, f64::max) + 0.25
        });
        let density = 1.0 / (across.end - across.start) + 1.0 / (up.end - up.start);
        for row in up.start as usize..BINS.min(up.end as usize + 1) {
            for column in across.start as usize..BINS.min(across.end as usize + 1) {
                let [x, y] = [(&across, column as f64), (&up, row as f64)]
                    .map(|(span, bin)| span.end.min(bin + 1.0) - span.start.max(bin));
                demand[row * BINS + column] += density * x * y;
            }
        }
    }
    let capacity = 2.0 * demand.iter().sum::<f64>() / demand.len() as f64;
    demand
        .iter()
        .map(|bin| (bin - capacity).max(0.0).powi(2))
        .sum()
}

/// The area by which the channels between facing macros fall short of 0.3 mean sides.
fn channels(_: &Drawing, placement: &Placement) -> f64 {
    let wanted = 0.3 * mean_side(placement);
    let shortfall = |(a, b): (&PlacedMacro, &PlacedMacro)| {
        let across = (a.x + a.width).min(b.x + b.width) - a.x.max(b.x);
        let up = (a.y + a.height).min(b.y + b.height) - a.y.max(b.y);
        across.max(up).max(0.0) * (wanted + across.min(up)).max(0.0)
    };
    pairs(placement.macros.iter()).map(shortfall).sum()
}

/// Every sixth macro is hot, and hot ones warm each other across about three mean sides.
fn heat(_: &Drawing, placement: &Placement) -> f64 {
    let reach = 3.0 * mean_side(placement);
    let warmth = |(a, b): (&PlacedMacro, &PlacedMacro)| {
        let across = a.x - b.x + 0.5 * (a.width - b.width);
        let up = a.y - b.y + 0.5 * (a.height - b.height);
        (-(across.hypot(up) / reach).powi(2)).exp()
    };
    pairs(placement.macros.iter().step_by(6)).map(warmth).sum()
}

/// Every seventh net is critical, and its delay grows with the square of the way from its first end
/// to its farthest. Nothing in the model of `bo` resembles this.
fn timing(drawing: &Drawing, placement: &Placement) -> f64 {
    let delay = |net| {
        let ends = ends(drawing, placement, net);
        let [x, y] = ends.clone().next().unwrap_or_default();
        ends.map(|end| ((end[0] - x).abs() + (end[1] - y).abs()).powi(2))
            .fold(0.0, f64::max)
    };
    drawing.nets.iter().step_by(7).map(delay).sum()
}

fn pairs<T: Copy>(items: impl Iterator<Item = T> + Clone) -> impl Iterator<Item = (T, T)> {
    let all = items.clone();
    (items.enumerate()).flat_map(move |(index, a)| all.clone().take(index).map(move |b| (a, b)))
}
