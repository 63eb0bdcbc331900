//! Beta-MPD and Rao's dissimilarity, with their exact moments when species' labels are shuffled.
//!
//! With f and g the shares of the species at two sites, beta-MPD is Σ f_i g_j d_ij, the mean
//! distance from one site's species to the other's. Rao's dissimilarity subtracts from it the
//! average of the same sum within each site.
//!
//! Both have the form Σ w_ij d_ij over i ≠ j for symmetric weights w, and so are Mantel statistics.
//! [`WeightSums`] has the moments of such a statistic. The pool's constants take O(n²) time for n
//! species, once. Each pair of sites then takes time linear in its richness.
//!
//! - Rao, C. R. (1982). Diversity and dissimilarity coefficients: a unified approach. Theoretical
//!   Population Biology 21, 24-43.

use super::{
    Comparison, Family, PairDefinition, PairMoments, SitePairs, Values,
    dense_site::DenseSite,
    profiles::{DistanceTo, SiteDistances},
};
use crate::{
    Result,
    control::{Control, map_each},
    measure::Facts,
    memory,
    moments::{
        Budget, Moments,
        pairwise::{WeightSums, distance_constants, distance_constants_work},
    },
    pool::{Communities, Pool},
};

/// If the total weight A is below this, one species dominates both sites. The fast formulas for A,
/// R and P then lose digits by cancellation, and slower ones are used.
const CANCELLING_TOTAL: f64 = 1e-2;

pub const BETA_MPD: PairDefinition = PairDefinition {
    facts: Facts::new("beta_mpd", "mean pairwise distance between sites"),
    family: Family::MeanDistance,
    of_parts: |[across, ..]| across,
};

/// Rao's dissimilarity can be negative, but only if the square roots of the distances are not
/// Euclidean.
pub const RAO_DISSIMILARITY: PairDefinition = PairDefinition {
    facts: Facts::new("rao_dissimilarity", "Rao's dissimilarity"),
    family: Family::MeanDistance,
    of_parts: |[across, first, second]| across - (first + second) / 2.0,
};

pub struct MeanDistances<'a> {
    pub pool: &'a dyn Pool,
    pub weighted: bool,
}

impl Comparison for MeanDistances<'_> {
    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        values: Values,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let shares = sites.as_shares(self.weighted)?;
        let distances = &SiteDistances::new(self.pool, &shares, pairs, DistanceTo::Mean, control)?;
        let needs_within = values.measures.iter().any(is_rao);
        let within = |site| {
            control.check().map(|()| {
                if needs_within { distances.between(site, site, &mut Vec::new()) } else { 0.0 }
            })
        };
        let within = &map_each(sites.site_count(), within)?;
        pairs.fill_values(sites, values, control, || {
            let mut row = Vec::new();
            move |[first, second]: [usize; 2]| {
                Ok([distances.between(first, second, &mut row), within[first], within[second]])
            }
        })?;
        Ok(Vec::new())
    }

    fn compare_work(&self, sites: &Communities, pairs: &SitePairs) -> f64 {
        SiteDistances::work(self.pool, sites, pairs)
    }

    fn exact_work(&self, _: &Communities) -> f64 {
        distance_constants_work(self.pool)
    }

    fn moments(
        &self,
        measure: &PairDefinition,
        sites: &Communities,
        pairs: &SitePairs,
        budget: Budget,
        control: &Control,
    ) -> Result<Option<Vec<PairMoments>>> {
        if distance_constants_work(self.pool) > budget.most {
            return Ok(None);
        }
        let constants = &distance_constants(self.pool, control)?;
        let shares = &sites.as_shares(self.weighted)?;
        let squares: &Vec<f64> =
            &shares.iter().map(|site| site.abundances.iter().map(|f| f * f).sum()).collect();
        let mut moments = memory::reserve(pairs.count())?;
        let is_rao = is_rao(measure);
        moments.resize(pairs.count(), PairMoments::default());
        pairs.fill(sites, (&mut moments, 1), control, || {
            let mut dense = DenseSite::new(self.pool.size());
            move |pair, out: &mut [PairMoments]| {
                let weights = if is_rao {
                    WeightSums::of_rao(shares, pair, &mut dense)
                } else {
                    WeightSums::of_beta_mpd(shares, pair, squares, &mut dense)
                };
                let Moments { mean, sd, sd_error, .. } = weights.moments(constants);
                out[0] = PairMoments {
                    mean,
                    sd: sd.unwrap_or(f64::NAN),
                    sd_error,
                    is_approximate: false,
                };
                Ok(())
            }
        })?;
        Ok(Some(moments))
    }
}

