#!/usr/bin/env bash
# Compiles hoarex to WebAssembly, with whichever toolchain has that target.
# The arguments go to Cargo.
set -euo pipefail
target=wasm32-unknown-unknown
toolchain="${WASM_TOOLCHAIN:-$PWD/target/wasm-toolchain}"

has_target() { [ -d "$(rustc --print target-libdir --target "$target")" ]; }

if ! has_target; then
  if [ ! -d "$toolchain" ] && command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$toolchain" --channel conda-forge \
      rust=1.96 "rust-std-$target=1.96"
  fi
  PATH="$toolchain/bin:$PATH"
fi
if ! has_target; then
  echo "Rust cannot compile to WebAssembly yet. Run: rustup target add $target" >&2
  exit 1
fi
cargo build --package hoarex-wasm --target "$target" --target-dir target/wasm "$@"
