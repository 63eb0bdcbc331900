#' Pairs of sites as a `dist`
#'
#' Turns one column of a result into a `dist`, for vegan's `adonis2()` and `mantel()`, or for
#' `hclust()`. An effect size can be negative and beta-MPD is not 0 between a site and itself, so
#' neither is strictly a distance.
#'
#' Those functions match sites to your other data by position. So the sites come in their order in
#' `communities`, which the columns `index_1` and `index_2` record, however the rows were sorted or
#' joined since. Without those columns, the order is read from which site of each pair is `site_1`.
#' Where the order is in doubt, as when rows from different calls disagree, a message says so.
#'
#' # Testing a trend in pairs
#'
#' Do not rely on Mantel's test alone, nor on `lm()`. Permuting the sites shows whether similar
#' sites hold similar species, and those have similar traits whatever the traits are. With traits
#' shuffled among the species, both tests found a trend of betaNTI with distance in more than half
#' of the trials, at the 5% level.
#'
#' [trend_test()] allows for shared species, but it tests values of sites and not of pairs. Use it
#' if your question can be put that way, as with community-weighted means along a gradient. For
#' pairs, shuffle the species' names in the pool some hundred times, and compute the pairs and their
#' Mantel correlation each time. The rank of the real correlation among those gives a second
#' p-value. Report the larger of that and Mantel's.
#'
#' @param x A result of [beta_diversity()] or [beta_test()], or some of its rows, with every pair of
#'   its sites once. It may have become a plain data frame, a tibble or a data.table.
#' @param value A string: the name of a numeric column.
#' @param measure A string, or `NULL` if `x` holds one measure.
#' @return A `dist`, with the names of the sites.
#' @export
#' @examples
#' pool <- rbind(A = c(0, 0), B = c(1, 0), C = c(0, 2), D = c(3, 3), E = c(2, 1))
#' sites <- list(wood = c("A", "B", "C", "D"), heath = c("B", "C", "E"), marsh = c("A", "D", "E"))
#' as_dist(beta_test(pool, sites, "beta_mntd", runs = 0), "ses")
as_dist <- function(x, value = "observed", measure = NULL) {
  check_given(x)
  if (!is.data.frame(x) || !any(c("site_1", "site_2") %in% names(x)) || nrow(x) == 0) {
    refuse(
      "`x` must be a result of `beta_diversity()` or `beta_test()`, with at least one row.",
      it_is(x)
    )
  }
  value <- check_value_column(value, x)
  columns <- rows_of_measure(read_pairs(x, numbers = value), measure)
  grid <- site_grid(columns)
  size <- length(grid$sites)
  low <- pmin(grid$first, grid$second)
  at <- (low - 1) * (size - low / 2) + abs(grid$first - grid$second)
  check_each_pair_once(at, grid)
  if (!grid$is_certain) {
    announce(
      sprintf(
        "The rows of `x` do not settle the order of the sites, so the `dist` has them as %s.",
        listing(quoted(grid$sites))
      ),
      "Put your other data in the order of its `labels()`."
    )
  }
  values <- numeric(length(at))
  values[at] <- columns[[value]]
  structure(
    values,
    Size = size,
    Labels = grid$sites,
    Diag = FALSE,
    Upper = FALSE,
    method = columns$measure[1],
    class = "dist"
  )
}

# The rows of the one measure that is asked for, or of the only one. Rows without a measure, such as
# an outer join adds, are left out.
rows_of_measure <- function(rows, measure) {
  distinct <- unique(rows$measure)
  held <- distinct[!is.na(distinct)]
  if (length(held) == 0) {
    refuse("`x` must have a row with a `measure`.", "That column is all `NA`.")
  }
  if (is.null(measure) && length(held) > 1) {
    refuse(
      "`x` holds more than one measure, so `measure` must say which.",
      sprintf("It holds %s.", listing(quoted(held), Inf)),
      culprits = held
    )
  }
  if (is.character(measure) && length(measure) == 1) {
    measure <- valid_text(measure)
    alike <- measures_called(measure, held)
    if (length(alike) == 1) {
      measure <- alike
    }
  }
  measure <- check_choice(measure %||% held, "measure", held)
  if (length(distinct) == 1) rows else take_rows(rows, which(rows$measure == measure))
}

# `at` has the position in the `dist` of each row's pair, and `grid` is from `site_grid()`.
check_each_pair_once <- function(at, grid) {
  wanted <- choose(length(grid$sites), 2)
  is_own <- grid$first == grid$second
  if (any(is_own) || (is.unsorted(at, strictly = TRUE) && anyDuplicated(at))) {
    twice <- which(is_own | duplicated(at))[1]
    refuse(
      "A `dist` holds each pair of different sites once.",
      sprintf(
        "`x` has %s again, or a site with itself.",
        listing(quoted(grid$sites[c(grid$first[twice], grid$second[twice])]))
      ),
      "Give each site a name of its own, and each pair one row: of several calls, keep one."
    )
  }
  if (length(at) < wanted) {
    refuse(
      "A `dist` needs every pair of its sites.",
      sprintf(
        "`x` has %s of the %s pairs of its %s sites.",
        whole(length(at)),
        whole(wanted),
        whole(length(grid$sites))
      ),
      "Leave out `pairs`, or keep the rows in which both sites are of one group."
    )
  }
}
