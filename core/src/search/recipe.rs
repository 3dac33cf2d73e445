//! The ingredients of the Bayesian searches whose worth the ablation benchmark measures.

#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    /// Beyond this many blocks, a few hundred costs say nothing about single pairs.
    pub most_blocks_with_terms: usize,
    /// The variance of independent noise, relative to that of the Gaussian process.
    pub nugget: f64,
    /// How far surrogates lie from the posterior mean, at the start and the end of the budget.
    /// At 1 they are true samples.
    pub boldness: (f32, f32),
    /// A climb has this many legs, and each gives a candidate.
    pub legs: usize,
    pub moves_per_leg: usize,
    /// How many kicks of the best point `bo-paper` adds to its feasible set for each batch.
    pub kicks: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            most_blocks_with_terms: 80,
            nugget: 0.05,
            boldness: (1.6, 0.9),
            legs: 6,
            moves_per_leg: 200,
            kicks: 500,
        }
    }
}
