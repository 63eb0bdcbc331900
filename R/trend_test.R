#' One test for all sites
#'
#' Tests whether the sites' effect sizes differ from 0 on average, and whether they change with
#' variables such as altitude or treatment. Use it in place of `t.test()` or `lm()` on the result of
#' [null_test()]. Those take the sites as independent, but sites share species, so they find a trend
#' in meaningless traits most of the time.
#'
#' The model is fitted by least squares, and the estimates are those of `lm()`. Each run then
#' shuffles the species' traits once for the whole table, scores every site and fits the model
#' again. Each row gets two p-values, and both must be small:
#'
#' * `p_species` asks whether arbitrary traits could give this result. It is the rank of the
#'   observed table among the shuffles.
#' * `p_sites` asks whether an arbitrary predictor could. It is the p-value of `lm()`, or of
#'   `t.test()` for the mean.
#' * `p_value` is the larger of the two. Report this one.
#'
#' A site's effect size is that of [null_test()], and its null mean and standard deviation stay
#' fixed during the shuffles. Sites that lack a predictor or a value are left out, with a message. A
#' site that has no value in a shuffle counts as its null mean in that run.
#'
#' Each row tests its coefficients with all other terms in the model, as `summary(lm())` does. So
#' where there is an interaction, a main effect is that at the other factor's first level, or where
#' the other variable is 0.
#'
#' # Paired and nested designs
#'
#' * Give `blocks` where the predictor varies *within* groups of sites, as with before and after at
#'   each location. The blocks' means are removed, as if they were a factor in `formula`. The row
#'   `"(mean)"` takes no account of them.
#' * Give `clusters` where the predictor belongs to a whole group, as with several plots on each
#'   farm. The model is then fitted to the clusters' means. Without that, the plots count as
#'   independent evidence, and the test rejects far too often.
#'
#' # Null models
#'
#' * `"fixed_size"` shuffles the traits among all species of the pool.
#' * `"occupancy"` shuffles them among species that occur at similar numbers of sites, in classes of
#'   at least five. Use it where common species may be alike for reasons that are not your question.
#' * With `site_pools`, traits are shuffled among the species that belong to exactly the same pools.
#'   Many different pools leave small classes, and so little power.
#'
#' The other nulls of [null_test()] are refused. They break the link between species and sites,
#' which makes meaningless traits look significant.
#'
#' # What the test does not protect against
#'
#' It shows that traits and predictor are associated, and not that one causes the other.
#'
#' * **A spatially smooth predictor.** If traits truly vary in space, any smooth variable such as
#'   latitude will be associated with them, relevant or not. Take the larger of `p_species` and the
#'   p-value of a spatial test, such as Moran spectral randomisation in the package adespatial. Or
#'   give distant groups of sites as `clusters`.
#' * **Clades that share both traits and niches.** The shuffle takes species as independent, so a
#'   trait that merely marks a clade can be significant. Repeat the test within large clades, and
#'   see whether the trend holds in each.
#'
#' @inheritParams null_test
#' @param formula A one-sided formula, as for [lm()]: numbers, factors, interactions and functions
#'   such as [poly()]. `~ 1` asks only about the mean.
#' @param data A data frame of the sites' variables, or `NULL` to look for them in the environment
#'   of `formula`. Rows are matched to the sites by a column `site`, or by row names, or by another
#'   column that holds the sites' names. Otherwise they are matched by position. Every site needs a
#'   row, and a message names the rows that belong to no site.
#' @param blocks,clusters A string that names a column of `data`, a vector with a label for each
#'   site, or `NULL`. See "Paired and nested designs".
#' @param statistic A function to use in place of `formula`, or `NULL`. It gets one number for each
#'   site, in the order of the sites and `NA` where there is none. It returns named numbers, such as
#'   the coefficients of a mixed model. Their rows have only `p_species`: report the larger of that
#'   and the model's own p-value.
#' @param value A string: `"ses"` for coefficients in standard deviations of the sites' nulls, or
#'   `"observed"` for coefficients in the measure's units. Either way the tests are of the
#'   difference from the sites' null means, so a trend that richness alone explains is not
#'   significant.
#' @param null A string: `"fixed_size"` or `"occupancy"`.
#' @param region A vector with the name of each site's row in `site_pools`, a string that names such
#'   a column of `data`, or `NULL`.
#' @param runs A whole number of shuffles. Where the sites' null moments are simulated, they take as
#'   many further draws. With 0 there is no `se`, `p_species` or `p_value`.
#' @return A data frame of class `traitnull_trend`. Each measure has a row `"(mean)"` for the mean
#'   of its sites, a row for each coefficient, and a joint row for each term with several
#'   coefficients, such as a factor. Measures in one call are scored on the same shuffles.
#'
#'   * `measure`, `term`: what was tested.
#'   * `df`: the number of coefficients that the row tests.
#'   * `sites`: the number of sites that were used.
#'   * `estimate`, `se`: the coefficient, and a standard error that counts the variation among both
#'     species and sites. They are `NA` in joint rows.
#'   * `null_mean`, `null_sd`: the moments of the coefficient under the shuffle. They are exact for
#'     MPD, centroid distance and means of a trait, if all species are in one class.
#'   * `p_species`, `p_sites`, `p_value`: the tests.
#'   * `note`: why a row has no `p_value`.
#'   * `null`, `pool_size`, `n_axes`, `abundance_weighted`: as in [null_test()]. `pool_size` is `NA`
#'     if the sites' pools differ in size.
#'   * `mean_method`, `sd_method`, `mean_error`, `sd_error`: how `null_mean` and `null_sd` were
#'     obtained, as in [expected_mpd()].
#'   * `runs`, `p_error`: the number of shuffles, and the standard error of `p_species`.
#' @references ter Braak, C. J. F., Cormont, A. and Dray, S. (2012). Improved testing of species
#'   traits-environment relationships in the fourth-corner problem. *Ecology* 93, 1525-1526.
#' @seealso [plot.traitnull_trend()]; [null_test()] for each site on its own.
#'
#'   The page `trend.md` derives the test (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(aviurba, package = "ade4")
#' space <- trait_space(aviurba$traits)
#' set.seed(1)
#' trend <- trend_test(space, aviurba$fau, c("mpd", "mntd"), ~ fields + noisy, data = aviurba$mil)
#' trend
#' plot(trend, against = "fields")
#'
#' # Any other statistic of the sites' effect sizes.
#' trend_test(space, aviurba$fau, statistic = function(ses) c(median = median(ses, na.rm = TRUE)))
trend_test <- function(
  pool,
  communities,
  measure = "mpd",
  formula = ~1,
  ...,
  data = NULL,
  blocks = NULL,
  clusters = NULL,
  statistic = NULL,
  value = "ses",
  null = "fixed_size",
  site_pools = NULL,
  region = NULL,
  abundance_weighted = FALSE,
  axes = NULL,
  method = "auto",
  runs = 999,
  unmatched = "error"
) {
  check_trend_arguments(measure, ...names(), runs)
  check_dots(...)
  check_given(pool)
  check_given(communities)
  check_formula(formula)
  if (!is.null(statistic)) {
    given_formula <- if (!identical(formula[[2]], 1)) formula
    check_statistic(statistic, list(formula = given_formula, blocks = blocks, clusters = clusters))
  }
  null <- check_trend_null(null, site_pools, region)
  weighted <- check_flag(abundance_weighted, "abundance_weighted")
  measures <- check_measures(measure, weighted)
  plan <- list(
    statistic = statistic,
    value = check_choice(value, "value", c("ses", "observed")),
    request = as_request(method, epsilon = 0.05, runs, may_adapt = FALSE)
  )
  inputs <- read_site_inputs(pool, communities, measures, axes, unmatched, weighted)
  if (missing(abundance_weighted)) {
    announce_means_on_presence(inputs$measures, inputs$sites)
  }
  if (is.null(statistic)) {
    plan$predictors <- as_predictors(formula, data, blocks, clusters, inputs$sites)
    plan$models <- site_models(plan$predictors, which(plan$predictors$complete))
    check_models(plan$models)
  }
  plan$seed <- if (plan$request$runs > 0) draw_seed() else 0

  region <- region_by_site(region, data, inputs$sites)
  build_design <- function(setting) {
    design_for_sites(null, setting, list(site_pools = site_pools, region = region))
  }
  test_group <- function(measures, sites, design) test_trends(measures, sites, design, plan)
  trends <- map_null_designs(inputs, plan$request, build_design, test_group)
  announce_species_without_trait(inputs$measures)
  announce_sites_without_value(trends, inputs$sites)
  check_some_trend_fits(trends)
  new_trend_result(trends, plan)
}

# Refuses, with the reason, what users carry over from `null_test()` and `lm()`. `dot_names` are the
# names of the arguments that `trend_test()` does not have.
check_trend_arguments <- function(measure, dot_names, runs) {
  if (inherits(measure, "formula")) {
    refuse(
      "`measure` comes before `formula`.",
      remedy = sprintf("Write `formula = %s`.", deparse1(measure))
    )
  }
  chances <- intersect(dot_names, c("prob", "abundance"))
  if (length(chances) > 0) {
    refuse(
      sprintf("%s cannot be used in a test of all sites.", listing(ticked(chances))),
      "The test shuffles the species' traits, and draws no species with unequal chances.",
      "To keep common species common, use `null = \"occupancy\"`.",
      culprits = chances
    )
  }
  if (rlang::is_string(runs, "auto")) {
    refuse(
      "`runs = \"auto\"` is for the tests of single sites.",
      remedy = "Give a number. For p-values below 0.002, use more runs, such as 9999."
    )
  }
}
