#!/usr/bin/env bats
# Each guess about an input that can cost a hit is right or has a note, whose advice works.

load common

SITE=GATTACAGGCTC

@test "placeholders do not make DNA protein" {
    fasta a 'Sequence unavailable' b 'No UTR is annotated for this transcript' c None t GAGCCTGTAATC >s.fa
    quietly "t 0 12 $SITE 0 -" --bed $SITE s.fa
}

@test "a guess of protein gets a note if the patterns and any record look like DNA" {
    { for _ in {1..3000}; do fasta p MKLQPEFILE; done && fasta t GAGCCTGTAATC; } >s.fa
    DNAGREP_CHUNK=500 exits 1 notes "record 't'" $SITE s.fa
    quietly 1 -c --dna $SITE s.fa
    exits 1 quietly 0 -c --alphabet protein $SITE s.fa
    quietly 3000 -c MKLQ s.fa
    fasta p MKLQPEFILE >s.fa
    exits 1 quietly 0 -c $SITE s.fa
}

@test "gaps do not make an alignment of proteins DNA" {
    fasta p "MKE$(printf -- '-%.0s' {1..99})L" >s.fa
    quietly 1 -c --drop-gaps KEL s.fa
}

@test "alignment gaps get a note, and --drop-gaps drops them" {
    for gap in - . '~'; do
        fasta a AC b "TGATTAC$gap"$'\n'"${gap}AGGCTC" >s.fa
        exits 1 notes 'record 2' $SITE s.fa
        DNAGREP_CHUNK=64 quietly "b 1 13 $SITE 0 +" --bed --drop-gaps $SITE s.fa
        quietly 1 -c --by-name b s.fa
    done
    printf '@r\nGATTAC-AGGCTC\n+\nIIIIIIIIIIIII\n' >r.fq
    exits 1 quietly 0 -c $SITE r.fq
    quietly 1 -c --drop-gaps $SITE r.fq
    fasta p MKLQPE. q MKL >p.fa
    quietly 2 -c MKL p.fa
    contains "$(dnagrep --sam --drop-gaps $SITE s.fa)" 12=
}

@test "an index is built without gaps, and cannot drop them later" {
    needs_library divsufsort
    fasta b GATTAC-AGGCTC >s.fa
    notes --drop-gaps --build-index s.fa
    quietly '' --drop-gaps --build-index s.fa
    quietly 1 -c --index s.fa.dgx $SITE
    fails --build-index --drop-gaps --index s.fa.dgx $SITE
}

@test "a format that holds sequences and falls to text gets a note, if the patterns could be DNA" {
    local sam="r\t0\tc\t1\t9\t4M\t*\t0\t0\tACGT\t*"
    for format in "SAM=@HD\tVN:1.6\n$sam" "SAM=$sam" 'GFA=H\tVN:Z:1.0\nS\t1\tACGT' 'GFA=S\t1\tACGT' \
        'Clustal=CLUSTAL W\n\na ACGT' 'Stockholm=# STOCKHOLM 1.0\na ACGT' 'NEXUS=#nexus\nbegin' \
        'PHYLIP= 2 4\na  ACGT\nb  ACGT'; do
        printf '%b\n' "${format#*=}" >in
        exits 1 notes "this is ${format%%=*}" GGATCC in
        exits 1 notes "this is ${format%%=*}" 'GG[AT]+CC' in
        exits 1 quietly '' --input text GGATCC in
        exits 1 quietly '' -p tRNA -p gene in
    done
    printf '%b\n' "$sam" >in
    notes '--input sam' -c --dna CGT in
    quietly 1 -c --dna --input text CGT in
    for notation in "5'-GGATCC-3'" N20NGG /5Phos/GGATCC GATIACA; do
        exits 1 notes '--input sam' "$notation" in
    done
    exits 1 quietly '' GAIN in
    printf '2 4\n3 5\n' >in
    exits 1 quietly '' GGATCC in
}

@test "GFF3 with sequences points to --input fasta, however long its annotation" {
    { echo '##gff-version 3' && yes $'c\tx\tgene\t1\t9\t.\t+\t.\tID=GATTACA' | head -9000; } >bare.gff
    { cat bare.gff && echo '##FASTA' && fasta c $'GATTAC\nAGGCTC>d'; } >s.gff
    notes '--input fasta' -c GGCTC s.gff
    notes 'line 9005' --input fasta --bed $SITE s.gff
    same "$(cut -f1-3 out)" $'c\t0\t12'
    exits 1 quietly 0 -c GGCTC bare.gff
    fails '##FASTA' --input fasta $SITE bare.gff
}

