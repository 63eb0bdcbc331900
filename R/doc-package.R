#' @description
#' The package tests whether the functional diversity of a community is unusual for a random draw
#' from its species pool, with exact null moments in place of a thousand shuffles wherever they
#' exist.
#'
#' * [trait_distance()] and [trait_space()] turn traits into distances and coordinates, which
#'   [space_quality()] and [axis_traits()] judge and explain.
#' * [observed_diversity()] measures sites, and [null_test()] gives each an effect size and a
#'   p-value.
#' * [beta_diversity()] and [beta_test()] do the same for pairs of sites.
#' * [trend_test()] tests all sites together, for their mean or for a trend along a gradient.
#' * [expected_loss()] gives the diversity that is left after a loss of species, and
#'   [species_contribution()] says which species matter most.
#' * [expected_mpd()] and its relatives give the mean and spread of a measure under a null model.
#' * [ses_mpd()], [ses_mntd()] and [ses_pd()] serve scripts written for picante.
#'
#' [traitnull-inputs], [traitnull-measures], [traitnull-null-models] and [traitnull-limits] apply to
#' all of them, and [traitnull-methods] says where their mathematics is explained.
#' `vignette("traitnull")` is the place to start.
#'
#' @references Tsirogiannis, C., Staals, F. and Pellissier, V. (2018). Computing the expected value
#'   and variance of geometric measures. *ACM Journal of Experimental Algorithmics* 23,
#'   2.4:1-2.4:32.
#' @useDynLib traitnull, .registration = TRUE
#' @importFrom rlang %||%
#' @keywords internal
"_PACKAGE"
