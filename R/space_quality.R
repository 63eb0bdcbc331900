#' How well a trait space keeps the distances
#'
#' Compares the distances on the first axis, on the first two and so on with the true distances that
#' the space was made from. Use it to choose the number of axes, and to justify that choice.
#'
#' Leaving out axes shrinks distances, and short ones most, so a space can explain over 90% of the
#' variation and still halve the distance to the nearest neighbour. Where the true distances are not
#' Euclidean, as plain Gower's are not, further axes stretch them instead, and the errors pass
#' through a minimum. That is the number of axes that mFD would choose. Hulls also need fewer axes
#' than the poorest site has species.
#'
#' @param space A [trait_space()].
#' @param ... Must be empty. Name every argument after it.
#' @param distances A `dist`, or another pool with the true distances; `NULL` for those of the
#'   space's own traits. A space that was made from distances does not keep them, and needs this.
#' @return A data frame of class `traitnull_quality`, with a row for each number of axes.
#'
#'   * `axes`: that number.
#'   * `explained`: their share of the variation, or `NA` where the space's `total` is.
#'   * `mad`, `rmsd`: the mean absolute error of the distances, and the root of the mean squared
#'     one.
#'   * `mad_scaled`: `mad`, once the longest distance has been stretched to the true longest.
#'   * `nearest`: the mean distance to the nearest neighbour, divided by its true value.
#' @references Maire, E., Grenouillet, G., Brosse, S. and Villéger, S. (2015). How many dimensions
#'   are needed to accurately assess functional diversity? A pragmatic approach for assessing the
#'   quality of functional spaces. *Global Ecology and Biogeography* 24, 728-740.
#' @seealso [axis_traits()] for what the axes mean; [plot.traitnull_quality()].
#'
#'   The page `ordination.md` gives the formulas (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(tarentaise, package = "ade4")
#' quality <- space_quality(trait_space(tarentaise$traits, fuzzy = TRUE, distance = "gower"))
#' head(quality)
#' plot(quality)
space_quality <- function(space, ..., distances = NULL) {
  check_dots(...)
  check_given(space)
  own <- check_space(space)
  truth <- if (is.null(distances)) true_distances(space) else as_pool(distances, "distances")
  if (!is.null(distances)) {
    check_no_gaps(truth)
    truth <- pool_in_order(truth, own)
  }
  check_quality_work(own)
  points <- own$points[truth$order %||% seq_len(own$size), , drop = FALSE]
  axes <- seq_len(ncol(points))
  explained <- pmin(cumsum(space$eigenvalues)[axes] / space$total, 1)
  found <- call_core(quality_job("quality", points, truth), "Comparing distances")
  new_result(c(list(axes = axes, explained = explained), found), length(axes), "traitnull_quality")
}

# The pool of the traits that the space was made from, whose distances are the true ones.
true_distances <- function(space) {
  traits <- traits_of_space(space)
  if (is.null(traits) || isTRUE(space[["from_distances"]])) {
    refuse(
      "The quality of a space needs the distances that it was made from.",
      "`space` holds no traits that give them, as when it was made from distances.",
      "Pass them as `distances`, or make the space again from the table of traits."
    )
  }
  traits_pool(traits)
}

# Adds to the pool `truth` the element `order`, which has for each of its species the row in the
# pool `own`.
pool_in_order <- function(truth, own) {
  rows <- stats::setNames(seq_len(own$size), own$species)
  truth$order <- values_for(rows, truth$species, truth$size, "space", owner = "`distances`")
  truth
}

check_quality_work <- function(pool) {
  work <- as.double(pool$size)^2 * ncol(pool$points)
  if (work > max_work()) {
    refuse_work(
      "Comparing all pairs of species would take too long.",
      "Judge a sample, as in `space[sample(nrow(space$points), 20000), ]`.",
      work
    )
  }
}
