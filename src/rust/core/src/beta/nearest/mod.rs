//! Beta-MNTD: the mean distance from each species of two sites to the nearest species of the other.
//!
//! It is Σ u_i x_i + Σ v_j y_j, where x_i is the distance from species i of the first site to the
//! second site, y_j is the reverse, and the weights u and v together sum to 1. Shared species are
//! at distance 0. Let the sites have a and b species, c of them shared. Let U and U₂ be the sums of
//! u and u² over the species that only the first site has, and V and V₂ the same for the second.
//! When the species' labels are shuffled,
//!
//! ```text
//! E   = U M₁(b) + V M₁(a)
//! Var = U₂ M₂(b) + (U² - U₂) C(b) + V₂ M₂(a) + (V² - V₂) C(a) + 2 U V X(a, b, c) - E².
//! ```
//!
//! M₁(r) and M₂(r) are the mean and mean square of a distance to a site of r species, and C(r) is
//! the mean product of two such distances ([`singles`]). X is the mean product of one distance in
//! each direction ([`across`]). Once those are known, a pair of sites takes O(a + b) time.
//! `docs/between-sites.md` derives the moments.
//!
//! The measure is that of Webb, C. O., Ackerly, D. D. and Kembel, S. W. (2008), Phylocom: software
//! for the analysis of phylogenetic community structure and trait evolution, Bioinformatics 24,
//! 2098-2100.

mod across;
mod ball_products;
mod balls;
mod list_length;
mod products;
mod singles;

use std::collections::{HashMap, HashSet};

use self::{across::CrossProducts, singles::DistanceMoments};
use super::{
    CompareWithLabels, Comparison, Family, PairDefinition, PairMoments, SitePairs, Values,
    dense_site::DenseSite,
    node_sums::NodeSums,
    profiles::{DistanceTo, SiteDistances},
    tree_distances::NearestOnTree,
};
use crate::{
    Result,
    control::{Control, Wait, map_cases},
    measure::Facts,
    memory,
    moments::{Budget, neighbours::Neighbours, sd_error_from_variance},
    pool::{Communities, Pool, Species, Tree},
};

/// The rounding error of the variance, as a fraction of the second moment from which the squared
/// mean is subtracted.
const SECOND_MOMENT_ROUNDING: f64 = 1e-14;

pub const BETA_MNTD: PairDefinition = PairDefinition {
    facts: Facts {
        nearest: true,
        ..Facts::new("beta_mntd", "mean nearest taxon distance between sites")
    },
    family: Family::Nearest,
    of_parts: |[of_first, of_second, _]| of_first + of_second,
};

pub struct BetaMntd<'a> {
    pub pool: &'a dyn Pool,
    pub weighted: bool,
}

impl BetaMntd<'_> {
    /// The factors that turn each site's shares into the weights u and v. With abundances the two
    /// sites count equally, and without them every species of either site does.
    #[inline]
    fn site_weights(&self, sites: &Communities, pair: [usize; 2]) -> [f64; 2] {
        if self.weighted {
            return [0.5; 2];
        }
        let [first, second] = pair.map(|site| sites.cells_of(site).len() as f64);
        [first / (first + second), second / (first + second)]
    }

    /// The family's parts for a `pair`, given the mean distance from one site's species to another
    /// site.
    #[inline(always)]
    fn parts(
        &self,
        sites: &Communities,
        pair @ [first, second]: [usize; 2],
        mut distance: impl FnMut(usize, usize) -> f64,
    ) -> [f64; 3] {
        let weights = self.site_weights(sites, pair);
        [weights[0] * distance(first, second), weights[1] * distance(second, first), 0.0]
    }

    /// The pool's tree, if passes over it take less work than distances between its tips.
    fn tree_if_faster(&self, sites: &Communities, pairs: &SitePairs) -> Option<&Tree> {
        self.pool.as_tree().filter(|tree| {
            NearestOnTree::work(tree, sites, pairs) < SiteDistances::work(self.pool, sites, pairs)
        })
    }
}

