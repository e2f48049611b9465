#!/usr/bin/env bats
# Pattern files as people save them.

load common

A=ACCTGGATCCATTGACAGTC
B=TTGCAYGGCNAAGTCCTAGA
C=GGTCAATTCGCAGTTACCAG
SPACED_A='ACC TGG ATC CAT TGA CAG TC'
SPACED_C='GGT CAA TTC GCA GTT ACC AG'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '>a\n%s\n>b\nTTGCACGGCGAAGTCCTAGA\n>c\n%s\n' $A $C >r.fa
}

# reads TEXT EXPECTED [OPTION...]: each pattern of the file, as NAME=RECORD, matches a whole record.
reads() {
    printf '%b' "$1" >p
    dnagrep "${@:3}" -f p r.fa >hits 2>note
    same "$(awk -F'\t' '{ sub(/:1-20$/, "", $1); print $4 "=" $1 }' hits | paste -sd' ')" "$2"
}

# refuses TEXT PART...
refuses() {
    printf '%b' "$1" >p
    run -2 dnagrep -f p r.fa
    contains "$output" "${@:2}"
}

@test "a list names its patterns by their cleaned letters" {
    reads "${A,,}\r\n\n5'-$B-3'\r$C" "$A=a $B=b $C=c"
    same "$(<note)" ''
    reads "sequence\n$A\n$A\n" "$A=a $A=a"
}

@test "FASTA may be wrapped, titled and commented" {
    reads "My primers\n; old\n> x note\n${A:0:9}\n# half\n${A:9}\n>\n$B" "x=a $B=b"
    contains "$(<note)" 'p: skipped line 1'
    refuses ">x\n${A:0:9}\n\nACGTX\n" "p: line 4: 'X'"
    refuses ">x\n>y\n$A\n" "p: line 1: record 'x' has no sequence"
    refuses "$A\n>y\n$B\n" 'p: line 1' 'before the first'
}

@test "FASTQ qualities may start with any sign" {
    reads "@x 1\n$A\n+\n@${A:1}\n@y\n${C:0:5}\n${C:5}\n+\n+${C:1}\n" 'x=a y=c'
    refuses "@x\n$A\n+\nIII\n" 'p: line 1' qualities
}

@test "the heading finds the columns" {
    reads "Plate name,Well,Sequence Name,Sequence (5'-3'),Scale\nP,A1,x,$A,25nm\nP,A2,y,$B,25nm\n" 'x=a y=b'
    reads "SEQ;Tm;ID\n$A;59,5;1\n$B;60,1;2\n;;\n" '1=a 2=b'
    reads "#seq\tnote\tname\n$A\tfirst\tx\n" x=a
    reads "Primer,Sequence\nGATA,$A\nACTG,$B\n" 'GATA=a ACTG=b'
    reads "name,seq\nx,$A\nname,seq\ny,$B\n" 'x=a y=b'
    same "$(<note)" ''
}

@test "without a heading, the cells find the columns" {
    reads "x,$A,25nm,STD\ny,$B,25nm,STD\n" 'x=a y=b'
    reads "chr\t0\t20\tx\t1\t+\t$A\r\nchr\t5\t25\ty\t1\t-\t$B\r\n" 'x=a y=b'
    reads "$A\t7\n$B\t9\n" "$A=a $B=b"
    reads "Nombre,Secuencia\nx,$A\n" x=a
}

@test "quoted cells hold separators, quotes and line ends" {
    reads "\"a, \"\"b\"\"\",\"one\ntwo\",\"$A\"\n\"y\nz\",,$B\n" 'a, "b"=a y z=b'
    reads "x,\"open,$A\ny,\"shut\",$B\n" 'x=a y=b'
}

@test "tables pasted from papers" {
    reads "Table 1. Primers\nPrimer name Sequence Tm\n16S fwd 5′-ACC TGG ATC CAT TGA CAG TC-3′ 59\nrev TTG CA(C/T) GGC IAA GTC CTA GA 61\n" \
        '16S fwd=a rev=b'
    reads "| name | sequence |\n|---|:-:|\n| x | $A |\n" x=a
    reads "Gene\tPrimers\nx\tF: 5'-$A-3'\n\tR: $B\n" 'x_F=a x_R=b'
    reads "x $A Smith, 2001\ny $B Li, 2003\n" 'x=a y=b'
    reads "Primers with GGATCC tails\nname,seq\nx,$A\nSites (GGATCC) are underlined\n" x=a
    reads "gag $A\npol $B\n" 'gag=a pol=b'
    reads "BamHI $A\nHindIII $B\n" 'BamHI=a HindIII=b'
    reads "ACC TGG ATC CAT TGA CAG TC\n" "$A=a"
}

