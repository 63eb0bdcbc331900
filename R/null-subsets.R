# The null models that draw each site on its own, from the pool or from the site's part of it.

fixed_size_design <- function(setting) {
  design_with_chances(setting, fixed_size = TRUE)
}

bernoulli_design <- function(setting) {
  check_unused(
    list(abundance_weighted = if (setting$weighted) TRUE),
    "`null = \"bernoulli\"`, which does not hold richness"
  )
  if (is.null(setting$prob)) {
    refuse(
      "`null = \"bernoulli\"` needs `prob`.",
      remedy = "`occurrence_prob()` makes it from abundances."
    )
  }
  # Draws are conditional on having as many species as the measure needs. That number differs
  # between measures, so they cannot share their draws.
  c(design_with_chances(setting, fixed_size = FALSE), needs_separate_draws = TRUE)
}

design_with_chances <- function(setting, fixed_size) {
  prob <- without_unused_columns(setting$prob, "prob")
  if (!is_site_table(prob, "prob")) {
    announce_row_of_one_site(prob, setting$sites, "prob")
    chances <- as_chances(setting$pool, prob, setting$abundance, fixed_size, setting$unmatched)
    return(subsets_design(chances, site_pools_of(setting)))
  }
  check_one_kind_of_chances(prob, setting$abundance)
  pools <- as_site_chances(prob, setting$region, setting$sites, setting$pool, setting$unmatched)
  if (!is.null(setting$site_pools)) {
    pools <- chances_within_pools(pools, site_pools_of(setting), setting$pool$size)
  }
  model <- chances_by_site(pools, setting$keep, fixed_size)
  design <- subsets_design(model$chances, model$site_pools)
  replace(design, "pool_sizes", model["pool_sizes"])
}

# `chances` is from `as_chances()`, and `site_pools` from `as_site_pools()`.
subsets_design <- function(chances, site_pools = NULL) {
  if (!is.null(chances$values)) {
    check_site_pool_presences(site_pools$sets)
  }
  list(
    name = chances$name,
    job = null_of_sites_job(chances, site_pools),
    pool_sizes = site_pools$sets$richness[site_pools$of_site]
  )
}

# The species that each site can draw, without those that the measure does not keep. NULL if every
# site draws from the whole pool.
site_pools_of <- function(setting) {
  pools <- as_site_pools(
    setting$site_pools,
    setting$region,
    setting$sites,
    setting$pool,
    setting$unmatched
  )
  if (!is.null(setting$keep)) {
    pools <- pools %||% one_site_pool(seq_len(setting$pool$size), setting$sites)
    pools$sets <- keep_in_table(pools$sets, setting$keep)
  }
  pools
}

check_site_pool_presences <- function(sets) {
  check_limit(length(sets$species), "site_pools_with_chances", "The site pools have %s presences")
}
