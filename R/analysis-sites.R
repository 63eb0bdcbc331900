# The steps of an analysis of sites, from the user's arguments to the core's columns. Measures that
# can be computed on the same random draws go to the core in one job.

# Reads the pool and the communities, and gives each of the `measures` from `check_measures()` the
# form of the pool that it needs. `read_sites` takes the arguments of `as_communities()`.
read_site_inputs <- function(
  pool,
  communities,
  measures,
  axes,
  unmatched,
  weighted,
  read_sites = as_communities
) {
  unmatched <- check_unmatched(unmatched)
  pool <- as_pool(pool)
  measures <- plan_measures(pool, measures, axes)
  sites <- read_sites(communities, pool, unmatched, weighted = weighted)
  list(pool = pool, measures = measures, sites = sites, unmatched = unmatched, weighted = weighted)
}

# Calls `analyse(measures, sites)` for each group of measures that can share a job. Its `sites` hold
# only the species that those measures keep, and it must return a list with an element per measure.
# The result has those elements in the order of `inputs$measures`.
map_measure_groups <- function(inputs, analyse, one_per_job = FALSE) {
  results <- vector("list", length(inputs$measures))
  for (group in measure_groups(inputs$measures, length(inputs$sites$sites), one_per_job)) {
    measures <- inputs$measures[group]
    sites <- keep_at_sites(inputs$sites, measures[[1]]$keep)
    results[group] <- analyse(measures, sites)
  }
  results
}

# Like `map_measure_groups()`, but under a null model: it calls `analyse(measures, sites, design)`.
# `build_design(setting)` makes a design, and null-models.R describes both lists. A group that
# leaves out some species gets a design of its own, which never draws them.
map_null_designs <- function(inputs, request, build_design, analyse) {
  design_keeping <- function(keep) {
    build_design(c(inputs[c("pool", "sites", "weighted", "unmatched")], list(keep = keep)))
  }
  full_design <- design_keeping(NULL)
  analyse_group <- function(measures, sites) {
    keep <- measures[[1]]$keep
    # The messages about the null model's arguments were shown when the full design was built.
    design <- if (is.null(keep)) full_design else suppressMessages(design_keeping(keep))
    analyse(measures, sites, design)
  }
  results <- map_measure_groups(inputs, analyse_group, isTRUE(full_design$needs_separate_draws))
  if (request$runs > 0) {
    announce_poor_mixing(full_design)
  }
  results
}

# The most sites times measures in one job. This bounds the memory: each thread holds several
# tallies of draws, and a tally has a few numbers for each site and measure.
most_rows_in_a_job <- 5e5

# A list with the positions of the measures of each job. Measures share a job only if they keep the
# same species, and a function of the user's always has a job of its own.
measure_groups <- function(measures, site_count, one_per_job = FALSE) {
  kept <- lapply(measures, `[[`, "keep")
  alone <- one_per_job | !vapply(measures, function(measure) is.null(measure$fn), NA)
  key <- vapply(kept, function(keep) Position(function(other) identical(keep, other), kept), 1L)
  groups <- split(seq_along(measures), ifelse(alone, length(measures) + seq_along(measures), key))
  per_job <- max(1, most_rows_in_a_job %/% max(site_count, 1))
  unname(do.call(c, lapply(groups, function(at) split(at, (seq_along(at) - 1) %/% per_job))))
}

# Runs the job `task`, and returns for each measure a list of the core's columns, with a row per
# site. `...` holds the further fields of the job.
analyse_sites <- function(task, measures, sites, ...) {
  lapply(measures, announce_unused_abundances, sites)
  found <- run_analysis(analysis_job(task, measures, sites, ...), measures)
  split_columns(found, length(measures), length(sites$sites))
}

# Like `analyse_sites()`, for a test under the null model `design`.
test_sites <- function(measures, sites, design, request) {
  lapply(measures, check_approximable, design, request)
  analyse_sites(
    "test",
    measures,
    sites,
    null = design$job,
    request = with_given_runs(design, request)
  )
}
