//! Each species' marginal contribution to MNTD, by the integral of [`SizeIntegral`].
//!
//! The sum G of the survivors' distances to their nearest neighbours has the mean Σ_j t_j T_j(1),
//! where t_j is the probability that species j survives. Along the neighbours (1), (2), ... of j,
//!
//! ```text
//! T_j(k) = t_(k) d_j(k) + (1 - t_(k)) T_j(k+1)
//! ```
//!
//! is the expected distance to the first survivor from the k-th neighbour on, and 0 if there is
//! none. The derivative of T_j(1) by t_(k) is (d_j(k) - T_j(k+1)) Π_(l<k) (1 - t_(l)).

use ndarray::{ArrayView1, ArrayView2};

use super::{
    NEGLIGIBLE_NEIGHBOUR_CHANCE,
    neighbours::{by_distance, sorting_work, sum_over_species},
};
use crate::{
    Result,
    control::Control,
    moments::{
        Contribution,
        contributions::averages::{self, SizeIntegral, TYPICAL_NODES},
    },
    pool::Pool,
};

/// The predicted work of one neighbour at one node, in both passes.
const NODE_WORK: f64 = 1.0;

pub fn work(pool: &dyn Pool, survival: &[f64]) -> f64 {
    let count = pool.size() as f64;
    let visited = (-2.0 * NEGLIGIBLE_NEIGHBOUR_CHANCE.ln() / survival.iter().sum::<f64>()).min(1.0);
    averages::work(pool.size())
        + sorting_work(pool)
        + count * count * visited * NODE_WORK * TYPICAL_NODES
}

pub fn marginal(pool: &dyn Pool, survival: &[f64], control: &Control) -> Result<Vec<Contribution>> {
    let integral = SizeIntegral::new(survival, |_| 1.0)?;
    let (count, nodes) = integral.survives.dim();
    let survives = |species| row(integral.survives.view(), species);
    let is_lost = |species| row(integral.is_lost.view(), species);

    // The sums are G at each node, and then a row of derivatives for each species.
    let sums = sum_over_species(pool, (1 + count) * nodes, control, |species, distances, sums| {
        let (totals, slopes) = sums.split_at_mut(nodes);
        let mut neighbours = by_distance(distances, (0..count).filter(|&other| other != species));
        // A species is most likely to be lost at the last node.
        neighbours
            .truncate(within_reach(neighbours.iter().map(|&other| is_lost(other)[nodes - 1])));

        // T_j(k) for each k, with a last row of zeros.
        let mut to_survivor = vec![0.0; (neighbours.len() + 1) * nodes];
        for (k, &other) in neighbours.iter().enumerate().rev() {
            let (own, next) = to_survivor[k * nodes..].split_at_mut(nodes);
            let chances = survives(other).iter().zip(is_lost(other));
            for ((own, next), (survives, is_lost)) in own.iter_mut().zip(next).zip(chances) {
                *own = survives * distances[other] + is_lost * *next;
            }
        }
        for (node, expected) in to_survivor[..nodes].iter().enumerate() {
            totals[node] += survives(species)[node] * expected;
            slopes[species * nodes + node] += expected;
        }
        // The chance that this species survives, and that all its neighbours so far are lost.
        let mut is_alone = survives(species).to_vec();
        for (&other, next) in neighbours.iter().zip(to_survivor.chunks(nodes).skip(1)) {
            let slopes = slopes[other * nodes..].iter_mut().zip(next);
            for ((slope, next), (is_alone, is_lost)) in
                slopes.zip(is_alone.iter_mut().zip(is_lost(other)))
            {
                *slope += *is_alone * (distances[other] - next);
                *is_alone *= is_lost;
            }
        }
    })?;
    let (totals, slopes) = sums.split_at(nodes);
    let slopes = ArrayView2::from_shape((count, nodes), slopes).expect("a row for each species");
    Ok(integral.contributions(ArrayView1::from(totals), slopes, 2))
}

fn row(table: ArrayView2<'_, f64>, species: usize) -> &[f64] {
    table
        .index_axis_move(ndarray::Axis(0), species)
        .to_slice()
        .expect("rows of the standard layout")
}

/// The number of neighbours that can be the nearest survivor, given each one's chance of being
/// lost. The safest is not counted, since its contribution supposes that it is lost.
fn within_reach(chances_of_loss: impl Iterator<Item = f64>) -> usize {
    let mut of_safest = 1.0f64;
    let mut of_the_others = 1.0;
    let is_reached = |chance: &f64| {
        let is_reached = of_the_others >= NEGLIGIBLE_NEIGHBOUR_CHANCE;
        of_the_others *= chance.max(of_safest);
        of_safest = chance.min(of_safest);
        is_reached
    };
    chances_of_loss.take_while(is_reached).count()
}
