#!/usr/bin/env bats
# Regexes: on sequences with IUPAC codes and strands, and on lines as in grep -P.

load common

# hits SEQUENCE EXPECTED ARGUMENT...: each hit's place and strand.
hits() {
    printf '>r\n%s\n' "$1" >r.fa
    same "$(dnagrep "${@:3}" r.fa 2>/dev/null | cut -f1,2 | tr -d 'r:\t' | paste -sd' ')" "$2"
}

@test "codes keep their meaning, across line breaks, in any case, with U as T" {
    hits $'aggAu\nRNaccA' 2-10+ 'GGN{5}CC'
    hits AGRNT 1-3+ --strand + 'R+'
    hits AGRNT 3-3+ --strand + --no-iupac 'R+'
    hits AGRNT 2-3+ --strand + --text-iupac 'G+'
    hits ACNRGT 3-4+ '[^ACGT]+'
}

@test "the - strand is searched from its own left, and a shared stretch is reported once" {
    hits CTTTC 3-4- 'A{2}'
    hits GAATTC 1-6+ 'GA+T+C'
    hits GAATTC 1-6- --strand - 'GA+T+C'
}

@test "matches are not empty, and stay within their record" {
    hits $'CAAC\n>\n>r\nAC' '2-3+ 1-1+' 'A*'
    exits 1 hits $'AC\n>r\nGT' '' 'C[^A]*G'
    hits $'AC\n>r\nCA' '1-1+' '^A'
}

@test "on a circle a match crosses the origin, and is no longer than the record" {
    hits AAACCCAA 7-11+ --circular 'A+'
    hits ACAC 1-4+ --circular '(AC)+'
    hits ACCG 1-1+ --circular '(?<=G)A'
    hits ACCA 3-4+ --circular 'CA$'
}

@test "lines are selected, and matches printed, as by grep -P" {
    printf '%s\n' 'foo bar' 'Foo_bar baz' '' 'xx, food' ' ' 'a foo' 'abxxc' $'caf\xe9' >t.txt
    for pattern in 'fo+' 'x*' '^$' 'o\s*$' '[^a]+$' '\Afoo' 'foo(?!\s)' 'foo|food' 'a \Kfoo' '|a' 'f.$'; do
        for flags in -c -o -iv -w -wo -x; do
            theirs=0
            grep -P $flags "$pattern" t.txt >expected || theirs=$?
            exits "$theirs" dnagrep -NP $flags "$pattern" t.txt | diff expected -
        done
    done
}

@test "a compile error names the pattern, and the offset in it as typed" {
    printf '>r\nACGT\n' >r.fa
    run -2 dnagrep 'NN(AC' r.fa
    contains "$output" "'NN(AC'" 'missing closing parenthesis' 'offset 5'
}

@test "the stack grows for a long repeat" {
    hits "$(head -c 200000 /dev/zero | tr '\0' A)" 1-200000+ '(A|C)+'
}

@test "matching works without the JIT" {
    hits CAATTC 2-5+ '(*NO_JIT)W+'
}

@test "reaching a limit is an error" {
    printf '>r\nAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAGC\n' >r.fa
    run -2 dnagrep '^(A+)+\1C' r.fa
    contains "$output" 'limit'
}

@test "--engine pcre2 finds overlapping literals of any length, and refuses errors" {
    hits AAAATT '1-3+ 2-4+' --engine pcre2 AAA
    local long
    long=$(head -c 300 /dev/zero | tr '\0' A)
    hits "A${long}C" 2-302+ --engine pcre2 "${long}C"
    run -2 dnagrep --engine pcre2 -k1 AAAT r.fa
    contains "$output" pcre2
}

@test "a bare hyphen in a regex of DNA is refused, and an escaped one is a gap" {
    printf '>a\nGAA-TTCAA\n' >gapped.fa
    run -2 dnagrep 'GAA-TTCN{2}' gapped.fa
    contains "$output" "'-' in pattern"
    same "$(dnagrep -o --strand + 'GAA\-TTCN{2}' gapped.fa)" GAA-TTCAA
}

@test "the hits before a PCRE2 limit are kept" {
    printf 'hello\n%070d\n%scy\n' 0 "$(printf 'x%.0s' {1..40})" >lines
    run -2 --separate-stderr dnagrep 'hello|(x+)+\1[yz]' lines
    same "$output" 1:1:hello
    dnagrep -q 'hello|(x+)+\1[yz]' lines
}

@test "a regex's first letters are not required where another branch lacks them" {
    printf '>a\nCCTTTTCCGGATCACC\n' >a.fa
    same "$(dnagrep -o --strand + 'GGATCC|TTTT' a.fa)" TTTT
    same "$(dnagrep -o --strand + 'GGAT(CC|CA)' a.fa)" GGATCA
    same "$(dnagrep -o --strand + 'GGATCC{0,1}A' a.fa)" GGATCA
}

@test "a mode that a group sets ends with the group" {
    fasta t TGACT >s.fa
    quietly 1 -c --strand + -P '(?x)((?-x)GA) C # see [here' s.fa
}

@test "a back-reference may be empty, so one before ^ is no reason to refuse" {
    fasta t CGT >s.fa
    quietly C -o --strand + -P '(A?)\1^C' s.fa
}

