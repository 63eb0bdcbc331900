#' Plot losses of species, and species' contributions
#'
#' A result of [expected_loss()] is drawn in one of three ways:
#'
#' * Curves get a panel for each site and measure. The mean after the loss is a line, over the mean
#'   of random loss and its band of 1.96 standard deviations on either side.
#' * The curves of more than twelve sites share a panel for each measure, as the share of the
#'   measure that is kept against the share of the species. Random loss is in grey.
#' * With one row for each site, as under `survival`, each site is a mark on those two axes. A grey
#'   ring shows what random loss would have left there.
#'
#' A measure that can be negative, such as a community-weighted mean, shows its change instead of
#' its share.
#'
#' A result of [species_contribution()] gets a panel for each measure, which ranks the species that
#' are furthest from 0. A simulated value has a line of 1.96 standard errors on either side.
#'
#' @param x A result of [expected_loss()] or [species_contribution()].
#' @param ... Graphical arguments, as in [traitnull-plot]. In a figure of losses, `col`, `pch`,
#'   `lty` and `lwd` are recycled over the loss itself and random loss.
#' @param value A string: `"contribution"` or `"gain"`.
#' @param n A whole number: the most species to show.
#' @return `x`, invisibly.
#' @export
#' @examples
#' states <- scale(USArrests)
#' plot(expected_loss(states, measure = "fric", axes = 2, order = -USArrests$Murder))
#' plot(species_contribution(states, measure = "fric", axes = 2, survival = 0.5))
plot.traitnull_loss <- function(x, ...) {
  rows <- read_columns(
    x,
    c("site", "measure"),
    c("richness", "size", "observed", "mean", "random_mean", "random_sd")
  )
  rows <- drawable(rows, "mean")
  rows <- drawable(rows[!is.na(rows$mean) & !is.na(rows$size), ], "mean")
  panels <- split_panels(rows[order(rows$size), ], "mean")
  has_curves <- any(vapply(panels, function(panel) anyDuplicated(panel$site) > 0, NA))
  style <- mark_style(
    list(
      col = c(plot_colours[["vermilion"]], "grey45"),
      lty = c(1, 2),
      lwd = 2,
      pch = c(16, 1),
      cex = NA
    ),
    2,
    ...
  )
  sites <- unique(rows$site)
  if (has_curves && length(sites) <= most_panels) {
    by_site <- function(panel) unname(split(panel, match(panel$site, sites)))
    panels <- do.call(c, lapply(panels, by_site))
    draw <- function(panel) draw_loss_curve(panel, style, length(sites) > 1, ...)
  } else {
    draw <- function(panel) draw_shares_kept(panel, style, has_curves, ...)
  }
  each_panel(panels, draw, key = function(of_page) {
    marks <- if (has_curves) style[c("lty", "lwd")] else style["pch"]
    labels <- list(c("Expected", "After random loss"), col = style$col, of_page = of_page)
    do.call(legend_above, c(labels, marks))
  })
  invisible(x)
}

# Draws one site's curve over the band of random loss.
draw_loss_curve <- function(rows, style, names_site, ...) {
  ends <- band_ends(rows$random_mean, rows$random_sd, rows$measure)
  frame <- list(xlab = "Species left", ylab = axis_label(rows$measure[1]))
  open_panel(rows$size, c(rows$mean, rows$random_mean, ends), frame, ...)
  line <- function(at) lapply(style[c("col", "lty", "lwd")], `[`, at)
  draw_band(rows$size, rows$random_mean, ends, line = line(2))
  do.call(
    graphics::lines,
    c(list(rows$size, rows$mean, type = if (nrow(rows) > 1) "l" else "p"), line(1))
  )
  if (names_site) {
    draw_caption(rows$site[1])
  }
}

