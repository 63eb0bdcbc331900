//! The mean distance from the species of one site to another site.
//!
//! With f_i the share of species i at the first site, it is Σ f_i x_i. Here x_i is the distance
//! from i to the nearest species of the second site, or else its mean distance to that site's
//! species, weighted by their shares.
//!
//! Computed directly, sites of a and b species take a × b distances. Where many pairs have sites in
//! common, it is faster to compute each site's *profile* first: its x_i for every species i of the
//! table. For m such species and c presences, all profiles take m² distances and O(mc) further
//! time, and each pair then takes O(a). The method with less predicted work is used.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::SitePairs;
use crate::{
    Result,
    control::{Control, for_each_item},
    geometry::add_scaled,
    memory,
    pool::{Communities, Community, Pool, Species},
    simd,
};

/// The number of species whose entries in every profile are computed together, in vector lanes.
const GROUP: usize = 16;

/// Profiles are not used if together they would take more doubles than this.
const MOST_DOUBLES: f64 = 1e8;

/// The predicted work, for one presence in the table, of updating one entry in a vectorised loop.
const CELL_WORK: f64 = 0.15;
/// The predicted work of reading one distance, or one entry of a profile, by itself.
const ENTRY_WORK: f64 = 1.5;

/// How the distance from a species to a site is defined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DistanceTo {
    /// The distance to the site's nearest species.
    Nearest,
    /// The mean distance to the site's species, weighted by their shares.
    Mean,
}

/// The mean distances from site to site, for one table of sites.
pub struct SiteDistances<'a> {
    pool: &'a dyn Pool,
    /// The table, with each site's abundances scaled to sum to 1.
    sites: &'a Communities,
    distance_to: DistanceTo,
    precomputed: Precomputed,
}

/// What is computed before any pair of sites is asked for.
enum Precomputed {
    Nothing,
    /// The two results of [`SiteDistances::profiles`].
    Profiles(Vec<f64>, Vec<Species>),
    /// The matrix of mean distances, with a row for each site that they are measured from.
    All(Vec<f64>),
}

/// The predicted work of computing each pair directly, and that of using profiles.
fn work_of_both_methods(pool: &dyn Pool, sites: &Communities, pairs: &SitePairs) -> [f64; 2] {
    let count = pairs.count() as f64;
    let cells = sites.cell_count() as f64;
    let used = cells.min(pool.size() as f64);
    let site_count = sites.site_count() as f64;
    let richness = |pair: [usize; 2]| pair.map(|site| sites.cells_of(site).len() as f64);
    let distances_per_pair = match pairs {
        SitePairs::All(_) => (cells / site_count.max(1.0)).powi(2),
        SitePairs::Listed(_) => pairs.typical(|pair| richness(pair).iter().product()),
    };
    let directly = 2.0 * count * distances_per_pair * (ENTRY_WORK + pool.pair_work());
    let reading = match pairs {
        SitePairs::All(_) => CELL_WORK * cells * site_count + 10.0 * ENTRY_WORK * count,
        SitePairs::Listed(_) => {
            ENTRY_WORK * count * pairs.typical(|pair| richness(pair).iter().sum())
        }
    };
    let profiles = used * (used * (1.0 + pool.pair_work()) + CELL_WORK * cells) + reading;
    [directly, if used * site_count <= MOST_DOUBLES { profiles } else { f64::INFINITY }]
}

impl<'a> SiteDistances<'a> {
    pub fn work(pool: &dyn Pool, sites: &Communities, pairs: &SitePairs) -> f64 {
        let [directly, profiles] = work_of_both_methods(pool, sites, pairs);
        directly.min(profiles)
    }

    pub fn new(
        pool: &'a dyn Pool,
        sites: &'a Communities,
        pairs: &SitePairs,
        distance_to: DistanceTo,
        control: &Control,
    ) -> Result<Self> {
        let mut distances = Self { pool, sites, distance_to, precomputed: Precomputed::Nothing };
        let [directly, with_profiles] = work_of_both_methods(pool, sites, pairs);
        if with_profiles < directly {
            let (profiles, rows) = distances.profiles(control)?;
            distances.precomputed = match pairs {
                SitePairs::All(_) => {
                    Precomputed::All(distances.all_pairs(&profiles, &rows, control)?)
                }
                SitePairs::Listed(_) => Precomputed::Profiles(profiles, rows),
            };
        }
        Ok(distances)
    }

    /// The mean distance from the species of site `from` to site `to`. `row` is scratch space.
    #[inline(always)]
    pub fn between(&self, from: usize, to: usize, row: &mut Vec<f64>) -> f64 {
        let count = self.sites.site_count();
        match &self.precomputed {
            Precomputed::All(all) => all[from * count + to],
            Precomputed::Profiles(profiles, rows) => {
                let shares = self.sites.site(from).abundances;
                let rows = rows[self.sites.cells_of(from)].iter().zip(shares);
                rows.map(|(&row, share)| share * profiles[row as usize * count + to]).sum()
            }
            Precomputed::Nothing => {
                let source = self.sites.site(from);
                let members = source.species.iter().zip(source.abundances);
                members.map(|(&i, share)| share * self.to_site(i, self.sites.site(to), row)).sum()
            }
        }
    }

