# For the other scripts, after packages.sh: building for a browser, and running tests in one.

# Sets the array $cargo, and $bindgen to a wasm-bindgen.
prepare_for_web() {
    cargo_for wasm32-unknown-unknown
    # The second flag keeps your home folder's name out of what you publish.
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128 --remap-path-prefix=$HOME=~"
    # It must be the very version that the program is built with.
    local version install
    version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
    bindgen=wasm-bindgen
    [ "$($bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ] || return 0
    bindgen=${CARGO_TARGET_DIR:-target}/wasm-bindgen-$version/bin/wasm-bindgen
    install=(env CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo install wasm-bindgen-cli --version "$version" --bin wasm-bindgen
        --root "${bindgen%/bin/*}")
    # Its own lock file can name a crate that a registry does not offer.
    [ -x "$bindgen" ] || "${install[@]}" --locked || "${install[@]}"
}

# With no sound card, Firefox plays nothing. It stops when the calling subshell ends.
start_silent_speaker() {
    speaker=$(mktemp -d)
    HOME=$speaker XDG_RUNTIME_DIR=$speaker pulseaudio -n --exit-idle-time=-1 --load=module-null-sink \
        --load="module-native-protocol-unix auth-anonymous=1 socket=$speaker/socket" 2>/dev/null &
    trap 'kill $!; wait; rm -rf "$speaker"' EXIT
    export PULSE_SERVER=unix:$speaker/socket
}

# in_browsers FOLDER SCRIPT: runs a script of tests/browser/package.json on that folder, in each browser.
in_browsers() (
    MURMUR_SITE=$(cd "$1" && pwd)
    export MURMUR_SITE
    command -v npm >/dev/null || install_packages nodejs npm
    cd tests/browser
    npm ls >/dev/null 2>&1 || npm ci
    for browser in ${MURMUR_BROWSERS:-chromium firefox}; do
        echo "== $browser" >&2
        display=()
        if [ "$browser" = chromium ]; then
            [ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null || install_packages chromium
        else
            [ -n "${FIREFOX:-}" ] || command -v firefox >/dev/null || install_packages firefox-esr
            if [ "$(uname)" = Linux ]; then
                install_packages xvfb xauth libgl1 libegl1 libgl1-mesa-dri mesa-vulkan-drivers pulseaudio
                start_silent_speaker
                display=(xvfb-run --auto-servernum)
            fi
        fi
        MURMUR_BROWSER=$browser ${display[@]+"${display[@]}"} npm run "$2"
    done
)
