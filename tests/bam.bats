#!/usr/bin/env bats
# BAM and SAM as input, and the records that come out of them, against samtools.

load common
load replay

# Every kind of record and of tag. Two spaces stand for a tab.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    sed $'s/  /\t/g' >a.sam <<EOF
@HD  VN:1.6
@SQ  SN:one  LN:900000
@SQ  SN:two  LN:500
@RG  ID:g
plain  4  *  0  0  *  *  0  0  AAGGTCATT  ABCDEFGHI  RG:Z:g  XA:A:!  XH:H:1AE3  XF:f:-0.5  XE:Z:
turned  16  one  16380  60  2S3M1I9D3M  *  0  0  TTGACCRAN  ABCDEFGHI  Xc:i:-128  Xs:i:-129  Xi:i:-70000  XC:i:255  XS:i:256  XI:i:4294967295
turned  256  two  1  0  5M  *  0  0  GGTCA  *
turned  2064  two  9  0  5M  *  0  0  TGACC  ABCDE
pair  99  one  5  9  6M  =  50  51  GGTCAC  ABCDEF  MM:Z:C+m,0;  ML:B:C,0,255  Bs:B:s,-3,4  Bf:B:f,1.5  Bn:B:i
pair  147  one  50  9  6M  two  5  -51  CTGACC  *
empty  4  *  0  0  *  *  0  0  *  *
equal  0  two  3  1  3=5M  *  0  0  GGAGGTCA  ABCDEFGH
miss  4  *  0  0  *  *  0  0  AAAA  ABCD
long  0  one  1  1  $(repeated 1M1D 40000)5M  *  0  0  $(repeated AC 20000)GGTCA  *  XY:i:1
EOF
    samtools view --no-PG -b a.sam >a.bam
}

# The records that have GGTCA, as samtools prints them.
selected() {
    samtools view --no-PG -h -F 0x900 a.bam | grep -v '^empty\|^miss'
}

@test "the hits are those of samtools fastq, in BAM and in SAM" {
    samtools fastq a.bam >a.fq 2>/dev/null
    expected=$(dnagrep -k 1 -p GGTCA -p NTYGG a.fq)
    contains "$expected" pair/1 pair/2 turned long equal
    same "$(replay -k 1 -p GGTCA -p NTYGG a.bam)" "$expected"
    same "$(replay -k 1 -p GGTCA -p NTYGG --input sam a.sam)" "$expected"
    same "$(dnagrep -k 1 -p GGTCA -p NTYGG <a.bam)" "$expected"
}

@test "records come out as SAM, BAM or FASTQ with every field and tag" {
    for input in a.bam a.sam; do
        same "$(replay --input sam -S GGTCA $input)" "$(selected)"
        dnagrep --input sam -S GGTCA --out o.bam --unmatched rest.sam.gz $input
        samtools quickcheck o.bam
        cmp <(gzip -dc o.bam) <(selected | samtools view --no-PG -b | gzip -dc)
        same "$(samtools view rest.sam.gz | cut -f 1)" miss
        dnagrep --input sam -S GGTCA --out o.fq $input
        same "$(<o.fq)" "$(selected | samtools fastq 2>/dev/null)"
    done
}

@test "many reads, short and long, are the same on any number of threads" {
    awk 'BEGIN { srand(1); for (n = 0; n < 3000; n++) {
        read = ""
        for (at = n % 500 ? 20 + n % 90 : 30000; at > 0; at--) read = read substr("ACGT", 1 + 4 * rand(), 1)
        print "r" n, 4 + 16 * (n % 3 == 0) + 256 * (n % 7 == 0), "*", 0, 0, "*", "*", 0, 0, read, "*"
    } }' | tr ' ' '\t' | samtools view -b >many.bam
    expected=$(samtools fastq many.bam 2>/dev/null | dnagrep GGTCAC)
    for chunk in 300 5000 100000; do
        same "$(DNAGREP_CHUNK=$chunk dnagrep -j3 GGTCAC many.bam)" "$expected"
    done
}

@test "BAM is split into BAM, and trimmed only into FASTQ" {
    dnagrep -p GGTCA -p CCCCC --split 'o/{}.bam' a.bam
    same "$(samtools view --no-PG -h o/GGTCA.bam)" "$(selected)"
    same "$(samtools view --no-PG -h o/CCCCC.bam)" "$(grep ^@ a.sam)"
    fails .fq --trim before GGTCA a.bam
    dnagrep --trim before -m 2 GGTCA --out o.fq a.bam
    same "$(xargs <o.fq)" '@plain TT + HI @turned A + A'
}

