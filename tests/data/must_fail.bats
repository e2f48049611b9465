#!/usr/bin/env bats
# Run by tests/helpers.bats. Each test is wrong, and fails with a sound dnagrep.

load ../common

setup() {
    cd "$BATS_TEST_TMPDIR" && fasta a GAATTC >a.fa
}

@test "status 1 is not stated" { quietly 0 -c CCCC a.fa; }
@test "the status is not the stated one" { exits 1 quietly 1 -c GAATTC a.fa; }
@test "the status is right and the output is wrong" { exits 1 quietly 7 -c CCCC a.fa; }
@test "a stated status is taken to last" { exits 1 dnagrep CCCC a.fa && run dnagrep CCCC a.fa; }
@test "nothing waits for the background" { in_background --version; }
