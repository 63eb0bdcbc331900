//! The distributions of shuffled tables, checked against a list of all the tables with the margins
//! of a small one.

use traitnull_core::{
    Error, Result,
    control::Control,
    null::{Sampler, Shuffle, TableSampler, Tables, Visitor},
    pool::{AbundanceForm, Communities, Species},
};

/// A presence table, with a bit mask of species for each site.
type Table = Vec<u32>;

const SPECIES: u32 = 5;
const START: [u32; 4] = [0b00111, 0b01011, 0b10001, 0b00010];
const RUNS: usize = 20_000;

/// A visitor that records the cells of each run as sorted (site, species, abundance).
#[derive(Default)]
struct Runs {
    members: Vec<Species>,
    cells: Vec<(usize, Species, u32)>,
    finished: Vec<Vec<(usize, Species, u32)>>,
}

impl Visitor for Runs {
    fn clear(&mut self) {
        self.members.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.members.extend(species);
    }

    fn score(&mut self, cases: &[usize], abundances: Option<&[f64]>) -> Result<()> {
        let cells = self.members.iter().zip(abundances.unwrap());
        self.cells
            .extend(cells.map(|(&species, &abundance)| (cases[0], species, abundance as u32)));
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        self.cells.sort_unstable();
        self.finished.push(std::mem::take(&mut self.cells));
        Ok(())
    }
}

/// The shuffles of a table whose presences have the abundances 1, 2, 3, ..., so that each can be
/// traced.
fn tables(start: &[u32], shuffle: Shuffle) -> Tables {
    let species: Vec<u32> = start.iter().copied().flat_map(members).collect();
    let abundances = (1..=species.len()).map(|cell| cell as f64).collect();
    let table =
        Communities::new(start.iter().map(|site| site.count_ones() as usize), species, abundances)
            .unwrap();
    Tables {
        table,
        shuffle,
        sites: start.len(),
        regions: None,
        steps: None,
        chained: true,
        weights: AbundanceForm::Abundances,
    }
}

fn cells_by_run(tables: &Tables, runs: usize) -> Result<Vec<Vec<(usize, Species, u32)>>> {
    let wanted = vec![true; tables.sites];
    let control = Control::default();
    let mut seen = Runs::default();
    TableSampler::new(tables, &wanted, &control)?.draw(0..runs, 1, &mut seen)?;
    Ok(seen.finished)
}

/// The table at the end of each run: from the start after some `steps`, or else along a chain.
fn shuffled(shuffle: Shuffle, steps: Option<usize>) -> Vec<Table> {
    let tables = Tables { steps, chained: steps.is_none(), ..tables(&START, shuffle) };
    let as_bits = |cells: Vec<(usize, Species, u32)>| {
        let mut table = vec![0; START.len()];
        cells.iter().for_each(|&(site, species, _)| table[site] |= 1 << species);
        table
    };
    cells_by_run(&tables, RUNS).unwrap().into_iter().map(as_bits).collect()
}

fn members(site: u32) -> impl Iterator<Item = u32> {
    (0..SPECIES).filter(move |species| site >> species & 1 == 1)
}

fn occurrences(table: &[u32]) -> Vec<u32> {
    (0..SPECIES).map(|species| table.iter().map(|site| site >> species & 1).sum()).collect()
}

fn tables_with_the_same_margins() -> Vec<Table> {
    let mut tables = vec![Table::new()];
    for site in START {
        let as_rich = (0..1u32 << SPECIES).filter(|row| row.count_ones() == site.count_ones());
        let extended = |row: u32| tables.iter().map(move |table| [table, &[row][..]].concat());
        tables = as_rich.flat_map(extended).collect();
    }
    tables.retain(|table| occurrences(table) == occurrences(&START));
    tables
}

/// The number of ways to pick two sites and two species such that each site holds one of the
/// species and lacks the other's.
fn checkerboards(table: &Table) -> f64 {
    let pairs = (0..table.len()).flat_map(|j| (0..j).map(move |i| (table[i], table[j])));
    pairs.map(|(a, b)| f64::from((a & !b).count_ones() * (b & !a).count_ones())).sum()
}

