# Six points whose moments are known from enumeration in 60 digits, and four sites on them whose
# values are known from picante and FD.
six <- rbind(A = c(0, 0), B = c(1, 0), C = c(0, 2), D = c(3, 3), E = c(2, 1), F = c(5, 1))
six_prob <- c(0.1, 0.5, 0.9, 0.3, 1, 0.6)
four_sites <- rbind(
  s1 = c(1, 2, 3, 4, 0, 0),
  s2 = c(0, 5, 1, 2, 1, 3),
  s3 = c(0, 0, 0, 0, 7, 0),
  s4 = 0
)
colnames(four_sites) <- rownames(six)

# Five species with a trait of each kind, and three sites on them.
five <- data.frame(
  mass = c(1, 2, 4, 7, 9),
  size = ordered(c(1, 1, 2, 3, 3)),
  seeds = c(2, 0, 1, 0, 3),
  fruit = c(0, 3, 1, 0, 1),
  insects = c(0, 0, 0, 2, 0),
  month = c(1, 12, 6, 3, 10),
  row.names = LETTERS[1:5]
)
five_with_gaps <- transform(five, mass = replace(mass, 2, NA), month = factor(month > 5))
five_sites <- matrix(
  c(1, 2, 3, 0, 4, 1, 1, 1, 1, 1, 0, 9, 0, 2, 1),
  3,
  byrow = TRUE,
  dimnames = list(1:3, LETTERS[1:5])
)
six_tree <- function() {
  testthat::skip_if_not_installed("ape")
  ape::read.tree(text = "(((A:1,B:2):1,C:3):2,((D:1,E:1):2,F:4):1);")
}

# A rooted tree with polytomies and branches of length 0, and five sites on it.
bushy_newick <- "(((A:1,B:2,C:0):0,(D:1.5,E:0.5):2):1,(F:3,(G:1,H:1,I:2,J:0):0.25):0.5);"
bushy_sites <- rbind(
  c(1, 1, 0, 1, 0, 0, 0, 0, 0, 0),
  c(0, 1, 1, 0, 1, 1, 1, 0, 0, 1),
  c(1, 1, 1, 1, 1, 0, 0, 0, 1, 0),
  c(0, 0, 0, 0, 0, 1, 0, 1, 0, 1),
  c(0, 0, 1, 0, 0, 0, 0, 0, 0, 0)
)
dimnames(bushy_sites) <- list(1:5, LETTERS[1:10])

five_diet <- list(diet = c("seeds", "fruit", "insects"))

five_distances <- function(...) {
  trait_distance(five, fuzzy = five_diet, circular = c(month = 12), ...)
}

five_space <- function(...) {
  trait_space(five, fuzzy = five_diet, circular = c(month = 12), ...)
}

all_measures <- measure_facts_()$name

# Those that run on coordinates, and give one row for each site.
spatial_measures <- all_measures[measure_facts_()$needs %in% c("distances", "coordinates")]

quietly <- function(code) {
  withCallingHandlers(code, traitnull_message = function(message) invokeRestart("muffleMessage"))
}

seeded <- function(code) {
  withr::with_seed(1, code)
}

observed <- function(...) {
  quietly(observed_diversity(...))$observed
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(quietly(code), pattern, class = "traitnull_error")
}

# Value by value, where `expect_equal()` would average the differences.
expect_relative <- function(found, expected, tolerance) {
  testthat::expect_length(found, length(expected))
  testthat::expect_lte(max(abs(found - expected) - tolerance * abs(expected)), 0)
}

cloud <- function(n, d) {
  seeded(matrix(stats::runif(n * d), n, dimnames = list(sprintf("sp%d", seq_len(n)), NULL)))
}

ade4_data <- function(name) {
  testthat::skip_if_not_installed("ade4")
  get(utils::data(list = name, package = "ade4", envir = environment()))
}

# Three sites of the Alps with invented abundances, on traits whose ties the sines break.
alps <- function() {
  birds <- ade4_data("tarentaise")
  list(
    sites = as.matrix(birds$ecol)[c(1, 90, 200), ] * rep(1:98, each = 3),
    traits = birds$traits[c("di.inv", "fo.fol", "ne.foi")] +
      outer(1:98, 1:3, function(i, j) sin(i * j))
  )
}

real_file <- function(name) {
  path <- file.path(Sys.getenv("TRAITNULL_DATA"), name)
  testthat::skip_if_not(file.exists(path), "TRAITNULL_DATA names no folder of bird data")
  path
}

# The path of a temporary file with exactly these bytes.
file_of <- function(lines, encoding = "UTF-8", env = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = env)
  writeBin(iconv(paste0(lines, "\n", collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

local_workers <- function(env = parent.frame()) {
  testthat::skip_if_not_installed("future")
  # The workers load the installed package.
  testthat::skip_if_not(dir.exists(file.path(find.package("traitnull"), "Meta")))
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), env)
}
