//! The variance of the hull's volume on three axes or more, as a sum over pairs of facets.
//!
//! The volume is Σ a_f over the facets f of the draw's hull, where a_f is the signed volume of the
//! cone over f. Each possible facet, taken once for either side that may be its outside, has a set
//! Z of species that must be drawn and a set H that must be absent. H includes the species that
//! would win a tie, so no other rule for ties is needed. Two facets can occur together if neither Z
//! meets the other's H, and so
//!
//! ```text
//! E[V²] = Σ a_f a_g P(all of Z_f ∪ Z_g is drawn, and none of H_f ∪ H_g)
//! ```
//!
//! over those pairs. For n species on d axes there are O(n^(2d)) of them, so this serves small
//! pools.

use super::{facets::centre_of_draws, pencils::PencilSorter, ridges::next_subset};
use crate::{
    Result,
    control::{Control, map_cases, merge_in_order},
    geometry::factorial,
    memory,
    moments::{
        Moments,
        extremal::{
            Absences, Absent, Bernoulli, BinSums, Chances, RawMoments, SignedSum, Uniform,
            cone_size,
        },
    },
    numeric::binomial,
    pool::Points,
};

/// A set of species, with one bit for each.
type Set = u128;

const MOST_SPECIES: usize = Set::BITS as usize;

/// The work of testing one facet against another, or against a ridge.
const TEST_WORK: f64 = 1.0;
/// The work of adding a pair that can occur together, under the uniform and the Bernoulli model.
const UNIFORM_PAIR_WORK: f64 = 6.0;
const BERNOULLI_PAIR_WORK: f64 = 12.0;

/// The work beyond that of the mean when `count` species can be drawn. It is infinite for a pool
/// that is too large for a [`Set`].
pub fn work(dims: usize, count: usize, is_bernoulli: bool) -> f64 {
    if count > MOST_SPECIES {
        return f64::INFINITY;
    }
    let facets = 2.0 * binomial(count, dims);
    let pair_work = if is_bernoulli { BERNOULLI_PAIR_WORK } else { UNIFORM_PAIR_WORK };
    // A facet has a given ridge on its inside with a chance of about 1 / d.
    let tested_pairs = facets * facets / 2.0 / dims as f64;
    let ridge_tests = facets / 2.0 * binomial(count, dims - 1);
    TEST_WORK * (ridge_tests + tested_pairs) + pair_work * tested_pairs / dims as f64
}

/// The moments at each of `sizes` under the uniform model or, if `prob` is given, the one pair of
/// moments under the Bernoulli model.
pub fn moments(
    points: &Points,
    prob: Option<&[f64]>,
    sizes: &[usize],
    control: &Control,
) -> Result<Vec<Moments>> {
    let count = points.size();
    let dims = points.dims();
    if let Some(prob) = prob {
        let present = Products::new(prob.iter().copied());
        let absent = Products::new(prob.iter().map(|p| 1.0 - p));
        let facets = Facets::new(points, &Bernoulli(prob), control)?;
        let [first, second] =
            facets.sum(1, |drawn, missed| (0, present.of(drawn) * absent.of(missed)), control)?;
        return Ok(vec![RawMoments { first: first[0], second: second[0] }.into_moments()]);
    }
    // There is a row of bins for each number of drawn species from d to 2d.
    let uniform = Uniform { pool_size: count };
    let row = uniform.bins();
    let bin = |drawn: Set, missed: Set| {
        ((drawn.count_ones() as usize - dims) * row + missed.count_ones() as usize, 1.0)
    };
    let bins = Facets::new(points, &uniform, control)?.sum((dims + 1) * row, bin, control)?;
    map_cases(sizes, control, |&size| {
        if size <= dims {
            return Moments::exact(0.0, 0.0);
        }
        let [first, second] = bins.each_ref().map(|bins| {
            let mut total = SignedSum::default();
            for (drawn, bins) in (dims..).zip(bins.chunks(row)) {
                total.add(1.0, SignedSum::expected(bins, uniform.bin_factors(drawn, size)));
            }
            total
        });
        RawMoments { first, second }.into_moments()
    })
}

#[derive(Clone, Copy)]
struct Facet {
    /// Z and H.
    drawn: Set,
    missed: Set,
    cone: f64,
    cone_size: f64,
}

struct Facets {
    /// The facets of one ridge after another.
    all: Vec<Facet>,
    /// Each ridge that has facets, with their positions in `all`.
    ridges: Vec<(Set, std::ops::Range<usize>)>,
}

