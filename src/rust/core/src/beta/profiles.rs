//! The mean distance from the species of one site to another site.
//!
//! With f_i the share of species i at the first site, it is Σ f_i x_i. Here x_i is the distance
//! from i to the nearest species of the second site, or else its mean distance to that site's
//! species, weighted by their shares.
//!
//! Computed directly, sites of a and b species take a × b distances. Where many pairs have sites in
//! common, it is faster to compute each site's *profile* first: its x_i for every species i of the
//! table. For m such species and c presences, all profiles take m² distances and O(mc) further
//! time, and each pair then takes O(a). If many of the pairs are wanted, it is faster still to
//! compute every pair of sites at once, as the product of the matrix of shares and the matrix of
//! profiles. The method with the least predicted work is used.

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

/// Neither the profiles nor the matrix of all pairs is used if it would take more doubles than this.
const MOST_DOUBLES: f64 = 1e8;

/// The predicted work, for one presence in the table, of updating one entry in a vectorised loop.
const CELL_WORK: f64 = 0.15;
/// The predicted work of reading one distance, or one entry of a profile, by itself.
const ENTRY_WORK: f64 = 1.5;
/// The predicted work of allocating one entry of the matrix of all pairs, and of reading it later.
const STORED_PAIR_WORK: f64 = 7.5;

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

/// How the mean distances of the wanted pairs are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Each pair is computed from the distances between its species.
    Direct,
    /// Each pair is read from the profiles.
    Profiles,
    /// All pairs of sites, wanted or not, come from one product with the profiles.
    AllPairs,
}

/// The method with the least predicted work, and that work.
fn quickest_method(pool: &dyn Pool, sites: &Communities, pairs: &SitePairs) -> (Method, f64) {
    let count = pairs.count() as f64;
    let cells = sites.cell_count() as f64;
    let used = cells.min(pool.size() as f64);
    let site_count = sites.site_count() as f64;
    let mean_richness = cells / site_count.max(1.0);
    let richness = |pair: [usize; 2]| pair.map(|site| sites.cells_of(site).len() as f64);
    let distances_per_pair = match pairs {
        SitePairs::All(_) => mean_richness.powi(2),
        SitePairs::Listed(_) => pairs.typical(|pair| richness(pair).iter().product()),
    };
    let entries_per_pair = match pairs {
        SitePairs::All(_) => 2.0 * mean_richness,
        SitePairs::Listed(_) => pairs.typical(|pair| richness(pair).iter().sum()),
    };
    let directly = 2.0 * count * distances_per_pair * (ENTRY_WORK + pool.pair_work());
    let profiles = used * (used * (1.0 + pool.pair_work()) + CELL_WORK * cells);
    let reading = ENTRY_WORK * count * entries_per_pair;
    let product = (CELL_WORK * cells + STORED_PAIR_WORK * site_count) * site_count;
    // Each method comes with its work, and with the number of doubles in its largest matrix.
    let methods = [
        (Method::Profiles, profiles + reading, used * site_count),
        (Method::AllPairs, profiles + product, used.max(site_count) * site_count),
    ];
    let mut quickest = (Method::Direct, directly);
    for (method, work, doubles) in methods {
        if work < quickest.1 && doubles <= MOST_DOUBLES {
            quickest = (method, work);
        }
    }
    quickest
}

impl<'a> SiteDistances<'a> {
    pub fn work(pool: &dyn Pool, sites: &Communities, pairs: &SitePairs) -> f64 {
        quickest_method(pool, sites, pairs).1
    }

    pub fn new(
        pool: &'a dyn Pool,
        sites: &'a Communities,
        pairs: &SitePairs,
        distance_to: DistanceTo,
        control: &Control,
    ) -> Result<Self> {
        let (method, _) = quickest_method(pool, sites, pairs);
        Self::by_method(pool, sites, method, distance_to, control)
    }

