#!/usr/bin/env bats
# Enzymes' cut marks, sugars and modifications, and the regexes that they must not be taken for.

load common

# means TEXT LETTERS: typed, in a list and in FASTA, without a note.
means() {
    quietly "$1 $2" --list-patterns -p "$1"
    printf '%s\n' "$1" >p
    quietly "$2 $2" --list-patterns -f p
    fasta x "$1" >p
    quietly "x $2" --list-patterns -f p
}

@test "cut marks are dropped" {
    for site in 'G^AATTC' 'G↓AATTC' 'G^AATT_C' 'G▼AATT▲C' 'GAATTC^' 'GAATTC(1/5)' '(8/13)GAATTC(-5/-1)'; do
        means "$site" GAATTC
    done
    fasta s TTGAATTCAA >s.fa
    quietly GAATTC -o -k1 'G^AATTC' s.fa
    notes '[AT]' -o G/AATTC s.fa
    same "$(<out)" GAATTC
    fails 'not known' G/AATTC/ s.fa
}

@test "a leading ^ is a cut mark only beside others" {
    printf 'a\t^GATC\nb\tG^AATTC\n' >p
    quietly 'a GATC;b GAATTC' --list-patterns -f p
    fasta s GATCAGATCA >s.fa
    quietly 1 --strand + --count-hits '^GATC' s.fa
}

@test "a choice in parentheses is a code, but under -P" {
    means 'GA(A/T)TC' GAWTC
    fasta s GATTC >s.fa
    fails "'/'" -P 'GA(A/T)TC' s.fa
}

@test "end modifications are dropped, with or without their outer slash" {
    for oligo in /5Phos/ACGTAC 5Phos/ACGTAC 56-FAM/ACGTAC/3BHQ_1 FAM/ACGTAC/TAMRA '[FAM]ACGTAC(MGB)' \
        "5'-ACGTAC-Cy3" "5'-Cy5-ACGTAC-3'"; do
        means "$oligo" ACGTAC
    done
}

@test "a modification that is spelt in codes gives no bases" {
    for oligo in '[TAM]ACGTAC' '[5Phos]ACGTAC[3BHQ_1]' Bio-ACGTAC DIG-ACGTAC ACGTAC-ddC 'ACGTAC[ddC]' \
        ACGTAC-invdT "5'-FAM ACGTAC TAMRA-3'" "FAM-5'-ACGTAC-3'-BHQ1" "5'-P-ACGTAC-OH-3'" ACGT-s-A-s-C \
        'ACG[dT]AC' 'ACG[BtndT]AC' '[+A][mC]GTAC' ACG-ZEN-TAC 'A[5mC]GTAC'; do
        means "$oligo" ACGTAC
    done
    for oligo in 'ACG[TAM]TAC' ACG-TAMRA-TAC ACG-ddC-TAC 'ACG[Dmt]TAC'; do
        fails 'not known' --list-patterns "$oligo"
    done
    printf 'x,[TAM]AC[dT]-s-N{2,3}\n' >p
    quietly 'x ACTN{2,3}' --list-patterns -f p
}

@test "a name that could as well be codes is dropped with a note" {
    local probe=ACGTTGCAGGTC
    for oligo in ${probe}ddC ${probe}invdT ${probe}TAMRA ${probe}MGB $probe-TAM HS-$probe \
        AsCsGsTTGCAGGTC acgttgcaggt-s-c; do
        notes 'is dropped as' --list-patterns "$oligo"
        same "$(cut -f2 out)" $probe
    done
    means ACG-TAC-TAM ACGTACTAM
    means acgtacddc ACGTACDDC
    means ACRTTGCAGGTCMGB ACRTTGCAGGTCMGB
    means CCsGG CCSGG
}

@test "a bracket that repeats a letter is no set" {
    for row in 'GAC[NNNNNN]AG GACNNNNNNAG' 'GAC[TCGCCTTA]AG GACTCGCCTTAAG' '^GA[TAT]N{2,3} ^GATATN{2,3}'; do
        echo "x,${row% *}" >p
        notes 'letters in a row' --list-patterns -f p
        same "$(cut -f2 out)" "${row#* }"
    done
    fails 'no set' --list-patterns 'GAC[TCGCCTTA]AG'
    means 'G[Aa][ACGT]C' GANC
}

@test "... in a plain pattern gets a note" {
    fasta s GACTTTAGC >s.fa
    echo 'x,GAC...AGC' >p
    notes 'N{0,500}' -c GAC...AGC s.fa
    notes 'N{0,500}' -c -k1 '^GAC...AGC' s.fa
    notes 'N{0,500}' -c -f p s.fa
    quietly 1 -c 'GACN{0,500}AGC' s.fa
    quietly 1 -c -P GAC...AGC s.fa
    quietly 1 -c 'GA....AGC' s.fa
    quietly 1 -c 'GAC...(A|T)GC' s.fa
}

