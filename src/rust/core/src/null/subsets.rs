//! The cases of a null model that draws a random subset of species for each site.
//!
//! A site draws from its *candidates*, which are either the whole pool or a subset of it that was
//! given for the site. Sites that have the same null distribution share one case, so that the
//! distribution is computed once. The *shares* of a case are the abundances that are assigned at
//! random to the species drawn.

use std::collections::HashMap;

use super::{Case, Model, Null};
use crate::{
    Result,
    error::require,
    memory,
    pool::{AbundanceForm, Communities, Species},
};

/// The memory that one case takes, with its entries in the lists that refer to it, in doubles.
const DOUBLES_PER_CASE: usize = 14;
/// The memory that one set of candidates takes apart from its species, in doubles.
const DOUBLES_PER_SET: usize = 32;

/// A model of random subsets, with the cases for which it is needed.
pub struct Subsets {
    pub model: Model,
    /// The null distributions. Either all of them have shares or none has.
    pub cases: Vec<Case>,
    /// The candidates of each case, or `None` if every case draws from the whole pool.
    pub candidates: Option<CandidateSets>,
    /// The case of each site. The vector is empty unless [`Self::for_sites`] made the cases.
    pub case_of_site: Vec<Option<usize>>,
}

/// The sets of species from which the cases draw.
pub struct CandidateSets {
    pub sets: Communities,
    /// The set that each case draws from.
    pub of_case: Vec<usize>,
    /// Whether a species' chance differs between the sets. [`Subsets::model`] then has a value for
    /// each candidate, set after set, instead of one for each species of the pool.
    pub has_own_chances: bool,
}

/// The same as [`CandidateSets`], but with a set for each site instead of each case.
pub struct SitePools {
    pub sets: Communities,
    pub of_site: Vec<usize>,
    pub has_own_chances: bool,
}

impl SitePools {
    /// Fails unless each of `site_count` sites has one of the sets.
    pub fn require_for(&self, site_count: usize) -> Result<()> {
        let are_known = self.of_site.iter().all(|&set| set < self.sets.site_count());
        require(are_known && self.of_site.len() == site_count, "each site needs a pool")
    }
}

impl CandidateSets {
    fn model_of(&self, set: usize, model: &Model) -> Model {
        match self.has_own_chances {
            true => model.select(self.sets.cells_of(set)),
            false => model.subset(self.sets.site(set).species),
        }
    }
}

/// The cases that share a set of candidates.
pub struct LocalNull<'a> {
    /// The candidates, or `None` for the whole pool.
    pub species: Option<&'a [Species]>,
    /// The model on the candidates alone.
    pub null: Null,
    /// The index in [`Subsets::cases`] of each of the cases of `null`.
    pub numbers: Vec<usize>,
}

impl LocalNull<'_> {
    pub fn candidate_count(&self, pool_size: usize) -> usize {
        self.species.map_or(pool_size, <[_]>::len)
    }
}

impl Subsets {
    pub fn whole_pool(null: Null) -> Self {
        Self { model: null.model, cases: null.cases, candidates: None, case_of_site: Vec::new() }
    }

    /// Makes the cases that `sites` need. Sites with the same candidates share a case if they have
    /// the same richness, or if the model does not fix the richness. With `weights`, each site
    /// keeps its abundances and so has a case of its own. A site whose draws would all be empty has
    /// no case.
    pub fn for_sites(
        model: Model,
        sites: &Communities,
        pools: Option<SitePools>,
        weights: AbundanceForm,
    ) -> Result<Self> {
        let site_count = sites.site_count();
        let weighted = weights != AbundanceForm::None;
        pools.iter().try_for_each(|pools| pools.require_for(site_count))?;
        let doubles_for_cases =
            if weighted { sites.cell_count() + DOUBLES_PER_CASE * site_count } else { 0 };
        memory::require_room(2 * site_count + doubles_for_cases)?;

        let mut cases = Vec::new();
        let mut of_case = Vec::new();
        let mut case_by_set_and_size = HashMap::new();
        let mut case_of_site = Vec::with_capacity(site_count);
        for index in 0..site_count {
            let site = sites.site(index);
            let set = pools.as_ref().map_or(0, |pools| pools.of_site[index]);
            let draws_nothing = if model.has_fixed_size() {
                site.species.is_empty()
            } else {
                pools.as_ref().is_some_and(|pools| pools.sets.cells_of(set).is_empty())
            };
            if draws_nothing {
                case_of_site.push(None);
                continue;
            }
            let size = if model.has_fixed_size() { site.species.len() } else { 0 };
            let new_case = cases.len();
            let case = if weighted {
                new_case
            } else {
                *case_by_set_and_size.entry((set, size)).or_insert(new_case)
            };
            if case == new_case {
                cases.push(Case { size, shares: weights.of(site) });
                of_case.push(set);
            }
            case_of_site.push(Some(case));
        }
        let candidates = pools.map(|SitePools { sets, has_own_chances, .. }| CandidateSets {
            sets,
            of_case,
            has_own_chances,
        });
        Ok(Self { model, cases, candidates, case_of_site })
    }

