# The header of a printed result. Each `*_part()` function returns its `lines`, and in `stated` the
# names of the columns that those lines state in full. The table below leaves such columns out.

method_labels <- c(
  exact = "exact",
  approximate = "approximate, with a guaranteed bound as its error",
  simulate = "simulated, with a standard error"
)

# The columns that say how an estimate was obtained and what its error is, by the estimate's name.
method_columns <- c(
  mean = "mean_method",
  sd = "sd_method",
  random_mean = "random_mean_method",
  random_sd = "random_sd_method",
  contribution = "method"
)
error_columns <- sub("method$", "error", method_columns)

p_method_labels <- c(exact = "exact", simulate = "simulated", splitting = "by splitting")

# A header with a line for more measures than this would be no summary.
most_header_measures <- 100

# Whether the columns that the header reads still have their types.
can_summarise <- function(table) {
  have_type <- function(names, is_type) {
    fits <- function(column) {
      is.null(dim(column)) && (is_type(column) || (is.logical(column) && all(is.na(column))))
    }
    all(vapply(table[intersect(names, names(table))], fits, NA))
  }
  numbers <- c("pool_size", "n_axes", "runs", "p_value", "p_error", error_columns)
  !anyDuplicated(c(names(table), NA, "")) &&
    have_type(c("measure", "null", method_columns, "p_method"), is.character) &&
    have_type(numbers, is.numeric) &&
    have_type("abundance_weighted", is.logical) &&
    length(unique(measure_stem(unique(table[["measure"]])))) <= most_header_measures
}

# `table` holds the rows of the result `x`, or a sample of them if `is_sampled`.
result_header <- function(table, x, is_sampled) {
  suggests_auto_runs <- inherits(x, "traitnull_test") && is.null(attr(x, "settled", exact = TRUE))
  pool <- if (!is_sampled && has_sites(table, attr(x, "sites", exact = TRUE))) {
    attr(x, "pool", exact = TRUE)
  }
  parts <- list(
    measure_part(table),
    setting_part(table, pool, says_presence = inherits(x, "traitnull_observed")),
    p_value_part(table, suggests_auto_runs && !is_sampled, is_sampled)
  )
  list(
    lines = unlist(lapply(parts, `[[`, "lines")),
    stated = c(unlist(lapply(parts, `[[`, "stated")), empty_columns(table))
  )
}

# Whether the rows are still those of `sites`, once for each measure.
has_sites <- function(table, sites) {
  is.character(table[["site"]]) &&
    nrow(table) == length(sites) * max(1, length(unique(table[["measure"]]))) &&
    setequal(table[["site"]], sites)
}

# The value that a column has in every row, or NULL if it varies or is missing.
constant_value <- function(column) {
  values <- unique(column)
  if (length(values) == 1 && !is.na(values)) as.vector(values)
}

known_values <- function(column) {
  values <- unique(column)
  values[!is.na(values)]
}

# The names of the package's columns that are missing in every row, or 0 where that means none.
empty_columns <- function(table) {
  only <- function(names, values) {
    is_empty <- function(column) is.atomic(column) && all(unique(column) %in% values)
    names(Filter(is_empty, table[intersect(names, names(table))]))
  }
  c(
    only(c(error_columns, "n_dropped", "abundance_dropped", "runs"), c(0, NA)),
    only(c("size", "note", "p_lower", "p_upper", "p_value", "p_error", "ses_probit"), NA),
    only(c("p_method", "n_axes", method_columns, "survival", "gain"), NA)
  )
}

# The name of a measure without its trait: "cwm" for "cwm:mass".
measure_stem <- function(measure) {
  sub(":.*", "", measure)
}

# A line for each measure. The means of many traits would fill the screen, so measures with one stem
# share a line.
measure_part <- function(table) {
  measures <- known_values(table[["measure"]])
  if (length(measures) == 0) {
    return(NULL)
  }
  stems <- measure_stem(measures)
  described <- c("n_axes", unname(method_columns))
  needed <- intersect(c("measure", described, error_columns), names(table))
  groups <- split(table[needed], match(stems, stems)[match(table$measure, measures)])
  is_stated <- function(name) {
    values <- if (name == "n_axes") unique else known_values
    all(vapply(groups, function(rows) length(values(rows[[name]])) <= 1, NA))
  }
  list(
    lines = vapply(groups, measure_line, ""),
    stated = if (!anyNA(table$measure)) {
      c(if (length(measures) == 1) "measure", Filter(is_stated, described))
    }
  )
}

