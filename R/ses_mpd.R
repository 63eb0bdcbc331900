#' Effect sizes for scripts written for picante
#'
#' `ses_mpd()` and `ses_mntd()` stand in for picante's `ses.mpd()` and `ses.mntd()`. They have the
#' same arguments, row names and columns, but exact null moments where those exist. [null_test()]
#' has more measures and null models.
#'
# nolint start: line_length_linter.
#' | `null.model` | Draws | Moments |
#' |---|---|---|
#' | `"taxa.labels"`, `"phylogeny.pool"` | the site's richness, from all species in `dis` | exact, but for the sd of MNTD on a large pool |
#' | `"richness"`, `"sample.pool"` | the same, from the columns of `samp`, empty ones included | the same |
#' | `"frequency"` | each species keeps its occurrences; richness varies | simulated |
#' | `"independentswap"` | `iterations` swaps of the observed table, which keep both | simulated |
#' | `"trialswap"` | `iterations` attempts at such a swap | simulated |
# nolint end
#'
#' The results differ from picante's by more than simulation error in these ways:
#'
#' * Draws are uniform. picante's `"richness"`, `"sample.pool"` and `"frequency"` favour some orders
#'   of the table, and more runs do not remove that bias. With the species sorted by their trait, it
#'   moved the null mean of MPD by up to about 0.2 standard deviations.
#' * Values that are equal up to rounding tie, and an undefined value is `NA`, never `NaN`.
#' * A table that allows no swap is an error.
#' * `"independentswap"` takes one swap more in half of the runs, because on some tables an even
#'   number of swaps can reach only half of the arrangements.
#'
#' Each draw starts from the observed table and a swap moves two presences, so the default of 1,000
#' swaps leaves a large table much as it was, and the effect sizes too near 0. Where the swaps are
#' too few to mix every site, a message says how many `iterations` would do.
#'
#' @param samp The communities: a matrix or data frame of sites by species, or another form in
#'   [traitnull-inputs].
#' @param dis The distances between species: a `dist` or a square matrix. Any other pool will do.
#' @param null.model A string: one of the models below, or the start of its name. The other
#'   models of [null_test()] work too, if they need no `prob`.
#' @param abundance.weighted `TRUE` or `FALSE`: whether species count by their abundance at the
#'   site.
#' @param runs A whole number of random draws. With 0 only the exact columns are filled.
#' @param iterations A whole number of swaps, or of attempts, per draw.
#' @return A data frame with a row per site and the columns `ntaxa`, `mpd.obs`, `mpd.rand.mean`,
#'   `mpd.rand.sd`, `mpd.obs.rank`, `mpd.obs.z`, `mpd.obs.p` and `runs`, with `mntd` for `mpd` in
#'   `ses_mntd()`. The rank is that of the observed value among itself and the draws, ties averaged.
#'   The p-value is the rank over `runs + 1`: a **lower** tail, which is small where species
#'   cluster. The attribute `"method"` says how the null mean and sd were obtained.
#' @references Kembel, S. W., Cowan, P. D., Helmus, M. R., et al. (2010). Picante: R tools for
#'   integrating phylogenies and ecology. *Bioinformatics* 26, 1463-1464.
#' @seealso The pages `pairwise.md` and `neighbours.md` derive the exact moments, and
#'   `simulation.md` explains the shuffles (see [traitnull-methods]).
#' @export
#' @examples
#' distances <- dist(scale(USArrests))
#' sites <- rbind(a = rep(c(1, 0), c(8, 42)), b = rep(c(0, 3, 1, 0), c(30, 5, 10, 5)))
#' colnames(sites) <- rownames(USArrests)
#' set.seed(1)
#' ses_mpd(sites, distances)
#' ses_mntd(sites, distances, abundance.weighted = TRUE)
# nolint start: object_name_linter. The arguments are picante's.
ses_mpd <- function(
  samp,
  dis,
  null.model = "taxa.labels",
  abundance.weighted = FALSE,
  runs = 999,
  iterations = 1000
) {
  picante_pairwise("mpd", samp, dis, null.model, abundance.weighted, runs, iterations)
}

#' @rdname ses_mpd
#' @export
ses_mntd <- function(
  samp,
  dis,
  null.model = "taxa.labels",
  abundance.weighted = FALSE,
  runs = 999,
  iterations = 1000
) {
  picante_pairwise("mntd", samp, dis, null.model, abundance.weighted, runs, iterations)
}
# nolint end
