//! Seeded randomness. Parallel work forks one generator per task before it starts, so that results
//! do not depend on the number of threads.

use rand::{RngExt, SeedableRng};

/// A generator whose output is the same on every platform.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// The draws that the searches need beyond rand's own.
pub(crate) trait Draw {
    /// An independent generator.
    fn fork(&mut self) -> Random;

    fn forks(&mut self, count: usize) -> Vec<Random> {
        (0..count).map(|_| self.fork()).collect()
    }

    /// An index below `count`, which must not be zero.
    fn below(&mut self, count: usize) -> usize;

    /// A number in [0, 1).
    fn unit(&mut self) -> f64;

    /// The largest rise in cost that the Metropolis rule accepts this time. Drawing it first lets
    /// an evaluation stop as soon as it is hopeless.
    fn tolerance(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.unit()).ln()
    }
}

impl Draw for Random {
    fn fork(&mut self) -> Random {
        seeded(self.random())
    }

    #[inline]
    fn below(&mut self, count: usize) -> usize {
        // Multiply and shift: no division and no retry, and a bias of count / 2³² does no harm.
        ((u64::from(self.random::<u32>()) * count as u64) >> 32) as usize
    }

    #[inline]
    fn unit(&mut self) -> f64 {
        self.random()
    }
}
