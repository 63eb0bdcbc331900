# The steps that the `expected_*()` functions share.

# Takes the arguments of `expected_diversity()`, and returns its result.
expected_moments <- function(
  measure,
  pool,
  size,
  prob,
  abundance,
  site_abundance,
  axes,
  method,
  epsilon,
  runs
) {
  check_given(pool)
  request <- as_request(method, epsilon, runs)
  measures <- check_measures(measure, weighted = !is.null(site_abundance))
  measures <- plan_measures(as_pool(pool), measures, axes)
  prob <- without_unused_columns(prob, "prob")
  build_design <- if (is_site_table(prob, "prob")) design_for_sizes_by_site else design_for_sizes
  of_measure <- function(measure) {
    moments_of(build_design(measure, size, prob, abundance, site_abundance), request)
  }
  results <- lapply(measures, of_measure)
  if (length(results) == 1) results[[1]] else do.call(rbind, results)
}

# The result for one measure, with a row for each size of a design from `design_for_sizes()`.
moments_of <- function(design, request) {
  measures <- list(design$measure)
  check_approximable(design$measure, design, request)
  found <- run_analysis(
    analysis_job("moments", measures, NULL, null = design$job, request = request),
    measures
  )
  variance <- found$sd^2
  out_of_range <- which(found$sd > 0 & (variance == Inf | variance < .Machine$double.xmin))
  # A volume's exact sd must not cost the user the mean, even if its square does not fit a double.
  is_volume <- design$measure$name %in% c("hull_volume", "box_volume")
  if (length(out_of_range) > 0 && !(is_volume && "exact" %in% found$sd_method)) {
    refuse_range()
  }
  variance[out_of_range] <- NA
  columns <- c(
    list(measure = design$measure$name, null = design$name, size = design$sizes),
    found[c("mean", "sd")],
    list(variance = variance),
    found[c("mean_method", "sd_method", "mean_error", "sd_error")],
    if (!is.null(design$sites)) list(site = design$sites)
  )
  moments <- new_result(columns, length(design$sizes), "traitnull_moments")
  structure(moments, pairs = if (length(found$pairs) > 0) found$pairs)
}
