#!/usr/bin/env bats
# Which sample a read or a pair goes to, and the notes on reads that may be lost.

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' sample,fwd,rev S1,AACCGGTA,CTCTAGAC S2,TGCATCCA,GTGTCATG S3,AACCGGTA,GTGTCATG >dual.csv
    fastq p1=AACCGGTATT p2=TGCATCCTTT hop=TGCATCCATT turned=CTCTAGACTT p3=AACCGGTACC >1.fq
    fastq p1=CTCTAGACGG p2=GTGTCATGTT hop=CTCTAGACTT turned=AACCGGTATT p3=GTGTCTTGAA >2.fq
}

# ids FILE...: each file's name and the IDs of its reads.
ids() {
    local file
    for file; do
        echo "${file##*/}:$(sed -n '1~4s/^@\([^ ]*\).*/\1/p' "$file" | paste -sd,)"
    done | paste -sd' '
}

@test "a sample needs its first barcode in the first mate, and its second in the second" {
    quietly '' -k 1 -f dual.csv --paired 1.fq 2.fq --split 'o/{}.fq' --split 'p/{}.fq' --trim before \
        --unmatched rest.fq
    same "$(ids o/* rest.fq)" 'S1.fq:p1 S2.fq:p2 S3.fq:p3 rest.fq:hop,hop,turned,turned'
    same "$(cat o/S1.fq p/S1.fq)" "$(fastq p1=TT p1=GG)"
}

@test "hits and summaries bear the sample's name, and count a pair once" {
    prints -k 1 -f dual.csv --paired --best unique --summary 1.fq 2.fq <<'EOF'
pattern  hits  plus  minus  records
S1  2  2  0  1
S2  2  2  0  1
S3  2  2  0  1
EOF
    same "$(replay -k 1 -f dual.csv --paired --best unique --align 1.fq 2.fq | sed -n 1,2p | xargs)" \
        '1.fq:p1:1-8 + 0 S1 pattern 1 AACCGGTA 8'
}

@test "the errors of two barcodes are summed" {
    printf '%s\n' sample,fwd,rev A,AAAAAAAA,CCCCCCCC B,AAAAAAAG,CCCCCCGG >near.csv
    fastq sum=AAAAAAAA sum=CCCCCCGG >pair.fq
    quietly 'sum 0 8 B 1 +;sum 0 8 B 0 +' -k 2 --strand + -f near.csv --interleaved --best unique --bed pair.fq
}

@test "a sample in a header has both barcodes, in their order" {
    fastq 'a 1:N:0:AACCGGTA+CTCTAGAC=AC' 'b 1:N:0:AACCGGTA+GGGGGGGG=AC' 'c 1:N:0:CTCTAGAC+AACCGGTA=AC' \
        'd 1:N:0:AACCGGTA+GTGTCATC=AC' >r.fq
    quietly '' --by-name -k 1 -f dual.csv --pattern-column fwd --pattern-column rev --split 'o/{}.fq' r.fq
    same "$(ids o/*)" 'S1.fq:a S2.fq: S3.fq:d'
    quietly '' --by-name -f <(sed 1d dual.csv) --pattern-column 2 --pattern-column 3 --paired \
        --split 'p/{}.fq' r.fq r.fq
    same "$(ids p/*)" 'S1.fq:a,a S2.fq: S3.fq:'
    fails 'columns 1 (sample), 2 (fwd), 3 (rev)' --by-name -f dual.csv --pattern-column fwd --pattern-column i5 --best unique r.fq
}

@test "a row without a name is named by both barcodes" {
    quietly '' -f <(sed 1d dual.csv | cut -d, -f2,3) --paired 1.fq 2.fq --split 'o/{}.fq'
    same "$(ids o/AACCGGTA+CTCTAGAC.fq)" AACCGGTA+CTCTAGAC.fq:p1,p1
}

@test "two barcodes on single reads get a note" {
    fastq r=AACCGGTATTTTGTCTAGAG >r.fq
    fastq half=TGCATCCATT >half.fq
    notes --amplicon -f dual.csv --best unique -c half.fq
    quietly 'r 0 20 S1 0 +' -f dual.csv --best unique --amplicon 99 --bed -h r.fq half.fq
}

