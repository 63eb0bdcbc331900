# Communities in the one form that the rest of the package uses, which is a list of
#
# * `sites`: their names, and `named`: whether the user gave those;
# * `listed`: whether they came as a long table or a list of species, rather than as a wide table;
# * `has_site_header`: whether a wide table has the sites' names under a header such as `site`;
# * `table`: a sparse table in compressed rows. `richness` counts each site's species, and `species`
#   (positions in the pool) and `abundance` list them, one site after another;
# * `n_dropped` and `abundance_dropped`: for each site, the number of its species that the pool
#   lacks, and their share of its abundance;
# * `columns`: the position in the pool of each species that the user's data name, or NA.

# Reads any form of communities. `weighted` says that the abundances will be used, and not only
# whether they are above 0.
as_communities <- function(x, pool, unmatched = "error", arg = "communities", weighted = FALSE) {
  read <- read_cells(x, pool, arg, weighted)
  match_cells(read$cells, read$pool, unmatched, arg)
}

# Like `as_communities()`, but NULL is one site that holds the whole pool.
as_communities_or_pool <- function(x, pool, ...) {
  if (!is.null(x)) {
    return(as_communities(x, pool, ...))
  }
  list(
    sites = "pool",
    named = TRUE,
    listed = FALSE,
    has_site_header = FALSE,
    table = one_site_table(seq_len(pool$size)),
    n_dropped = 0L,
    abundance_dropped = 0,
    columns = seq_len(pool$size)
  )
}

# The sparse table of one site, at which each of the ascending `species` has abundance 1.
one_site_table <- function(species) {
  list(richness = length(species), species = species, abundance = rep(1, length(species)))
}

# Returns the `cells` of `x`, and the `pool` with its species spelt as `x` spells them.
read_cells <- function(x, pool, arg, weighted) {
  species_in_rows <- taxa_are_rows(x)
  x <- plain_table(x, arg)
  pool["species"] <- list(without_newick_quotes(pool[["species"]], text_in_communities(x)))
  list(cells = as_cells(x, pool, arg, weighted, species_in_rows), pool = pool)
}

# Makes the communities from the `cells` of `as_cells()`, by matching their species to the pool.
match_cells <- function(cells, pool, unmatched, arg) {
  check_abundances(cells, arg)
  columns <- match_species(cells, pool, arg)
  species <- columns[cells$species]
  n_dropped <- integer(cells$site_count)
  abundance_dropped <- numeric(cells$site_count)
  if (anyNA(species)) {
    known <- !is.na(species)
    n_dropped <- count_dropped(cells, !known & cells$abundance > 0, pool, unmatched, arg)
    abundance_dropped <- dropped_shares(cells$site, cells$abundance, !known, cells$site_count)
    cells[c("site", "abundance")] <- list(cells$site[known], cells$abundance[known])
    species <- species[known]
  }
  table <- call_core(compress_job(cells$site_count, cells$site, species, cells$abundance))
  if (table$repeats > 0) {
    announce(sprintf(
      "Summed %s in `%s` into the same species at the same site.",
      counted(table$repeats, "repeated entry", "repeated entries"),
      arg
    ))
  }
  list(
    sites = cells$sites %||% as.character(seq_len(cells$site_count)),
    named = !is.null(cells$sites),
    listed = isTRUE(cells$may_repeat),
    has_site_header = isTRUE(cells$has_site_header),
    table = table,
    n_dropped = n_dropped,
    abundance_dropped = abundance_dropped,
    columns = stats::setNames(columns, cells$names)
  )
}

check_abundances <- function(cells, arg) {
  values <- cells$abundance
  if (isTRUE(min(values, 0) >= 0 && max(values, 0) < Inf)) {
    # Repeated cells will be added up, and their sum must not overflow.
    return(if (max(values, 0) > 1e299 && sum(values) == Inf && cells$may_repeat) refuse_range())
  }
  wrong <- which(!is.finite(values) | values < 0)
  refuse(
    sprintf("Every abundance in `%s` must be a finite number that is not negative.", arg),
    first_few(wrong, function(at) {
      sprintf(
        "At site %s, species %s has %s.",
        name_at(cells$sites, cells$site[at]),
        name_at(cells$names, cells$species[at]),
        values[at]
      )
    }),
    if (anyNA(values)) "If a blank means absent, replace it with 0.",
    culprits = culprits_at(cells$names, cells$species[wrong])
  )
}

# The position in the pool of each species of `cells`, or NA for one that the pool lacks.
match_species <- function(cells, pool, arg) {
  if (!is.null(cells$names) && !is.null(pool$species)) {
    # The cells of an array of null tables come here without passing through `as_communities()`.
    columns <- match_names(cells$names, without_newick_quotes(pool$species, cells$names), arg)
    if (!cells$may_repeat) {
      check_distinct(ifelse(is.na(columns), cells$names, pool$species[columns]), arg)
    }
    return(columns)
  }
  if (cells$may_repeat && length(cells$names) > 0) {
    refuse(
      sprintf("`%s` names its species, so the pool must too.", arg),
      "The pool has no names.",
      "Give it row names, or a column of them."
    )
  }
  if (!cells$may_repeat && cells$species_count != pool$size) {
    refuse(
      sprintf(
        "Without names on both sides, `%s` needs a column for each species in the pool.",
        arg
      ),
      sprintf("It has %s, and the pool has %s.", whole(cells$species_count), whole(pool$size))
    )
  }
  announce(sprintf("Matched the species in `%s` to the pool by position, for want of names.", arg))
  seq_len(cells$species_count)
}

# The site of each entry of a sparse table.
cell_sites <- function(table) {
  rep.int(seq_along(table$richness), table$richness)
}

# A number for each pair of a `row` and a `column`, among `columns` of them. The numbers ascend by
# row and then by column.
cell_keys <- function(row, column, columns) {
  as.double(row) * columns + column
}

# Whether some site has species of different abundance.
has_uneven_abundances <- function(table) {
  first_of_site <- rep.int(cumsum(table$richness) - table$richness + 1L, table$richness)
  any(table$abundance != table$abundance[first_of_site])
}

# A vector of species for each site, empty ones included.
species_by_site <- function(table) {
  split(table$species, factor(cell_sites(table), seq_along(table$richness)))
}

# The sparse table of the sites at positions `sites`, in that order.
table_rows <- function(table, sites) {
  starts <- cumsum(c(1L, table$richness))[sites]
  cells <- sequence(table$richness[sites], starts)
  list(
    richness = table$richness[sites],
    species = table$species[cells],
    abundance = table$abundance[cells]
  )
}
