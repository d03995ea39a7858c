#!/usr/bin/env bash
# Runs the Firefox tests on Linux. Needs firefox-esr (or FIREFOX_PATH), pulseaudio and iproute2.
# Firefox's AudioContext runs only with a sound server, so this starts one that plays to nowhere.
# It all happens in a network namespace with only loopback, where Firefox's background requests go nowhere too.
set -euo pipefail

if [ -z "${IN_NAMESPACE:-}" ]; then
  [ "$(id -u)" = 0 ] || user=--map-root-user
  IN_NAMESPACE=1 exec unshare ${user:-} --net bash "$0" "$@"
fi

ip link set lo up
folder=$(mktemp -d)
export PULSE_SERVER=unix:$folder/socket
HOME=$folder XDG_RUNTIME_DIR=$folder pulseaudio -n --exit-idle-time=-1 --log-level=error \
  -L 'module-null-sink norewinds=1' -L "module-native-protocol-unix socket=$folder/socket auth-anonymous=1" &
# The server writes to its folder as it ends.
trap 'kill $! && wait $! || true; rm -rf "$folder"' EXIT
npx vitest run --project firefox "$@"