measure_line <- function(rows) {
  measures <- unique(rows$measure)
  axes <- constant_value(rows[["n_axes"]])
  how <- methods_in_words(rows)
  paste0(
    "Measure ",
    measures[1],
    if (length(measures) > 1) sprintf(" and %d more", length(measures) - 1),
    ": ",
    measure_label(if (length(measures) == 1) measures else measure_stem(measures[1])),
    if (!is.null(axes)) paste(" on", counted(axes, "axis", "axes")),
    if (how != "") paste0("\n  ", how)
  )
}

# How the estimates in `rows` were obtained, as in "mean and sd exact".
methods_in_words <- function(rows) {
  # A row without an estimate has no method.
  used <- lapply(method_columns, function(column) sort(known_values(rows[[column]])))
  in_words <- function(methods) paste(fill_na(method_labels[methods], methods), collapse = " or ")
  words <- vapply(Filter(length, used), in_words, "")
  alike <- split(names(words), factor(words, unique(words)))
  has_bound <- function(method, error) isTRUE(any(rows[[method]] == "exact" & rows[[error]] > 0))
  parts <- c(
    paste(vapply(alike, listing, ""), names(alike)),
    if (any(mapply(has_bound, method_columns, error_columns))) {
      "where an exact value lost digits, its error bounds the loss"
    }
  )
  paste(parts, collapse = "; ")
}

# The lines on abundances, the null model and the pool. `pool` has the pool's `size` and the number
# of species `unseen` at any site, or is NULL. `says_presence` asks for a line also when abundances
# were not used.
setting_part <- function(table, pool, says_presence) {
  weighted <- constant_value(table[["abundance_weighted"]])
  null <- constant_value(table[["null"]])
  size <- constant_value(table[["pool_size"]])
  unseen <- if (isTRUE(size == pool[["size"]])) {
    sprintf(", of which %s at no site", counted(pool[["unseen"]], "occurs", "occur"))
  }
  list(
    lines = c(
      if (isTRUE(weighted)) "Weighted by abundance",
      if (isFALSE(weighted) && says_presence) "On presence, not weighted by abundance",
      sprintf("Null model: %s", null_label(null)),
      if (is.null(null) && "bernoulli" %in% table[["null"]]) {
        "The Bernoulli model does not hold richness."
      },
      if (!is.null(size)) paste0("Pool: ", whole(size), " species", unseen)
    ),
    stated = names(c(abundance_weighted = weighted, null = null, pool_size = size))
  )
}

# The lines on how the p-values were obtained. Counts of rows are left out where `table` is a
# sample.
p_value_part <- function(table, suggests_auto_runs, is_sampled) {
  tested <- which(!is.na(table[["p_value"]]))
  runs <- setdiff(table[["runs"]], c(0, NA))
  # The first release simulated every p-value, and had no column to say so.
  of_row <- table[["p_method"]][tested] %||% if (length(runs) > 0) rep("simulate", length(tested))
  if (length(of_row) == 0 || !all(of_row %in% names(p_method_labels))) {
    return(NULL)
  }
  methods <- intersect(names(p_method_labels), of_row)
  how <- p_method_labels[methods]
  if (length(methods) > 1 && !is_sampled) {
    how <- paste(whole(tabulate(match(of_row, methods))), how)
  }
  list(
    lines = c(
      paste0("P-values: ", listing(how), if (length(runs) == 1) paste0(", ", counted(runs, "run"))),
      if (suggests_auto_runs) borderline_p_line(table)
    ),
    stated = c(if (length(methods) == 1) "p_method", if (length(runs) == 1) "runs")
  )
}

# A line that counts the sites whose p-value is within two standard errors of 0.05, or NULL if there
# are none.
borderline_p_line <- function(table) {
  doubtful <- sum(
    abs(table[["p_value"]] - 0.05) <= 2 * table[["p_error"]] & table[["p_error"]] > 0,
    na.rm = TRUE
  )
  if (doubtful > 0) {
    sprintf(
      "  %s within simulation error of 0.05; runs = \"auto\" settles that.",
      counted(doubtful, "site lies", "sites lie")
    )
  }
}
