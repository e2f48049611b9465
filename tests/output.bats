#!/usr/bin/env bats
# The outputs for sequence records, byte for byte, and as other tools read them.
# shellcheck disable=SC2154 # `run --separate-stderr` sets stderr

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    # GATTACAG is in `one` on both strands, the second time across a line end, and in `three` with
    # a substitution.
    printf '%s\n' '>one first' ccGATTACAGttttttttttttCTGT AATCggg '>two' AAAA \
        '>three' CCCCCCCCCCCCGATAACAG >a.fa
}

@test "the default is a line per hit, with the match between flanks in the pattern's direction" {
    prints -k1 GATTACAG a.fa <<'EOF'
one:3-10  +  0  GATTACAG  ccGATTACAGtttttttttt
one:23-30  -  0  GATTACAG  cccGATTACAGaaaaaaaaaa
three:13-20  +  1  GATTACAG  ccccccccccGATAACAG
EOF
}

@test "-N leaves the last field, and -o the match, which -n places again" {
    prints -N --flank 1 GATTACAG a.fa <<<$'cGATTACAGt\ncGATTACAGa'
    prints -o -k1 GATTACAG a.fa <<<$'GATTACAG\nGATTACAG\nGATAACAG'
    prints -on -m1 GATTACAG a.fa <<<'one:3-10  +  0  GATTACAG  GATTACAG'
}

@test "file names go in front for several files or -H, but not under -h" {
    cp a.fa b.fa
    prints -o GATAACAG a.fa b.fa <<<$'a.fa:GATAACAG\nb.fa:GATAACAG'
    prints -oh GATAACAG a.fa b.fa <<<$'GATAACAG\nGATAACAG'
    same "$(dnagrep -oH GATAACAG <a.fa)" '(standard input):GATAACAG'
    same "$(replay -oH --null GATAACAG a.fa | tr '\0' @)" a.fa@GATAACAG
}

@test "a record without an ID is named by its number" {
    printf '>x\nAA\n>\nGATTACAG\n' >b.fa
    prints --bed GATTACAG b.fa <<<'record_2  0  8  GATTACAG  0  +'
}

@test "positions and flanks are right all along a record of many chunks" {
    printf '>long\n%s\n' "$(repeated CCCCCGATTACAGTTTTTTTT 40)" | fold -w 17 >long.fa
    for start in $(seq 6 21 840); do
        printf 'long:%d-%d\t+\t0\tGATTACAG\tcccccGATTACAGttttt\n' "$start" $((start + 7))
    done | prints --flank 5 GATTACAG long.fa
}

@test "-S and -v print records as they were" {
    printf '>a x\r\ngatt\r\nacag\r\n>b\r\nCC\r\n' >crlf.fa
    replay -S GATTACAG crlf.fa | cmp - <(head -3 crlf.fa)
    replay -v GATTACAG crlf.fa | cmp - <(tail -2 crlf.fa)
}

@test "a last record without a newline does not run into the next file's" {
    printf '>a\nGATTACAG' >b.fa
    prints -S GATTACAG b.fa b.fa <<<$'>a\nGATTACAG\n>a\nGATTACAG'
}

@test "counts are of records or of hits, per file" {
    : >empty.fa
    prints -c -k1 GATTACAG a.fa empty.fa <<<$'a.fa:2\nempty.fa:0'
    prints --count-hits -k1 GATTACAG a.fa <<<3
    prints -vc GATTACAG a.fa <<<2
    run -1 replay -c GAGAGAG a.fa
    same "$output" 0
}

@test "-l, -L and -q" {
    printf '>b\nCC\n' >b.fa
    prints -l GATTACAG a.fa b.fa <<<a.fa
    prints -L GATTACAG a.fa b.fa <<<b.fa
    run -0 replay -q GATTACAG a.fa missing.fa
    same "$output" ''
    run -1 replay -q GATTACAG b.fa
}

@test "-m counts hits where they are printed, and otherwise records" {
    prints -m1 --bed -k1 GATTACAG a.fa <<<'one  2  10  GATTACAG  0  +'
    prints -m1 --count-hits -k1 GATTACAG a.fa <<<2
    prints -m1 -c -k1 GATTACAG a.fa <<<1
    replay -m1 -S -k1 GATTACAG a.fa | cmp - <(head -3 a.fa)
}

