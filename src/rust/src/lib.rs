//! The R binding. It converts values, runs jobs and reports failures; the mathematics is in the
//! core.
//!
//! [`run_`] takes a named list, which `R/engine-jobs.R` builds from checked input, and returns
//! `list(value = )` or `list(failure = )`. Raising the error is left to R: extendr would pass its
//! text to `Rf_error` as a format, where a `%` in a species name can end the session.

mod failure;
mod fields;
mod jobs;
mod record;
mod session;

use extendr_api::prelude::*;
use traitnull_core::{
    beta,
    measure::{self, Facts, Needs},
};

use crate::record::{Field, Record};

#[extendr]
fn run_(job: List, serve: Function) -> List {
    session::run(&job, &serve, jobs::run)
}

#[extendr]
fn measure_facts_() -> List {
    record::to_list(describe(measure::ALL.iter().map(|measure| measure.facts).collect()))
}

// The properties of the measures between sites. Measures of one `family` can share a job.
#[extendr]
fn beta_facts_() -> List {
    let mut record = describe(beta::ALL.iter().map(|measure| measure.facts).collect());
    record.push(("family", Field::counts(beta::ALL.iter().map(|measure| measure.family as usize))));
    record::to_list(record)
}

/// The properties of measures as the columns of a table, with a row for each measure.
fn describe(facts: Vec<Facts>) -> Record {
    let facts = || facts.iter();
    let needs = |needs| match needs {
        Needs::Distances => "distances",
        Needs::Coordinates => "coordinates",
        Needs::Tree => "a tree",
        Needs::Trait => "traits",
    };
    vec![
        ("name", Field::Strings(facts().map(|f| Some(f.name)).collect())),
        ("label", Field::Strings(facts().map(|f| Some(f.label)).collect())),
        ("defined_from", Field::counts(facts().map(|f| f.defined_from))),
        ("needs", Field::Strings(facts().map(|f| Some(needs(f.needs))).collect())),
        ("signed", Field::Flags(facts().map(|f| f.dimension.is_signed()).collect())),
        ("sweeps_pool", Field::Flags(facts().map(|f| f.sweeps_pool).collect())),
        ("nearest", Field::Flags(facts().map(|f| f.nearest).collect())),
        ("weighted", Field::Flags(facts().map(|f| f.weighted).collect())),
        ("has_shapley_values", Field::Flags(facts().map(|f| f.has_shapley_values).collect())),
        ("approximable", Field::Flags(facts().map(|f| f.approximable).collect())),
        (
            "max_axes",
            Field::numbers(facts().map(|f| f.max_axes.map_or(f64::INFINITY, |n| n as f64))),
        ),
    ]
}

#[extendr]
fn measure_aliases_() -> List {
    let facts = measure::ALL.iter().map(|measure| measure.facts);
    let facts = facts.chain(beta::ALL.iter().map(|measure| measure.facts));
    let pairs = facts.flat_map(|f| f.aliases.iter().map(move |&alias| (Some(alias), Some(f.name))));
    let (aliases, names) = pairs.unzip();
    record::to_list(vec![("alias", Field::Strings(aliases)), ("name", Field::Strings(names))])
}

#[extendr]
fn available_cores_() -> i32 {
    std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32)
}

extendr_module! {
    mod traitnull;
    fn run_;
    fn measure_facts_;
    fn beta_facts_;
    fn measure_aliases_;
    fn available_cores_;
}
