# Eight points with twins and collinear sets, whose losses are known from enumeration.
plane <- rbind(c(0, 0), c(2, 0), c(1, 0), c(2, 2), c(0, 0), c(0, 2), c(1, 1), c(2, 2))
rownames(plane) <- letters[1:8]
plane_survival <- c(a = 0.5, b = 1, c = 0.3, d = 0.7, e = 0.2, f = 0.4, g = 0, h = 0.9)

# For each branch of a `phylo`, which tips lie below it.
tips_below <- function(tree) {
  paths <- ape::nodepath(tree)
  lapply(tree$edge[, 2], function(node) vapply(paths, function(path) node %in% path, NA))
}

tree_with_polytomies <- function(tips = 30) {
  testthat::skip_if_not_installed("ape")
  tree <- ape::di2multi(seeded(ape::rtree(tips)), 0.2)
  tree$edge.length[c(3, 11)] <- 0
  tree
}