@test "a column of sides completes the names that repeat" {
    reads "Gene\tDirection\tSequence\nx\tForward\t$A\n\tReverse\t$B\ny\tF\t$C\n" 'x_F=a x_R=b y_F=c'
    reads "x F $A\nx R $B\n" 'x_F=a x_R=b'
    reads "x1,F,$A\nx2,R,$B\n" 'x1=a x2=b'
    reads "Forward: $A\nReverse: $B\n" 'Forward=a Reverse=b'
}

@test "one note says what was skipped" {
    reads "Order 12,\nname,seq\nx,/5Phos/A*C+C${A:3}\nPool 2,\ny,[FAM]${B}[BHQ1]\n" 'x=a y=b'
    same "$(<note)" "dnagrep: p: skipped line 1 and 1 more, which lack a sequence; --list-patterns shows what was read"
}

@test "a sequence in a comment or in a column of remarks is not left out in silence" {
    reads "#1,$B\nx,$A\n" x=a
    contains "$(<note)" 'line 1' comment
    reads "x,$A,new\ny,$B,old\nz,$C,$A\n" 'x=a y=b z=c'
    contains "$(<note)" 'column 3'
}

@test "names in a legacy code page become UTF-8" {
    reads "caf\xe9,5\x92-$A-3\x92\n" 'café=a'
    contains "$(<note)" Windows-1252
}

@test "names in an unknown code page are kept, with a note" {
    reads "\x83\x81\x83\x82,$A\n" $'\x83\x81\x83\x82=a'
    contains "$(<note)" 'unknown code page'
}

@test "two sequence columns give _F and _R" {
    reads "x,$A,$B\n" 'x_F=a x_R=b'
    reads "Reverse,Forward,Gene\n$B,$A,x\n" 'x_F=a x_R=b'
    reads "x $A $B\ny $C\n" 'x_F=a x_R=b y_F=c'
    reads "name,sequence,amplicon\nx,$A,$C\n" x=a
    contains "$(<note)" 'column 3'
}

@test "--pattern-column settles three sequence columns" {
    local table="name,fwd,rev,Probe\nx,$A,$B,$C\n"
    refuses "$table" 'columns 2 (fwd), 3 (rev) and 4 (Probe)' --pattern-column
    reads "$table" x=c --pattern-column probe
    reads "$table" x=b --pattern-column 3
    for column in 0 9 other; do
        run -2 dnagrep --pattern-column $column -f p r.fa
        contains "$output" "--pattern-column $column"
    done
}

@test "a typo is an error with its line and letter, on the first line too" {
    refuses "${A}X\n$B\n" "p: line 1: 'X'"
    refuses "GAATTX\nGGATCC\n" "p: line 1: 'X'"
    refuses "RSWYYX\nGGATCC\n" "p: line 1: 'X'"
    refuses "x,ACCTGG0TCC\ny,$B\n" "p: line 1: '0'"
    refuses "name,seq\nx,pending\ny,$B\n" "p: line 2: 'p'"
    refuses "x ACC TGG ATC CAE\ny $B\n" "p: line 1: 'E'"
    refuses "acc tgg atc cat tga f, x\n" "p: line 1: 'f'"
    refuses "$A\nthe end\n" "p: line 2: 'e'"
    refuses "x,$A\ny,AC/iNew/GT\n" 'p: line 2' /iNew/
}

@test "a row out of step is an error" {
    refuses "x,$A\ny,$C\nz $B\n" 'p: line 3' 'column 1'
    refuses "x,$A\ny,$C\nz,b,$B\n" 'p: line 3'
}

@test "no row is skipped while something in it looks like a sequence" {
    refuses "x,$A\ny,$B\nz;$C\n" 'p: line 3' 'column 1'
    refuses "x,$A\ny,$B\nz $SPACED_C\n" 'p: line 3' 'column 1'
    refuses "z $SPACED_C\nx,$A\ny,$B\n" 'p: line 1' 'column 1'
    refuses "x ${A:0:13}\n${A:13}\ny $B\n" "p: line 2: '${A:13}'"
    refuses 'EcoRI,GAATTC\nBamHI,GGATCC\nAluI AGCT\n' 'p: line 3'
    refuses 'HindIII AAGCTT\nEcoRI,GAATTC\nBamHI,GGATCC\n' 'p: line 1'
}

@test "a word spelt in codes does not pass for a primer in silence" {
    reads "name,seq\nx,$A\ny,NA\nz,TBD\nw,n.d.\n" x=a
    contains "$(<note)" 'skipped line 3 and 2 more'
    refuses "name,fwd,rev\nx,$A,$B\ny,$C,STD\n" "p: line 3: 'STD'"
    printf '%s\n' $A STANDARDS $C >p
    run -0 dnagrep -c -f p r.fa
    contains "$output" 'line 2' 'if it is a word'
}

