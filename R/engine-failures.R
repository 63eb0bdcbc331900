# The failures that the core reports, as errors for users.

# Raises the error for the `failure` that the core returned for `job`. The core reports positions,
# and the names that belong to them are looked up in the job.
refuse_failure <- function(failure, job) {
  switch(
    failure$kind,
    too_much_work = refuse_work(
      "The exact algorithm would take too long.",
      "Use fewer `axes`, or `method = \"simulate\"`.",
      work = failure$values[1],
      limit = failure$values[2]
    ),
    too_many_pairs = refuse_work(
      "Comparing these pairs of sites would take too long.",
      "Choose some `pairs`, or use `runs = 0`, or fewer runs or `axes`.",
      work = failure$values[1],
      limit = failure$values[2]
    ),
    too_many_pools = refuse_work(
      "Exact moments on so many different pools would take too long.",
      "Give one pool to each `region`, choose some `pairs`, or use `method = \"auto\"`.",
      work = failure$values[1],
      limit = failure$values[2]
    ),
    too_many_losses = refuse_work(
      "Scoring the survivors so many times would take too long.",
      "Use fewer `axes`, `runs`, sizes or sites.",
      work = failure$values[1],
      limit = failure$values[2]
    ),
    too_large = refuse(
      "The job does not fit in memory.",
      sprintf("It stopped because %s.", failure$text),
      "Free some memory, or use fewer species, `axes` or threads."
    ),
    out_of_range = refuse_range(),
    nothing_to_compare = refuse_incomparable(
      as.integer(failure$values),
      rownames((job[["pool"]] %||% gower_pool_of(job))$values)
    ),
    no_swap = refuse_no_swap(levels(job$null$regions)[failure$values]),
    not_a_tree = refuse_tree("Its branches do not join all the tips to one root."),
    no_fit = refuse(
      "The odds of the occupancy null could not be fitted.",
      "The sites are so nearly nested that the odds overflow, or do not converge.",
      "Use a null that shuffles the table, such as `null = \"curveball\"`."
    ),
    no_convergence = refuse(
      "The ordination did not converge.",
      remedy = "Ask for fewer `axes`, or pass the result of `cmdscale()` as the pool."
    ),
    refuse("Internal error in traitnull.", failure$text, "Please report it to the maintainer.")
  )
}

refuse_range <- function() {
  refuse(
    "A result is too large or too small for a double.",
    remedy = "Rescale the traits: effect sizes and p-values do not depend on their units."
  )
}

# `culprits` are the positions of species that have no known trait in common with some other
# species, so that Gower's dissimilarity between them is undefined.
refuse_incomparable <- function(culprits, species) {
  refuse(
    "Every two species need a trait on which they can be compared.",
    sprintf("That would hold without species %s.", listing(name_at(species, culprits))),
    "Fill in their traits, or leave them out. A logical trait that both lack does not count.",
    culprits = culprits_at(species, culprits)
  )
}

gower_pool_of <- function(job) {
  Find(function(pool) pool$kind == "gower", job$pools)
}

# `regions` names the regions in which no swap was found, or is NULL if the table has no regions.
refuse_no_swap <- function(regions) {
  refuse(
    "A swap needs two sites that each hold a species which the other lacks.",
    if (is.null(regions)) {
      "This table has no such sites, or too few to find them."
    } else {
      sprintf("Regions with no such sites, or too few to find them: %s.", listing(quoted(regions)))
    },
    if (is.null(regions)) {
      "Use another null model."
    } else {
      "Merge regions, or use another null model."
    },
    culprits = regions
  )
}

refuse_tree <- function(fault) {
  refuse(
    "A tree must be a well-formed `phylo` or `hclust`.",
    fault,
    "`ape::checkValidPhylo()` may say more."
  )
}
