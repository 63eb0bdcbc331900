# The arguments that say how species are lost: `survival` and `order`.

# Reads `survival`, and returns a function that gives the probability of each cell of a sparse table
# of the `sites`. That table may have lost some species, for a measure of a trait that they lack.
as_survival <- function(survival, sites, pool, unmatched) {
  survival <- without_unused_columns(survival, "survival")
  check_no_categories(survival, "survival")
  if (is_site_table(survival, "survival")) {
    return(survival_by_site(survival, sites, pool, unmatched))
  }
  if (length(survival) == 1 && is.null(names(survival)) && is.atomic(survival)) {
    survival <- check_numeric(survival, "survival")
    if (!isTRUE(survival >= 0 && survival <= 1)) {
      refuse("`survival` must be from 0 to 1.", it_is(survival))
    }
    return(function(table) rep.int(survival, length(table$species)))
  }
  announce_row_of_one_site(survival, sites, "survival")
  survival <- species_values(survival, pool, "survival", unmatched)
  check_each(survival, survival >= 0 & survival <= 1, "from 0 to 1", pool$species, "survival")
  function(table) survival[table$species]
}

# Like `as_survival()`, for a table of sites by species. It needs a value only where a species
# occurs.
survival_by_site <- function(survival, sites, pool, unmatched) {
  read <- read_cells(survival, pool, "survival", weighted = TRUE)
  cells <- read$cells
  is_missing <- is.na(cells$abundance)
  cells$abundance[is_missing] <- 0
  check_chance_cells(cells, "survival")
  given <- match_cells(cells, read$pool, unmatched, "survival")
  if (given$listed && given$named && (sites$named || all(given$sites %in% sites$sites))) {
    # A long table has no row in which to name an empty site.
    given$sites <- c(given$sites, setdiff(sites$sites[sites$table$richness == 0], given$sites))
  }
  rows <- rows_for_sites(given, sites, NULL, "survival")
  keys <- cell_keys(cells$site, given$columns[cells$species], pool$size)
  values <- replace(cells$abundance, is_missing, NA)
  function(table) {
    site <- cell_sites(table)
    at <- match(cell_keys(rows[site], table$species, pool$size), keys)
    # The cells of a wide table leave out its zeros, but a long table must state them.
    is_zero <- is.na(at) & !given$listed & table$species %in% given$columns
    found <- replace(values[at], is_zero, 0)
    lacking <- which(is.na(found))
    if (length(lacking) > 0) {
      refuse(
        "`survival` needs a value for each species at each site where it occurs.",
        first_few(lacking, function(cell) {
          sprintf(
            "At site %s, species %s has none.",
            name_at(sites$sites, site[cell]),
            name_at(pool$species, table$species[cell])
          )
        }),
        culprits = culprits_at(pool$species, table$species[lacking])
      )
    }
    found
  }
}

# Reads `order` as a rank for each species of the pool, of which the lowest is lost first.
as_loss_ranks <- function(order, pool, unmatched) {
  check_no_categories(order, "order")
  ranked <- if (is.data.frame(order)) {
    Filter(is.ordered, as.list(order))
  } else {
    Filter(is.ordered, list(order))
  }
  as_ranks <- function(x) if (is.ordered(x)) stats::setNames(as.integer(x), names(x)) else x
  if (is.data.frame(order)) {
    order[] <- lapply(order, as_ranks)
  }
  ranks <- species_values(as_ranks(order), pool, "order", unmatched)
  check_each(ranks, !is.na(ranks), "known", pool$species, "order")
  # Categories of threat are usually listed from the safest, which is the wrong way round here.
  if (length(ranked) == 1) {
    announce(
      sprintf("Species are lost in this order: %s.", listing(quoted(levels(ranked[[1]])), 12)),
      "For the opposite order, reverse the levels of `order`."
    )
  }
  ranks
}

# Refuses words, such as Red List categories, in place of probabilities or of an order.
check_no_categories <- function(x, arg) {
  if (is.data.frame(x)) {
    check_file_reading(x, arg)
  }
  is_category <- function(column) {
    (is_text(column) || (is.ordered(column) && arg == "survival")) && !looks_numeric(column)
  }
  columns <- if (is.data.frame(x)) as.list(x) else list(x)
  if (length(columns) == 0 || !all(vapply(columns, is_category, NA))) {
    return()
  }
  # Beside a column of names, the categories are the column with fewer distinct values.
  words <- lapply(columns, function(column) unique(as.character(column[!is.na(column)])))
  refuse(
    sprintf("`%s` must be numbers%s.", arg, if (arg == "order") ", or an ordered factor" else ""),
    sprintf("It holds the categories %s.", listing(quoted(words[[which.min(lengths(words))]]), 8)),
    c(
      "For an `order`, list them from the first lost: `ordered(x, c(\"CR\", \"EN\", \"LC\"))`.",
      "For `survival`, look up probabilities: `c(CR = 0.03, EN = 0.5, LC = 0.9)[as.character(x)]`.",
      "Then name the result by species, as with `setNames()`."
    )
  )
}
