# Signs that one label in a long table stands for several sites, as when plots are numbered within
# blocks or were surveyed in several years.

# The lines to add to a message about the unused `columns`, or NULL if none of them varies within a
# site. `rows` has the `site` and the `species` of each row, and the `site_header`.
merged_sites_lines <- function(columns, rows) {
  columns <- columns[!has_header(names(columns), uncertainty_headers)]
  dividing <- names(Filter(function(column) divides_sites(column, rows), columns))
  # A family, for instance, varies within a site because the species do.
  describes_species <- function(header) {
    has_header(header, catalogue_headers) && !varies_within(columns[[header]], rows$species)
  }
  dividing <- Filter(Negate(describes_species), dividing)
  if (length(dividing) == 0) {
    return(NULL)
  }
  c(
    sprintf(
      "Rows with the same %s are merged into one site, though they differ in %s.",
      ticked(rows$site_header),
      listing(ticked(dividing))
    ),
    sprintf(
      "If those are separate sites, make a column `site` with `paste(%s)`.",
      paste(valid_text(c(rows$site_header, utils::head(dividing, 5))), collapse = ", ")
    )
  )
}

# Whether `column` varies within a site for another reason than that it describes the species.
divides_sites <- function(column, rows) {
  if (!varies_within(column, rows$site)) {
    return(FALSE)
  }
  # In a small table, blocks may share no species by chance, so a column that follows the species is
  # taken to describe them only if it renames them, or if many repeated records bear that out.
  renames_species <- !varies_within(rows$species, column)
  is_well_attested <- sum(duplicated(rows$species)) >= 30 && !orders_the_rows(column, rows)
  varies_within(column, rows$species) || !(renames_species || is_well_attested)
}

# Whether the table is sorted by this column, and not by species. That tells a column of islands
# that share no species from a column that describes the species.
orders_the_rows <- function(column, rows) {
  is_in_runs <- function(values) !anyDuplicated(rle(match(values, values))$values)
  is_in_runs(column) && !is_in_runs(rows$species)
}
