#!/usr/bin/env bats
# Lab jobs whose answers are known: restriction sites, primers, guides, PCR and mates out of step.
# shellcheck disable=SC2154 # `run --separate-stderr` sets stderr

load common
load replay

# products ARGUMENT...: the start, end, strand, errors and name of each, with commas between them.
products() {
    replay --tsv "$@" | tail -n +2 | cut -f 3-7 | tr '\t' ' ' | paste -sd ,
}

@test "every engine finds each of lambda's five EcoRI sites once" {
    for engine in auto boyer-moore aho-corasick kangaroo fitting pcre2 naive dfa kmp z rabin-karp \
        kmer seed; do
        replay --engine "$engine" --bed GAATTC "$ROOT/examples/lambda.fa" >sites.bed
        same "$engine $(awk '{ print $2 + 1 $6 }' sites.bed | xargs)" \
            "$engine 21226+ 26104+ 31747+ 39168+ 44972+"
    done
}

@test "a protected end is the pattern's own on either strand" {
    printf '>%s\n%s\n' first CATTACAGGC last GATTACAGGA first_minus GCCTGTAATG \
        last_minus TCCTGTAATC >a.fa
    for allowance in -k1 -e1; do
        same "$(replay "$allowance" --exact-3p 3 --bed GATTACAGGC a.fa | cut -f1 | xargs)" \
            'first first_minus'
        same "$(replay "$allowance" --exact-5p 3 --bed GATTACAGGC a.fa | cut -f1 | xargs)" \
            'last last_minus'
    done
}

@test "--costs can price a bulge out of the allowance" {
    printf '>%s\n%s\n' mismatches ttGATAACTGGCTCtt bulge ttGATTACGGCTCtt >a.fa
    prints -e2 -c GATTACAGGCTC a.fa <<<2
    prints -e2 --costs 1,3 --bed GATTACAGGCTC a.fa <<<'mismatches  2  14  GATTACAGGCTC  2  +'
}

@test "every product within the size range is reported, with both primers' errors" {
    printf '>r\nGATTACAGaaaaGGTCCTGAaaaaGGTCCAGA\n' >a.fa
    printf 'x_F GATTACAC\nx_R TCAGGACC\n' >primers.txt
    same "$(products -k1 -f primers.txt --amplicon 32 a.fa)" '1 20 + 1 x,1 32 + 2 x'
    same "$(products -k1 -f primers.txt --amplicon 31 a.fa)" '1 20 + 1 x'
    same "$(products -k1 -f primers.txt --amplicon 21-32 a.fa)" '1 32 + 2 x'
}

@test "a product may cross the origin, wherever in it the origin lies" {
    local product=GATTACAGAAAAGGTCCTGA ring cut
    ring=$product$(repeated C 80)
    printf 'x_F GAYTACAG\nx_R TCAGGACC\n' >primers.txt
    for cut in 1 4 8 10 12 15 19; do
        printf '>ring\n%s\n' "${ring:cut}${ring:0:cut}" >a.fa
        prints --circular -f primers.txt --amplicon 50 --fasta a.fa \
            <<<">ring:$((101 - cut))-$((120 - cut))(+)"$'\n'"$product"
        run -1 dnagrep -f primers.txt --amplicon 50 a.fa
    done
}

@test "a GenBank record that is marked circular needs no option, and a linear one does" {
    local primers=(-p GACCGATACGGAGCCGCCRC -p CACGGCCCTGATTCCAAYGC --amplicon 500 --bed)
    same "$(replay "${primers[@]}" "$ROOT/examples/plasmid.gb" | cut -f 2,3 | xargs)" '1088 1200 0 69'
    sed '1s/circular/linear  /' "$ROOT/examples/plasmid.gb" >linear.gb
    run -1 dnagrep "${primers[@]}" linear.gb
    same "$(replay "${primers[@]}" --circular linear.gb | cut -f 2,3 | xargs)" '1088 1200 0 69'
}

@test "mates whose IDs differ are both named, after the pairs before them" {
    fastq a/1=GATTACAG b/1=GATTACAG >1.fq
    fastq a/2=CCCC c/2=CCCC >2.fq
    run -2 --separate-stderr dnagrep --paired GATTACAG 1.fq 2.fq
    same "$output" "$(fastq a/1=GATTACAG a/2=CCCC)"
    contains "$stderr" '1.fq: record 2 (b/1)' '2.fq: record 2 (c/2)'
    fastq a/1=GATTACAG a/2=CCCC b/1=GATTACAG c/2=CCCC >both.fq
    run -2 dnagrep --interleaved GATTACAG both.fq
    contains "$output" 'record 3 (b/1)' 'record 4 (c/2)'
}

@test "a read with no mate is an error in either file, and leaves no output" {
    fastq a=GATTACAG b=AAAA >long.fq
    fastq a=CCCC >short.fq
    mkdir out
    run -2 dnagrep --paired GATTACAG long.fq short.fq --out out/1.fq --out out/2.fq
    contains "$output" 'long.fq: record 2 (b)' 'short.fq ends'
    run -2 dnagrep --paired GATTACAG short.fq long.fq --unmatched out/rest.fq
    contains "$output" 'long.fq: record 2 (b)' 'short.fq ends'
    cat short.fq long.fq >odd.fq
    run -2 dnagrep --interleaved GATTACAG odd.fq --out out/both.fq
    contains "$output" 'odd.fq: record 3 (b)' 'no mate'
    same "$(ls -A out)" ''
}
