//! A region: the sites of a table that are shuffled among themselves, independently of the others.

use std::collections::BTreeMap;

use crate::{
    Result,
    error::require,
    memory,
    pool::{Communities, Species},
};

/// The sites of one region, with their part of the table by row and by column.
pub struct Region {
    /// The number by which the caller knows the region.
    pub number: usize,
    /// The row of each of the region's sites in the whole table.
    pub sites: Vec<usize>,
    /// The rows of the region's sites, in the same order.
    pub table: Communities,
    /// The species that occur in the region, in ascending order, each with its positive abundances.
    pub columns: Vec<(Species, Vec<f64>)>,
}

impl Region {
    /// Splits a table by the region of each site. Without `regions`, all sites form region 0.
    pub fn split(table: &Communities, regions: Option<&[usize]>) -> Result<Vec<Self>> {
        let count = table.site_count();
        require(regions.is_none_or(|regions| regions.len() == count), "each site needs a region")?;
        memory::require_room(5 * table.cell_count() + 4 * count)?;
        let mut sites = BTreeMap::<_, Vec<_>>::new();
        for site in 0..count {
            let region = regions.map_or(0, |region_of_site| region_of_site[site]);
            sites.entry(region).or_default().push(site);
        }
        sites.into_iter().map(|(number, sites)| Self::new(table, number, sites)).collect()
    }

    fn new(whole: &Communities, number: usize, sites: Vec<usize>) -> Result<Self> {
        let rows = || sites.iter().map(|&site| whole.site(site));
        let cells = || {
            rows().flat_map(|row| row.species.iter().copied().zip(row.abundances.iter().copied()))
        };
        let mut columns = BTreeMap::<_, Vec<_>>::new();
        for (species, abundance) in cells() {
            columns.entry(species).or_default().push(abundance);
        }
        let (species, abundances) = cells().unzip();
        let table = Communities::new(rows().map(|row| row.species.len()), species, abundances)?;
        Ok(Self { number, sites, table, columns: columns.into_iter().collect() })
    }

    /// The position in `columns` of a species that occurs in the region.
    pub fn column_of(&self, species: Species) -> usize {
        self.columns.partition_point(|column| column.0 < species)
    }

    /// The rows of `table` that hold at least one species.
    pub fn occupied_sites(&self) -> Vec<usize> {
        (0..self.sites.len()).filter(|&site| !self.table.cells_of(site).is_empty()).collect()
    }

    /// Whether each site is a subset of every richer one, which is when no swap exists.
    pub fn is_nested(&self) -> bool {
        let mut sites: Vec<&[Species]> = self.table.iter().map(|site| site.species).collect();
        sites.sort_by_key(|species| species.len());
        let lies_within = |poorer: &[Species], richer: &[Species]| {
            poorer.iter().all(|species| richer.binary_search(species).is_ok())
        };
        sites.windows(2).all(|pair| lies_within(pair[0], pair[1]))
    }
}
