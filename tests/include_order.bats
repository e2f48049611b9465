#!/usr/bin/env bats
# tools/check_includes.py finds each way to break the order of the folders.

load common

CHECK=$ROOT/tools/check_includes.py

# rows FOLDER...: writes the table of folders.
rows() {
    # shellcheck disable=SC2016 # Markdown's backticks
    printf '| `%s/` | a job |\n' "$@" >docs/architecture.md
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir -p docs src/low/deep src/high
    rows low high
    echo '#include <stdio.h>' >src/low/a.h
    echo '#include "low/a.h"' | tee src/low/deep/b.c >src/high/c.h
    echo '#include "high/c.h"' >src/main.c
}

@test "includes of a folder's own files, and of those above it, pass" {
    run -0 "$CHECK"
    same "$output" ''
}

@test "an include of a later folder is named, however it is spelled" {
    for include in '#include "high/c.h"' '#  include <high/c.h>' '#include "../../high/c.h"'; do
        printf '\n%s\n' "$include" >src/low/deep/b.c
        run -1 "$CHECK"
        contains "$output" 'src/low/deep/b.c:2: low/ includes src/high/c.h'
    done
}

@test "the order is the table's, also where folders are grouped in others" {
    mkdir src/one src/two
    mv src/low src/one
    mv src/high src/main.c src/two
    rows one/low two/high
    run -0 "$CHECK"
    rows two/high one/low
    run -1 "$CHECK"
    contains "$output" 'src/two/high/c.h:1: two/high/ includes src/one/low/a.h'
}

@test "a folder with no row, a row with no folder, and no table are faults" {
    rows low gone
    run -1 "$CHECK"
    contains "$output" 'src/high/c.h: its folder has no row' 'gone/ holds no source'
    : >docs/architecture.md
    run -1 "$CHECK"
    contains "$output" 'found 0 folders'
}
