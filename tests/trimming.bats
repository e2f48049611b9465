#!/usr/bin/env bats
# Which hit --trim cuts at, and what becomes of a cut read's header.

load common
load replay

ADAPTER=AGATCGGAAGAGC
after=(--strand + --trim after "$ADAPTER")

# letters ARGUMENT...: the sequence lines of the FASTQ that dnagrep prints, with ; between them.
letters() {
    replay "$@" | sed -n 2~4p | paste -sd';'
}

@test "an overhang on the side that is kept is passed over" {
    fastq "r=AGCTTTTCATTC${ADAPTER}AC" only=AGCTTTTCATTCCCC >r.fq
    same "$(letters --overhang 10 "${after[@]}" r.fq)" AGCTTTTCATTC
    fastq r=GAGCTTTTCATTCAGAT >r.fq
    same "$(letters --overhang 10 --strand + --trim before $ADAPTER r.fq)" TTTTCATTCAGAT
    fastq r=ATCTGAATGAAAAGCTC >minus.fq
    same "$(letters --overhang 10 --trim after $ADAPTER minus.fq)" GAATGAAAAGCTC
}

@test "an overhang gets only its share of the allowance" {
    fastq chance=CCCCCCCCCCCCACA exact=CCCCCCCCCCCCAGA seven=CCCCAGATCTG six=CCCCCAGATTG >r.fq
    same "$(letters -k 2 --overhang 10 "${after[@]}" r.fq)" 'CCCCCCCCCCCC;CCCC'
    quietly 2 -k 2 --overhang 10 --strand + --best record -c $ADAPTER r.fq
}

@test "a percentage is taken of the letters within the read" {
    fastq ten=CCCCAGATCTGAAG nine=CCCCCAGATCTGAA >r.fq
    same "$(letters -e 10% --overhang 10 "${after[@]}" r.fq)" CCCC
}

@test "a whole hit beats an overhang, and a longer overhang beats a shorter" {
    fastq whole=CCCCAGATCGGTAGAGCCCCAGA longer=CCCCAGATCGGAAGA >r.fq
    same "$(letters -e 1 --overhang 10 "${after[@]}" r.fq)" 'CCCC;CCCC'
    fastq r=CCCCAGTTCGGAAGA >r.fq
    same "$(letters -k 2 --overhang 10 "${after[@]}" r.fq)" CCCC
}

@test "a chance overlap does not take a read from its sample" {
    fasta x GAGGATACCAAATTCCTCCT y TATTCAGGACCTAACCTGAG >b.fa
    fastq r=GAGGATACCGAATTCCTCCTCCCCTATT >r.fq
    quietly '' -f b.fa --strand + -e 2 --overhang 16 --split '{}.fq' r.fq
    same "$(cat x.fq)$(cat y.fq)" "$(<r.fq)"
    [[ ! -s y.fq ]]
}

@test "each mate is cut at its own hit, except under --best unique" {
    fastq "p=CCCC${ADAPTER}TT" p=GGGGAGATCGGTAGAGCTT >r.fq
    same "$(letters --interleaved -k 1 "${after[@]}" r.fq)" 'CCCC;GGGG'
    same "$(letters --interleaved -k 1 --best unique "${after[@]}" r.fq)" 'CCCC;GGGGAGATCGGTAGAGCTT'
}

@test "the cut is at a hit that --no-overlap leaves" {
    fastq r=TTACGTACCC >r.fq
    same "$(letters --strand + -p TTACG -p TTACGTA --no-overlap --trim before r.fq)" CCC
    fastq a=GGATTACTTGCAGG b=GGATTACTTGCAGG c=GGATTACTTGCAGG d=GGATTACTTGCAGG >r.fq
    same "$(letters --strand + -k 1 -p GGATAAC -p ACTTGCA --no-overlap --trim before r.fq)" \
        'TTGCAGG;TTGCAGG;TTGCAGG;TTGCAGG'
}

# header TAGS ARGUMENT...: the header, with spaces for tabs, of a read with those tags once it is cut.
header() {
    printf '@r\t%b\nACGGATTACATTCGTTCG\n+r\t%b\nIIIIIIIIIIIIIIIIII\n' "$1" "$1" >r.fq
    dnagrep --strand + "${@:2}" GATTACA r.fq 2>err | sed -n '1p;3p' | tr '\t\n' '  '
}

@test "modified bases stay on their letters" {
    same "$(header 'MM:Z:C+m,2;\tML:B:C,255\tMN:i:18' --trim before)" '@r MM:Z:C+m,0; ML:B:C,255 MN:i:8 + '
    same "$(header 'RG:Z:x\tMM:Z:C+mh?,0,2;G-12345,1,1;N+n.,17;\tML:B:C,1,2,3,4,5,6,7' --trim before)" \
        '@r RG:Z:x MM:Z:C+mh?,1;G-12345,1;N+n.,7; ML:B:C,3,4,6,7 + '
    same "$(header 'Ml:B:C,1,2 Mm:Z:C+m,0,2;A+a;' --trim after)" '@r Ml:B:C,1 Mm:Z:C+m,0;A+a; + '
    same "$(<err)" ''
}

@test "tags that cannot be kept true are dropped, with a note" {
    local tags
    for tags in 'mv:B:c,5,1,0' 'MM:Z:C+m,9;' 'MM:Z:C+m,0;\tML:B:C' 'MM:Z:C+m,0;\tML:B:C,1,2' \
        'MM:Z:C+m,0;\tMN:i:40' 'MM:Z:nonsense' 'ML:B:C,1'; do
        same "$(header "$tags\\tqs:i:9" --trim before)" '@r qs:i:9 + '
        contains "$(<err)" 'tags that could not be kept true'
    done
    DNAGREP_CHUNK=64 notes 'MM, ML and MN' -j3 --trim before GATTACA r.fq r.fq
}

@test "trimming an amplicon gets a note" {
    fastq m=TTGTGCCAGCAGCCTACGTAGGTTTTCCCTTGTAGTCCAA >m.fq
    notes 'whole product' -p GTGCCAGCAGCC -p GGACTACAAGGG --amplicon 99 --trim before m.fq
    same "$(dnagrep --trim before GTGCCAGCAGCC m.fq | dnagrep --trim before GGACTACAAGGG | sed -n 2p)" \
        TACGTAGGTTTT
}
