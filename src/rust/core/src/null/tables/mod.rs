//! Null models that draw a whole table of sites by species at a time. Each site is a case.
//!
//! A *region* is a group of sites that is shuffled separately from the other sites. The swap and
//! curveball models are Markov chains on the tables that have the observed row and column totals of
//! presences. A chain restarts from the observed table in each block of runs, so the result does
//! not depend on which thread or machine draws a block. The submodules describe each algorithm, and
//! [`mixing`] chooses the number of steps.

mod bit_trades;
mod labels;
mod mixing;
mod region;
mod scatter;
mod swaps;
mod trades;

use std::ops::Range;

use self::{bit_trades::BitCurveball, mixing::Mixing, region::Region};
use super::{Sampler, Visitor};
use crate::{
    Error, Result,
    control::Control,
    error::require,
    memory,
    pool::{AbundanceForm, Communities, Community},
    random::Random,
};

/// The length of a chain's burn-in, as a multiple of the default number of steps between tables.
const BURN_IN: f64 = 4.0;

/// The runs in each block of a chain, which keeps the burn-in to an eighth of the steps.
const RUNS_PER_CHAIN: usize = 32;

/// A null model of whole tables, with its settings.
pub struct Tables {
    /// The observed table or, for [`Shuffle::Given`], the tables of all runs one after another.
    pub table: Communities,
    pub shuffle: Shuffle,
    /// The number of sites in one table.
    pub sites: usize,
    /// The region of each site, numbered from 0, or `None` if all sites form one region.
    pub regions: Option<Vec<usize>>,
    /// The number of steps of the chain from one table to the next. `None` asks for enough steps to
    /// mix the chain, as far as their cost allows.
    pub steps: Option<usize>,
    /// Whether each run continues from the table of the previous run, instead of the observed one.
    pub chained: bool,
    pub weights: AbundanceForm,
}

/// How each run's table is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shuffle {
    /// Each species moves, with its abundances, to a uniform random set of sites.
    Frequency,
    /// A step swaps two species between two sites. Abundances stay with the species.
    IndependentSwap,
    /// A step picks two sites and two of the `columns` species uniformly, and swaps them if it can.
    /// A trial that fails counts as a step too.
    TrialSwap { columns: usize },
    /// A step redistributes at random the species that two sites do not share. Abundances stay with
    /// the site.
    Curveball,
    /// Each site keeps its species, and its abundances are permuted among them.
    Abundances,
    /// The labels of the `pool_size` species are permuted, once for the whole table.
    Labels { pool_size: usize },
    /// Nothing is shuffled: the caller supplies the table of every run.
    Given,
}

/// One region's table, as it is being shuffled.
trait Shuffled {
    /// Moves to the next table. A shuffle that is not a Markov chain ignores `steps`.
    fn advance(&mut self, steps: usize, random: &mut Random, control: &Control) -> Result<()>;

    /// The community at `site` in the current table. Its abundances need to be valid only if
    /// `with_abundances` is true.
    fn site(&mut self, site: usize, with_abundances: bool, random: &mut Random) -> Community<'_>;
}

impl Shuffle {
    fn mixing(self, region: &Region) -> Mixing {
        match self {
            Self::IndependentSwap => Mixing::of_swaps(region),
            Self::TrialSwap { columns } => Mixing::of_trials(region, columns),
            Self::Curveball => Mixing::of_trades(region),
            Self::Frequency | Self::Abundances | Self::Labels { .. } | Self::Given => {
                Mixing::default()
            }
        }
    }

    fn takes_steps(self) -> bool {
        matches!(self, Self::IndependentSwap | Self::TrialSwap { .. } | Self::Curveball)
    }

    fn start(self, region: &Region) -> Box<dyn Shuffled + '_> {
        match self {
            Self::Frequency => Box::new(scatter::FrequencyShuffle::new(region)),
            Self::Labels { pool_size } => Box::new(labels::Relabelled::new(region, pool_size)),
            Self::IndependentSwap => Box::new(swaps::Swaps::new(region, None)),
            Self::TrialSwap { columns } => Box::new(swaps::Swaps::new(region, Some(columns))),
            Self::Curveball if BitCurveball::suits(region) => Box::new(BitCurveball::new(region)),
            Self::Curveball | Self::Abundances | Self::Given => {
                Box::new(trades::Curveball::new(region))
            }
        }
    }
}

impl Tables {
    /// The model that permutes the labels of the `pool_size` species of `table`.
    pub fn relabelled(table: Communities, pool_size: usize, weighted: bool) -> Self {
        Self {
            sites: table.site_count(),
            table,
            shuffle: Shuffle::Labels { pool_size },
            regions: None,
            steps: None,
            chained: false,
            weights: if weighted { AbundanceForm::Abundances } else { AbundanceForm::None },
        }
    }

    /// The number of steps that would mix every site, and the number that each run takes.
    pub fn steps_needed_and_taken(&self) -> Result<(f64, f64)> {
        let mixing = self.mixing(&self.split()?);
        let needed = mixing.iter().map(|chain| chain.needed_steps()).sum();
        let default = mixing.iter().map(|chain| chain.default_steps()).sum();
        Ok((needed, self.steps.map_or(default, |steps| steps as f64)))
    }

    /// The predicted work of drawing one table.
    pub fn run_work(&self) -> Result<f64> {
        const CELL_WORK: f64 = 8.0;
        let mixing = self.mixing(&self.split()?);
        let steps = self.steps_by_region(&mixing);
        let stepping = mixing.iter().zip(steps).map(|(chain, steps)| chain.work_per_step * steps);
        Ok(CELL_WORK * self.table.cell_count() as f64 + stepping.sum::<f64>())
    }

