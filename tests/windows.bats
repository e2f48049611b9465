#!/usr/bin/env bats
# --window, --overhang, --best unique and --summary-by.

load common
load replay

places() {
    replay "$@" | cut -f 1-3 | tr '\t' ' ' | paste -sd';'
}

@test "a window counts along each hit's strand, from either end" {
    fasta r GACCTTTTGACCTTTTGGTC >r.fa
    same "$(places --window 1:6 GACC r.fa)" 'r:1-4 + 0;r:17-20 - 0'
    same "$(places --window 2:-1 GACC r.fa)" 'r:9-12 + 0'
    same "$(places --window -12:-9 GACC r.fa)" 'r:9-12 + 0'
    same "$(exits 1 places --window -11:-9 GACC r.fa)" ''
    same "$(places --window 1:9999999999999 --strand - GACC r.fa)" 'r:17-20 - 0'
}

@test "a window is the whole record to a regex, to -w and on a circle" {
    fasta r TTGACCAAGGTCTT >r.fa
    same "$(places --window 3:6 '^GA.C$' r.fa)" 'r:3-6 + 0;r:9-12 - 0'
    same "$(places --window 1:-1 '.AA.' r.fa)" 'r:6-9 + 0'
    same "$(places --window 1:-1 'CA+G' r.fa)" 'r:6-9 + 0'
    echo foobar >line.txt
    quietly 1:4:foobar -w --window 4:6 bar line.txt
    quietly 1 --circular -c CTTTTG r.fa
    exits 1 quietly 0 --circular --window 1:-1 -c CTTTTG r.fa
}

@test "a palindrome's - hit is dropped only where the + strand has it too" {
    fasta r GAATTCAAAAGAATTC >r.fa
    same "$(places --window 1:8 GAATTC r.fa)" 'r:1-6 + 0;r:11-16 - 0'
    same "$(places --window 1:16 GAATTC r.fa)" 'r:1-6 + 0;r:11-16 + 0'
}

@test "a window from the end is found in a record of many chunks, and through an index" {
    needs_library divsufsort
    fasta r "GACC$(repeated T 3000)GACC$(repeated T 200)" | fold -w 60 >r.fa
    same "$(places --window -204:-1 GACC r.fa)" 'r:3005-3008 + 0'
    dnagrep --build-index r.fa
    same "$(places --window -204:-1 GACC --index r.fa.dgx)" 'r:3005-3008 + 0'
    same "$(places --overhang 2 AAGACCT --index r.fa.dgx)" 'r:1-5 + 0'
}

@test "an overhang is free, shows as S, and needs a record's true end" {
    fasta r TTTTCCCAGATCGG s CCGATCTGGG >r.fa
    same "$(replay --overhang 3 --tsv AGATCGGAAG r.fa | cut -f 2-6,9 | tail -n +2 | xargs)" 'r 8 14 + 0 7=3S s 1 7 - 0 7=3S'
    exits 1 quietly 0 --overhang 2 -c AGATCGGAAG r.fa
    exits 1 quietly 0 --overhang 3 --exact-3p 1 -c AGATCGGAAG r.fa
    exits 1 quietly 0 --overhang 4 --window 1:-2 -c AGATCGGAAG r.fa
    exits 1 quietly 0 --overhang 3 --circular -c AGATCGGAAG r.fa
    contains "$(dnagrep --overhang 3 --align -m 1 AGATCGGAAG r.fa)" ' 1 AGATCGGAAG 10' ' 8 AGATCGG    14'
}

@test "a hit that overhangs both ends shows its own alignment, not that of a stretch that lost" {
    fasta r CCCCAC >r.fa
    dnagrep -e 2 --costs 2,1 --overhang 4 --strand - --tsv BGBABNTNNB r.fa >hits
    same "$(awk '$3 == 1 && $4 == 6 { print $9 }' hits | tr -cd X)" ''
    contains "$(<hits)" $'1\t6\t-\t2'
}

@test "every engine serves a window and an overhang" {
    fasta r TTTTCCCAGATCGG s AGATCGGAAGT >r.fa
    for engine in naive dfa kmp z rabin-karp boyer-moore aho-corasick kmer pcre2; do
        same "$(places --engine "$engine" --window -12:-1 --overhang 3 AGATCGGAAG r.fa)" 'r:8-14 + 0;s:1-10 + 0'
    done
    for engine in fitting seed; do
        same "$(places --engine "$engine" -e 1 --overhang 3 AGATGGAAG r.fa)" 'r:8-14 + 1;s:1-10 + 1'
    done
}

@test "a window or an overhang that cannot work is refused" {
    fasta r ACGT >r.fa
    fails 'FROM:TO' --window 0:5 ACGT r.fa
    fails 'FROM:TO' --window 5 ACGT r.fa
    fails 'holds no letter' --window -1:-5 ACGT r.fa
    fails 'would pay for every one' --overhang 8 -k 2 AGATCGGAAG r.fa
    fails 'regex' --overhang 1 'AC+GT' r.fa
    fails '--amplicon' --window 1:5 --amplicon 50 -p ACGA -p TTTG r.fa
    fails '--sam' --overhang 1 --sam ACGT r.fa
}

@test "--best unique drops a tie between names, but not within one" {
    printf '%s\t%s\n' a AAAACC b AAAAGG a CCCCAA >codes.tsv
    fastq tie=AAAACG same=AAAACCCCAA clear=AAAACGTAAAAGG >r.fq
    same "$(places -k 1 --strand + --best unique -f codes.tsv r.fq)" 'same:1-6 + 0;same:5-10 + 0;clear:8-13 + 0'
    same "$(replay -v -k 1 --strand + --best unique -f codes.tsv r.fq)" "$(fastq tie=AAAACG)"
    fasta long "AAAACC$(repeated T 900)AAAAGG" >long.fa
    run -1 replay --best unique -f codes.tsv long.fa
}

@test "--best unique weighs both mates, and --best record each" {
    printf '%s\t%s\n' a AAAACC b GTGTGG >codes.tsv
    fastq p=AAAACT q=AAAACC >1.fq
    fastq p=GTGTGG q=GTGTGG >2.fq
    options=(-k 1 --strand + -f codes.tsv --paired 1.fq 2.fq --bed)
    same "$(replay "${options[@]}" --best unique | cut -f 1,4 | xargs)" 'p b'
    same "$(replay "${options[@]}" --best record | cut -f 1,4 | xargs)" 'p a p b q a q b'
}

@test "--summary-by file counts each pattern's records in each file" {
    fastq a=GACCGACC b=TTTT c=GGTC >1.fq
    : >=2.fq
    for read in {1..300}; do fastq "$read=TTTTA"; done >3.fq
    prints --no-notes --summary-by file -p GACC -p TTTT -p CCCC 1.fq =2.fq 3.fq <<'EOF'
pattern  1.fq  '=2.fq  3.fq
GACC  2  0  0
TTTT  1  0  300
CCCC  0  0  0
EOF
}

@test "--summary-by record has a row for every record, and streams" {
    fasta x "GACCAGACC$(repeated A 500)GGTC" y TTT z '' >s.fa
    : >empty.fa
    prints --summary-by record -p GACC -p CCAG empty.fa s.fa <<'EOF'
file  record  length  GACC  CCAG
s.fa  x  513  3  1
s.fa  y  3  0  0
s.fa  z  0  0  0
EOF
    exits 1 quietly 'file record length GACC' --summary-by record GACC empty.fa
    same "$(yes $'>r\nGACC' | exits 141 dnagrep --summary-by record GACC | sed 2q | cut -f 2- | xargs)" 'record length GACC r 4 1'
}
