//! The bookkeeping of a search whose costs are dear and come back in any order: what to hand out
//! next, what is pending, and what has been tried.

use std::collections::{BTreeMap, VecDeque};

use super::host::Watch;
use super::launch::{Guide, Launch};
use super::ledger::Ledger;
use super::settings::Settings;
use super::{Evaluation, Failure, Trial, point};
use crate::error::InputError;
use crate::geometry::Point;
use crate::packing::{Arrangement, NoFit, Packer};
use crate::search::{Candidate, History, Prediction, Proposal};

/// Costs beyond this are taken to be this, so that their squares and differences stay finite.
const LARGEST_COST: f64 = 1e100;
/// After this many proposals in a row that give a placement already tried, nothing new is left.
const MOST_REPEATS: usize = 300;

/// A candidate and the corners that it gave.
pub(super) type Decoded = (Candidate, Vec<Point>);

pub(super) struct Pending {
    pub trial: Trial,
    /// What the search is told of, unless the trial came from a store and fits no longer.
    pub decoded: Option<Decoded>,
    prediction: Option<Prediction>,
}

impl Pending {
    pub fn evaluation(&self, ledger: &Ledger, cost: f64) -> Evaluation {
        let layout = Settings::layout_of(&ledger.design, &self.trial.placement);
        let layout = layout.expect("a pending trial is of its design");
        Evaluation {
            prediction: self.prediction,
            point: self.trial.point.clone(),
            ..Evaluation::new(self.trial.number, cost, &ledger.design, &layout)
        }
    }
}

#[derive(Default)]
pub(super) struct Inquiry {
    /// Nothing is handed out until there is one.
    pub guide: Option<Guide>,
    /// What the guide's search has yet to hear.
    results: Vec<(Decoded, Option<f64>)>,
    /// What is handed out before the search is asked. The first `ask` makes it, since that takes work.
    starts: Option<VecDeque<Candidate>>,
    pub pending: BTreeMap<u64, Pending>,
    tried: History,
    /// How many trials there have been.
    count: usize,
    /// The highest number that an evaluation has.
    issued: u64,
}

impl Inquiry {
    /// Up to `count` new trials within the budget.
    pub fn ask(
        &mut self,
        ledger: &Ledger,
        count: usize,
        watch: Watch,
    ) -> Result<Vec<Trial>, Failure> {
        let handed_out = ledger.evaluations + self.pending.len() as u64;
        let left = ledger.settings.evaluations.saturating_sub(handed_out);
        let count = count.min(left as usize).min(Settings::LARGEST_BATCH);
        self.issued = self.issued.max(handed_out);
        let (mut trials, mut repeats) = (Vec::new(), 0);
        while trials.len() < count && repeats < MOST_REPEATS && !watch.is_interrupted() {
            let proposals = match self.next_proposals(ledger, count - trials.len(), watch) {
                Ok(proposals) if proposals.is_empty() => break,
                Ok(proposals) => proposals,
                Err(_) if watch.host.stop_requested() => break,
                Err(no_fit) => return Err(ledger.no_fit(&no_fit, watch)),
            };
            for proposal in proposals {
                let trial = self.issue(ledger, proposal, watch)?;
                repeats = if trial.is_some() { 0 } else { repeats + 1 };
                trials.extend(trial);
            }
        }
        Ok(trials)
    }

    /// Passes on the cost of what has been evaluated, or `None` if that failed.
    pub fn learn(&mut self, decoded: Option<Decoded>, cost: Option<f64>) {
        let cost = cost.map(|cost| cost.clamp(-LARGEST_COST, LARGEST_COST));
        if let Some(decoded) = decoded {
            self.mark_tried(&decoded);
            self.results.push((decoded, cost));
        }
    }

    /// Makes a trial of an earlier search of this design pending again.
    pub fn restore(&mut self, ledger: &Ledger, trial: &Trial) -> Result<(), InputError> {
        let Ledger { design, floor, .. } = ledger;
        let (shapes, corners) = floor.poses(&Settings::layout_of(design, &trial.placement)?);
        let candidate = point::read(floor, &trial.point).or_else(|| {
            let arrangement = Arrangement::of_corners(floor, &shapes, &corners);
            (Packer::default().fits(floor, &arrangement)).then(|| arrangement.into())
        });
        self.hold(Pending {
            trial: trial.clone(),
            decoded: candidate.map(|candidate| (candidate, corners)),
            prediction: None,
        });
        Ok(())
    }

    fn next_proposals(
        &mut self,
        ledger: &Ledger,
        count: usize,
        watch: Watch,
    ) -> Result<Vec<Proposal<Candidate>>, NoFit> {
        let halt = || watch.is_interrupted();
        let launch = Launch {
            ledger,
            halt: &halt,
        };
        let Some(Guide { decoder, proposer }) = &mut self.guide else {
            return Ok(Vec::new());
        };
        for ((candidate, corners), cost) in self.results.drain(..) {
            proposer.tell(candidate, &corners, cost);
        }
        let mut chosen = Vec::new();
        if self.count >= launch.start_count()
            || self.starts.as_ref().is_some_and(VecDeque::is_empty)
        {
            let pending = self
                .pending
                .values()
                .filter_map(|pending| pending.decoded.as_ref());
            let pending: Vec<_> = pending.map(|(candidate, _)| candidate.clone()).collect();
            chosen = proposer.ask(count, &pending, &self.tried, &halt);
        }
        // Until a search has been told a cost, there are only starts to offer: so they are many.
        if chosen.is_empty() && self.starts.is_none() && !halt() {
            self.starts = Some(launch.starts(decoder, Settings::LARGEST_BATCH)?.into());
            return self.next_proposals(ledger, count, watch);
        }
        while chosen.is_empty()
            && let Some(start) = self.starts.as_mut().and_then(VecDeque::pop_front)
        {
            chosen.extend((!self.tried.contains(&start)).then(|| Proposal::blind(start)));
        }
        Ok(chosen)
    }

    /// Makes a proposal a pending trial, unless it gives a placement that has been tried.
    fn issue(
        &mut self,
        ledger: &Ledger,
        proposal: Proposal<Candidate>,
        watch: Watch,
    ) -> Result<Option<Trial>, Failure> {
        let Proposal {
            point: candidate,
            prediction,
        } = proposal;
        self.tried.insert(&candidate);
        let corners = (self.guide.as_mut())
            .and_then(|guide| guide.decoder.decode(&candidate, &|| watch.is_interrupted()));
        let Some(corners) =
            corners.filter(|corners| !self.tried.contains(&candidate.placed_at(corners)))
        else {
            return Ok(None);
        };
        let trial = Trial {
            number: self.issued + 1,
            placement: ledger.placement(&candidate.arrangement, &corners)?,
            point: point::write(&candidate),
        };
        self.hold(Pending {
            trial: trial.clone(),
            decoded: Some((candidate, corners)),
            prediction,
        });
        Ok(Some(trial))
    }

    fn hold(&mut self, pending: Pending) {
        pending
            .decoded
            .iter()
            .for_each(|decoded| self.mark_tried(decoded));
        (self.count, self.issued) = (self.count + 1, self.issued.max(pending.trial.number));
        self.pending.insert(pending.trial.number, pending);
    }

    fn mark_tried(&mut self, (candidate, corners): &Decoded) {
        self.tried.insert(candidate);
        self.tried.insert(&candidate.placed_at(corners));
    }
}
