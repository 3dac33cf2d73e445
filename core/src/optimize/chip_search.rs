//! The optimizer for a chip with standard cells: several mixed-size starts, and then a method's
//! search around the best of them.

use std::sync::Arc;

use super::initial_design::InitialDesign;
use super::{AskContext, Candidate, Decoder, Observation, Optimizer, Proposal};
use crate::config::{Costs, RunConfig};
use crate::error::Failure;
use crate::objective::{Report, measure_cells};
use crate::parallel::map_in_order;
use crate::place::{Chip, ChipFlow};

pub(super) struct ChipSearch {
    config: Arc<RunConfig>,
    make_search: fn(Decoder) -> InitialDesign,
    /// Made when it is first needed, since that takes work.
    chip: Option<Arc<Chip>>,
    /// The number of the run's best start, and the best of those that this search has made.
    best_number: Option<u64>,
    best_start: Option<Start>,
    search: Option<Search>,
    /// What it was told before the search began, as happens when a study is restored.
    early: Vec<Observation>,
}

struct Start {
    number: u64,
    flow: ChipFlow,
    report: Report,
    is_complete: bool,
}

struct Search {
    optimizer: InitialDesign,
    decoder: Decoder,
    /// The best start. The built-in objective places cells from there, and IO pins suit its cells.
    warm_start: Arc<ChipFlow>,
}

impl ChipSearch {
    pub fn new(config: Arc<RunConfig>, make_search: fn(Decoder) -> InitialDesign) -> Self {
        Self {
            config,
            make_search,
            chip: None,
            best_number: None,
            best_start: None,
            search: None,
            early: Vec::new(),
        }
    }

    /// Runs the flow for each of `numbers`. After an interruption, only the first start is begun.
    fn run_starts(
        &mut self,
        numbers: Vec<u64>,
        context: &AskContext,
    ) -> Vec<Result<Start, Failure>> {
        let config = &*self.config;
        let chip = &*self.chip.get_or_insert_with(|| Arc::new(Chip::new(config)));
        let starts = map_in_order(numbers, |number| {
            let mut flow = ChipFlow::of_start(config, chip.clone(), number);
            let ran =
                (number == 1 || !context.is_interrupted()).then(|| flow.run(&context.deadline))?;
            Some(ran.map(|is_complete| Start {
                report: measure_cells(config, &chip.detailed.congestion, &flow.placed),
                number,
                flow,
                is_complete,
            }))
        });
        starts.into_iter().map_while(|start| start).collect()
    }

    /// The next starts, as evaluations of the run.
    fn propose_starts(&mut self, context: &AskContext) -> Result<Vec<Proposal>, Failure> {
        let done = context.evaluations;
        // The first start has all threads to itself, so that there is soon something to show.
        let count = if done == 0 { 1 } else { context.count as u64 };
        let last = self.config.budget.mixed_size_starts.min(done + count);
        let mut proposals = Vec::new();
        for start in self.run_starts(Vec::from_iter(done + 1..=last), context) {
            let start = match start {
                // However early a run is stopped, it has a placement.
                Ok(start) if start.is_complete || done == 0 => start,
                Err(failure) if done == 0 => return Err(failure),
                _ => break,
            };
            let (corners, report) = (start.flow.corners.clone(), start.report.clone());
            proposals.push(Proposal {
                is_unfinished: !start.is_complete,
                ..Proposal::evaluated(start.candidate(), corners, report)
            });
            self.keep_if_best(start);
        }
        Ok(proposals)
    }

    fn keep_if_best(&mut self, start: Start) {
        let is_better = |best: &Start| start.report.value() < best.report.value();
        if start.is_complete && self.best_start.as_ref().is_none_or(is_better) {
            self.best_start = Some(start);
        }
    }

    /// Begins the search around the best start, unless it is interrupted.
    fn begin_search(&mut self, context: &AskContext) -> Result<(), Failure> {
        let numbers = match self.best_number {
            Some(number)
                if self
                    .best_start
                    .as_ref()
                    .is_some_and(|it| it.number == number) =>
            {
                vec![]
            }
            // A resumed run has to make its best start again.
            Some(number) => vec![number],
            None => Vec::from_iter(1..=self.config.budget.mixed_size_starts),
        };
        let mut first_failure = None;
        for start in self.run_starts(numbers, context) {
            match start {
                Ok(start) => self.keep_if_best(start),
                Err(failure) => _ = first_failure.get_or_insert(failure),
            }
        }
        let Some(start) = self.best_start.take_if(|_| !context.is_interrupted()) else {
            return first_failure.map_or(Ok(()), Err);
        };
        let decoder = Decoder::around(&self.config, start.candidate(), &start.flow);
        let mut optimizer = (self.make_search)(decoder.clone());
        if self.config.costs == Costs::BuiltIn {
            optimizer.tell_uncounted(Observation {
                candidate: start.candidate(),
                cost: start.report.value(),
                corners: start.flow.corners.clone(),
            });
        }
        self.early.drain(..).for_each(|it| optimizer.tell(it));
        self.chip = None;
        self.search = Some(Search {
            optimizer,
            decoder,
            warm_start: Arc::new(start.flow),
        });
        Ok(())
    }
}

impl Optimizer for ChipSearch {
    fn ask(&mut self, context: &AskContext) -> Result<Vec<Proposal>, Failure> {
        // With the caller's own costs, the starts are compared outside the budget instead.
        if self.search.is_none() && self.early.is_empty() && self.config.costs == Costs::BuiltIn {
            let has_starts_left = context.evaluations < self.config.budget.mixed_size_starts;
            self.best_number = context.incumbent.map(|(number, _)| number);
            if !context.pending.is_empty() || (has_starts_left && context.is_replay) {
                return Ok(Vec::new());
            }
            let starts = self.propose_starts(context)?;
            if !starts.is_empty() || context.is_interrupted() {
                return Ok(starts);
            }
        }
        if self.search.is_none() {
            self.begin_search(context)?;
        }
        let Some(search) = &mut self.search else {
            return Ok(Vec::new());
        };
        let mut proposals = search.optimizer.ask(context)?;
        proposals.retain_mut(|proposal| {
            proposal.corners = search.decoder.decode(&proposal.candidate, context.halt);
            proposal.warm_start = Some(search.warm_start.clone());
            proposal.corners.is_some()
        });
        Ok(proposals)
    }

    fn tell(&mut self, observation: Observation) {
        match &mut self.search {
            Some(search) => search.optimizer.tell(observation),
            None => self.early.push(observation),
        }
    }
}

impl Start {
    fn candidate(&self) -> Candidate {
        let arrangement = self.flow.arrangement.clone();
        Candidate::at(
            arrangement.expect("a flow that has run is legal"),
            &self.flow.corners,
        )
    }
}
