# The design of the `expected_*()` functions and `simulate_null()`, which have one null distribution
# for each community size.

# Returns a design with its `sizes`, which are NA under the Bernoulli model. It also holds the
# `measure`, whose pool has lost any species that the measure does not keep.
design_for_sizes <- function(measure, size, prob, abundance, site_abundance) {
  pool <- measure$pool
  chances <- as_chances(pool, prob, abundance, !is.null(size) || !is.null(site_abundance))
  if (!is.null(measure$keep)) {
    chances$values <- chances$values[measure$keep]
    measure$pool$points <- pool$points[measure$keep, , drop = FALSE]
  }
  if (chances$name == "bernoulli") {
    sizes <- NA_integer_
  } else if (!is.null(site_abundance)) {
    site_abundance <- check_site_abundance(site_abundance, size, pool)
    sizes <- length(site_abundance)
  } else if (is.null(size)) {
    sizes <- seq_len(pool$size - sum(measure$keep == FALSE))
    sizes <- sizes[sizes >= measure$facts$defined_from]
  } else {
    sizes <- check_sizes(size, pool)
  }
  job <- null_of_sizes_job(chances, fill_na(sizes, 0L), site_abundance)
  list(name = chances$name, job = job, sizes = sizes, measure = measure)
}

# Like `design_for_sizes()`, for a `prob` that is a table of sites by species. There is a null
# distribution for each site and size, and the design also holds the name of each one's site.
design_for_sizes_by_site <- function(measure, size, prob, abundance, site_abundance) {
  check_one_kind_of_chances(prob, abundance)
  given <- as_chance_table(prob, measure$pool, unmatched = NULL, "prob")
  fixed_size <- !is.null(size) || !is.null(site_abundance)
  sizes <- NA_integer_
  if (!is.null(site_abundance)) {
    site_abundance <- check_site_abundance(site_abundance, size, measure$pool)
    sizes <- length(site_abundance)
  } else if (fixed_size) {
    sizes <- check_sizes(size, measure$pool)
  }
  check_limit(as.double(length(sizes)) * length(given$sites), "values", "It would return %s rows")
  of_site <- rep(seq_along(given$sites), each = length(sizes))
  sizes <- rep_len(sizes, length(of_site))
  model <- chances_by_site(list(sets = given$table, of_site = of_site), measure$keep, fixed_size)
  list(
    name = model$chances$name,
    job = null_of_sizes_job(model$chances, fill_na(sizes, 0L), site_abundance, model$site_pools),
    sizes = sizes,
    sites = given$sites[of_site],
    measure = measure
  )
}

check_site_abundance <- function(site_abundance, size, pool) {
  site_abundance <- as_named_vector(site_abundance, "site_abundance")
  values <- check_numeric(site_abundance, "site_abundance")
  rule <- "finite and above 0, for the species that are present"
  check_each(values, is.finite(values) & values > 0, rule, names(site_abundance), "site_abundance")
  count <- check_count(length(values), "length(site_abundance)", 1, pool$size)
  if (!is.null(size) && !identical(check_sizes(size, pool), count)) {
    refuse(
      "The length of `site_abundance` is the size.",
      sprintf("It is %d, and `size` differs.", count),
      "Leave `size` out."
    )
  }
  values
}
