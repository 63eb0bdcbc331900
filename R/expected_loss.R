#' Expected diversity after a loss of species
#'
#' Computes how much of a measure each site would keep if it lost species, and what it would keep if
#' the same loss fell on its species at random. [species_contribution()] says which species matter
#' most.
#'
#' | With | There is a row for each | Species are lost |
#' |---|---|---|
#' | `survival` | site | independently, each surviving with its probability |
#' | `order` | site and `size` | lowest first, and at random among equals |
#' | neither | site and `size` | at random |
#'
#' The last is rarefaction by species, or functional rarefaction: the mean and standard deviation of
#' the measure over all subsets of `size` species. It puts sites of different richness on one
#' footing. \pkg{adiv} and \pkg{Rarefy} use the same name for curves over a growing number of plots,
#' which this function does not draw.
#'
#' Abundances are not used. A site that loses all its species has the value 0 for a volume, the
#' disk, branch length and entities. For the other measures, the moments are over the outcomes that
#' leave enough species for a value.
#'
#' **Extinctions are taken as independent.** If one cause strikes similar species together, the true
#' standard deviation is larger, and the true loss may be too. For that case, draw the survivors
#' from your own model and pass them to [observed_diversity()].
#'
#' # Random loss
#'
#' Under `survival`, the comparison shuffles the probabilities among the site's species. As many
#' species are then lost, but regardless of their traits. Along an `order`, it is the rarefaction
#' curve. A `mean` below `random_mean` shows that the species at risk hold more than their share.
#'
#' # What is exact
#'
#' Under `survival` and at random, a moment is exact wherever [expected_diversity()] has it exactly
#' under the Bernoulli and the uniform model. Along an order, the means of MPD, centroid distance,
#' hull and box volume, branch length and entities are exact, and so is every size at which no tie
#' is split. The rest is simulated, with one random ordering in each run for a whole curve.
#' `method = "auto"` also simulates where that is cheaper than an exact algorithm that would take
#' more than about ten seconds. A job past the limit on work in [traitnull-limits] is refused.
#'
#' # A p-value for the loss of a fixed set
#'
#' To ask whether the loss of certain species, such as all the threatened ones, leaves less than
#' chance would, test the survivors against their own site:
#' `null_test(pool, survivors, site_pools = communities)`. Its `p_lower` is the answer. The last
#' example does this.
#'
#' @inheritParams observed_diversity
#' @param unmatched A string. For a species that is not in the pool, `"error"` stops, and `"drop"`
#'   leaves it out of every argument, with a message.
#' @param communities The sites, in any form in [traitnull-inputs]. `NULL` is one site, named
#'   `"pool"`, that holds every species.
#' @param survival Each species' probability of surviving, or `NULL`: one number for all, a numeric
#'   vector with a value for each species in the pool, or a table of sites by species in any form
#'   that `communities` takes. A table needs a value only where a species occurs. A data frame with
#'   one row for each species may stand for the vector, if it has the columns `species` and
#'   `survival`.
#' @param order A numeric vector or an ordered factor with a value for each species in the pool, or
#'   `NULL`. The lowest is lost first, so the levels of Red List categories must start with `"CR"`.
#' @param size A numeric vector: the numbers of species that are left. `NULL` is every number from 1
#'   to the site's richness. It cannot be used with `survival`.
#' @param method A string: `"auto"`, `"exact"` or `"simulate"`. With `"exact"`, a number that has no
#'   exact algorithm is `NA`.
#' @param runs A whole number of random draws, for what is simulated. With 0, those numbers are
#'   `NA`.
#' @return A data frame of class `traitnull_loss`, with the rows of one measure after another.
#'
#'   * `site`, `measure`, `richness`: as in [observed_diversity()].
#'   * `size`: the number of species left. Under `survival` it is the expected number.
#'   * `observed`: the site's value before any loss.
#'   * `mean`, `sd`: the moments of its value after the loss.
#'   * `random_mean`, `random_sd`: the same, had the loss fallen on species at random.
#'   * `note`: why a number is `NA`.
#'   * `mean_method`, `sd_method`, `random_mean_method`, `random_sd_method`, and four columns that
#'     end in `_error`: how each moment was obtained, as in [expected_mpd()].
#' @seealso [plot.traitnull_loss()].
#'
#'   The page `loss.md` derives the moments (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(aviurba, package = "ade4")
#' space <- trait_space(aviurba$traits)
#' sites <- aviurba$fau
#'
#' # As an illustration, the birds that occur at fewer sites are at more risk.
#' occupied <- colSums(sites > 0)
#' survival <- 1 - 0.8 / sqrt(occupied)
#' set.seed(1)
#' kept <- expected_loss(space, sites, "fric", axes = 2, survival = survival)
#' kept
#' plot(kept)
#'
#' # The whole pool, as it loses its rarest species first.
#' plot(expected_loss(space, measure = "fric", axes = 2, order = occupied))
#'
#' # Every site at five species.
#' expected_loss(space, sites, "fric", axes = 2, size = 5)
#'
#' # Does the loss of the rare birds leave a smaller hull than chance would?
#' null_test(space, sites[occupied > 5], "fric", axes = 2, site_pools = sites)
expected_loss <- function(
  pool,
  communities = NULL,
  measure = "mpd",
  ...,
  survival = NULL,
  order = NULL,
  size = NULL,
  axes = NULL,
  method = "auto",
  runs = 999,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  if (!is.null(survival)) {
    check_unused(list(order = order, size = size), "`survival`")
  }
  measures <- check_measures(measure, weighted = FALSE)
  request <- as_loss_request(method, runs)
  inputs <- read_loss_inputs(pool, communities, measures, axes, unmatched)
  ranks <- if (!is.null(order)) as_loss_ranks(order, inputs$pool, inputs$unmatched)
  sizes <- if (!is.null(size)) check_sizes(size, inputs$pool)
  survival_at <- function(table) NULL
  if (is.null(survival)) {
    check_loss_rows(inputs$sites$table$richness, sizes)
  } else {
    survival_at <- as_survival(survival, inputs$sites, inputs$pool, inputs$unmatched)
  }

  rows_of <- function(measure, sites) {
    survival <- survival_at(sites$table)
    found <- analyse_loss(
      "loss",
      measure,
      sites,
      request,
      survival = survival,
      ranks = ranks,
      sizes = sizes
    )
    loss_rows(found, measure, sites)
  }
  result_by_measure(inputs, rows_of, "traitnull_loss")
}

check_loss_rows <- function(richness, sizes) {
  rows <- if (is.null(sizes)) {
    sum(as.double(richness))
  } else {
    as.double(length(richness)) * length(sizes)
  }
  check_limit(rows, "loss_rows", "The result would have %s rows for each measure")
}

# One measure's rows of the result, from the core's columns `found`.
loss_rows <- function(found, measure, sites) {
  moments <- c("mean", "sd", "random_mean", "random_sd")
  columns <- c(
    list(
      site = sites$sites[found$site],
      measure = measure$name,
      richness = sites$table$richness[found$site]
    ),
    found[c("size", "observed", moments)],
    list(note = notes_at(found$note, list(emptied = sites$emptied[found$site]))),
    found[c(paste0(moments, "_method"), paste0(moments, "_error"))]
  )
  new_result(columns, length(found$site))
}
