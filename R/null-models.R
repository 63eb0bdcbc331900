# The table of null models. A model that is added here is available to every function that tests.
#
# A model's `build` function takes a *setting*, which is a list of
#
# * `pool` and `sites`, from `as_pool()` and `as_communities()`;
# * `weighted`: whether any measure uses the abundances at the sites;
# * `unmatched`: the user's argument;
# * `keep`: a logical vector of the species that may be drawn, or NULL for all;
# * the user's optional arguments, such as `prob` and `region`.
#
# It returns a *design*, which is a list of
#
# * `name`: the model's name in results;
# * `job`: the part of the core's job that describes the model;
# * `pool_sizes`: the size of each site's pool, if sites have pools of their own;
# * `runs`: the number of runs, if the model fixes it;
# * `needs_separate_draws`: TRUE if measures cannot share their draws.

null_models <- function() {
  by_site <- c("site_pools", "region")
  list(
    fixed_size = null_model(
      fixed_size_design,
      takes = c("prob", "abundance", by_site),
      keeps = "richness",
      labels = c(
        fixed_size = "fixed size, all species equally likely",
        fixed_size_abundance = "fixed size, unequal chances from `abundance`",
        fixed_size_prob = "fixed size, unequal chances from `prob`"
      )
    ),
    occupancy = null_model(
      occupancy_design,
      takes = by_site,
      keeps = "richness, and each species' expected number of sites",
      labels = c(occupancy = "fixed size, each species expected at as many sites as hold it")
    ),
    bernoulli = null_model(
      bernoulli_design,
      takes = c("prob", "abundance", by_site),
      keeps = "each species' chance, which `prob` gives",
      labels = c(bernoulli = "Bernoulli, species present independently; richness is not held")
    ),
    curveball = null_model(
      shuffle_design("curveball"),
      takes = c("region", "iterations"),
      keeps = "richness, each species' number of sites, and each site's abundances",
      labels = c(curveball = "curveball; both margins are held, and abundances stay with the site")
    ),
    independentswap = null_model(
      shuffle_design("independentswap"),
      takes = c("region", "iterations"),
      keeps = "richness, and each species' number of sites and abundances",
      labels = c(independentswap = "independent swaps; abundances stay with the species")
    ),
    trialswap = null_model(
      shuffle_design("trialswap"),
      takes = c("region", "iterations"),
      keeps = "the same, with every such table equally likely",
      labels = c(trialswap = "trial swaps; abundances stay with the species")
    ),
    frequency = null_model(
      shuffle_design("frequency"),
      takes = "region",
      keeps = "each species' number of sites and abundances",
      labels = c(frequency = "each species moved to random sites; richness is not held")
    ),
    abundance_shuffle = null_model(
      abundance_shuffle_design,
      takes = "region",
      keeps = "each site's species and its abundances, but not which has which",
      labels = c(abundance_shuffle = "each site's abundances dealt at random to its own species")
    )
  )
}

# `build` makes the design, and `takes` names the optional arguments that the model accepts. `keeps`
# says on the help page what the model holds fixed. `labels` describes, for `print()`, each name
# that its design can have.
null_model <- function(build, takes, keeps, labels) {
  list(build = build, takes = takes, keeps = keeps, labels = labels)
}

# Describes the null model that a result's column `null` names. An unknown name stays as it is.
null_label <- function(name) {
  labels <- unlist(lapply(unname(null_models()), `[[`, "labels"))
  fill_na(unname(c(labels, array = "the tables given")[name]), as.character(name))
}

# The design for the user's argument `null`. `arguments` is a named list of the optional arguments
# of null models, with NULL for those that the user did not give.
design_for_sites <- function(null, setting, arguments) {
  setting$sites <- keep_at_sites(setting$sites, setting$keep)
  if (is.list(null) || (is.array(null) && length(dim(null)) == 3)) {
    check_unused(arguments, if (is.list(null)) "tables as `null`" else "an array as `null`")
    return(given_design(null, setting))
  }
  null <- check_choice(null, "null", names(null_models()))
  model <- null_models()[[null]]
  check_unused(arguments[!names(arguments) %in% model$takes], sprintf("`null = \"%s\"`", null))
  model$build(c(setting, arguments))
}

# The design for tests between sites. The two sites of a pair must be drawn together, so only models
# that make whole tables are allowed. Here "fixed_size" shuffles the species' labels, and its design
# has the `site_pools` if there are any.
design_for_pairs <- function(null, setting, arguments) {
  if (rlang::is_string(null, "fixed_size")) {
    check_unused(arguments["iterations"], "`null = \"fixed_size\"`")
    job <- null_of_tables_job("labels", setting$sites$table, columns = setting$pool$size)
    return(list(name = "fixed_size", job = job, site_pools = site_pools_of(c(setting, arguments))))
  }
  if (!is.list(null) && !is.array(null)) {
    shuffles <- Filter(function(model) !"site_pools" %in% model$takes, null_models())
    check_choice(null, "null", c("fixed_size", names(shuffles)))
  }
  design_for_sites(null, setting, arguments)
}
