//! The choices that a user makes for a run, as they made them.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::design::Placement;
use crate::geometry::Orientations;

/// Declares a choice among names: it parses, prints and serializes by its kebab-case name.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variants:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[derive(Display, EnumString, VariantNames)]
        #[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($variants)* }

        impl $name {
            /// Every name that parses.
            pub const NAMES: &[&str] = <Self as VariantNames>::VARIANTS;
        }
    };
}

choice! {
    /// How to search.
    Method {
        /// The best method for the objective.
        #[default]
        Auto,
        /// Our batch Bayesian optimization.
        Bo,
        /// The batch Bayesian optimization of Oh et al. 2022.
        BoPaper,
        /// Simulated annealing with the moves and the budget of `Bo`.
        Sa,
        /// The simulated annealing baseline of Oh et al. 2022.
        SaPaper,
        /// The shortest wires that the netlist and the time allow.
        Shortest,
    }
}

choice! {
    /// The built-in objective of a run. With a cost of the user's own, it chooses the starts.
    Objective {
        /// The wirelength between macros and pads.
        #[default]
        Hpwl,
        /// The wirelength of the whole netlist once the standard cells are legal on their rows, with a term
 /// for congestion.
        Cells,
    }
}

choice! {
    /// How the macros of a chip with standard cells are arranged.
    Style {
        /// Equal macros in line, with no slivers between them, and clear of the IO pins.
        Tidy,
        /// As `Tidy`, and along the edges, so that the middle is left to the cells.
        Periphery,
        /// Wherever the cost is least.
        #[default]
        Free,
    }
}

choice! {
    /// What finds the shortest wires under one sequence pair.
    Solver {
        /// A warm-started network simplex.
        #[default]
        Network,
        /// The plain linear program, as a reference.
        Lp,
    }
}

choice! {
    /// How `bo-paper` scores a single candidate.
    Acquisition {
        /// Expected improvement.
        Ei,
        /// Upper confidence bound.
        Ucb,
        /// Optimization as estimation (Wang et al. 2016).
        #[default]
        Est,
    }
}

choice! {
    /// How `sa-paper` cools.
    Schedule {
        /// In a straight line to zero.
        Linear,
        /// By the same factor at every evaluation.
        #[default]
        Exponential,
        /// In a few equal stages.
        StepDown,
    }
}

/// The settings of a run. Start from `Options::default()`; [`Run::new`](crate::Run::new) checks them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// How to search.
    pub method: Method,
    /// What to measure; [`Objective::Cells`] if left out and the design has standard cells.
    pub objective: Option<Objective>,
    /// How the cells objective arranges macros; [`Style::Free`] if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub style: Option<Style>,
    /// The share of any part of the chip that cells may fill; 1 if left out. Global placement also
    /// leaves up to 6% free for legalization.
    pub density: Option<f64>,
    /// How much congestion counts in the cost of the cells objective.
    pub congestion_weight: f64,
    /// The share of the tracks that the cells objective leaves to wires; 1 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub routing_capacity: Option<f64>,
    /// The budget of objective calls, the initial ones included. If left out it is
    /// [`Self::DEFAULT_EVALUATIONS`], or less for the cells of a large chip. `shortest` has none.
    pub evaluations: Option<u64>,
    /// The candidates in a batch.
    pub batch: usize,
    /// Stop after this many seconds, with the best so far.
    pub seconds: Option<f64>,
    /// The random seed.
    pub seed: u64,
    /// Which orientations the macros may take; what is usual for the design's format if left out.
    pub orientations: Option<Orientations>,
    /// What finds the shortest wires under one sequence pair.
    pub solver: Solver,
    /// The acquisition function of `bo-paper`.
    pub acquisition: Acquisition,
    /// The cooling schedule of `sa-paper`.
    pub schedule: Schedule,
    /// The start temperature of `sa-paper`, in units of cost.
    pub temperature: f64,
    /// A placement to begin from.
    pub start: Option<Box<Placement>>,
}

impl Options {
    /// The budget of Oh et al. 2022.
    pub const DEFAULT_EVALUATIONS: u64 = 520;
    /// The longest time limit, which is 365 days.
    pub const MAX_SECONDS: f64 = 365.0 * 24.0 * 3600.0;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            objective: None,
            style: None,
            density: None,
            congestion_weight: 0.1,
            routing_capacity: None,
            evaluations: None,
            batch: 10,
            seconds: None,
            seed: 1,
            orientations: None,
            solver: Solver::default(),
            acquisition: Acquisition::default(),
            schedule: Schedule::default(),
            temperature: 10_000.0,
            start: None,
        }
    }
}
