# Bash completion for schurly. It asks the command's --help, which does not start MPI.
# shellcheck shell=bash

# _schurly_section TITLE: the first word of each entry under the headings that start so.
_schurly_section() {
    awk -v title="^$1" '$0 ~ title { on = 1; next } /^[^ ]|^$/ { on = 0 } on && /^  [^ ]/ { print $1 }'
}

_schurly() {
    local program=$1 word=$2 previous=$3 help choices=
    # Bash makes three words of --option=value.
    [ "$word" != = ] || word=
    [ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    if [ "$COMP_CWORD" = 1 ]; then
        choices="$("$program" --help 2>/dev/null | _schurly_section Commands) --help --version"
    else
        help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
        if [[ $word == -* ]]; then
            choices=$(_schurly_section Options <<<"$help")
        elif [ "$previous" = --method ]; then
            choices="auto $(_schurly_section Methods <<<"$help")"
        elif [ "$previous" = --format ]; then
            choices=$(sed -n 's/^Formats://p' <<<"$help")
        elif [ "$previous" = --digits ]; then
            choices=$(seq 0 16)
        else # alternatives such as lhp|rhp, after their option or after the command in its usage
            choices=$(awk -v name="$previous" '
                $1 == name && $2 ~ /\|/ { print $2 }
                $1 == "Usage:" && $3 == name && $4 ~ /\|/ { print $4 }' <<<"$help" | tr '|' ' ')
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _schurly schurly
