# Variables that describe the sites, such as their altitude, put in the order of the sites. `sites`
# is always from `as_communities()`.

# The table `data`, with one row for each site. It may be a data frame or a matrix.
site_table <- function(data, sites, arg) {
  if (is.data.frame(data)) {
    check_file_reading(data, arg)
    data <- plain_table(data, arg)
    names(data) <- clean_text(names(data))
  }
  rows <- rows_of_sites(row_labels(data, sites, arg), rownames(data), nrow(data), sites, arg)
  structure(data[rows, , drop = FALSE], rows = rows)
}

# The site that each row of `data` names, or NULL if its rows are to be matched by position.
row_labels <- function(data, sites, arg) {
  row_names <- site_row_names(data, sites)
  if (is.matrix(data)) {
    return(row_names)
  }
  at <- documented_column(names(data), "site")
  in_site_column <- if (!is.na(at)) clean_text(label_text(data[[at]]))
  if (share_known(sites$sites, valid_text(in_site_column)) > 0) {
    return(in_site_column)
  }
  if (!is.null(row_names) && has_text_row_names(data)) {
    return(row_names)
  }
  # Row names that are numbers may be left over from sorting, so a column takes precedence over
  # them.
  labels_in_other_column(data, sites, arg) %||%
    row_names %||%
    unmatched_labels(data, in_site_column, sites, arg)
}

# The row names of `data`, or NULL if they are automatic or name no site.
site_row_names <- function(data, sites) {
  row_names <- if (is.matrix(data) || .row_names_info(data) > 0) rownames(data)
  if (names_some_site(row_names, sites)) row_names
}

has_text_row_names <- function(data) {
  is.character(attr(data, "row.names"))
}

# Whether each header suggests a column that names the rows. `fread()` calls an unnamed one "V1".
is_site_label_header <- function(headers) {
  has_header(headers, site_headers) | is_id_header(headers) | is_unnamed(headers) | headers == "V1"
}

# Matching by position would be silently wrong if some column holds the sites in another order.
labels_in_other_column <- function(data, sites, arg) {
  for (at in which(is_site_label_header(names(data)) | vapply(data, is_text, NA))) {
    labels <- clean_text(label_text(data[[at]]))
    if (share_known(sites$sites, labels) > 0.5 && !anyDuplicated(labels, incomparables = NA)) {
      announce(sprintf("Matched `%s` to the sites by its %s.", arg, named_columns(names(data)[at])))
      return(labels)
    }
  }
  NULL
}

# For a table in which nothing names the sites. The labels of a column `site` are returned, so that
# they are refused by name. Other labels get a message.
unmatched_labels <- function(data, in_site_column, sites, arg) {
  has_labels <- has_text_row_names(data) || any(is_site_label_header(names(data)))
  if (is.null(in_site_column) && has_labels && sites$named && !sites$listed) {
    announce_by_position(sites, arg)
  }
  in_site_column
}

announce_by_position <- function(sites, arg) {
  announce(
    sprintf("Matched `%s` to the sites by position, since nothing in it has their names.", arg),
    sprintf("The sites are in the order %s.", listing(quoted(sites$sites)))
  )
}

names_some_site <- function(labels, sites) {
  sites$named && share_known(sites$sites, valid_text(labels)) > 0
}

# For each site, its position among `count` rows that have these `labels`, or have none. The
# `row_names` serve only to warn of a doubtful match by position.
rows_of_sites <- function(labels, row_names, count, sites, arg) {
  if (is.null(labels) || (!sites$named && !all(sites$sites %in% labels))) {
    check_one_for_each_site(count, sites, arg)
    is_announced <- announce_numbers_out_of_order(row_names, sites, arg)
    # The sites of a long table are in an order that the user cannot see.
    if (!is_announced && sites$listed && sites$named) {
      announce_by_position(sites, arg)
    }
    return(seq_len(count))
  }
  labels <- valid_text(labels)
  rows <- site_rows(sites$sites, labels, arg)
  unused <- setdiff(labels[-rows], c(NA, ""))
  if (length(unused) > 0) {
    announce(sprintf(
      "Left out what `%s` gives for %s that `communities` lacks: %s.",
      arg,
      counted(length(unused), "site"),
      listing(quoted(unused))
    ))
  }
  rows
}

check_one_for_each_site <- function(count, sites, arg) {
  if (count != length(sites$sites)) {
    refuse(
      sprintf("Without the sites' names, `%s` needs one row or value for each site.", arg),
      sprintf("It has %s, and there are %s.", whole(count), counted(length(sites$sites), "site")),
      "To match by name, name the sites in both. A table can do so in a column `site`."
    )
  }
}

# The vector `values`, with one element for each site. `data` is the user's table or NULL, and
# `data_rows` has each site's row in it.
site_vector <- function(values, sites, arg, data = NULL, data_rows = NULL) {
  if (!is.atomic(values) || length(dim(values)) > 1) {
    refuse(sprintf("`%s` must be a vector with a value for each site.", arg), it_is(values))
  }
  labels <- if (names_some_site(names(values), sites)) names(values)
  # A vector such as `data$farm` is in the order of the table's rows.
  if (is.null(labels) && any(vapply(data, identical, NA, values))) {
    return(values[data_rows])
  }
  if (is.null(labels) && length(values) == length(data_rows) && is.unsorted(data_rows)) {
    refuse(
      sprintf("It must be clear in which order `%s` has the sites.", arg),
      "It has no names, and the rows of `data` are in another order than the sites.",
      "Make it a column of `data`, or name its values by site."
    )
  }
  unname(values[rows_of_sites(labels, names(values), length(values), sites, arg)])
}

# The argument `region` in the order of the sites, if it is a column of `data` or names one.
region_by_site <- function(region, data, sites) {
  is_column <- function(name) identical(region, name) || identical(region, data[[name]])
  column <- if (is.data.frame(data)) Find(is_column, names(data))
  if (is.null(column)) {
    return(region)
  }
  data[[column]][attr(suppressMessages(site_table(data, sites, "data")), "rows")]
}

# A variable as a model needs it. Text becomes numbers where it holds them, and otherwise a factor.
tidy_variable <- function(values, name, arg) {
  if (is.list(values) || !is.null(dim(values)) || inherits(values, c("Date", "POSIXt"))) {
    return(values)
  }
  values <- tidy_column(values)
  if (is.character(values)) {
    values <- read_number_columns(stats::setNames(list(values), name), arg)[[1]]
  }
  announce_missing_codes(stats::setNames(list(values), name), arg)
  if (is.character(values)) as_categories(values, name, arg) else values
}

as_categories <- function(text, name, arg) {
  check_categories(text, name)
  announce_alike(text, "categories", arg)
  factor(text)
}
