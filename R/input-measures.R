# The measures that the user asks for, and what the core knows about each.

# What the core knows about each named measure, whether within sites or between them: its `label`,
# what it `needs` of the pool, whether it can be `weighted`, and so on. The facts are NA for an
# unknown name.
measure_facts <- function(measure) {
  between <- beta_facts_()
  facts <- Map(
    c,
    c(measure_facts_(), list(family = rep(NA, length(measure_facts_()$name))))[names(between)],
    between
  )
  lapply(facts, `[`, match(measure, facts$name))
}

# Reads the argument `measure` as a list of measures. Each has the `name` that results show, its
# `facts`, and whether it is `weighted` by abundance. A community-weighted mean may also name its
# `column` of traits, and a function of the user's is in `fn`.
check_measures <- function(measure, weighted) {
  if (!(is.character(measure) || is.list(measure)) || length(measure) == 0) {
    remedy <- if (is.function(measure)) "Give a function a name, as in `measure = list(mine = f)`."
    refuse_measure(measure, remedy)
  }
  given <- valid_text(names(measure) %||% character(length(measure)))
  measures <- unname(Map(
    function(one, name) if (is.function(one)) own_measure(one, name) else known_measure(one),
    measure,
    given
  ))
  names <- vapply(measures, `[[`, "", "name")
  is_own <- !vapply(measures, function(one) is.null(one$fn), NA)
  check_distinct(c(names[is_own], unique(names[!is_own])), "measure", "name")
  set_abundance_weighting(measures[!duplicated(names)], weighted)
}

# Like `check_measures()`, for the measures between sites.
check_beta_measures <- function(measure, weighted) {
  known <- beta_facts_()$name
  if (!is.character(measure) || length(measure) == 0) {
    check_choice(measure, "measure", known)
  }
  known_name <- function(name) {
    meant <- measures_called(name, known)[1]
    check_choice(fill_na(meant, name), "measure", known)
  }
  names <- unique(vapply(tolower(valid_text(measure)), known_name, "", USE.NAMES = FALSE))
  set_abundance_weighting(
    lapply(names, function(name) list(name = name, facts = measure_facts(name))),
    weighted
  )
}

# One of the package's measures, from a name such as "mpd" or "cwm:mass".
known_measure <- function(name) {
  if (!rlang::is_string(name)) {
    refuse_measure(name)
  }
  stem <- sub(":.*", "", valid_text(name))
  facts <- measure_facts(standard_measure_name(stem))
  column <- if (grepl(":", name, fixed = TRUE, useBytes = TRUE)) {
    sub("^[^:]*:", "", valid_text(name))
  }
  if (is.na(facts$name) || (!is.null(column) && facts$needs != "traits")) {
    refuse_measure(name)
  }
  list(name = paste(c(facts$name, column), collapse = ":"), facts = facts, column = column)
}

# The package's own name for a measure that is given in any letter case or by an alias. NA if no
# measure has that name.
standard_measure_name <- function(name) {
  meant <- measures_called(name, measure_facts_()$name)
  if (length(meant) > 1) {
    refuse(
      sprintf("%s names two measures in the literature.", quoted(name)),
      sprintf(
        "It can mean %s.",
        listing(sprintf("%s (%s)", quoted(meant), measure_facts(meant)$label), last = "or")
      ),
      "Name one of them. `help(\"traitnull-measures\")` says which each package computes.",
      culprits = meant
    )
  }
  meant[1]
}

# Those of the `known` measures that have `name`, in any letter case, as their name or as an alias.
measures_called <- function(name, known) {
  aliases <- measure_aliases_()
  by_alias <- aliases$name[aliases$alias %in% tolower(name)]
  union(known[tolower(known) %in% tolower(name)], intersect(by_alias, known))
}

refuse_measure <- function(given, remedy = NULL) {
  known <- listing(quoted(measure_facts_()$name), Inf, "or")
  refuse(sprintf("`measure` must be %s.", known), it_is(given), remedy)
}

# A function of the user's as a measure, with the facts that the core has for its own measures.
own_measure <- function(fn, name) {
  if (is.na(name) || name == "" || tolower(sub(":.*", "", name)) %in% measure_facts_()$name) {
    refuse(
      "A function in `measure` needs a name of its own.",
      if (!is.na(name) && name != "") sprintf("%s is a measure of the package.", quoted(name)),
      "For example, `measure = list(mine = f)`."
    )
  }
  check_own_arguments(fn, name)
  facts <- list(
    label = name,
    needs = "nothing",
    defined_from = 1L,
    weighted = TRUE,
    approximable = FALSE,
    sweeps_pool = FALSE,
    max_axes = Inf
  )
  list(name = name, facts = facts, fn = fn)
}

check_own_arguments <- function(fn, name) {
  arguments <- names(formals(fn))
  if (!is.primitive(fn) && length(arguments) < 2 && !"..." %in% arguments) {
    refuse(
      "A function in `measure` must take two arguments.",
      sprintf("%s takes %d.", quoted(name), length(arguments)),
      "Write it as `function(species, abundance)`, even if it ignores the abundances."
    )
  }
}

# Adds `weighted` to each measure. It is TRUE if the user asked for abundances and the measure has a
# form that uses them.
set_abundance_weighting <- function(measures, weighted) {
  can <- vapply(measures, function(one) one$facts$weighted, NA)
  plain <- listing(quoted(vapply(measures[!can], `[[`, "", "name")))
  if (weighted && !any(can)) {
    refuse(
      "Only a measure that averages over species can be weighted by abundance.",
      sprintf("Not weighted: %s.", plain),
      "Test it in a call of its own, without abundances."
    )
  } else if (weighted && !all(can)) {
    announce(sprintf("Computed on presence, for want of a weighted form: %s.", plain))
  }
  Map(function(one, can) c(one, weighted = weighted && can), measures, can)
}
