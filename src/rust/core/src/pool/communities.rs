//! A table of sites by species, stored as compressed sparse rows.
//!
//! Only the presences are stored, site after site. Each is called a *cell*, and has a species and a
//! positive abundance.

use std::ops::Range;

use super::Species;
use crate::{
    Result,
    control::{Control, merge_in_order},
    error::require,
    memory,
};

/// Unordered cells are first grouped into bands of this many sites, so that the rows being filled
/// at any one time fit in the cache together.
const SITES_PER_BAND: usize = 1024;

/// Sites, each with its species in ascending order and their positive abundances.
#[derive(Debug, Clone, PartialEq)]
pub struct Communities {
    /// Site `i` owns the cells `offsets[i]..offsets[i + 1]`.
    offsets: Vec<usize>,
    species: Vec<Species>,
    abundances: Vec<f64>,
}

/// The species of one site, and their abundances in the same order.
#[derive(Debug, Clone, Copy)]
pub struct Community<'a> {
    pub species: &'a [Species],
    pub abundances: &'a [f64],
}

impl Community<'_> {
    /// The abundances, scaled to sum to 1.
    pub fn shares(&self) -> Vec<f64> {
        // Dividing by the largest first keeps the sum finite.
        let largest = self.abundances.iter().fold(0.0, |most, &a| if a > most { a } else { most });
        let mut shares: Vec<f64> = self.abundances.iter().map(|a| a / largest).collect();
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        shares
    }
}

/// The form in which a measure is given a community's abundances.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum AbundanceForm {
    /// The measure uses presence alone.
    None,
    /// The abundances are scaled to sum to 1.
    Shares,
    /// The abundances are left as they were counted, for a measure that may need more than their
    /// shares.
    Abundances,
}

impl AbundanceForm {
    /// The community's abundances in this form.
    pub fn of(self, community: Community) -> Option<Vec<f64>> {
        match self {
            Self::None => None,
            Self::Shares => Some(community.shares()),
            Self::Abundances => Some(community.abundances.to_vec()),
        }
    }
}

impl Communities {
    /// Takes each site's number of species, and the species and abundances of all cells, site after
    /// site. Within a site, the species must be in ascending order.
    pub fn new(
        richness: impl IntoIterator<Item = usize>,
        species: Vec<Species>,
        abundances: Vec<f64>,
    ) -> Result<Self> {
        let mut offsets = vec![0];
        for (site, count) in richness.into_iter().enumerate() {
            offsets.push(offsets[site] + count);
        }
        let cells = offsets[offsets.len() - 1];
        require(species.len() == cells && abundances.len() == cells, "cells must match richness")?;
        // Counting the faults is faster than stopping at the first, since it runs in vectors.
        let unfit = abundances.iter().filter(|&&a| !((a > 0.0) & (a <= f64::MAX))).count();
        require(unfit == 0, "abundances must be > 0")?;
        let table = Self { offsets, species, abundances };
        let ascending = table.iter().all(|site| site.species.is_sorted_by(|a, b| a < b));
        require(ascending, "a site's species must ascend")?;
        Ok(table)
    }

    /// Takes cells as (site, species, abundance), in any order. Cells of abundance 0 are left out,
    /// and repeated ones summed.
    pub fn from_cells(
        sites: usize,
        cells: impl Iterator<Item = (usize, Species, f64)> + Clone,
        control: &Control,
    ) -> Result<Self> {
        let cells = cells.filter(|&(.., abundance)| abundance != 0.0);
        let mut counts = vec![0; sites.div_ceil(SITES_PER_BAND)];
        for (site, ..) in cells.clone() {
            require(site < sites, "a cell has no site")?;
            counts[site / SITES_PER_BAND] += 1;
        }
        let total = counts.iter().sum();
        // The cells are held three times: in bands, in rows and in the table. Each site also has a
        // length and an offset.
        memory::require_room(6 * total + 4 * sites)?;
        let mut bands: Vec<Vec<_>> = counts.into_iter().map(Vec::with_capacity).collect();
        for (site, species, abundance) in cells {
            bands[site / SITES_PER_BAND].push(((site % SITES_PER_BAND) as u32, species, abundance));
        }
        let rows_of = |band: usize| {
            control.check()?;
            let sites_in_band = SITES_PER_BAND.min(sites - band * SITES_PER_BAND);
            Ok(sorted_rows(&bands[band], sites_in_band))
        };
        let mut richness = Vec::with_capacity(sites);
        let mut columns = (Vec::with_capacity(total), Vec::with_capacity(total));
        merge_in_order(bands.len(), rows_of, |rows| {
            richness.extend(rows.iter().map(Vec::len));
            rows.into_iter().for_each(|row| columns.extend(row));
        })?;
        Self::new(richness, columns.0, columns.1)
    }

