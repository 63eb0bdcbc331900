# Every form of community data, read as a list of cells. A cell is one species at one site, and
# `new_cells()` describes the list.

# `species_in_rows` is TRUE or FALSE if a matrix states its own layout, as phyloseq's do, and
# otherwise NULL.
as_cells <- function(x, pool, arg, weighted, species_in_rows = NULL) {
  if (has_labels_in_cells(x)) {
    table <- tidy_table(dates_as_text(x), arg)
    long_cells(table, pool, arg, weighted) %||% wide_cells(wide_matrix(table, pool, arg), pool, arg)
  } else if (is_matrix_s4(x) || (is.matrix(x) && is_numbers_or_logical(x))) {
    wide_cells(x, pool, arg, species_in_rows)
  } else if (length(dim(x)) < 2) {
    vector_cells(x, pool, arg)
  } else {
    refuse_communities(x, arg)
  }
}

# Whether `x` may have the names of sites or species in its columns, and not only in its dimnames.
has_labels_in_cells <- function(x) {
  is.data.frame(x) || (is.matrix(x) && (is.character(x) || "site" %in% colnames(x)))
}

# readr and readxl parse the dates that `read.csv()` leaves as text. Turning them back into text
# gives the same table from every reader.
dates_as_text <- function(x) {
  if (is.data.frame(x)) {
    for (at in which(vapply(x, inherits, NA, c("Date", "POSIXt")))) {
      x[[at]] <- format(x[[at]])
    }
  }
  x
}

# Reads one site from a vector of abundances or of names, or several sites from a list of those.
vector_cells <- function(x, pool, arg) {
  if (is_numbers_or_logical(x) && !inherits(x, "dist")) {
    wide_cells(matrix(plain_numbers(x), 1, dimnames = list(NULL, names(x))), pool, arg)
  } else if (is.character(x) || is.factor(x)) {
    list_cells(list(x), arg)
  } else if (is.list(x) && !inherits(x, c("POSIXlt", "trait_space"))) {
    list_cells(unclass(x), arg)
  } else {
    refuse_communities(x, arg)
  }
}

refuse_communities <- function(x, arg) {
  refuse(
    sprintf("`%s` must be a table of sites by species, a long table or a list of names.", arg),
    it_is(x),
    "`help(\"traitnull-inputs\")` lists the forms."
  )
}

is_numbers_or_logical <- function(x) {
  is_numbers(x) || is.logical(x)
}

# `site`, `species` and `abundance` have an element for each cell. The first two are positions among
# the `dim` sites and species, whose names are `dimnames` (NULL where the data have none).
# `may_repeat` says whether a species can have several cells at one site, as in a long table.
new_cells <- function(site, species, abundance, dim, dimnames, may_repeat, arg) {
  if (dim[1] == 0) {
    refuse(sprintf("`%s` needs at least one site.", arg), "It has none.")
  }
  check_limit(dim[1], "sites", "There are %s sites")
  text <- lapply(dimnames, function(names) if (!is.null(names)) valid_text(names))
  list(
    site = site,
    species = species,
    abundance = as.double(abundance),
    site_count = dim[1],
    species_count = dim[2],
    sites = text[[1]],
    names = text[[2]],
    may_repeat = may_repeat
  )
}

check_presences <- function(count) {
  check_limit(count, "presences", "There are %s presences")
}

# The numeric matrix of a tidy table that has a column per species or per site.
wide_matrix <- function(table, pool, arg) {
  table <- with_row_names(table, arg, c("site", "species"), pool$species, holds_traits = FALSE)
  # Among columns that are matched by position, an empty one is an error.
  if (share_known(names(table$columns), pool$species) > 0) {
    table <- drop_empty_columns(table, arg, pool$species)
  }
  text <- which(!vapply(table$columns, is_numbers_or_logical, logical(1)))
  if (length(text) > 0) {
    headers <- names(table$columns)
    refuse(
      sprintf("Apart from one column of names, `%s` must hold %s.", arg, values_word(arg)),
      first_few(text, function(at) holds_text(table$columns[[at]], headers[at])),
      if (share_known(headers[text], pool$species) > 0) {
        "Turn the codes or words in the columns of species into numbers."
      } else {
        sprintf(
          "Remove such columns. In a long table, name the columns `site`, `species` and `%s`.",
          if (holds_chances(arg)) "probability" else "abundance"
        )
      },
      culprits = culprits_at(headers, text)
    )
  }
  if (length(table$columns) == 0) {
    refuse(
      sprintf("`%s` needs at least one column of %s.", arg, values_word(arg)),
      "It is empty, or holds only names.",
      "If a file was read as one column, try `read.csv2()` or `read.delim()`."
    )
  }
  cells <- table_matrix(table)
  names(dimnames(cells)) <- c(table$named_by %||% "", "")
  cells
}

