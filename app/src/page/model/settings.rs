//! The settings of the next run, as typed. The page checks that they are numbers, and the engine
//! checks their limits.

use macroplace_core::{Method, Objective, Options, Orientations, Style};

use super::fields::{self, Field};

/// A method that the page offers.
pub struct MethodChoice {
    pub method: Method,
    pub title: &'static str,
    pub advice: &'static str,
}

/// The first is preselected.
pub const METHODS: [MethodChoice; 5] = [
    MethodChoice {
        method: Method::Bo,
        title: "Bayesian optimization",
        advice: "Needs the fewest evaluations. Use it when they are expensive.",
    },
    MethodChoice {
        method: Method::BoPaper,
        title: "BO as published",
        advice: "The method of Oh et al. 2022. Use it to reproduce their results.",
    },
    MethodChoice {
        method: Method::Sa,
        title: "simulated annealing",
        advice: "The same moves and budget as bo, but no model. Use it as a baseline for bo.",
    },
    MethodChoice {
        method: Method::SaPaper,
        title: "SA as published",
        advice: "The baseline of Oh et al. 2022. Use it to compare with bo-paper.",
    },
    MethodChoice {
        method: Method::Shortest,
        title: "shortest wires",
        advice: "Tries millions of moves. Use it when only wirelength matters.",
    },
];

/// An entry of the Objective menu.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ObjectiveChoice {
    PlacedCells,
    Wirelength,
    Evaluator(String),
}

impl ObjectiveChoice {
    /// The value of its `<option>`. An evaluator's starts with a colon, so that it can have any name.
    pub fn value(&self) -> String {
        match self {
            Self::PlacedCells => "cells".to_owned(),
            Self::Wirelength => "hpwl".to_owned(),
            Self::Evaluator(name) => format!(":{name}"),
        }
    }

    pub fn from_value(value: &str) -> Option<Self> {
        let evaluator = value
            .strip_prefix(':')
            .map(|name| Self::Evaluator(name.to_owned()));
        let mut choices = [Self::PlacedCells, Self::Wirelength]
            .into_iter()
            .chain(evaluator);
        choices.find(|choice| choice.value() == value)
    }
}

#[derive(Clone)]
pub struct Settings {
    /// The server's evaluator that computes the cost, in place of the wirelength.
    pub evaluator: Option<String>,
    /// Whether the design has standard cells.
    has_cells: bool,
    /// Whether such cells are left out of the cost.
    pub ignores_cells: bool,
    pub style: Style,
    /// Empty for the design's default.
    pub density: String,
    /// Empty for all the tracks.
    pub routing_capacity: String,
    pub method: Method,
    /// `None` for the default of the design's format.
    pub orientations: Option<Orientations>,
    /// Empty for the design's default.
    pub evaluations: String,
    pub batch: String,
    pub seed: String,
    /// Empty for no limit.
    pub seconds: String,
}

impl Default for Settings {
    fn default() -> Self {
        let options = Options::default();
        Self {
            evaluator: None,
            has_cells: false,
            ignores_cells: false,
            style: Style::default(),
            density: String::new(),
            routing_capacity: String::new(),
            method: METHODS[0].method,
            orientations: None,
            evaluations: Options::DEFAULT_EVALUATIONS.to_string(),
            batch: options.batch.to_string(),
            seed: options.seed.to_string(),
            seconds: String::new(),
        }
    }
}

impl Settings {
    /// Whether `method` can minimize the objective. `shortest` minimizes only wirelength.
    pub fn allows(&self, method: Method) -> bool {
        (self.evaluator.is_none() && !self.places_cells()) || method != Method::Shortest
    }

    /// Whether the cost is that of the placed cells.
    pub fn places_cells(&self) -> bool {
        self.has_cells && !self.ignores_cells && self.evaluator.is_none()
    }

    pub fn objective(&self) -> ObjectiveChoice {
        match &self.evaluator {
            Some(name) => ObjectiveChoice::Evaluator(name.clone()),
            None if self.places_cells() => ObjectiveChoice::PlacedCells,
            None => ObjectiveChoice::Wirelength,
        }
    }

    pub fn choose_objective(&mut self, choice: ObjectiveChoice) {
        match choice {
            ObjectiveChoice::PlacedCells => self.set_objective(None, false),
            ObjectiveChoice::Wirelength => self.set_objective(None, true),
            ObjectiveChoice::Evaluator(name) => self.set_objective(Some(name), false),
        }
    }

