# Finding the abundances of a long table. `columns` are always its columns other than site and
# species.

# The abundance of each row, or NULL if the table has none and each row counts once. `rows` is as in
# `merged_sites_lines()`.
abundance_values <- function(columns, rows, arg, weighted) {
  if (length(columns) == 0) {
    return(NULL)
  }
  headers <- names(columns)
  at <- abundance_column(columns, arg)
  if (is.na(at)) {
    if (weighted) {
      refuse_no_abundances(columns, rows, arg)
    }
    announce(sprintf("Found no abundances in `%s`.", arg), not_used(columns, rows))
    return(NULL)
  }
  values <- read_number_columns(lapply(columns[at], as.vector), arg)[[1]]
  if (!is_numbers_or_logical(values)) {
    refuse(
      sprintf("As a long table, `%s` must have numbers for %s.", arg, values_word(arg)),
      holds_text(values, headers[at]),
      if (!holds_chances(arg)) {
        c(
          "If it holds classes of cover or abundance, turn them into numbers.",
          "If not, add a column `abundance`, with 1 in each row that stands for one individual."
        )
      },
      culprits = headers[at]
    )
  }
  if (length(columns) > 1 || !is_value_header(headers[at], arg)) {
    announce_column_of_values(headers[at], arg, not_used(columns[-at], rows))
  }
  values
}

# Tells the user which column of a table was read as its abundances or probabilities.
announce_column_of_values <- function(header, arg, hints) {
  announce(
    sprintf("Read column %s of `%s` as the %s.", ticked(header), arg, values_word(arg)),
    hints
  )
}

# The position of the column of abundances, or NA if every column clearly holds something else.
abundance_column <- function(columns, arg) {
  headers <- names(columns)
  documented <- documented_column(headers, "abundance")
  if (!is.na(documented) && !holds_chances(arg)) {
    return(documented)
  }
  headed <- which(is_value_header(headers, arg))
  if (length(headed) == 1) {
    return(headed)
  }
  other <- is_record_header(headers) |
    is_label_header(headers) |
    has_header(headers, "^(elevation|altitude|temperature|area|effort)") |
    vapply(columns, holds_years, NA)
  if (length(headed) == 0 && all(other)) {
    return(NA)
  }
  if (length(columns) > 1) {
    refuse(
      sprintf("As a long table, `%s` can have one column of %s.", arg, values_word(arg)),
      sprintf("Besides site and species it has %s.", listing(ticked(headers))),
      if (holds_chances(arg)) {
        "Name one of them `probability`."
      } else {
        "Name one of them `abundance`, or add such a column with 1 in each row."
      },
      culprits = headers
    )
  }
  1L
}

# Whether the table in argument `arg` has probabilities where others have abundances.
holds_chances <- function(arg) {
  arg %in% c("prob", "survival")
}

values_word <- function(arg) {
  if (holds_chances(arg)) "probabilities" else "abundances"
}

is_value_header <- function(headers, arg) {
  if (holds_chances(arg)) {
    grepl("^(prob|surviv|chance)", name_key(headers))
  } else {
    is_abundance_header(headers)
  }
}

holds_years <- function(column) {
  is.numeric(column) && !anyNA(column) && all(column %in% 1800:2100)
}

refuse_no_abundances <- function(columns, rows, arg) {
  headers <- names(columns)
  refuse(
    sprintf("To weight by abundance, it must be clear what the rows of `%s` count.", arg),
    sprintf("Besides site and species it has only %s.", listing(ticked(headers))),
    c(
      "If one of these holds abundances, name it `abundance`.",
      "To count each row as one individual, add a column `abundance` with 1 in each row.",
      merged_sites_lines(columns, rows)
    ),
    culprits = headers
  )
}

# Lines for a message, which name the `columns` that were ignored.
not_used <- function(columns, rows) {
  if (length(columns) > 0) {
    c(not_used_line(names(columns)), merged_sites_lines(columns, rows))
  }
}

not_used_line <- function(headers) {
  sprintf("Not used: %s.", listing(ticked(headers)))
}
