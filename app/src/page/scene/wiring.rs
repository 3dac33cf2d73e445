//! The nets of a design: their lengths, and their lines. Each is a star from the mean of its ends.

use macroplace_core::{Drawing, DrawnNet, Placement};

use super::path::Path;
use super::pose::Pose;
use super::rects::around;
use super::viewport::Viewport;

/// Nets with more ends, such as clocks and supplies, would hide the rest, and are drawn faintly.
pub const MOST_PLAIN_ENDS: usize = 8;

/// A design's nets while its macros have some poses, and its cells those of some placement.
#[derive(Clone, Copy)]
pub struct Wiring<'a> {
    pub drawing: &'a Drawing,
    pub poses: &'a [Pose],
    pub cells: Option<&'a Placement>,
}

impl Wiring<'_> {
    pub fn degree(net: &DrawnNet) -> usize {
        net.pins.len() + net.pads.len() + net.cell_pins.len()
    }

    pub fn is_huge(net: &DrawnNet) -> bool {
        Self::degree(net) > MOST_PLAIN_ENDS
    }

    /// For each macro, its nets.
    pub fn index(drawing: &Drawing) -> Vec<Vec<usize>> {
        let mut nets_on = vec![Vec::new(); drawing.macros.len()];
        for (index, net) in drawing.nets.iter().enumerate() {
            for pin in &net.pins {
                if nets_on[pin.owner].last() != Some(&index) {
                    nets_on[pin.owner].push(index);
                }
            }
        }
        nets_on
    }

    fn ends(self, net: &DrawnNet) -> impl Iterator<Item = [f64; 2]> {
        let pins = net.pins.iter().map(move |pin| {
            let pose = self.poses[pin.owner];
            pin.position(pose.rect, pose.orientation)
        });
        let pads = net.pads.iter().map(move |&pad| &self.drawing.pads[pad]);
        let on_cells = net.cell_pins.iter().filter_map(move |pin| {
            let cell = self.cells?.cells.get(pin.owner)?;
            let pose = Pose::of_cell(cell, self.drawing.cells[pin.owner]);
            Some(pin.position(pose.rect, pose.orientation))
        });
        pins.chain(pads.map(|pad| [pad.x, pad.y])).chain(on_cells)
    }

    /// The half-perimeter of the box around the net's ends.
    pub fn length(self, net: &DrawnNet) -> f64 {
        around(self.ends(net)).map_or(0.0, |[.., width, height]| width + height)
    }

    /// The length of all nets. Those between cells alone are not drawn, so they count as they do in
    /// the placement that the cells are from.
    pub fn hpwl(self) -> f64 {
        let drawn = |wiring: Wiring| -> f64 {
            self.drawing.nets.iter().map(|net| wiring.length(net)).sum()
        };
        let undrawn = self.cells.map_or(0.0, |placement| {
            let poses = &Pose::all_in(placement);
            placement.hpwl - drawn(Wiring { poses, ..self })
        });
        drawn(self) + undrawn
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
    /// Traces those of the nets with these indices that may cross the viewport.
    pub fn trace(nets: &[usize], wiring: Wiring, viewport: Viewport) -> Self {
        let mut wires = Self::default();
        let mut ends = Vec::new();
        for net in nets.iter().map(|&index| &wiring.drawing.nets[index]) {
            ends.clear();
            ends.extend(wiring.ends(net).map(|point| viewport.point(point)));
            let is_beside = |axis: usize| {
                let far = viewport.pixels[axis] as i32;
                ends.iter().all(|it| it[axis] < 0) || ends.iter().all(|it| it[axis] > far)
            };
            if !(0..2).any(is_beside) {
                wires.add(&ends, Wiring::is_huge(net));
            }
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

    fn wiring<'a>(drawing: &'a Drawing, poses: &'a [Pose]) -> Wiring<'a> {
        let cells = None;
        Wiring {
            drawing,
            poses,
            cells,
        }
    }

    #[test]
    fn a_macro_lists_a_net_once_however_many_pins_it_has_on_it() {
        assert_eq!(Wiring::index(&sample_drawing())[1], [1, 2]);
    }

    #[test]
    fn a_wire_follows_its_pin_when_the_macro_turns() {
        let drawing = sample_drawing();
        let viewport = Viewport::showing(&drawing, [200.0, 50.0], 0.0);
        let wire = |orientation| {
            let rect = [10.0, 0.0, 40.0, 30.0];
            let poses = [Pose { rect, orientation }; 3];
            let wiring = wiring(&drawing, &poses);
            (
                Wires::trace(&[0], wiring, viewport).plain.data(),
                wiring.hpwl(),
            )
        };
        assert_eq!(wire(Orientation::N), ("M50 50L200 0".into(), 200.0));
        assert_eq!(wire(Orientation::S), ("M10 20L200 0".into(), 210.0));
    }
}