@test "two primers are not joined into one in silence" {
    refuses "x $SPACED_A $SPACED_C\n" 'p: line 1' 'one sequence or two'
    refuses "$A\n$B\t$C\n$A\n" 'p: line 2' 'one sequence or two'
    reads "x,$A\ny,$B $C\n" x=a
    contains "$(<note)" 'line 2' 'may be two'
    reads "x,$A\ny,\"$B\n$C\"\n" x=a
    contains "$(<note)" 'line 2' 'may be two'
    reads ">x\n$A\n>y\n$B\t$C\n" x=a
    contains "$(<note)" 'line 4' 'may be two'
    reads "x $A\ny 5'-$B $C-3'\nz ${C:0:10} ${C:10} ${A:0:10} ${A:10}\n" x=a
    same "$(<note)" ''
}

@test "a heading that says 3' to 5' needs the sequences to say so too" {
    refuses "Gene,Forward (5'-3'),Reverse (3'-5')\nx,$A,$C\n" 'p: line 2' 'column 3'
    reads "Name,Sequence (3'-5')\nx,3'-$(rev <<<$A)-5'\n" x=a
}

@test "a name is not taken for the first group of bases" {
    reads "fwd $SPACED_A\nREV $SPACED_C\n" 'fwd=a REV=c'
    reads "x $SPACED_A\ngag $SPACED_C\n" 'x=a gag=c'
}

@test "the fields above an order form's heading are no patterns" {
    reads "Customer:,Anna Tang\nAccount,ACCT\nPO:,4411\n\nName,Sequence,Scale\nx,$A,25nm\nTotal,,1\n" x=a
    reads "name,seq,rc\nx,$A,$C\n" x=a
}

@test "a file with no pattern is an error" {
    for text in '' '\n# none\n' 'name,sequence\n' 'chr\t0\t20\tx\t1\t+\n'; do
        refuses "$text" 'p: no pattern'
    done
}

@test "a pattern over the limit is refused by name" {
    head -c 1000001 /dev/zero | tr '\0' A >p
    run -2 dnagrep -f p r.fa
    contains "$output" 'p: line 1' 1,000,000
    head -c 5000000 /dev/zero | tr '\0' A >long
    { echo '>chromosome' && fold long; } >long.fa
    for file in long long.fa; do
        run -2 dnagrep -f $file r.fa
        contains "$output" "$file: line" 1,000,000 'without -f'
    done
}

@test "peptides come in lists, tables and FASTA too" {
    local first=MKELFIPQLEMKWVTFISLL second=GSHMLEDPVAAQEELFPQRS
    printf '>a\n%s\n>b\n%s\n' $first $second >r.fa
    reads "$first\n${second,,}\n" "$first=a $second=b"
    reads "My peptides\nname,peptide\nalpha,$first\nbeta,$second\n" 'alpha=a beta=b'
    reads "alpha $first\nbeta $second\n" 'alpha=a beta=b'
    reads ">x\n$first\n" x=a
}

@test "for text and under -P, each line is a pattern as it is" {
    printf '# a, b\r\n\n c.\n>one\n>two\n' >p
    printf 'x # a, b\nc.\n cd\nx c.\n>two\n' >t.txt
    same "$(dnagrep -N -f p t.txt)" $'x # a, b\nx c.\n>two'
    same "$(dnagrep -NP -f p t.txt)" $'x # a, b\n cd\nx c.\n>two'
    reads 'AC{2}N+\n' 'AC{2}N+=a' -P --strand + -m1
}

@test "records or a table of DNA against plain text point to --dna" {
    echo "see $A" >t.txt
    for text in ">x\n$A\n" "@x\n$A\n+\n$A\n" "name,seq\nx,$A\n"; do
        printf '%b' "$text" >p
        run -2 dnagrep -f p t.txt
        contains "$output" --dna '--alphabet text'
        same "$(dnagrep -c --dna -f p t.txt)" 1
    done
    printf 'the cat\nsee A\nthe status\n' >p
    same "$(dnagrep -c -f p t.txt)" 1
}

# pairs TEXT EXPECTED: the name and strand of each product of A and the reverse complement of C.
pairs() {
    printf '>r\n%sTTTT%s\n' $A "$(rev <<<$C | tr ACGT TGCA)" >r.fa
    printf '%b' "$1" >p
    same "$(dnagrep --amplicon 100 -f p r.fa | cut -f2,4 | tr '\t' ' ')" "$2"
}

