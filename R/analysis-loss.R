# The steps that `expected_loss()` and `species_contribution()` share.

read_loss_inputs <- function(pool, communities, measures, axes, unmatched) {
  read_site_inputs(pool, communities, measures, axes, unmatched, FALSE, as_communities_or_pool)
}

as_loss_request <- function(method, runs) {
  method <- check_choice(method, "method", c("auto", "exact", "simulate"))
  as_request(method, epsilon = 0.05, runs, may_adapt = FALSE)
}

# A result of this `class`, with the rows of one measure after another. `rows_of(measure, sites)`
# returns those of one measure, as a data frame.
result_by_measure <- function(inputs, rows_of, class) {
  of_group <- function(measures, sites) list(rows_of(measures[[1]], sites))
  parts <- map_measure_groups(inputs, of_group, one_per_job = TRUE)
  new_result(join_columns(parts), sum(vapply(parts, nrow, 1L)), class)
}

# Runs the job `task` for one measure. `...` holds the further fields of the job.
analyse_loss <- function(task, measure, sites, request, ...) {
  run_analysis(analysis_job(task, list(measure), sites, request = request, ...), list(measure))
}
