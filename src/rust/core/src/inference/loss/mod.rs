//! What a site is expected to keep of a measure when it loses species, beside what it would keep if
//! the same number were lost at random.
//!
//! The survivors are a random subset of the site's species, so their moments are those of a null
//! model whose candidates are the site. [`curves`] treats a loss in a given order, and [`survival`]
//! independent losses. Both derive what they can, and leave the rest to [`draws`].
//! [`contributions`] finds what each single species adds. See `docs/loss.md`.

mod contributions;
mod curves;
mod differences;
mod draws;
mod mixture;
mod survival;

pub use contributions::ContributionRow;

use super::{Note, NullMoments, Request};
use crate::{
    Result,
    control::Control,
    pool::Communities,
    simulation::{Host, MeasureSpec, observe},
};

/// One measure, on presence, at sites that may lose species.
pub struct LossAnalysis<'a> {
    pub spec: &'a MeasureSpec<'a>,
    pub sites: &'a Communities,
    pub request: Request,
    pub host: &'a dyn Host,
    pub control: &'a Control,
}

/// The outcome of one loss at one site, in the caller's units.
#[derive(Debug, Clone, Copy)]
pub struct LossRow {
    pub site: usize,
    /// The number of species that are left, or its expected value.
    pub size: f64,
    /// The site's value before any loss.
    pub observed: Option<f64>,
    pub expected: NullMoments,
    /// The moments if the loss had fallen on the species at random.
    pub at_random: NullMoments,
    pub note: Option<Note>,
}

impl LossRow {
    /// A row in the pool's units, for [`LossAnalysis::finish`] to complete.
    fn new(site: usize, size: f64, expected: NullMoments, at_random: NullMoments) -> Self {
        Self { site, size, observed: None, expected, at_random, note: None }
    }
}

impl LossAnalysis<'_> {
    /// The fewest survivors that have to be scored.
    fn fewest_scored(&self) -> usize {
        self.spec.prepared.facts.defined_from.max(1)
    }

    /// The moments where fewer than [`Self::fewest_scored`] species survive.
    fn too_few_to_score(&self) -> NullMoments {
        match self.spec.prepared.facts.is_zero_when_empty() {
            true => NullMoments::of_constant(0.0),
            false => NullMoments::default(),
        }
    }

    /// Gives the `rows` their observed values and notes, and converts them to the caller's units.
    fn finish(&self, mut rows: Vec<LossRow>) -> Result<Vec<LossRow>> {
        let observed = observe(std::slice::from_ref(self.spec), self.sites, self.control)?;
        let scale = self.spec.prepared.scale();
        for row in &mut rows {
            let value = Some(observed[0][row.site]).filter(|value| !value.is_nan());
            row.observed = value.map(|value| scale.value(value)).transpose()?;
            row.expected = row.expected.restored(scale)?;
            row.at_random = row.at_random.restored(scale)?;
            row.note = self.note(row);
            if row.note == Some(Note::EmptySite) {
                row.expected = NullMoments::default();
                row.at_random = NullMoments::default();
            }
        }
        Ok(rows)
    }

    fn note(&self, row: &LossRow) -> Option<Note> {
        let simulates = self.request.simulates_moments();
        let of_moments = |moments: NullMoments| match moments {
            NullMoments { possible: false, .. } => Some(Note::TooFewSpecies),
            NullMoments { mean: None, .. } if simulates => Some(Note::NoValue),
            NullMoments { mean: None, .. } => Some(Note::NoExactMean),
            NullMoments { sd: None, sd_over_limit, .. } => {
                Some(Note::of_missing_sd(moments, simulates && !sd_over_limit))
            }
            _ => None,
        };
        match self.sites.cells_of(row.site).len() {
            0 => Some(Note::EmptySite),
            richness if row.size > richness as f64 => Some(Note::FewerThanSize),
            _ => of_moments(row.expected)
                .or(of_moments(row.at_random))
                .or(row.observed.is_none().then_some(Note::NoValue)),
        }
    }
}
