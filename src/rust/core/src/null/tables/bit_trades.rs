//! The [curveball algorithm](super::trades) on a table that is stored as one bit for each cell.
//!
//! A trade must deal k of the m unshared species to the first site, uniformly. It tosses a coin for
//! each species that is still open, 64 at a time. If the heads are at most k, they go to the first
//! site and the tails stay open. Otherwise the tails go to the second site and the heads stay open.
//! No species is favoured, so all subsets of k are equally likely, after about log₂ m rounds. The
//! coins are tossed on m consecutive bits, which are then spread to the columns of their species.

use fearless_simd::{Level, Simd, dispatch};

use super::{Region, Shuffled, trades::SiteBuffer};
use crate::{Result, control::Control, pool::Community, random::Random, simd::deposit_bits};

/// The number of trades between two checks for a stop.
const TRADES_PER_CHECK: usize = 256;

/// The predicted work of one trade, apart from its rows, and for each word of a row.
const TRADE_WORK: f64 = 30.0;
const WORD_WORK: f64 = 5.0;

/// One region's table in a chain of curveball trades. Abundances stay with their site.
pub struct BitCurveball<'a> {
    region: &'a Region,
    occupied: Vec<usize>,
    /// The words of one site after another. Bit i of a row stands for column i of the region.
    rows: Vec<u64>,
    words: usize,
    deal: Deal,
    site: SiteBuffer,
}

impl<'a> BitCurveball<'a> {
    /// Whether the table is dense enough for its rows of bits to be faster than lists of species.
    pub fn suits(region: &Region) -> bool {
        4 * region.columns.len().div_ceil(64) * region.sites.len() <= region.table.cell_count()
    }

    pub fn trade_work(region: &Region) -> f64 {
        TRADE_WORK + WORD_WORK * region.columns.len().div_ceil(64) as f64
    }

    pub fn new(region: &'a Region) -> Self {
        let words = region.columns.len().div_ceil(64);
        let mut rows = vec![0; words * region.sites.len()];
        for (site, community) in region.table.iter().enumerate() {
            for column in community.species.iter().map(|&species| region.column_of(species)) {
                rows[site * words + column / 64] |= 1 << (column % 64);
            }
        }
        Self {
            region,
            occupied: region.occupied_sites(),
            rows,
            words,
            deal: Deal::default(),
            site: SiteBuffer::default(),
        }
    }

    #[inline(always)]
    fn trade<S: Simd>(&mut self, simd: S, random: &mut Random) {
        let sites: [usize; 2] = random.two_below(self.occupied.len()).into();
        let ranges = sites
            .map(|site| self.occupied[site] * self.words..(self.occupied[site] + 1) * self.words);
        let [first, second] = self.rows.get_disjoint_mut(ranges).expect("two sites");

        let mut own = 0;
        let mut unshared = 0;
        for (first, second) in first.iter().zip(&*second) {
            own += (first & !second).count_ones();
            unshared += (first ^ second).count_ones();
        }
        self.deal.draw(own, unshared, random);
        let mut position = 0;
        for (first, second) in first.iter_mut().zip(second) {
            let unshared = *first ^ *second;
            *first = *first & *second | deposit_bits(simd, self.deal.bits_from(position), unshared);
            *second = *first ^ unshared;
            position += unshared.count_ones() as usize;
        }
    }
}

/// A uniform subset of the unshared species of a trade, with a bit for each of them.
#[derive(Default)]
struct Deal {
    dealt: Vec<u64>,
    /// For each word, the species that are still open, and those of them that came up heads.
    tossed: Vec<[u64; 2]>,
}

