# Runs the benchmarks that are named, or all of them. Run it through bench/run.sh.

source("bench/tools.R")
parts <- commandArgs(trailingOnly = TRUE)
if (length(parts) == 0) {
  parts <- c(
    "kernel",
    "sites",
    "extremal",
    "variances",
    "unequal",
    "approximate",
    "input",
    "traits",
    "indices",
    "between",
    "tails",
    "trend",
    "loss"
  )
}
cat(sprintf("%s, %d threads\n", R.version.string, threads))
for (part in parts) {
  cat(sprintf("\n## %s\n\n", part))
  cat("| Job | traitnull | Reference | Ratio | Target | Met |\n|---|---|---|---|---|---|\n")
  tryCatch(
    source(file.path("bench", paste0(part, ".R")), local = new.env()),
    bench_skip = function(reason) cat(conditionMessage(reason), "\n")
  )
}
