//! Centroid distance: the mean *squared* distance from the members to their centroid.
//!
//! For s members at points x_i with shares w_i and centroid c = Σ w_i x_i, the value is
//!
//! ```text
//! Σ_i w_i |x_i - c|² = ½ Σ_i Σ_j w_i w_j d_ij²
//! ```
//!
//! where d_ij is the distance between members i and j. With equal shares, that is (s-1)/(2s) times
//! the mean of d_ij² over pairs. So distances suffice, and [`pairwise`] gives the exact moments.
//!
//! For a pool of n points on d axes, scoring takes O(sd) time and the exact moments take O(nd²)
//! (section 5 of Staals and Tsirogiannis). The paper's footnote claims O(nd), but the variance
//! depends on the whole scatter matrix. From distances alone, the costs are O(s²) and O(n²).

use ndarray::{ArrayView2, Axis};

use super::{Definition, Dimension, Facts, Measure};
use crate::{
    Result,
    community::{
        Scorer,
        centred::CentroidDistances,
        pair_sums::PairwiseScorer,
        whole_table::{TablePairSums, TableScorer},
    },
    control::Control,
    memory,
    moments::{
        Attribution, Contrasts, Contribution, ExactWork, Moments,
        contributions::averages::{SizeIntegral, pair_sum_work},
        pairwise::{self, PairTerm, Pairwise, PoolConstants},
    },
    null::Null,
    numeric::{pair_count, sum},
    pool::{Communities, Members, Pairs, Points, Pool, Species, Subpool},
};

/// The work of centring one coordinate.
const COORDINATE_WORK: f64 = 10.0;
/// The work of multiplying two coordinates for the scatter matrix.
const PRODUCT_WORK: f64 = 0.1;

pub const CENTROID_DISTANCE: Definition = Definition {
    facts: Facts {
        aliases: &["rao"],
        dimension: Dimension::SquaredLength,
        defined_from: CentroidDistance::DEFINED_FROM,
        ..Facts::new("centroid_distance", "mean squared distance to the centroid")
    },
    prepare: |pool, _| Ok(Box::new(CentroidDistance { pool })),
};

struct CentroidDistance<'a> {
    pool: &'a dyn Pool,
}

impl Measure for CentroidDistance<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        match self.pool.as_points() {
            Some(points) => {
                Box::new(SumOfSquares { members: CentroidDistances::new(points), squares: 0.0 })
            }
            None => Box::new(PairwiseScorer::<Self>::new(self.pool, None, control)),
        }
    }

    fn score_work(&self, size: usize) -> f64 {
        match self.pool.as_points() {
            Some(points) => CentroidDistances::work(points, size),
            None => Members::work(self.pool, size),
        }
    }

    fn value_work(&self, size: usize, weighted: bool) -> f64 {
        if weighted { self.score_work(size) / 4.0 } else { 1.0 }
    }

    fn table_scorer(
        &self,
        pool: &dyn Pool,
        sites: &Communities,
        weighted: bool,
        control: &Control,
    ) -> Result<Option<Box<dyn TableScorer + '_>>> {
        TablePairSums::scorer::<Self>(pool, sites, weighted, control)
    }

    fn contrast_work(&self, among: Subpool, contrasts: Contrasts) -> Option<f64> {
        Some(contrasts.work_of_pair_sums::<Self>(among.pool))
    }

    fn exact_contrasts(
        &self,
        among: Subpool,
        contrasts: Contrasts,
        control: &Control,
    ) -> Result<Vec<Moments>> {
        contrasts.of_pair_sums::<Self>(among.pool, control)
    }

    fn contribution_work(&self, among: Subpool, _: Attribution) -> Option<f64> {
        Some(pair_sum_work(among.pool))
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        let integral = SizeIntegral::new(attribution.survival()?, |u| u)?;
        integral.of_pair_sum(among.pool, Self::TERM, Self::DEFINED_FROM, control)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        pairwise::exact_work::<Self>(among.pool, null)
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        pairwise::exact::<Self>(among.pool, null, control)
    }
}

