//! Ranking observed values among draws, in time that hardly grows with the number of values.
//!
//! The m observed values of a statistic are sorted once. Each draw then finds its place among them
//! by a binary search, in O(log m), and adds 1 to a count there. Running sums of those counts give
//! the draws below and above every observed value.

use super::{Experiment, Observation, Tally};
use crate::{Result, error::require, memory};

/// The observations, sorted by statistic and then by value. Each is an *entry* of these lists.
pub struct Ranking {
    /// Statistic `i` owns the entries `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
    /// The lowest and the highest value that tie with each entry.
    tie_ranges: Vec<[f64; 2]>,
    /// The position of each entry among the observations as they were given.
    positions: Vec<usize>,
}

impl Ranking {
    pub fn new(experiment: &dyn Experiment, observations: &[Observation]) -> Result<Self> {
        let statistics = experiment.statistic_count();
        let all_known = observations.iter().all(|one| one.statistic < statistics);
        require(all_known, "an observation has no statistic")?;
        memory::require_room(statistics + 3 * observations.len())?;

        let mut positions: Vec<usize> = (0..observations.len()).collect();
        positions.sort_unstable_by(|&a, &b| {
            let by_statistic = observations[a].statistic.cmp(&observations[b].statistic);
            by_statistic.then(observations[a].value.total_cmp(&observations[b].value))
        });
        let mut starts = vec![0; statistics + 1];
        observations.iter().for_each(|one| starts[one.statistic + 1] += 1);
        (0..statistics).for_each(|statistic| starts[statistic + 1] += starts[statistic]);
        let tie_range = |&position: &usize| {
            let Observation { statistic, value } = observations[position];
            let margin = experiment.ties(statistic).margin(value);
            [value - margin, value + margin]
        };
        Ok(Self { starts, tie_ranges: positions.iter().map(tie_range).collect(), positions })
    }

    pub fn start_tally(&self) -> TallyBuilder<'_> {
        let tally = Tally::new(self.starts.len() - 1, self.positions.len());
        let neighbours = vec![NeighbouringDraws::default(); self.positions.len()];
        TallyBuilder { ranking: self, tally, neighbours }
    }
}

/// The tally of one block, while its draws come in.
pub struct TallyBuilder<'a> {
    ranking: &'a Ranking,
    tally: Tally,
    /// One for each entry of the ranking.
    neighbours: Vec<NeighbouringDraws>,
}

/// The draws that lie next to one entry without tying with it.
#[derive(Clone, Copy, Default)]
struct NeighbouringDraws {
    /// Those for which it is the first entry that is higher.
    just_below: u32,
    /// Those for which it is the last entry that is lower.
    just_above: u32,
}

impl TallyBuilder<'_> {
    #[inline]
    pub fn add(&mut self, statistic: usize, value: f64) {
        self.tally.add_draw(statistic, value);
        let entries = self.ranking.starts[statistic]..self.ranking.starts[statistic + 1];
        let tie_ranges = &self.ranking.tie_ranges[entries.clone()];
        let neighbours = &mut self.neighbours[entries];
        // Most pairs of sites have a statistic to themselves, which needs no search and no branch.
        if let (&[[low, high]], [entry]) = (tie_ranges, &mut *neighbours) {
            entry.just_below += u32::from(value < low);
            entry.just_above += u32::from(value > high);
            return;
        }
        let first_higher = tie_ranges.partition_point(|[low, _]| *low <= value);
        if let Some(entry) = neighbours.get_mut(first_higher) {
            entry.just_below += 1;
        }
        // Most draws tie with nothing, and need no second search.
        let lower_count = match tie_ranges[..first_higher] {
            [.., [_, high]] if high >= value => {
                tie_ranges.partition_point(|[_, high]| *high < value)
            }
            _ => first_higher,
        };
        if let Some(entry) = neighbours.get_mut(lower_count.wrapping_sub(1)) {
            entry.just_above += 1;
        }
    }

    pub fn finish(mut self) -> Tally {
        for ends in self.ranking.starts.windows(2) {
            let neighbours = &self.neighbours[ends[0]..ends[1]];
            let mut below = 0;
            let mut above: u32 = neighbours.iter().map(|entry| entry.just_above).sum();
            for (entry, &position) in neighbours.iter().zip(&self.ranking.positions[ends[0]..]) {
                below += entry.just_below;
                self.tally.set_ranks(position, below.into(), above.into());
                above -= entry.just_above;
            }
        }
        self.tally
    }
}
