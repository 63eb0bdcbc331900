#' Test whether sites differ more than chance would make them
#'
#' For each pair of sites and measure, this gives the observed dissimilarity, its null mean and
#' standard deviation, the effect size and a p-value, as in [null_test()]. The effect size of
#' `"beta_mpd"` is betaNRI, and that of `"beta_mntd"` betaNTI (Stegen and others 2012), with no
#' change of sign: it is positive where sites differ more than expected.
#'
#' `null = "fixed_size"` shuffles the species' labels, which keeps both richnesses, the species in
#' common and the abundances. Beta-MPD, Rao's dissimilarity and beta-MNTD then have an exact mean
#' and standard deviation, so `runs = 0` gives their effect sizes for millions of pairs in seconds.
#'
#' The standard deviation of beta-MNTD is exact for pools of up to about 500 species, and for larger
#' ones if the sites are rich. Beyond that it rests on each species' nearest neighbours. It is then
#' labelled approximate, and `sd_error` is a strict bound, usually far above the true error. It is
#' simulated for sites with too few species for that approximation, and where the approximation
#' would take longer than the `runs` do. The moments of the measures of hulls and branches are
#' always simulated, and so are all moments under the other null models.
#'
#' Against the whole pool, the sites of one region look alike merely because they share that
#' region's species. With `site_pools`, the labels are shuffled within the union of the two sites'
#' pools, which is the same as pruning the pool by hand for each two regions, except that a tree
#' keeps its root. The column `pool_size` counts that union. Pairs with the same union share their
#' work, so a pool for each region costs far less than one for each site. If exact moments for all
#' unions would pass the limit on work, they are simulated, and `method = "exact"` is refused. These
#' runs use threads, but not the workers of a future plan.
#'
#' Pairs that share a site are not independent, so do not count significant pairs as if they were.
#' Sites also share species, so `t.test()`, `lm()` and even Mantel's test on these effect sizes are
#' significant far too often when the traits mean nothing. [trend_test()] allows for that, but it
#' tests values of sites and not of pairs. [as_dist()] says what to do with pairs.
#'
#' @inheritParams beta_diversity
#' @inheritParams null_test
#' @param measure A character vector of the measures in [beta_diversity()].
#' @param null A string: `"fixed_size"`, or a model of [null_test()] that shuffles the table. It may
#'   also be null tables of your own, in the forms that [null_test()] takes.
#' @param site_pools The species that could be at each site, as in [null_test()], or `NULL` for the
#'   whole pool. It is for `null = "fixed_size"`.
#' @param region A vector with the name of each site's row in `site_pools`, or `NULL`. The models
#'   that shuffle the table do so within each region.
#' @param method A string. `"auto"` takes the best source of each moment that is affordable,
#'   `"approximate"` simulates none, `"exact"` takes only exact ones, and `"simulate"` only
#'   simulated ones.
#' @param runs A whole number of random tables. With 0 nothing is simulated, p-values included.
#' @return A data frame of class `traitnull_beta_test`: the columns of [beta_diversity()] up to
#'   `observed`, then those of [null_test()], and then `index_1` and `index_2`. `n_dropped` is the
#'   sum for the two sites, and `abundance_dropped` the larger of their shares.
#' @references Stegen, J. C., Lin, X., Konopka, A. E. and Fredrickson, J. K. (2012). Stochastic and
#'   deterministic assembly processes in subsurface microbial communities. *ISME Journal* 6,
#'   1653-1664.
#' @seealso [as_dist()]; [plot.traitnull_beta()].
#'
#'   The page `between-sites.md` derives the moments (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(aviurba, package = "ade4")
#' tests <- beta_test(trait_distance(aviurba$traits), aviurba$fau, "beta_mntd", runs = 0)
#' tests
#' plot(tests)
#'
#' # Shared branches of a dendrogram, with one pool for the sites near fields and one for the rest.
#' tree <- hclust(trait_distance(aviurba$traits), "average")
#' setting <- aviurba$mil$fields
#' pools <- rowsum(aviurba$fau, setting)
#' set.seed(1)
#' beta_test(tree, aviurba$fau, "branch_sorensen_turnover", site_pools = pools, region = setting)
beta_test <- function(
  pool,
  communities,
  measure = "beta_mpd",
  ...,
  pairs = NULL,
  null = "fixed_size",
  site_pools = NULL,
  region = NULL,
  iterations = NULL,
  abundance_weighted = FALSE,
  axes = NULL,
  method = "auto",
  runs = 999,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  check_given(communities)
  weighted <- check_flag(abundance_weighted, "abundance_weighted")
  measures <- check_beta_measures(measure, weighted)
  request <- as_request(method, 0.05, runs, may_adapt = FALSE)
  unmatched <- check_unmatched(unmatched)
  pool <- as_pool(pool)
  sites <- as_communities(communities, pool, unmatched, weighted = weighted)
  pairs <- as_site_pairs(pairs, sites, length(measures))
  setting <- list(pool = pool, sites = sites, weighted = weighted, unmatched = unmatched)
  null_arguments <- list(site_pools = site_pools, region = region, iterations = iterations)
  design <- design_for_pairs(null, setting, null_arguments)
  request <- with_given_runs(design, request)

  run <- function(measures) test_pairs(measures, sites, pairs, design, request)
  finish <- function(found, measure, at) {
    dropped <- list(
      n_dropped = of_both_sites(sites$n_dropped, at, `+`),
      abundance_dropped = of_both_sites(sites$abundance_dropped, at, pmax)
    )
    design$pool_sizes <- found[["pool_size"]]
    null_test_columns(found, measure, design, dropped)
  }
  result <- compare_pairs(
    plan_measures(pool, measures, axes),
    sites,
    pairs,
    run,
    finish,
    c("traitnull_beta_test", "traitnull_beta")
  )
  if (request$runs > 0) {
    announce_poor_mixing(design)
  }
  result
}

# The core's columns for `measures` of one family, with the pairs of one measure after another.
test_pairs <- function(measures, sites, pairs, design, request) {
  job <- function(task, ...) between_job(task, measures, sites, pairs, request = request, ...)
  if (is.null(design$site_pools)) {
    return(run_analysis(job("test_pairs", null = design$job)))
  }
  found <- call_core(job("test_pairs_within_pools", site_pools = site_pools_job(design$site_pools)))
  in_order <- order(found$row)
  lapply(found, function(column) if (length(column) == 1) column else column[in_order])
}
