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
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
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
