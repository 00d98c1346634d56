#!/usr/bin/env bash
# Edits a proof in Helix, set up as packaging/editors/helix.toml says.
# The argument is a folder for its files and its screen.
set -euo pipefail
home="$1/helix"
file="$home/week [1]/übung 1.hoare"
mkdir -p "$home/helix" "$(dirname "$file")"
cp packaging/editors/helix.toml "$home/helix/languages.toml"
printf '%s\n' 'var x: int' '/* 😀 */ theorem next: { x > 0 } x := x + 1 { x > 1 } by Assign' \
  >"$file"

terminal() { tmux -u -f /dev/null -S "$socket" "$@"; }
socket="$(mktemp -d)/tmux"
trap 'terminal kill-server; rm -r "$(dirname "$socket")"' EXIT

await() {
  for _ in $(seq 600); do
    terminal capture-pane -p >"$home/screen.txt"
    if grep -qF "$1" "$home/screen.txt"; then return; fi
    sleep 0.1
  done
  cat "$home/screen.txt"
  echo "Helix never showed: $1"
  return 1
}

XDG_CONFIG_HOME="$home" XDG_CACHE_HOME="$home" terminal new-session -d -x 120 -y 30 \
  "$(command -v hx)" "$file"
await '● 1'
terminal send-keys ']d'
await 'the precondition is not the one that the rule gives'
cp "$home/screen.txt" "$1/helix.txt"
terminal send-keys 'gl' ' k'
await 'Q[x := e]'
terminal send-keys ' a'
await 'Insert the missing Conseq'
terminal send-keys Enter
await 'by Conseq({ x + 1 > 1 }'
terminal send-keys ':w' Enter
await 'written'
hoarex check "$file" >/dev/null
