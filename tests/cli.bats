#!/usr/bin/env bats
# The command line: its grammar, its values, what it refuses, and what its messages teach.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '>one\nTTGAATTCAA\n>two\nCCCCCCCCCC\n' >a.fa
    printf 'alpha\n-beta\ngamma\ndelta\nalphabet\n' >words.txt
}

# refused 'ARGUMENTS' PART...: status 2, no output, and one line that holds every part.
refused() {
    local arguments
    read -ra arguments <<<"$1"
    exits 2 dnagrep "${arguments[@]}" >out 2>message </dev/null
    same "$1: $(wc -c <out) bytes, $(wc -l <message) line" "$1: 0 bytes, 1 line"
    contains "$(<message)" 'dnagrep: ' "${@:2}"
}

@test "options and operands come in any order, even under POSIXLY_CORRECT" {
    same "$(POSIXLY_CORRECT=1 dnagrep GAATTG -c a.fa -k 1)" 1
    same "$(dnagrep a.fa --count --pattern=GAATTC -pCCCC)" 2
    same "$(dnagrep -Hck1 GAATTG a.fa)" a.fa:1
}

@test "-- ends the options, and a value may start with a dash" {
    cp words.txt ./-c
    same "$(dnagrep -N -- -beta -c)" -beta
    same "$(dnagrep -N -p -beta - <words.txt)" -beta
    same "$(dnagrep --strand - -o GGG a.fa | uniq)" GGG
}

@test "a long option is spelled in full" {
    refused '--summ GAATTC a.fa' 'unknown option --summ' 'did you mean --summary?'
    refused '--mismatch=1 GAATTC a.fa' 'did you mean --mismatches?'
    refused '--co GAATTC a.fa' 'unknown option --co;'
    refused '--wibble GAATTC a.fa' 'unknown option --wibble' --help
    refused '--=x GAATTC a.fa' 'unknown option --;'
    refused '-cY GAATTC a.fa' 'unknown option -Y in -cY'
    refused '--tsv=yes GAATTC a.fa' '--tsv takes no value'
    refused 'GAATTC a.fa -ck' '-k needs a value'
    refused 'GAATTC a.fa --flank' '--flank needs a value'
}

@test "grep's long names and its precedence between options hold" {
    while read -ra options; do
        grep "${options[@]}" words.txt a.fa >expected
        dnagrep -N "${options[@]}" words.txt a.fa --input text | diff expected -
    done <<'END'
--regexp=alpha --regexp=delta --no-filename
--ignore-case --word-regexp --with-filename ALPHA
--line-regexp --fixed-strings --invert-match --count alpha
--perl-regexp --only-matching --max-count=1 a.p
--extended-regexp --files-with-matches a+l
--files-without-match --no-messages alpha
--silent alpha
--colour=never --before-context=1 --after-context=0 gamma
-A0 --context=2 gamma
-C2 -A0 gamma
-c -o a
-l -c a
-c -L a
-L -l a
-l -L a
-q -l -c a
-o -v alpha
-c -C1 alpha
-w -x alpha
-H -h alpha
-h -H alpha
END
}

@test "numbers are strict" {
    for number in 1x -1 +1 1.5 0x1 1e1 99999999999999999999; do
        for option in -k -m -A -j --flank --exact-3p; do
            refused "$option $number GAATTC a.fa" "$option takes" "'$number'"
        done
    done
    refused '--max-count= GAATTC a.fa' "not ''"
    refused '-j 0 GAATTC a.fa' 'from 1'
    refused '-e 101% GAATTC a.fa' percentage
    refused '--repeats 0 a.fa' longest
    for costs in 1 1,0 ,1 1,2,3; do
        refused "-e 1 --costs $costs GAATTC a.fa" SUB,GAP
    done
    for size in 0 9-3 -5 5- 1-2-3 big; do
        refused "--amplicon $size -p GAA -p TTG a.fa" MIN-MAX
    done
}

@test "a percentage is of the pattern's length, rounded down" {
    run -1 dnagrep -k 16% GAATTG a.fa
    same "$(dnagrep -c -k 17% GAATTG a.fa)" 1
}

@test "a wrong choice is answered with the right ones" {
    refused '--strand plus GAATTC a.fa' 'both, +, -'
    refused '--engine quick GAATTC a.fa' 'auto, boyer-moore,' seed
    refused '--color=often GAATTC a.fa' 'auto, always, never'
    refused '--best read GAATTC a.fa' 'record, pattern'
}

@test "--color takes its value after = or a space, or none" {
    contains "$(dnagrep --color always GAATTC a.fa)" $'\e['
    contains "$(NO_COLOR=1 TERM=dumb dnagrep --color=always GAATTC a.fa)" $'\e['
    same "$(dnagrep --color GAATTC a.fa)" "$(dnagrep GAATTC a.fa --color)"
    same "$(dnagrep --color=always --color -o GAATTC a.fa)" GAATTC
}

