#!/usr/bin/env bats
# Choosing among hits and records: --best, --ids, --by-name, mates, and the files they go to.

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '>x\nGATTACAG\n>y\nCCGGTTGC\n' >codes.fa
    # x with one error and y with none; x with one error, twice; y with one error; nothing.
    fastq r1=GATTTCAGaaCCGGTTGC r2=GATTTCAGaaGATTACCG r3=CCGGATGC r4=AAAA >reads.fq
    fastq p1/1=GATTACAG p2/1=AAAA p3/1=AAAA p4/1=GATTACAG >1.fq
    fastq p1/2=CCCC p2/2=CCCC p3/2=CTGTAATC p4/2=GATTACAG >2.fq
}

ids() {
    seqkit seq --name "$@" | paste -sd ' '
}

@test "--best record keeps each record's fewest errors, and ties" {
    prints --best record -k1 -f codes.fa --bed reads.fq <<'EOF'
r1  10  18  y  0  +
r2  0  8  x  1  +
r2  10  18  x  1  +
r3  0  8  y  1  +
EOF
}

@test "--best pattern keeps each pattern's fewest errors, file by file" {
    fastq s=CCGGATGC >more.fq
    prints --best pattern -k1 -f codes.fa --bed reads.fq more.fq <<'EOF'
r1  0  8  x  1  +
r1  10  18  y  0  +
r2  0  8  x  1  +
r2  10  18  x  1  +
s  0  8  y  1  +
EOF
}

@test "--best pattern decides records, counts and summaries too" {
    local best=(--best pattern -k1 -f codes.fa)
    same "$(replay "${best[@]}" -S reads.fq | ids)" 'r1 r2'
    same "$(replay "${best[@]}" -v reads.fq | ids)" 'r3 r4'
    prints "${best[@]}" -c reads.fq <<<2
    same "$(replay "${best[@]}" --summary reads.fq | tail -2)" $'x\t3\t3\t0\t2\ny\t1\t1\t0\t1'
    dnagrep "${best[@]}" --unmatched rest.fq reads.fq >/dev/null
    same "$(ids rest.fq)" 'r3 r4'
}

@test "--best comes before -m and --no-overlap, in a record of many chunks" {
    printf '>r\n%sGATTAGATTACAGcc\n' "$(repeated GATTTCAGccccc 30)" >long.fa
    for scope in record pattern; do
        prints --best $scope -k3 -m1 --no-overlap --flank 2 GATTACAG long.fa \
            <<<'r:396-403  +  0  GATTACAG  taGATTACAGcc'
    done
}

@test "--best on lines moves the column, and leaves worse lines as context" {
    printf '%s\n' cot 'a cut' 'cot cat' dog cut >a.txt
    prints --best record -k1 cat a.txt <<<$'1:1:cot\n2:3:a cut\n3:5:cot cat\n5:1:cut'
    prints --best pattern -k1 -C1 cat a.txt <<<$'2-a cut\n3:5:cot cat\n4-dog'
}

@test "--best holds more hits than fit its memory, and names a folder that it cannot use" {
    { echo '>r' && head -c 600000 /dev/zero | tr '\0' A; } >poly.fa
    mkdir room
    for scope in record pattern; do
        TMPDIR=room dnagrep --best $scope -k1 --bed AAAC poly.fa |
            cmp - <(dnagrep -k1 --bed AAAC poly.fa)
    done
    rmdir room
    TMPDIR=room run -2 dnagrep --best pattern -k1 --bed AAAC poly.fa
    contains "$output" room TMPDIR
}

@test "--ids prints the listed records in the input's order" {
    printf '%s\n' r3 r1 r r33 r1 >list
    same "$(replay --ids list reads.fq | ids)" 'r1 r3'
    same "$(replay --ids list -v reads.fq | ids)" 'r2 r4'
    prints --ids list -c reads.fq <<<2
    : >list
    run -1 replay --ids list reads.fq
}

@test "--ids reads a list as people save it" {
    local form
    for form in '@r1\n>r3\n' 'r1/1\nr3/2' '\xef\xbb\xbfr1\r\n\r\nr3\r\n' 'r1\rr3\r' \
        '# r2\n  r1 r2\n> r3\tr4\n' 'id,n\nr1,5\nr3,\n' '"id","n"\n"r1",5\n"r3 x",6\n'; do
        printf '%b' "$form" >list
        same "$(dnagrep --ids list reads.fq | ids)" 'r1 r3'
    done
    printf 'r1\nr3\n' | iconv -t UTF-16 | gzip >list
    same "$(dnagrep --ids - reads.fq <list | ids)" 'r1 r3'
}

@test "--ids refuses a list that is missing or binary, and input without records" {
    run -2 dnagrep --ids missing reads.fq
    contains "$output" missing
    printf 'r1\n\0\1\2\3 and so on\n' >list
    run -2 dnagrep --ids list reads.fq
    contains "$output" list 'not a text file'
    echo r1 >list
    run -2 dnagrep --ids list list
    contains "$output" --ids text
}

