//! Nets as lines: each is a star from the mean of its ends.

use macroplace_core::{Drawing, DrawnNet};

use super::path::Path;
use super::pose::Pose;
use super::viewport::Viewport;

/// Nets with more ends, such as clocks and supplies, would hide the rest, and are drawn faintly.
const MOST_PLAIN_ENDS: usize = 8;

fn is_huge(net: &DrawnNet) -> bool {
    net.pins.len() + net.pads.len() > MOST_PLAIN_ENDS
}

/// The nets on each macro.
pub struct Wiring(Vec<Vec<usize>>);

impl Wiring {
    pub fn new(drawing: &Drawing) -> Self {
        let mut nets_on = vec![Vec::new(); drawing.macros.len()];
        for (index, net) in drawing.nets.iter().enumerate() {
            for pin in &net.pins {
                if nets_on[pin.owner].last() != Some(&index) {
                    nets_on[pin.owner].push(index);
                }
            }
        }
        Self(nets_on)
    }

    pub fn nets_on<'a>(
        &'a self,
        drawing: &'a Drawing,
        instance: usize,
    ) -> impl Iterator<Item = &'a DrawnNet> {
        self.0[instance].iter().map(|&net| &drawing.nets[net])
    }

    /// For each macro, whether it shares with `instance` a net that is not huge.
    pub fn neighbours(&self, drawing: &Drawing, instance: usize) -> Vec<bool> {
        let mut linked = vec![false; drawing.macros.len()];
        let nets = self.nets_on(drawing, instance).filter(|net| !is_huge(net));
        for pin in nets.flat_map(|net| &net.pins) {
            linked[pin.owner] = true;
        }
        linked
    }
}

/// Some nets, ready to draw.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wires {
    pub plain: Path,
    pub huge: Path,
    pub ends: Path,
}

impl Wires {
    pub fn trace<'a>(
        nets: impl IntoIterator<Item = &'a DrawnNet>,
        drawing: &Drawing,
        poses: &[Pose],
        viewport: Viewport,
    ) -> Self {
        let mut wires = Self::default();
        let mut ends = Vec::new();
        for net in nets {
            let pins = net.pins.iter().map(|pin| {
                let pose = poses[pin.owner];
                pin.position(pose.rect, pose.orientation)
            });
            let pads = net.pads.iter().map(|&pad| &drawing.pads[pad]);
            let points = pins.chain(pads.map(|pad| [pad.x, pad.y]));
            ends.clear();
            ends.extend(points.map(|point| viewport.point(point)));
            wires.add(&ends, is_huge(net));
        }
        wires
    }

    fn add(&mut self, ends: &[[i32; 2]], huge: bool) {
        let lines = if huge {
            &mut self.huge
        } else {
            &mut self.plain
        };
        match *ends {
            [] | [_] => {}
            [from, to] => lines.line(from, to),
            _ => {
                let mean = |axis: usize| {
                    let sum: i64 = ends.iter().map(|end| i64::from(end[axis])).sum();
                    (sum / ends.len() as i64) as i32
                };
                let centre = [mean(0), mean(1)];
                ends.iter().for_each(|&end| lines.line(centre, end));
            }
        }
        ends.iter().for_each(|&end| self.ends.dot(end));
    }
}

#[cfg(test)]
mod tests {
    use macroplace_core::Orientation;

    use super::*;
    use crate::scene::sample_drawing;

    #[test]
    fn a_huge_net_makes_no_neighbours() {
        let drawing = sample_drawing();
        let wiring = Wiring::new(&drawing);
        let names: Vec<_> = wiring.nets_on(&drawing, 1).map(|net| &net.name).collect();
        assert_eq!(names, ["link", "power"]);
        assert_eq!(wiring.neighbours(&drawing, 1), [true, true, false]);
    }

    #[test]
    fn a_wire_follows_its_pin_when_the_macro_turns() {
        let drawing = sample_drawing();
        let viewport = Viewport::showing(&drawing, [200.0, 50.0], 0.0);
        let wire = |orientation| {
            let rect = [10.0, 0.0, 40.0, 30.0];
            let poses = [Pose { rect, orientation }];
            let wires = Wires::trace(&drawing.nets[..1], &drawing, &poses, viewport);
            wires.plain.data()
        };
        assert_eq!(wire(Orientation::N), "M50 50L200 0");
        assert_eq!(wire(Orientation::S), "M10 20L200 0");
    }
}
