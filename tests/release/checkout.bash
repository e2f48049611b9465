# Helpers for tests that build a clone of the project. Builds are unoptimised, to be quick.

build() {
    make -s -j"$(getconf _NPROCESSORS_ONLN)" CFLAGS=-O0 "$@"
}

# Makes origin.git, which holds the tree as it is now, committed or not, and its clone `checkout`.
clone_project() {
    local repository=(git --git-dir="$PWD/origin.git" --work-tree="$ROOT")
    git init -q --bare origin.git
    "${repository[@]}" add -A
    "${repository[@]}" -c user.name=test -c user.email=test@example.invalid commit -qm test
    git clone -q "file://$PWD/origin.git" checkout
}

# watched COMMAND...: runs another build of dnagrep, with its status watched like the usual one's.
watched() {
    DNAGREP_UNDER_TEST=$1 dnagrep "${@:2}"
}

# runs_demo PREFIX: with the installed command and data alone.
runs_demo() {
    "$ROOT/examples/demo" >"$BATS_TEST_TMPDIR/demo.expected"
    DNAGREP='' PATH=$1/bin:/usr/bin:/bin "$1/share/doc/dnagrep/examples/demo" >"$BATS_TEST_TMPDIR/demo"
    diff "$BATS_TEST_TMPDIR/demo.expected" "$BATS_TEST_TMPDIR/demo"
    contains "$(watched "$1/bin/dnagrep" GAATTC "$1/share/doc/dnagrep/examples/lambda.fa")" :21226-21231
}
