//! A null model with the cases for which it is wanted.

use traitnull_core::{
    memory,
    null::{CandidateSets, Case, Design, Model, Null, Shuffle, SitePools, Subsets, Tables},
    pool::{AbundanceForm, Communities, Community},
};

use crate::{
    failure::{Failure, Outcome},
    fields::{Fields, FromFields},
};

/// A null model as R describes it. The field `kind` names the variant.
pub enum NullJob<'r> {
    /// One case for each of `sizes`. If `abundances` are given, the only size is their number.
    /// If `site_pools` are given, they have an entry for each case.
    Sizes {
        chances: Model,
        sizes: Vec<usize>,
        abundances: Option<&'r [f64]>,
        site_pools: Option<SitePools>,
    },
    /// The cases that the job's sites need.
    Sites {
        chances: Model,
        site_pools: Option<SitePools>,
    },
    Tables(Tables),
}

impl<'r> FromFields<'r> for NullJob<'r> {
    fn read(job: &Fields<'r>) -> Outcome<Self> {
        Ok(match job.string("kind")? {
            "sizes" => Self::Sizes {
                chances: job.nested("chances")?,
                sizes: memory::collect(job.counts("sizes")?)?,
                abundances: job.optional("abundances", Fields::numbers)?,
                site_pools: job.optional("site_pools", Fields::nested)?,
            },
            "sites" => Self::Sites {
                chances: job.nested("chances")?,
                site_pools: job.optional("site_pools", Fields::nested)?,
            },
            "tables" => Self::Tables(Tables::read(job)?),
            _ => return job.unknown_choice("kind"),
        })
    }
}

impl NullJob<'_> {
    pub fn into_design(
        self,
        sites: Option<&Communities>,
        weights: AbundanceForm,
    ) -> Outcome<Design> {
        let sites = sites.ok_or(Failure::Field { name: "sites", wanted: "given, for this null" });
        Ok(match self {
            Self::Sizes { chances, sizes, abundances, site_pools } => {
                let shares = abundances
                    .and_then(|abundances| weights.of(Community { species: &[], abundances }));
                let cases = sizes.into_iter().map(|size| Case { size, shares: shares.clone() });
                let null = Null { model: chances, cases: memory::collect(cases)? };
                let candidates = site_pools.map(|pools| CandidateSets {
                    sets: pools.sets,
                    of_case: pools.of_site,
                    has_own_chances: pools.has_own_chances,
                });
                Design::EachSite(Subsets { candidates, ..Subsets::whole_pool(null) })
            }
            Self::Sites { chances, site_pools } => {
                Design::EachSite(Subsets::for_sites(chances, sites?, site_pools, weights)?)
            }
            Self::Tables(tables) => {
                Design::WholeTable(Tables { sites: sites?.site_count(), weights, ..tables })
            }
        })
    }
}

/// Reads the name of the `model` and, unless it is uniform, its `values` for each species.
impl FromFields<'_> for Model {
    fn read(job: &Fields) -> Outcome<Self> {
        let values = || Outcome::Ok(memory::collect(job.numbers("values")?.iter().copied())?);
        Ok(match job.string("model")? {
            "uniform" => Self::Uniform,
            "conditional_poisson" => Self::ConditionalPoisson(values()?),
            "given_size" => Self::given_size(job.numbers("values")?),
            "bernoulli" => Self::Bernoulli(values()?),
            _ => return job.unknown_choice("model"),
        })
    }
}

impl FromFields<'_> for SitePools {
    fn read(job: &Fields) -> Outcome<Self> {
        Ok(Self {
            sets: job.nested("sets")?,
            of_site: memory::collect(job.indices("of_site")?)?,
            has_own_chances: job.flag("has_own_chances")?,
        })
    }
}

/// Reads a null model of whole tables. The field `shuffle` names the algorithm, and the field
/// `iterations` gives [`Tables::steps`].
impl FromFields<'_> for Tables {
    fn read(job: &Fields) -> Outcome<Self> {
        let shuffle = match job.string("shuffle")? {
            "frequency" => Shuffle::Frequency,
            "independentswap" => Shuffle::IndependentSwap,
            "trialswap" => Shuffle::TrialSwap { columns: job.count("columns")? },
            "curveball" => Shuffle::Curveball,
            "abundance_shuffle" => Shuffle::Abundances,
            "labels" => Shuffle::Labels { pool_size: job.count("columns")? },
            "given" => Shuffle::Given,
            _ => return job.unknown_choice("shuffle"),
        };
        let table: Communities = job.nested("table")?;
        Ok(Self {
            sites: table.site_count(),
            table,
            shuffle,
            regions: job.optional("regions", Fields::indices)?.map(memory::collect).transpose()?,
            steps: job.optional("iterations", Fields::count)?,
            chained: job.flag("chained")?,
            weights: AbundanceForm::None,
        })
    }
}