# Draws many sites in one panel, each relative to what it had.
draw_shares_kept <- function(rows, style, has_curves, ...) {
  is_share <- isFALSE(measure_facts(measure_stem(rows$measure[1]))$signed)
  relative <- function(values) {
    kept <- if (is_share) values / rows$observed else values - rows$observed
    replace(kept, is.infinite(kept), NA)
  }
  x <- rows$size / rows$richness
  y <- list(relative(rows$mean), relative(rows$random_mean))
  ylab <- sprintf(
    if (is_share) "Share of %s kept" else "Change in %s",
    measure_label(rows$measure[1])
  )
  open_panel(
    x,
    c(unlist(y), as.double(is_share)),
    list(xlab = "Share of species left", ylab = ylab),
    ...
  )
  count <- length(unique(rows$site))
  colours <- grDevices::adjustcolor(style$col, opacity(count))
  # An NA between two sites breaks the line.
  with_breaks <- unlist(lapply(split(seq_along(x), rows$site), c, NA))
  for (at in 2:1) {
    if (has_curves) {
      graphics::lines(
        x[with_breaks],
        y[[at]][with_breaks],
        col = colours[at],
        lty = style$lty[at],
        lwd = style$lwd[at] / 2
      )
    } else {
      size <- fill_na(style$cex[at], mark_size(count))
      graphics::points(x, y[[at]], col = colours[at], pch = style$pch[at], cex = size)
    }
  }
}

#' @rdname plot.traitnull_loss
#' @export
plot.traitnull_contribution <- function(x, ..., value = "contribution", n = 20) {
  value <- check_choice(value, "value", c("contribution", "gain"))
  n <- check_count(n, "n", 1, limits$values$most)
  optional <- c("site", "method", "error", "survival")
  rows <- read_columns(
    x,
    c("species", "measure", "site", "method"),
    c(value, "error", "survival"),
    optional
  )
  rows <- drawable(rows, value)
  if (length(unique(rows[["site"]])) > 1) {
    rows$species <- sprintf("%s (%s)", rows$species, rows$site)
  }
  error <- ifelse((rows[["method"]] %||% NA) == "simulate", rows[["error"]] %||% NA, NA)
  # The error is that of the contribution, of which the gain is a multiple.
  factor <- if (value == "gain") 1 - (rows[["survival"]] %||% NA) else 1
  rows$spread <- band_width * factor * error
  each_panel(split_panels(rows, value), function(panel) {
    largest <- utils::head(order(-abs(panel[[value]]), na.last = NA), n)
    draw_ranking(take_rows(panel, largest[order(panel[[value]][largest])]), value, ...)
  })
  invisible(x)
}

# Draws a bar for the column `value` of each of the `rows`, from the bottom up.
draw_ranking <- function(rows, value, ...) {
  heights <- seq_len(nrow(rows))
  size <- min(1, 0.9 * graphics::par("pin")[2] / (nrow(rows) * graphics::par("csi")))
  old <- widen_left_margin(rows$species, size)
  on.exit(graphics::par(old))
  ends <- rows[[value]] + outer(rows$spread, c(-1, 1))
  lead <- if (value == "gain") "Gain in" else "Contribution to"
  frame <- list(xlab = paste(lead, measure_label(rows$measure[1])), ylab = "", yaxt = "n")
  open_panel(c(0, rows[[value]], ends), c(0.5, nrow(rows) + 0.5), frame, ...)
  graphics::axis(2, heights, rows$species, tick = FALSE, las = 1, cex.axis = size, gap.axis = -1)
  style <- mark_style(list(col = plot_colours[["blue"]]), nrow(rows), ...)
  graphics::rect(
    0,
    heights - 0.35,
    rows[[value]],
    heights + 0.35,
    col = rev(style$col),
    border = NA
  )
  graphics::segments(ends[, 1], heights, ends[, 2])
}

# Makes room left of the panel for `labels` of this `size`, and returns the margins as they were.
widen_left_margin <- function(labels, size) {
  wanted <- max(graphics::strwidth(labels, "inches", size)) + 0.3
  graphics::par(mai = replace(graphics::par("mai"), 2, min(wanted, graphics::par("fin")[1] / 2)))
}
