# The traits that a space or a `dist` remembers. Users edit such objects, so the traits count only
# while they still belong to the species.

# The traits of the species that the space now has, or NULL if it has no traits for them.
traits_of_space <- function(x) {
  traits <- if (inherits(x, "trait_space")) x[["traits"]]
  if (!is_trait_table(traits)) {
    return(NULL)
  }
  pool <- traits_pool(traits)
  names <- rownames(x$points)
  if (pool$size == NROW(x$points) && (is.null(names) || is.null(pool$species))) {
    return(traits)
  }
  at <- match(valid_text(names), pool$species)
  if (length(at) > 0 && !anyNA(at)) keep_species(traits, at)
}

traits_of_dist <- function(x) {
  traits <- attr(x, "traits", exact = TRUE)
  if (is_trait_table(traits) && traits_pool(traits)$size == attr(x, "Size")) traits
}

# Whether a `dist` still holds the distances of its traits, and not their roots, a blend or the
# like. They are computed again and compared, since any summary of them could survive an edit.
is_unedited <- function(x) {
  traits <- traits_of_dist(x)
  is_whole <- !is.null(traits) && is.double(x) && length(x) == choose(attr(x, "Size"), 2)
  is_whole && call_core(matches_triangle_job(traits_pool(traits), x), "Comparing species")$matches
}

is_trait_table <- function(traits) {
  is.list(traits) && is.matrix(traits[["values"]]) && is.list(traits[["terms"]])
}

# The traits of the species at positions `at`. Only `rows` changes, so that each trait is still
# scaled by its range over all species.
keep_species <- function(traits, at) {
  rows <- (traits$rows %||% seq_len(nrow(traits$values)))[at]
  traits["rows"] <- list(if (!identical(rows, seq_len(nrow(traits$values)))) rows)
  traits
}

renamed_traits <- function(traits, species) {
  if (is.null(traits$rows)) {
    rownames(traits$values) <- species
  } else if (!is.null(species) && !is.null(rownames(traits$values))) {
    rownames(traits$values)[traits$rows] <- species
  }
  traits
}

# Each column's description, with its `values` for the species that are left.
trait_columns <- function(traits) {
  columns <- do.call(c, lapply(unname(traits$terms), `[[`, "columns"))
  rows <- traits$rows %||% seq_len(nrow(traits$values))
  Map(
    function(column, at) c(column, list(values = unname(traits$values[rows, at]))),
    columns,
    seq_along(columns)
  )
}

require_traits <- function(space, arg) {
  traits_of_space(space) %||%
    refuse(
      sprintf("`%s` must remember its traits.", arg),
      "It holds none for its species, as when it was made from distances or was edited by hand.",
      "Make it again from the table of traits, with `trait_space()`."
    )
}
