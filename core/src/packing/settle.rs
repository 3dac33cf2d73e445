//! Legal positions near wished ones, in a few sweeps and without a solver.

use super::{Arrangement, Floor, Packer, Toward};
use crate::geometry::{Axis, Coord, Point};

impl Packer {
    /// Legal corners on the grid for an arrangement that fits, near their `wishes`. Each block also
    /// keeps its margin from all others, or the same share of it if there is no room for that.
    pub fn settle(
        &mut self,
        floor: &Floor,
        arrangement: &Arrangement,
        wishes: &[Point],
        margins: &mut [Point],
    ) -> Vec<Point> {
        let mut lowest = vec![Point::default(); floor.len()];
        loop {
            lowest.fill(Point::default());
            self.push(floor, arrangement, Toward::LowerLeft, margins, &mut lowest);
            let crowded = |&axis: &Axis| {
                let limit = |block| floor.shape(block, &arrangement.shapes).corners.high[axis];
                margins.iter().any(|margin| margin[axis] > 0)
                    && floor
                        .blocks()
                        .any(|block| lowest[block][axis] > limit(block))
            };
            let Some(axis) = Axis::BOTH.into_iter().find(crowded) else {
                break;
            };
            margins
                .iter_mut()
                .for_each(|margin| margin[axis] = margin[axis] * 4 / 5);
        }
        let mut highest = vec![floor.size(); floor.len()];
        self.push(
            floor,
            arrangement,
            Toward::UpperRight,
            margins,
            &mut highest,
        );

        // Making way upward and making way downward are both legal, so their middle is too.
        let mut upward: Vec<_> = wishes
            .iter()
            .zip(highest)
            .map(|(&wish, most)| wish.min(most))
            .collect();
        let mut downward: Vec<_> = wishes
            .iter()
            .zip(lowest)
            .map(|(&wish, least)| wish.max(least))
            .collect();
        self.push(floor, arrangement, Toward::LowerLeft, margins, &mut upward);
        self.push(
            floor,
            arrangement,
            Toward::UpperRight,
            margins,
            &mut downward,
        );
        let both = upward.into_iter().zip(downward);
        both.map(|(a, b)| floor.snap((a + b).map(|sum| sum / 2)))
            .collect()
    }

    /// Moves each of `corners` away from the corner `from` until it clears its limits and the
    /// blocks between.
    fn push(
        &mut self,
        floor: &Floor,
        arrangement: &Arrangement,
        from: Toward,
        margins: &[Point],
        corners: &mut [Point],
    ) {
        self.sweep(&arrangement.pair, from, |block, reach| {
            let (shape, margin) = (floor.shape(block, &arrangement.shapes), margins[block]);
            // No margin is kept from the outline, which is where a reach of zero comes from.
            let clear =
                Point::from_fn(|axis| reach[axis] + Coord::from(reach[axis] > 0) * margin[axis]);
            let corner = &mut corners[block];
            match from {
                Toward::LowerLeft => {
                    *corner = (*corner).max(shape.corners.low).max(clear);
                    *corner + shape.size + margin
                }
                Toward::UpperRight => {
                    *corner = (*corner)
                        .min(shape.corners.high)
                        .min(floor.size() - clear - shape.size);
                    floor.size() - *corner + margin
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Orientation;
    use crate::halt::NEVER;
    use crate::packing::first_fit;
    use crate::random::{Draw, seeded};
    use crate::testing::{cases, random_design};

    proptest! {
        #![proptest_config(cases(48))]

        #[test]
        fn settled_blocks_are_legal_keep_their_margins_and_then_stay(seed: u64, blocks in 1..25usize) {
            let mut random = seeded(seed);
            let floor = Floor::new(&random_design(blocks, 0.3, &mut random), &Orientation::ALL).unwrap();
            let arrangement = first_fit(&floor, None, &mut random, NEVER).unwrap();
            let mut draw = |most| Vec::from_iter((0..blocks).map(|_| Point::from_fn(|_| random.below(most) as Coord)));
            let (wishes, mut margins) = (draw(400), draw(12));
            let corners = Packer::default().settle(&floor, &arrangement, &wishes, &mut margins);
            for (a, axis) in floor.blocks().flat_map(|a| Axis::BOTH.map(|axis| (a, axis))) {
                let shape = floor.shape(a, &arrangement.shapes);
                prop_assert!((0..=shape.corners.high[axis]).contains(&corners[a][axis]));
                for b in floor.blocks().filter(|&b| arrangement.pair.precedes(axis, a, b)) {
                    let gap = corners[b][axis] - corners[a][axis] - shape.size[axis];
                    prop_assert!(gap >= margins[a][axis] + margins[b][axis]);
                }
            }
            prop_assert_eq!(&Packer::default().settle(&floor, &arrangement, &corners, &mut margins), &corners);
        }
    }
}
