//! The ways in which a site can lose species, and random draws of those that are left.

use std::ops::Range;

use super::{BernoulliDraws, Case, LocalNull, Model, Null, Sampler, Visitor};
use crate::{Result, pool::Species, random::Random};

/// The order in which a site loses its species. Species that tie form a *class*, and are lost in
/// random order.
pub struct LossOrder {
    /// The species, from the last to be lost to the first. They ascend within a class.
    species: Vec<Species>,
    /// The number of species up to the end of each class.
    class_ends: Vec<usize>,
}

impl LossOrder {
    /// All the `species`, which must ascend, in one class.
    pub fn at_random(species: &[Species]) -> Self {
        Self { species: species.to_vec(), class_ends: vec![species.len()] }
    }

    /// The order in which the lowest rank goes first. `ranks` has one for each species of the pool.
    pub fn by_rank(species: &[Species], ranks: &[f64]) -> Self {
        // Adding 0 turns -0 into 0.
        let rank = |&species: &Species| ranks[species as usize] + 0.0;
        let mut species = species.to_vec();
        species.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let class_ends = species.chunk_by(|a, b| rank(a) == rank(b)).scan(0, |end, class| {
            *end += class.len();
            Some(*end)
        });
        Self { class_ends: class_ends.collect(), species }
    }

    /// The numbers of species before and up to the end of the class that is being lost when `size`
    /// species are left. `size` is from 1 to the site's richness.
    pub fn class_at(&self, size: usize) -> Range<usize> {
        let class = self.class_ends.partition_point(|&end| end < size);
        class.checked_sub(1).map_or(0, |before| self.class_ends[before])..self.class_ends[class]
    }

    /// The species that may be left while `class` is being lost, in ascending order, and the model
    /// of their subsets. Those of the safer classes are certain, and the others equally likely.
    pub fn model_within(&self, class: Range<usize>) -> (Vec<Species>, Model) {
        let odds = |at: usize| if at < class.start { f64::INFINITY } else { 1.0 };
        let mut candidates: Vec<_> =
            (0..class.end).map(|at| (self.species[at], odds(at))).collect();
        candidates.sort_by_key(|&(species, _)| species);
        let (species, odds) = candidates.into_iter().unzip();
        (species, if class.start == 0 { Model::Uniform } else { Model::ConditionalPoisson(odds) })
    }
}

/// A number of species that are left at a site, and the number of that case in the analysis.
#[derive(Debug, Clone, Copy)]
pub struct SizeLeft {
    pub size: usize,
    pub case: usize,
}

impl<'a> LocalNull<'a> {
    /// The subsets of `species` under `model`, at each of the `sizes`.
    pub fn at_sizes(species: &'a [Species], model: Model, sizes: &[SizeLeft]) -> Self {
        let cases = sizes.iter().map(|left| Case::of_size(left.size)).collect();
        let numbers = sizes.iter().map(|left| left.case).collect();
        Self { species: Some(species), null: Null { model, cases }, numbers }
    }
}

/// A random loss at one site.
pub enum SiteLoss<'a> {
    /// The survivors at each of the ascending `sizes`. One ordering serves them all.
    InOrder { order: &'a LossOrder, sizes: Vec<SizeLeft> },
    /// Each of the `species` survives independently, as `draws` decides.
    Independent { species: &'a [Species], draws: &'a BernoulliDraws, case: usize },
    /// As many survive as `draws` decides, but they are a uniform subset of the `species`.
    Shuffled { species: &'a [Species], draws: &'a BernoulliDraws, case: usize },
}

impl SiteLoss<'_> {
    /// The same loss with only the cases that are `wanted`, or `None` if it has none of them.
    pub fn restricted(&self, wanted: &[bool]) -> Option<Self> {
        match *self {
            Self::InOrder { order, ref sizes } => {
                let sizes: Vec<_> =
                    sizes.iter().copied().filter(|left| wanted[left.case]).collect();
                (!sizes.is_empty()).then_some(Self::InOrder { order, sizes })
            }
            Self::Independent { species, draws, case } => {
                wanted[case].then_some(Self::Independent { species, draws, case })
            }
            Self::Shuffled { species, draws, case } => {
                wanted[case].then_some(Self::Shuffled { species, draws, case })
            }
        }
    }

    /// Passes one draw of each case to `visitor`. `members` is scratch space.
    fn draw(
        &self,
        random: &mut Random,
        members: &mut Vec<Species>,
        visitor: &mut dyn Visitor,
    ) -> Result<()> {
        visitor.clear();
        match *self {
            Self::InOrder { order, ref sizes } => {
                members.clone_from(&order.species);
                let mut added = 0;
                for &SizeLeft { size, case } in sizes {
                    // Only the last class is cut, so the order within the others does not matter.
                    let class = order.class_at(size);
                    let first = added.max(class.start);
                    random.shuffle_front(&mut members[first..class.end], size - first);
                    visitor.add(&members[added..size]);
                    visitor.score(&[case], None)?;
                    added = size;
                }
                Ok(())
            }
            Self::Independent { species, draws, case } => {
                draws.draw(random, members);
                members.iter_mut().for_each(|member| *member = species[*member as usize]);
                visitor.add(members);
                visitor.score(&[case], None)
            }
            Self::Shuffled { species, draws, case } => {
                let size = draws.draw_size(random);
                species.clone_into(members);
                random.shuffle_front(members, size);
                visitor.add(&members[..size]);
                visitor.score(&[case], None)
            }
        }
    }
}

/// A sampler in which each run draws the survivors of every site.
pub struct LossSampler<'a>(pub Vec<SiteLoss<'a>>);

impl Sampler for LossSampler<'_> {
    fn draw(&self, runs: Range<usize>, seed: u64, visitor: &mut dyn Visitor) -> Result<()> {
        let mut members = Vec::new();
        for run in runs {
            let mut random = Random::new(seed, run);
            self.0.iter().try_for_each(|loss| loss.draw(&mut random, &mut members, visitor))?;
            visitor.end_run()?;
        }
        Ok(())
    }
}
