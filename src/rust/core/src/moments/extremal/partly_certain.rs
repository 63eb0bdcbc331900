//! The model in which some species are certain to be drawn, and the rest of the draw is a uniform
//! subset of the others. It describes a site that has lost part of one class of equal risk.
//!
//! A term that needs a certain species to be absent has probability 0. Any other term has the
//! probability that the [`Uniform`] model gives it among the uncertain species, which depends on
//! the number k of them that it requires and the number m that it needs absent. So there is a bin
//! for each k and m.

use super::{Absences, Absent, Chances, Uniform};

pub struct PartlyCertain<'a> {
    is_certain: &'a [bool],
    /// The model on the species that are not certain.
    uncertain: Uniform,
    /// The most species that a term requires to be drawn.
    most_required: usize,
}

impl<'a> PartlyCertain<'a> {
    pub fn new(is_certain: &'a [bool], most_required: usize) -> Self {
        let pool_size = is_certain.iter().filter(|&&certain| !certain).count();
        Self { is_certain, uncertain: Uniform { pool_size }, most_required }
    }
}

/// The numbers of certain and of uncertain species in a set that is to be absent.
#[derive(Debug, Clone, Copy)]
pub struct AbsentCounts {
    certain: u32,
    uncertain: u32,
}

impl Absences for PartlyCertain<'_> {
    type Absent = AbsentCounts;

    #[inline]
    fn absent(&self, species: usize) -> AbsentCounts {
        let certain = u32::from(self.is_certain[species]);
        AbsentCounts { certain, uncertain: 1 - certain }
    }
}

impl Chances for PartlyCertain<'_> {
    fn bins(&self) -> usize {
        (self.most_required + 1) * self.uncertain.bins()
    }

    #[inline]
    fn present(&self, _: usize) -> f64 {
        1.0
    }

    #[inline]
    fn bin_shift(&self, species: usize) -> usize {
        if self.is_certain[species] { 0 } else { self.uncertain.bins() }
    }

    fn bin_factors(&self, required: usize, size: usize) -> impl Iterator<Item = f64> {
        let certain = self.is_certain.len() - self.uncertain.pool_size;
        (0..=required).flat_map(move |required| {
            let factors = self.uncertain.bin_factors(required, size - certain);
            factors.chain(std::iter::repeat(0.0)).take(self.uncertain.bins())
        })
    }
}

impl Absent for AbsentCounts {
    const EMPTY: Self = Self { certain: 0, uncertain: 0 };

    #[inline]
    fn and(self, other: Self) -> Self {
        Self { certain: self.certain + other.certain, uncertain: self.uncertain + other.uncertain }
    }

    #[inline]
    fn entry(self) -> (usize, f64) {
        (self.uncertain as usize, f64::from(self.certain == 0))
    }
}
