#!/usr/bin/env bats
# Patterns typed on the command line: literals, oligo notation, and the messages that teach.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '>r\nTTACCTGGATCCATTGACAGTCTT\n' >r.fa
}

# finds PATTERN PLACE [OPTION...]: the pattern's hits on the + strand.
finds() {
    same "$(dnagrep --strand + "${@:3}" -p "$1" r.fa | cut -f1 | paste -sd' ')" "$2"
}

@test "oligo notation is cleaned, and the name stays as typed" {
    for oligo in acctggatcc 'ACC TGG-ATC C' "5'-ACCTGGATCC-3'" '5′ACCTGGATCC3′' $'5\xe2\x80\x99–ACCTGGATCC–3\xe2\x80\x99' \
        5-ACCTGGATCC-3 "3'-CCTAGGTCCA-5'" ACCUGGAUCC ACCIGGAICC /5Phos/ACCTGGATCC/3IABkFQ/ \
        ACC/iBiodT/GG/ZEN/ATCC "5'-VIC-ACCTGGATCC-TAMRA-3'" rArCrCrUrGrGrArUrCrC; do
        finds "$oligo" r:3-12
    done
    same "$(dnagrep "5'-acc tgg-3'" r.fa | cut -f4)" "5'-acc tgg-3'"
}

@test "a bracket of bases is a code, so its hits overlap and allow errors" {
    printf '>r\nATAT\n' >r.fa
    finds '[AT][at]' 'r:1-2 r:2-3 r:3-4'
    finds '[AT][at]' 'r:1-2 r:3-4' -P
    finds 'A[CT]AG' r:1-4 -k1
}

@test "a letter that is no code is named, with the ways out" {
    run -2 dnagrep chr1 r.fa
    contains "$output" "'1' in pattern 'chr1'" -f --by-name --alphabet
    run -2 dnagrep 'GAX+' r.fa
    contains "$output" "'X' in pattern 'GAX+'" -f --by-name --alphabet
    run -2 dnagrep 'GA(A/T)TC+' r.fa
    contains "$output" "'/' in pattern" '[AT]'
    run -2 dnagrep 'GАT' r.fa
    contains "$output" "'А' in pattern"
}

@test "looking for headers points to --by-name" {
    for pattern in '>' '^>'; do
        run -2 dnagrep "$pattern" r.fa
        contains "$output" "'>'" --by-name '--input text'
    done
}

@test "regex signs under -k are an error, not marks to drop" {
    run -2 dnagrep -k1 'ACC*TGG' r.fa
    contains "$output" "'*'" 'no regex under'
}

@test "an unknown internal modification and two equal end marks are errors" {
    run -2 dnagrep ACC/iNew/TGG r.fa
    contains "$output" /iNew/ 'not known'
    run -2 dnagrep "5'-ACCTGG-5'" r.fa
    contains "$output" 'same mark at both ends'
}

@test "an empty pattern is an error" {
    echo word >t.txt
    for file in r.fa t.txt; do
        run -2 dnagrep '' "$file"
        contains "$output" empty
    done
    run -2 dnagrep "5'--3'" r.fa
    contains "$output" empty
}

@test "Ns alone get a warning that points to --no-iupac" {
    for pattern in NNN 'N+'; do
        run -0 dnagrep -c "$pattern" r.fa
        contains "$output" --no-iupac
    done
    run -1 dnagrep --no-iupac 'N+' r.fa
    same "$output" ''
}

@test "DNA in input that fell to text gets one note" {
    echo 'see ACCTGGATCCATTG here' >t.txt
    run -0 dnagrep -c -p ACCTGGATCCAT -p ACCTGGATCCATT t.txt
    same "$(grep -c -- --dna <<<"$output")" 1
    same "$(dnagrep -c -p ACCTGGATCCAT -p see t.txt 2>&1)" 1
    same "$(dnagrep -c --alphabet text ACCTGGATCCAT t.txt 2>&1)" 1
}

@test "each line of a pattern is a pattern" {
    printf 'one\ntwo\nthree\n' >t.txt
    same "$(dnagrep -N $'one\nt.r' t.txt)" "$(grep $'one\nt.r' t.txt)"
    finds $'ACCTGG\nGACAG' 'r:3-8 r:16-20'
}

@test "peptides ignore case and refuse digits" {
    printf '>r\nMKELFIPQLE\n' >r.fa
    finds elfi r:3-6
    run -2 dnagrep sp1 r.fa
    contains "$output" "'1'" 'amino acid'
}

@test "patterns too degenerate to seed are found among many that are not" {
    awk 'NR > 1 && NR < 600 { print substr($0, 1, 24) }' "$ROOT/examples/lambda.fa" >patterns.txt
    sed -n '2,40s/^\(.\)..\(.\)..\(.\)..\(.\)..\(.\)..\(.\)..\(.\)..\(.\).*/\1NN\2NN\3NN\4NN\5NN\6NN\7NN\8/p' \
        "$ROOT/examples/lambda.fa" >>patterns.txt
    same "$(dnagrep --bed -f patterns.txt <"$ROOT/examples/lambda.fa")" \
        "$(dnagrep --bed --engine naive -f patterns.txt "$ROOT/examples/lambda.fa")"
}
