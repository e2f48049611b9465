#!/usr/bin/env bats
# The helpers of the other bats files let no wrong status through.

load common

# verdicts FAULT FILE: what bats says of the file's tests under tests/stand-in, once for each kind.
verdicts() {
    env -i PATH="$PATH" FAULT="$1" GENUINE="$DNAGREP_UNDER_TEST" DNAGREP="$ROOT/tests/stand-in" \
        "$BATS_ROOT/bin/bats" --tap "$ROOT/tests/data/$2" 3>&- >report
    cat report >&2
    grep -oE '^(not )?ok' report | sort -u
}

@test "with a sound command, every way to run it passes" {
    same "$(verdicts none ways_to_lose_status.bats)" ok
}

@test "with one that prints the right bytes and then crashes, every way fails" {
    same "$(verdicts crash ways_to_lose_status.bats)" 'not ok'
}

@test "with one that prints the right bytes and gives another status, every way fails" {
    same "$(verdicts status ways_to_lose_status.bats)" 'not ok'
}

@test "a test that states the wrong status, or none, fails" {
    same "$(verdicts none must_fail.bats)" 'not ok'
}