fn is_rao(measure: &PairDefinition) -> bool {
    measure.facts.name == RAO_DISSIMILARITY.facts.name
}

impl WeightSums {
    /// The sums for beta-MPD, where w_ij = (f_i g_j + g_i f_j) / 2. `squares` holds each site's sum
    /// of squared shares.
    #[inline]
    fn of_beta_mpd(
        shares: &Communities,
        pair @ [first, second]: [usize; 2],
        squares: &[f64],
        dense: &mut DenseSite,
    ) -> Self {
        let first_shares = dense.load(shares, first);
        let other = shares.site(second);
        // These are the sums of f g, of f g (f + g) and of (f g)² over the shared species.
        let mut products = 0.0;
        let mut mixed = 0.0;
        let mut squared = 0.0;
        for (&i, g) in other.species.iter().zip(other.abundances) {
            let f = first_shares[i as usize];
            let product = f * g;
            products += product;
            mixed += product * (f + g);
            squared += product * product;
        }
        if 1.0 - products < CANCELLING_TOTAL {
            return Self::of_dominated(&union(shares, pair, dense));
        }
        Self {
            total: 1.0 - products,
            rows: (squares[first] + squares[second]) / 4.0 + products / 2.0 - mixed + squared,
            squares: (squares[first] * squares[second] + products * products) / 4.0 - squared / 2.0,
        }
    }

    /// The sums for beta-MPD from running sums of positive terms, which cannot cancel. `union`
    /// holds the shares (f, g) of each species.
    fn of_dominated(union: &[(f64, f64)]) -> Self {
        let mut rows = vec![0.0; union.len()];
        let mut before = [0.0; 5];
        let mut squares = 0.0;
        for (&(f, g), row) in union.iter().zip(&mut rows) {
            let [sum_f, sum_g, sum_ff, sum_gg, sum_fg] = before;
            *row = (f * sum_g + g * sum_f) / 2.0;
            squares += (g * g * sum_ff + f * f * sum_gg + 2.0 * f * g * sum_fg) / 4.0;
            before = [sum_f + f, sum_g + g, sum_ff + f * f, sum_gg + g * g, sum_fg + f * g];
        }
        let mut sum_f = 0.0;
        let mut sum_g = 0.0;
        for (&(f, g), row) in union.iter().zip(&mut rows).rev() {
            *row += (f * sum_g + g * sum_f) / 2.0;
            sum_f += f;
            sum_g += g;
        }
        Self { total: rows.iter().sum(), rows: rows.iter().map(|row| row * row).sum(), squares }
    }

    /// The sums for Rao's dissimilarity, where w_ij = -e_i e_j / 2 and e = f - g. They follow from
    /// the sums of the second and fourth powers of e.
    #[inline]
    fn of_rao(shares: &Communities, pair: [usize; 2], dense: &mut DenseSite) -> Self {
        let add = |(second, fourth): (f64, f64), difference: f64| {
            (second + difference * difference, fourth + difference.powi(4))
        };
        let mut sums = (0.0, 0.0);
        dense.over_union(shares, pair, |f, g| sums = add(sums, f - g));
        if sums.0 < CANCELLING_TOTAL.powi(3) {
            // The differences sum to 0, so that of the species with the largest share, which has
            // lost most digits, is taken as minus the sum of the others.
            let mut union = union(shares, pair, dense);
            union.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let differences = || union[1..].iter().map(|(f, g)| f - g);
            sums = differences().chain([-differences().sum::<f64>()]).fold((0.0, 0.0), add);
        }
        let (second, fourth) = sums;
        Self { total: second / 2.0, rows: fourth / 4.0, squares: (second * second - fourth) / 8.0 }
    }
}

/// The shares (f, g) of each species that either site has, along with some pairs of zeros.
fn union(shares: &Communities, pair: [usize; 2], dense: &mut DenseSite) -> Vec<(f64, f64)> {
    let mut union = Vec::new();
    dense.over_union(shares, pair, |f, g| union.push((f, g)));
    union
}
