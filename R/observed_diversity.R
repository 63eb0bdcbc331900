#' Measure the diversity of communities
#'
#' Computes the value of one or more measures at each site. [null_test()] also says whether it is
#' unusual.
#'
#' @inheritParams expected_mpd
#' @param communities The sites: a matrix, data frame or sparse matrix of sites by species, a long
#'   table, a list of name vectors, or one site as a vector. See [traitnull-inputs].
#' @param measure A character vector of the measures in [traitnull-measures], or a list of them and
#'   of named functions of your own.
#' @param abundance_weighted `TRUE` or `FALSE`: whether species count by their abundance at the
#'   site. A measure without a weighted form is then computed on presence, beside one that has it.
#' @param axes A whole number of leading axes to keep, a character vector of column names, or `NULL`
#'   for all. A named number, as in `c(hull_volume = 3)`, limits that measure alone.
#' @param unmatched A string. For a species that is present but not in the pool, `"error"` stops,
#'   and `"drop"` leaves it out and counts it in `n_dropped`.
#' @return A data frame of class `traitnull_observed` with the columns `site`, `measure`,
#'   `richness`, `n_dropped`, `observed`, `abundance_dropped` (the share of the site's abundance
#'   that the dropped species had), `note` (why `observed` is `NA`) and `abundance_weighted`. It has
#'   a row per site, in the order given, for one measure after another.
#' @seealso The pages `extremal.md`, `neighbours.md` and `additive.md` explain how hulls, disks,
#'   MNTD, evenness and divergence are computed (see [traitnull-methods]).
#' @export
#' @examples
#' pool <- rbind(A = c(0, 0), B = c(1, 0), C = c(0, 2), D = c(3, 3), E = c(2, 1))
#' sites <- list(wood = c("A", "B", "C", "D"), heath = c("B", "E"))
#' observed_diversity(pool, sites, c("mpd", "hull_volume"))
#' observed_diversity(pool, c(A = 1, B = 2, C = 3, D = 4), "fdis", abundance_weighted = TRUE)
observed_diversity <- function(
  pool,
  communities,
  measure = "mpd",
  ...,
  abundance_weighted = FALSE,
  axes = NULL,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  check_given(communities)
  weighted <- check_flag(abundance_weighted, "abundance_weighted")
  measures <- check_measures(measure, weighted)
  inputs <- read_site_inputs(pool, communities, measures, axes, unmatched, weighted)
  if (missing(abundance_weighted)) {
    announce_means_on_presence(inputs$measures, inputs$sites)
  }

  parts <- map_measure_groups(inputs, function(measures, sites) {
    Map(observed_columns, analyse_sites("observe", measures, sites), measures, list(sites))
  })
  stack_results(parts, length(inputs$sites$sites), "traitnull_observed")
}

# One measure's columns of the result, from the core's columns `found`.
observed_columns <- function(found, measure, sites) {
  list(
    site = sites$sites,
    measure = measure$name,
    richness = sites$table$richness,
    n_dropped = sites$n_dropped,
    observed = found$observed,
    abundance_dropped = sites$abundance_dropped,
    note = notes_at(found$note, sites),
    abundance_weighted = measure$weighted
  )
}
