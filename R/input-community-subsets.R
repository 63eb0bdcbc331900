# Communities without some of their species, for a measure of a trait that those species lack.
# `keep` is a logical vector over the species of the pool, or NULL to keep them all.

# The communities without the species that are not kept, which are counted as dropped. The new
# element `emptied` marks the sites that lost all their species.
keep_at_sites <- function(sites, keep) {
  if (is.null(keep)) {
    return(sites)
  }
  table <- keep_in_table(sites$table, keep)
  leaving <- dropped_shares(
    cell_sites(sites$table),
    sites$table$abundance,
    !keep[sites$table$species],
    length(sites$sites)
  )
  sites$n_dropped <- sites$n_dropped + sites$table$richness - table$richness
  sites$abundance_dropped <- sites$abundance_dropped + (1 - sites$abundance_dropped) * leaving
  sites$emptied <- table$richness == 0 & sites$table$richness > 0
  sites$table <- table
  sites
}

# A sparse table without the species that are not kept. The others keep their positions in the pool.
keep_in_table <- function(table, keep) {
  if (is.null(keep)) table else keep_cells(table, keep[table$species])
}

# A sparse table with only the cells that the logical vector `cells` marks.
keep_cells <- function(table, cells) {
  list(
    richness = tabulate(cell_sites(table)[cells], length(table$richness)),
    species = table$species[cells],
    abundance = table$abundance[cells]
  )
}
