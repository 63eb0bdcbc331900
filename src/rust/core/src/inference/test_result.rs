//! The test of one observed value x against its null distribution.
//!
//! The standardised effect size is (x − μ) / σ, where μ and σ are the null mean and sd. If k of n
//! simulated draws are at least as extreme as x, the p-value of that tail is (k + 1) / (n + 1); see
//! Phipson and Smyth (2010), "Permutation p-values should never be zero", Statistical Applications
//! in Genetics and Molecular Biology 9, article 39. The probit effect size is Φ⁻¹(P(X < x) + P(X =
//! x) / 2), where X is a null draw and Φ is the standard normal distribution function.

use statrs::{
    distribution::{Beta, ContinuousCDF, Normal},
    statistics::Distribution,
};

use super::{Estimate, NullMoments, Source};
use crate::{
    measure::Facts,
    simulation::{FarTail, Ranks},
};

/// An exact sd that rounding may have changed by more than this share gives no effect size.
const MAX_RELATIVE_SD_ERROR: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TestResult {
    pub observed: Option<f64>,
    pub null: NullMoments,
    /// The standardised effect size, or why there is none.
    pub ses: Result<f64, Note>,
    /// The number of draws from the site's null distribution for which the measure had a value.
    pub draws: usize,
    pub ranks: Option<Ranks>,
    pub tails: Option<Tails>,
}

impl TestResult {
    /// The reason why the effect size is missing or, if there is one, a caveat on the p-value.
    pub fn note(&self) -> Option<Note> {
        self.ses.err().or(self.tails.filter(|tails| tails.is_bound).map(|_| Note::UpperBound))
    }
}

/// The chances of a value at most, and at least, the observed one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tails {
    pub lower: Estimate,
    pub upper: Estimate,
    /// The probit effect size, which is `None` if every draw ties with the observed value.
    pub probit: Option<f64>,
    /// Whether the smaller tail is only known to be at most its value.
    pub is_bound: bool,
}

impl Tails {
    /// The tails estimated from simulated draws. The observed value counts as one more draw, which
    /// keeps the test valid for any number of draws.
    pub fn from_ranks(Ranks { draws, below, above }: Ranks) -> Self {
        // The error is the posterior sd of the tail's probability under a uniform prior. Unlike
        // the binomial standard error, it is never 0.
        let tail = |outside: f64| Estimate {
            value: (1.0 + draws - outside) / (1.0 + draws),
            error: Beta::new(1.0 + draws - outside, 1.0 + outside).ok().and_then(|b| b.std_dev()),
            source: Source::Simulate,
        };
        let probit = probit_of([below, above], 1.0 + draws - below - above);
        Self { lower: tail(above), upper: tail(below), probit, is_bound: false }
    }

    /// The tails from the exact probabilities of a value below, equal to and above the observed
    /// one.
    pub fn exact([below, tied, above]: [f64; 3]) -> Self {
        let tail = |beyond: f64| Estimate::new((beyond + tied).min(1.0), 0.0, Source::Exact);
        Self {
            lower: tail(below),
            upper: tail(above),
            probit: probit_of([below, above], tied),
            is_bound: false,
        }
    }

    /// Replaces the smaller tail by `far`, its estimate from multilevel splitting.
    pub fn with_far_tail(self, far: FarTail) -> Self {
        let tail = Estimate {
            value: far.chance,
            error: (!far.is_bound).then_some(far.error),
            source: Source::Splitting,
        };
        let probit_if_upper = probit_of(
            [1.0 - far.chance, far.chance_beyond_ties],
            far.chance - far.chance_beyond_ties,
        );
        let is_bound = far.is_bound;
        match self.lower.value <= self.upper.value {
            true => Self {
                lower: tail,
                probit: probit_if_upper.map(|probit| -probit),
                is_bound,
                ..self
            },
            false => Self { upper: tail, probit: probit_if_upper, is_bound, ..self },
        }
    }

    pub fn smaller(self) -> Estimate {
        if self.lower.value <= self.upper.value { self.lower } else { self.upper }
    }

