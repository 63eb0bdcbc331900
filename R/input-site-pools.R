# Site pools: the species that the null model may draw for each site.

# Returns NULL if there are no `site_pools`. Otherwise it returns the distinct `sets` of species as
# a sparse table, and `of_site`, the row of that table from which each site draws.
as_site_pools <- function(site_pools, region, sites, pool, unmatched) {
  if (is.null(site_pools)) {
    if (!is.null(region)) {
      refuse("`region` needs `site_pools`, with a row for each region.")
    }
    return(NULL)
  }
  if (!is.null(region)) {
    site_pools <- by_region(site_pools, "site_pools")
  }
  given <- as_communities(site_pools, pool, unmatched, "site_pools")
  announce_fractional_pools(given$table$abundance)
  is_shared <- is.null(dim(site_pools)) && (is.character(site_pools) || is.factor(site_pools))
  rows <- if (is_shared) {
    rep(1L, length(sites$sites))
  } else {
    rows_for_sites(given, sites, region, "site_pools")
  }

  used <- unique(rows)
  table <- table_rows(given$table, used)
  content <- vapply(species_by_site(table), rlang::hash, "", USE.NAMES = FALSE)
  distinct <- which(!duplicated(content))
  pools <- list(
    sets = table_rows(table, distinct),
    of_site = match(content, content[distinct])[match(rows, used)]
  )
  check_within_pools(pools, sites, pool)
  pools
}

# Site pools are read as presence. Values between 0 and 1 suggest that the user meant chances of
# occurrence, as from a distribution model, and so get a message.
announce_fractional_pools <- function(values) {
  fractions <- values[values > 0 & values < 1]
  if (length(fractions) > 0) {
    announce(
      sprintf(
        "Counted every value above 0 in `site_pools` as 1, including %s.",
        format(min(fractions), digits = 3)
      ),
      c(
        "A species is in a site's pool or is not: these values do not affect the draws.",
        "If they are chances, pass the table to `null_test()` as `prob`."
      )
    )
  }
}

# Site pools in which every site draws from the same `species`.
one_site_pool <- function(species, sites) {
  list(sets = one_site_table(species), of_site = rep(1L, length(sites$sites)))
}

# Drops the columns of sites from a long table that also has regions, so that it is read as one pool
# for each region.
by_region <- function(table, arg) {
  if (is.list(table)) {
    table <- plain_table(table, arg)
  }
  at <- if (is.data.frame(table)) documented_column(names(table), "region") else NA
  if (is.na(at) || !anyDuplicated(table[[at]])) {
    return(table)
  }
  nested <- has_header(names(table), site_headers) & seq_along(table) != at
  table[!nested]
}

# The row of the table `given`, which is the argument `arg`, that belongs to each of the `sites`.
rows_for_sites <- function(given, sites, region, arg) {
  if (!is.null(region)) {
    site_rows(site_regions(region, sites), given$sites, arg, "region")
  } else if (given$named && (sites$named || names_sites_by_number(given, sites))) {
    site_rows(sites$sites, given$sites, arg)
  } else {
    rows_by_position(given, sites, arg)
  }
}

# Whether the table `given` refers to sites without names by their numbers. Plain row names do not
# count, because sorting a data frame leaves such numbers behind.
names_sites_by_number <- function(given, sites) {
  (given$listed || given$has_site_header) && all(sites$sites %in% given$sites)
}

# For an argument that is matched by position, and whose `labels` are therefore not used. If those
# are the sites' own numbers in another order, they may have been meant as names. Returns whether
# there was a message.
announce_numbers_out_of_order <- function(labels, sites, arg) {
  is_in_doubt <- setequal(labels, sites$sites) &&
    !identical(as.vector(labels), as.vector(sites$sites))
  if (is_in_doubt) {
    announce(
      sprintf("Matched `%s` to the sites by position, though they are numbered differently.", arg),
      c(
        sprintf("It has the order %s, and the sites %s.", listing(labels), listing(sites$sites)),
        "Sorting can leave such numbers. If they name the sites, put both in the same order."
      )
    )
  }
  is_in_doubt
}

# The advice for a table that lacks some sites, if `region` could be the cause.
region_advice <- function(arg) {
  if (arg %in% c("site_pools", "prob")) "If its rows are regions, give each site's in `region`."
}

# The position of each of the `wanted` names among the row names `rows` of argument `arg`.
site_rows <- function(wanted, rows, arg, what = "site") {
  if (identical(wanted, rows)) {
    return(seq_along(rows))
  }
  check_distinct(rows, arg, what)
  at <- match_names(unique(wanted), rows, arg)
  if (anyNA(at)) {
    lacking <- unique(wanted)[is.na(at)]
    refuse(
      sprintf("`%s` needs a row for each %s.", arg, what),
      sprintf("Missing: %s.", listing(quoted(lacking))),
      c(name_hints(lacking, rows, ticked(arg)), if (what == "site") region_advice(arg)),
      culprits = lacking
    )
  }
  at[match(wanted, unique(wanted))]
}

rows_by_position <- function(given, sites, arg) {
  if (length(given$sites) != length(sites$sites)) {
    refuse(
      sprintf("`%s` needs a row for each site.", arg),
      sprintf(
        "It has %s, and there are %s sites.",
        whole(length(given$sites)),
        whole(length(sites$sites))
      ),
      region_advice(arg)
    )
  }
  if (!announce_numbers_out_of_order(given$sites, sites, arg)) {
    announce(sprintf("Matched the rows of `%s` to the sites by position, for want of names.", arg))
  }
  seq_along(sites$sites)
}

# The name of each site's region, in the order of the sites.
site_regions <- function(region, sites) {
  if (
    !(is.character(region) || is.factor(region) || is.numeric(region)) || length(dim(region)) > 1
  ) {
    refuse("`region` must be a vector with a name for each site.", it_is(region))
  }
  places <- stats::setNames(seq_along(region), names(region))
  places <- values_for(
    places,
    if (sites$named) sites$sites,
    length(sites$sites),
    "region",
    "site",
    "`communities`"
  )
  if (!sites$named) {
    announce_numbers_out_of_order(names(region), sites, "region")
  }
  region <- as.vector(label_text(region))[places]
  check_each(region, !is.na(region), "a name", sites$sites, "region", "Site")
  valid_text(region)
}

# The positions of the presences at the `sites` whose species is not in that site's pool.
cells_outside_pools <- function(pools, sites, pool) {
  # The keys in `allowed` ascend, so `findInterval()` can look up the `wanted` ones.
  allowed <- cell_keys(cell_sites(pools$sets), pools$sets$species, pool$size)
  wanted <- cell_keys(pools$of_site[cell_sites(sites$table)], sites$table$species, pool$size)
  which(c(0, allowed)[findInterval(wanted, allowed) + 1] != wanted)
}

check_within_pools <- function(pools, sites, pool) {
  site <- cell_sites(sites$table)
  outside <- cells_outside_pools(pools, sites, pool)
  if (length(outside) > 0) {
    wrong <- unique(site[outside])
    refuse(
      "A site's pool must hold all of the site's species.",
      first_few(wrong, function(at) {
        sprintf(
          "Site %s has %s, which its row of `site_pools` lacks.",
          quoted(sites$sites[at]),
          listing(name_at(pool$species, sites$table$species[outside[site[outside] == at]]))
        )
      }),
      culprits = sites$sites[wrong]
    )
  }
}
