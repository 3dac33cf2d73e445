//! Where a placement breaks the rules, found quickly enough to follow a drag. The engine's checker
//! still has the last word on what a run or Legalize gives.

use macroplace_app::{Rect, coincide};
use macroplace_core::Drawing;

use super::moves::on_grid;
use super::rules::Rules;
use crate::numbers;
use crate::scene::Pose;
use crate::scene::rects::{encloses, grown, outline_box, overlap};

/// A pile of N macros has N² overlaps, and these many cover it.
const MOST_OVERLAPS: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faults {
    /// What two macros, or a macro and a blockage, both claim. Halos count.
    pub overlaps: Vec<Rect>,
    /// The macros that break a rule of their own, and how.
    pub strays: Vec<(usize, &'static str)>,
}

impl Faults {
    pub fn find(drawing: &Drawing, rules: &Rules, poses: &[Pose]) -> Self {
        let claims =
            (poses.iter().zip(&drawing.macros)).map(|(pose, it)| grown(pose.rect, it.halo));
        let claims: Vec<_> = claims.collect();
        // What the design itself fixes has been accepted as it stands, even across the outline.
        let is_given =
            |index: usize| drawing.macros[index].fixed.as_ref().map(Pose::of) == Some(poses[index]);
        let pairs = (0..claims.len()).flat_map(|index| (0..index).map(move |other| [index, other]));
        let mutual = pairs.filter_map(|[a, b]| {
            overlap(claims[a], claims[b]).filter(|_| !(is_given(a) && is_given(b)))
        });
        let movable = (claims.iter().zip(&rules.macros)).filter(|(_, it)| it.fixed.is_none());
        let blocked = movable.flat_map(|(&claim, _)| {
            (rules.blockages.iter()).filter_map(move |&blockage| overlap(claim, blockage))
        });
        let stray = |(index, pose): (usize, &Pose)| {
            let own = rules.macros[index];
            let is_at =
                |it: Pose| coincide(it.rect, pose.rect) && it.orientation == pose.orientation;
            let fault = match (own.fixed, own.region) {
                _ if !is_given(index) && !encloses(outline_box(drawing), pose.rect) => {
                    "outside the outline"
                }
                (_, Some(region)) if !encloses(region, pose.rect) => "outside its region",
                (Some(fixed), _) if !is_at(fixed) => "not where it is locked",
                (None, _) if !coincide(on_grid(drawing, pose.rect), pose.rect) => "off the grid",
                _ => return None,
            };
            Some((index, fault))
        };
        Self {
            overlaps: mutual.chain(blocked).take(MOST_OVERLAPS).collect(),
            strays: poses.iter().enumerate().filter_map(stray).collect(),
        }
    }

    /// `2 overlaps, 1 macro out of place`, or nothing.
    pub fn summary(&self) -> Option<String> {
        let (overlaps, strays) = (self.overlaps.len(), self.strays.len());
        let phrases = [
            (overlaps > 0).then(|| numbers::counted(overlaps, "overlap")),
            (strays > 0).then(|| numbers::counted(strays, "macro") + " out of place"),
        ];
        phrases.into_iter().flatten().reduce(|a, b| a + ", " + &b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::sample_drawing;

    #[test]
    fn halos_blockages_and_regions_count_and_touching_does_not() {
        let mut drawing = sample_drawing();
        let mut rules = Rules::of(&drawing);
        let poses = [0.1, 0.1 + 20.2, 70.0].map(|x| Pose {
            rect: [x, 0.0, 20.2, 30.0],
            ..Pose::default()
        });
        assert_eq!(Faults::find(&drawing, &rules, &poses).summary(), None);

        drawing.macros[0].halo = 1.0;
        rules.blockages = vec![[80.0, 20.0, 5.0, 50.0], [30.0, 0.0, 1.0, 1.0]];
        rules.macros[1].fixed = Some(poses[1]);
        rules.macros[2].region = Some([0.0, 0.0, 80.0, 50.0]);
        let faults = Faults::find(&drawing, &rules, &poses);
        assert_eq!(faults.overlaps[1], [80.0, 20.0, 5.0, 10.0]);
        assert_eq!(faults.strays, [(2, "outside its region")]);
        assert_eq!(
            faults.summary().unwrap(),
            "2 overlaps, 1 macro out of place"
        );
    }
}
