#!/usr/bin/env bats
# The Snakemake workflow, under the local executor.

load ../common

setup() {
    cp -R "$ROOT/examples" "$BATS_TEST_TMPDIR"
    cd "$BATS_TEST_TMPDIR/examples/workflow" || return
    export XDG_CACHE_HOME=$BATS_TEST_TMPDIR/cache
}

same_as_one_call() {
    local files
    mapfile -t files < <(tail -n +2 samples.tsv | cut -f2)
    dnagrep --tsv "$@" "${files[@]}" | cmp - results/hits.tsv
    dnagrep --summary "$@" "${files[@]}" | cmp - results/summary.tsv
    (($(wc -l <results/hits.tsv) > 5))
}

@test "the cookbook's line gives what one call gives" {
    acts_on_status eval "$(grep -x 'snakemake --cores .*' "$ROOT/docs/cookbook.md")"
    same_as_one_call -f ../enzymes.tsv
}

@test "options, samples with no hit and names with spaces work" {
    cp ../lambda.fa 'a copy.fa'
    printf 'a copy\ta copy.fa\n' >>samples.tsv
    acts_on_status snakemake --cores 2 --config patterns=../primers.csv options='-k 2 --exact-3p 3'
    same_as_one_call -f ../primers.csv -k 2 --exact-3p 3
}

@test "after a failed job, only that job is run again" {
    gzip <../lambda.fa >whole.gz
    head -c 9000 whole.gz >late.fa.gz
    printf 'late\tlate.fa.gz\n' >>samples.tsv
    run -1 acts_on_status snakemake --cores 2 --keep-going
    contains "$output" 'dnagrep: late.fa.gz'
    [[ ! -e results/hits.tsv && ! -e results/samples/late.hits.tsv ]]
    before=$(stat -c '%i %y' results/samples/lambda.hits.tsv)

    mv whole.gz late.fa.gz
    acts_on_status snakemake --cores 2
    same "$(stat -c '%i %y' results/samples/lambda.hits.tsv)" "$before"
    same_as_one_call -f ../enzymes.tsv
}

@test "a sample named twice is refused" {
    printf 'lambda\t../contigs.fa\n' >>samples.tsv
    run -1 snakemake --cores 1
    contains "$output" 'two rows name the same sample'
}
