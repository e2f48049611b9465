#!/usr/bin/env bats
# The manual's rows for cutadapt and EMBOSS, which are too large to install for `make test`.

load ../common
load ../other_tools

@test "each cutadapt command gives what the dnagrep command beside it gives" {
    rows_hold cutadapt 6
}

@test "each EMBOSS command finds what the dnagrep command beside it finds" {
    rows_hold 'fuzznuc|fuzzpro|fuzztran|dreg' 5 '-auto -stdout -rformat excel'
}