    /// Twice the smaller tail, and at most 1.
    pub fn two_sided(self) -> Estimate {
        let Estimate { value, error, source } = self.smaller();
        Estimate { value: (2.0 * value).min(1.0), error: error.map(|error| 2.0 * error), source }
    }
}

/// The probit effect size, from the probabilities or counts below, above and at the observed value.
/// The quantile is taken of the smaller tail, because a probability near 1 would lose digits.
fn probit_of([below, above]: [f64; 2], tied: f64) -> Option<f64> {
    let quantile =
        Normal::standard().inverse_cdf((below.min(above) + tied / 2.0) / (below + tied + above));
    (below + above > 0.0).then_some(if below <= above { quantile } else { -quantile })
}

/// Why a row of a result lacks a number, or else what its p-value lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Note {
    EmptySite,
    TooFewSpecies,
    NoValue,
    FlatHull,
    NoBranchLength,
    SameSpecies,
    /// The measure is trivial for this site, for the reason that the measure itself gives.
    Trivial(&'static str),
    ImpossibleRichness,
    TooFewDraws,
    SdOverLimit,
    NoExactSd,
    LostInRounding,
    DrawsAllAlike,
    NoSpread,
    UpperBound,
    /// A test of all sites was asked for with no runs.
    NoShuffles,
    /// More species were to be left than the site has.
    FewerThanSize,
    NoExactMean,
    NoDrawHadValue,
}

impl Note {
    /// The note for a site of this `richness` at which the measure has no value.
    pub fn of_missing_value(richness: usize, facts: &Facts) -> Self {
        match richness {
            0 => Self::EmptySite,
            _ if richness < facts.defined_from => Self::TooFewSpecies,
            _ => Self::NoValue,
        }
    }

    /// The note for `moments` that have no sd. `simulated` says whether a simulation was to supply
    /// it.
    pub fn of_missing_sd(moments: NullMoments, simulated: bool) -> Self {
        match moments {
            _ if simulated => Self::TooFewDraws,
            NullMoments { sd_over_limit: true, .. } => Self::SdOverLimit,
            _ => Self::NoExactSd,
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::EmptySite => "empty site",
            Self::TooFewSpecies => "too few species",
            Self::NoValue => "the measure has no value for these species",
            Self::FlatHull => "a site's hull is flat",
            Self::NoBranchLength => "a site's branches have no length",
            Self::SameSpecies => "the two sites have the same species",
            Self::Trivial(reason) => reason,
            Self::ImpossibleRichness => "this richness cannot occur under the null",
            Self::TooFewDraws => "too few draws for an sd",
            Self::SdOverLimit => "the exact sd is past the work limit, and none was simulated",
            Self::NoExactSd => "no exact sd, and none was simulated",
            Self::LostInRounding => "the null's spread is lost in rounding",
            Self::DrawsAllAlike => "all draws had the same value",
            Self::UpperBound => "the p-value is an upper bound",
            Self::NoShuffles => "the test needs shuffles, and none was made",
            Self::FewerThanSize => "the site has fewer species than this",
            Self::NoExactMean => "no exact mean, and none was simulated",
            Self::NoDrawHadValue => "no run left species that have a value",
            Self::NoSpread => "the null has no spread",
        }
    }
}

/// The standardised effect size of `observed`, or the reason why it has none. `simulated` says
/// whether a simulation was to supply the moments that no algorithm gave.
pub fn effect_size(observed: f64, null: NullMoments, simulated: bool) -> Result<f64, Note> {
    let (Some(mean), Some(sd)) = (null.mean, null.sd) else {
        return Err(if null.possible {
            Note::of_missing_sd(null, simulated)
        } else {
            Note::ImpossibleRichness
        });
    };
    match sd.error {
        Some(_) if null.constant && sd.value == 0.0 => Err(Note::NoSpread),
        Some(error) if sd.source == Source::Exact && error > MAX_RELATIVE_SD_ERROR * sd.value => {
            Err(Note::LostInRounding)
        }
        None if sd.value == 0.0 => Err(Note::DrawsAllAlike),
        _ if sd.value == 0.0 => Err(Note::NoSpread),
        _ => Ok((observed - mean.value) / sd.value),
    }
}