@test "a PIR title is no sequence, but a sequence is never a title" {
    printf '%s\n' '>DL;a' 'a cat gene, 12 bases' "$SITE*" '>N1;b' '' "$SITE*" '>F1;c' $SITE \
        '>F1;size=3' "$SITE" '>DL;d' Kinase "$SITE*" >s.pir
    for size in 64 70 99 9999; do
        same "$(DNAGREP_CHUNK=$size dnagrep --bed $SITE s.pir | cut -f2 | paste -sd' ')" '0 0 0 0 0'
    done
    quietly "$(paste -sd';' s.pir)" -S $SITE s.pir
}

# entry LENGTH LINE...
entry() {
    printf '%s\n' "LOCUS       x $1 bp DNA" "${@:2}"
}

@test "GenBank may be indented, or joined with a release's header between" {
    {
        entry 12 'COMMENT     at the' '            ORIGIN' '            of it' '   ORIGIN' " 1 $SITE" '   //'
        printf '%s\n' 'GBX2.SEQ   Genetic Sequence Data Bank' '  June 15 2020' '' '  12 loci'
        entry 12 ORIGIN " 1 $SITE" // | sed 's/^/  /'
    } >s.gb
    quietly "x 0 12 $SITE 0 +;x 0 12 $SITE 0 +" --bed $SITE s.gb
}

@test "a GenBank record with no letters, or not those stated, gets a note" {
    entry 9000 'CONTIG      join(y:1..9000)' // >s.gb
    exits 1 notes CONTIG $SITE s.gb
    quietly 1 -c --by-name x s.gb
    entry 13 ORIGIN " 1 $SITE" // >s.gb
    notes 'states 13 letters but holds 12' $SITE s.gb
}

@test "archives and other compressors are named, with advice that works" {
    mkdir d
    fasta s $SITE >d/s.fa
    tar cf a d && tar czf b d && tar cf c.tar --format=v7 d
    for file in a b c.tar; do fails 'tar xf' $SITE $file; done
    xz --format=lzma <d/s.fa >e
    fails 'xz -dc --format=lzma' $SITE e
    same "$(xz -dc --format=lzma e | dnagrep -c $SITE)" 1
    printf '\4"M\30rest' >f
    fails lz4 $SITE f
}

@test "BGZF that lacks only its end marker is whole, with a note" {
    printf '@r\n%s\n+\nIIIIIIIIIIII\n' $SITE >r.fq
    bgzip <r.fq | head -c -28 >r.gz
    notes 'end marker' -S $SITE --out o.fq r.gz
    cmp o.fq r.fq
    notes 'end marker' -c -f r.gz r.fq
    head -3 r.fq | bgzip | head -c -28 >cut.gz
    fails truncated $SITE cut.gz
}

@test "--by-name ignores a leading >, and points a regex to -P" {
    fasta 'chr1 x' AC chr2 AC 'sp|P1|X' AC >s.fa
    quietly 1 -c --by-name '>chr2' s.fa
    quietly 1 -c --by-name 'sp|P1|X' s.fa
    for regex in 'chr1|chr2' '^chr' 'chr[12]' 'chr.*'; do
        exits 1 notes -P -c --by-name "$regex" s.fa
        quietly 2 -c --by-name -P "$regex" s.fa
        exits 1 quietly 0 -c --by-name -F "$regex" s.fa
    done
}

@test "--ids counts those not found, over all files" {
    fasta first_long_id AC >a.fa
    fasta second_long_id AC second_long_ie AC >b.fa
    printf '%s\n' read_id '# a comment' first_long_id second_long_id,7 >ids
    quietly 'a.fa:1;b.fa:1' -c --ids ids a.fa b.fa
    printf '%s\n' x y >>ids
    notes "2 IDs were not found, the first being 'x'" -c --ids ids a.fa b.fa
    quietly a.fa -l --ids ids a.fa
}

@test "--ids tells of an ID that several headers have" {
    fasta 'Homo sapiens' AC 'Homo erectus' AC >s.fa
    echo 'Homo sapiens' >ids
    notes '--by-name -x -f' -c --ids ids s.fa
    quietly 1 -c --by-name -x -f ids s.fa
    fasta 'Homo sapiens' AC 'Homo sapiens' AC >s.fa
    quietly 2 -c --ids ids s.fa
}

@test "SRA's .1 and .2 are mates, but not two reads in a row" {
    fasta SRR1.7.1 $SITE >1.fa
    fasta SRR1.7.2 TTTT >2.fa
    quietly 1 -h -c --paired $SITE 1.fa 2.fa
    fails 'IDs differ' --paired $SITE 2.fa 1.fa
    fasta SRR1.1 $SITE SRR1.2 TTTT >both.fa
    fails 'IDs differ' --interleaved $SITE both.fa
}