    fn mixing(&self, regions: &[Region]) -> Vec<Mixing> {
        regions.iter().map(|region| self.shuffle.mixing(region)).collect()
    }

    /// The number of steps of one run in each region. If the caller gave a total, it is divided in
    /// proportion to the steps that each region needs to mix.
    fn steps_by_region(&self, mixing: &[Mixing]) -> Vec<f64> {
        let total_needed: f64 = mixing.iter().map(|chain| chain.needed_steps()).sum();
        let of_region = |chain: &Mixing| match self.steps {
            Some(steps) if total_needed > 0.0 => {
                steps as f64 * (chain.needed_steps() / total_needed)
            }
            _ => chain.default_steps(),
        };
        mixing.iter().map(of_region).collect()
    }

    /// Whether `site` has this `richness` in every table that is drawn.
    pub fn holds_richness(&self, site: usize, richness: usize) -> bool {
        match self.shuffle {
            Shuffle::Frequency => false,
            Shuffle::Given => (site..self.table.site_count())
                .step_by(self.sites)
                .all(|row| self.table.cells_of(row).len() == richness),
            _ => true,
        }
    }

    /// The fewest runs that a block should have.
    pub fn runs_per_block(&self) -> usize {
        if self.chained && self.shuffle.takes_steps() { RUNS_PER_CHAIN } else { 1 }
    }

    fn split(&self) -> Result<Vec<Region>> {
        match self.shuffle {
            Shuffle::Given => Ok(Vec::new()),
            _ => Region::split(&self.table, self.regions.as_deref()),
        }
    }
}

/// A region, with the numbers of steps that its chain takes.
struct RegionSchedule {
    region: Region,
    burn_in: usize,
    steps_per_run: usize,
}

/// Draws the tables of a [`Tables`] model.
pub struct TableSampler<'a> {
    tables: &'a Tables,
    regions: Vec<RegionSchedule>,
    /// Whether each site is to be scored.
    wanted: Vec<bool>,
    control: &'a Control,
}

impl<'a> TableSampler<'a> {
    pub fn new(tables: &'a Tables, wanted: &[bool], control: &'a Control) -> Result<Self> {
        let shuffle = tables.shuffle;
        let regions = tables.split()?;
        if let Shuffle::TrialSwap { columns } = shuffle {
            let fits = regions.iter().all(|region| region.columns.len() <= columns);
            require(fits, "the table has more species than columns")?;
        }
        let without_swaps =
            regions.iter().filter(|region| shuffle.takes_steps() && region.is_nested());
        let without_swaps: Vec<usize> = without_swaps.map(|region| region.number).collect();
        if !without_swaps.is_empty() {
            return Err(Error::NoSwap { regions: without_swaps });
        }
        // Each thread holds a copy of the table. The frequency model needs as much again for the
        // rows from which it builds that table.
        let table_size: usize = regions
            .iter()
            .map(|region| 2 * region.table.cell_count() + 3 * region.sites.len())
            .sum();
        let copies = if shuffle == Shuffle::Frequency { 4 } else { 2 };
        memory::require_room(memory::per_thread(copies * table_size))?;

        let mixing = tables.mixing(&regions);
        let steps = tables.steps_by_region(&mixing);
        let mut schedules = Vec::with_capacity(regions.len());
        for (index, region) in regions.into_iter().enumerate() {
            let burn_in =
                if tables.chained { BURN_IN * mixing[index].default_steps() } else { 0.0 };
            schedules.push(RegionSchedule {
                region,
                burn_in: burn_in as usize,
                steps_per_run: steps[index].ceil() as usize,
            });
        }
        Ok(Self { tables, regions: schedules, wanted: wanted.to_vec(), control })
    }

    fn score_site(&self, case: usize, site: Community, visitor: &mut dyn Visitor) -> Result<()> {
        visitor.clear();
        visitor.add(site.species);
        visitor.score(&[case], self.tables.weights.of(site).as_deref())
    }

    fn draw_given(&self, runs: Range<usize>, visitor: &mut dyn Visitor) -> Result<()> {
        let Tables { table, sites, .. } = self.tables;
        require(runs.end * sites <= table.site_count(), "there are more runs than given tables")?;
        for run in runs {
            for case in (0..*sites).filter(|&case| self.wanted[case]) {
                self.score_site(case, table.site(run * sites + case), visitor)?;
            }
            visitor.end_run()?;
        }
        Ok(())
    }
}

impl Sampler for TableSampler<'_> {
    fn draw(&self, runs: Range<usize>, seed: u64, visitor: &mut dyn Visitor) -> Result<()> {
        let &Tables { shuffle, chained, weights, .. } = self.tables;
        if shuffle == Shuffle::Given {
            return self.draw_given(runs, visitor);
        }
        let mut states = Vec::new();
        for run in runs {
            let mut random = Random::new(seed, run);
            let restarts = states.is_empty() || !chained;
            if restarts {
                states =
                    self.regions.iter().map(|schedule| shuffle.start(&schedule.region)).collect();
            }
            for (state, schedule) in states.iter_mut().zip(&self.regions) {
                let burn_in = if restarts { schedule.burn_in } else { 0 };
                state.advance(schedule.steps_per_run.max(burn_in), &mut random, self.control)?;
            }
            for (state, schedule) in states.iter_mut().zip(&self.regions) {
                for (site, &case) in schedule.region.sites.iter().enumerate() {
                    if self.wanted[case] {
                        let community =
                            state.site(site, weights != AbundanceForm::None, &mut random);
                        self.score_site(case, community, visitor)?;
                    }
                }
            }
            visitor.end_run()?;
        }
        Ok(())
    }
}
