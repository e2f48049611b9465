#!/usr/bin/env bats
# Colour in records and amplicons, and --map.

load common
load replay

# Shows the escape codes as signs: { for a hit, ( for a substitution, [ for an insertion, _ beside
# a deletion, and } for their end.
painted() {
    replay --color always "$@" | sed -e $'s/\e\\[1;32m/{/g; s/\e\\[1;97;41m/(/g; s/\e\\[30;43m/[/g' \
        -e $'s/\e\\[1;4;97;44m/_/g; s/\e\\[m/}/g'
}

widest() {
    LC_ALL=C.UTF-8 wc -L
}

@test "hits are coloured within records, across line ends and on either strand" {
    printf '>s GACCTA\r\nTTGA\r\n; GACC\r\ncgtAAA\r\nTAGGTC' >s.fa
    same "$(painted -S -k 1 GACCTA s.fa)" $'>s GACCTA\r\nTT{GA}\r\n; GACC\r\n{c}(g}{tA}AA\r\n{TAGGTC}'
    fastq a=TTGACTCTAGGAA b=TTGACTAGGAA >r.fq
    same "$(painted -S -e 1 GACCTAGG r.fq | grep -v '^[@+I]' | xargs)" 'TT{GAC}[T}{CTAGG}AA TT{G}_AC}{TAGG}AA'
    same "$(painted --by-name -k 1 GACCTT s.fa | head -1)" $'>s {GACCT}(A}\r'
}

@test "colour follows a circle, codons, gaps and mates" {
    fasta c TTCAAAAGAA >c.fa
    same "$(painted -S --circular GAATTC c.fa | tail -1)" '{TTC}AAAA{GAA}'
    fasta d GCCAATTCATG >d.fa
    same "$(painted -S --translate -k 1 MKW d.fa | tail -1)" 'G{CCA}(ATT}{CAT}G'
    fasta g TGA--CCT >g.fa
    same "$(painted -S --drop-gaps GACC g.fa | tail -1)" 'T{GA}--{CC}T'
    fastq p=AAGACC p=GGTCTT >i.fq
    same "$(painted --interleaved GACC i.fq | grep '{' | xargs)" 'AA{GACC} {GGTC}TT'
}

@test "without its colour a record is the same bytes" {
    cd "$ROOT/examples"
    for file in lambda.fa nanopore.fq plasmid.gb; do
        diff <(dnagrep --color always -S -e 2 GGATCCAT $file | sed $'s/\e\\[[0-9;]*m//g') <(dnagrep -S -e 2 GGATCCAT $file)
    done
}

@test "an amplicon's primers show their errors, on either strand" {
    fasta a TTGACCTAGGAAAACCATGCATCAA >a.fa
    same "$(painted -o -k 1 --amplicon 50 -p GACGTAGG -p GATGCTTG a.fa)" '{GAC}(C}{TAGG}AAAAC{CA}(T}{GCATC}'
    same "$(painted -o -k 1 --amplicon 50 -p GATGCTTG -p GACGTAGG a.fa)" '{GATGC}(A}{TG}GTTTT{CCTA}(G}{GTC}'
}

@test "a map has round numbers, arrows for strands, spans and shades" {
    fasta r "$(repeated T 200)GACC$(repeated T 296)GGTC$(repeated T 96)$(repeated GACC 10)$(repeated T 360)" >r.fa
    same "$(COLUMNS=58 replay --map -p GACC r.fa)" "$(
        cat <<'EOF'
r  1,000 letters, 12 hits
     0         200       400       600       800
     +---------+---------+---------+---------+---------
GACC ..........>..............<....##.................. 12
:oO# 4 or more hits in a column, up to the row's most
EOF
    )"
    contains "$(COLUMNS=58 LC_ALL=C.UTF-8 dnagrep --map GACC r.fa)" '┬───' '··►··' '·◄····██·'
    fasta a "$(repeated T 200)GACCAG$(repeated T 288)CACAGG$(repeated T 500)" >a.fa
    contains "$(COLUMNS=58 dnagrep --map --amplicon 400 -p GACCAG -p CCTGTG a.fa)" '..====' '===>..'
}

@test "many patterns are packed into few rows, and a map fits any width" {
    seqkit sliding -W 20 -s 300 "$ROOT/examples/lambda.fa" | seqkit replace -p '.*' -r 'tile{nr}' >tiles.fa
    head -n 28 tiles.fa >few.fa
    contains "$(dnagrep --map -f few.fa "$ROOT/examples/lambda.fa")" tile1 tile14
    (($(dnagrep --map -f tiles.fa "$ROOT/examples/lambda.fa" | wc -l) < 10))
    seqkit sliding -W 6 -s 90 "$ROOT/examples/lambda.fa" >sites.fa
    (($(dnagrep --map -f sites.fa "$ROOT/examples/lambda.fa" | wc -l) <= 20))
    for columns in 24 41 80 200; do
        for patterns in few.fa tiles.fa sites.fa; do
            width=$(COLUMNS=$columns LC_ALL=C.UTF-8 dnagrep -H --map -f $patterns "$ROOT/examples/lambda.fa" | widest)
            ((width <= columns && width > columns - 4))
        done
    done
}

@test "a map says how many records it left out, and names cannot move the cursor" {
    for number in {1..23}; do fasta "r$number"$'\e[2J' GACCTT; done >r.fa
    dnagrep --map GACC r.fa >shown
    same "$(grep -c letters shown) $(tail -1 shown)" '20 3 more records with hits are left out; -m 23 draws all'
    same "$(dnagrep --map -m 23 GACC r.fa | grep -c 'letters\|left out')" 23
    run -1 grep $'\e' shown
    run -1 dnagrep --map CCCC r.fa
}