@test "a pattern with a letter that only a protein has casts no doubt on a guess of protein" {
    fasta p MKLQPEFILEGATTACAGE t GAGCCTGTAATC >s.fa
    quietly 1 -c GATTACAGE s.fa
}

@test "a title above a sequence without a header is not part of the sequence" {
    printf 'Notes on this clone\n%s%s\n' $SITE TTTTTTTTTTTTTTTTTTTTTTTT >s.txt
    quietly "record_1 0 12 $SITE 0 +" --bed --input fasta $SITE s.txt
}

@test "FASTQ is known by a first read of any length" {
    head -c 5000000 /dev/zero | tr '\0' T >long
    { echo @r && cat long && printf '%s\n+\n' $SITE && cat long && echo IIIIIIIIIIII; } >reads
    quietly "r 5000000 5000012 $SITE 0 +" --bed $SITE reads
}

@test "GenBank patterns are not searched for as lines of text" {
    echo 'some words' >words.txt
    fails 'the patterns are sequence records' -f "$ROOT/examples/plasmid.gb" words.txt
}

@test "a leading ^ in a file of patterns is an anchor, and is not dropped" {
    fasta t TTGATCTT >s.fa
    echo ^GATC >sites.txt
    exits 1 quietly 0 -c -f sites.txt s.fa
    quietly 1 -c --window 3:-1 -f sites.txt s.fa
    exits 1 quietly 0 -c -P -f sites.txt s.fa
}

@test "no guess depends on a header's length" {
    long() { head -c "$1" /dev/zero | tr '\0' x; }
    for size in 70000 5000000; do
        { printf @ && long $size && printf '\nGGATCT\n+\nIIIIII\n'; } >reads
        { printf @ && long $size && printf '\n\n+' && long $size && printf '\n\n' && cat reads; } >blank
        { printf 'My clones\n>' && long $size && printf '\nGGA\nTCTGG\n'; } >titled
        tr '\n' '\r' <reads >returns
        for file in reads blank titled returns; do
            quietly 1 -c AGATCC $file
            quietly 1 -c AGATCC <(cat $file)
        done
    done
    { printf '>' && long 17000000 && printf '\nMKLLEFQPI\n'; } >protein
    quietly 1 -c LEFQ protein
    fails 'header is over the limit' -c AGATCC <(printf @ && long 68000000)
}

@test "FASTQ that ends before its first + line gets a note" {
    for text in '@r1 lane 2' '@r\nGGAT' '@r\nGGATCT\nGG\n' 'Run 7\n@r\nGGATCT\n'; do
        printf %b "$text" >start
        exits 1 notes 'ends before its first + line' -c AGATCC start
        exits 1 quietly 0 --input text -c AGATCC start
    done
    echo @alice >mention
    quietly 1 -c alice mention
}

@test "NUL bytes in a sequence get a note" {
    printf '>a\nCC\n>b\nGAA\0\0\0TTC\n' >in.fa
    printf '@a\nCC\n+\nII\n@b\nGAA\0TTC\n+\nIIIIII\n' >in.fq
    printf 'LOCUS b 6 bp\nORIGIN\n        1 gaa\0ttc\n//\n' >in.gb
    for place in in.fa:4 in.fq:5 in.gb:3; do
        DNAGREP_CHUNK=64 notes "${place/:/: line }: NUL bytes" --bed GAATTC "${place%:*}"
        same "$(cut -f1-3 out)" $'b\t0\t6'
    done
    quietly 1 --by-name -c b in.fa
    printf 'r\t4\t*\t0\t0\t*\t*\t0\t0\tA\0GAATTC\t*\n' >in.sam
    notes 'in.sam: line 1: NUL bytes' --input sam -c GAATTC in.sam
}

@test "GFF3 with sequences needs no ##FASTA line" {
    for _ in {1..30}; do printf 'c\t.\tgene\t1\t6\t.\t+\t.\tNote=A>G\n'; done >plain.gff3
    { cat plain.gff3 && fasta c $'GGA\nTCT'; } >full.gff3
    exits 1 quietly 0 -c AGATCC plain.gff3
    exits 1 notes '--input fasta' -c AGATCC full.gff3
    quietly 1 --input fasta -c AGATCC full.gff3
    quietly 1 --input fasta -c AGATCC <(echo '# made today' && sleep 0.1 && cat full.gff3)
}