@test "-m, -l and -q stop reading an endless record" {
    endless() {
        (echo '>x' && yes GATTACAG) | timeout 20 dnagrep "$@" GATTACAG
    }
    same "$(endless -o -m2)" $'GATTACAG\nGATTACAG'
    same "$(endless -l)" '(standard input)'
    endless -q
}

@test "--no-overlap goes left to right, longest first" {
    printf '>r\nAAAAACAAA\n' >b.fa
    prints --no-overlap --bed -p AA -p AAA b.fa <<'EOF'
r  0  3  AAA  0  +
r  3  5  AA  0  +
r  6  9  AAA  0  +
EOF
}

@test "--tsv has cigars in the direction of the match, and * for a regex" {
    printf '>del\nttGACTGCATCGtt\n>ins\nttCGATGCTAAGTCtt\n' >b.fa
    prints --tsv -e1 GACTAGCATCG b.fa <<'EOF'
file  record  start  end  strand  errors  pattern  match  cigar
b.fa  del  3  12  +  1  GACTAGCATCG  GACTGCATCG  4=1I6=
b.fa  ins  3  14  -  1  GACTAGCATCG  GACTTAGCATCG  4=1D7=
EOF
    same "$(replay --tsv 'GAT+AA' a.fa | tail -1)" $'a.fa\tthree\t13\t17\t+\t0\tGAT+AA\tGATAA\t*'
}

@test "--tsv has its heading once, even with no hit" {
    run -1 replay --tsv GAGAGAG a.fa a.fa
    same "$output" $'file\trecord\tstart\tend\tstrand\terrors\tpattern\tmatch\tcigar'
}

@test "tables escape their fields and keep formulas as text, with one warning" {
    printf '=1\t\\2\n=1\t\\2\n' >@in
    run -0 --separate-stderr replay --tsv -F $'=1\t\\' @in
    same "${lines[2]}" "$(printf '%s\t' "'@in" 2 1 4 + 0 "'=1\\t\\\\" "'=1\\t\\\\")4="
    contains "$stderr" spreadsheet --json
    [ "${#stderr_lines[@]}" = 1 ]
    run -0 --separate-stderr replay --summary -F =1 @in
    same "${lines[1]}" $'\'=1\t2\t2\t0\t2'
    contains "$stderr" --json
}

@test "--json has the keys of --tsv" {
    prints --json -m1 -k1 --strand - GATTTCAG a.fa <<'EOF'
{"file":"a.fa","record":"one","start":23,"end":30,"strand":"-","errors":1,"pattern":"GATTTCAG","match":"GATTACAG","cigar":"4=1X3="}
EOF
}

@test "--json is valid UTF-8 whatever the names hold, and jq reads it" {
    printf '>"\\\xc3\xa9\xe9\xed\xa0\xa1\xc0\xaf\x7f\nGATTACAG\n' >$'a\n\x01.fa'
    replay --json GATTACAG $'a\n\x01.fa' >hits.json
    iconv -f UTF-8 -t UTF-16 hits.json >/dev/null
    jq -e '.file == "a\n\u0001.fa" and .record == "\"\\ééí\u00a0¡À¯\u007f"' hits.json
}

@test "bedtools cuts the matches out by --bed" {
    printf '>r\nccGATTACAGttCTGTTATCggGATACAGtt\n' >b.fa
    replay --bed -e1 GATTACAG b.fa >hits.bed
    [ "$(wc -l <hits.bed)" = 3 ]
    same "$(bedtools getfasta -s -tab -fi b.fa -bed hits.bed | cut -f2 | tr acgt ACGT)" \
        "$(dnagrep -o -e1 GATTACAG b.fa)"
}

@test "--fasta has flanks only when asked" {
    prints --fasta GATTACAG a.fa <<<$'>one:3-10(+)\nGATTACAG\n>one:23-30(-)\nGATTACAG'
    prints --fasta --flank 3 --strand - GATTACAG a.fa <<<$'>one:23-30(-)\ncccGATTACAGaaa'
}

@test "seqkit reads every output of records" {
    fastq a=GATTACAG b=CC c=TTCTGTAATC d=CC >a.fq
    names() {
        replay "$@" | seqkit seq --name --only-id | paste -sd ' '
    }
    same "$(names -S GATTACAG a.fq)" 'a c'
    same "$(names -v GATTACAG a.fa)" 'two three'
    same "$(names --by-name first a.fa)" one
    same "$(names --fasta --flank 2 GATTACAG a.fq)" 'a:1-8(+) c:3-10(-)'
}

