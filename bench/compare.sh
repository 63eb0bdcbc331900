#!/usr/bin/env bash
# Times the jobs that users wait for, in this checkout and at another commit, on one thread.
#
#   TRAITNULL_DATA=folder bench/compare.sh commit [pattern]    the pattern picks jobs by name
source "$(dirname "$0")/../scripts/setup.sh"
[[ $# -ge 1 ]] || fail "Name the commit to compare with."
commit=$(git rev-parse --short "$1^{commit}")

need r:ape
install_package
other="${R_LIBS%%:*}-$commit"
if [[ ! -d $other/traitnull ]]; then
  mkdir -p "$other/source"
  git archive "$commit" | tar -x -C "$other/source"
  env -u TRAITNULL_TARGET_DIR R CMD INSTALL --library="$other" "$other/source" > "$other/install.log" 2>&1 ||
    fail "$(cat "$other/install.log")"
fi
OPENBLAS_NUM_THREADS=1 Rscript bench/compare.R "$other" "$commit" "${2:-.}"
