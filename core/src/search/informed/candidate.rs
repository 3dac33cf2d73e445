//! What is searched when the cost is not wirelength: an arrangement, and knobs that say how its
//! blocks spread. The shortest wires clump the blocks, and no sequence pair can ask for room.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

use crate::geometry::{Coord, Point};
use crate::packing::Arrangement;
use crate::random::{Draw, Random};

/// Each knob runs from 0, where it does nothing, to 255.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Knobs {
    /// The width of the channels between all blocks.
    pub channel: u8,
    /// How far the whole placement is stretched to fill the outline, along x and y.
    pub stretch: [u8; 2],
    /// How far blocks are pulled to the nearest edges, which frees the centre.
    pub edge: u8,
    /// How near blocks stay to where the user's start has them.
    pub loyalty: u8,
    /// Room around single blocks, by their index. Those past the end have none.
    pub berths: Vec<u8>,
    /// The corners that the other knobs spread from, in place of those of the shortest wires.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sites: Vec<[Coord; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Candidate {
    pub arrangement: Arrangement,
    pub knobs: Knobs,
}

impl From<Arrangement> for Candidate {
    /// With the shortest wires.
    fn from(arrangement: Arrangement) -> Self {
        Self {
            arrangement,
            knobs: Knobs::default(),
        }
    }
}

impl Knobs {
    /// Those that leave the blocks at `corners`.
    pub fn at(corners: &[Point]) -> Self {
        let mut knobs = Self::default();
        knobs.set_sites(corners);
        knobs
    }

    /// A corner for each block, or none.
    pub fn sites(&self) -> Vec<Point> {
        Vec::from_iter(self.sites.iter().map(|&[x, y]| Point::new(x, y)))
    }

    pub fn set_sites(&mut self, corners: &[Point]) {
        self.sites = Vec::from_iter(corners.iter().map(|corner| [corner.x, corner.y]));
    }

    pub fn has_sites(&self) -> bool {
        !self.sites.is_empty()
    }

    /// Each of the knobs for the whole placement is off or anywhere.
    pub fn random(random: &mut Random) -> Self {
        let mut setting =
            |chance: f64| (f64::from(random.unit() < chance) * 200.0 * random.unit()) as u8;
        Self {
            channel: setting(0.7),
            stretch: [setting(0.5); 2],
            edge: setting(0.3),
            ..Self::default()
        }
    }

    /// Turns one knob, or both of the stretch, by a little or a lot.
    pub fn turn(&mut self, blocks: usize, has_start: bool, random: &mut Random) {
        let step = random.signed_unit() * [12.0, 40.0, 120.0][random.below(3)];
        let turn = |knob: &mut u8| *knob = (f32::from(*knob) + step) as u8;
        match random.below(10) {
            0 | 1 => turn(&mut self.channel),
            2 => self.stretch.iter_mut().for_each(turn),
            3 => turn(&mut self.stretch[random.below(2)]),
            4 => turn(&mut self.edge),
            5 if has_start => turn(&mut self.loyalty),
            _ => {
                self.berths.resize(blocks, 0);
                let berth = &mut self.berths[random.below(blocks)];
                *berth = if *berth > 0 && step < 0.0 {
                    0
                } else {
                    random.below(256) as u8
                };
                let used = self.berths.iter().rposition(|&berth| berth > 0);
                self.berths.truncate(used.map_or(0, |last| last + 1));
            }
        }
    }
}

impl Candidate {
    /// What tells placements apart. Different candidates often give the same one.
    pub fn placed_at<'a>(&'a self, corners: &'a [Point]) -> impl Hash + 'a {
        (&self.arrangement.shapes, corners)
    }
}
