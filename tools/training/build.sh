#!/usr/bin/env bash
# Trains the four networks, on Debian 12: build.sh MUSIC_FOLDER WORK_FOLDER [PERCENT]
# It rewrites their weights in src/. README.md beside this file says what the first folder holds, and lists the licences.
# With a PERCENT below 100 it renders and trains that much less, which checks the stages and gives poor weights.
set -euo pipefail
[ -d "${1:-}" ] && [ -n "${2:-}" ] || { echo 'Usage: build.sh MUSIC_FOLDER WORK_FOLDER [PERCENT]' >&2; exit 2; }
music=$(realpath "$1")
work=$(realpath -m "$2")
percent=${3:-100}
cd "$(dirname "$0")"
export OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1

# Unpacks an archive of the music folder into a folder of the data.
extract() {
  local archive
  archive=$(find "$music" -name "$2" -print -quit)
  [ -n "$archive" ] || { echo "There is no $2 in $music; see tools/training/README.md" >&2; exit 2; }
  mkdir -p "$work/data/$1"
  tar xf "$archive" -C "$work/data/$1"
}
extract groove groove-midi.tar.gz
extract . pop909.tar.xz
extract weimar weimar-jazz.tar.xz

apt-get install -y --no-install-recommends python3-torch python3-scipy python3-mido python3-soundfile \
  libopenblas0-pthread libfluidsynth3 libopenmpt0 mma ffmpeg unzip \
  fluid-soundfont-gm musescore-general-soundfont-small timgm6mb-soundfont csound-soundfont

# Unpacks packages into a folder of the data, without installing them. Those that are there already are kept.
unpack() {
  local folder="$work/data/$1"
  mkdir -p "$folder"
  for package in "${@:2}"; do
    [ -d "$folder/$package" ] && continue
    (cd "$folder" && apt-get download "$package" && dpkg -x "$package"_*.deb "$package" && rm "$package"_*.deb)
    find "$folder/$package" -name '*.pk3' -execdir unzip -qo {} \;
  done
  find "$folder" -type l -delete
}
unpack midi openttd-openmsx simutrans-data freedoom planetblupi-music-midi freedink-data
unpack kits hydrogen-drumkits hydrogen-data
unpack speech asterisk-core-sounds-{en,es,fr,it}-g722
unpack modules pingus-data madbomber-data circuslinux-data freedroid-data ironseed-data pekka-kana-2-data \
  gl-117-data tecnoballz-data njam-data biniax2-data rafkill-data
unpack recordings wesnoth-1.16-music supertuxkart-data supertux-data xmoto-data neverball-common hedgewars-data \
  singularity-music hyperrogue-music drascula-music nexuiz-music warzone2100-music frozen-bubble-data \
  extremetuxracer-data colobot-common-sounds btanks-data marsshooter-data starfighter-data torus-trooper-data \
  mu-cade-data
# The small files are sound effects.
find "$work/data/recordings" -type f -size -500k -delete

# train TASK STEPS RATE [--fresh]
train() { /usr/bin/python3 train.py "$1" $(($2 * percent / 100)) "$3" "$work" "${@:4}"; }

# keep NAME TASK...: sets the weights that are now in the sources aside, as teachers for the last stage.
keep() {
  for task in "${@:2}"; do
    local file=analysis/network/weights/$task.ts
    [ "$task" != live ] || file=live/tracker/weights.ts
    install -D "../../src/$file" "$work/teachers/$task/$1.ts"
  done
}

# distil TASK STEPS RATE
distil() { /usr/bin/python3 distil.py "$1" $(($2 * percent / 100)) "$3" "$work" "$work/teachers/$1"/*.ts; }

keep 0-earlier beats bars hits live
/usr/bin/python3 render.py "$work/data" "$work/rendered" 0 $((7000 * percent / 100))
train beats 12000 0.006 --fresh
train bars 1000 0.008 --fresh
train hits 11000 0.006 --fresh
keep 1-rendered beats bars hits

npm run build
node label.js "$work/data/recordings" "$work/labels"
/usr/bin/python3 recordings.py "$work/labels" "$work/recorded"

train beats 24000 0.004
train bars 4000 0.008 --fresh
train hits 20000 0.004
train live 24000 0.005 --fresh
keep 2-recorded beats bars hits live

distil beats 8000 0.0015
distil bars 2000 0.002
distil hits 8000 0.0015
distil live 6000 0.0015
/usr/bin/python3 fixture.py
(cd ../.. && npx biome format --write src/analysis/network/weights src/live/tracker/weights.ts)
