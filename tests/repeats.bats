#!/usr/bin/env bats
# --repeats and --common: maximal matches within a file and between two.

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    needs_library divsufsort
    # GATTACAG twice, and then its reverse complement.
    printf '>one first\nccGATT\nACAGaa\n>two\ntGATTACAGcNCTGTAATCt\n' >a.fa
    printf '>other\naaGATTACAgg\n' >b.fa
}

@test "--repeats lists each maximal pair once, in order of position" {
    prints --repeats 8 a.fa <<'EOF'
one:3-10  two:2-9  +  8
one:3-10  two:12-19  -  8
two:2-9  two:12-19  -  8
EOF
}

@test "--common pairs the first file with the second, and neither with itself" {
    prints --common 8 a.fa b.fa <<'EOF'
one:3-10  other:3-10  +  8
two:2-9  other:3-10  +  8
two:12-20  other:2-10  -  9
EOF
}

@test "--strand picks direct or inverted matches" {
    for task in '--repeats 4 a.fa' '--common 4 a.fa b.fa'; do
        read -ra words <<<"$task"
        for strand in + -; do
            same "$(dnagrep --strand "$strand" "${words[@]}")" \
                "$(dnagrep "${words[@]}" | grep -F $'\t'"$strand"$'\t')"
        done
    done
}

@test "longest keeps all ties, on the strands asked for" {
    same "$(dnagrep --repeats longest a.fa)" "$(dnagrep --repeats 8 a.fa)"
    prints --common longest a.fa b.fa <<<'two:12-20  other:2-10  -  9'
    same "$(dnagrep --common longest --strand + a.fa b.fa | cut -f1)" $'one:3-10\ntwo:2-9'
}

@test "case is ignored and U is T; other letters and a record's end stop a match" {
    printf '>a\nGATTACANRCCC\n>b\ngauuacaNRCC\n>c\nC\n' >c.fa
    prints --repeats 3 --strand + c.fa <<<'a:1-7  b:1-7  +  7'
}

@test "a stretch that is its own reverse complement pairs with itself" {
    printf '>s\nccGAATTCcc\n' >c.fa
    prints --repeats 4 c.fa <<<'s:3-8  s:3-8  -  6'
    run -1 dnagrep --repeats 4 --strand + c.fa
}

@test "the copies of a tandem repeat may overlap" {
    printf '>s\nCAGCAGCAGCAG\n' >c.fa
    prints --repeats 6 c.fa <<'EOF'
s:1-6  s:7-12  +  6
s:1-9  s:4-12  +  9
EOF
}

@test "poly-A takes no longer than its output" {
    { echo '>s' && head -c 300000 /dev/zero | tr '\0' A; } >c.fa
    same "$(dnagrep --repeats 1 c.fa | grep -c .)" 299999
    same "$(dnagrep --common longest c.fa c.fa)" $'s:1-300000\ts:1-300000\t+\t300000'
}

@test "places are right in records that span many chunks" {
    printf '>a\n%sGATTACAG\n>empty\n>\n%sGATTACAG\n' "$(repeated N 500)" "$(repeated N 63)" >c.fa
    prints --repeats 8 c.fa <<<'a:501-508  record_3:64-71  +  8'
    same "$(dnagrep --common 8 --strand + c.fa c.fa | cut -f2 | sort -u)" $'a:501-508\nrecord_3:64-71'
}

@test "FASTQ, compressed files and standard input are read" {
    fastq r1=GATTACAG r2=CTGTAATC | gzip >c.fq.gz
    same "$(dnagrep --repeats 8 <c.fq.gz)" $'r1:1-8\tr2:1-8\t-\t8'
    same "$(dnagrep --common 8 b.fa - <c.fq.gz | cut -f2,3)" $'r1:1-8\t+\nr2:1-8\t-'
}

@test "no match is status 1" {
    : >empty.fa
    printf '>n\nNNNN\n' >n.fa
    for task in '--repeats 9 a.fa' '--repeats 99999999999 a.fa' '--repeats longest empty.fa' \
        '--repeats longest n.fa' '--common 1 a.fa empty.fa' '--common longest empty.fa a.fa'; do
        read -ra words <<<"$task"
        run -1 dnagrep "${words[@]}"
        same "$output" ''
    done
}

@test "text and protein are refused, unless --input or --dna says otherwise" {
    printf 'GATTACAG\r\nccGATT\r\nACAG\r\n' >c.txt
    run -2 dnagrep --repeats 6 c.txt
    contains "$output" c.txt --repeats '--input fasta' --dna
    prints --repeats 6 --input fasta c.txt <<<'record_1:1-8  record_1:11-18  +  8'
    prints --repeats 4 --dna c.txt <<'EOF'
1:1-4  2:3-6  +  4
1:5-8  3:1-4  +  4
EOF
    printf '>p\nMEEPQLLIFGATTACAEF\n' >p.fa
    run -2 dnagrep --common 7 b.fa p.fa
    contains "$output" p.fa --common protein --dna
    prints --common 7 --dna b.fa p.fa <<<'other:3-9  p:10-16  +  7'
}

@test "a missing or cut file is an error, with no pairs and no output file" {
    run -2 dnagrep --common 8 a.fa missing.fa
    contains "$output" missing.fa
    gzip <"$ROOT/examples/lambda.fa" >whole.fa.gz
    head -c 9000 whole.fa.gz >cut.fa.gz
    run -2 --separate-stderr dnagrep --repeats 8 cut.fa.gz
    same "$output" ''
    run -2 dnagrep --repeats 8 cut.fa.gz --out pairs
    [[ ! -e pairs ]]
}

@test "--out writes a file, but never over an input" {
    dnagrep --repeats 8 a.fa --out pairs.gz
    same "$(gzip -dc pairs.gz)" "$(dnagrep --repeats 8 a.fa)"
    run -2 dnagrep --common 8 a.fa b.fa --out b.fa
    contains "$output" b.fa 'also an output'
    same "$(head -1 b.fa)" '>other'
}

@test "a write error is status 2" {
    [[ -w /dev/full ]] || skip 'no /dev/full'
    run -2 dnagrep --repeats 8 "$ROOT/examples/lambda.fa" --out /dev/full
}

@test "control bytes in IDs are escaped on a terminal only" {
    printf '>a\e[2J\nGAATTC\n' >c.fa
    same "$(on_terminal 'dnagrep --repeats 6 c.fa' | cut -f2)" 'a\x1b[2J:1-6'
    same "$(dnagrep --repeats 6 c.fa | cut -f2)" $'a\e[2J:1-6'
}
