#!/usr/bin/env bats
# --sam.

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '>one note\nTTGACCATGGCAGATTACAGGCTAACCGT\n>none\n>two\nCCGATTACAGGCTACC\n' >ref.fa
}

@test "the header, both strands, secondary and unmapped lines, and qualities" {
    printf '@%s\n%s\n+\n%s\n' plus GATTACAGGCTAA ABCDEFGHIJKLM minus UGCCATGGTCA ABCDEFGHIJK \
        unknown TTGACCNTGGC IIIIIIIIIII lost CCCCCCCCCCCC IIIIIIIIIIII short A I empty '' '' >r.fq
    prints --sam -k1 -f r.fq ref.fa <<'END'
@HD  VN:1.6  SO:unsorted  GO:query
@SQ  SN:one  LN:29
@SQ  SN:two  LN:16
@PG  ID:dnagrep  PN:dnagrep
plus  0  one  13  255  13=  *  0  0  GATTACAGGCTAA  ABCDEFGHIJKLM  NM:i:0
plus  256  two  3  0  12=1X  *  0  0  GATTACAGGCTAA  ABCDEFGHIJKLM  NM:i:1
minus  16  one  2  255  11=  *  0  0  TGACCATGGCA  KJIHGFEDCBA  NM:i:0
unknown  0  one  1  255  6=1X4=  *  0  0  TTGACCNTGGC  IIIIIIIIIII  NM:i:1
lost  4  *  0  0  *  *  0  0  CCCCCCCCCCCC  IIIIIIIIIIII
short  4  *  0  0  *  *  0  0  A  I
empty  4  *  0  0  *  *  0  0  *  *
END
}

@test "typed patterns and tables are reads too, and none mapped is status 1" {
    printf 'name,sequence\nmy read,GATTACAGGCTA\n' >list.csv
    run -0 replay --no-notes --sam --best pattern -f list.csv -p TTGACCATG ref.fa
    same "$(grep -v ^@ <<<"$output" | cut -f1-5,11 | tr '\t' ' ')" \
        $'my_read 0 one 13 0 *\nmy_read 256 two 3 0 *\nTTGACCATG 0 one 1 255 *'
    run -1 dnagrep --sam CCCCCCCC ref.fa
}

@test "samtools sorts, indexes and calmds it without complaint" {
    cp "$ROOT/examples/lambda.fa" lambda.fa
    dnagrep --sam -e 15% -f "$ROOT/examples/reads_1.fq" -p GGGCGGCGACTCGCGGGTTTTTCGCT lambda.fa >a.sam
    { samtools sort -o a.bam a.sam && samtools index a.bam && samtools calmd a.bam lambda.fa >md.sam; } 2>said
    same "$(cat said)" ''
    (($(grep -c 'MD:Z:' md.sam) >= 3))
    grep -q 'MD:Z:[0-9]*^' md.sam
}

@test "a reference from a pipe, or an index, serves batch after batch" {
    for read in {1..30}; do printf '>r%s\nGATTACAGGCTA\n>s%s\nACGGTTAGCC\n' "$read" "$read"; done >r.fa
    dnagrep --sam -f r.fa ref.fa >whole.sam
    same "$(grep -vc ^@ whole.sam)" 90
    gzip -c ref.fa | DNAGREP_CHUNK=64 dnagrep --sam -f r.fa | diff whole.sam -
    needs_library divsufsort
    dnagrep --build-index ref.fa
    replay --sam -f r.fa --index ref.fa.dgx | diff whole.sam -
}

@test "places past the memory's bound keep their order" {
    printf '>a\n%s\n' "$(repeated AAC 700)" >repeat.fa
    run -0 replay --sam -p AACAAC -p CAACA -p GTTG repeat.fa
    same "$(grep -v ^@ <<<"$output" | cut -f1 | uniq -c | tr -s ' \n' ' ')" \
        ' 699 AACAAC 698 CAACA 699 GTTG '
    TMPDIR=missing DNAGREP_CHUNK=64 run -2 dnagrep --sam AACAAC repeat.fa
    contains "$output" TMPDIR
}

@test "bad reads or a bad reference are errors, and leave no file" {
    printf '@a\nGATTACAGG\n+\nIIIIIIIII\n@b\nGATT\n+\nII' >cut.fq
    run -2 dnagrep --sam -f cut.fq ref.fa
    contains "$output" $'a\t0\tone\t13' 'cut.fq: line 5'
    run -2 dnagrep --sam GATTACA ref.fa ref.fa --out a.sam
    contains "$output" 'two records' one
    run -2 dnagrep --sam GATTACA ref.fa --out ref.fa
    contains "$output" 'also an output'
    [[ ! -e a.sam ]]
}

@test "a read's N matches nothing under PCRE2 either" {
    for read in GATTANAGGCTAA GATTACN; do
        run -1 dnagrep --sam --engine pcre2 $read ref.fa
        same "$output" "$(exits 1 dnagrep --sam $read ref.fa)"
    done
}

@test "reads in FASTA may be written as oligos, and may have no name" {
    printf '%s\n' '>a' "5'-TGACCATGGCA-3'" '>b' /5Phos/TGACCATGGCA '>' tgaccatggca >r.fa
    same "$(dnagrep --sam -f r.fa ref.fa | grep -v ^@ | cut -f1,4,6 | xargs)" \
        'a 2 11= b 2 11= TGACCATGGCA 2 11='
}

@test "a circular reference gets one warning" {
    run -0 --separate-stderr dnagrep --sam GAATTC "$ROOT/examples/plasmid.gb"
    # shellcheck disable=SC2154 # `run --separate-stderr` sets stderr
    same "$(grep -c 'circular records as linear' <<<"$stderr")" 1
}

@test "places that wait in a temporary file come back whole" {
    printf '@r\nACG\n+\nIII\n@s\nTAC\n+\nIII\n' >short.fq
    dnagrep --sam -k 1 -f short.fq "$ROOT/examples/lambda.fa" >usual.sam
    DNAGREP_CHUNK=1000 dnagrep --sam -k 1 -f short.fq "$ROOT/examples/lambda.fa" | cmp - usual.sam
    (($(wc -l <usual.sam) > 10000))
}

@test "an endless read is refused early" {
    local start threads
    fasta r ACGTACGT >reference.fa
    for threads in 1 2; do
        for start in '' '>x\n' '@x\n'; do
            fails 'over the limit of 16 MiB' -j$threads --sam reference.fa \
                -f <(printf '%b' "$start" && yes ACGT | tr -d '\n')
        done
        fails 'over the limit of 16 MiB' -j$threads --sam reference.fa -f <(echo '>x' && yes ACGT)
    done
}
