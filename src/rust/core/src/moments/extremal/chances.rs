//! The probability that k required species are all drawn and that m other species are all absent.
//!
//! Under the Bernoulli model it is the product of the probabilities p of the required species and
//! of 1 - p for the absent ones. For a uniform draw of s from n species it is C(n-k-m, s-k) / C(n,
//! s), which does not depend on which species they are.
//!
//! So that one algorithm serves both models, the probability is split into a factor that depends on
//! the species and a factor that depends only on k, m and s. An algorithm multiplies each term by
//! the first, and adds it to a *bin*. The uniform model has a bin for each m, and the same bins
//! then serve every size s in O(n) time. The Bernoulli model needs only one bin.

/// A term is left out if its probability is below this fraction of the likeliest term's.
const NEGLIGIBLE_TERM_CHANCE: f64 = 1e-60;

/// A way to represent the event that some species are absent.
pub trait Absences: Sync {
    type Absent: Absent;

    /// The event that `species` is not drawn.
    fn absent(&self, species: usize) -> Self::Absent;
}

/// A model of random subsets, as the factors of the probability of a term.
pub trait Chances: Absences {
    /// The number of bins in which terms are summed.
    fn bins(&self) -> usize;

    /// The factor that a term gets for requiring `species` to be drawn.
    fn present(&self, species: usize) -> f64;

    /// The number of bins by which a term moves on for requiring `species` to be drawn.
    fn bin_shift(&self, _species: usize) -> usize {
        0
    }

    /// The factors of the bins in order, for terms that require `required` species in a draw of
    /// `size`. The sequence ends where the remaining factors are negligible.
    fn bin_factors(&self, required: usize, size: usize) -> impl Iterator<Item = f64>;
}

/// The event that a set of species is absent. Sets can be joined but not subtracted, because
/// subtracting would divide by 1 - p, which may be 0.
pub trait Absent: Copy + Send + Sync {
    /// The event for the empty set, which is certain.
    const EMPTY: Self;

    /// The event that both sets are absent. They must have no species in common.
    fn and(self, other: Self) -> Self;

    /// The bin of a term that needs this event, and the factor that the term gets for it.
    fn entry(self) -> (usize, f64);

    /// Two pairs of a bin and a factor, which together give P(`self`) - P(`other`).
    fn less(self, other: Self) -> [(usize, f64); 2] {
        let (bin, factor) = other.entry();
        [self.entry(), (bin, -factor)]
    }
}

/// The model in which all subsets of a size are equally likely. An absent set is represented by its
/// number of species.
pub struct Uniform {
    pub pool_size: usize,
}

impl Absences for Uniform {
    type Absent = u32;

    #[inline]
    fn absent(&self, _: usize) -> u32 {
        1
    }
}

impl Chances for Uniform {
    fn bins(&self) -> usize {
        self.pool_size + 1
    }

    #[inline]
    fn present(&self, _: usize) -> f64 {
        1.0
    }

    /// C(n-k-m, s-k) / C(n, s) for m = 0, 1, ..., by a recurrence that cannot overflow.
    fn bin_factors(&self, required: usize, size: usize) -> impl Iterator<Item = f64> {
        let n = self.pool_size;
        let bins = if size >= required { n - size + 1 } else { 0 };
        let first: f64 =
            (0..required.min(size)).map(|k| (size - k) as f64 / (n - k) as f64).product();
        let chances = (0..bins).scan(first, move |chance, absent| {
            let current = *chance;
            *chance *= (n - size - absent) as f64 / (n - required - absent).max(1) as f64;
            Some(current)
        });
        chances.take_while(move |&chance| chance > NEGLIGIBLE_TERM_CHANCE * first)
    }
}

impl Absent for u32 {
    const EMPTY: Self = 0;

    #[inline]
    fn and(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn entry(self) -> (usize, f64) {
        (self as usize, 1.0)
    }
}

/// The model in which each species is drawn independently, with the given probability.
pub struct Bernoulli<'a>(pub &'a [f64]);

/// The absence of a set of species under the Bernoulli model.
#[derive(Debug, Clone, Copy)]
pub struct Missed {
    /// The probability that no species of the set is drawn.
    pub miss: f64,
    /// The probability that at least one is. It is kept separately because 1 - `miss` would lose
    /// its digits when it is small.
    pub hit: f64,
}

impl Absences for Bernoulli<'_> {
    type Absent = Missed;

    #[inline]
    fn absent(&self, species: usize) -> Missed {
        Missed { miss: 1.0 - self.0[species], hit: self.0[species] }
    }
}

impl Chances for Bernoulli<'_> {
    fn bins(&self) -> usize {
        1
    }

    #[inline]
    fn present(&self, species: usize) -> f64 {
        self.0[species]
    }

    fn bin_factors(&self, _: usize, _: usize) -> impl Iterator<Item = f64> {
        std::iter::once(1.0)
    }
}

impl Absent for Missed {
    const EMPTY: Self = Self { miss: 1.0, hit: 0.0 };

    #[inline]
    fn and(self, other: Self) -> Self {
        // Subnormal numbers would slow some processors a hundredfold.
        let miss = self.miss * other.miss;
        let miss = if miss < NEGLIGIBLE_TERM_CHANCE { 0.0 } else { miss };
        Self { miss, hit: self.hit + self.miss * other.hit }
    }

    #[inline]
    fn entry(self) -> (usize, f64) {
        (0, self.miss)
    }

    #[inline]
    fn less(self, other: Self) -> [(usize, f64); 2] {
        // With tiny probabilities both misses are nearly 1, and would cancel.
        if self.hit + other.hit < 1.0 {
            [(0, other.hit), (0, -self.hit)]
        } else {
            [(0, self.miss), (0, -other.miss)]
        }
    }
}