impl Facets {
    fn new(points: &Points, chances: &impl Chances, control: &Control) -> Result<Self> {
        let dims = points.dims();
        let facet_count = 2 * binomial(points.size(), dims) as usize;
        memory::require_room(facet_count * (8 + memory::per_thread(7)))?;
        let apex = centre_of_draws(points, chances);
        let columns = points.columns();
        let mut sorter = PencilSorter::new(points, &columns, &apex);
        let mut suffixes = Vec::new();
        let mut facets = Self { all: Vec::with_capacity(facet_count), ridges: Vec::new() };
        let mut species: Vec<usize> = (1..dims).collect();
        while species[dims - 2] < points.size() {
            control.check()?;
            let ridge: Set = species.iter().map(|&i| 1 << i).sum();
            let start = facets.all.len();
            if let Some(pencil) = sorter.about(&species) {
                pencil.visit_facets(&AbsentSets, &mut suffixes, |ray, outsides| {
                    let remaining = ray.point as usize;
                    let cone = pencil.cone(remaining);
                    for (missed, sign) in outsides.into_iter().zip([1.0, -1.0]) {
                        facets.all.push(Facet {
                            drawn: ridge | 1 << remaining,
                            missed,
                            cone: sign * cone.value / factorial(dims),
                            cone_size: cone_size(cone) / factorial(dims),
                        });
                    }
                });
            }
            if facets.all.len() > start {
                facets.ridges.push((ridge, start..facets.all.len()));
            }
            next_subset(&mut species);
        }
        Ok(facets)
    }

    /// The bins of E[V] and of E[V²]. `entry` gives the bin and the factor of a term, from the
    /// species that it needs drawn and absent.
    fn sum(
        &self,
        bins: usize,
        entry: impl Fn(Set, Set) -> (usize, f64) + Sync,
        control: &Control,
    ) -> Result<[Vec<SignedSum>; 2]> {
        // A bin has four sums: the value and the magnitude of each moment.
        let sum_ridge = |at: usize| {
            let (ridge, own) = self.ridges[at].clone();
            let mut sums = BinSums::new(4 * bins);
            let mut earlier = Vec::new();
            keep_where(&self.all[..own.start], |other| other.missed & ridge == 0, &mut earlier);
            let mut compatible = Vec::new();
            for facet in &self.all[own] {
                let fits = |other: &Facet| {
                    (other.missed & facet.drawn) | (other.drawn & facet.missed) == 0
                };
                keep_where(&earlier, fits, &mut compatible);
                let bins = sums.bins_for(1 + compatible.len()).as_chunks_mut::<4>().0;
                let mut add = |moment: usize, other: &Facet, cone: f64, size: f64| {
                    let (bin, factor) =
                        entry(facet.drawn | other.drawn, facet.missed | other.missed);
                    bins[bin][2 * moment] += factor * cone * facet.cone;
                    bins[bin][2 * moment + 1] += factor * size * facet.cone_size;
                };
                add(0, facet, 1.0, 1.0);
                add(1, facet, facet.cone, facet.cone_size);
                compatible
                    .iter()
                    .for_each(|other| add(1, other, 2.0 * other.cone, 2.0 * other.cone_size));
                earlier.push(*facet);
            }
            control.advance(1).map(|()| sums)
        };
        control.expect(self.ridges.len());
        let mut total = BinSums::new(4 * bins);
        merge_in_order(self.ridges.len(), sum_ridge, |sums| total.merge(sums))?;
        let values = total.into_values();
        let of_moment = |at: usize| {
            values
                .chunks(4)
                .map(|bin| SignedSum { value: bin[at], magnitude: bin[at + 1] })
                .collect()
        };
        Ok([of_moment(0), of_moment(2)])
    }
}

/// Replaces `kept` by the `facets` that pass a test. It works in blocks and without a branch on the
/// outcome, which the processor could not predict.
#[inline]
fn keep_where(facets: &[Facet], passes: impl Fn(&Facet) -> bool, kept: &mut Vec<Facet>) {
    kept.clear();
    for block in facets.chunks(u64::BITS as usize) {
        let mut passed = block.iter().rfold(0, |bits, facet| bits << 1 | u64::from(passes(facet)));
        while passed != 0 {
            kept.push(block[passed.trailing_zeros() as usize]);
            passed &= passed - 1;
        }
    }
}

/// The product of one factor for each species of a set, from a table for each byte of the set.
struct Products(Vec<[f64; 256]>);

impl Products {
    fn new(factors: impl Iterator<Item = f64>) -> Self {
        let factors: Vec<f64> = factors.collect();
        let table = |factors: &[f64]| {
            let in_byte = |byte: usize| {
                factors.iter().enumerate().filter(move |(bit, _)| byte >> bit & 1 == 1)
            };
            std::array::from_fn(|byte| in_byte(byte).map(|(_, factor)| factor).product())
        };
        Self(factors.chunks(8).map(table).collect())
    }

    #[inline]
    fn of(&self, set: Set) -> f64 {
        self.0.iter().zip(set.to_le_bytes()).map(|(table, byte)| table[usize::from(byte)]).product()
    }
}

/// Makes a pencil list the absent species, where a model would give their chance.
struct AbsentSets;

impl Absences for AbsentSets {
    type Absent = Set;

    fn absent(&self, species: usize) -> Set {
        1 << species
    }
}

impl Absent for Set {
    const EMPTY: Self = 0;

    fn and(self, other: Self) -> Self {
        self | other
    }

    fn entry(self) -> (usize, f64) {
        (self.count_ones() as usize, 1.0)
    }
}
