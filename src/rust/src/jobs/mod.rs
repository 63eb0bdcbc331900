//! The jobs that R can request, which run on a worker thread. Each reads the list that its
//! constructor in `R/engine-jobs.R` makes.

mod analysis;
mod chances;
mod columns;
mod communities;
mod loss;
mod nulls;
mod ordination;
mod own_measure;
mod pairs;
mod pools;
mod results;
mod trend;
mod workers;

use traitnull_core::simulation::Kept;

use crate::{failure::Outcome, fields::Fields, record::Record, session::Session};

/// Runs the job that the field `task` names.
pub fn run(job: &Fields, session: &Session) -> Outcome<Record> {
    match job.string("task")? {
        "ordinate" => ordination::ordinate(job, session),
        "quality" => ordination::quality(job, session),
        "distortion" => ordination::distortion(job, session),
        "triangle" => pools::triangle(job, session),
        "matches_triangle" => pools::matches_triangle(job, session),
        "compress" => communities::compress(job, session),
        "tilt" => chances::tilt(job, session),
        "fit_occupancy" => chances::fit_occupancy(job, session),
        "steps_to_mix" => chances::steps_to_mix(job, session),
        "observe" => analysis::observe(job, session),
        "moments" => analysis::moments(job, session),
        "test" => analysis::test(job, session),
        "effect_sizes" => analysis::effect_sizes(job, session),
        "draw" => analysis::draw(job, session),
        "draw_share" => analysis::draw_blocks(job, session, Kept::Values),
        "tally_share" => analysis::draw_blocks(job, session, Kept::Tally),
        "loss" => loss::expected(job, session),
        "contributions" => loss::contributions(job, session),
        "trend" => trend::test(job, session),
        "draw_share_of_trend" => trend::draw_blocks(job, session),
        "count_shared" => pairs::count_shared(job, session),
        "observe_pairs" => pairs::observe(job, session),
        "test_pairs" => pairs::test(job, session),
        "test_pairs_within_pools" => pairs::test_within_pools(job, session),
        "tally_share_of_pairs" => pairs::draw_blocks(job, session),
        _ => job.unknown_choice("task"),
    }
}
