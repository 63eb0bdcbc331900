# Each species' chance of being drawn.

# Reads `prob` or `abundance`. Returns the `name` of the null model as results show it, the core's
# name for the `model`, and its `values` for the species (NULL if all are equally likely). With
# `fixed_size = FALSE`, `prob` gives independent Bernoulli draws.
as_chances <- function(pool, prob, abundance, fixed_size = TRUE, unmatched = NULL) {
  check_one_kind_of_chances(prob, abundance)
  if (is.null(prob) && is.null(abundance)) {
    return(list(name = "fixed_size", model = "uniform"))
  }
  check_limit(pool$size, "species_with_chances", "The pool has %s species")
  if (is.null(prob)) {
    weights <- species_values(abundance, pool, "abundance", unmatched)
    check_weights(weights, pool$species, "abundance")
    return(list(name = "fixed_size_abundance", model = "conditional_poisson", values = weights))
  }
  prob <- species_values(prob, pool, "prob", unmatched)
  check_each(prob, prob >= 0 & prob <= 1, "from 0 to 1", pool$species, "prob")
  probability_model(prob, fixed_size)
}

check_one_kind_of_chances <- function(prob, abundance) {
  if (!is.null(prob) && !is.null(abundance)) {
    refuse(
      "Give `prob` or `abundance`, not both.",
      remedy = "`occurrence_prob()` turns abundances into probabilities."
    )
  }
}

# The `chances` and the `site_pools` of a model in which each site has its own probabilities.
# `pools` holds those as the abundances of its `sets`. Species that `keep` leaves out get none.
chances_by_site <- function(pools, keep, fixed_size) {
  sets <- keep_in_table(pools$sets, keep)
  check_limit(length(sets$species), "site_pools_with_chances", "`prob` has %s values above 0")
  # The core needs a candidate in each set, so an empty one gets a species that is never drawn.
  is_empty <- sets$richness == 0
  richness <- pmax(sets$richness, 1L)
  is_real <- !rep.int(is_empty, richness)
  ones <- rep.int(1L, sum(richness))
  list(
    chances = probability_model(replace(0 * ones, is_real, sets$abundance), fixed_size),
    site_pools = list(
      sets = list(
        richness = richness,
        species = replace(ones, is_real, sets$species),
        abundance = as.double(ones)
      ),
      of_site = pools$of_site,
      has_own_chances = TRUE
    ),
    pool_sizes = sets$richness[pools$of_site]
  )
}

probability_model <- function(prob, fixed_size) {
  if (fixed_size) {
    list(name = "fixed_size_prob", model = "given_size", values = prob)
  } else {
    list(name = "bernoulli", model = "bernoulli", values = prob)
  }
}