impl Pairwise for CentroidDistance<'_> {
    const TERM: PairTerm = PairTerm::SquaredDistance;
    const DEFINED_FROM: usize = 1;
    const WEIGHTED_FACTOR: f64 = 0.5;

    fn factor(size: usize) -> f64 {
        (size as f64 - 1.0) / (2.0 * size as f64)
    }

    fn constants(pool: &dyn Pool, control: &Control) -> Result<PoolConstants> {
        let pairs = || Pairs::new(pool, control);
        let (row_sums, squares) = match points_for_scatter_matrix(pool) {
            Some(points) => sums_from_scatter_matrix(points)?,
            None => {
                let pairs = pairs()?;
                pairs.expect(2);
                (pairs.sums(&vec![1.0; pool.size()], |_, _, d| d * d)?, None)
            }
        };
        PoolConstants::new(&row_sums, squares, |mean, effects| {
            PoolConstants::sweep_residual(&pairs()?, Self::TERM, mean, effects)
        })
    }

    fn constants_work(pool: &dyn Pool) -> f64 {
        match points_for_scatter_matrix(pool) {
            Some(points) => {
                points.size() as f64
                    * (COORDINATE_WORK + PRODUCT_WORK * points.dims() as f64)
                    * points.dims() as f64
            }
            None => 2.0 * pair_count(pool.size()) * pool.pair_work(),
        }
    }
}

/// The pool's points, if their scatter matrix is smaller than their matrix of distances.
fn points_for_scatter_matrix(pool: &dyn Pool) -> Option<&Points> {
    pool.as_points().filter(|points| points.dims() < points.size())
}

/// Each species' sum of squared distances to the others, and the sum of d_ij⁴ over all pairs.
///
/// Let y_i be the n centred points, q_i = |y_i|², T = Σ q_i, and M = Σ y_i y_i' the scatter matrix.
/// The sum for species i is n q_i + T. The sum over pairs is n Σ q_i² + T² + 2|M|², where |M|² is
/// the sum of the squared entries of M.
fn sums_from_scatter_matrix(points: &Points) -> Result<(Vec<f64>, Option<f64>)> {
    memory::require_room((points.size() + points.dims()) * (points.dims() + 4))?;
    let n = points.size() as f64;
    let centred = points.centred();
    let squared_norms = centred.map_axis(Axis(1), |y| y.dot(&y));
    let total = sum(squared_norms.iter().copied());
    let scatter = sum(centred.t().dot(&centred).iter().map(|m| m * m));
    let fourth_powers =
        n * sum(squared_norms.iter().map(|q| q * q)) + total * total + 2.0 * scatter;
    Ok((squared_norms.iter().map(|q| n * q + total).collect(), Some(fourth_powers)))
}

/// The scorer for a pool of points.
struct SumOfSquares<'a> {
    members: CentroidDistances<'a>,
    /// The sum of squared distances to the centroid. Each new member updates it by the formula of
    /// Welford (1962, Technometrics 4, 419-420), which does not cancel.
    squares: f64,
}

impl Scorer for SumOfSquares<'_> {
    fn clear(&mut self) {
        self.members.clear();
        self.squares = 0.0;
    }

    fn add(&mut self, species: &[Species]) {
        for &species in species {
            let before = self.members.size() as f64;
            self.squares += self.members.add(species) * before / (before + 1.0);
        }
    }

    fn value(&mut self) -> Result<Option<f64>> {
        Ok(Some(self.squares / self.members.size() as f64))
    }

    fn weighted_values(
        &mut self,
        shares: ArrayView2<f64>,
        values: &mut [Option<f64>],
    ) -> Result<()> {
        self.members.weighted_means(shares, true, values);
        Ok(())
    }
}