@test "a long record that is searched in slices gives the matches of the whole" {
    awk 'BEGIN {
        srand(3)
        split("A C G T CAG GGG AT N u", units)
        for (part = 0; part < 6000; part++) {
            unit = units[int(rand() * 9) + 1]
            for (count = rand() < 0.002 ? 1501 : int(rand() ^ 4 * 12); count >= 0; count--)
                printf "%s", unit
        }
    }' >letters
    printf '>r\n%s\n>s\nGGGAGGGAGGGAGGG\n' "$(fold -w 60 letters)" >sliced.fa
    printf '@r\n%s\n+\n%s\n' "$(<letters)" "$(<letters)" GGGAGGGAGGGAGGG{,} | sed 5s/r/s/ >whole.fq
    for regex in 'A{2}' '(CAG){2,}' '(G{3,}N{1,7}){3}G{3,}' '(?<=CAG)[AT]+(?!G)' '^.{3}|.$|GT' \
        '(?:AT)?+A.' 'C.{5,90}?GGG' '(AT|G)\1' 'CAG.*?TTTT' '\bG|C\b|AG\B'; do
        dnagrep -P --no-notes -j1 "$regex" whole.fq >expected
        for threads in 1 3; do
            DNAGREP_CHUNK=64 dnagrep -P --no-notes -j$threads "$regex" sliced.fa | cmp - expected
        done
    done
}

@test "a choice of sites and then a short repeat finds every site in lambda" {
    quietly 66 --count-hits '(GAATTC|CTGCAG)N{0,2}' "$ROOT/examples/lambda.fa"
}

@test "a repeat after a group of varying length loses no match" {
    hits ATCGGC 2-6+ --strand + '(TC|T)G*C'
    hits GCATAACA 1-6+ --strand + '^C?GCW{0,70}'
    echo 'a cat.' >t.txt
    quietly cat. -No '(cat|dog).{0,2}' t.txt
}

@test "{,n} is {0,n} in every alphabet" {
    echo 'abbc ab{,2}c' >t.txt
    quietly abbc -No 'ab{,2}c' t.txt
    quietly 'ab{,2}c' -No 'a\Qb{,2}\Ec' t.txt
    quietly '{,2}' -No '[{,2}]{4}' t.txt
    quietly abbc -No '(?x) a b{,2} c # [' t.txt
    fasta p MKLLEFQ >p.fa
    quietly KLLE -oP --alphabet protein 'KL{,2}E' p.fa
    quietly KLLE -o --alphabet protein '(K|R)L{,2}E' p.fa
    hits CGAATC 2-5+ --strand + -P 'GA{,2}T'
}

@test "syntax that versions of PCRE2 read differently has one meaning" {
    printf '%s\n' 'x = { 0 }; a{1, 2} a{,} aa' >t.txt
    quietly '= { 0 }' -No '= { 0 }' t.txt
    quietly 'a{1, 2}' -No 'a{1, 2}' t.txt
    quietly 'a{,}' -No 'a{,}' t.txt
    quietly 'aa' -No 'a[\x]?\x?a' t.txt
    echo aB >t.txt
    quietly B -No '\p{Lu}+' t.txt
    quietly aB -Nio '\p{Lu}+' t.txt
    quietly aB -No '(?i)[^\P{ l_L }]+' t.txt
    quietly B -Nio '(?-i:\p{Lu})+' t.txt
    echo aA >twice.txt
    exits 1 quietly 0 -c '(?J)(?:(?<n>a)|(?<n>b))\k<n>' twice.txt
    quietly B -No '((?i)x)?\p{Lu}+' t.txt
}

@test "syntax that only later versions of PCRE2 know is refused by all" {
    echo aa >t.txt
    for regex in '\x{ 61 }' '(a)\g{ 1 }' '\p{ ^Lu}' '[\k]' '(?r)a' '(?aD:a)' '(?[[a]])' '(a)(*scs:(1)a)' \
        '(a)(?1(1))' '(*CASELESS_RESTRICT)a' '(?(VERSION>=10.45)a|b)' "(?<$(printf 'n%.0s' {1..33})>a)"; do
        fails 'versions of PCRE2 differ' -P "$regex" t.txt
    done
    fails 'must have a fixed length' '(?<=a{1,2})a' t.txt
    fails 'must have a fixed length' '(?<=a+)a' t.txt
    quietly a -No '(?<=a|bc)a' t.txt
    quietly aa -No "(?<$(printf 'n%.0s' {1..32})>a)[(?r)a]" t.txt
}

@test "a verb acts as if every start were tried" {
    echo 'say "cat" to a cat' >t.txt
    quietly 1 --count-hits '"[^"]*"(*SKIP)(*F)|cat' t.txt
    exits 1 quietly 0 -c '(*COMMIT)cat' t.txt
    exits 1 quietly 0 -c 'a(*COMMIT)t' t.txt
    quietly 1 -c 'c(*COMMIT)at' t.txt
}

@test "a long run that leads to no match reaches no limit" {
    printf '%0100000d 1\n' 0 >t.txt
    for regex in '(0+)+1' '(0|00)+[12]' '(\d*)*x' '^(0+)+$'; do
        exits 1 quietly 0 -c "$regex" t.txt
    done
    fasta r "$(printf '%0100000d' 0 | tr 0 A)GC" >r.fa
    exits 1 quietly 0 -c '(A+)+CG' r.fa
}

@test "an atomic group sees past a slice's end" {
    fasta r "$(printf 'TACGGGGT%.0s' {1..2000})" >r.fa
    DNAGREP_CHUNK=64 exits 1 quietly 0 --count-hits --strand + -P '(?>ACGGGG|A)C' r.fa
}