impl Comparison for BetaMntd<'_> {
    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        values: Values,
        control: &Control,
    ) -> Result<Vec<bool>> {
        if let Some(compare) = self.with_labels(sites, pairs)? {
            let unchanged = memory::collect(0..self.pool.size() as Species)?;
            compare(&unchanged, pairs, values, control)?;
            return Ok(Vec::new());
        }
        let shares = sites.as_shares(self.weighted)?;
        let distances =
            &SiteDistances::new(self.pool, &shares, pairs, DistanceTo::Nearest, control)?;
        pairs.fill_values(sites, values, control, || {
            let mut row = Vec::new();
            move |pair| {
                Ok(self.parts(sites, pair, |from, to| distances.between(from, to, &mut row)))
            }
        })?;
        Ok(Vec::new())
    }

    fn compare_work(&self, sites: &Communities, pairs: &SitePairs) -> f64 {
        match self.tree_if_faster(sites, pairs) {
            Some(tree) => NearestOnTree::work(tree, sites, pairs),
            None => SiteDistances::work(self.pool, sites, pairs),
        }
    }

    fn with_labels(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
    ) -> Result<Option<CompareWithLabels<'_>>> {
        let Some(tree) = self.tree_if_faster(sites, pairs) else { return Ok(None) };
        let shares = sites.as_shares(self.weighted)?;
        Ok(Some(Box::new(move |labels, pairs, values, control| {
            let nearest = NearestOnTree::new(tree, &shares, labels)?;
            let sums = NodeSums::new(&nearest, shares.site_count(), pairs, control)?;
            pairs.fill_values(&shares, values, control, || {
                |pair| Ok(self.parts(&shares, pair, |from, to| sums.between(from, to)))
            })
        })))
    }

    fn exact_work(&self, sites: &Communities) -> f64 {
        let poorest = sites.iter().map(|site| site.species.len()).filter(|&count| count > 0).min();
        poorest.map_or(0.0, |richness| list_length::rough_exact_work(self.pool, richness))
    }

    fn moments(
        &self,
        _: &PairDefinition,
        sites: &Communities,
        pairs: &SitePairs,
        budget: Budget,
        control: &Control,
    ) -> Result<Option<Vec<PairMoments>>> {
        let size = self.pool.size();
        let mut distinct = HashSet::new();
        for counts @ [first, second, _] in pairs.overlaps(sites, size, control)? {
            if first > 0 && second > 0 {
                distinct.insert(counts);
            }
        }
        let mut overlaps: Vec<[u32; 3]> = distinct.into_iter().collect();
        // Those with the same second richness read the same sums, which then stay in the cache.
        overlaps.sort_unstable_by_key(|counts| counts[1]);
        if overlaps.is_empty() || size < 2 {
            return Ok(Some(vec![PairMoments::default(); pairs.count()]));
        }
        let mut richnesses: Vec<usize> =
            overlaps.iter().flat_map(|counts| [counts[0] as usize, counts[1] as usize]).collect();
        richnesses.sort_unstable();
        richnesses.dedup();
        if Neighbours::work(self.pool, 1) > budget.most {
            return Ok(None);
        }
        let choice = list_length::choose_lists(self.pool, &richnesses, budget, control)?;
        control.foresee(Wait::ExactMoments, choice.as_ref().map_or(0.0, |choice| choice.work))?;
        let sums = choice.as_ref().map(|choice| choice.products(control)).transpose()?;
        let capped = choice.as_ref().zip(sums.as_ref());
        let capped = capped.map(|(choice, sums)| (&choice.lists, &sums.unions[..]));
        let by_richness = &singles::by_richness(self.pool, &richnesses, capped, budget, control)?;
        let products: &HashMap<_, _> = &match sums {
            Some(sums) => {
                let across = CrossProducts::new(&sums.tables, size, &richnesses, control)?;
                let products = map_cases(&overlaps, control, |&counts| across.at(counts))?;
                overlaps.into_iter().zip(products).collect()
            }
            None => HashMap::new(),
        };

        let shares = &sites.as_shares(self.weighted)?;
        let mut moments = memory::reserve(pairs.count())?;
        moments.resize(pairs.count(), PairMoments::default());
        pairs.fill(sites, (&mut moments, 1), control, || {
            let mut dense = DenseSite::new(size);
            move |pair: [usize; 2], out: &mut [PairMoments]| {
                let (unshared, shared) = unshared_sums(shares, pair, &mut dense);
                let site_weights = self.site_weights(sites, pair);
                let [first, second] = pair.map(|site| sites.cells_of(site).len());
                let species_of = |site: usize, other_richness: usize| UnsharedSpecies {
                    weight: site_weights[site] * unshared[site][0],
                    squares: site_weights[site] * site_weights[site] * unshared[site][1],
                    distance: &by_richness[&other_richness],
                };
                let product = products.get(&[first as u32, second as u32, shared]).copied();
                let sides = [species_of(0, second), species_of(1, first)];
                out[0] = combine(sides, product.unwrap_or(f64::NAN));
                Ok(())
            }
        })?;
        Ok(Some(moments))
    }
}