@test "the error for a paper's count shows the spelling with braces" {
    fails "'TTTVN{23}'" --list-patterns TTTVN23
    fails "'GGWN{4,9}RCC'" --list-patterns 'GGW(N)4-9RCC'
    echo 'Cas9,N20NGG' >p
    fails "'N{20}NGG'" --list-patterns -f p
}

@test "a run of small r, m or d marks sugars, and a lone one is a code" {
    for oligo in 'ATrGrG+G' 'mA*mT*GGrG' dAdTGGG; do
        notes sugar --list-patterns "$oligo"
        same "$(cut -f2 out)" ATGGG
    done
    notes 'ambiguity code' --list-patterns GmATC
    same "$(cut -f2 out)" GMATC
    means GMATC GMATC
    means TGGmGrTAyGG TGGMGRTAYGG
    means acgrmtac ACGRMTAC
}

@test "marks in a plain list point to -P, but not those on an order form" {
    fasta s GATTTC >s.fa
    echo 'GAT+C' >p
    exits 1 notes 'add -P' -f p s.fa
    quietly GATTTC -P -o -f p s.fa
    echo 'x,G*A*TTT+C' >p
    quietly GATTTC -o -f p s.fa
}

@test "a group of unequal choices before a repeat loses no match" {
    fasta s TCA >s.fa
    quietly TC --strand + -o '(TC|T)G*C' s.fa
    echo TCA >t
    quietly TC -o '(TC|T)G*C' t
}

@test "on a circle, anchors, look-behinds and \\K go together" {
    fasta r CCAAAG >r.fa
    quietly 'r 0 2 AG\KCC 0 +' --circular --strand + --bed 'AG\KCC' r.fa
    quietly 'CC;G' --circular --strand + -o '(?<=A)G|^CC' r.fa
    quietly AAAG --circular --strand + -o 'A+G$|GCC' r.fa
    quietly CCAAAG --circular --strand + -o '^[ACGT]+$' r.fa
    quietly CC --circular --strand + -o '(*plb:G)CC' r.fa
}

@test "a bracket of all four bases matches just those, and [^N] all but N" {
    fasta n ACGN c ACGT r ACGR u ACGU >s.fa
    quietly '>c;ACGT;>u;ACGU' -S '^[ACGT]+$' s.fa
    quietly 3 -c '^[ACGTN]+$' s.fa
    quietly 3 -c --strand + 'ACG[^N]' s.fa
    quietly 4 -c --strand + 'ACG[ACGT]' s.fa
}

@test "a group may repeat hundreds or thousands of times" {
    fasta s "ATG$(printf 'GCA%.0s' {1..150})TAA" >s.fa
    for regex in 'ATG(NNN){100,600}TAA' 'ATG((?!TAA)NRN|NYN){100,3000}?TAA'; do
        quietly "s 0 456 $regex 0 +" --bed "$regex" s.fa
    done
    fails 'upper bound' '(A)TG(NRN|NYN){100,3000}T\1A' s.fa
    quietly 1 -c '(A)TG(NRN|NYN){100,}T\1A' s.fa
}

@test "a regex that no sequence can match is an error" {
    fasta s GAATTC >dna.fa
    fasta p MKLEFPQ >protein.fa
    for file in dna.fa protein.fa; do
        # shellcheck disable=SC2016 # a regex, and no variable
        for regex in 'A^C+' 'A+$C' '(A|C)(^G|^T)' 'GAAT{A}C' 'A\{2\}' '\(AC\)+' 'A+ C'; do
            fails "$regex" "$regex" $file
        done
        fails --by-name '^>' $file
        quietly 1 -c --by-name '>' --input fasta <(fasta 'a>b' AC)
        quietly 1 -c 'A*^[GM]|C^' $file
    done
}

@test "only empty matches, and grep's \\|, get a note" {
    fasta s GAATTC >s.fa
    exits 1 notes empty '(?=GAA)' s.fa
    exits 1 notes '\|' 'GAA\|CCC' s.fa
    echo 'a|b' >t
    notes 'add -P' -c 'a\|b' t
    quietly 1 -c -P 'a\|b' t
}

@test "-w and -x keep a leading setting and a trailing comment" {
    printf 'cat\ncats\n' >t
    for regex in '(*NO_JIT)(*LIMIT_MATCH=99)c.t' '(?x) c.t # an animal' 'c.\Qt'; do
        quietly cat -N -w "$regex" t
        quietly cat -N -x "$regex" t
    done
}
