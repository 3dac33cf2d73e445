//! The placements that a run has tried, kept so that the user can look back at them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use macroplace_core::{Evaluation, Placement};

/// About 64 MB, which holds 6,000 evaluations of 300 macros.
const MOST_BOXES: usize = 2_000_000;
/// What a candidate weighs besides its macros, in boxes.
const OVERHEAD: usize = 8;

/// A placement, in as much detail as the run has reported it.
#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    Candidate(Arc<Evaluation>),
    Whole(Arc<Placement>),
}

impl Frame {
    pub fn cost(&self) -> f64 {
        match self {
            Self::Candidate(candidate) => candidate.cost,
            Self::Whole(placement) => placement.cost,
        }
    }

    pub fn metrics(&self) -> &BTreeMap<String, f64> {
        match self {
            Self::Candidate(candidate) => &candidate.metrics,
            Self::Whole(placement) => &placement.metrics,
        }
    }
}

/// Frames by their evaluations' numbers. A long run sheds its oldest, but never an improvement.
#[derive(Default)]
pub struct Film {
    frames: BTreeMap<u64, Frame>,
    expendable: VecDeque<u64>,
}

impl Film {
    pub(super) fn add(&mut self, candidate: Arc<Evaluation>, improved: bool) {
        let room = MOST_BOXES / (candidate.boxes.len() + OVERHEAD);
        if !improved {
            self.expendable.push_back(candidate.number);
        }
        self.keep(candidate.number, Frame::Candidate(candidate));
        if self.expendable.len() > room
            && let Some(oldest) = self.expendable.pop_front()
        {
            self.frames.remove(&oldest);
        }
    }

    pub(super) fn keep(&mut self, number: u64, frame: Frame) {
        self.frames.insert(number, frame);
    }

    /// The frame `number`, or else the last before it, or else the first.
    pub fn nearest(&self, number: u64) -> Option<(u64, &Frame)> {
        let before = self.frames.range(..=number).next_back();
        let (&number, frame) = before.or(self.frames.first_key_value())?;
        Some((number, frame))
    }

    /// The number of the frame after `number`, or of the one before.
    pub fn beside(&self, number: u64, forward: bool) -> Option<u64> {
        let found = if forward {
            self.frames.range(number + 1..).next()
        } else {
            self.frames.range(..number).next_back()
        };
        found.map(|(&number, _)| number)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn a_long_run_keeps_its_improvements_and_its_latest() {
        let mut candidate: Evaluation =
            from_value(json!({ "number": 0, "cost": 1, "boxes": [] })).unwrap();
        candidate.boxes = vec![[0.0; 4]; MOST_BOXES / 10 - OVERHEAD];
        let mut film = Film::default();
        for number in 1..=15 {
            candidate.number = number;
            film.add(candidate.clone().into(), number == 2);
        }
        assert_eq!(film.frames.len(), 11);
        assert_eq!([1, 5, 6].map(|it| film.nearest(it).unwrap().0), [2, 2, 6]);
        assert_eq!(
            (film.beside(2, true), film.beside(2, false)),
            (Some(6), None)
        );
    }
}
