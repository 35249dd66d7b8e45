# Sourced by the other scripts. It defines `root`, and functions that install what is missing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
binary=$target/release/qosgame

has() { command -v "$1" >/dev/null 2>&1; }

fail() {
    echo "qosgame: $*" >&2
    exit 2
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs Debian packages. Returns 1 where that is not possible.
install_packages() {
    has apt-get && { [ "$(id -u)" = 0 ] || has sudo; } || return 1
    echo "qosgame: installing $* with apt-get" >&2
    as_root apt-get update -qq >&2 </dev/null || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2 </dev/null
}

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] && return
    # bindgen needs Clang's own headers too, which the bare library package lacks.
    compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null || compgen -G '/usr/lib*/libclang.so' >/dev/null ||
        { [ "$(uname)" = Darwin ] && xcode-select -p >/dev/null 2>&1; }
}

# HiGHS is compiled from source, which takes cmake, make, a C++ compiler and libclang.
install_build_tools() {
    has cargo || PATH=$PATH:$HOME/.cargo/bin
    has cargo || fail "Rust is missing. Install it from https://rustup.rs and run this again."
    local missing=()
    has cmake || missing+=(cmake)
    has make || missing+=(make)
    has "${CXX:-c++}" || missing+=(g++)
    has_libclang || missing+=(libclang-dev)
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}" || fail "could not install ${missing[*]}. Install the build tools, and run this again:
  Debian, Ubuntu  apt-get install cmake make g++ libclang-dev
  Fedora, RHEL    dnf install cmake make gcc-c++ clang-devel
  Arch            pacman -S cmake make gcc clang
  macOS           xcode-select --install; brew install cmake
If libclang is in an unusual place, set LIBCLANG_PATH to its folder."
}

# Everything uses the release profile, so that HiGHS is compiled only once.
build() {
    install_build_tools
    local quiet=--quiet
    if [ ! -x "$binary" ]; then
        echo "qosgame: building; the first time takes several minutes, most of it for HiGHS" >&2
        quiet=
    fi
    cargo build $quiet --release --locked --manifest-path "$root/Cargo.toml" </dev/null
}

# Puts the proof checker on the PATH. It is no dependency of the crate, which keeps the first build short.
install_veripb() {
    install_build_tools
    local version=3.0.2
    local folder=$target/veripb-$version
    [ -x "$folder/bin/veripb" ] || cargo install veripb --version $version --locked --root "$folder" >&2 </dev/null
    export PATH=$folder/bin:$PATH
}

# Makes the virtual environment target/NAME, and installs the other arguments into it with pip.
python_environment() {
    local folder=$target/$1
    shift
    if [ ! -x "$folder/bin/pip" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv || fail "install Python 3 with venv"
        python3 -m venv "$folder"
    fi
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
}
