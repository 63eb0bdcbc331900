//! Contributions from scoring a site's survivors with each species and without it.
//!
//! Both values come from the same draw of the other species, so most of their randomness cancels.
//! For a Shapley value, those others are the species that precede it in a random order.
//!
//! Each of the two means is over the draws on which the measure has a value, and so is a ratio of
//! sums. The standard error of their difference comes from linearising both ratios, and from the
//! spread of that linear term between blocks of runs.

use crate::{
    Result,
    community::Scorer,
    control::{Control, map_each, merge_in_order},
    inference::{Estimate, Source},
    measure::{Dimension, PreparedMeasure},
    memory,
    moments::{Attribution, Contribution, contributions::MEAN_ROUNDING},
    null::MOST_BLOCKS,
    pool::Species,
    random::Random,
};

/// The most work that a prediction may spend on counting the vertices of a site's hull.
const MOST_HULL_WORK: f64 = 2e8;

/// The species whose values one thread finds in a row, where the survivors are certain.
const SPECIES_PER_TASK: usize = 16;

/// If the measure is undefined in some runs, a mean gets a standard error only if it is defined in
/// this many. The spread of fewer values would understate the error.
const FEWEST_VALUES_FOR_ERROR: usize = 30;

/// The species of one site, and what is to be attributed to them.
#[derive(Clone, Copy)]
pub struct Differences<'a> {
    pub prepared: &'a PreparedMeasure<'a>,
    pub species: &'a [Species],
    pub attribution: Attribution<'a>,
    pub control: &'a Control,
}

/// The values with a species and without it, in that order.
type Pair = [Option<f64>; 2];

/// For each of the two values of a [`Pair`], their sum and their number over some runs.
#[derive(Clone, Copy, Default)]
struct Sums {
    totals: [f64; 2],
    counts: [f64; 2],
}

/// One set of survivors, with its value.
struct Survivors {
    /// Whether each species of the site is among them.
    survives: Vec<bool>,
    members: Vec<Species>,
    value: Option<f64>,
    /// The ascending members that are enough for the value, if the measure is the volume of their
    /// hull. No other member's loss changes that value.
    vertices: Option<Vec<Species>>,
}