@test "--summary has a row for every pattern, over all files" {
    printf '>hit\nGATTACAG\n>none\nGAGAGAG\n' >patterns.fa
    : >empty.fa
    prints --summary -k1 -f patterns.fa a.fa empty.fa a.fa <<'EOF'
pattern  hits  plus  minus  records
hit  6  4  2  4
none  0  0  0  0
EOF
}

@test "--summary adds up inputs of different alphabets" {
    echo 'a GATTACAG line' >notes.txt
    prints --summary GATTACAG a.fa notes.txt <<'EOF'
pattern  hits  plus  minus  records
GATTACAG  3  2  1  2
EOF
}

@test "--align shows gaps, and counts down on the minus strand" {
    printf '>r\nttCGATGCTAAGTCttGACTGCATGGtt\n' >b.fa
    replay --align -e2 --best pattern -p GACTAGCATCG -p GACTAGCATGG b.fa | tr '\t' ' ' >shown
    diff - shown <<'EOF'
r:3-14 - 1 GACTAGCATCG
  pattern  1 GACT-AGCATCG 11
             |||| |||||||
  input   14 GACTTAGCATCG 3

r:17-26 + 1 GACTAGCATGG
  pattern  1 GACTAGCATGG 11
             |||| ||||||
  input   17 GACT-GCATGG 26

EOF
}

@test "--align wraps a long hit, and has only the input for a regex" {
    local head
    head=$(repeated GATTAC 10)
    printf '>r\n%sGGA\n' "$head" >b.fa
    replay --align -k1 "${head}GCA" b.fa | tail -n +2 >shown
    diff - shown <<EOF
  pattern  1 $head 60
             $(repeated '|' 60)
  input    1 $head 60

  pattern 61 GCA 63
             | |
  input   61 GGA 63

EOF
    same "$(replay --align 'CG+A$' b.fa)" $'r:60-63\t+\t0\tCG+A$\n  input   60 CGGA 63'
}

@test "a hit across the origin ends past the record, wraps its flanks, and is two lines of BED" {
    printf '>ring\nACAGttccttccGATT\n' >b.fa
    prints --circular --flank 3 GATTACAG b.fa <<<'ring:13-20  +  0  GATTACAG  tccGATTACAGttc'
    prints --circular --flank 3 -N ACAGTT b.fa <<<attACAGTTcct
    prints --circular --bed GATTACAG b.fa <<'EOF'
ring  12  16  GATTACAG  0  +
ring  0  4  GATTACAG  0  +
EOF
}

@test "an amplicon is a hit, whose middle only the default output shortens" {
    local product
    product=GATTACAG$(repeated A 60)GGTCCTGA
    printf '>r\ncc%stt\n' "$product" >b.fa
    printf '>x_F\nTCAGGACC\n>x_R\nGATTACAG\n' >primers.fa
    prints --amplicon 100 -f primers.fa b.fa \
        <<<"r:3-78  -  0  x  aaTCAGGACC$(repeated T 17)...$(repeated T 17)CTGTAATCgg"
    same "$(replay --amplicon 100 -f primers.fa --tsv b.fa | tail -1 | cut -f 7-)" \
        $'x\t'"TCAGGACC$(repeated T 60)CTGTAATC"$'\t*'
    same "$(replay --amplicon 100 -f primers.fa --summary b.fa | tail -1)" $'x\t1\t0\t1\t1'
}

@test "context is refused for records" {
    run -2 dnagrep -C1 GATTACAG a.fa
    contains "$output" a.fa --flank
}

@test "a field that starts with a double quote is guarded in every table" {
    fasta '"=1"' GAATTC >'"s'
    notes --json --tsv -f '"s' '"s'
    same "$(sed 1d out | cut -f1,2,7)" $'\'"s\t\'"=1"\t\'"=1"'
    notes --json --summary -f '"s' '"s'
    same "$(sed 1d out | cut -f1)" \''"=1"'
    notes --json --summary-by file GAATTC '"s'
    same "$(sed 1q out | cut -f2)" \''"s'
    notes --json --summary-by record GAATTC '"s'
    same "$(sed 1d out | cut -f1,2)" $'\'"s\t\'"=1"'
}
