# The limits and options that `help("traitnull-limits")` states.

# `most` is the largest count allowed, `what` describes it on the help page, and `remedy` is the
# advice in the error.
new_limit <- function(most, what, remedy = NULL) {
  list(most = most, what = what, remedy = remedy)
}

limits <- list(
  species = new_limit(1e7, "Species in a pool", "Use a smaller pool."),
  species_with_chances = new_limit(
    1e6,
    "The same, with `prob` or `abundance`",
    "Use a smaller pool, or the uniform model."
  ),
  axes = new_limit(2e4, "Axes of a pool", "Keep fewer columns."),
  coordinates = new_limit(2e8, "Species times axes of a pool", "Keep fewer species or columns."),
  ordination_axes = new_limit(1000, "Axes that `trait_space()` computes"),
  ordination = new_limit(
    5e7,
    "Species times axes that `trait_space()` computes",
    "Ask for fewer `axes`."
  ),
  distances = new_limit(
    1e9,
    "Distances that `trait_distance()` returns",
    "Pass the table itself, or its `trait_space()`, as the pool: neither stores the distances."
  ),
  sites = new_limit(
    2e7,
    "Sites; times the tables, for an array as `null`",
    "Test them in batches."
  ),
  site_pairs = new_limit(
    2e7,
    "Pairs of sites, times their measures",
    "Choose some `pairs`, or compare the sites in batches."
  ),
  presences = new_limit(
    2e8,
    "Presences in `communities`, or rows of a long table",
    "Test the sites in batches."
  ),
  site_pools_with_chances = new_limit(
    1e7,
    "Presences in the distinct `site_pools` with unequal chances, or in a table of `prob`",
    "Test the sites in batches."
  ),
  values = new_limit(2e7, "Length of `size`, or of another vector"),
  runs = new_limit(1e8, "`runs`"),
  draws = new_limit(
    1e8,
    "Runs times sizes that `simulate_null()` returns",
    "Ask for fewer `runs` or sizes."
  ),
  loss_rows = new_limit(
    5e6,
    "Sites times sizes in `expected_loss()`",
    "Give a few values of `size`, or take the sites in batches."
  ),
  coefficients = new_limit(
    1000,
    "Coefficients in the `formula` of `trend_test()`",
    "Merge some levels, or give a factor that you do not test as `blocks`."
  ),
  model_cells = new_limit(5e7, "Sites times those coefficients", "Use fewer predictors."),
  trend_draws = new_limit(
    5e7,
    "Runs times coefficients times measures in `trend_test()`",
    "Ask for fewer `runs`."
  ),
  threads = new_limit(1024, "Threads")
)

# Refuses a `count` above the entry of `limits` that is named `limit`. `culprit` is a format for
# sprintf() with one `%s`, for the count.
check_limit <- function(count, limit, culprit) {
  most <- limits[[limit]]$most
  if (count > most) {
    refuse(
      "The job is past a limit of the package.",
      sprintf("%s, and the limit is %s.", sprintf(culprit, whole(count)), whole(most)),
      c(limits[[limit]]$remedy, "See `help(\"traitnull-limits\")`.")
    )
  }
}

# The most work that one computation is allowed. A unit is about a nanosecond of one core.
max_work <- function() {
  limit <- plain_numbers(getOption("traitnull.max_work", 1e12))
  if (!is_number(limit) || limit < 0) {
    refuse("`options(traitnull.max_work)` must be a number that is not negative.", it_is(limit))
  }
  as.double(limit)
}

# The error for a computation whose predicted `work` is over the `limit`. `problem` names the
# computation, and `remedy` says how to make it smaller.
refuse_work <- function(problem, remedy, work, limit = max_work()) {
  refuse(
    problem,
    sprintf("Its predicted work is %.1e, and the limit is %.1e.", work, limit),
    c(remedy, "To wait for it, raise `options(traitnull.max_work)`. 1e9 is about a second.")
  )
}