@test "options that cannot work together are refused by name" {
    while IFS=: read -r one other; do
        refused "$one $other GAATTC a.fa" "${one%% *}" "${other%% *}"
    done <<'END'
-k 1:--edits 1
-P:-F
-E:-k 1
-w:-e 1
--tsv:--json
-c:--count-hits
-S:-o
-v:--bed
-v:--count-hits
-N:--tsv
-C 1:--align
--flank 3:--bed
--no-iupac:--text-iupac
--paired:--interleaved
--by-name:--dna
--by-name:--alphabet protein
--by-name:--strand -
--dna:--alphabet text
--amplicon 99:-P
--ids words.txt:-p A
--ids words.txt:--tsv
--sam:--best record
--sam:--paired
--index x:-S
--index x:-v
--index x:--interleaved
--build-index a.fa:-k 1
--repeats 5:--common 5
--repeats 5:--tsv
END
}

@test "an option that needs another, or other files, says which" {
    refused '--costs 1,2 -k 1 GAATTC a.fa' '--costs needs -e'
    refused '--pattern-column 2 GAATTC a.fa' -f
    refused '--out x --out y GAATTC a.fa' --paired
    refused '--out x --out y --out z --paired GAATTC a.fa a.fa' twice
    refused '--out x --out y --paired -c GAATTC a.fa a.fa' --out -c
    refused '--out= GAATTC a.fa' empty
    refused '--paired GAATTC a.fa' twos --interleaved
    refused '--index x GAATTC a.fa' --index a.fa
    refused '--build-index a.fa words.txt' words.txt
    refused '--build-index -' --out
    refused '--repeats 5 a.fa a.fa' 'one file'
    refused '--common 5 a.fa' 'two files'
    [[ ! -e x && ! -e y ]]
}

@test "standard input is not read for two purposes" {
    refused '-f -' 'standard input'
    refused '--ids - -' 'standard input'
    refused '--paired GAATTC - -' --interleaved
    same "$(dnagrep -c -f - a.fa <<<GAATTC)" 1
}

@test "redundant options are accepted" {
    same "$(dnagrep -c -c -i -F -n --dna --alphabet dna --strand both --exact-3p 2 --flank 2 \
        --engine auto --best record GAATTC a.fa)" 1
    same "$(dnagrep -S -v -N GAATTC a.fa)" "$(dnagrep -v GAATTC a.fa)"
    same "$(dnagrep --by-name --alphabet text -S two a.fa)" $'>two\nCCCCCCCCCC'
    same "$(dnagrep -o -n -N GAATTC a.fa)" GAATTC
}

@test "common slips get one line that says what to type" {
    refused '-e ACGT a.fa' "-p 'ACGT'"
    refused '' 'no pattern' --help
    refused 'a.fa' 'a.fa is a file' 'dnagrep PATTERN a.fa'
    refused '-k 2 a.fa' 'dnagrep PATTERN a.fa'
    refused 'chr1 a.fa' --by-name
    refused '> a.fa' --by-name
    refused '-2 GAATTC a.fa' -k -C
}

@test "a pipe can still be searched for a file's name" {
    same "$(dnagrep -N words.txt <<<words.txt)" words.txt
    same "$(dnagrep -N -p a.fa <<<a.fa)" a.fa
}

@test "the environment is checked" {
    DNAGREP_CHUNK=63 refused 'GAATTC a.fa' DNAGREP_CHUNK 64
    DNAGREP_SIMD=mmx refused 'GAATTC a.fa' DNAGREP_SIMD portable
    same "$(DNAGREP_CHUNK='' DNAGREP_SIMD='' dnagrep -c GAATTC a.fa)" 1
}

@test "--help opens with examples, and --version names instruction set and libraries" {
    dnagrep --help >help
    same "$(head -1 help)" Examples:
    same "$(awk 'length > 80' help)" ''
    contains "$(DNAGREP_SIMD=portable dnagrep --version)" 'dnagrep 0.' 'instruction set: portable' \
        'libraries: pcre2 libbsd zlib'
}

@test "--help's first screen ends after a dozen options, and no option comes twice" {
    dnagrep --help >help
    same "$(head -24 help | grep -cE '^ +-')" 12
    same "$(sed -n 25p help)" ''
    same "$(grep -oE '^ +(-., )*--[a-z0-9-]+' help | sort | uniq -d)" ''
}

@test "--help and --version report a failure to write" {
    for option in --help --version; do
        run -2 bash -c "dnagrep $option >/dev/full"
        contains "$output" 'No space left'
    done
}
