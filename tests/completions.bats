#!/usr/bin/env bats
# The completions, each in its own shell.

load common

# Each of these prints what its shell offers at the end of a command line.
offers_fish() {
    HOME=$PWD XDG_CONFIG_HOME=$PWD/.config XDG_DATA_HOME=$PWD/.data fish --no-config \
        -c "source '$ROOT/completions/dnagrep.fish'; complete -C '$1'" | cut -f1
}

offers_bash() {
    at_prompt 'bash --norc' "source '$ROOT/completions/dnagrep.bash'" "$1"$'\e*'
}

offers_zsh() {
    at_prompt 'zsh -f' "fpath=('$ROOT/completions' \$fpath); autoload compinit; compinit -u -D
all() { _main_complete; compstate[insert]=all; }; zle -C all complete-word all; bindkey '^T' all" \
        "$1"$'\x14'
}

# at_prompt SHELL SETUP KEYS: types the keys, which insert every offer, and prints the line's words.
at_prompt() {
    rm -f words
    HOME=$PWD TERM=xterm zsh -fs -- "$@" <<'END' >/dev/null
zmodload zsh/zpty
zpty shell $1
zpty -w shell "$2; dnagrep() { printf '%s\n' \"\$@\" >words; exit; }; PS1=REA''DY"
zpty -r shell screen '*READY*'
zpty -w shell $3
zpty -r shell
END
    cat words
}

offers_options_values_and_files() {
    touch primers.csv
    contains "$("$1" 'dnagrep --ex')" --exact-5p --exact-3p --explain
    contains "$("$1" 'dnagrep --engine k')" kangaroo kmp kmer
    contains "$("$1" 'dnagrep --color=al')" always
    contains "$("$1" 'dnagrep --best ')" record pattern
    contains "$("$1" 'dnagrep -f pri')" primers.csv
    contains "$("$1" 'dnagrep -k 1 ACGT pri')" primers.csv
    offered=$("$1" 'dnagrep -k pri')
    [[ $offered != *primers.csv* ]]
}

@test "bash offers options, their values and files" {
    offers_options_values_and_files offers_bash
}

@test "zsh offers options, their values and files" {
    offers_options_values_and_files offers_zsh
}

@test "fish offers options, their values and files" {
    offers_options_values_and_files offers_fish
}
