#!/usr/bin/env bash
# Prints every speed and memory figure beside its target. See docs/benchmarks.md.
#
#   TRAITNULL_DATA=folder bench/run.sh [parts]    the parts are the R files of bench/
#   bench/run.sh work [measures]    predicted over measured work
source "$(dirname "$0")/../scripts/setup.sh"

predictions() {
  CARGO_TARGET_DIR="$cache/cargo" cargo run --quiet --release --manifest-path src/rust/Cargo.toml \
    --package traitnull-core --example work -- "$@"
}
if [[ ${1:-} == work ]]; then
  predictions "${@:2}"
  exit
fi

# Debian has no picante, so without it both sides run in conda-forge's R.
has_picante() { Rscript -e 'library(picante)' > /dev/null 2>&1; }
if ! has_picante && [[ -z ${TRAITNULL_IN_CONDA:-} ]] && command -v micromamba > /dev/null; then
  [[ -d $cache/conda ]] || micromamba create -y -q -p "$cache/conda" -c conda-forge \
    r-base r-picante r-cli r-rlang r-utf8 r-cluster r-geometry r-matrix r-fd r-betapart
  TRAITNULL_IN_CONDA=true exec micromamba run -p "$cache/conda" bash bench/run.sh "$@"
fi

need r:ape r:cluster r:geometry r:Matrix
install_package
cc -O2 -march=native -shared -fPIC -o "$cache/floor.so" bench/floor.c
TRAITNULL_FLOOR="$cache/floor.so" OPENBLAS_NUM_THREADS=1 Rscript bench/run.R "$@"
if [[ $# -eq 0 ]]; then
  printf '\n## work\n\n'
  predictions
fi
