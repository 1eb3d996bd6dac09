# shellcheck shell=bash
# What the scripts share. Source it; it moves to the checkout's root.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$ROOT" || exit

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_package COMMAND PACKAGE...: installs Debian packages unless the command is there.
need_package() {
  have "$1" && return
  have apt-get || die "$1 is missing: install it and run this again"
  say "Installing ${*:2} with apt-get"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}" >&2
}

pinned_rust() { sed -n 's/^channel = "\(.*\)"/\1/p' "$ROOT/rust-toolchain.toml"; }

# Makes `cargo` build for this machine, without waiting for the WASM target that rust-toolchain.toml also names.
need_rust() {
  have cargo || PATH=$PATH:$HOME/.cargo/bin
  have cargo || die "Rust is missing: install it from https://rustup.rs and run this again"
  need_package cc build-essential
  if have rustup && [ -z "${RUSTUP_TOOLCHAIN:-}" ]; then
    RUSTUP_TOOLCHAIN=$(pinned_rust)
    export RUSTUP_TOOLCHAIN
    if ! RUSTUP_AUTO_INSTALL=0 rustc -V >/dev/null 2>&1; then
      say "Installing Rust $RUSTUP_TOOLCHAIN with rustup"
      rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal -c clippy -c rustfmt >&2
    fi
  fi
}

builds_wasm() {
  local lib
  lib=$(RUSTUP_AUTO_INSTALL=0 RUSTUP_TOOLCHAIN=$1 rustc --print sysroot 2>/dev/null)/lib/rustlib || return
  [ -d "$lib/wasm32-unknown-unknown/lib" ] && [ -d "$lib/src/rust/library" ]
}

# Sets WASM_TOOLCHAIN to a rustup toolchain with the wasm32 target and the standard library's source.
need_wasm_toolchain() {
  need_rust
  have rustup || die "building the contracts needs rustup: see https://rustup.rs"
  for WASM_TOOLCHAIN in "$(pinned_rust)" debian-wasm; do
    builds_wasm "$WASM_TOOLCHAIN" && return
  done
  WASM_TOOLCHAIN=$(pinned_rust)
  say "Installing the wasm32 target and rust-src with rustup"
  rustup target add --toolchain "$WASM_TOOLCHAIN" wasm32-unknown-unknown >&2 &&
    rustup component add --toolchain "$WASM_TOOLCHAIN" rust-src >&2 && return
  say "rustup could not download them. Installing Debian's Rust packages and building the target from those"
  "$ROOT/scripts/wasm-toolchain" "${XDG_CACHE_HOME:-$HOME/.cache}/roster/debian-wasm" >&2
  WASM_TOOLCHAIN=debian-wasm
}

need_node() {
  need_package npm nodejs npm
  [ "$(node -p 'parseInt(process.versions.node)')" -ge 20 ] ||
    die "Node.js 20 or later is needed, and this is $(node -v): see https://nodejs.org"
}

# npm_install DIR: installs a package's dependencies, unless those of its lock file are there.
npm_install() {
  need_node
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] && return
  say "Installing the npm packages of $1/"
  (cd "$1" && npm ci --no-audit --no-fund >&2)
}