    /// The same table with abundances that sum to 1 at each site. They are in proportion to the
    /// present ones if `weighted`, and otherwise equal within a site.
    pub fn as_shares(&self, weighted: bool) -> Result<Self> {
        let mut abundances = memory::reserve(self.cell_count())?;
        for site in self.iter() {
            if weighted {
                // No share may underflow to 0, which would mean absence.
                abundances.extend(site.shares().iter().map(|share| share.max(f64::MIN_POSITIVE)));
            } else {
                let richness = site.species.len();
                abundances.extend(std::iter::repeat_n(1.0 / richness as f64, richness));
            }
        }
        Ok(Self {
            offsets: self.offsets.clone(),
            species: memory::collect(self.species.iter().copied())?,
            abundances,
        })
    }

    /// Fails if any site holds a species that a pool of this size does not have.
    pub fn require_within(&self, pool_size: usize) -> Result<()> {
        let known = self.species.iter().all(|&species| (species as usize) < pool_size);
        require(known, "a community holds a species outside the pool")
    }

    pub fn site_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The indices of a site's cells among all those of the table.
    pub fn cells_of(&self, site: usize) -> Range<usize> {
        self.offsets[site]..self.offsets[site + 1]
    }

    pub fn site(&self, site: usize) -> Community<'_> {
        let cells = self.cells_of(site);
        Community { species: &self.species[cells.clone()], abundances: &self.abundances[cells] }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Community<'_>> {
        (0..self.site_count()).map(|site| self.site(site))
    }

    /// The number of presences in the table.
    pub fn cell_count(&self) -> usize {
        self.species.len()
    }

    /// The site and species of a presence.
    pub fn cell(&self, cell: usize) -> (usize, Species) {
        (self.offsets.partition_point(|&offset| offset <= cell) - 1, self.species[cell])
    }

    /// The species of a presence.
    pub fn species_at(&self, cell: usize) -> Species {
        self.species[cell]
    }

    /// The abundance of a species at a site, or `None` if it is absent there.
    pub fn abundance(&self, site: usize, species: Species) -> Option<f64> {
        let community = self.site(site);
        community.species.binary_search(&species).ok().map(|at| community.abundances[at])
    }

    /// Replaces the species `leaving`, which `site` holds, by `arriving`, which it lacks. The cells
    /// between the two are shifted, so that the species stay in ascending order.
    pub fn replace(&mut self, site: usize, leaving: Species, arriving: Species, abundance: f64) {
        let cells = self.cells_of(site);
        let species = &mut self.species[cells.clone()];
        let abundances = &mut self.abundances[cells];
        let from = species.partition_point(|&s| s < leaving);
        let to = species.partition_point(|&s| s < arriving) - usize::from(leaving < arriving);
        let moved = if from < to { from + 1..to + 1 } else { to..from };
        let target = if from < to { from } else { to + 1 };
        species.copy_within(moved.clone(), target);
        abundances.copy_within(moved, target);
        species[to] = arriving;
        abundances[to] = abundance;
    }
}

/// The rows of one band of `sites` sites, from its cells as (site within the band, species,
/// abundance).
fn sorted_rows(cells: &[(u32, Species, f64)], sites: usize) -> Vec<Vec<(Species, f64)>> {
    let mut lengths = vec![0; sites];
    for &(site, ..) in cells {
        lengths[site as usize] += 1;
    }
    let mut rows: Vec<Vec<_>> = lengths.into_iter().map(Vec::with_capacity).collect();
    for &(site, species, abundance) in cells {
        rows[site as usize].push((species, abundance));
    }
    rows.iter_mut().for_each(sort_and_sum);
    rows
}

/// Sorts a site's cells by species, and merges those of one species by summing their abundances.
fn sort_and_sum(row: &mut Vec<(Species, f64)>) {
    row.sort_by_key(|&(species, _)| species);
    row.dedup_by(|repeat, first| {
        first.1 += if repeat.0 == first.0 { repeat.1 } else { 0.0 };
        repeat.0 == first.0
    });
}
