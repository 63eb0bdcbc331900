# Arguments that give one number for each species, such as `prob` and `abundance`.

# The numbers of the argument `x`, in the order of the pool's species. Those of species that the
# pool lacks are an error unless `unmatched` is "drop".
species_values <- function(x, pool, arg, unmatched = NULL) {
  x <- as_named_vector(x, arg)
  known <- without_newick_quotes(pool$species, names(x))
  if (identical(unmatched, "drop") && !is.null(known) && !is.null(names(x))) {
    x <- without_unknown_species(x, known, arg)
  }
  values_for(x, known, pool$size, arg)
}

without_unknown_species <- function(x, known, arg) {
  is_unknown <- is.na(locate_names(valid_text(names(x)), known))
  if (any(is_unknown)) {
    announce_dropped_species(listing(name_at(names(x), which(is_unknown))), arg)
  }
  x[!is_unknown]
}

# Turns a table with one row or one column of numbers into a named vector. A vector is returned as
# it is.
as_named_vector <- function(x, arg) {
  x <- plain_table(x, arg)
  if (is_matrix_s4(x) && min(dim(x)) == 1) {
    x <- as.matrix(x)
  }
  if (is.data.frame(x)) {
    table <- with_row_names(tidy_table(x, arg), arg, holds_traits = FALSE)
    x <- if (is_numeric_table(table)) table_matrix(table) else x
  }
  if (length(dim(x)) < 2) {
    return(x)
  }
  if (!is.matrix(x) || min(dim(x)) != 1) {
    refuse(sprintf("`%s` must be a vector of numbers.", arg), it_is(x))
  }
  stats::setNames(as.vector(x), dimnames(x)[[which.max(dim(x))]])
}

# The numbers of `x` in the order of `count` items, whose names are `known`. They are matched by
# name if both sides have names, and otherwise by position. For errors, `what` is the kind of item
# and `owner` is where the items come from.
values_for <- function(x, known, count, arg, what = "species", owner = "the pool") {
  given <- names(x)
  x <- check_numeric(x, arg)
  if (is.null(given) || is.null(known)) {
    if (length(x) != count) {
      refuse(
        sprintf("`%s` needs one value for each %s in %s.", arg, what, owner),
        sprintf("It has %s, and %s has %s.", whole(length(x)), owner, whole(count))
      )
    }
    return(x)
  }
  at <- match_names(given, known, arg)
  if (anyNA(at)) {
    unknown <- which(is.na(at))
    refuse(
      sprintf("Each name in `%s` must be a %s in %s.", arg, what, owner),
      sprintf("Unknown: %s.", listing(name_at(given, unknown))),
      name_hints(given[unknown], known, owner),
      culprits = culprits_at(given, unknown)
    )
  }
  check_distinct(known[at], arg, what)
  if (length(at) < count) {
    lacking <- setdiff(seq_len(count), at)
    refuse(
      sprintf("`%s` needs one value for each %s in %s.", arg, what, owner),
      sprintf("Missing: %s.", listing(name_at(known, lacking))),
      culprits = culprits_at(known, lacking)
    )
  }
  x[order(at)]
}
