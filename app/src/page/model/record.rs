//! What the page keeps of one run: every cost, the latest candidates and the best placement.

use std::sync::Arc;

use macroplace_core::{Batch, Evaluation, Options, Outcome, Placement};

/// A point of the convergence chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// Which evaluation it was. The placement that a run starts from is number 0.
    pub number: u64,
    pub cost: f64,
}

#[derive(Default)]
pub struct Record {
    /// The evaluations that the run may make, if it has such a limit.
    pub budget: Option<u64>,
    pub evaluations: u64,
    pub progress: f64,
    pub seconds: f64,
    /// Every evaluation that was reported.
    pub samples: Vec<Sample>,
    /// The points at which the best cost fell.
    pub improvements: Vec<Sample>,
    /// The candidates of the latest batch that showed any.
    pub candidates: Vec<Evaluation>,
    pub best: Option<Arc<Placement>>,
    /// Whether `best` is still the placement that the run started from.
    inherited: bool,
}

impl Record {
    pub fn new(options: &Options) -> Self {
        let mut record = Self {
            budget: options.evaluations,
            ..Self::default()
        };
        record.offer(options.start.clone());
        record.inherited = record.best.is_some();
        record
    }

    pub fn add(&mut self, batch: Batch) {
        self.evaluations = batch.evaluations;
        self.progress = batch.progress;
        self.seconds = batch.seconds;
        for &Evaluation { number, cost, .. } in &batch.candidates {
            self.samples.push(Sample { number, cost });
            self.note_improvement(Sample { number, cost });
        }
        if !batch.candidates.is_empty() {
            self.candidates = batch.candidates;
        }
        self.offer(batch.best);
    }

    pub fn finish(&mut self, outcome: Outcome) {
        self.evaluations = outcome.evaluations;
        self.seconds = outcome.seconds;
        self.offer(outcome.best);
    }

    /// The share by which the best cost is below the first.
    pub fn gain(&self) -> Option<f64> {
        let (first, best) = (self.improvements.first()?, self.improvements.last()?);
        (best.cost < first.cost && first.cost > 0.0).then(|| 1.0 - best.cost / first.cost)
    }

    /// The best placement as it is saved, with the evaluations made so far.
    pub fn result(&self) -> Option<Placement> {
        let mut placement = Placement::clone(self.best.as_ref()?);
        if let Some(run) = placement.run.as_mut().filter(|_| !self.inherited) {
            run.evaluations = self.evaluations;
        }
        Some(placement)
    }

    /// Takes `placement` as the best, unless the run started from a better one.
    fn offer(&mut self, placement: Option<Box<Placement>>) {
        let Some(placement) = placement else { return };
        if (self.best.as_ref()).is_some_and(|best| best.cost < placement.cost) {
            return;
        }
        self.note_improvement(Sample {
            number: self.evaluations,
            cost: placement.cost,
        });
        self.best = Some(placement.into());
        self.inherited = false;
    }

    fn note_improvement(&mut self, sample: Sample) {
        if (self.improvements.last()).is_none_or(|best| sample.cost < best.cost) {
            self.improvements.push(sample);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, from_value, json};

    use super::*;

    fn placement(cost: f64, evaluations: u64) -> Value {
        json!({
            "format": "macroplace-placement", "version": 1, "design": "d", "macros": [],
            "outline": { "x": 0, "y": 0, "width": 9, "height": 9 }, "hpwl": cost, "cost": cost,
            "run": { "method": "bo", "seed": 1, "evaluations": evaluations },
        })
    }

    fn batch(evaluations: u64, candidates: &[(u64, f64)], best: Option<f64>) -> Batch {
        let candidates = candidates.iter();
        let candidates: Vec<_> = candidates
            .map(|(number, cost)| json!({ "number": number, "cost": cost, "boxes": [] }))
            .collect();
        let batch = json!({
            "evaluations": evaluations, "progress": 0.5, "seconds": 1.0, "candidates": candidates,
            "best": best.map(|cost| placement(cost, evaluations)),
        });
        from_value(batch).unwrap()
    }

    fn saved(record: &Record) -> (f64, u64) {
        let result = record.result().unwrap();
        (result.cost, result.run.unwrap().evaluations)
    }

    #[test]
    fn the_curve_falls_at_the_evaluation_that_improved() {
        let mut record = Record::new(&Options::default());
        record.add(batch(3, &[(1, 80.0), (2, 60.0), (3, 70.0)], Some(60.0)));
        record.add(batch(900, &[], Some(40.0)));
        record.add(batch(950, &[(950, 45.0)], None));

        let curve: Vec<_> = (record.improvements.iter().map(|s| (s.number, s.cost))).collect();
        assert_eq!(curve, [(1, 80.0), (2, 60.0), (900, 40.0)]);
        assert_eq!(record.samples.len(), 4);
        assert_eq!(record.gain(), Some(0.5));
        assert_eq!(saved(&record), (40.0, 950));
    }

    #[test]
    fn a_refinement_never_loses_the_placement_that_it_started_from() {
        let mut options = Options::default();
        options.start = Some(from_value(placement(50.0, 520)).unwrap());
        let mut record = Record::new(&options);

        record.add(batch(1000, &[], Some(55.0)));
        assert_eq!(saved(&record), (50.0, 520));
        record.add(batch(2000, &[], Some(49.0)));
        assert_eq!(saved(&record), (49.0, 2000));
    }
}
