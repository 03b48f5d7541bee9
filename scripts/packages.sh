# shellcheck shell=bash
# The Debian packages that wirange needs, and the function that installs the missing ones.
# shellcheck disable=SC2034  # the lists are read by the scripts that source this file

declare -ra BUILD_PACKAGES=(
    gcc libc6-dev meson ninja-build pkgconf
    libconfuse-dev libfftw3-dev libliquid-dev libpcap-dev libsuitesparse-dev libyajl-dev
    libarchive-dev libuhd-dev libzmq3-dev zlib1g-dev gnuplot-nox jq
)
declare -ra TEST_PACKAGES=(
    clang clang-format clang-tidy g++ libboost-dev libclang-rt-dev libcriterion-dev openmpi-bin
    shellcheck tshark xz-utils
)

install_packages() {
    local -a missing=() as_root=()
    local package
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. The build needs: $*" >&2
        return
    fi
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Without sudo, run this as root first: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