/// For each site of a pair, the sum of the shares of the species that the other site lacks, and the
/// sum of their squares. Also returns the number of species that both sites have.
#[inline]
fn unshared_sums(
    shares: &Communities,
    pair: [usize; 2],
    dense: &mut DenseSite,
) -> ([[f64; 2]; 2], u32) {
    let mut unshared = [[0.0; 2]; 2];
    let mut shared = 0;
    dense.over_union(shares, pair, |f, g| {
        let if_unshared = [f * f64::from(g == 0.0), g * f64::from(f == 0.0)];
        for ([sum, squares], share) in unshared.iter_mut().zip(if_unshared) {
            *sum += share;
            *squares += share * share;
        }
        shared += u32::from((f > 0.0) & (g > 0.0));
    });
    (unshared, shared)
}

/// The species that one site of a pair has and the other lacks.
struct UnsharedSpecies<'a> {
    /// The sum of their weights: U or V.
    weight: f64,
    /// The sum of their squared weights: U₂ or V₂.
    squares: f64,
    /// The moments of their distances to the other site.
    distance: &'a DistanceMoments,
}

/// The mean and standard deviation for one pair of sites, where `cross_product` is X(a, b, c).
#[inline]
fn combine(sides: [UnsharedSpecies; 2], cross_product: f64) -> PairMoments {
    let counted = || sides.iter().filter(|side| side.weight > 0.0);
    let sum = |of: fn(&UnsharedSpecies) -> f64| counted().map(of).sum::<f64>() + 0.0;
    let mean = sum(|side| side.weight * side.distance.mean);
    let within = sum(|side| {
        side.squares * side.distance.square
            + (side.weight.powi(2) - side.squares) * side.distance.product
    });
    let between = if counted().count() == 2 {
        2.0 * sides[0].weight * sides[1].weight * cross_product
    } else {
        0.0
    };
    let second_moment = within + between;
    let variance = second_moment - sum(|side| side.weight * side.distance.capped_mean).powi(2);
    // The measure is its capped part plus an excess, so its sd differs from that of the capped part
    // by at most the root mean square of the excess.
    let excess_error = sum(|side| {
        (side.squares * side.distance.excess_square
            + side.weight.powi(2) * side.distance.excess_product)
            .sqrt()
    });
    let variance_error = SECOND_MOMENT_ROUNDING * second_moment;
    let (sd, rounding) = if variance <= variance_error {
        (0.0, 0.0)
    } else {
        (variance.sqrt(), sd_error_from_variance(variance, variance_error))
    };
    PairMoments {
        mean,
        sd,
        sd_error: rounding + excess_error,
        is_approximate: counted().any(|side| side.distance.is_approximate),
    }
}
