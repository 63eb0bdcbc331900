#' Each species' contribution to diversity
#'
#' Computes what each species adds to a measure at each site, and what securing it would be worth.
#'
#' With `type = "marginal"`, the contribution is the expected measure with the species, less that
#' without it, while the other species survive independently with their probabilities. At the
#' default `survival = 1`, that is the change from leaving the species out. With lower
#' probabilities, a species gains from being the likely last of its kind. The `gain` is
#' `contribution * (1 - survival)`. For a volume, the disk, branch length and entities, that is how
#' far the `mean` of [expected_loss()] would rise if this species alone were made safe. The gains of
#' several species do not add up, because similar species cover for each other.
#'
#' For a measure that is a mean, such as MPD, each of the two expectations is over the outcomes that
#' leave enough species for a value, and a species near the others has a negative contribution.
#' Securing a species then raises the mean by its contribution times the probability that it is
#' lost, *given* enough survivors. `gain` is close to that rise unless the site is likely to be left
#' with too few species.
#'
#' With `type = "shapley"`, the contribution is what the species adds to those before it, on average
#' over all orders of the site's species. These Shapley values sum to the site's value. They exist
#' for branch length, entities and hull volume, and use no probabilities.
#'
#' # Indices that you may know
#'
#' For `measure = "branch_length"` on a phylogeny:
#'
#' | Index | Here |
#' |---|---|
#' | Heightened evolutionary distinctiveness (Steel and others 2007), or ED2 | `contribution` |
#' | EDGE2 (Gumbs and others 2023), for one tree and one set of probabilities | `gain` |
#' | Fair proportion (Isaac and others 2007) | `contribution`, with `type = "shapley"` |
#'
#' EDGE2's protocol repeats the calculation over many trees and drawn probabilities, which you can
#' do with `lapply()`. The same three numbers for `"fric"` are their counterparts in a trait space.
#'
#' # What is exact
#'
#' For hull volume, branch length, entities, MPD, centroid distance and MNTD, one exact pass gives
#' all the species of a site. Other measures that have an exact mean under the Bernoulli model take
#' two such means for each species. Where every probability is 0 or 1, all measures are exact.
#'
#' The rest is simulated, as is a job for which `method = "auto"` finds that cheaper; see
#' [expected_loss()]. Each run then scores the same survivors with the species and without it, or
#' adds the species in a random order.
#'
#' @inheritParams expected_loss
#' @param survival Each species' probability of surviving: one number for all, a numeric vector or a
#'   table of sites by species, as in [expected_loss()]. It cannot be used with `type = "shapley"`.
#' @param type A string: `"marginal"` or `"shapley"`.
#' @return A data frame of class `traitnull_contribution`. It has a row for each species of each
#'   site, for one measure after another, so an empty site has none.
#'
#'   * `site`, `species`, `measure`: what the row describes. Species without names are numbered.
#'   * `survival`, `contribution`, `gain`: as above. The first and the last are `NA` for Shapley
#'     values.
#'   * `note`: why `contribution` is `NA`.
#'   * `method`: `"exact"` or `"simulate"`.
#'   * `error`: the standard error of a simulated contribution, or `NA` if the runs cannot tell
#'     it: when all gave the same difference, and so may have missed a rare outcome, or when the
#'     measure was undefined in some runs and defined in fewer than 30. For an exact contribution it
#'     is 0, or a bound where the contribution is too small to have nine correct digits.
#' @references
#' Gumbs, R. and others (2023). The EDGE2 protocol: advancing the prioritisation of Evolutionarily
#' Distinct and Globally Endangered species for practical conservation action. *PLoS Biology* 21,
#' e3001991.
#'
#' Isaac, N. J. B., Turvey, S. T., Collen, B., Waterman, C. and Baillie, J. E. M. (2007). Mammals on
#' the EDGE: conservation priorities based on threat and phylogeny. *PLoS ONE* 2, e296.
#'
#' Steel, M., Mimoto, A. and Mooers, A. O. (2007). Hedging our bets: the expected contribution of
#' species to future phylogenetic diversity. *Evolutionary Bioinformatics* 3, 237-244.
#' @seealso [plot.traitnull_contribution()].
#'
#'   The page `loss.md` derives the contributions (see [traitnull-methods]).
#' @export
#' @examplesIf requireNamespace("ade4", quietly = TRUE)
#' data(aviurba, package = "ade4")
#' space <- trait_space(aviurba$traits)
#'
#' # As an illustration, the birds that occur at fewer sites are at more risk.
#' survival <- 1 - 0.8 / sqrt(colSums(aviurba$fau > 0))
#' worth <- species_contribution(space, measure = "fric", axes = 2, survival = survival)
#' worth[order(-worth$gain), ]
#' plot(worth, value = "gain")
#'
#' # Each site's hull, shared out among its species.
#' species_contribution(space, aviurba$fau, "fric", axes = 2, type = "shapley")
species_contribution <- function(
  pool,
  communities = NULL,
  measure = "mpd",
  ...,
  survival = 1,
  type = "marginal",
  axes = NULL,
  method = "auto",
  runs = 999,
  unmatched = "error"
) {
  check_dots(...)
  check_given(pool)
  is_shapley <- check_choice(type, "type", c("marginal", "shapley")) == "shapley"
  measures <- check_measures(measure, weighted = FALSE)
  if (is_shapley) {
    check_unused(list(survival = if (!identical(survival, 1)) survival), "`type = \"shapley\"`")
    check_shapley_measures(measures)
  }
  request <- as_loss_request(method, runs)
  inputs <- read_loss_inputs(pool, communities, measures, axes, unmatched)
  survival_at <- as_survival(survival %||% 1, inputs$sites, inputs$pool, inputs$unmatched)
  species <- as.character(inputs$pool$given_species %||% seq_len(inputs$pool$size))

  rows_of <- function(measure, sites) {
    survival <- if (!is_shapley) survival_at(sites$table)
    found <- analyse_loss("contributions", measure, sites, request, survival = survival)
    survival <- survival %||% NA_real_
    columns <- c(
      list(
        site = sites$sites[cell_sites(sites$table)],
        species = species[sites$table$species],
        measure = measure$name,
        survival = survival,
        contribution = found$contribution,
        gain = found$contribution * (1 - survival)
      ),
      found[c("note", "method", "error")]
    )
    new_result(columns, length(sites$table$species))
  }
  result_by_measure(inputs, rows_of, "traitnull_contribution")
}

check_shapley_measures <- function(measures) {
  lacking <- Filter(function(measure) !isTRUE(measure$facts$has_shapley_values), measures)
  if (length(lacking) > 0) {
    known <- measure_facts_()
    names <- vapply(lacking, `[[`, "", "name")
    refuse(
      sprintf(
        "`type = \"shapley\"` is for %s.",
        listing(quoted(known$name[known$has_shapley_values]))
      ),
      sprintf("`measure` has %s.", listing(quoted(names))),
      "Use `type = \"marginal\"`.",
      culprits = names
    )
  }
}
