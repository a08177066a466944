# For the other scripts: installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt-get here. Install what Debian calls: $*" >&2
        return
    fi
    local missing=() package
    for package; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# What the feature `devices` is built against, and the libraries that a window loads.
install_device_packages() {
    if command -v apt-get >/dev/null; then
        install_packages build-essential pkg-config libasound2-dev libudev-dev \
            libvulkan1 mesa-vulkan-drivers libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2
        return
    fi
    ! pkg-config --exists alsa libudev 2>/dev/null || return 0
    if command -v dnf >/dev/null; then
        as_root dnf install gcc pkgconf-pkg-config alsa-lib-devel systemd-devel
    elif command -v pacman >/dev/null; then
        as_root pacman -S --needed gcc pkgconf alsa-lib systemd-libs
    else
        echo "Install pkg-config and the headers of ALSA and libudev, then run this again." >&2
        return 1
    fi
}

# cargo_for TARGET: sets the array $cargo to a cargo that can build for another system.
cargo_for() {
    if [ -z "${MURMUR_DEBIAN_RUST:-}" ] && { [ -d "$(rustc --print sysroot)/lib/rustlib/$1" ] || rustup target add "$1"; }; then
        cargo=(cargo)
    elif command -v apt-get >/dev/null; then
        # With no standard library to be had for the target, Debian's Rust builds one from its source.
        install_packages rustc-web cargo-web rust-web-src rust-web-clippy
        local crates=std
        if [ "$1" = wasm32-unknown-unknown ]; then
            install_packages lld-22
            export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
            crates=std,panic_abort
        fi
        # First on the path, or rustup's rustc and clippy would be found.
        cargo=(env "PATH=/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 "CARGO_UNSTABLE_BUILD_STD=$crates" cargo)
    else
        echo "Rust's $1 target is needed, and neither rustup nor apt-get could add it." >&2
        return 1
    fi
}

# side_package NAME MAIN.rs: makes a package in the target folder, and sets $manifest.
# Its dependencies, and whatever is to follow them, come on standard input.
side_package() {
    mkdir -p "${CARGO_TARGET_DIR:=target}/$1/src"
    CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
    export CARGO_TARGET_DIR
    manifest=$CARGO_TARGET_DIR/$1/Cargo.toml
    cp "$2" "$CARGO_TARGET_DIR/$1/src/main.rs"
    cp Cargo.lock "$CARGO_TARGET_DIR/$1"
    printf '[package]\nname = "%s"\nedition = "2024"\n\n[workspace]\n\n[dependencies]\n' "$1" >"$manifest"
    cat >>"$manifest"
}
