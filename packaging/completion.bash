# shellcheck shell=bash
# Bash completion for wirange. It asks the program for its commands, options and scenario keys.

_wirange_keys() {
    "$1" keys | awk '/^[^ ]/ { sub(/:.*/, ""); section = /^Top/ ? "" : $0 "." }
                     /^  [a-z]/ && section !~ /[A-Z]/ { print section $1 "=" }'
}

_wirange() {
    local -r program=$1 word=$2 previous=$3
    local choices=
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
    elif [[ $previous == --set || $previous == --vary ]]; then
        choices=$(_wirange_keys "$program")
        compopt -o nospace 2>/dev/null
    elif [[ $word == -* ]]; then
        choices="--help $("$program" help "${COMP_WORDS[1]}" 2>/dev/null |
            sed -n 's/^  \(-., \)\?\(--[a-z-]\+\).*/\2/p')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _wirange wirange
