//! Marginal contributions to a measure that is a sum G over the survivors, divided by a function of
//! their number s: MPD, centroid distance and MNTD.
//!
//! The divisor ties the species together. Written as an integral of z^s, with z = exp(-u),
//!
//! ```text
//! 1/s = ∫ z^s du      1/s² = ∫ u z^s du      2/(s(s-1)) = ∫ 2(e^u - 1) z^s du,
//! ```
//!
//! it leaves them independent again. Let φ_i = 1 - p_i + p_i z and F = Π φ_i. Then E[G z^s] is F
//! times the mean of G when species i survives with the *tilted* probability t_i = p_i z / φ_i.
//! That mean is linear in t_i, so with x = 1 if i survives and x = 0 if it is lost,
//!
//! ```text
//! E[G z^s | x] = (F / φ_i) z^x (G + (x - t_i) ∂G/∂t_i).
//! ```
//!
//! A measure supplies G and its derivatives at each node of a quadrature over u. The rule is the
//! trapezoidal one after the substitution u = exp(v - exp(-v)) / n, which is accurate to rounding
//! for every s up to the number n of species, with at most about 90 nodes.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use super::{Contribution, MEAN_ROUNDING};
use crate::{
    Result,
    control::Control,
    memory,
    moments::pairwise::PairTerm,
    numeric::{pair_count, sum},
    pool::{Pairs, Pool},
};

/// The step in v, and its first value.
const STEP: f64 = 0.2;
const FIRST_V: f64 = -4.0;

/// The integrands fall at least as fast as exp(-u), so nothing is left beyond this u.
const LAST_U: f64 = 45.0;
/// The integrands are at most F / z² times the largest G, and the rule ends when that is this
/// small.
const NEGLIGIBLE_WEIGHT: f64 = 1e-30;

/// A typical number of nodes, for predicting work.
pub const TYPICAL_NODES: f64 = 60.0;
/// The predicted work of one species at one node, apart from G.
const SPECIES_WORK: f64 = 30.0;
/// The predicted work of one pair at one node, in a matrix product.
const PRODUCT_WORK: f64 = 0.2;

/// The doubles that are kept for each species at each node.
const TABLES: usize = 6;

/// The quadrature for one site.
pub struct SizeIntegral<'a> {
    survival: &'a [f64],
    /// The value of z at each node.
    zs: Array1<f64>,
    /// The weight of each node, which includes F and the kernel.
    weights: Array1<f64>,
    /// The tilted probabilities t, with a row for each species and a column for each node.
    pub survives: Array2<f64>,
    /// Their complements 1 - t, which are kept apart so that they keep their digits.
    pub is_lost: Array2<f64>,
}

/// The predicted work of the quadrature for `count` species, apart from G.
pub fn work(count: usize) -> f64 {
    SPECIES_WORK * TYPICAL_NODES * count as f64
}

impl<'a> SizeIntegral<'a> {
    /// The measure is G times the integral of `kernel(u)` z^s.
    pub fn new(survival: &'a [f64], kernel: fn(f64) -> f64) -> Result<Self> {
        let mut zs = Vec::new();
        let mut weights = Vec::new();
        for v in (0..).map(|node| FIRST_V + STEP * f64::from(node)) {
            let u = (v - (-v).exp()).exp() / survival.len() as f64;
            let z = (-u).exp();
            let z_less_one = (-u).exp_m1();
            let log_phi =
                |p: &f64| if u < 1.0 { (p * z_less_one).ln_1p() } else { (1.0 - p + p * z).ln() };
            let product = sum(survival.iter().map(log_phi)).exp();
            if u > LAST_U || product < NEGLIGIBLE_WEIGHT * z * z {
                break;
            }
            zs.push(z);
            weights.push(STEP * u * (1.0 + (-v).exp()) * kernel(u) * product);
        }
        memory::require_room(TABLES * survival.len() * zs.len())?;
        let table = |numerator: fn(f64, f64) -> f64| {
            Array2::from_shape_fn((survival.len(), zs.len()), |(species, node)| {
                let p = survival[species];
                numerator(p, zs[node]) / (1.0 - p + p * zs[node])
            })
        };
        let survives = table(|p, z| p * z);
        let is_lost = table(|p, _| 1.0 - p);
        Ok(Self { survival, zs: zs.into(), weights: weights.into(), survives, is_lost })
    }