@test "--by-name prints records, and other outputs show places in the header" {
    printf '>a Homo sapiens\nAC\nGT\n>b Mus\nAC\n' >a.fa
    prints --by-name sapiens a.fa <<<$'>a Homo sapiens\nAC\nGT'
    prints --by-name -v sapiens a.fa <<<$'>b Mus\nAC'
    same "$(replay --by-name --tsv Homo a.fa | tail -1)" $'a.fa\ta\t3\t6\t+\t0\tHomo\tHomo\t4='
    # BED would pass a place in the header off as one in the sequence.
    run -2 dnagrep --by-name --bed Homo a.fa
    contains "$output" '--by-name cannot be used with --bed'
}

@test "a pair is selected by either mate, and comes out interleaved" {
    replay --paired GATTACAG 1.fq 2.fq >pairs.fq
    same "$(ids pairs.fq)" 'p1/1 p1/2 p3/1 p3/2 p4/1 p4/2'
    same "$(replay --paired -v GATTACAG 1.fq 2.fq | ids)" 'p2/1 p2/2'
    same "$(replay --interleaved -m1 --strand - GATTACAG pairs.fq | ids)" 'p3/1 p3/2'
    prints --interleaved -c GATTACAG pairs.fq <<<3
    echo p2 >list
    same "$(replay --paired --ids list 1.fq 2.fq | ids)" 'p2/1 p2/2'
}

@test "a mate's hit names its own file" {
    same "$(replay --paired --tsv GATTACAG 1.fq 2.fq | tail -n +2 | cut -f1,2 | xargs)" \
        '1.fq p1/1 2.fq p3/2 1.fq p4/1 2.fq p4/2'
}

@test "--out and --unmatched split pairs four ways in one pass" {
    DNAGREP_CHUNK=64 run -0 dnagrep -j3 --paired GATTACAG 1.fq 2.fq --out hit1.fq.gz \
        --out hit2.fq.gz --unmatched rest1.fq --unmatched rest2.fq
    same "$output" ''
    gzip -t hit1.fq.gz hit2.fq.gz
    same "$(ids hit1.fq.gz hit2.fq.gz)" 'p1/1 p3/1 p4/1 p1/2 p3/2 p4/2'
    same "$(ids rest1.fq rest2.fq)" 'p2/1 p2/2'
}

@test "--unmatched gets every other record, beside any output and past -m" {
    prints --bed -m1 --unmatched rest.fq GATTACAG 1.fq <<<'p1/1  0  8  GATTACAG  0  +'
    same "$(ids rest.fq)" 'p2/1 p3/1 p4/1'
    replay -q --unmatched rest.fq GATTACAG 1.fq
    same "$(ids rest.fq)" 'p2/1 p3/1'
}

@test "a failed run leaves no new file and does not harm an old one" {
    mkdir out
    echo old >out/hits.fq
    head -n -1 1.fq >cut.fq
    run -2 dnagrep GATTACAG cut.fq --out out/hits.fq --unmatched out/rest.fq
    run -2 dnagrep GATTACAG 1.fq --out out/hits.fq --unmatched /dev/full
    same "$(ls -A out)" hits.fq
    same "$(cat out/hits.fq)" old
}

@test "an interrupted run leaves no new file and does not harm an old one" {
    mkdir out
    echo old >out/hits.fq
    mkfifo pipe
    in_background GATTACAG pipe --out out/hits.fq --unmatched out/rest.fq
    {
        # More than a pipe holds, so the search is under way by the time that it is written.
        yes "$(cat 1.fq)" | head -n 160000
        kill -TERM "$SEARCHER"
        ends_with TERM
    } >pipe
    same "$(ls -A out)" hits.fq
    same "$(cat out/hits.fq)" old
}

@test "an output that is also an input is refused" {
    echo r1 >list
    cksum ./*.f? list >before
    run -2 dnagrep GATTACAG 1.fq --out ./1.fq
    contains "$output" 1.fq output
    run -2 dnagrep --paired GATTACAG 1.fq 2.fq --unmatched 2.fq
    run -2 dnagrep -f codes.fa reads.fq --out codes.fa
    run -2 dnagrep --ids list reads.fq --out list
    cksum ./*.f? list | cmp - before
}

@test "two outputs cannot be one file, though they can be one device" {
    run -2 dnagrep GATTACAG 1.fq --out same.fq --unmatched ./same.fq
    contains "$output" same.fq
    [ ! -e same.fq ]
    run -2 dnagrep --paired GATTACAG 1.fq 2.fq --out reads.fq --out ./reads.fq
    dnagrep GATTACAG 1.fq --out /dev/null --unmatched /dev/null
}
