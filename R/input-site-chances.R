# Probabilities that differ by site: `prob` or `survival` as a table of sites by species.

# Whether `x` gives values by site and species, rather than one for each species.
is_site_table <- function(x, arg) {
  x <- plain_table(x, arg)
  if (is.list(x) && !is.data.frame(x)) {
    return(any(lengths(lapply(x, names)) > 0))
  }
  if (length(dim(x)) != 2 || min(dim(x)) < 2) {
    return(FALSE)
  }
  if (!is.data.frame(x)) {
    return(TRUE)
  }
  # A column of names beside one other column is a vector, whatever is wrong with it.
  if (ncol(x) == 2 && !all(vapply(x, is_numbers, NA))) {
    return(FALSE)
  }
  vector <- tryCatch(suppressMessages(as_named_vector(x, arg)), traitnull_error = function(e) NULL)
  is.null(vector)
}

# Keeps only the species and their probabilities, if `x` is a data frame with one row for each
# species. If its other columns were kept, such as a family or a category of threat, they would be
# taken for sites.
without_unused_columns <- function(x, arg) {
  headers <- if (is.data.frame(x)) names(x)
  if (length(headers) <= 2 || any(has_header(headers, site_headers))) {
    return(x)
  }
  species <- documented_column(headers, "species")
  values <- which(is_value_header(headers, arg) & !has_header(headers, uncertainty_headers))
  if (is.na(species) || length(values) != 1) {
    return(x)
  }
  # A species in several rows shows that the table does have sites. Blank names are not counted,
  # because a spreadsheet often ends with blank rows.
  if (anyDuplicated(as.character(x[[species]]), incomparables = c(NA, ""))) {
    return(x)
  }
  unused <- headers[-c(species, values)]
  hints <- c(not_used_line(unused), "If a column holds sites, name it `site`.")
  announce_column_of_values(headers[values], arg, hints)
  as.data.frame(x)[c(species, values)]
}

# Reads a table of probabilities as `as_communities()` reads abundances. A species that a row does
# not list has probability 0 there.
as_chance_table <- function(x, pool, unmatched, arg) {
  read <- read_cells(x, pool, arg, weighted = TRUE)
  check_chance_cells(read$cells, arg)
  given <- match_cells(read$cells, read$pool, unmatched, arg)
  # A long table or a list leaves out its zeros, but a wide one states them.
  lacking <- if (!given$listed) setdiff(seq_len(pool$size), given$columns)
  if (length(lacking) > 0) {
    announce(sprintf(
      "Gave probability 0 to the species of the pool that `%s` lacks: %s.",
      arg,
      listing(name_at(pool$species, lacking))
    ))
  }
  given
}

# Refuses `cells` that are no probabilities, or that give two for one species at one site.
check_chance_cells <- function(cells, arg) {
  values <- cells$abundance
  is_repeat <- FALSE
  if (cells$may_repeat) {
    is_repeat <- duplicated(cell_keys(cells$site, cells$species, cells$species_count))
  }
  wrong <- which(is.na(values) | values < 0 | values > 1 | is_repeat)
  if (length(wrong) > 0) {
    refuse(
      sprintf("`%s` must give one value from 0 to 1 for a species at a site.", arg),
      first_few(wrong, function(at) {
        sprintf(
          "At site %s, species %s has %s.",
          name_at(cells$sites, cells$site[at]),
          name_at(cells$names, cells$species[at]),
          if (isTRUE(is_repeat[at])) "more than one" else values[at]
        )
      }),
      culprits = culprits_at(cells$names, cells$species[wrong])
    )
  }
}

# Reads `prob` as site pools like those of `as_site_pools()`, in which the abundance of a species is
# its probability.
as_site_chances <- function(prob, region, sites, pool, unmatched) {
  if (!is.null(region)) {
    prob <- by_region(prob, "prob")
  }
  given <- as_chance_table(prob, pool, unmatched, "prob")
  rows <- rows_for_sites(given, sites, region, "prob")
  used <- unique(rows)
  chances <- list(sets = table_rows(given$table, used), of_site = match(rows, used))
  announce_undrawable_species(chances, sites, pool)
  chances
}

# A site is likely to look unusual if the null model can never draw one of its species.
announce_undrawable_species <- function(chances, sites, pool) {
  cells <- cells_outside_pools(chances, sites, pool)
  if (length(cells) > 0) {
    announce(
      sprintf(
        "At %s, `prob` is 0 for species that are present: %s.",
        counted(length(unique(cell_sites(sites$table)[cells])), "site"),
        listing(name_at(pool$species, unique(sites$table$species[cells])))
      ),
      "The null model never draws them there, which can by itself make a site significant."
    )
  }
}

# For a table of one row, which counts as a vector. If that row is named for one of several `sites`,
# the others may have been left out by mistake.
announce_row_of_one_site <- function(x, sites, arg) {
  row <- if (length(dim(x)) == 2 && nrow(x) == 1) rownames(x)
  if (sites$named && length(sites$sites) > 1 && isTRUE(row %in% sites$sites)) {
    announce(sprintf("Used the only row of `%s`, named %s, for every site.", arg, quoted(row)))
  }
}

# The `chances` from `as_site_chances()`, without the species that a site's pool lacks.
chances_within_pools <- function(chances, pools, pool_size) {
  pair <- cell_keys(chances$of_site, pools$of_site, length(pools$sets$richness))
  first <- which(!duplicated(pair))
  sets <- table_rows(chances$sets, chances$of_site[first])
  wanted <- cell_keys(pools$of_site[first][cell_sites(sets)], sets$species, pool_size)
  allowed <- cell_keys(cell_sites(pools$sets), pools$sets$species, pool_size)
  list(sets = keep_cells(sets, wanted %in% allowed), of_site = match(pair, pair[first]))
}
