branch_measures <- paste0(
  rep(c("branch_sorensen", "branch_jaccard"), each = 3),
  c("", "_turnover", "_nestedness")
)

test_that("the values are those of betapart and picante, with polytomies and empty branches", {
  skip_if_not_installed("ape")
  tree <- ape::read.tree(text = bushy_newick)
  found <- beta_diversity(tree, bushy_sites, branch_measures)
  expect_equal(found$observed, c(peer_value("bushy_betapart")), tolerance = 1e-12)
  unifrac <- beta_diversity(tree, bushy_sites, "UniFrac")
  expect_equal(unifrac$observed, peer_value("bushy_unifrac"), tolerance = 1e-12)
  expect_setequal(unifrac$measure, "branch_jaccard")
})

test_that("all pairs and listed pairs of many sites give a plain sum over branches", {
  tree <- tree_with_polytomies()
  sites <- seeded(lapply(rep(1:10, 4), function(richness) sample(30, richness)))
  covered <- vapply(
    tips_below(tree),
    function(below) vapply(sites, function(site) any(below[site]), NA),
    logical(40)
  )
  unifrac <- function(first, second) {
    sum(tree$edge.length[xor(covered[first, ], covered[second, ])]) /
      sum(tree$edge.length[covered[first, ] | covered[second, ]])
  }
  named <- lapply(sites, function(site) tree$tip.label[site])
  for (pairs in list(NULL, cbind(c(40, 3, 17, 17, 5), c(2, 33, 16, 17, 39)))) {
    found <- beta_diversity(tree, named, "unifrac", pairs = pairs)
    expect_equal(found$observed, mapply(unifrac, found$index_1, found$index_2), tolerance = 1e-12)
  }
})

test_that("nested, empty and rootbound sites give exact zeros or a note", {
  skip_if_not_installed("ape")
  tree <- ape::read.tree(text = "((A:0.1,B:0.7):0.3,C:0.9,D:0);")
  sites <- list(all = c("A", "B", "C"), part = c("A", "B"), root = "D", none = NULL)
  found <- beta_diversity(
    tree,
    sites,
    c("branch_sorensen_turnover", "unifrac"),
    pairs = cbind(1, 2:4)
  )
  expect_identical(found$observed[-4], c(0, NA, NA, 1, NA))
  expect_identical(found$note[1:3], c(NA, "a site's branches have no length", "empty site"))
})

test_that("a pool without a tree gets the line that makes one", {
  expect_refusal(
    beta_diversity(six, four_sites, "unifrac"),
    "needs a tree.*hclust\\(trait_distance\\(six\\)"
  )
})

test_that("branches drawn from each null have standard effect sizes and uniform p-values", {
  tree <- tree_with_polytomies()
  withr::local_seed(2)
  sites <- lapply(sample(2:14, 3000, TRUE), function(richness) sample(tree$tip.label, richness))
  pairs <- matrix(seq_along(sites), ncol = 2)
  for (null in c("fixed_size", "curveball", "independentswap")) {
    test <- beta_test(tree, sites, "branch_sorensen", pairs = pairs, null = null, runs = 199)
    expect_lt(abs(mean(test$ses, na.rm = TRUE)), 0.1)
    expect_lt(abs(mean(test$p_value <= 0.05) - 0.05), 0.02)
  }
})
