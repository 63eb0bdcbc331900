#' Effect sizes of Faith's PD, for scripts written for picante
#'
#' Stands in for picante's `ses.pd()`, with the same arguments, row names and columns. The null mean
#' and standard deviation are exact, except under the models that shuffle the table. [ses_mpd()]
#' describes the models, and where the results differ from picante's.
#'
#' An empty site has `NA`, where picante gives 0. The exception is `"frequency"`, which can draw an
#' empty site: under that model, empty sites and empty draws both count as 0.
#'
#' @inheritParams ses_mpd
#' @param tree A `phylo` with branch lengths, or an `hclust`. Its root is where it is stored, even
#'   if ape calls it unrooted.
#' @param null.model A string: one of the models of [ses_mpd()], or the start of its name.
#' @param include.root `TRUE` or `FALSE`: whether the branches from the root down to the species'
#'   last common ancestor count. Without them, one species has no value.
#' @return A data frame like that of [ses_mpd()], with `pd` for `mpd` in the names of its columns.
#' @references Faith, D. P. (1992). Conservation evaluation and phylogenetic diversity. *Biological
#'   Conservation* 61, 1-10.
#' @seealso The page `additive.md` derives the exact moments, and `simulation.md` explains the
#'   shuffles (see [traitnull-methods]).
#' @export
#' @examples
#' tree <- hclust(dist(scale(USArrests)), "average")
#' set.seed(1)
#' ses_pd(list(south = c("Alabama", "Georgia", "Florida"), mixed = c("Alaska", "Iowa")), tree)
# nolint start: object_name_linter. The arguments are picante's.
ses_pd <- function(
  samp,
  tree,
  null.model = "taxa.labels",
  runs = 999,
  iterations = 1000,
  include.root = TRUE
) {
  check_given(samp)
  check_given(tree)
  core_name <- if (check_flag(include.root, "include.root")) "branch_length" else "spanning_length"
  if (!is_tree(tree)) {
    refuse(
      "`tree` must be a `phylo` or an `hclust`.",
      it_is(tree),
      "From traits, make one with `hclust(trait_distance(traits), \"average\")`."
    )
  }
  measure <- list(
    name = "pd",
    facts = list(name = core_name),
    pool = as_pool(tree, "tree"),
    weighted = FALSE
  )
  picante_test(measure, samp, null.model, runs, iterations)
}
# nolint end