@test "several inputs share one header, if they can" {
    same "$(dnagrep -S GGTCA a.bam a.bam | samtools view -c)" 12
    sed 's/LN:500/LN:501/' a.sam >b.sam
    fails @SQ --input sam -S GGTCA a.bam b.sam
    sed 's/ID:g/ID:h/' a.sam >c.sam
    notes 'samtools merge' --input sam -S GGTCA a.bam c.sam
    fastq r=GGTCA >r.fq
    fails 'like FASTQ' -S GGTCA r.fq a.bam
    quietly '' -S GGTCA --out all.fq r.fq a.bam
    same "$(wc -l <all.fq)" 28
}

@test "mates are interleaved, and never in two files" {
    grep '^@\|^pair' a.sam >p.sam
    same "$(dnagrep --input sam --interleaved GGTCAC p.sam)" "$(<p.sam)"
    fails --interleaved --paired GGTCA a.bam a.bam
}

@test "a cut or corrupt file gives the results so far, the place, and status 2" {
    gzip -dc a.bam | head -c -100 | bgzip >cut.bam
    run -2 replay GGTCA cut.bam
    contains "$output" equal:4-8 'cut.bam: record 10: the file ends within'
    head -c -40 a.bam >short.bam
    fails 'truncated' GGTCA short.bam
    gzip -dc a.bam | head -c 30 | bgzip >header.bam
    fails 'header.bam: the BAM header is truncated' GGTCA header.bam
    sed 's/\tABCD$/\tABC/' a.sam >bad.sam
    run -2 replay --input sam GGTCA bad.sam
    contains "$output" equal:4-8 'bad.sam: line 13: this record has a SEQ and a QUAL'
    fastq r=ACGT >r.fq
    fails 'leave out --input sam' --input sam ACGT r.fq
}

@test "a record that BAM cannot hold is an error, and no file" {
    for change in s/XY:i:1/XY:i:x/ 's/^@SQ\tSN:two.*//' s/2S3M/2Q3M/; do
        sed "$change" a.sam >bad.sam
        fails 'cannot be written as BAM' --input sam -S GGTCA --out o.bam bad.sam
        [[ ! -e o.bam ]]
    done
}

@test "SAM that is read as text points to --input sam, and BAM is no list of patterns" {
    notes '--input sam' GGTCA a.sam
    quietly 6 --input sam -c GGTCA a.sam
    fails 'samtools fastq' -f a.bam a.bam
    fails 'leave out --input' --input fastq GGTCA a.bam
}

@test "a later input's read group is missed even if its name starts an earlier one's" {
    sed 's/ID:g$/ID:g1/' a.sam >b.sam
    notes 'read groups' --input sam -S GGTCA b.sam a.sam
}

@test "an output named like BAM that gets text is noted" {
    fasta a GGTCA >a.fa
    notes 'x.bam gets text' -S GGTCA a.fa --out x.bam
    notes 'x.bam gets text' --sam GGTCA a.fa --out x.bam
    notes 'x.bam gets text' --tsv GGTCA a.bam --out x.bam
    notes '{}.bam gets text' GGTCA a.fa --split '{}.bam'
    quietly '' -S GGTCA a.bam --out x.bam --unmatched y.bam
}

@test "= in a read gets a note, and is written as it was" {
    sed 's/GGAGGTCA/GG=GGTCA/' a.sam >e.sam
    samtools view --no-PG -b e.sam >e.bam
    notes 'e.bam: read equal has =' -S GGTCA e.bam
    contains "$(grep ^equal out)" GG=GGTCA
    notes 'e.sam: read equal has =' --input sam -S GGTCA e.sam --out o.bam
    contains "$(samtools view o.bam | grep ^equal)" GG=GGTCA
    quietly 1 --by-name -c equal e.bam
}

@test "only the header of one input claims an order" {
    sed -i $'1s/$/\tSO:coordinate\tSS:coordinate:MI\tGO:reference\tzz:kept/' a.sam
    dnagrep --input sam -S GGTCA a.sam >one.sam
    same "$(sed 1q one.sam)" "$(sed 1q a.sam)"
    dnagrep --input sam -S GGTCA a.sam a.sam --unmatched rest.bam >two.sam
    dnagrep --input sam GGTCA a.sam a.sam --split '{}.bam'
    for file in two.sam rest.bam GGTCA.bam; do
        same "$(samtools view --no-PG -H $file)" $'@HD\tVN:1.6\tzz:kept\n'"$(sed -n 2,4p a.sam)"
    done
}

@test "empty input gives valid BAM, and takes no header from a later input" {
    : >none.sam
    exits 1 quietly '' --input sam -S GGTCA none.sam --out o.bam --unmatched u.bam
    exits 1 quietly '' --input sam GGTCA none.sam --split '{}.bam'
    for file in o.bam u.bam GGTCA.bam; do
        samtools quickcheck -u $file
        same "$(gzip -dc $file | head -c 3) $(samtools view -c $file)" 'BAM 0'
    done
    quietly '' --input sam -S GGTCA none.sam a.sam --out o.bam
    same "$(samtools view -c o.bam)" 6
}
