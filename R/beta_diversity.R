#' Measure how sites differ in their traits
#'
#' Computes the dissimilarity of each pair of sites. [beta_test()] also says whether it is unusual,
#' and [as_dist()] hands it to `adonis2()`, `mantel()` or `hclust()`.
#'
#' Let \eqn{d_{ij}} be the distance between species \eqn{i} and \eqn{j}, and let \eqn{f_i} and
#' \eqn{g_j} be their relative abundances at the first and the second site. Without
#' `abundance_weighted`, all species of a site have the same relative abundance.
#'
#' * `"beta_mpd"` is \eqn{\sum_i \sum_j f_i g_j d_{ij}}, the mean distance from one site's species
#'   to the other's (Webb and others 2008). It mostly reflects how varied each site is, and it is
#'   above 0 even between a site and itself. It equals picante's `comdist()`.
#' * `"rao_dissimilarity"` is beta-MPD minus the mean of the two sites' beta-MPD with themselves
#'   (Rao 1982). It is 0 for identical sites, and grows as their typical species move apart.
#' * `"beta_mntd"` is the mean distance from each species to the nearest in the other site, which is
#'   0 for one that they share (Webb and others 2008). It reflects replacement among close pairs,
#'   and falls with richness. On presence all species count alike, and with abundances each site
#'   counts half. It equals picante's `comdistnt()` with its default of
#'   `exclude.conspecifics = FALSE`.
#' * `"hull_sorensen"` and `"hull_jaccard"` compare the convex hulls, on 1 to 5 axes (Villéger and
#'   others 2013). With \eqn{V} the volume that both hold and \eqn{X \le Y} what each holds alone,
#'   they are \eqn{(X + Y) / (2V + X + Y)} and \eqn{(X + Y) / (V + X + Y)}. Add `_turnover` for the
#'   part that comes of replacement, which has \eqn{X} in place of \eqn{Y}, or `_nestedness` for the
#'   rest. They depend only on the outermost species, and equal betapart's `functional.beta.pair()`.
#' * `"branch_sorensen"` and `"branch_jaccard"`, also with `_turnover` and `_nestedness`, compare in
#'   the same way the branches that join each site's species to the root of a tree or a dendrogram.
#'   They use presence, and equal betapart's `phylo.beta.pair()`. The first is one less PhyloSor.
#'   The second is unweighted UniFrac, as in picante's `unifrac()`, and may be called `"unifrac"`.
#'   The path to the root counts, so the root matters, and so does pruning that removes it.
#'
#' A hull is flat if it has no volume, as when a site has no more species than there are axes. A
#' pair with one flat hull has a dissimilarity of 1, and `NA` for its turnover and nestedness. A
#' pair with two flat hulls has `NA` for the dissimilarity too.
#'
#' A pair with an empty site has `NA` for every measure, where picante's `unifrac()` gives 1.
#' `vignette("other-packages")` lists the other differences from picante and betapart.
#'
#' @inheritParams observed_diversity
#' @param measure A character vector of the measures below.
#' @param pairs A matrix or data frame with two columns of sites, for before and after or for
#'   neighbours; or `NULL` for all pairs. Numbers are positions, unless sites have numbers for
#'   names.
#' @return A data frame of class `traitnull_beta` with the columns `site_1`, `site_2`, `measure`,
#'   `richness_1`, `richness_2`, `shared` (the species that both have), `observed`, `note`,
#'   `index_1` and `index_2`. The last two are the positions of the sites in `communities`, from
#'   which [as_dist()] and `plot()` take the order of the sites. There is a row per pair, in the
#'   order of `pairs` or of a `dist`, for one measure after another.
#' @references Baselga, A. (2010). Partitioning the turnover and nestedness components of beta
#'   diversity. *Global Ecology and Biogeography* 19, 134-143.
#'
#'   Baselga, A. (2012). The relationship between species replacement, dissimilarity derived from
#'   nestedness, and nestedness. *Global Ecology and Biogeography* 21, 1223-1232.
#'
#'   Rao, C. R. (1982). Diversity and dissimilarity coefficients: a unified approach. *Theoretical
#'   Population Biology* 21, 24-43.
#'
#'   Villéger, S., Grenouillet, G. and Brosse, S. (2013). Decomposing functional beta-diversity
#'   reveals that low functional beta-diversity is driven by low functional turnover in European
#'   fish assemblages. *Global Ecology and Biogeography* 22, 671-681.
#'
#'   Webb, C. O., Ackerly, D. D. and Kembel, S. W. (2008). Phylocom: software for the analysis of
#'   phylogenetic community structure and trait evolution. *Bioinformatics* 24, 2098-2100.
#' @seealso The page `between-sites.md` explains how the measures are computed (see
#'   [traitnull-methods]).
#' @export
#' @examples
#' pool <- rbind(A = c(0, 0), B = c(1, 0), C = c(0, 2), D = c(3, 3), E = c(2, 1))
#' sites <- list(wood = c("A", "B", "C", "D"), heath = c("B", "C", "E"), marsh = c("A", "D", "E"))
#' beta_diversity(pool, sites, c("beta_mntd", "hull_jaccard"))
beta_diversity <- function(
  pool,
  communities,
  measure = "beta_mpd",
  ...,
  pairs = NULL,
  abundance_weighted = FALSE,
  axes = NULL,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  check_given(communities)
  weighted <- check_flag(abundance_weighted, "abundance_weighted")
  measures <- check_beta_measures(measure, weighted)
  unmatched <- check_unmatched(unmatched)
  pool <- as_pool(pool)
  sites <- as_communities(communities, pool, unmatched, weighted = weighted)
  pairs <- as_site_pairs(pairs, sites, length(measures))

  run <- function(measures) {
    call_core(between_job("observe_pairs", measures, sites, pairs, max_work = max_work()))
  }
  finish <- function(found, measure, at) found["note"]
  compare_pairs(plan_measures(pool, measures, axes), sites, pairs, run, finish, "traitnull_beta")
}
