#!/usr/bin/env bash
# Times the first entry of each .par at 640x480, in Xfractint and in mandel. Each file must hold its own formula.
#
#     benches/fractint.sh XFRACTINT MANDEL FILE.par...
#
# Xfractint computes every pixel, in floating point. An entry that it draws in one or two colours is passed over, since that is a
# fault of its own. It needs ImageMagick.
set -euo pipefail
xfractint=$(realpath "$1")
mandel=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export FRACTDIR=${xfractint%/*} TERM=xterm LINES=30 COLUMNS=100 MANDEL_CACHE=off TIMEFORMAT=%R

seconds() { (cd "$scratch" && time "$@" </dev/null >/dev/null 2>&1) 2>&1; }

for file in "${@:3}"; do
    cp "$file" "$scratch/a.par"
    entry=$(awk '/^[^;]*\{/ { sub(/\{.*/, ""); print $1; exit }' "$file")
    theirs=$(seconds "$xfractint" -disk -geometry 640x480 "@a.par/$entry" passes=1 float=y batch=y overwrite=y savename=a.gif)
    [ "$(identify -format %k "$scratch/a.gif")" -gt 2 ] || continue
    ours=$(seconds "$mandel" render a.par --entry "$entry" --size 640x480 -o a.png)
    echo "$theirs $ours $file"
    echo "timed $file" >&2
done | awk '{ ratio = $1 / $2; sum += log(ratio); printf "%7.2f s %6.2f s %6.1fx  %s\n", $1, $2, ratio, $3 }
    END { if (NR) printf "geometric mean of %d: %.1fx\n", NR, exp(sum / NR) }'
