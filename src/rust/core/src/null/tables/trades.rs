//! The curveball algorithm, which keeps each site's richness and each species' number of sites.
//!
//! In a *trade*, two uniformly chosen sites pool the species that only one of them holds. If they
//! put in a and b species, they get back a and b, in one of the C(a + b, a) ways, all equally
//! likely. Trades that change nothing count as steps too, so in the long run all tables with the
//! observed margins are equally likely. A trade takes time linear in the richness of its two sites.
//!
//! The algorithm is from Strona, Nappo, Boccacci, Fattorini and San-Miguel-Ayanz (2014), "A fast
//! and unbiased procedure to randomize ecological binary matrices with fixed row and column
//! totals", Nature Communications 5, 4114.

use super::{Region, Shuffled};
use crate::{
    Result,
    control::Control,
    pool::{Community, Species},
    random::Random,
};

/// One region's table in a chain of curveball trades. Abundances stay with their site.
pub struct Curveball<'a> {
    region: &'a Region,
    /// The sites that hold at least one species, and so can trade.
    occupied: Vec<usize>,
    /// The presences, site after site, as indices into the region's columns. Those of one site are
    /// in no particular order.
    cells: Vec<u32>,
    /// For each column, a mark that tells at which site of which trade it was last seen. Every
    /// trade uses two new marks, so the old ones need not be cleared.
    marks: Vec<u64>,
    /// The latest mark that was used.
    mark: u64,
    /// Room for the columns that only one site of a trade holds.
    unshared: Vec<u32>,
    site: SiteBuffer,
}

/// The site that was last asked for.
#[derive(Default)]
pub struct SiteBuffer {
    pub species: Vec<Species>,
    abundances: Vec<f64>,
}

impl SiteBuffer {
    /// The community of the `species`. If abundances are `wanted`, it gets those of the `observed`
    /// site in random order.
    pub fn with_abundances(
        &mut self,
        observed: Community,
        wanted: bool,
        random: &mut Random,
    ) -> Community<'_> {
        self.abundances.clear();
        if wanted {
            self.abundances.extend_from_slice(observed.abundances);
            random.shuffle_front(&mut self.abundances, self.species.len());
        }
        Community { species: &self.species, abundances: &self.abundances }
    }
}

impl<'a> Curveball<'a> {
    pub fn new(region: &'a Region) -> Self {
        let Region { table, columns, .. } = region;
        let column = |cell| region.column_of(table.species_at(cell)) as u32;
        Self {
            region,
            occupied: region.occupied_sites(),
            cells: (0..table.cell_count()).map(column).collect(),
            marks: vec![0; columns.len()],
            mark: 0,
            unshared: vec![0; columns.len() + 1],
            site: SiteBuffer::default(),
        }
    }

    fn trade(&mut self, random: &mut Random) {
        let sites: [usize; 2] = random.two_below(self.occupied.len()).into();
        let [mut poorer, mut richer] =
            sites.map(|site| self.region.table.cells_of(self.occupied[site]));
        if poorer.len() > richer.len() {
            std::mem::swap(&mut poorer, &mut richer);
        }
        let [poorer, richer] = self.cells.get_disjoint_mut([poorer, richer]).expect("two sites");
        let marks = &mut self.marks[..];
        let unshared = &mut self.unshared[..];
        let in_richer = self.mark + 1;
        let in_poorer = self.mark + 2;
        self.mark = in_poorer;

        // Each species is written to both the shared and the unshared list, and only the list that
        // it belongs to grows. A branch instead would be mispredicted about half of the time.
        richer.iter().for_each(|&column| marks[column as usize] = in_richer);
        let mut shared = 0;
        let mut pooled = 0;
        for at in 0..poorer.len() {
            let column = poorer[at];
            let is_shared = std::mem::replace(&mut marks[column as usize], in_poorer) == in_richer;
            poorer[shared] = column;
            unshared[pooled] = column;
            shared += usize::from(is_shared);
            pooled += usize::from(!is_shared);
        }
        let dealt_to_poorer = pooled;
        for &column in richer.iter() {
            unshared[pooled] = column;
            pooled += usize::from(marks[column as usize] == in_richer);
        }
        random.shuffle_front(&mut unshared[..pooled], dealt_to_poorer);
        richer[..shared].copy_from_slice(&poorer[..shared]);
        poorer[shared..].copy_from_slice(&unshared[..dealt_to_poorer]);
        richer[shared..].copy_from_slice(&unshared[dealt_to_poorer..pooled]);
    }
}

impl Shuffled for Curveball<'_> {
    fn advance(&mut self, steps: usize, random: &mut Random, control: &Control) -> Result<()> {
        (0..steps).try_for_each(|_| {
            self.trade(random);
            control.check()
        })
    }

    fn site(&mut self, site: usize, wanted: bool, random: &mut Random) -> Community<'_> {
        let Region { table, columns, .. } = self.region;
        let species = &mut self.site.species;
        species.clear();
        species.extend(self.cells[table.cells_of(site)].iter().map(|&at| columns[at as usize].0));
        self.site.with_abundances(table.site(site), wanted, random)
    }
}
