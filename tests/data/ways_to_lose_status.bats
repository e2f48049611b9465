#!/usr/bin/env bats
# Run by tests/helpers.bats. Each test passes with a sound dnagrep, and fails with a faulty one.

load ../common
load ../replay

setup() {
    cd "$BATS_TEST_TMPDIR" && fasta a GAATTC >a.fa
}

@test "a substitution" { same "$(dnagrep -c GAATTC a.fa)" 1; }
@test "a pipeline" { dnagrep -c GAATTC a.fa | grep -x 1; }
@test "a process substitution" { diff <(dnagrep -c GAATTC a.fa) - <<<1; }
@test "an ignored failure" { dnagrep GAATTC a.fa || true; }
@test "a condition" { if ! dnagrep GAATTC a.fa; then :; fi; }
@test "another program's child" { timeout 60 sh -c 'dnagrep GAATTC a.fa; true'; }
@test "run with no status" { run dnagrep GAATTC a.fa; }
@test "run of a pipeline" { run -1 sh -c 'dnagrep CCCC a.fa | grep CCCC'; }
@test "exits" { same "$(exits 1 dnagrep -c CCCC a.fa)" 0; }
@test "quietly" { quietly 1 -c GAATTC a.fa; }
@test "quietly, with no hit" { exits 1 quietly 0 -c CCCC a.fa; }
@test "notes" { notes --no-iupac NNN a.fa; }
@test "fails" { fails missing GAATTC missing; }
@test "replay" { replay GAATTC a.fa | cat; }
@test "in the background" { in_background GAATTC a.fa && ends_with 0 || true; }
