#!/usr/bin/env bats
# Sequence files as people save them: each form gives what the clean file gives.
# shellcheck disable=SC2154 # `run --separate-stderr` sets stderr

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' '>a first' CCCCCCCCCCGAA TTCCC '>b' GAATTCTT >clean.fa
    fastq 'a first=CCCCCCCCCCGAATTCCC' b=GAATTCTT >clean.fq
}

# is_clean FILE...: each has the two sites of the clean files, by name and through a pipe.
is_clean() {
    local file expected=$'a\t10\t16\tGAATTC\t0\t+\nb\t0\t6\tGAATTC\t0\t+'
    for file; do
        run -0 dnagrep --bed GAATTC "$file"
        same "$file: $output" "$file: $expected"
        DNAGREP_CHUNK=64 run -0 dnagrep -j3 --bed GAATTC < <(cat "$file")
        same "$file: $output" "$file: $expected"
    done
}

genbank() {
    local letters=${2// /}
    printf '%s\n' "LOCUS       $1    ${#letters} bp    DNA     ${3:-linear}" 'DEFINITION  GAATTC is' \
        '            a site.' "${4:-ACCESSION   .}" 'FEATURES    Location/Qualifiers' \
        '     misc_feature    1..6' '                     /note="GAATTC"' ORIGIN "        1 $2" //
}

embl() {
    local letters=${2// /}
    printf '%s\n' "ID   $1; linear; genomic DNA; STD; SYN; ${#letters} BP." XX 'DE   GAATTC is a site.' \
        'SQ   Sequence 18 BP; 2 A; 13 C; 1 G; 2 T; 0 other;' "     $2        18" //
}

# reads_codec COMMAND: what it packs is read, whole, joined, empty and packed once more.
reads_codec() {
    "$1" -c <clean.fa >whole
    { head -c 21 clean.fa | "$1" -c && "$1" -c </dev/null && tail -c +22 clean.fa | "$1" -c; } >joined
    "$1" -c <clean.fq | gzip >twice
    is_clean whole joined twice
    "$1" -c </dev/null >empty.fq
    run -1 dnagrep -c GAATTC empty.fq
    same "$output" 0
}

@test "CRLF, CR, a byte-order mark, blank lines and no final newline" {
    genbank a 'cccccccccc gaattccc' >clean.gb
    genbank b gaattctt >>clean.gb
    for clean in clean.fa clean.fq clean.gb; do
        sed $'s/$/\r/' "$clean" >crlf
        tr '\n' '\r' <"$clean" >cr
        { printf '\357\273\277' && cat "$clean"; } >mark
        { echo && sed $'s/^[>@]b/\\\n&/' "$clean" && echo && echo; } >blank
        printf %s "$(<"$clean")" >unended
        is_clean crlf cr mark blank unended
    done
}

@test "UTF-16 of either order, with or without a mark, and compressed" {
    for order in LE BE; do
        iconv -f UTF-8 -t "UTF-16$order" clean.fq >bare
        { printf '\357\273\277' && sed $'s/$/\r/' clean.fa; } | iconv -f UTF-8 -t "UTF-16$order" >marked
        gzip <marked >packed
        is_clean bare marked packed
    done
}

@test "a name in a legacy code page passes through" {
    printf '>caf\351\nGAATTC\n' >latin.fa
    prints --bed GAATTC latin.fa <<<$'caf\351  0  6  GAATTC  0  +'
}

@test "FASTA with comments, a title, uneven lines, numbers, spaces and empty records" {
    printf '%s\n' '; GAATTC' '# GAATTC' '> a' C CCCCCCCCCG ';>x GAATTC' AATTCCC '>' '>b' gaattctt >comments
    { echo 'Clones from Tuesday, by Ann' && echo && cat clean.fa; } >title
    printf '%s\n' '>none' '>a' ' 1 CCCCC CCCCC' $'11\tGAA TTC CC' '>b' 'GAATTCTT ' '>last' >numbers
    is_clean comments title numbers
}

@test "FASTA files joined without a newline are split, with a warning" {
    printf '>a\nCCGAA>b\nTTCGAATTC\n' >joined.fa
    run -0 --separate-stderr dnagrep --bed GAATTC joined.fa
    same "$output" $'b\t3\t9\tGAATTC\t0\t+'
    contains "$stderr" 'joined.fa: line 2: warning'
}

@test "a sequence with no header is one record, from its first letter" {
    printf '%s\n' GAA TTCCCCCCCCCCCCCCCCCC >bare.fa
    prints --bed GAATTC bare.fa <<<'record_1  0  6  GAATTC  0  +'
    cp bare.fa bare.txt
    prints --bed --input fasta GAATTC bare.txt <<<'record_1  0  6  GAATTC  0  +'
    run -1 dnagrep GAATTC bare.txt
    contains "$output" --dna
}

@test "a short sequence above the first header is no title" {
    { echo CGAATTC && cat clean.fa; } >above.fa
    prints -m1 --bed GAATTC above.fa <<<'record_1  1  7  GAATTC  0  +'
}

@test "lines that lead up to a headless sequence are part of it" {
    for first in GAATTCRY '1\tGAATTCCCCCCCCCCCC?' 'x GAATTCCCCCCCCCCCC'; do
        printf '%b\n' 'A title' "$first" CCCCCCCCCCCCGGATCC >bare.fa
        prints --count-hits -p GAATTC -p GGATCC bare.fa <<<2
    done
    printf '%s\n' MKVLAAGIV MKVLAAGIVLLEEPPQQFFMKVL >bare.fa
    prints --count-hits AAGIV bare.fa <<<2
}

@test "a title may start as FASTQ does" {
    { echo '@lab: EcoRI (GAATTC) test, v2' && cat clean.fa; } >title.fa
    is_clean title.fa
}

@test "a damaged first record is no title" {
    tail -n +2 clean.fq >cut.fq
    sed 1s/@// clean.fq >bare.fq
    sed '2s/C/?/' clean.fq | sed 3d >short
    { genbank a 'ccccccccccgaattccc' && genbank b gaattctt; } | tail -n +2 >cut.gb
    for file in cut.fq bare.fq short cut.gb; do
        run -2 dnagrep GAATTC "$file"
        contains "$output" "$file: line "
    done
}

@test "FASTQ joined to FASTA gets a warning" {
    cat clean.fa clean.fq >mixed
    run -0 --separate-stderr dnagrep -c GAATTC mixed
    contains "$stderr" 'mixed: line 6: warning' FASTQ
}

@test "-s does not hide a fault in a pipe" {
    run -2 dnagrep -s GAATTC <(printf 'PK\3\4%040d' 0)
    contains "$output" zip
}

@test "FASTQ that is wrapped, has empty reads, or has qualities that start with @ or +" {
    printf '%s\n' @a CCCCCCCCCCGA ATTCCC +a @GAATTCIIIII +IIIII @b GAATTCTT + @GAATTCI >wrapped
    { fastq none= && cat clean.fq && printf '@last\n\n+\n'; } >empty
    is_clean wrapped empty
}

@test "SAM is text, and text that is named like FASTQ is an error" {
    printf '@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\tGAATTC\tIIIIII\n' | tee x.sam >x.fq
    prints -c VN:1 x.sam <<<1
    run -2 dnagrep GAATTC x.fq
    contains "$output" 'x.fq: line 1' '--input text'
}

@test "GenBank and EMBL: only the sequence is searched, under its accession and version" {
    { genbank a 'cccccccccc gaattccc' && genbank b gaattctt; } >two.gb
    { embl a 'cccccccccc gaattccc' && embl b gaattctt; } >two.embl
    { printf 'LOCUS       none 9 bp\nCONTIG      join(GAATTC)\n//\n' && cat two.gb; } >contig.gb
    is_clean two.gb two.embl
    quietly 2 --no-notes -c GAATTC contig.gb
    genbank a gaattc linear 'VERSION     X1.2  GI:5' >version.gb
    prints --bed GAATTC version.gb <<<'X1.2  0  6  GAATTC  0  +'
    embl 'X1; SV 2' gaattc >version.embl
    prints --bed GAATTC version.embl <<<'X1.2  0  6  GAATTC  0  +'
    replay -S GAATTC two.gb | cmp - two.gb
}

@test "a record that is marked circular is searched across its origin" {
    { genbank line ttcccccgaa && genbank ring ttcccccgaa circular; } >both.gb
    prints -on GAATTC both.gb <<<'ring:8-13  +  0  GAATTC  GAATTC'
}

@test "gzip" {
    reads_codec gzip
}

@test "BGZF" {
    reads_codec bgzip
}

@test "zstd" {
    needs_library zstd
    reads_codec zstd
}

@test "xz" {
    needs_library lzma
    reads_codec xz
}

@test "bzip2" {
    needs_library bz2
    reads_codec bzip2
}

@test "a codec that the build lacks is named" {
    if dnagrep --version | grep -q zstd; then skip 'built with zstd'; fi
    run -2 dnagrep GAATTC < <(zstd -c clean.fa)
    contains "$output" libzstd 'zstd -dc'
}

@test "foreign formats are named, with the way to convert them" {
    printf 'CRAM\3\0' >x.cram
    printf 'C\47A\32\0\0\0\0' >x.2bit
    printf 'PK\3\4\24\0' | tee x.zip >x.xlsx
    for pair in cram=samtools 2bit=twoBitToFa zip=unzip xlsx=CSV; do
        run -2 dnagrep GAATTC "x.${pair%=*}"
        contains "$output" "x.${pair%=*}: this is" "${pair#*=}"
    done
}

@test "other input with NUL bytes is binary" {
    printf 'one\0\1\2 cat\n' >data
    run -0 dnagrep cat data
    contains "$output" 'binary file matches'
}

@test "-r goes in sorted order, into folders as they come" {
    mkdir -p top/b top/d
    for file in top/{c.fa,b/z.fa,a.fa,b/B.fa,d/-}; do cp clean.fa "$file"; done
    prints -rl GAATTC top < <(printf 'top/%s\n' a.fa b/B.fa b/z.fa c.fa d/-)
    cd top/d
    prints -rl GAATTC <<<./-
}

@test "whole records are handed on as they come, so -m ends an endless pipe" {
    same "$(yes $'>a\nGATTACA' | timeout 60 dnagrep -j1 -m1 -S GATTACA)" $'>a\nGATTACA'
}