wide_cells <- function(x, pool, arg, species_in_rows = NULL) {
  layout <- wide_layout(dim(x), dimnames(x), pool, arg, species_in_rows)
  check_limit(layout$dim[1], "sites", "There are %s sites")
  found <- if (isS4(x)) sparse_entries(x) else dense_entries(x)
  at <- found[layout$order]
  cells <- new_cells(at[[1]], at[[2]], found$value, layout$dim, layout$dimnames, FALSE, arg)
  c(cells, has_site_header = any(has_header(names(dimnames(x)) %||% "", site_headers)))
}

# The `row`, `column` and `value` of each entry of a matrix that is not 0. Missing entries are kept,
# so that they can be reported.
dense_entries <- function(x) {
  x <- plain_numbers(x)
  at <- which(if (anyNA(x)) is.na(x) | x != 0 else x != 0)
  check_presences(length(at))
  column <- (at - 1L) %/% nrow(x)
  list(
    row = as.integer(at - column * nrow(x)),
    column = as.integer(column + 1L),
    value = .subset(x, at)
  )
}

# Like `dense_entries()`, for the stored entries of a matrix from the package Matrix.
sparse_entries <- function(x) {
  x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
  check_presences(length(x@i))
  value <- if (methods::.hasSlot(x, "x")) x@x else rep.int(1, length(x@i))
  list(row = x@i + 1L, column = rep.int(seq_len(ncol(x)), diff(x@p)), value = value)
}

list_cells <- function(x, arg) {
  check_presences(sum(as.double(lengths(x))))
  is_names <- vapply(
    x,
    function(site) is.character(site) || is.factor(site) || length(site) == 0,
    NA
  )
  is_counts <- vapply(x, function(site) is_numbers_or_logical(site) && !is.null(names(site)), NA)
  wrong <- which(!is_names & !is_counts)
  if (length(wrong) > 0) {
    refuse(
      sprintf("Each site in `%s` must be a vector of names, or of named abundances.", arg),
      first_few(wrong, function(at) {
        sprintf("Site %s is neither. %s", name_at(names(x), at), it_is(x[[at]]))
      }),
      culprits = culprits_at(names(x), wrong)
    )
  }
  site <- rep.int(seq_along(x), lengths(x))
  abundance <- rep.int(1, length(site))
  if (any(is_counts)) {
    abundance[is_counts[site]] <- unlist(lapply(x[is_counts], plain_numbers), use.names = FALSE)
    x[is_counts] <- lapply(x[is_counts], names)
  }
  species <- as.character(unlist(lapply(x, as.character), use.names = FALSE))
  named_cells(site, species, abundance, length(x), names(x), arg)
}

# Makes cells from vectors in which `species` holds names, not positions.
named_cells <- function(site, species, abundance, site_count, sites, arg) {
  names <- unique(species)
  blank <- names[is.na(names) | names == ""]
  if (length(blank) > 0) {
    at <- unique(site[species %in% blank])
    refuse(
      sprintf("Every species in `%s` needs a name.", arg),
      sprintf("Sites with a species that has none: %s.", listing(name_at(sites, at))),
      "Name those species, or remove them.",
      culprits = culprits_at(sites, at)
    )
  }
  new_cells(
    site,
    match(species, names),
    abundance,
    c(site_count, length(names)),
    list(sites, names),
    TRUE,
    arg
  )
}
