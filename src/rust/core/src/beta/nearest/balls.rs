//! Groups the steps of species that have the same neighbours, as close relatives on a tree do.
//!
//! The *ball* of size k + 1 about species i is i with its first k neighbours. The products of the
//! step D_ik depend on i only through that ball. Once a ball reaches beyond a clade, it grows in
//! the same way, and by the same steps, about every tip of the clade. The tips of a clade are
//! consecutive in preorder, so a *group* is a run of consecutive species with one ball and one
//! step.
//!
//! The groups are found by comparing each species with the one before it, in O(nK) time for n lists
//! of K neighbours. That is correct for any pool in any order, but it finds few groups unless the
//! distances come from a tree.

use std::ops::Range;

use crate::{Result, memory, moments::neighbours::Neighbours, pool::Pool};

/// Two steps count as equal if they differ by at most this fraction of the distances that they were
/// subtracted from, which is the rounding error of those distances.
const STEP_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The most groups. The products of more would take many minutes.
const MOST_GROUPS: usize = 2_000_000;

/// Species with the same ball and the same step. Species are numbered by their rank in preorder.
#[derive(Clone, Default)]
pub struct Group {
    /// The species about which the ball lies.
    pub centres: Range<u32>,
    /// The mean of their steps. It is 0 if the group serves only to lead to larger balls.
    pub step: f64,
    /// The index of a group whose ball is one species smaller, and that species. A ball of one
    /// species has the parent 0.
    pub parent: u32,
    pub added: u32,
}

pub struct Balls {
    pub pool_size: usize,
    /// Entry k holds the groups whose ball has k + 1 species.
    pub groups: Vec<Vec<Group>>,
    /// Entry k is the sum, over the species and all l, of the products D_ik D_il for which k is the
    /// larger of the two.
    pub own_products: Vec<f64>,
}

impl Balls {
    /// The groups of these lists, or `None` if there are too many.
    pub fn new(pool: &dyn Pool, lists: &Neighbours) -> Result<Option<Self>> {
        let size = lists.size();
        let depth = lists.depth();
        memory::require_room(2 * size + 6 * MOST_GROUPS.min(size * depth))?;
        // The rows of a tree's matrix of distances are usually in preorder too.
        let rank_of = |species| pool.as_tree().map_or(species, |tree| tree.rank_of(species) as u32);
        let mut in_order: Vec<u32> = (0..size as u32).collect();
        in_order.sort_unstable_by_key(|&species| rank_of(species));

        let groups = vec![Vec::new(); depth];
        let mut balls = Self { pool_size: size, groups, own_products: vec![0.0; depth] };
        let mut difference = SetDifference { balance: vec![0; size], size: 0 };
        let mut previous = Vec::new();
        for species in in_order {
            let neighbours = lists.of(species as usize)[..depth - 1].iter().copied();
            let members: Vec<u32> = [species].into_iter().chain(neighbours).map(rank_of).collect();
            let is_shared = difference.equal_prefixes(&members, &previous);
            balls.add_species(&members, lists.steps(species as usize), &is_shared);
            if balls.groups.iter().map(Vec::len).sum::<usize>() > MOST_GROUPS {
                return Ok(None);
            }
            previous = members;
        }
        Ok(Some(balls))
    }

    /// Adds the `steps` of the species `members[0]`, whose neighbours are the other `members`.
    /// `is_shared` says for each k whether the species before it has the same ball.
    fn add_species(&mut self, members: &[u32], steps: &[f64], is_shared: &[bool]) {
        let centre = members[0];
        // The species' balls of up to this size are the last groups of their sizes.
        let mut known_size = 0;
        let mut distance = 0.0;
        let mut step = 0.0;
        for k in 0..steps.len() {
            // Tied neighbours come in any order, with steps between them that are only rounding.
            // Such a step is added to the next.
            step += steps[k];
            let rounding = STEP_ROUNDING * (distance + step);
            if step <= rounding {
                continue;
            }
            match self.groups[k].last_mut() {
                Some(last)
                    if is_shared[k]
                        && last.centres.end == centre
                        && (last.step - step).abs() <= rounding =>
                {
                    last.centres.end += 1;
                    last.step += (step - last.step) / last.centres.len() as f64;
                }
                _ => {
                    (known_size..k).for_each(|l| self.push(l, centre..centre, 0.0, members[l]));
                    self.push(k, centre..centre + 1, step, members[k]);
                }
            }
            known_size = k + 1;
            self.own_products[k] += step * (2.0 * distance + step);
            distance += std::mem::take(&mut step);
        }
    }

    /// Adds a group whose ball is that of the last group of size `k`, with the species `added`.
    fn push(&mut self, k: usize, centres: Range<u32>, step: f64, added: u32) {
        let parent = if k == 0 { 0 } else { self.groups[k - 1].len() as u32 - 1 };
        self.groups[k].push(Group { centres, step, parent, added });
    }
}

/// The symmetric difference of two sets that grow.
struct SetDifference {
    /// For each species, 1 if only the first set has it, -1 if only the second does, and else 0.
    balance: Vec<i8>,
    size: usize,
}

impl SetDifference {
    /// For each k, whether the first k + 1 species of the two lists are the same set.
    fn equal_prefixes(&mut self, first: &[u32], second: &[u32]) -> Vec<bool> {
        let mut is_equal = vec![false; first.len()];
        for (is_equal, (&one, &other)) in is_equal.iter_mut().zip(first.iter().zip(second)) {
            for (species, change) in [(one, 1), (other, -1)] {
                let balance = &mut self.balance[species as usize];
                self.size = if *balance == 0 { self.size + 1 } else { self.size - 1 };
                *balance += change;
            }
            *is_equal = self.size == 0;
        }
        first.iter().chain(second).for_each(|&species| self.balance[species as usize] = 0);
        self.size = 0;
        is_equal
    }
}
