# For tests of output, which must be the same bytes however the work is divided.

# replay ARGUMENT...: runs dnagrep plainly, then in tiny chunks on several threads. Passes on the
# first run's output and status if the second's are the same, and otherwise fails the test, even
# from within a pipeline.
replay() {
    local out=$BATS_TEST_TMPDIR/.replay plain=0 divided=0
    dnagrep -j1 "$@" >"$out.plain" || plain=$?
    DNAGREP_CHUNK=64 dnagrep -j3 "$@" >"$out.divided" 2>/dev/null || divided=$?
    if ! cmp -s "$out.plain" "$out.divided" || ((plain != divided)); then
        {
            echo "dividing the work changes the result of: dnagrep $*"
            diff "$out.plain" "$out.divided"
        } >>"$BATS_TEST_TMPDIR.complaint.replay"
        return 99
    fi
    cat "$out.plain"
    return "$plain"
}

# prints ARGUMENT... <<EOF: fails unless a replay succeeds and prints the text on standard input,
# in which each run of two or more spaces stands for a tab.
prints() {
    local expected
    expected=$(sed -E $'s/ {2,}/\t/g')
    replay "$@" >"$BATS_TEST_TMPDIR/.printed"
    diff <(printf '%s\n' "$expected") "$BATS_TEST_TMPDIR/.printed"
}

# repeated TEXT COUNT
repeated() {
    local spaces
    printf -v spaces '%*s' "$2" ''
    printf '%s' "${spaces// /$1}"
}

# fastq ID=SEQUENCE...
fastq() {
    local read letters
    for read; do
        letters=${read#*=}
        printf '@%s\n%s\n+\n%s\n' "${read%%=*}" "$letters" "${letters//?/I}"
    done
}

# on_terminal COMMAND: runs it with a terminal for its output, and prints what the terminal got.
on_terminal() {
    TERM=xterm script -qec "$1" /dev/null </dev/null | sed $'s/\r$//'
}
