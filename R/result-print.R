#' Print results
#'
#' What is the same in every row goes into a header, and the rest follows as a table. Results are
#' ordinary data frames, so `as.data.frame()` shows every row and column.
#'
#' The header is worked out from the rows as they are, so it follows filtering, binding and editing.
#' If a column that it rests on has changed type, as p-values do in `format.pval()`, the result is
#' printed as a plain data frame. Beyond 100,000 rows, the header describes the rows shown and 1,000
#' evenly spaced ones, and says so. That keeps printing fast for millions of rows.
#'
#' @param x A result of this package.
#' @param ... Not used.
#' @param n A whole number: the most rows to show.
#' @param digits A whole number of significant digits.
#' @return `x`, invisibly.
#' @name traitnull-print
#' @examples
#' print(expected_mpd(scale(USArrests)), n = 3)
NULL

percent <- function(share) {
  sprintf("%.1f%%", 100 * pmin(share, 1))
}

#' @rdname traitnull-print
#' @export
print.traitnull_moments <- function(x, ..., n = 10, digits = 4) {
  print_result(x, "Null moments", n, digits)
}

#' @rdname traitnull-print
#' @export
print.traitnull_observed <- function(x, ..., n = 10, digits = 4) {
  print_result(x, "Observed diversity", n, digits)
}

#' @rdname traitnull-print
#' @export
print.traitnull_test <- function(x, ..., n = 10, digits = 4) {
  print_result(x, "Null model test", n, digits, hidden = detail_columns)
}

#' @rdname traitnull-print
#' @export
print.traitnull_beta <- function(x, ..., n = 10, digits = 4) {
  title <- if (inherits(x, "traitnull_beta_test")) {
    "Null model test between sites"
  } else {
    "Diversity between sites"
  }
  print_result(
    x,
    title,
    n,
    digits,
    hidden = c("richness_1", "richness_2", detail_columns, "index_1", "index_2")
  )
}

#' @rdname traitnull-print
#' @export
print.traitnull_loss <- function(x, ..., n = 10, digits = 4) {
  print_result(x, "Diversity after a loss of species", n, digits, hidden = loss_detail_columns)
}

#' @rdname traitnull-print
#' @export
print.traitnull_contribution <- function(x, ..., n = 10, digits = 4) {
  print_result(x, "Contributions of species", n, digits)
}

loss_detail_columns <- c(
  "mean_method",
  "sd_method",
  "random_mean_method",
  "random_sd_method",
  "mean_error",
  "sd_error",
  "random_mean_error",
  "random_sd_error"
)

# The columns of a test that `print()` hides, and that `as.data.frame()` shows.
detail_columns <- c("p_lower", "p_upper", "mean_error", "sd_error", "p_error", "ses_probit")

# The name of each measure in words. An unknown measure keeps the name that it has.
measure_label <- function(measure) {
  measure <- as.character(measure)
  label <- measure_facts(sub(":.*", "", measure))$label
  ifelse(is.na(label), measure, paste0(label, sub("^:", " of ", sub("^[^:]*", "", measure))))
}

# The header of a longer result is made from a sample of its rows.
most_summarised_rows <- 1e5
sampled_rows <- 1000

# Prints a header and `n` rows, without the `hidden` columns. Users subset and combine results, so
# any column may be missing and any may vary.
print_result <- function(x, title, n, digits, hidden = NULL) {
  check_row_count(n)
  count <- nrow(x)
  is_sampled <- count > max(most_summarised_rows, n)
  spaced <- if (is_sampled) round(seq(1, count, length.out = sampled_rows)) else seq_len(count)
  rows <- first_rows(x[["measure"]], spaced, n)
  read <- if (is_sampled) sort(union(rows, spaced)) else spaced
  table <- printable_rows(x, read)
  if (!can_summarise(table)) {
    rows <- seq_len(min(count, n))
    print(printable_rows(x, rows), digits = digits)
    print_left_out(count - length(rows))
    return(invisible(x))
  }

  header <- result_header(table, x, is_sampled)
  cat(
    c(
      sprintf("%s, %s", title, counted(count, "row")),
      if (is_sampled) {
        sprintf("In the rows shown and %s evenly spaced ones:", whole(sampled_rows))
      },
      header$lines
    ),
    sep = "\n"
  )
  unstated <- setdiff(names(table), header$stated)
  # Every whole result that hides columns has a `note`. Without it, the user chose the columns.
  is_whole <- "note" %in% names(table) && !all(unstated %in% hidden)
  hidden <- if (is_whole) intersect(hidden, unstated)
  if (length(rows) > 0 && length(unstated) > 0) {
    shown <- table[match(rows, read), setdiff(unstated, hidden), drop = FALSE]
    if (is.character(shown[["note"]])) {
      shown$note <- if (!all(is.na(shown$note))) fill_na(shown$note, "")
    }
    print(shown, digits = digits, row.names = FALSE)
  }
  print_left_out(count - length(rows), hidden)
  invisible(x)
}

check_row_count <- function(n) {
  if (!is_number(n) || n < 0) {
    refuse("`n` must be a number that is not negative.", it_is(n))
  }
}

print_left_out <- function(rows, columns = NULL) {
  left <- c(if (rows > 0) counted(rows, "more row"), columns)
  if (length(left) > 0) {
    cat(sprintf("as.data.frame() also shows %s.\n", listing(left, Inf)))
  }
}

# Some rows as a plain data frame, in which factors and text are valid text.
printable_rows <- function(x, rows) {
  class(x) <- "data.frame"
  table <- x[rows, , drop = FALSE]
  for (at in seq_along(table)) {
    column <- table[[at]]
    if ((is.character(column) || is.factor(column)) && is.null(dim(column))) {
      table[[at]] <- column_text(column)
    }
  }
  stats::setNames(table, valid_text(names(x)))
}

# The positions of the rows to print: the first of each measure, in equal numbers and `most` in all.
# The measures are looked for at the positions `spaced`, which run from the first row to the last.
first_rows <- function(measure, spaced, most) {
  count <- max(spaced, 0)
  if (count <= most || most < 1 || !(is.character(measure) || is.factor(measure))) {
    return(seq_len(min(count, most)))
  }
  found_at <- utils::head(which(!duplicated(measure[spaced])), most)
  each <- ceiling(most / length(found_at))
  rows <- lapply(found_at, function(at) {
    # A measure begins somewhere after the last position at which it was not yet seen.
    nearby <- seq(c(0, spaced)[at] + 1, min(count, spaced[at] + each))
    candidates <- union(nearby, spaced[at:length(spaced)])
    utils::head(candidates[measure[candidates] %in% measure[spaced[at]]], each)
  })
  turns <- order(sequence(lengths(rows)))
  sort(utils::head(unlist(rows)[turns], most))
}
