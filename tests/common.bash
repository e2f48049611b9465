# Loaded by every bats file. Each test runs in an empty folder of its own, with the build under
# test (DNAGREP, or ./dnagrep) first on the path as `dnagrep`.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$(dirname "${DNAGREP:-$ROOT/dnagrep}"):$PATH
export ROOT PATH LC_ALL=C
unset DNAGREP_SIMD DNAGREP_CHUNK NO_COLOR

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# same ACTUAL EXPECTED: fails with a diff.
same() {
    diff <(printf '%s\n' "$2") <(printf '%s\n' "$1")
}

# contains TEXT PART...: fails unless the text holds every part.
contains() {
    local text=$1 part
    shift
    for part; do
        [[ $text == *"$part"* ]] || {
            printf 'no "%s" in: %s\n' "$part" "$text"
            return 1
        }
    done
}

# needs_library NAME: skips the test in a build without that library, as --version names it.
needs_library() {
    dnagrep --version | grep -qi -- "$1" || skip "built without $1"
}

# fasta ID LETTERS...: prints a record for each two arguments.
fasta() {
    printf '>%s\n%s\n' "$@"
}

# notes PART ARGUMENT...: dnagrep gives one note, which holds the part, and none under --no-notes.
notes() {
    dnagrep "${@:2}" >out 2>err || (($? == 1))
    contains "$(<err)" "$1"
    same "$(wc -l <err)" 1
    dnagrep --no-notes "${@:2}" >out 2>err || (($? == 1))
    same "$(<err)" ''
}

# quietly EXPECTED ARGUMENT...: dnagrep prints that, with spaces for tabs and ; between lines, and
# nothing on standard error.
quietly() {
    dnagrep "${@:2}" >out 2>err || (($? == 1))
    same "$(tr '\t' ' ' <out | paste -sd';')$(<err)" "$1"
}

# fails PART ARGUMENT...: dnagrep exits with 2, and says that.
fails() {
    run -2 dnagrep "${@:2}"
    # shellcheck disable=SC2154 # `run` sets output
    contains "$output" "$1"
}

# needs_memory_limits: skips the test in a build whose memory says nothing of the program's.
needs_memory_limits() {
    (ulimit -v 100000 && dnagrep --version) &>/dev/null || skip 'a sanitizer needs all of the address space'
}
