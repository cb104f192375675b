#!/usr/bin/env bash
# Sourced by the checks that build relaylab outside the checkout. It gives them a folder, `work`, and
# in it a `profile.toml` with which they share the workspace's builds of the dependencies.

set -euo pipefail
repository=$(realpath "$(dirname "$0")/../..")
cd "$repository"
work=$(mktemp -d)
# Sharing the workspace's intermediate files saves building the dependencies again. The programs
# themselves go to a target folder of their own, so they never replace the workspace's.
export CARGO_BUILD_BUILD_DIR=${CARGO_TARGET_DIR:-$repository/target}
export CARGO_TARGET_DIR=$work/target
clone=$(basename "$work")

our_builds() {
    find "$CARGO_BUILD_BUILD_DIR" -mindepth 3 -maxdepth 3 -name '*relaylab*' | sort
}

# What cargo keeps of these installs is tied to their temporary paths, so it is of no further use.
clean_up() {
    our_builds | comm -13 "$work/builds" - | xargs --delimiter='\n' rm -rf
    rm -rf "$work" "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/"$clone"-*
}
mkdir -p "$CARGO_BUILD_BUILD_DIR"
our_builds >"$work/builds"
trap clean_up EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# The dependencies keep the workspace's profile, or they could not be shared. Our own crates are
# not optimised, which builds sooner.
sed -n '/^\[profile\.dev\]/,$p' Cargo.toml |
    sed '/^relaylab/s/opt-level = [0-9]/opt-level = 0/' >"$work/profile.toml"