@test "partners are found by row, by name, or as the only two" {
    pairs "x,$A,$C\ny,$B,$B\n" '+ x'
    pairs "$A,$C\n$B,$B\n" "+ $A/$C"
    pairs "27F,$A\n1492R,$C\n" '+ 27F/1492R'
    pairs "x_rev,$A\ny_F,$B\nx_fwd,$C\ny_R,$B\n" '- x'
    pairs "x_1_LEFT,$B\nx_1_RIGHT,$C\nx_1_LEFT_alt2,$A\n" '+ x_1'
    pairs "x_F1,$A\nx_R1,$C\nx_F2,$B\nx_R2,$B\n" '+ x1'
}

@test "a primer with no partner is an error" {
    printf 'x_F,%s\nx_R,%s\ny_F,%s\n' $A $B $C >p
    run -2 dnagrep --amplicon 100 -f p r.fa
    contains "$output" "'y_F' has no partner"
}

@test "a site in groups that spell a heading's word is still a site" {
    for sheet in 'GC-GGCCGC\nG-AATTC' 'BstYI\tR GATCY\nEcoRI\tGAATTC' \
        'NotI,GC GGCCGC\nEcoRI,G AATTC' 'name\tseq\nNotI\tGC GGCCGC\nEcoRI\tGAATTC'; do
        printf '%b\n' "$sheet" >p
        same "$(dnagrep -f p --list-patterns | wc -l)" 2
    done
    printf 'NotI,GC^GGCCGC\nEcoRI,GAATTC\n' >p
    quietly 'NotI GCGGCCGC;EcoRI GAATTC' --list-patterns -f p
}

@test "the data starts where the column that was asked for does" {
    reads "name,seq,tag\nx,,$A\ny,$B$B$B,$C\n" 'x=a y=c' --pattern-column tag
    reads "x,none,$A,plate1\ny,$B$B$B,$C,plate1\n" 'x=a y=c' --pattern-column 3
}

@test "a Markdown fence is skipped, but not a pattern between backticks" {
    reads "\x60\x60\x60text\n$A\n\x60\x60\x60\n" "$A=a"
    printf '%b\n' "\x60\x60\x60$A\x60\x60\x60" $C >p
    run -2 dnagrep -f p r.fa
    contains "$output" 'p: line 1'
}

@test "a PIR entry's title is no part of its pattern" {
    printf '>DL;p1\nmy primer title\nGGATCCATTAGG*\n' >p.pir
    same "$(dnagrep --list-patterns -f p.pir | cut -f2)" GGATCCATTAGG
}

@test "a title of any length may stand above FASTA or a sample sheet" {
    local title
    title=$(printf 'line %s of the notes\\n' {1..80})
    reads "$title>x\n$A\n" x=a
    reads "${title}[Settings]\nAdapter,$B\n[Data]\nname,index\nx,$A\n" x=a
    reads "name,seq\nx,$A\n>95% pure\n" x=a
}

@test "a sequence in a title is skipped with a note" {
    for sheet in "Design: $B [index] $C,\nOligo,Sequence\nx,$A" "All end in $B here\nSequence\tName\n$A\tx"; do
        reads "$sheet\n" x=a
        contains "$(<note)" 'line 1' 'above the heading'
    done
}

@test "a heading may come again in other words, but not with other meanings" {
    reads "Name,Sequence\nx,$A\nNAME,sequence\ny,$B\n" 'x=a y=b'
    same "$(<note)" ''
    reads "Name,Sequence\nx,$A\nOligo,Seq\ny,$B\n" 'x=a y=b'
    contains "$(<note)" 'skipped line 3'
    refuses "Name,Forward,Reverse\nx,$A,$B\nName,Reverse,Forward\ny,$B,$C\n" 'p: line 3'
}

@test "a sequence behind a second separator is no name" {
    refuses "$A;$B,CLONE0000000001\n$C;$A,CLONE0000000002\n" 'p: line 1' 'one separator'
    reads "$A;$B,CLONE0000000001\n" "$B,CLONE0000000001=a" --name-column 2
}

@test "under -P, FASTA gives named regexes" {
    reads '>first one\n; note\nACCT(?<x>G+)\nATC+\n>\nGGTCA{2}\n' 'first=a:1-10 GGTCA{2}=c:1-6' -P --strand +
    fasta Cterm 'R[DE]{0,2}(?>[ST])P$' >p
    fasta s MKLLEFQPIRDESP >s.fa
    same "$(dnagrep -P -f p s.fa | cut -f1,4)" $'s:10-14\tCterm'
    printf '>x\nAC+\n>y\n>z\nG+\n' >p
    fails "p: line 3: record 'y' has no sequence" -P -f p r.fa
}

@test "an endless pattern is refused at the limit" {
    for start in '' '>x\n' '@x\n'; do
        fails 1,000,000 -f <(printf '%b' "$start" && yes ACGT | tr -d '\n') r.fa
    done
    for start in '>x\n' '@x\n'; do
        fails 'line 2: a pattern is over the limit' -f <(printf '%b' "$start" && yes ACGT) r.fa
    done
}
