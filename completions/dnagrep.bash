# Bash completion for dnagrep. Where it offers nothing, bash completes file names.

_dnagrep() {
    # An option's names and, after a colon, what its value may be.
    local options=(
        # BEGIN bash options, written by `make generate`
        # END bash options
    )
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} entry offers=
    COMPREPLY=()
    [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0

    # Bash splits --name=value into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    for entry in "${options[@]}"; do
        if [[ $entry == *:* && " ${entry%:*} " == *" $previous "* ]]; then
            [[ $entry != *:FILE ]] || return 0
            offers=${entry#*:}
            compopt +o default 2>/dev/null
            break
        fi
        [[ $word != -* ]] || offers+=" ${entry%:*}"
    done
    while IFS= read -r entry; do
        COMPREPLY+=("$entry")
    done < <(compgen -W "$offers" -- "$word")
}

complete -o default -F _dnagrep dnagrep
