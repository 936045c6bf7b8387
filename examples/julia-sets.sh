#!/bin/sh
# Renders the classic Julia sets into a folder: examples/julia-sets.sh [FOLDER [FLAGS...]]
# Set MANDEL to use a binary that is not on the PATH.
set -eu

folder=${1:-julia-sets}
[ $# -eq 0 ] || shift
mkdir -p -- "$folder"

for constant in -1.67 -1.5 -1+0.2i 0.3+0.54i 0.3 -0.9+0.255i 0.255 0.26+0.5i 0.255+0.5667i; do
    "${MANDEL:-mandel}" render --julia "$constant" --size 1200x900 --aa 3 "$@" --output="$folder/julia_$constant.png"
done
