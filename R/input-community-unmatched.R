# Species that are present at a site, and that the pool lacks.

# The number of species that each site loses. `dropped` marks the cells whose species the pool
# lacks. They are an error unless `unmatched` is "drop".
count_dropped <- function(cells, dropped, pool, unmatched, arg) {
  if (!any(dropped)) {
    return(integer(cells$site_count))
  }
  site <- cells$site[dropped]
  species <- cells$species[dropped]
  lacking <- listing(name_at(cells$names, unique(species)))
  unknown <- cells$names[unique(species)]
  share <- length(unknown) / length(unique(cells$species[cells$abundance > 0]))
  if (!identical(unmatched, "drop")) {
    refuse(
      sprintf("Every species that is present in `%s` must be in the pool.", arg),
      c(
        sprintf("Missing: %s.", lacking),
        sprintf("The first is present at site %s.", name_at(cells$sites, site[1]))
      ),
      c(name_hints(unknown, pool$species), unmatched_remedy(unknown, share, pool, unmatched)),
      culprits = culprits_at(cells$names, species)
    )
  }
  announce_dropped_species(
    lacking,
    arg,
    c(
      if (share > 0.5) sprintf("They are %.0f%% of its species.", 100 * share),
      misspelling_hints(unknown, pool$species)
    )
  )
  tabulate(site[!duplicated(as.double(species) * cells$site_count + site)], cells$site_count)
}

announce_dropped_species <- function(lacking, arg, hints = NULL) {
  announce(sprintf("Dropped from `%s` the species that the pool lacks: %s.", arg, lacking), hints)
}

# `share` is the share of the species present that are `unknown`. Dropping a species that the pool
# has under another name changes the results, so it is not offered where that is the likely cause.
unmatched_remedy <- function(unknown, share, pool, unmatched) {
  if (share > 0.5) {
    return("Most of the species are missing, so check that both sides name them in the same way.")
  }
  if (length(misspelling_hints(unknown, pool$species)) > 0) {
    return("Correct any name that is spelled differently, and add or remove the other species.")
  }
  if (is.null(unmatched)) {
    return("Add them to the pool, or remove them.")
  }
  c(
    "Add them to the pool, or rename any that it has under a synonym.",
    "`unmatched = \"drop\"` leaves them out, and so measures only the rest of each site."
  )
}

# Suggests corrections for the `unknown` names without digits. Codes such as "sp7" are all close to
# one another, so a close match is no sign that one is misspelled.
misspelling_hints <- function(unknown, known) {
  nearest_name_hints(unknown[!grepl("[0-9]", unknown)], known)
}

# The share of each site's abundance that is in its `dropped` cells.
dropped_shares <- function(site, abundance, dropped, count) {
  abundance <- abundance / max(abundance, .Machine$double.xmin)
  sums <- rowsum(cbind(abundance * dropped, abundance), site)
  replace(numeric(count), as.integer(rownames(sums)), fill_na(sums[, 1] / sums[, 2], 0))
}

check_unmatched <- function(unmatched) {
  check_choice(unmatched, "unmatched", c("error", "drop"))
}
