#!/usr/bin/env bash
# Trains the network from nothing, on Debian 12: build.sh GROOVE_MIDI_FOLDER WORK_FOLDER
# It rewrites src/analysis/evidence/weights.ts. README.md beside this file lists the data and its licences.
set -euo pipefail
[ -f "${1:-}/info.csv" ] && [ -n "${2:-}" ] || { echo 'Usage: build.sh GROOVE_MIDI_FOLDER WORK_FOLDER' >&2; exit 2; }
groove=$(realpath "$1")
work=$(realpath -m "$2")
cd "$(dirname "$0")"
export OMP_NUM_THREADS=1

apt-get install -y --no-install-recommends python3-torch python3-scipy python3-mido libopenblas0-pthread \
  libfluidsynth3 libopenmpt0 mma ffmpeg unzip \
  fluid-soundfont-gm musescore-general-soundfont-small timgm6mb-soundfont csound-soundfont

# Unpacks packages into a folder of the data, without installing them.
unpack() {
  local folder="$work/data/$1"
  mkdir -p "$folder"
  for package in "${@:2}"; do
    (cd "$folder" && apt-get download "$package" && dpkg -x "$package"_*.deb "$package" && rm "$package"_*.deb)
  done
  find "$folder" -name '*.pk3' -execdir unzip -qo {} \;
  find "$folder" -type l -delete
}
unpack midi openttd-openmsx simutrans-data freedoom planetblupi-music-midi freedink-data
unpack modules pingus-data madbomber-data circuslinux-data freedroid-data ironseed-data pekka-kana-2-data \
  gl-117-data tecnoballz-data njam-data biniax2-data rafkill-data
unpack recordings wesnoth-1.16-music supertuxkart-data supertux-data xmoto-data neverball-common hedgewars-data \
  singularity-music hyperrogue-music drascula-music nexuiz-music warzone2100-music frozen-bubble-data \
  extremetuxracer-data colobot-common-sounds btanks-data marsshooter-data starfighter-data torus-trooper-data \
  mu-cade-data
# The small files are sound effects.
find "$work/data/recordings" -type f -size -500k -delete
ln -sfn "$groove" "$work/data/groove"

/usr/bin/python3 render.py "$work/data" "$work/rendered" 0 6200
/usr/bin/python3 train.py "$work/network.pt" 3000 "$work/rendered"
/usr/bin/python3 export.py "$work/network.pt"

npm run build
node label.js "$work/data/recordings" "$work/labels"
/usr/bin/python3 recordings.py "$work/labels" "$work/recorded"
LEARNING_RATE=0.004 /usr/bin/python3 train.py "$work/network.pt" 18000 "$work/rendered" "$work/recorded"
/usr/bin/python3 export.py "$work/network.pt"
npx biome format --write ../../src/analysis/evidence/weights.ts
