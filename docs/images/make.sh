#!/bin/sh
# Makes the pictures in this folder again, by running the commands of the manual at a small size.
set -eu
cd "$(dirname "$0")"

grep '^mandel render' ../gallery.md | while read -r command; do
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 560x315"
done
grep '^mandel render.*jpg$' ../formulas.md | while read -r command; do
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 400x260"
done
"${MANDEL:-mandel}" palettes --quality 88 -o palettes.jpg
"${MANDEL:-mandel}" looks --center -0.7453,0.1127 --zoom 900 --size 320x180 --quality 88 -o looks.jpg
"${MANDEL:-mandel}" render --center -0.743643887,0.131825904 --zoom 4e9 --projection exponential --width 1100 --aa 4 --quality 88 -o strip.jpg
"${MANDEL:-mandel}" render --center -0.7453,0.1127 --zoom 1200 --look enamel --size 1100x440 --aa 5 -o seahorse.jpg

# Twelve frames of each film.
images=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
grep -e '^mandel render' -e '^mandel animate' "$images/../video.md" | while read -r command; do
    case $command in
    *tour.mp4) name=tour ;;
    *loop.gif) name=julia-loop ;;
    *) eval "\"\${MANDEL:-mandel}\" ${command#mandel }" && continue ;;
    esac
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 272x153 --duration 12 --fps 1 -o $name/%02d.png"
    montage "$name"/*.png -tile 4x -geometry +2+2 -quality 85 "$images/$name.jpg"
done

# The guide's pictures, small.
grep -e '^mandel render.*jpg$' -e '^mandel find.*jpg$' "$images/../guide.md" | while read -r command; do
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 720x405 --aa 4 --quality 85"
    cp "${command##* }" "$images/guide-${command##* }"
done
"${MANDEL:-mandel}" zoom find.jpg --size 240x135 --counter --duration 6 --fps 1 -o dive/%d.png
montage dive/*.png -tile 3x -geometry +1+1 -quality 85 "$images/guide-dive.jpg"
grep '^mandel.*fold[0-9]' "$images/../guide.md" | while read -r command; do
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --aa 2"
done
"${MANDEL:-mandel}" sheet fold[0-4].png tree.png --size 320x180 --quality 88 -o "$images/guide-folds.jpg"

# The places, what wandering finds, and the figures.
"${MANDEL:-mandel}" places --size 144x81 --aa 3 --quality 85 -o "$images/places.jpg"
grep -e '^mandel wander' "$images/../places.md" | while read -r command; do
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 480x270"
done
"${MANDEL:-mandel}" sheet found --size 240x135 --quality 85 -o "$images/found.jpg"
grep '^mandel' "$images/../figures.md" | while read -r command; do
    name=${command##* }
    eval "\"\${MANDEL:-mandel}\" ${command#mandel } --size 960x540 --aa 3 --quality 88 -o '$images/${name%.pdf}.jpg'"
done
