#!/bin/sh
# Runs "caddy run" or "caddy reload" with the Caddyfile beside this script, for the address in GAUGEBOOK_URL.
set -eu

# To Caddy, a slash at the end would mean that one path alone.
GAUGEBOOK_URL=$(printf %s "${GAUGEBOOK_URL:?is not set}" | sed 's|/*$||')
address=${GAUGEBOOK_URL#*://}
PROXY_HOST=$(printf %s "$address" | sed 's/:[0-9]*$//' | tr -d '[]')
port=$(printf %s "$address" | sed -n 's/.*:\([0-9][0-9]*\)$/\1/p')
if [ -n "${PROXY_PORT:-}" ] && [ "${port:-443}" != "$PROXY_PORT" ]; then
  echo "GAUGEBOOK_URL has the port ${port:-443}, but $PROXY_PORT is published. Set PROXY_PORT=${port:-443}." >&2
  exit 1
fi
export GAUGEBOOK_URL PROXY_HOST
exec caddy "$@" --config "$(dirname "$0")/Caddyfile" --adapter caddyfile
