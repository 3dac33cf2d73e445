//! The trials between an optimizer's proposal and their result: it numbers and decodes them, skips
//! repeats, and tells the optimizer what came of each.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::state::RunState;
use super::trial::Pending;
use super::{point, start};
use crate::config::{Costs, MAX_BATCH, RunConfig};
use crate::design::PlacedRect;
use crate::error::Failure;
use crate::geometry::Point;
use crate::host::{Deadline, Halt, Host};
use crate::optimize::{
    self, AskContext, Candidate, Decoder, Observation, Optimizer, Proposal, VisitedSet,
};
use crate::seqpair::{Arrangement, Packer};

/// Costs beyond this are taken to be this, so that their squares and differences stay finite.
const MAX_COST: f64 = 1e100;
/// After this many proposals in a row that give a placement already tried, nothing new is left.
const MAX_REPEATS: usize = 300;

pub(super) struct TrialQueue {
    config: Arc<RunConfig>,
    /// The built-in one is made when it is first needed, since that takes work.
    pub optimizer: Option<Box<dyn Optimizer>>,
    pub decoders: DecoderPool,
    pub pending: BTreeMap<u64, Pending>,
    visited: VisitedSet,
    /// The highest number that a trial has.
    last_number: u64,
}

impl TrialQueue {
    pub fn new(config: Arc<RunConfig>) -> Self {
        Self {
            decoders: DecoderPool(config.clone(), Mutex::default()),
            config,
            optimizer: None,
            pending: BTreeMap::new(),
            visited: VisitedSet::default(),
            last_number: 0,
        }
    }

    /// Adds up to `count` pending trials within the budget, and gives their numbers.
    pub fn ask(
        &mut self,
        state: &mut RunState,
        count: usize,
        deadline: Deadline,
        is_replay: bool,
    ) -> Result<Range<u64>, Failure> {
        let handed_out = state.evaluations + self.pending.len() as u64;
        let left = state.budget.saturating_sub(handed_out);
        self.last_number = self.last_number.max(handed_out);
        let first = self.last_number + 1;
        if first == 1
            && count > 0
            && let Some(start) = start::as_trial(&self.config)
        {
            // The one evaluation of such a design still has to place its cells and IO pins.
            state.budget += u64::from(self.config.budget.all_fixed && state.budget == 1);
            self.hold(first, None).placement = Some(start);
            return Ok(first..first + 1);
        }
        let (mut wanted, mut repeats) = (left.min(count.min(MAX_BATCH) as u64) as usize, 0);
        while wanted > 0 && repeats < MAX_REPEATS {
            let proposals = match self.propose(state, wanted, deadline, is_replay) {
                Ok(proposals) => proposals,
                Err(_) if deadline.host.stop_requested() => break,
                // The user's start may fit where the search finds nothing that does.
                Err(_) if first == 2 && start::as_trial(&self.config).is_some() => break,
                Err(Failure { message }) if deadline.has_passed() => {
                    return Err(Failure::new(
                        message + " The time ran out, so more of it may be enough.",
                    ));
                }
                Err(failure) => return Err(failure),
            };
            let is_last = proposals.is_empty() || !self.config.is_expensive();
            for proposal in proposals {
                let is_new = self.enqueue(state, proposal, &|| deadline.stop_requested())?;
                wanted = wanted.saturating_sub(usize::from(is_new));
                repeats = if is_new { 0 } else { repeats + 1 };
            }
            if is_last || deadline.stop_requested() {
                break;
            }
        }
        Ok(first..first.max(self.last_number + 1))
    }

    /// Takes out the pending trial `number`, and tells the optimizer its cost or that it failed.
    pub fn tell(&mut self, number: u64, cost: Option<f64>) -> Option<Pending> {
        let trial = self.pending.remove(&number)?;
        if let Some(proposal) = trial.proposal.as_ref().filter(|it| it.report.is_none()) {
            let corners = proposal
                .corners
                .as_ref()
                .filter(|_| self.config.is_expensive());
            let optimizer =
                (self.optimizer).get_or_insert_with(|| optimize::built_in(&self.config));
            optimizer.tell(Observation {
                candidate: proposal.candidate.clone(),
                cost: cost.map(|cost| cost.clamp(-MAX_COST, MAX_COST)),
                corners: corners.cloned().unwrap_or_default(),
            });
        }
        Some(trial)
    }

