//! Random numbers that depend on a seed and the number of a run, and on nothing else.
//!
//! A uniform integer below b is the high 64 bits of x b, for 64 random bits x. It is drawn again if
//! the low 64 bits are below 2^64 mod b, which removes all bias and is rare. The method is from
//! Lemire (2019), "Fast random integer generation in an interval", ACM Transactions on Modeling and
//! Computer Simulation 29(1).

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{Rng, SeedableRng},
};

/// A stream of random numbers from the xoshiro256++ generator.
pub struct Random(Xoshiro256PlusPlus);

/// A probability times 2^63. Random bits are compared with it faster than with a double.
#[derive(Clone, Copy)]
pub struct Threshold(u64);

impl Threshold {
    pub fn new(chance: f64) -> Self {
        Self((chance * (1u64 << 63) as f64) as u64)
    }
}

impl Random {
    /// The stream of one run, the same on whichever thread or machine it is drawn.
    pub fn new(seed: u64, run: usize) -> Self {
        // The seed is scrambled first, so that neighbouring seeds do not share streams.
        let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(scrambled ^ run as u64))
    }

    /// Draws a seed, from which a separate family of streams can be made.
    pub fn seed(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Tosses 64 coins.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Draws a uniform number from [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Returns `true` with the probability that the threshold stands for.
    #[inline]
    pub fn is_below(&mut self, threshold: Threshold) -> bool {
        self.0.next_u64() >> 1 < threshold.0
    }

    /// Draws a uniform integer from `0..bound`, by Lemire's method.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = bound as u64;
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as usize;
            }
        }
    }

    /// Draws a uniform ordered pair of different integers below `bound`, which is at least 2.
    pub fn two_below(&mut self, bound: usize) -> (usize, usize) {
        let first = self.below(bound);
        let other = self.below(bound - 1);
        (first, other + usize::from(other >= first))
    }

    /// Moves a uniform ordered sample of `count` items to the front (Fisher and Yates).
    pub fn shuffle_front<T>(&mut self, items: &mut [T], count: usize) {
        let mut front = 0;
        while front + 3 <= count && items.len() < 1 << 18 {
            for offset in self.three_below(items.len() - front) {
                items.swap(front, front + offset);
                front += 1;
            }
        }
        for front in front..count {
            items.swap(front, front + self.below(items.len() - front));
        }
    }

    /// Draws independent uniform integers below `bound`, `bound - 1` and `bound - 2` from one
    /// random word. They are the mixed-radix digits of one integer below the product of the three
    /// bounds, which must be far below 2^64 for rejections to be rare.
    #[inline]
    fn three_below(&mut self, bound: usize) -> [usize; 3] {
        let bounds = [bound, bound - 1, bound - 2].map(|bound| bound as u64);
        let combinations = bounds[0] * bounds[1] * bounds[2];
        loop {
            let mut rest = self.0.next_u64();
            let digits = bounds.map(|bound| {
                let product = u128::from(rest) * u128::from(bound);
                rest = product as u64;
                (product >> 64) as usize
            });
            if rest >= combinations || rest >= combinations.wrapping_neg() % combinations {
                return digits;
            }
        }
    }
}
