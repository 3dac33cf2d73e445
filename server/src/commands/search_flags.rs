//! The flags that configure a search. They are only parsed here: the engine checks their values and
//! has their defaults.

use std::error::Error;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use macroplace_core::{
    Acquisition, Design, Method, Objective, Options, Orientations, Placement, Schedule, Solver,
    Style,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// The search method; auto means shortest for the objective hpwl, and bo for cells or an evaluator
    #[arg(long, default_value_t, value_parser = choice::<Method>(Method::NAMES))]
    method: Method,

    /// What to minimize: the macros' wirelength, or wirelength and congestion with the cells placed [default: cells where the design has standard cells, else hpwl]
    #[arg(long, value_parser = choice::<Objective>(Objective::NAMES))]
    objective: Option<Objective>,

    /// How the macros of a chip with standard cells are arranged [default: free]
    #[arg(long, value_parser = choice::<Style>(Style::NAMES))]
    style: Option<Style>,

    /// The target density: the fraction of any part of the chip that standard cells may fill [default: 1]
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    density: Option<f64>,

    /// The weight of congestion in the objective cells
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().congestion_weight)]
    congestion_weight: f64,

    /// The share of the routing tracks that wires may use. Cells are spread out where they need more [default: 1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    routing_capacity: Option<f64>,

    #[arg(long, value_name = "N", help = format!(
        "The number of placements to evaluate, including the initial ones [default: {}, less for a large chip]",
        Options::DEFAULT_EVALUATIONS
    ))]
    evaluations: Option<u64>,

    /// The number of placements that the search proposes at a time
    #[arg(long, value_name = "B", default_value_t = Options::default().batch)]
    batch: usize,

    /// Stop after this time, such as 30s, 5m or 1h30m, and write the best placement so far
    #[arg(long, value_name = "DURATION", value_parser = parse_seconds)]
    time: Option<f64>,

    /// The random seed
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,

    /// How macros may be mirrored and turned [default: fixed for YAL, flip for chips with rows, else all]
    #[arg(long, value_parser = choice::<Orientations>(Orientations::NAMES))]
    orientations: Option<Orientations>,

    /// Begin from this placement, in any format that -o writes. A Tcl, OpenLane or LibreLane file that places only some macros fixes those
    #[arg(long, value_name = "PLACEMENT")]
    pub start: Option<PathBuf>,

    /// The solver that minimizes wirelength for a given sequence pair
    #[arg(long, default_value_t, value_parser = choice::<Solver>(Solver::NAMES))]
    solver: Solver,

    /// The acquisition function of bo-paper
    #[arg(long, default_value_t, value_parser = choice::<Acquisition>(Acquisition::NAMES))]
    acquisition: Acquisition,

    /// The cooling schedule of sa-paper
    #[arg(long, default_value_t, value_parser = choice::<Schedule>(Schedule::NAMES))]
    schedule: Schedule,

    /// The start temperature of sa-paper, in units of cost
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().temperature)]
    temperature: f64,
}

impl SearchFlags {
    pub fn options(&self, start: Option<Placement>) -> Options {
        let mut options = Options::default();
        options.method = self.method;
        options.objective = self.objective;
        options.style = self.style;
        options.density = self.density;
        options.congestion_weight = self.congestion_weight;
        options.routing_capacity = self.routing_capacity;
        options.evaluations = self.evaluations;
        options.batch = self.batch;
        options.seconds = self.time;
        options.seed = self.seed;
        options.orientations = self.orientations;
        options.solver = self.solver;
        options.acquisition = self.acquisition;
        options.schedule = self.schedule;
        options.temperature = self.temperature;
        options.start = start.map(Box::new);
        options
    }

    /// Returns the flags for standard cells that were set although no cells are placed.
    pub fn ignored_for(&self, design: &Design) -> impl Iterator<Item = &'static str> {
        let has_no_cells = self.objective == Some(Objective::Hpwl) || design.summary().cells == 0;
        let weight = self.congestion_weight != Options::default().congestion_weight;
        let changed = [
            self.style.map(|_| "--style"),
            self.density.map(|_| "--density"),
            weight.then_some("--congestion-weight"),
            self.routing_capacity.map(|_| "--routing-capacity"),
        ];
        changed.into_iter().flatten().filter(move |_| has_no_cells)
    }

    /// Returns the flags that were set although `method` ignores them, and what each is for.
    pub fn ignored_by(&self, method: Method) -> impl Iterator<Item = (&'static str, &'static str)> {
        let default = Options::default();
        let has_no_budget = method == Method::Shortest;
        let evaluations = has_no_budget && self.evaluations.is_some();
        let batch = has_no_budget && self.batch != default.batch;
        let acquisition = method != Method::BoPaper && self.acquisition != default.acquisition;
        let schedule = method != Method::SaPaper && self.schedule != default.schedule;
        let temperature = method != Method::SaPaper && self.temperature != default.temperature;
        let ignored = [
            evaluations.then_some(("--evaluations", "the other methods")),
            batch.then_some(("--batch", "the other methods")),
            acquisition.then_some(("--acquisition", "bo-paper")),
            schedule.then_some(("--schedule", "sa-paper")),
            temperature.then_some(("--temperature", "sa-paper")),
        ];
        ignored.into_iter().flatten()
    }
}

/// Parses one of the engine's choices, and lists its names in the help.
fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// A bare number is seconds.
fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .or_else(|_| humantime::parse_duration(text).map(|time| time.as_secs_f64()))
        .map_err(|_| "give a duration, as in 30s, 5m or 1h30m")
}