    /// Makes a trial of an earlier search of this design pending again. Its candidate is the stored
    /// `point`, or else what a replay has just proposed under its number, or else that of `layout`.
    pub fn restore(&mut self, number: u64, point: &str, layout: &[PlacedRect]) -> &mut Pending {
        let (packing, retraced) = (&*self.config.packing, self.pending.remove(&number));
        let (shapes, corners) = packing.poses(layout);
        // An optimizer does not need to be told what it evaluated by itself.
        let was_told = !point.is_empty() || self.config.costs == Costs::External;
        let candidate = point::read(packing, point)
            .or_else(|| Some(retraced?.proposal?.candidate))
            .or_else(|| {
                let arrangement =
                    was_told.then(|| Arrangement::of_corners(packing, &shapes, &corners))?;
                (Packer::default().fits(packing, &arrangement)).then(|| arrangement.into())
            });
        self.visit(candidate.as_ref(), &shapes, &corners);
        let proposal = candidate.map(|candidate| Proposal {
            corners: Some(corners),
            ..Proposal::new(candidate)
        });
        self.hold(number, proposal)
    }

    /// Whether the optimizer has work left that need not lead to any proposal.
    pub fn has_own_work(&self) -> bool {
        let effort = self.optimizer.as_ref().and_then(|it| it.effort());
        effort.is_some_and(|effort| !effort.is_exhausted)
    }

    fn propose(
        &mut self,
        state: &mut RunState,
        count: usize,
        deadline: Deadline,
        is_replay: bool,
    ) -> Result<Vec<Proposal>, Failure> {
        let pending = self
            .pending
            .values()
            .filter_map(|trial| trial.proposal.as_ref());
        let pending = Vec::from_iter(
            pending.map(|it| (&it.candidate, it.corners.as_deref().unwrap_or_default())),
        );
        let halt = || deadline.stop_requested();
        let mut context = AskContext::new(&self.config, &self.visited, deadline, &halt);
        (context.count, context.pending, context.is_replay) = (count, &pending, is_replay);
        context.evaluations = state.evaluations;
        context.incumbent = state.best.as_ref().map(|(number, best)| (*number, best));
        let optimizer = (self.optimizer).get_or_insert_with(|| optimize::built_in(&self.config));
        let mut proposals = optimizer.ask(&context)?;
        match optimizer.effort() {
            // What it proposes are the last of its evaluations.
            Some(effort) => {
                state.evaluations = effort.evaluations.saturating_sub(proposals.len() as u64);
                (self.last_number, state.own_progress) = (state.evaluations, Some(effort.progress));
            }
            None => proposals.truncate(count),
        }
        Ok(proposals)
    }

    /// Makes a proposal a pending trial, and tells whether it did.
    fn enqueue(
        &mut self,
        state: &mut RunState,
        mut proposal: Proposal,
        halt: Halt,
    ) -> Result<bool, Failure> {
        let (config, candidate) = (&*self.config, &proposal.candidate);
        if !candidate.belongs_to(&config.packing) {
            return Err(Failure::new(
                "the optimizer proposed a candidate of another design, or of other orientations. \
                 Make each candidate with the context of the study that it is for.",
            ));
        }
        match (&proposal.report, &proposal.corners) {
            (Some(report), Some(corners)) if proposal.is_unfinished => {
                let placement =
                    config
                        .packing
                        .export(&config.design, &candidate.arrangement, corners, &[])?;
                state.unfinished = Some(report.clone().attach_to(placement));
                return Ok(false);
            }
            (Some(_), Some(corners)) => self.visit(None, &candidate.arrangement.shapes, corners),
            // To decode it is to evaluate it, so a repeated placement counts against the budget.
            _ if !config.is_expensive() => _ = self.visited.insert(candidate),
            _ => {
                self.visited.insert(candidate);
                let corners = proposal
                    .corners
                    .take()
                    .or_else(|| self.decoders.decode(candidate, halt));
                proposal.corners =
                    corners.filter(|it| self.visited.insert(&candidate.placed_at(it)));
                if proposal.corners.is_none() {
                    return Ok(false);
                }
            }
        }
        self.hold(self.last_number + 1, Some(proposal));
        Ok(true)
    }

    fn visit(&mut self, candidate: Option<&Candidate>, shapes: &[u8], corners: &[Point]) {
        if let Some(candidate) = candidate {
            self.visited.insert(candidate);
        }
        if self.config.is_expensive() {
            self.visited.insert(&(shapes, corners));
        }
    }

    fn hold(&mut self, number: u64, proposal: Option<Proposal>) -> &mut Pending {
        self.last_number = self.last_number.max(number);
        let placement = None;
        let trial = Pending {
            number,
            proposal,
            placement,
        };
        self.pending.entry(number).or_insert(trial)
    }
}

/// The decoders that no thread is using. Which one a thread gets does not change its result.
pub(super) struct DecoderPool(Arc<RunConfig>, Mutex<Vec<Decoder>>);

impl DecoderPool {
    pub fn decode(&self, candidate: &Candidate, halt: Halt) -> Option<Vec<Point>> {
        let idle = || self.1.lock().unwrap_or_else(PoisonError::into_inner);
        let decoder = idle().pop();
        let mut decoder = decoder.unwrap_or_else(|| Decoder::new(&self.0));
        let corners = decoder.decode(candidate, halt);
        idle().push(decoder);
        corners
    }
}