/// Pearson's chi-squared against chances in proportion to `weight`, as a normal deviate (Wilson and
/// Hilferty).
fn misfit(draws: &[Table], weight: impl Fn(&Table) -> f64) -> f64 {
    let tables = tables_with_the_same_margins();
    let mut counts = vec![0.0; tables.len()];
    for draw in draws {
        counts[tables.iter().position(|table| table == draw).expect("the margins are kept")] += 1.0;
    }
    let total: f64 = tables.iter().map(&weight).sum();
    let term = |(table, count): (&Table, f64)| {
        let expected = draws.len() as f64 * weight(table) / total;
        (count - expected).powi(2) / expected
    };
    let chi_squared: f64 = tables.iter().zip(counts).map(term).sum();
    let freedom = (tables.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    ((chi_squared / freedom).cbrt() - (1.0 - variance)) / variance.sqrt()
}

/// Checks that the draws fit probabilities in proportion to `right`. They must also reject `wrong`,
/// which shows that the test can tell the two apart.
#[track_caller]
fn assert_follows(draws: &[Table], right: fn(&Table) -> f64, wrong: fn(&Table) -> f64) {
    let right = misfit(draws, right);
    let wrong = misfit(draws, wrong);
    assert!(right < 3.5, "{right} standard deviations from the right chances");
    assert!(wrong > 6.0, "only {wrong} standard deviations from the wrong chances");
}

#[test]
fn trial_swaps_make_every_table_equally_likely() {
    for columns in [5, 6] {
        let draws = shuffled(Shuffle::TrialSwap { columns }, Some(300));
        assert_follows(&draws, |_| 1.0, checkerboards);
    }
}

#[test]
fn independent_swaps_favour_tables_by_their_checkerboards() {
    // An odd and an even number, since a chain that always moves could be periodic.
    for swaps in [40, 41] {
        assert_follows(&shuffled(Shuffle::IndependentSwap, Some(swaps)), checkerboards, |_| 1.0);
    }
}

#[test]
fn curveball_makes_every_table_equally_likely() {
    assert_follows(&shuffled(Shuffle::Curveball, None), |_| 1.0, checkerboards);
}

#[test]
fn a_trial_succeeds_as_often_as_its_definition_says() {
    let moved = shuffled(Shuffle::TrialSwap { columns: 6 }, Some(1))
        .iter()
        .filter(|table| **table != START)
        .count();
    let expected = RUNS as f64 * checkerboards(&START.to_vec()) / (6.0 * 15.0);
    assert!((moved as f64 - expected).abs() < 4.0 * expected.sqrt(), "{moved} against {expected}");
}

#[test]
fn the_frequency_shuffle_places_species_independently() {
    let draws = shuffled(Shuffle::Frequency, None);
    let counts = occurrences(&START);
    for row in 0..1u32 << SPECIES {
        let factor = |(species, &count): (u32, &u32)| {
            if row >> species & 1 == 1 { count } else { 4 - count }
        };
        let expected =
            RUNS as f64 * f64::from((0..).zip(&counts).map(factor).product::<u32>()) / 1024.0;
        let found = draws.iter().filter(|table| table[2] == row).count() as f64;
        assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{found} against {expected}");
    }
}

#[test]
fn each_shuffle_keeps_its_totals_within_each_region() {
    type Key = fn((usize, Species, u32)) -> (usize, u32, u32);
    let in_region: Key = |(site, species, _)| (site % 2, species, 0);
    let with_species: Key = |(site, species, abundance)| (site % 2, species, abundance);
    let with_site: Key = |(site, _, abundance)| (site, 0, abundance);
    let richness: Key = |(site, _, _)| (site, 0, 0);
    let presence: Key = |(site, species, _)| (site, species, 0);
    let start = [0b00111, 0b01011, 0b10001, 0b10100, 0, 0b00010];
    let rows =
        start.iter().enumerate().flat_map(|(site, &row)| members(row).map(move |one| (site, one)));
    let observed: Vec<_> = rows.zip(1..).map(|((site, one), cell)| (site, one, cell)).collect();
    for (shuffle, kept) in [
        (Shuffle::Frequency, vec![with_species]),
        (Shuffle::IndependentSwap, vec![with_species, richness]),
        (Shuffle::TrialSwap { columns: 5 }, vec![with_species, richness]),
        (Shuffle::Curveball, vec![with_site, in_region]),
        (Shuffle::Abundances, vec![with_site, presence]),
    ] {
        let by_region = Tables { regions: Some(vec![0, 1, 0, 1, 0, 1]), ..tables(&start, shuffle) };
        let runs = cells_by_run(&by_region, 50).unwrap();
        assert!(runs.iter().filter(|cells| **cells != observed).count() > 40);
        for key in kept {
            let sorted = |cells: &[_]| {
                let mut keys: Vec<_> = cells.iter().copied().map(key).collect();
                keys.sort_unstable();
                keys
            };
            assert!(runs.iter().all(|cells| sorted(cells) == sorted(&observed)), "{shuffle:?}");
        }
    }
}

#[test]
fn regions_that_allow_no_swap_are_reported() {
    let start = [0b011, 0b111, 0b001, 0b101, 0b110, 0b010];
    for shuffle in [Shuffle::IndependentSwap, Shuffle::Curveball] {
        let by_region = Tables { regions: Some(vec![0, 0, 0, 1, 1, 2]), ..tables(&start, shuffle) };
        assert_eq!(cells_by_run(&by_region, 1), Err(Error::NoSwap { regions: vec![0, 2] }));
    }
}

/// A dense table is stored as bits. Species that every site has make it dense and never move, and
/// they put the others in different words.
#[test]
fn trades_in_a_dense_table_make_every_table_equally_likely() {
    const MOVING: [Species; SPECIES as usize] = [0, 30, 63, 64, 69];
    let moving_place = |species: Species| MOVING.iter().position(|&other| other == species);
    let dense = |site: u32| -> Vec<Species> {
        (0..70).filter(|&i| moving_place(i).is_none_or(|place| site >> place & 1 == 1)).collect()
    };
    let rows = START.map(dense);
    let species = rows.concat();
    let abundances = vec![1.0; species.len()];
    let table = Communities::new(rows.iter().map(Vec::len), species, abundances).unwrap();
    let tables = Tables { table, ..tables(&START, Shuffle::Curveball) };
    let moving_part = |cells: Vec<(usize, Species, u32)>| {
        assert_eq!(cells.len(), tables.table.cell_count());
        let mut table = vec![0; START.len()];
        for (site, species, _) in cells {
            table[site] |= moving_place(species).map_or(0, |place| 1 << place);
        }
        table
    };
    let draws: Vec<Table> =
        cells_by_run(&tables, RUNS).unwrap().into_iter().map(moving_part).collect();
    assert_follows(&draws, |_| 1.0, checkerboards);
}
