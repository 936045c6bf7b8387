#!/usr/bin/env bash
# Times everyday jobs and the looks, as whole processes, and prints Markdown tables. It needs GNU time.
#
#     benches/jobs.sh MANDEL
set -euo pipefail
mandel=$(realpath "$1")
views=$(realpath "$(dirname "$0")/deep-views.jsonl")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export MANDEL_CACHE=off

# Prints the seconds and the peak memory in KiB of the middle one of up to five runs.
measure() {
    local start
    : >runs
    while awk '{ total += $1 } END { exit !(NR < 5 && total < 3) }' runs; do
        start=$EPOCHREALTIME
        /usr/bin/time --format %M --output memory "$mandel" "$@" --quiet >/dev/null
        awk -v start="$start" -v end="$EPOCHREALTIME" '{ print end - start, $1 }' memory >>runs
    done
    sort -g runs | awk '{ runs[NR] = $0 } END { print runs[int(NR / 2) + 1] }'
}

job() { measure "${@:2}" | awk -v name="$1" '{ printf "| %s | %.3g s | %.0f MiB |\n", name, $1, $2 / 1024 }'; }

view=$(grep '"bench-1e50"' "$views" | tr -d '" ')
[[ $view =~ zoom:([^,]*),iter:([0-9]*),center:\[([^]]*) ]]
deep=(--zoom "${BASH_REMATCH[1]}" --iter "${BASH_REMATCH[2]}" --center "${BASH_REMATCH[3]}")
spiral=(--center "-0.7453,0.1127" --zoom 900)
seahorse=(--center "-0.743643887,0.131825904" --zoom 1e3 --duration 5)
awk 'BEGIN { print "output,julia"; for (k = 0; k < 1000; k++) printf "%d.png,%f%+fi\n", k, 0.7885 * cos(k / 159), 0.7885 * sin(k / 159) }' >julias.csv

printf '| Job | Time | Peak memory |\n|---|---|---|\n'
job "A thumbnail of 64x64" render --size 64 -o a.png
job "The whole set at 4K" render --size 4k -o a.png
job "The same with \`--aa 4\`" render --size 4k --aa 4 -o a.png
job "A poster of 40000x30000" render --size 40000x30000 -o a.png
job "\`bench-1e50\` at 8K" render "${deep[@]}" --size 8k -o a.png
job "A batch of 1,000 Julia sets of 160x90" batch julias.csv --size 160x90
job "200 views of 160x90, found by \`wander\` and drawn" wander --seed 1 --count 200 --size 160x90 -o found/%d.png
job "A dive to 1e3, as 300 frames of 1080p in Y4M" zoom "${seahorse[@]}" -o -
job "The same at 4K" zoom "${seahorse[@]}" --size 4k -o -

seconds() { measure render --size 1080p -o a.png "$@" | cut -d ' ' -f 1; }
usual_spiral=$(seconds "${spiral[@]}")
usual_deep=$(seconds "${deep[@]}")
look() {
    awk -v name="$1" -v spiral="$(seconds "${spiral[@]}" "${@:2}")" -v deep="$(seconds "${deep[@]}" "${@:2}")" \
        "BEGIN { printf \"| %s | %.1f× | %.1f× |\n\", name, spiral / $usual_spiral, deep / $usual_deep }"
}

printf "\n| Look | A spiral at 900 | \`bench-1e50\` |\n|---|---|---|\n| The default | %.3f s | %.3f s |\n" "$usual_spiral" "$usual_deep"
look "An outline" --outline auto
look "A relief" --relief
look "Three layers with no texture" --layer "coloring=histogram blend=overlay" --layer "coloring=angle opacity=0.5"
look "\`ink\`, with no texture" --look ink
look "Stripes" --coloring stripes
look "Three layers of textures" --coloring stripes --layer "coloring=trap opacity=0.5" --layer "coloring=triangle opacity=0.5"
look "\`marble\`, with a plain texture" --look marble
look "\`enamel\`, with embossed stripes" --look enamel
look "An embossed trap" --relief-from trap
