#!/usr/bin/env bats
# --build-index and --index.

load common
load replay

OLD=$ROOT/tests/data/version1

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$ROOT/examples/lambda.fa" a.fa
    printf '>gaps\nNNNNNNNNNNGGGCGGCGACCTNNNNrygaauucGAATTC\n>\n\n>\nGAATTC\n' >>a.fa
}

# as_scan ARGUMENT...: the index gives what a scan of a.fa gives, which is something.
as_scan() {
    dnagrep "$@" a.fa >scanned
    replay "$@" --index a.fa.dgx >indexed
    [[ -s scanned ]]
    diff scanned indexed
}

# flip FILE OFFSET
flip() {
    python3 -c 'import sys
with open(sys.argv[1], "r+b") as file:
    at = int(sys.argv[2])
    byte = file.read()[at]
    file.seek(at)
    file.write(bytes([byte ^ 4]))' "$@"
}

@test "an index gives a scan's bytes in every output of hits or counts" {
    needs_library divsufsort
    dnagrep --build-index a.fa
    for output in -H -o -c -cv -l --count-hits --align --tsv --json --bed --fasta --summary -m2; do
        as_scan "$output" -p GAATTC -p GGGCGGCGACCTCGCGGG
    done
}

@test "and for every kind of query" {
    needs_library divsufsort
    dnagrep --build-index a.fa
    as_scan GGGCGGCGACCTNN
    as_scan -k2 --exact-3p 2 GGGCGGCGACCTCGCGGGTTTTCGCT --flank 3000
    as_scan -e2 --best pattern GGGCGGCGACTCGCGGGTTTTCGCT
    as_scan -k3 ACGTACGTAC
    as_scan --text-iupac ACGAATTCGAATTC
    as_scan --no-iupac NNNNNNNN
    as_scan --circular GACAGGTTACGGGGCGGCGACC
    as_scan -P 'GGATC{2}'
    as_scan --amplicon 2000 -f "$ROOT/examples/primers.csv"
}

@test "long seeds are looked up, and short ones give way to a scan" {
    needs_library divsufsort
    dnagrep --build-index a.fa
    run -0 dnagrep --index a.fa.dgx --explain -c GGGCGGCGACCTCGCGGG
    contains "$output" 'seeds in the index leave 1 stretch'
    run -0 dnagrep --index a.fa.dgx --explain -c -k3 ACGTACGTAC
    contains "$output" 'scanning the index'
}

@test "an index of format version 1 opens, and holds all that its input did" {
    prints --index "$OLD.dgx" --bed GATTACARGCTTGCAT <<'END'
one.1  90  106  GATTACARGCTTGCAT  0  +
one.1  246  262  GATTACARGCTTGCAT  0  -
ring.2  108  124  GATTACARGCTTGCAT  0  +
ring.2  154  162  GATTACARGCTTGCAT  0  +
ring.2  0  8  GATTACARGCTTGCAT  0  +
END
    diff <(dnagrep --index "$OLD.dgx" --strand + 'N+') <(dnagrep "$OLD.gb" --strand + -p 'N+')
}

@test "a cut, corrupt, newer or foreign file is an error" {
    for size in 0 5 12 2000 4099; do
        head -c "$size" "$OLD.dgx" >bad.dgx
        run -2 dnagrep --index bad.dgx GATTACA
        contains "$output" bad.dgx truncated
    done
    for at in 20 64 300 1000 4090 4099; do
        cp "$OLD.dgx" bad.dgx
        flip bad.dgx "$at"
        run -2 dnagrep --index bad.dgx GATTACA
        contains "$output" bad.dgx corrupt
    done
    cp "$OLD.dgx" bad.dgx
    flip bad.dgx 8
    run -2 dnagrep --index bad.dgx GATTACA
    contains "$output" 'version 5' newer
    run -2 dnagrep --index a.fa GATTACA
    contains "$output" 'not a dnagrep index' --build-index
    run -2 dnagrep GATTACA "$OLD.dgx"
    contains "$output" --index
}

@test "in a large index, a damaged page stops the search that needs it" {
    needs_library divsufsort
    for copy in {1..20}; do sed "s/^>/>$copy/" "$ROOT/examples/lambda.fa"; done >big.fa
    dnagrep --build-index big.fa
    head -c $((4100 * 280)) big.fa.dgx >cut.dgx
    run -2 dnagrep --index cut.dgx GAATTC
    contains "$output" truncated
    flip big.fa.dgx 200000
    run -2 --separate-stderr dnagrep --index big.fa.dgx -k3 ACGTACGTAC
    # shellcheck disable=SC2154 # run sets it
    contains "$stderr" 'byte 196800' checksum
    dnagrep -k3 ACGTACGTAC big.fa >whole
    same "$output" "$(head -n "${#lines[@]}" whole)"
}

@test "a build that fails leaves no file, and harms none" {
    needs_library divsufsort
    gzip -c a.fa | head -c 9000 >cut.fa.gz
    echo kept >old.dgx
    run -2 dnagrep --build-index cut.fa.gz --out old.dgx
    run -2 dnagrep --build-index cut.fa.gz
    run -2 dnagrep --build-index a.fa --out a.fa
    printf '>p\nMEEPQLLIFE\n' >protein.fa
    run -2 dnagrep --build-index protein.fa
    contains "$output" protein
    same "$(cat ./*.dgx)" kept
}

@test "standard input and an empty file can be indexed" {
    needs_library divsufsort
    gzip -c a.fa | dnagrep --build-index - --out piped.dgx
    prints --index piped.dgx --count-hits GAATTC <<<8
    : >empty.fa
    dnagrep --build-index empty.fa
    run -1 dnagrep --index empty.fa.dgx -c GAATTC
    same "$output" 0
}

@test "a build without libdivsufsort names it" {
    [[ $(dnagrep --version) != *divsufsort* ]] || skip 'built with it'
    run -2 dnagrep --build-index a.fa
    contains "$output" libdivsufsort
}
