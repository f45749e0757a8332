# shellcheck shell=bash
# Finds or installs the tools that `dev` needs. Each `need_` function does nothing when its tools are there.

WASM_TARGET=wasm32-unknown-unknown
TRUNK_VERSION=0.21.14
# The first that reads `data-wasm-opt-params`.
OLDEST_TRUNK=0.21.3
NODE_VERSION=22.11.0
BINDGEN_VERSION=$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' web/Cargo.toml)
RUST_VERSION=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
CARGO_BIN=${CARGO_HOME:-$HOME/.cargo}/bin
# What is installed here replaces nothing of the user's.
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/lockstep

# Ours stay ahead of it. The wasm-opt of npm's binaryen matters most: older ones write modules that fail to load.
prefer() { export PATH=$PWD/node_modules/.bin:$TOOLS/bin:$1:$PATH; }
prefer "$CARGO_BIN"

say() { echo "dev: $*" >&2; }
fail() { say "$*" && exit 1; }
have() { command -v "$1" >/dev/null; }
download() { curl --fail --silent --show-error --location --connect-timeout 10 "$1"; }
as_root() { if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi; }

apt_install() {
  say "installing $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# is_recent PROGRAM VERSION
is_recent() {
  local version
  version=$("$1" --version 2>/dev/null | cut -d' ' -f2)
  [[ $(printf '%s\n' "$2" "$version" | sort -V | head -n 1) == "$2" ]]
}

builds_wasm() {
  is_recent "$1" "$RUST_VERSION" && [[ -d $("$1" --print target-libdir --target $WASM_TARGET) ]]
}

rust_from_rustup() {
  if ! have rustup; then
    say "installing rustup"
    download https://sh.rustup.rs | sh -s -- -y --no-modify-path || return 1
  fi
  is_recent "$CARGO_BIN/rustc" "$RUST_VERSION" || { rustup update stable && export RUSTUP_TOOLCHAIN=stable; } || return 1
  rustup target add $WASM_TARGET
}

need_rust() {
  if ! have cc; then
    have apt-get || fail "Rust needs a C linker: install your system's build tools (on macOS, xcode-select --install)"
    apt_install build-essential curl ca-certificates
  fi
  builds_wasm rustc && return
  if ! builds_wasm /usr/bin/rustc; then
    rust_from_rustup && return
    have apt-get || fail "install Rust $RUST_VERSION or later with the $WASM_TARGET target: see https://rustup.rs"
    say "rustup cannot fetch the $WASM_TARGET target, so it is built from Debian's sources"
    as_root scripts/wasm-from-debian
  fi
  # Only Debian's Rust goes first, since /usr/bin may also hold an older Node.js than the user's.
  mkdir -p "$TOOLS/debian"
  ln -sf /usr/bin/{cargo,cargo-clippy,cargo-fmt,clippy-driver,rustc,rustdoc,rustfmt} "$TOOLS/debian/"
  prefer "$TOOLS/debian"
}

has_recent_node() {
  have npm && node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'
}

need_node() {
  if ! has_recent_node; then
    say "installing Node.js $NODE_VERSION"
    local system
    system=$(uname -sm | tr 'A-Z ' 'a-z-' | sed 's/x86_64/x64/; s/aarch64/arm64/')
    mkdir -p "$TOOLS"
    download "https://nodejs.org/dist/v$NODE_VERSION/node-v$NODE_VERSION-$system.tar.gz" |
      tar -xzf - -C "$TOOLS" --strip-components 1 || fail "install Node.js 20 or later: see https://nodejs.org"
    hash -r
  fi
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci
}

# prebuilt NAME URL: takes the program NAME out of a release archive.
prebuilt() {
  local folder status=0
  folder=$(mktemp -d)
  mkdir -p "$TOOLS/bin"
  { download "$2" | tar -xzf - -C "$folder"; } 2>/dev/null &&
    find "$folder" -type f -name "$1" -exec mv {} "$TOOLS/bin/" \; &&
    "$TOOLS/bin/$1" --version >/dev/null || status=1
  rm -rf "$folder"
  return $status
}

# The target triple in the names of release archives, whose Linux builds differ in their C library.
platform() {
  local processor
  processor=$(uname -m | sed 's/arm64/aarch64/')
  if [[ $(uname -s) == Darwin ]]; then echo "$processor-apple-darwin"; else echo "$processor-unknown-linux-$1"; fi
}

need_trunk() {
  is_recent trunk $OLDEST_TRUNK && return
  say "installing Trunk $TRUNK_VERSION"
  prebuilt trunk "https://github.com/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$(platform gnu).tar.gz" ||
    CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
      cargo install trunk --version $TRUNK_VERSION --locked --no-default-features --force --root "$TOOLS"
}

need_bindgen() {
  [[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $BINDGEN_VERSION"* ]] && return
  say "installing wasm-bindgen $BINDGEN_VERSION"
  local releases=https://github.com/wasm-bindgen/wasm-bindgen/releases/download
  prebuilt wasm-bindgen "$releases/$BINDGEN_VERSION/wasm-bindgen-$BINDGEN_VERSION-$(platform musl).tar.gz" ||
    CARGO_PROFILE_RELEASE_OPT_LEVEL=1 \
      cargo install wasm-bindgen-cli --version "$BINDGEN_VERSION" --no-default-features --bin wasm-bindgen --force --root "$TOOLS"
}

need_xz() {
  have xz && return
  if have apt-get; then apt_install xz-utils; elif have brew; then brew install xz; else fail "install xz"; fi
}

need_site_tools() {
  need_rust
  need_xz
  need_node
  need_trunk &
  local trunk_install=$!
  need_bindgen
  wait $trunk_install
  hash -r
}

apt_has() { [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) == *"Candidate: "[0-9]* ]]; }

# need_browser SETTING PACKAGE BUILD: installs Debian's package. Ubuntu has browsers only as snaps, which cannot read a
# test's profile, so there the makers' own build goes into our folder, and SETTING names it.
need_browser() {
  if apt_has "$2"; then
    apt_install "$2" fonts-dejavu-core
    return
  fi
  local sound=libasound2 installed
  ! apt_has libasound2t64 || sound=libasound2t64
  apt_has $sound || fail "the browser tests need $2: install it, or name its program in $1"
  [[ -d $TOOLS/browsers/${3%@*} ]] || apt_install libgtk-3-0 libnss3 libgbm1 libx11-xcb1 $sound xz-utils fonts-dejavu-core
  installed=$(browsers install "$3" --path "$TOOLS/browsers") || fail "install $2, or name its program in $1"
  export "$1=${installed#* }"
}

need_browsers() {
  local missing
  missing=$(node tests/browser/support/browsers.mjs)
  [[ -z $missing ]] && return
  have apt-get || fail "the browser tests need $missing: install it, or name its program in CHROMIUM or FIREFOX"
  apt_has fonts-dejavu-core || as_root apt-get update -qq
  [[ $missing != *chromium* ]] || need_browser CHROMIUM chromium chrome@stable
  [[ $missing != *firefox* ]] || need_browser FIREFOX firefox-esr firefox@stable
}
