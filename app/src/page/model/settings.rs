//! The settings of the next run, as typed. The page refuses what is no number; the engine has the
//! last word on limits.

use macroplace_core::{Method, Options, Orientations};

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
        advice: "Gets the most from few evaluations. Use it when each one is costly.",
    },
    MethodChoice {
        method: Method::BoPaper,
        title: "BO as published",
        advice: "The method of Oh et al. 2022. Use it to reproduce their results.",
    },
    MethodChoice {
        method: Method::Sa,
        title: "simulated annealing",
        advice: "The moves and budget of bo, with no model. Use it to see what the model buys.",
    },
    MethodChoice {
        method: Method::SaPaper,
        title: "SA as published",
        advice: "The baseline of Oh et al. 2022. Use it to compare with bo-paper.",
    },
    MethodChoice {
        method: Method::Shortest,
        title: "shortest wires",
        advice: "Tries millions of moves on the netlist. Use it when wirelength is all that counts.",
    },
];

#[derive(Clone)]
pub struct Settings {
    /// The server's evaluator that gives the cost, in place of the wirelength.
    pub evaluator: Option<String>,
    pub method: Method,
    /// `None` for what is usual for the design's format.
    pub orientations: Option<Orientations>,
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
    /// Whether `method` can minimize the objective. `shortest` knows only wirelength.
    pub fn allows(&self, method: Method) -> bool {
        self.evaluator.is_none() || method != Method::Shortest
    }

    pub fn choose_evaluator(&mut self, evaluator: Option<String>) {
        self.evaluator = evaluator;
        if !self.allows(self.method) {
            self.method = METHODS[0].method;
        }
    }

    /// Whether the method works through a budget of evaluations, in batches.
    pub fn has_budget(&self) -> bool {
        self.method != Method::Shortest
    }

    pub fn advice(&self) -> &'static str {
        let choice = METHODS.iter().find(|choice| choice.method == self.method);
        choice.map_or("", |choice| choice.advice)
    }

    pub fn evaluations(&self) -> Field<u64> {
        fields::count(&self.evaluations)
    }

    pub fn batch(&self) -> Field<usize> {
        fields::count(&self.batch)
    }

    pub fn seed(&self) -> Field<u64> {
        fields::whole(&self.seed)
    }

    pub fn seconds(&self) -> Field<Option<f64>> {
        let limited = !self.seconds.trim().is_empty();
        limited.then(|| fields::positive(&self.seconds)).transpose()
    }

    /// The options for Start, if every field that they need is good.
    pub fn options(&self) -> Option<Options> {
        let mut options = self.refining_options()?;
        options.method = self.method;
        if self.has_budget() {
            options.evaluations = Some(self.evaluations().ok()?);
            options.batch = self.batch().ok()?;
        }
        Some(options)
    }

    /// The options for Refine, but for the placement to start from.
    pub fn refining_options(&self) -> Option<Options> {
        let mut options = Options::default();
        options.method = Method::Shortest;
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
}