impl Differences<'_> {
    /// The predicted work of one run.
    pub fn run_work(&self) -> Result<f64> {
        let measure = &self.prepared.measure;
        let count = self.species.len();
        let Attribution::Marginal(survival) = self.attribution else {
            let values = (1..=count).map(|size| measure.value_work(size, false));
            return Ok(measure.score_work(count) + values.sum::<f64>());
        };
        let size = survival.iter().sum::<f64>().ceil() as usize;
        let mut vertices = None;
        if self.prepared.facts.dimension == Dimension::Volume
            && measure.score_work(count) <= MOST_HULL_WORK
        {
            vertices =
                self.survivors(vec![true; count], &mut *measure.scorer(self.control))?.vertices;
        }
        let needed = vertices.map_or(size, |vertices| vertices.len().min(size));
        let of_survivors = (1 + needed) as f64 * measure.score_work(size);
        Ok(of_survivors + count.saturating_sub(size) as f64 * measure.score_work(needed + 1))
    }

    /// The marginal contributions, if every probability is 0 or 1.
    pub fn of_certain_survivors(&self) -> Result<Vec<Contribution>> {
        let new_scorer = || self.prepared.measure.scorer(self.control);
        let survives = self.attribution.survival()?.iter().map(|&p| p > 0.0).collect();
        let survivors = self.survivors(survives, &mut *new_scorer())?;
        let count = self.species.len();
        let of_task = |task: usize| {
            let mut scorer = new_scorer();
            let of_species = |at| {
                let [with, without] =
                    self.pair(&survivors, at, &mut *scorer)?.map(|value| value.unwrap_or(f64::NAN));
                let is_unchanged = with == without;
                let error =
                    if is_unchanged { 0.0 } else { MEAN_ROUNDING * (with.abs() + without.abs()) };
                self.control.advance(1).map(|()| Contribution { value: with - without, error })
            };
            (task * SPECIES_PER_TASK..count).take(SPECIES_PER_TASK).map(of_species).collect()
        };
        let mut contributions = Vec::with_capacity(count);
        self.control.expect(count);
        merge_in_order(count.div_ceil(SPECIES_PER_TASK), of_task, |part: Vec<_>| {
            contributions.extend(part)
        })?;
        Ok(contributions)
    }

    /// The estimate for each species, or `None` if one of its two values never existed.
    pub fn simulate(&self, runs: usize, seed: u64) -> Result<Vec<Option<Estimate>>> {
        let count = self.species.len();
        let block_count = runs.min(MOST_BLOCKS);
        memory::require_room(4 * block_count * count)?;
        self.control.expect(runs);
        let blocks = map_each(block_count, |block| {
            let mut scorer = self.prepared.measure.scorer(self.control);
            let mut sums = vec![Sums::default(); count];
            for run in (block..runs).step_by(block_count) {
                self.draw(&mut Random::new(seed, run), &mut *scorer, &mut sums)?;
                self.control.advance(1)?;
            }
            Ok(sums)
        })?;
        let dimension = self.prepared.facts.dimension;
        let of_species =
            |at| estimate(blocks.iter().map(|sums: &Vec<Sums>| sums[at]), runs, dimension);
        Ok((0..count).map(of_species).collect())
    }

    /// Adds one run to the `sums` of each species.
    fn draw(&self, random: &mut Random, scorer: &mut dyn Scorer, sums: &mut [Sums]) -> Result<()> {
        let count = self.species.len();
        if let Attribution::Marginal(survival) = self.attribution {
            let survivors =
                self.survivors(survival.iter().map(|&p| random.unit() < p).collect(), scorer)?;
            for (at, sums) in sums.iter_mut().enumerate() {
                sums.add(self.pair(&survivors, at, scorer)?);
            }
            return Ok(());
        }
        let mut order = Vec::from_iter(0..count);
        random.shuffle_front(&mut order, count);
        scorer.clear();
        let mut before = Some(0.0);
        for at in order {
            scorer.add(&[self.species[at]]);
            let after = scorer.value()?;
            sums[at].add([after, before]);
            before = after;
        }
        Ok(())
    }

    fn survivors(&self, survives: Vec<bool>, scorer: &mut dyn Scorer) -> Result<Survivors> {
        let members = self.species.iter().zip(&survives).filter(|(_, survives)| **survives);
        let members: Vec<Species> = members.map(|(&species, _)| species).collect();
        let value = self.score(&members, &[], scorer)?;
        let mut vertices = None;
        if self.prepared.facts.dimension == Dimension::Volume
            && let Some(hull) = scorer.hull_vertices()?
        {
            vertices
                .insert(Vec::from_iter(hull.members.iter().map(|&at| members[at])))
                .sort_unstable();
        }
        Ok(Survivors { survives, members, value, vertices })
    }

    /// The values of the `survivors` with and without the species at position `at` of the site.
    fn pair(&self, survivors: &Survivors, at: usize, scorer: &mut dyn Scorer) -> Result<Pair> {
        let Survivors { survives, members, value, vertices } = survivors;
        let species = self.species[at];
        if !survives[at] {
            return Ok([
                self.score(vertices.as_ref().unwrap_or(members), &[species], scorer)?,
                *value,
            ]);
        }
        if vertices.as_ref().is_some_and(|vertices| vertices.binary_search(&species).is_err()) {
            return Ok([*value; 2]);
        }
        let place = members.partition_point(|&member| member < species);
        Ok([*value, self.score(&members[..place], &members[place + 1..], scorer)?])
    }

    /// The value of the community that two lists of species make up.
    fn score(
        &self,
        some: &[Species],
        others: &[Species],
        scorer: &mut dyn Scorer,
    ) -> Result<Option<f64>> {
        self.control.check()?;
        scorer.clear();
        scorer.add(some);
        scorer.add(others);
        let facts = &self.prepared.facts;
        match some.len() + others.len() {
            0 => Ok(facts.is_zero_when_empty().then_some(0.0)),
            size if size < facts.defined_from => Ok(None),
            _ => scorer.value(),
        }
    }
}

impl Sums {
    fn add(&mut self, pair: Pair) {
        for (which, value) in pair.into_iter().enumerate() {
            self.totals[which] += value.unwrap_or(0.0);
            self.counts[which] += f64::from(value.is_some());
        }
    }
}

/// The difference of the two means, from one species' sums in each block of runs.
fn estimate(
    blocks: impl ExactSizeIterator<Item = Sums> + Clone,
    runs: usize,
    dimension: Dimension,
) -> Option<Estimate> {
    let counts = [0, 1].map(|which| blocks.clone().map(|block| block.counts[which]).sum::<f64>());
    let means = [0, 1]
        .map(|which| blocks.clone().map(|block| block.totals[which]).sum::<f64>() / counts[which]);
    let deviation = |block: Sums| {
        let of_mean = |which: usize| {
            (block.totals[which] - means[which] * block.counts[which]) / counts[which]
        };
        of_mean(0) - of_mean(1)
    };
    let block_count = blocks.len() as f64;
    let squares: f64 = blocks.map(|block| deviation(block).powi(2)).sum();
    let error = (squares * block_count / (block_count - 1.0)).sqrt();
    // Draws that all gave one difference may have missed a rare outcome, so their error is unknown.
    let has_spread = error.is_finite() && error > dimension.rounding(means[0]);
    let is_known =
        has_spread && counts[0].min(counts[1]) >= FEWEST_VALUES_FOR_ERROR.min(runs) as f64;
    let value = means[0] - means[1];
    (!value.is_nan()).then_some(Estimate {
        value,
        error: is_known.then_some(error),
        source: Source::Simulate,
    })
}
