# A constructor for each job of the core, and for each of its parts. `src/rust/src/jobs` has the
# structs that they become. Every field is always there, if only as NULL.

# A job that analyses single sites. `task` is "observe", "moments", "test", "effect_sizes", "draw",
# "trend", "loss" or "contributions", and `...` holds the further fields of that task. `measures`
# are some or all of those that `plan_measures()` returns. A pool that several measures use is sent
# only once.
analysis_job <- function(task, measures, sites, ...) {
  pools <- list()
  part <- function(measure) {
    pool <- pool_job(measure$pool)
    at <- Position(function(known) identical(known, pool), pools, nomatch = length(pools) + 1L)
    pools[[at]] <<- pool
    list(name = measure$facts[["name"]], pool = at, weighted = measure$weighted)
  }
  parts <- lapply(measures, part)
  list(task = task, pools = pools, measures = parts, sites = sites$table, ...)
}

# One measure's part of a "trend" job. A site's value is standardised by its entries in `centres`
# and `spreads`, and a centre of NA leaves the site out. `models` are from `linear_model()`.
# `statistic_width` counts the numbers of the user's statistic, and is 0 if there is none.
measure_trend_job <- function(centres, spreads, models, statistic_width) {
  fields <- c("sites", "units", "blocks", "design", "contrasts", "term_widths")
  list(
    centres = centres,
    spreads = spreads,
    models = lapply(models, `[`, fields),
    statistic_width = statistic_width
  )
}

# A job that compares pairs of sites. `task` is "observe_pairs", "test_pairs" or
# "test_pairs_within_pools". The `measures` must belong to one family, such as the overlaps of
# hulls, and use the same pool.
between_job <- function(task, measures, sites, pairs, ...) {
  list(
    task = task,
    pool = pool_job(measures[[1]]$pool),
    measures = lapply(measures, `[`, "name"),
    weighted = measures[[1]]$weighted,
    sites = sites$table,
    pairs = pairs,
    ...
  )
}

# Counts the species that the two sites of each pair have in common.
shared_job <- function(sites, pairs, pool) {
  list(task = "count_shared", sites = sites$table, pairs = pairs, size = pool$size)
}

# The part of `job` that one of future's workers does: the runs in the numbered `blocks`. `order` is
# the core's description of the simulation, which R passes on unread.
share_job <- function(job, order, blocks) {
  job$task <- switch(
    job$task,
    draw = "draw_share",
    trend = "draw_share_of_trend",
    test_pairs = "tally_share_of_pairs",
    "tally_share"
  )
  c(job, list(order = order, blocks = blocks))
}

pool_job <- function(pool) {
  switch(
    pool$kind,
    points = list(kind = "points", points = pool$points),
    distances = list(kind = "distances", distances = pool$distances, size = pool$size),
    tree = c(list(kind = "tree", size = pool$size), pool$tree[c("parent", "child", "length")]),
    traits = traits_job(pool$traits)
  )
}

# A table of traits as a pool. For the Euclidean distance, the core scales each column to the given
# variance, so that the columns of one trait share that trait's weight.
traits_job <- function(traits) {
  weights <- vapply(traits$terms, `[[`, 1, "weight")
  counts <- lengths(lapply(traits$terms, `[[`, "columns"))
  shared <- list(values = traits$values, rows = traits$rows)
  if (traits$distance == "euclidean") {
    variances <- rep(weights / mean(weights) / counts, counts)
    return(c(list(kind = "standardised", variances = variances), shared))
  }
  term <- function(term, count) {
    columns <- lapply(unname(term$columns), `[`, c("kind", "period"))
    form <- if (term$fuzzy) "fuzzy" else "columns"
    list(form = form, weight = term$weight, count = count, columns = columns)
  }
  terms <- unname(Map(term, traits$terms, counts))
  c(list(kind = "gower", traits = terms, rooted = traits$distance == "sqrt_gower"), shared)
}

# A null model that draws communities of the given `sizes`. `abundances`, if given, are assigned at
# random to the species drawn. `site_pools`, if given, have an entry for each of the sizes.
null_of_sizes_job <- function(chances, sizes, abundances = NULL, site_pools = NULL) {
  list(
    kind = "sizes",
    chances = chances_job(chances),
    sizes = sizes,
    abundances = abundances,
    site_pools = site_pools_job(site_pools)
  )
}

# A null model that draws a community for each site, from the whole pool or from that site's entry
# in `site_pools`.
null_of_sites_job <- function(chances, site_pools = NULL) {
  list(kind = "sites", chances = chances_job(chances), site_pools = site_pools_job(site_pools))
}

# If the pools have their own chances, the model has a value for each cell of their `sets`, instead
# of one for each species.
site_pools_job <- function(pools) {
  if (!is.null(pools)) {
    c(pools[c("sets", "of_site")], has_own_chances = isTRUE(pools$has_own_chances))
  }
}

chances_job <- function(chances) {
  list(model = chances$model, values = chances$values)
}

# A null model whose runs are whole tables, made from `table` by the algorithm that `shuffle` names.
# If `chained`, each run continues from the table of the run before. `regions` is a factor, so that
# an error can name a region by its level.
null_of_tables_job <- function(
  shuffle,
  table,
  regions = NULL,
  iterations = NULL,
  chained = FALSE,
  columns = NULL
) {
  list(
    kind = "tables",
    shuffle = shuffle,
    table = table,
    regions = regions,
    iterations = iterations,
    chained = chained,
    columns = columns
  )
}

# Asks how many steps a shuffle takes between tables, and how many it would need to mix them.
mixing_job <- function(null_of_tables) {
  c(list(task = "steps_to_mix"), null_of_tables)
}

# Fits the odds of the occupancy null, separately within each `group` of sites.
occupancy_job <- function(sites, group, site_pools = NULL) {
  list(task = "fit_occupancy", sites = sites$table, group = group, site_pools = site_pools)
}

# Finds the probabilities whose odds are proportional to `weights` and whose sum is `size`.
tilt_job <- function(weights, size) {
  list(task = "tilt", weights = weights, size = as.double(size))
}

# Turns cells, each with a `site`, a `species` and an `abundance`, into compressed sparse rows.
# `sites` is the number of sites.
compress_job <- function(sites, site, species, abundance) {
  list(task = "compress", sites = sites, site = site, species = species, abundance = abundance)
}

ordination_job <- function(pool, axes) {
  list(task = "ordinate", pool = pool_job(pool), axes = axes)
}

# Computes all distances of a pool, in the order of a `dist`. The core writes them into the vector
# `distances` in place, so no other R object may share that vector.
triangle_job <- function(pool, distances) {
  list(task = "triangle", pool = pool_job(pool), out_distances = distances)
}

# Asks whether `distances`, in the order of a `dist`, are those of the pool.
matches_triangle_job <- function(pool, distances) {
  list(task = "matches_triangle", pool = pool_job(pool), distances = distances)
}

# Compares the distances between `points` with the true ones of `pool`. `task` is "quality", for
# each number of leading axes, or "distortion", for all the axes together.
quality_job <- function(task, points, pool) {
  list(task = task, points = points, pool = pool_job(pool))
}