impl Deal {
    /// Sets `wanted` of the first `count` bits.
    #[inline(always)]
    fn draw(&mut self, wanted: u32, count: u32, random: &mut Random) {
        let open = |word: u32| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word));
        let words = count.div_ceil(64);
        // Two more words let `bits_from` read at any position up to `count`.
        self.dealt.resize(self.dealt.len().max(words as usize + 2), 0);
        if words <= 2 {
            // Most trades are this small, and a fixed size keeps them in registers.
            let mut dealt = [0; 2];
            toss(&mut dealt, &mut [[open(0), 0], [open(1), 0]], wanted, count, random);
            self.dealt[..2].copy_from_slice(&dealt);
        } else {
            self.dealt.fill(0);
            self.tossed.clear();
            self.tossed.extend((0..words).map(|word| [open(word), 0]));
            toss(&mut self.dealt, &mut self.tossed, wanted, count, random);
        }
    }

    /// The 64 bits from this `position` on. Those beyond the last species have no meaning.
    #[inline(always)]
    fn bits_from(&self, position: usize) -> u64 {
        let words = &self.dealt[position / 64..][..2];
        ((u128::from(words[1]) << 64 | u128::from(words[0])) >> (position % 64)) as u64
    }
}

/// Moves `wanted` of the `open_count` open bits of `tossed` to `dealt`.
#[inline(always)]
fn toss(
    dealt: &mut [u64],
    tossed: &mut [[u64; 2]],
    mut wanted: u32,
    mut open_count: u32,
    random: &mut Random,
) {
    while wanted > 0 && wanted < open_count {
        let mut head_count = 0;
        for [open, heads] in &mut *tossed {
            *heads = *open & random.bits();
            head_count += heads.count_ones();
        }
        let takes_heads = head_count <= wanted;
        let if_taken = u64::from(takes_heads).wrapping_neg();
        for (dealt, [open, heads]) in dealt.iter_mut().zip(&mut *tossed) {
            *dealt |= *heads & if_taken;
            *open = (*open & if_taken) ^ *heads;
        }
        wanted -= head_count & if_taken as u32;
        open_count =
            std::hint::select_unpredictable(takes_heads, open_count - head_count, head_count);
    }
    let if_wanted = u64::from(wanted > 0).wrapping_neg();
    dealt.iter_mut().zip(tossed).for_each(|(dealt, [open, _])| *dealt |= *open & if_wanted);
}

impl Shuffled for BitCurveball<'_> {
    fn advance(&mut self, steps: usize, random: &mut Random, control: &Control) -> Result<()> {
        for done in (0..steps).step_by(TRADES_PER_CHECK) {
            dispatch!(Level::new(), simd => for _ in done..steps.min(done + TRADES_PER_CHECK) {
                self.trade(simd, random);
            });
            control.check()?;
        }
        Ok(())
    }

    fn site(&mut self, site: usize, wanted: bool, random: &mut Random) -> Community<'_> {
        let species = &mut self.site.species;
        species.clear();
        let row = &self.rows[site * self.words..][..self.words];
        for (&(mut word), columns) in row.iter().zip(self.region.columns.chunks(64)) {
            species.extend((0..word.count_ones()).map(|_| {
                let column = word.trailing_zeros() as usize;
                word &= word - 1;
                columns[column].0
            }));
        }
        self.site.with_abundances(self.region.table.site(site), wanted, random)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deal_of_any_size_has_the_wanted_count_and_favours_no_species() {
        const DRAWS: u32 = 4000;
        let mut random = Random::new(5, 0);
        let mut deal = Deal::default();
        for (wanted, count) in [(70, 200), (0, 0), (0, 9), (64, 64), (1, 65), (100, 128), (3, 129)]
        {
            let mut times_dealt = vec![0.0; count as usize];
            for _ in 0..DRAWS {
                deal.draw(wanted, count, &mut random);
                let dealt = (0..count as usize).filter(|&at| deal.bits_from(at) & 1 == 1);
                assert_eq!(dealt.inspect(|&at| times_dealt[at] += 1.0).count(), wanted as usize);
            }
            let chance = f64::from(wanted) / f64::from(count);
            let mean = f64::from(DRAWS) * chance;
            let allowed = 4.5 * (mean * (1.0 - chance)).sqrt();
            assert!(times_dealt.iter().all(|times| (times - mean).abs() <= allowed), "{count}");
        }
    }
}
