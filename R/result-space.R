#' Parts of a trait space
#'
#' `space[species, ]` is the space of some species on the same axes, and `as.matrix()` and
#' `as.data.frame()` give the coordinates. The eigenvalues stay those of the whole space, and so do
#' the ranges by which the traits were scaled. With one index, as in `space["points"]`, a space is
#' indexed as a list.
#'
#' @param x A [trait_space()].
#' @param i,j The species and the axes to keep: names, positions or a logical vector.
#' @param ... Not used.
#' @param drop Not used.
#' @return A `trait_space`, a matrix or a data frame of species by axes.
#' @name trait_space-parts
#' @examples
#' space <- trait_space(USArrests)
#' as.matrix(space[c("Ohio", "Iowa"), 1:2])
NULL

#' @rdname trait_space-parts
#' @export
`[.trait_space` <- function(x, i, j, ..., drop = FALSE) {
  if (nargs() - as.integer(!missing(drop)) < 3) {
    return(NextMethod())
  }
  traits <- traits_of_space(x)
  rows <- if (missing(i)) {
    seq_len(nrow(x$points))
  } else {
    positions_of(i, nrow(x$points), rownames(x$points), "species")
  }
  axes <- if (missing(j)) {
    seq_len(ncol(x$points))
  } else {
    positions_of(j, ncol(x$points), colnames(x$points), "axis")
  }
  x$points <- x$points[rows, axes, drop = FALSE]
  x$eigenvalues <- x$eigenvalues[axes]
  x$traits <- if (!is.null(traits)) keep_species(traits, rows)
  if (!is.null(traits) && !isTRUE(x[["from_distances"]])) {
    x$distortion <- measure_distortion(x$points, traits_pool(x$traits))
  }
  x
}

# Whether the space has an eigenvalue for each axis. It does not once the user has added axes to
# `points`, or taken some away, without `[`.
has_eigenvalues <- function(space) {
  is.numeric(space$eigenvalues) &&
    length(space$eigenvalues) == NCOL(space$points) &&
    is.numeric(space$total) &&
    length(space$total) == 1
}

# The positions that `index` selects among `count` items with these `names`. `what` is the kind of
# item, for errors.
positions_of <- function(index, count, names, what) {
  index <- if (is.factor(index) || is.character(index)) valid_text(index) else index
  names <- if (!is.null(names)) valid_text(names)
  at <- if (is.character(index)) {
    match_names(index, names, "[")
  } else if (selects_by_place(index, count)) {
    seq_len(count)[index]
  } else {
    refuse(
      sprintf("An index must hold names, positions or a logical value for each %s.", what),
      it_is(index)
    )
  }
  if (anyNA(at) || length(at) == 0) {
    unknown <- if (is.character(index)) index[is.na(at)]
    refuse(
      sprintf("Each %s that is asked for must be in the space, and at least one must be.", what),
      if (length(unknown) > 0) sprintf("Unknown: %s.", listing(quoted(unknown))),
      if (length(unknown) > 0 && !is.null(names)) name_hints(unknown, names, "the space"),
      culprits = unknown
    )
  }
  check_distinct(names[at] %||% as.character(at), "[", what)
  at
}

# Whether `index` is a valid logical or numeric index. It may not need recycling, nor mix positive
# and negative positions.
selects_by_place <- function(index, count) {
  if (is.logical(index)) {
    return(length(index) == count)
  }
  is.numeric(index) && (!any(index < 0, na.rm = TRUE) || isTRUE(all(index <= 0)))
}

#' @rdname trait_space-parts
#' @export
as.matrix.trait_space <- function(x, ...) {
  x$points
}

#' @rdname trait_space-parts
#' @export
as.data.frame.trait_space <- function(x, ...) {
  as.data.frame(x$points)
}