    /// The contributions, from the mean of G at each node (`totals`) and its derivatives
    /// (`slopes`), which are laid out as [`Self::survives`] is. Each of the two means is
    /// conditional on at least `defined_from` survivors, which must be 1 or 2.
    pub fn contributions(
        &self,
        totals: ArrayView1<f64>,
        slopes: ArrayView2<f64>,
        defined_from: usize,
    ) -> Vec<Contribution> {
        let of_species = |(species, others): (usize, SurvivorCount)| {
            let p = self.survival[species];
            let mut with = 0.0;
            let mut without = 0.0;
            let mut magnitude = 0.0;
            for (node, (&z, &total)) in self.zs.iter().zip(totals).enumerate() {
                let weight = self.weights[node] / (1.0 - p + p * z);
                let slope = slopes[[species, node]];
                let own = self.survives[[species, node]] * slope;
                with += weight * z * (total + self.is_lost[[species, node]] * slope);
                without += weight * (total - own);
                magnitude += weight * (total + own.abs());
            }
            let chance_without = others.at_least(defined_from);
            if chance_without == 0.0 {
                return Contribution::exact(f64::NAN);
            }
            let mean_with = with / others.at_least(defined_from - 1);
            Contribution {
                value: mean_with - without / chance_without,
                error: MEAN_ROUNDING * (mean_with.abs() + magnitude / chance_without),
            }
        };
        survivors_among_others(self.survival).into_iter().enumerate().map(of_species).collect()
    }

    /// The contributions if G is the sum of `term` over the pairs of survivors.
    pub fn of_pair_sum(
        &self,
        pool: &dyn Pool,
        term: PairTerm,
        defined_from: usize,
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        let pairs = Pairs::new(pool, control)?;
        pairs.expect(1);
        let nothing = Array2::zeros((pool.size(), 0));
        let (slopes, _) =
            pairs.products(|distance| term.of(distance), self.survives.view(), nothing.view())?;
        let total = |node| {
            let terms = std::iter::zip(self.survives.column(node), slopes.column(node));
            sum(terms.map(|(t, slope)| t * slope)) / 2.0
        };
        let totals = Array1::from_shape_fn(self.zs.len(), total);
        Ok(self.contributions(totals.view(), slopes.view(), defined_from))
    }
}

/// The predicted work of [`SizeIntegral::of_pair_sum`], with that of the quadrature.
pub fn pair_sum_work(pool: &dyn Pool) -> f64 {
    work(pool.size()) + pair_count(pool.size()) * (pool.pair_work() + PRODUCT_WORK * TYPICAL_NODES)
}

/// The probabilities that none, one, and two or more of some species survive.
#[derive(Clone, Copy)]
struct SurvivorCount([f64; 3]);

impl SurvivorCount {
    const OF_NO_SPECIES: Self = Self([1.0, 0.0, 0.0]);

    fn of_species(survival: f64) -> Self {
        Self([1.0 - survival, survival, 0.0])
    }

    /// The count over two disjoint sets.
    fn plus(self, other: Self) -> Self {
        let [none, one, more] = self.0;
        let two_or_more = more + one * other.at_least(1) + none * other.0[2];
        Self([none * other.0[0], none * other.0[1] + one * other.0[0], two_or_more])
    }

    fn at_least(self, count: usize) -> f64 {
        self.0[count..].iter().sum()
    }
}

/// For each species, the number of survivors among all the others.
fn survivors_among_others(survival: &[f64]) -> Vec<SurvivorCount> {
    let mut counts = Vec::with_capacity(survival.len());
    let mut earlier = SurvivorCount::OF_NO_SPECIES;
    for &p in survival {
        counts.push(earlier);
        earlier = earlier.plus(SurvivorCount::of_species(p));
    }
    let mut later = SurvivorCount::OF_NO_SPECIES;
    for (count, &p) in counts.iter_mut().zip(survival).rev() {
        *count = count.plus(later);
        later = later.plus(SurvivorCount::of_species(p));
    }
    counts
}