    /// For each case, the index of the case that is computed in its place. A measure that is not
    /// `weighted` ignores abundances, so the first of the cases that differ only in their shares
    /// represents them all.
    pub fn representatives(&self, weighted: bool) -> Vec<usize> {
        let mut first = HashMap::new();
        let representative = |(number, case): (usize, &Case)| match case.shares {
            Some(_) if !weighted => {
                *first.entry((self.set_of(number), case.size)).or_insert(number)
            }
            _ => number,
        };
        self.cases.iter().enumerate().map(representative).collect()
    }

    /// Groups the `wanted` cases by their set of candidates. Cases that cannot occur under the
    /// model, or that have fewer than `min_richness` species, are left out.
    pub fn local_nulls(
        &self,
        pool_size: usize,
        min_richness: usize,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<LocalNull<'_>>> {
        self.validate(pool_size)?;
        self.require_room_for_copies(pool_size)?;
        let local = |species, model| LocalNull {
            species,
            null: Null { model, cases: Vec::new() },
            numbers: Vec::new(),
        };
        let mut locals: Vec<LocalNull> = match &self.candidates {
            None => vec![local(None, self.model.clone())],
            Some(candidates) => (candidates.sets.iter().enumerate())
                .map(|(at, set)| local(Some(set.species), candidates.model_of(at, &self.model)))
                .collect(),
        };
        let possible =
            |local: &LocalNull| local.null.model.possible_sizes(local.candidate_count(pool_size));
        let possible: Vec<_> = locals.iter().map(possible).collect();
        for (number, case) in self.cases.iter().enumerate() {
            let set = self.set_of(number);
            let size = if self.model.has_fixed_size() { case.size } else { *possible[set].end() };
            if wanted(number) && size >= min_richness && possible[set].contains(&size) {
                locals[set].null.cases.push(case.clone());
                locals[set].numbers.push(number);
            }
        }
        locals.retain(|local| !local.numbers.is_empty());
        let single =
            self.model.has_fixed_size() || locals.iter().all(|local| local.numbers.len() == 1);
        require(single, "the Bernoulli model has one case per set of candidates")?;
        Ok(locals)
    }

    fn set_of(&self, case: usize) -> usize {
        self.candidates.as_ref().map_or(0, |sets| sets.of_case[case])
    }

    /// Checks that there is memory for the copies that [`Self::local_nulls`] makes: one of each
    /// case with its shares, and one of the model for each set of candidates.
    fn require_room_for_copies(&self, pool_size: usize) -> Result<()> {
        let shares: usize = self.cases.iter().flat_map(|case| &case.shares).map(Vec::len).sum();
        let models = self.candidates.as_ref().map_or(pool_size, |own| {
            own.sets.cell_count() + DOUBLES_PER_SET * own.sets.site_count()
        });
        memory::require_room(DOUBLES_PER_CASE * self.cases.len() + 2 * shares + models)
    }

    fn validate(&self, pool_size: usize) -> Result<()> {
        let own = self.candidates.as_ref().filter(|candidates| candidates.has_own_chances);
        self.model.validate(own.map_or(pool_size, |own| own.sets.cell_count()))?;
        let weighted = self.cases.iter().any(|case| case.shares.is_some());
        let fits = |case: &Case| case.shares.as_ref().is_some_and(|f| f.len() == case.size);
        let usable = !weighted || (self.model.has_fixed_size() && self.cases.iter().all(fits));
        require(usable, "shares need a fixed size, and one for each species of each case")?;
        let Some(CandidateSets { sets, of_case, .. }) = &self.candidates else { return Ok(()) };
        sets.require_within(pool_size)?;
        let usable = |&set: &usize| set < sets.site_count() && !sets.site(set).species.is_empty();
        require(
            of_case.len() == self.cases.len() && of_case.iter().all(usable),
            "each case needs candidates",
        )
    }
}
