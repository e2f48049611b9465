# Loaded by every bats file. Each test runs in an empty folder of its own.
#
# `dnagrep` is tests/bin/dnagrep, which runs the build under test (DNAGREP, or ./dnagrep) and
# watches its status. Every run must end with 0, however deep in a pipeline, $(...) or another
# program it is, unless the test states another status with `exits`, `run -N` or `ends_with`.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Bats loads this for the file and again for each test, by when DNAGREP names the watcher.
: "${DNAGREP_UNDER_TEST:=${DNAGREP:-$ROOT/dnagrep}}"
DNAGREP=$ROOT/tests/bin/dnagrep
PATH=$ROOT/tests/bin:$PATH
export ROOT DNAGREP_UNDER_TEST DNAGREP PATH LC_ALL=C
unset DNAGREP_SIMD DNAGREP_CHUNK NO_COLOR EXPECTED_STATUS ABSORB_STATUS

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# Fails the test if any run of dnagrep in it, or in setup_file, did not end as stated.
teardown() {
    local complaint result=0
    for complaint in {"$BATS_FILE_TMPDIR","$BATS_TEST_TMPDIR"}.complaint.*; do
        [[ -s $complaint ]] || continue
        cat "$complaint"
        result=1
    done
    return "$result"
}
# A file's own teardown would turn that check off.
readonly -f teardown

# exits STATUS COMMAND...: every run of dnagrep within the command must end with that status, and
# then counts as a success. The command may be dnagrep itself, or a helper such as `quietly`.
exits() {
    EXPECTED_STATUS=$1 ABSORB_STATUS=1 "${@:2}"
}

# Bats's own `run`, whose -N also states the status of every run of dnagrep within the command.
eval "unwatched_$(declare -f run)"
run() {
    local -x EXPECTED_STATUS=${EXPECTED_STATUS-} ABSORB_STATUS=${ABSORB_STATUS-}
    [[ $1 != -[0-9]* ]] || EXPECTED_STATUS=${1#-} ABSORB_STATUS=
    unwatched_run "$@"
}

# acts_on_status COMMAND...: for a program that is itself tested on what it makes of dnagrep's
# status, such as a workflow. It is handed 0, 1 or 2, and a crash still fails the test.
acts_on_status() {
    EXPECTED_STATUS='0 1 2' ABSORB_STATUS='' "$@"
}

# in_background ARGUMENT...: starts dnagrep with no watcher in between, so that signals reach it,
# and sets SEARCHER to its process ID. The test fails unless it goes on to call `ends_with`.
in_background() {
    # Without job control, a command in the background would ignore Ctrl-C.
    set -m
    "$DNAGREP_UNDER_TEST" "$@" <&0 3>&- &
    SEARCHER=$!
    set +m
    echo "no ends_with passed for: dnagrep $*" >"$BATS_TEST_TMPDIR.complaint.job$SEARCHER"
}

# ends_with STATUS: waits for SEARCHER, which must end with that status or that signal's name.
ends_with() {
    local ending=0
    wait "$SEARCHER" || ending=$?
    ((ending <= 128)) || ending=$(kill -l "$ending")
    same "$ending" "$1" && rm "$BATS_TEST_TMPDIR.complaint.job$SEARCHER"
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
    local version
    version=$(dnagrep --version)
    grep -qi -- "$1" <<<"$version" || skip "built without $1"
}

# fasta ID LETTERS...: prints a record for each two arguments.
fasta() {
    printf '>%s\n%s\n' "$@"
}

# notes PART ARGUMENT...: dnagrep gives one note, which holds the part, and none under --no-notes.
notes() {
    dnagrep "${@:2}" >out 2>err
    contains "$(<err)" "$1"
    same "$(wc -l <err)" 1
    dnagrep --no-notes "${@:2}" >out 2>err
    same "$(<err)" ''
}

# quietly EXPECTED ARGUMENT...: dnagrep prints that, with spaces for tabs and ; between lines, and
# nothing on standard error.
quietly() {
    dnagrep "${@:2}" >out 2>err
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
    if grep -qaE '__[amt]san_init' "$DNAGREP_UNDER_TEST"; then
        skip 'a sanitizer needs all of the address space'
    fi
}
