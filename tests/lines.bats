#!/usr/bin/env bats
# Line input: dnagrep's own positions, and agreement with GNU grep in the flags that they share.
# shellcheck disable=SC2154 # `run --separate-stderr` sets stderr

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' 'one cat' two three four 'cat, cat' six seven 'a bobcat' >a.txt
}

@test "a line is printed once, after its number and its first hit's column" {
    prints cat a.txt <<<$'1:5:one cat\n5:1:cat, cat\n8:6:a bobcat'
    prints -v -m2 cat a.txt <<<$'2:two\n3:three'
    prints -on -m2 cat a.txt <<<$'1:5:cat\n5:1:cat\n5:6:cat'
}

@test "context has a hyphen, and -- between groups" {
    prints -H -B1 -m2 cat a.txt <<'EOF'
a.txt:1:5:one cat
--
a.txt-4-four
a.txt:5:1:cat, cat
EOF
}

@test "tables give a line's number as its record, and -m still counts lines" {
    prints --bed -m2 cat a.txt <<'EOF'
1  4  7  cat  0  +
5  0  3  cat  0  +
5  5  8  cat  0  +
EOF
}

@test "lines searched as DNA show a match in the pattern's direction" {
    echo 'site ctgtaatc' >b.txt
    prints --dna -on GATTACAG b.txt <<<1:6:GATTACAG
}

@test "an empty match selects its line, but is no hit to show or count" {
    prints -c 'x*' a.txt <<<8
    prints --count-hits 'x*' a.txt <<<1
    prints --bed 'x*' a.txt <<<'6  2  3  x*  0  +'
}

@test "a binary file's match is announced, not printed" {
    { seq 100 && printf 'cat\n\0\n'; } >b.bin
    run -0 --separate-stderr replay -N -p 17 -p cat b.bin
    same "$output" ''
    same "$stderr" 'dnagrep: b.bin: binary file matches'
    prints -c cat b.bin <<<1
    run -1 replay dog b.bin
    same "$output" ''
}

@test "lines before a late NUL are text, however the file is cut" {
    { seq 200000 && printf '\0\n199999\n'; } >b.bin
    run -0 --separate-stderr replay -N 199999 b.bin
    same "$output" 199999
    same "$stderr" 'dnagrep: b.bin: binary file matches'
}

# combinations PATTERN...: prints each combination of an output, a selection and a context, with
# the patterns in turn.
combinations() {
    local turn=0 output selection context patterns=("$@")
    for output in '' -o -c -l -L -q '-H --null' '-l --null' -h; do
        for selection in '' -v -i -w -x -m0 -m2 '-v -m3' '-i -w -m1'; do
            for context in '' -A1 -B2 -C0 '-A3 -B1'; do
                [[ -z $context || $output != -[clLq]* ]] || continue
                echo "$output $selection $context ${patterns[turn++ % ${#patterns[@]}]}"
            done
        done
    done
}

agrees_with_grep() {
    grep --version | grep -q GNU || skip 'needs GNU grep'
    for round in 1 2 3; do
        printf '%s\n' Cat '' catcat cat "$(repeated 'filler ' $((round * 6)))" aaaaa cat_ - x y z
    done >b.txt
    printf 'last cat' >>b.txt
    : >empty.txt
    printf '%s\n' cat at catc aa >words
    combinations "$@" >options
    # In a shell of its own, because bats traces every command of a test, which is slow.
    export -f exits
    bash -f <<'END'
while read -ra options; do
    echo "== ${options[*]}" | tee -a expected plain >>divided
    set -- "${options[@]}" a.txt b.txt empty.txt
    grep "$@" >>expected
    status=$?
    exits $status dnagrep -j1 -N "$@" >>plain
    DNAGREP_CHUNK=64 exits $status dnagrep -j3 -N "$@" >>divided
done <options
END
    diff -a expected plain
    diff -a expected divided
}

@test "-N with fixed strings prints what grep prints" {
    agrees_with_grep '-F cat' '-F aa' '-F -f words' '-F absent'
}

@test "-N with a regex prints what grep prints" {
    agrees_with_grep '-P c.t' '-P ^$' '-P a*' '-P e\b|^c'
}

@test "-N keeps CRLF line ends, in context too" {
    seq 60 | sed $'s/$/\r/' >crlf.txt
    replay -N -C1 7 crlf.txt | cmp - <(grep -C1 7 crlf.txt)
    replay -N -v 7 crlf.txt | cmp - <(grep -v 7 crlf.txt)
}