    /// The distance x_i from one species to a site. `row` is scratch space.
    fn to_site(&self, species: Species, site: Community, row: &mut Vec<f64>) -> f64 {
        row.resize(site.species.len(), 0.0);
        match site.species.iter().position(|&other| other == species) {
            Some(_) if self.distance_to == DistanceTo::Nearest => return 0.0,
            Some(at) => {
                self.pool.distances(species, site.species, &mut row[..at]);
                row[at] = 0.0;
                self.pool.distances(species, &site.species[at + 1..], &mut row[at + 1..]);
            }
            None => self.pool.distances(species, site.species, row),
        }
        match self.distance_to {
            DistanceTo::Nearest => simd::extremes(Level::new(), [0.0, f64::INFINITY], row)[1],
            DistanceTo::Mean => simd::dot(Level::new(), row, site.abundances),
        }
    }

    /// The profiles, as a matrix with a row for each species that occurs and a column for each
    /// site. Also returns, for each presence in the table, the row of its species.
    fn profiles(&self, control: &Control) -> Result<(Vec<f64>, Vec<Species>)> {
        let sites = self.sites;
        let count = self.sites.site_count();
        memory::require_room(self.pool.size() + sites.cell_count())?;
        let mut used = Vec::new();
        let mut row_of = vec![Species::MAX; self.pool.size()];
        let mut row = |cell: usize| {
            let species = sites.species_at(cell);
            if row_of[species as usize] == Species::MAX {
                row_of[species as usize] = used.len() as Species;
                used.push(species);
            }
            row_of[species as usize]
        };
        let rows: Vec<Species> = (0..sites.cell_count()).map(&mut row).collect();
        let used_pool = self.pool.restricted(&used)?;
        memory::require_room(used.len() * (count + memory::per_thread(GROUP + 1)))?;
        let bulk = used_pool.bulk()?;
        let mut profiles = vec![0.0; used.len() * count];
        for_each_item(profiles.chunks_mut(GROUP * count), |group, profiles| {
            let mut row = vec![0.0; used.len()];
            let mut distances = vec![[0.0; GROUP]; used.len()];
            for lane in 0..profiles.len() / count {
                bulk.row(group * GROUP + lane, &mut row);
                distances
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(lanes, distance)| lanes[lane] = *distance);
            }
            dispatch!(Level::new(), simd => self.fill_group(simd, &distances, &rows, profiles));
            control.check()
        })?;
        Ok((profiles, rows))
    }

    /// Fills the rows of the profiles for one group of species. `distances` holds, for each species
    /// that occurs, its distances to those of the group.
    #[inline(always)]
    fn fill_group<S: Simd>(
        &self,
        simd: S,
        distances: &[[f64; GROUP]],
        rows: &[Species],
        profiles: &mut [f64],
    ) {
        let count = self.sites.site_count();
        for site in 0..count {
            let initial = if self.distance_to == DistanceTo::Nearest { f64::MAX } else { 0.0 };
            let mut found = [f64x8::splat(simd, initial); GROUP / 8];
            let site_rows = &rows[self.sites.cells_of(site)];
            for (&row, &share) in site_rows.iter().zip(self.sites.site(site).abundances) {
                let vectors = distances[row as usize].chunks_exact(8);
                for (found, distances) in found.iter_mut().zip(vectors) {
                    let distances = f64x8::from_slice(simd, distances);
                    *found = if self.distance_to == DistanceTo::Nearest {
                        found.min(distances)
                    } else {
                        distances.mul_add(share, *found)
                    };
                }
            }
            for (lane, profile) in profiles.chunks_exact_mut(count).enumerate() {
                profile[site] = found[lane / 8].as_slice()[lane % 8];
            }
        }
    }

    /// The mean distance from every site to every site: the matrix of shares times the profiles.
    fn all_pairs(&self, profiles: &[f64], rows: &[Species], control: &Control) -> Result<Vec<f64>> {
        let count = self.sites.site_count();
        memory::require_room(count * count)?;
        let mut all = vec![0.0; count * count];
        for_each_item(all.chunks_mut(count), |from, sums| {
            let cells =
                rows[self.sites.cells_of(from)].iter().zip(self.sites.site(from).abundances);
            dispatch!(Level::new(), _ => for (&row, &share) in cells {
                add_scaled(sums, share, &profiles[row as usize * count..]);
            });
            control.check()
        })?;
        Ok(all)
    }
}