    fn by_method(
        pool: &'a dyn Pool,
        sites: &'a Communities,
        method: Method,
        distance_to: DistanceTo,
        control: &Control,
    ) -> Result<Self> {
        let mut distances = Self { pool, sites, distance_to, precomputed: Precomputed::Nothing };
        if method == Method::Direct {
            return Ok(distances);
        }
        let (profiles, rows) = distances.profiles(control)?;
        distances.precomputed = if method == Method::AllPairs {
            Precomputed::All(distances.all_pairs(&profiles, &rows, control)?)
        } else {
            Precomputed::Profiles(profiles, rows)
        };
        Ok(distances)
    }

    /// The mean distance from the species of site `from` to site `to`. `row` is scratch space.
    #[inline(always)]
    pub fn between(&self, from: usize, to: usize, row: &mut Vec<f64>) -> f64 {
        match &self.precomputed {
            Precomputed::All(all) => all[from * self.sites.site_count() + to],
            Precomputed::Profiles(profiles, rows) => self.read(profiles, rows, from, to),
            Precomputed::Nothing => {
                let source = self.sites.site(from);
                let members = source.species.iter().zip(source.abundances);
                members.map(|(&i, share)| share * self.to_site(i, self.sites.site(to), row)).sum()
            }
        }
    }

    /// Reads one mean distance from the profiles. If this were inlined in the loop over pairs, the
    /// compiler would keep the running sum in memory, which takes four times as long.
    #[inline(never)]
    fn read(&self, profiles: &[f64], rows: &[Species], from: usize, to: usize) -> f64 {
        let count = self.sites.site_count();
        let shares = self.sites.site(from).abundances;
        let rows = rows[self.sites.cells_of(from)].iter().zip(shares);
        rows.map(|(&row, share)| share * profiles[row as usize * count + to]).sum()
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

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::{
        pool::{AxisScaling, Points},
        random::Random,
    };

    const POOL_SIZE: usize = 40;

    /// Species on a coarse grid, so that many of them tie or coincide.
    fn grid_pool(random: &mut Random) -> Points {
        let grid = Array2::from_shape_simple_fn((POOL_SIZE, 2), || random.below(5) as f64);
        Points::new(grid.view(), AxisScaling::Common).unwrap()
    }

    /// The shares of unequal abundances at sites of these richnesses.
    fn random_shares(richness: &[usize], random: &mut Random) -> Communities {
        let mut species = Vec::new();
        for &size in richness {
            let mut all: Vec<_> = (0..POOL_SIZE as Species).collect();
            random.shuffle_front(&mut all, size);
            all[..size].sort_unstable();
            species.extend(&all[..size]);
        }
        let abundances = species.iter().map(|_| 1.0 + random.below(50) as f64).collect();
        let sites = Communities::new(richness.iter().copied(), species, abundances).unwrap();
        sites.as_shares(true).unwrap()
    }

    #[test]
    fn every_method_gives_the_direct_distances() {
        let random = &mut Random::new(1, 0);
        let pool = grid_pool(random);
        let sites = random_shares(&[1, 2, 17, POOL_SIZE, 5, 1, 23], random);
        let count = sites.site_count();
        for distance_to in [DistanceTo::Nearest, DistanceTo::Mean] {
            let all_distances = |method| -> Vec<f64> {
                let control = &Control::default();
                let found =
                    SiteDistances::by_method(&pool, &sites, method, distance_to, control).unwrap();
                let between = |at| found.between(at / count, at % count, &mut Vec::new());
                (0..count * count).map(between).collect()
            };
            let direct = all_distances(Method::Direct);
            for method in [Method::Profiles, Method::AllPairs] {
                for (found, direct) in all_distances(method).into_iter().zip(&direct) {
                    assert!(
                        (found - direct).abs() <= 1e-14 * direct,
                        "{method:?}, {distance_to:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_method_follows_the_share_of_pairs_that_is_wanted() {
        let random = &mut Random::new(2, 0);
        let pool = grid_pool(random);
        let sites = random_shares(&[20; 200], random);
        let method_for = |step| {
            let all = SitePairs::All(sites.site_count());
            let listed = all.iter().step_by(step).map(|pair| pair.map(|site| site as u32));
            quickest_method(&pool, &sites, &SitePairs::Listed(listed.collect())).0
        };
        assert_eq!(method_for(10_000), Method::Direct);
        assert_eq!(method_for(20), Method::Profiles);
        assert_eq!(method_for(1), Method::AllPairs);
    }
}