    fn set_objective(&mut self, evaluator: Option<String>, ignores_cells: bool) {
        (self.evaluator, self.ignores_cells) = (evaluator, ignores_cells);
        if !self.allows(self.method) {
            self.method = METHODS[0].method;
        }
    }

    /// Resets the budget and objective when switching between designs with and without cells. The
    /// default budget would take hours with cells.
    pub fn adapt_to_design(&mut self, has_cells: bool) {
        if std::mem::replace(&mut self.has_cells, has_cells) != has_cells {
            self.evaluations = fields::text((!has_cells).then_some(Options::DEFAULT_EVALUATIONS));
            self.set_objective(self.evaluator.clone(), false);
        }
    }

    /// Loads the settings of an earlier run.
    pub fn load(&mut self, options: &Options, evaluator: Option<String>) {
        if options.method != Method::Auto {
            self.method = options.method;
        }
        if self.has_budget() {
            self.evaluations = fields::text(options.evaluations);
            self.batch = options.batch.to_string();
        }
        self.orientations = options.orientations;
        self.seed = options.seed.to_string();
        self.seconds = fields::text(options.seconds);
        self.style = options.style.unwrap_or_default();
        self.density = fields::text(options.density);
        self.routing_capacity = fields::text(options.routing_capacity);
        self.set_objective(evaluator, options.objective == Some(Objective::Hpwl));
    }

    /// Whether the method has an evaluation budget and a batch size.
    pub fn has_budget(&self) -> bool {
        self.method != Method::Shortest
    }

    pub fn advice(&self) -> &'static str {
        let choice = METHODS.iter().find(|choice| choice.method == self.method);
        choice.map_or("", |choice| choice.advice)
    }

    pub fn evaluations(&self) -> Field<Option<u64>> {
        fields::optional(&self.evaluations, fields::count)
    }

    pub fn density(&self) -> Field<Option<f64>> {
        fields::optional(&self.density, fields::fraction)
    }

    pub fn routing_capacity(&self) -> Field<Option<f64>> {
        fields::optional(&self.routing_capacity, fields::fraction)
    }

    pub fn batch(&self) -> Field<usize> {
        fields::count(&self.batch)
    }

    pub fn seed(&self) -> Field<u64> {
        fields::integer(&self.seed)
    }

    pub fn seconds(&self) -> Field<Option<f64>> {
        fields::optional(&self.seconds, fields::positive)
    }

    /// The options for Start, if all the fields in use are valid.
    pub fn options(&self) -> Option<Options> {
        self.options_for(self.method)
    }

    /// Like [`Self::options`] with another method, if that can minimize the objective.
    pub fn options_for(&self, method: Method) -> Option<Options> {
        let mut options = Options::default();
        options.method = Some(method).filter(|&it| self.allows(it))?;
        if method != Method::Shortest {
            options.evaluations = self.evaluations().ok()?;
            options.batch = self.batch().ok()?;
        }
        if self.places_cells() {
            options.style = Some(self.style).filter(|&it| it != Style::default());
            options.density = self.density().ok()?;
            options.routing_capacity = self.routing_capacity().ok()?;
        } else if self.has_cells && self.evaluator.is_none() {
            options.objective = Some(Objective::Hpwl);
        }
        options.orientations = self.orientations;
        options.seed = self.seed().ok()?;
        options.seconds = self.seconds().ok()?;
        Some(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_budget_matters_only_to_methods_that_have_one() {
        let mut settings = Settings {
            evaluations: "many".into(),
            seconds: "2.5".into(),
            ..Settings::default()
        };
        assert_eq!(settings.options(), None);

        settings.method = Method::Shortest;
        let options = settings.options().unwrap();
        assert_eq!((options.evaluations, options.seconds), (None, Some(2.5)));
    }

    #[test]
    fn a_chip_has_its_own_budget_and_a_runs_settings_come_back() {
        let mut settings = Settings {
            method: Method::Shortest,
            style: Style::Tidy,
            density: "0.7".into(),
            routing_capacity: "0.5".into(),
            ..Settings::default()
        };
        settings.adapt_to_design(true);
        let options = settings.options().unwrap();
        assert_eq!(options.style, Some(Style::Tidy));
        let chosen = (options.method, options.evaluations, options.density);
        assert_eq!(chosen, (Method::Bo, None, Some(0.7)));
        assert_eq!(options.routing_capacity, Some(0.5));

        let mut later = Settings::default();
        later.adapt_to_design(true);
        later.load(&options, None);
        assert_eq!(later.options(), Some(options));
    }
}
