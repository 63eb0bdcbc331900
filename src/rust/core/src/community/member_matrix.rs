//! A function of the distances among the members of one growing community, as a matrix.
//!
//! For a function f and distances d_ij, the matrix M has M_ij = f(d_ij) off the diagonal and 0 on
//! it. This module gives its rows, its row sums, and its products Mw with vectors of shares w. For
//! s members, the sums and each product take O(s²) time. The matrix is stored only while it is
//! small; beyond that, rows are recomputed when they are needed.

use ndarray::{Array2, ArrayView2, linalg::general_mat_mul, s};

use crate::{
    Result,
    control::Control,
    pool::{Members, Pool, Species},
    simd::{self, Level},
};

/// The most members whose matrix is stored for the next site's shares. It then takes 32 MB.
const MOST_STORED_MEMBERS: usize = 2048;

/// With fewer rows of shares than this, packing the matrix for a product costs more than it saves.
const FEWEST_ROWS_FOR_A_PRODUCT: usize = 4;

/// The work of multiplying one entry by one share.
const PRODUCT_WORK: f64 = 0.1;
/// The work of turning one member's sum into its term of the measure.
const MEMBER_WORK: f64 = 3.0;

/// The [`Measure::value_work`](crate::measure::Measure::value_work) of a measure that is computed
/// from this matrix.
pub fn value_work(size: usize, weighted: bool) -> f64 {
    size as f64 * (MEMBER_WORK + f64::from(weighted) * PRODUCT_WORK * size as f64)
}

/// The symmetric matrix of a function of the distances among the members.
pub struct MemberMatrix<'a, E> {
    pool: &'a dyn Pool,
    members: Members<'a>,
    /// The function that turns a distance into an entry.
    entry: E,
    row_sums: Vec<f64>,
    /// Storage whose top left corner holds the entries among the first `stored` members.
    entries: Array2<f64>,
    stored: usize,
    /// Scratch space for one row of a matrix that is too large to store.
    spare_row: Vec<f64>,
    /// The product of the matrix with each row of shares, in the top left corner.
    products: Array2<f64>,
    /// The SIMD instruction set in use.
    pub level: Level,
    control: &'a Control,
}

impl<'a, E: Fn(f64) -> f64> MemberMatrix<'a, E> {
    pub fn new(pool: &'a dyn Pool, entry: E, control: &'a Control) -> Self {
        Self {
            pool,
            members: Members::new(pool),
            entry,
            row_sums: Vec::new(),
            entries: Array2::default((0, 0)),
            stored: 0,
            spare_row: Vec::new(),
            products: Array2::default((0, 0)),
            level: Level::new(),
            control,
        }
    }

    pub fn clear(&mut self) {
        self.members.clear();
        self.row_sums.clear();
        self.stored = 0;
    }

    pub fn add(&mut self, species: &[Species]) {
        self.members.add(species);
    }

    pub fn size(&self) -> usize {
        self.members.size()
    }

    pub fn species(&self) -> &[Species] {
        self.members.species()
    }

    /// A member's row, padded with arbitrary values to a whole number of SIMD vectors.
    #[inline]
    pub fn padded_row(&mut self, member: usize) -> &[f64] {
        let size = self.size();
        let padded = size.next_multiple_of(simd::MOST_LANES);
        if size <= MOST_STORED_MEMBERS {
            if self.stored < size {
                self.store_entries();
            }
            return &self.entries.row(member).to_slice().expect("the standard layout")[..padded];
        }
        self.spare_row.resize(padded, 0.0);
        let species = self.members.species();
        let row = &mut self.spare_row[..size];
        self.pool.distances(species[member], species, &mut row[..member]);
        self.pool.distances(species[member], &species[member + 1..], &mut row[member + 1..]);
        row.iter_mut().for_each(|distance| *distance = (self.entry)(*distance));
        row[member] = 0.0;
        &self.spare_row
    }

    /// The sum of each member's row. Only the entries of members that were added since the last
    /// call are computed.
    pub fn row_sums(&mut self) -> Result<&[f64]> {
        for member in self.row_sums.len()..self.members.size() {
            self.control.check()?;
            let row = entries_to_earlier(&mut self.members, &self.entry, member);
            self.row_sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry);
            self.row_sums.push(simd::total(self.level, row));
        }
        Ok(&self.row_sums)
    }

    /// Sets each of `values` to `finish(w, Mw)`, where w is the matching row of `shares` and M is
    /// the matrix.
    pub fn map_products(
        &mut self,
        shares: ArrayView2<f64>,
        values: &mut [Option<f64>],
        finish: impl Fn(&[f64], &[f64]) -> f64,
    ) -> Result<()> {
        let (count, size) = shares.dim();
        if self.products.nrows() < count || self.products.ncols() < size {
            self.products = Array2::zeros((count.max(self.products.nrows()), 2 * size));
        }
        if count >= FEWEST_ROWS_FOR_A_PRODUCT && size <= MOST_STORED_MEMBERS {
            self.store_entries();
            let entries = self.entries.slice(s![..size, ..size]);
            let mut products = self.products.slice_mut(s![..count, ..size]);
            general_mat_mul(1.0, &shares, &entries, 0.0, &mut products);
        } else {
            self.multiply_by_rows(shares)?;
        }
        for ((value, shares), products) in
            values.iter_mut().zip(shares.rows()).zip(self.products.rows())
        {
            let shares = shares.to_slice().expect("whole rows");
            let products = products.to_slice().expect("whole rows");
            *value = Some(finish(shares, &products[..size]));
        }
        Ok(())
    }

    /// Extends the stored matrix to all the members.
    fn store_entries(&mut self) {
        let size = self.members.size();
        if self.entries.nrows() < size {
            let room = (2 * size).next_multiple_of(simd::MOST_LANES).min(MOST_STORED_MEMBERS);
            self.entries = Array2::zeros((room, room));
            self.stored = 0;
        }
        let stride = self.entries.ncols();
        let cells = self.entries.as_slice_mut().expect("the standard layout");
        for member in self.stored..size {
            let row = entries_to_earlier(&mut self.members, &self.entry, member);
            cells[member * stride..][..member].copy_from_slice(row);
            cells[member..]
                .iter_mut()
                .step_by(stride)
                .zip(row)
                .for_each(|(cell, entry)| *cell = *entry);
        }
        self.stored = size;
    }

    /// Fills `products` without storing the matrix. Each entry below the diagonal is computed once,
    /// and serves its mirror image too.
    fn multiply_by_rows(&mut self, shares: ArrayView2<f64>) -> Result<()> {
        let size = shares.ncols();
        let stride = self.products.ncols();
        let shares = shares.to_slice().expect("the standard layout");
        let cells = self.products.as_slice_mut().expect("the standard layout");
        for member in 0..size {
            self.control.check()?;
            let row = entries_to_earlier(&mut self.members, &self.entry, member);
            for (shares, products) in shares.chunks_exact(size).zip(cells.chunks_exact_mut(stride))
            {
                let own = shares[member];
                products.iter_mut().zip(row).for_each(|(sum, entry)| *sum += own * entry);
                products[member] = simd::dot(self.level, row, &shares[..member]);
            }
        }
        Ok(())
    }
}

/// The entries between `member` and each member before it.
#[inline]
fn entries_to_earlier<'m>(
    members: &'m mut Members,
    entry: impl Fn(f64) -> f64,
    member: usize,
) -> &'m [f64] {
    let row = members.distances_to_earlier(member);
    row.iter_mut().for_each(|distance| *distance = entry(*distance));
    row
}
