# The occupancy null, which keeps each species' expected number of sites. The species' odds are
# fitted to the observed table, separately for each region or distinct site pool.

occupancy_design <- function(setting) {
  sites <- setting$sites
  pools <- if (!is.null(setting$site_pools)) site_pools_of(setting)
  job <- if (!is.null(setting$region)) {
    regions <- site_regions(setting$region, sites)
    occupancy_job(sites, match(regions, unique(regions)))
  } else if (!is.null(pools)) {
    check_site_pool_presences(pools$sets)
    occupancy_job(sites, pools$of_site, pools$sets)
  } else {
    occupancy_job(sites, rep(1L, length(sites$sites)))
  }
  fitted <- call_core(job, "Fitting the occupancy null")

  sets <- c(fitted[c("richness", "species")], list(abundance = rep(1, sum(fitted$richness))))
  list(
    name = "occupancy",
    job = null_of_sites_job(
      list(model = "conditional_poisson", values = fitted$odds),
      list(sets = sets, of_site = fitted$of_site, has_own_chances = TRUE)
    ),
    pool_sizes = pools$sets$richness[pools$of_site]
  )
}
