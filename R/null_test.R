#' Test communities against a null model
#'
#' For each site and measure, this gives the observed value, the mean and standard deviation that
#' random communities have, the standardised effect size (SES) and a p-value.
#'
#' `ses = (observed - null_mean) / null_sd`. A negative value means that the species are more alike
#' than chance would make them, and a positive one less alike. The moments are exact where an
#' algorithm exists and is affordable (see [expected_mpd()] and its relatives), and the SES then
#' does not depend on the random seed.
#'
#' P-values never come from `pnorm(ses)`, because these null distributions are too skewed. With ties
#' up to rounding counted on both sides, `p_lower` is \eqn{(k + 1) / (R + 1)}, where \eqn{k} of the
#' \eqn{R} draws are at most the observed value. `p_upper` counts the draws that are at least the
#' observed value in the same way, and `p_value` is twice the smaller of the two, at most 1. They
#' are not corrected for testing many sites, and sites of one richness share their draws.
#'
#' The pool is everything in `pool`, seen at a site or not. To test against the species that were
#' seen, pass only those.
#'
#' # Precise p-values
#'
#' With 999 runs, whether a site near a threshold is significant depends on the seed. Also, no
#' p-value is below 0.002, so none can pass a strict correction for multiple tests. `runs = "auto"`
#' addresses both problems in three stages, each of which may take about half a minute of one core:
#'
#' 1. Where few communities are possible, it enumerates them all. That gives exact p-values, and
#'    exact moments.
#' 2. A site whose smaller tail is under 0.1 after 999 runs gets up to 99,999 runs.
#' 3. A tail that is still under 0.001 is estimated by multilevel splitting, a simulation method for
#'    rare events. This stage applies to the package's measures without abundances, under nulls that
#'    draw each site at its richness.
#'
#' Then each standard deviation that is simulated gets runs until its standard error is 0.5% of it.
#'
#' Each stage stops at a fixed predicted work, so a costly measure gets fewer runs, and the result
#' depends on the input and the seed alone. A p-value that the stages could not reach has the note
#' that it is an upper bound.
#'
#' The p-values stay valid: a site that follows the null model is significant no more often than the
#' level allows. The proof takes the number of runs in each stage as fixed in advance. So it has a
#' gap where the limit on work cuts the runs, because their number then depends on the other sites.
#'
#' For a tail \eqn{p}, the relative error of splitting is about
#' \eqn{\sqrt{\log_2(1/p) / 999}}{sqrt(log2(1/p) / 999)}: 13% at 1e-5, 17% at 1e-9 and 45% at 1e-60.
#' It is far worse in a pool with separate clusters of similar species, each of which can supply
#' extreme communities. In one such pool, true tails of 1e-9 came back near 1e-3, noted as upper
#' bounds, and two tails without that note were 7 and 26 times too large. Such errors cost power,
#' but do not make the test invalid.
#'
#' # Conclusions about all sites
#'
#' Do not pass the effect sizes to `t.test()` or `lm()`. Sites share species, so their effect sizes
#' are not independent. On real surveys whose traits had been shuffled among the species, those
#' tests were significant at the 5% level in most trials. [trend_test()] tests the mean of all
#' sites, a slope or a difference between groups, and allows for the shared species.
#'
#' # Null models
#'
#' `r null_models_table()`
#'
#' @inheritParams observed_diversity
#' @param null A string: one of the models in the table below, which [traitnull-null-models]
#'   explains. It may also be null tables of your own, whose number then replaces `runs`: a list of
#'   them, the result of vegan's `permatswap()`, or an array of sites by species by runs, as from
#'   its `simulate(nullmodel(...))`.
#' @param prob,abundance A numeric vector with a value for each species in the pool, or `NULL`: its
#'   probability of occurrence, or its abundance. Give at most one. See [expected_mpd()]. With
#'   `unmatched = "drop"`, it may also name species that the pool lacks.
#'
#'   `prob` may also be a table of sites by species, in any form that `communities` takes, as
#'   dispersal kernels and distribution models give. Each site then draws with its own row, and its
#'   `pool_size` counts the species above 0 there. Rows are matched as those of `site_pools` are.
#'   A species that a row lacks has probability 0, and a message says if it is present there.
#' @param site_pools The candidates of each site, in any form that `communities` takes and read as
#'   presence, or `NULL` for the whole pool. Its rows are matched by name to the sites or to
#'   `region`. One vector of names is the pool of every site.
#' @param region A vector with the name of each site's row in `site_pools` or in a table of `prob`,
#'   or `NULL`. The occupancy null is fitted, and tables are shuffled, within each region; those
#'   need no `site_pools`.
#' @param iterations A whole number of steps from one shuffled table to the next, or `NULL` for
#'   enough to mix every site. A site that is far richer than the others needs many. The default
#'   stops at about a minute for 999 runs, or at four times what a typical site needs if that is
#'   more, and a message says so when that is too few.
#' @param method A string, as in [expected_mpd()]. It governs the null mean and standard deviation
#'   only.
#' @param epsilon A number between 0 and 1: the relative error allowed in approximate moments.
#' @param runs A whole number of random draws, or `"auto"`. With 0 nothing is simulated, p-values
#'   included, and exact algorithms may take all the work that [traitnull-limits] allows.
#' @return A data frame of class `traitnull_test`. It has a row per site, in the order given, for
#'   one measure after another.
#'
#'   * `site`, `measure`, `richness`, `observed`: as in [observed_diversity()].
#'   * `null_mean`, `null_sd`, `ses`, `p_lower`, `p_upper`, `p_value`: the test.
#'   * `note`: why `ses` is `NA`, or that the p-value is an upper bound.
#'     The note that the null has no spread appears only where that is certain, since draws that all
#'     had the same value may have missed a rare species.
#'   * `null`, `pool_size`, `n_axes`, `abundance_weighted`, `n_dropped`: what was tested. `n_axes`
#'     is `NA` for distances.
#'   * `mean_method`, `sd_method`, `mean_error`, `sd_error`: how the moments were obtained, as in
#'     [expected_mpd()].
#'   * `runs`: the number of random draws behind the p-values, without those of splitting; 0 if the
#'     p-values are exact. Draws on which the measure has no value are left out.
#'   * `p_method`, `p_error`: how `p_value` was obtained (`"exact"`, `"simulate"` or
#'     `"splitting"`), and its standard error.
#'   * `ses_probit`: `qnorm()` of the lower tail, with ties halved. Use it in place of `ses` where
#'     the null is skewed. A hull's `ses` cannot fall below `-null_mean / null_sd`, so a site with p
#'     = 0.002 can have an `ses` of -0.8. Its precision is limited by that of the p-value.
#'   * `abundance_dropped`: as in [observed_diversity()].
#' @seealso [trend_test()]; [plot.traitnull_test()]; [ses_mpd()] for scripts written for picante.
#'
#'   The pages `p-values.md`, `simulation.md` and `occupancy.md` explain the p-values, the random
#'   draws and the occupancy null (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(aviurba, package = "ade4")
#' space <- trait_space(aviurba$traits)
#' set.seed(1)
#' null_test(space, aviurba$fau, c("mpd", "hull_volume"), axes = c(hull_volume = 2))
#'
#' # Exact effect sizes alone, with common species kept common.
#' null_test(space, aviurba$fau, null = "occupancy", runs = 0)
null_test <- function(
  pool,
  communities,
  measure = "mpd",
  ...,
  null = "fixed_size",
  prob = NULL,
  abundance = NULL,
  site_pools = NULL,
  region = NULL,
  iterations = NULL,
  abundance_weighted = FALSE,
  axes = NULL,
  method = "auto",
  epsilon = 0.05,
  runs = 999,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  check_given(communities)
  weighted <- check_flag(abundance_weighted, "abundance_weighted")
  measures <- check_measures(measure, weighted)
  request <- as_request(method, epsilon, runs)
  inputs <- read_site_inputs(pool, communities, measures, axes, unmatched, weighted)
  if (missing(abundance_weighted)) {
    announce_means_on_presence(inputs$measures, inputs$sites)
  }

  null_arguments <- list(
    prob = prob,
    abundance = abundance,
    site_pools = site_pools,
    region = region,
    iterations = iterations
  )
  build_design <- function(setting) design_for_sites(null, setting, null_arguments)
  test_group <- function(measures, sites, design) {
    found <- test_sites(measures, sites, design, request)
    Map(test_columns, found, measures, list(sites), list(design))
  }
  parts <- map_null_designs(inputs, request, build_design, test_group)

  result <- stack_results(parts, length(inputs$sites$sites), "traitnull_test")
  unseen <- sum(tabulate(inputs$sites$table$species, inputs$pool$size) == 0)
  structure(
    result,
    pool = c(size = inputs$pool$size, unseen = unseen),
    settled = if (request$adaptive) TRUE
  )
}

# One measure's columns of the result, from the core's columns `found`.
test_columns <- function(found, measure, sites, design) {
  found$note <- notes_at(found$note, sites)
  c(
    list(
      site = sites$sites,
      measure = measure$name,
      richness = sites$table$richness,
      observed = found$observed
    ),
    null_test_columns(found, measure, design, sites)
  )
}