@test "a barcode within a longer one keeps its own reads, with a note" {
    printf '%s\t%s\n' S1 ACGTAC S2 ACGTACGG >b.tsv
    fastq a=ACGTACTTCC b=ACGTACGGCC >r.fq
    notes "'S1' lies within 'S2'" -f b.tsv --strand + --split 'o/{}.fq' r.fq
    same "$(ids o/*)" 'S1.fq:a S2.fq:b'
    printf '%s\n' sample,fwd,rev S1,AACCGG,CTCTAGAC S2,AACCGGTA,CTCTAGAC >nested.csv
    notes "sample 'S1' lies within 'S2'" -f nested.csv --paired --split 'p/{}.fq' 1.fq 2.fq
    same "$(ids p/*)" 'S1.fq: S2.fq:p1,p1'
}

@test "patterns or samples that are the same get a note" {
    fastq r=GGGGGGGGGG >r.fq
    fasta g1 GATTACAGG g2 CCCATTTA g3 GATTACAGG >same.fa
    exits 1 notes "'g1' and 'g3' match the same" -f same.fa --best unique r.fq
    fasta g1 GATTACAGG g2 CCTGTAATC >turned.fa
    exits 1 notes "'g1' and 'g2' match the same" -f turned.fa --best unique r.fq
    echo S4,AACCGGTA,CTCTAGAC >>dual.csv
    exits 1 notes "samples 'S1' and 'S4'" -f dual.csv --paired --best unique r.fq r.fq
}

@test "patterns that cannot compete get no note" {
    fastq r=GGGGGGGGGG >r.fq
    exits 1 quietly '' -f <(fasta g1 GATTACAGG g2 CCTGTAATC) --strand + --best unique r.fq
    exits 1 quietly '' -f <(fasta g GATTACAGG g GATTACA) --best unique r.fq
    exits 1 quietly '' -f <(fasta g1 ^TTACA g2 ^GATTACA) --best unique r.fq
    exits 1 quietly '' -f <(fasta g1 GATTACAGG g2 GATTACAGG) --best record r.fq
}

@test "tied records are counted in a note once they are over 1%" {
    fasta a AAAACC b AAAAGG >b.fa
    fastq tie=AAAACG r{1..98}=AAAACC >r.fq
    DNAGREP_CHUNK=64 notes '1 of 99 records' -j3 -f b.fa -k 1 --best unique -c r.fq
    fastq last=TGTGTG >>r.fq
    quietly 98 -f b.fa -k 1 --best unique -c r.fq
}

@test "summaries count a pair once" {
    fastq a=GATTACA b=GATTACA c=CCCC >1.fq
    fastq a=GATTACA b=CCCC c=TGTAATC >2.fq
    prints --paired --summary GATTACA 1.fq 2.fq <<'EOF'
pattern  hits  plus  minus  records
GATTACA  4  3  1  3
EOF
    quietly 'pattern 1.fq;GATTACA 3' --paired --summary-by file GATTACA 1.fq 2.fq
}

# sam_pair FLAG FLAG: two records of one name, the first with GATTACA.
sam_pair() {
    printf 'p\t%s\t*\t0\t0\t*\t*\t0\t0\t%s\t*\n' "$1" GATTACA "$2" AAAAAAA
}

@test "a SAM record's flag says which mate it is" {
    { sam_pair 163 83 && sam_pair 99 147; } >a.sam
    DNAGREP_CHUNK=64 quietly '' --input sam --interleaved GATTACA --out 1.fq --out 2.fq a.sam
    same "$(sed -n '1~4p;2~4p' 1.fq 2.fq | xargs)" '@p/1 TTTTTTT @p/1 GATTACA @p/2 GATTACA @p/2 TTTTTTT'
    sam_pair 77 77 >b.sam
    fails 'records 1 and 2 (p/1) should be mates, but both are flagged as mate 1' --input sam \
        --interleaved GATTACA b.sam
}
