#!/usr/bin/env bash
# Runs a command on Linux with what Firefox and WebKitGTK need: bash tools/with-sound.sh COMMAND...
# Their AudioContexts run only with a sound server, so this starts one that plays to nowhere. WebKitGTK also needs a
# display and a session bus. It all happens in a network namespace with only loopback, where the browsers' background
# requests go nowhere too. .ci/run lists the packages.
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
NO_AT_BRIDGE=1 xvfb-run --auto-servernum dbus-run-session -- "$@"
