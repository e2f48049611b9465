#!/usr/bin/env bats
# What a person sees: colour, escapes, prompt output and the progress bar.

load common
load replay

# Turns colour codes into <h> for a hit, <s> for a substitution, <i> for an inserted letter, <d>
# for the letters beside a deletion, <p> for a position, <f> for a file, and </> for their end.
tagged() {
    sed $'s/\e\\[/</g; s/<1;32m/<h>/g; s/<1;97;41m/<s>/g; s/<30;43m/<i>/g; s/<1;4;97;44m/<d>/g
        s/<36m/<p>/g; s/<35m/<f>/g; s,<m,</>,g'
}

colored() {
    replay --color always "$@" | tagged
}

@test "substitutions, inserted letters and deletions are each marked apart, on both strands" {
    printf '>s\nGACTACCATCG\n>d\nGACTGCATCG\n>i\nCGATGCTAAGTC\n' >a.fa
    same "$(colored -N -e1 GACTAGCATCG a.fa)" '<h>GACTA</><s>C</><h>CATCG</>
<h>GAC</><d>TG</><h>CATCG</>
<h>GACT</><i>T</><h>AGCATCG</>'
}

@test "colour adds nothing to the text" {
    printf '>s\nttGACTACCATCGaaGACTGCATCGccCGATGCTAAGTC\n' >a.fa
    for output in -H -o --align; do
        same "$(colored "$output" -e2 GACTAGCATCG a.fa | sed 's/<.>//g')" \
            "$(dnagrep "$output" -e2 GACTAGCATCG a.fa)"
    done
}

@test "every hit of a line is marked, and the better one where they overlap" {
    echo 'a needle, a noodle, a nedle' >a.txt
    same "$(colored -H -e1 needle a.txt)" \
        '<f>a.txt</>:<p>1</>:<p>3</>:a <h>needle</>, a noodle, a <d>ne</><h>dle</>'
    echo xaaa >b.txt
    same "$(colored -N -k1 aaa b.txt)" '<s>x</><h>aaa</>'
}

@test "colour never splits a UTF-8 character" {
    echo 'un café noir' >a.txt
    same "$(colored -N -k1 cafè a.txt)" 'un <h>caf</><s>é</> noir'
}

@test "outputs for programs have no colour" {
    printf '>s\nGATTACAG\n' >a.fa
    for output in --tsv --json --bed --fasta --summary; do
        same "$(colored "$output" GATTACAG a.fa)" "$(dnagrep "$output" GATTACAG a.fa)"
    done
}

@test "a terminal gets colour, and control bytes in names escaped" {
    printf '>a\e[2Jb\xc2\x9b\nGATTACAG\n' >$'x\a.fa'
    same "$(on_terminal 'dnagrep -H GATTACAG x*.fa' | tagged)" \
        $'<f>x\\x07.fa</>:<p>a\\x1b[2Jb\\xc2\\x9b:1-8</>\t+\t0\tGATTACAG\t<h>GATTACAG</>'
    same "$(on_terminal 'NO_COLOR=1 dnagrep -o GATTACAG x*.fa')" GATTACAG
    same "$(dnagrep --bed GATTACAG x*.fa | cut -f1)" $'a\e[2Jb\xc2\x9b'
}

# Writes a line with a hit, and a second once the first has come out, or else gives up.
answer_to() {
    echo 'first hit'
    for _ in {1..200}; do
        if grep -qs first "$1"; then
            echo 'second hit'
            return
        fi
        sleep 0.05
    done
}

@test "--line-buffered prints a hit before the input ends" {
    # shellcheck disable=SC2094 # the writer waits for what the reader prints
    answer_to out | dnagrep -N --line-buffered hit >out
    same "$(cat out)" $'first hit\nsecond hit'
}

@test "the progress bar appears after two seconds, makes way for hits, and leaves nothing" {
    local slow='(echo hit; sleep 2.2; echo miss; sleep 0.2; echo hit) |' erase=$'\r\e[K'
    on_terminal "$slow dnagrep -N --color never --no-progress hit" >quiet 3>&- &
    shown=$(on_terminal "$slow dnagrep -N --color never hit")
    wait $!
    same "$(cat quiet)" $'hit\nhit'
    contains "$shown" $'hit\n'"$erase" 'so far  (standard input)' "$erase"hit
    [[ $shown == *"$erase" || $shown == *hit ]]
}

@test "no output or message passes a header's controls to a terminal" {
    printf '>a\xc2\x9b1\x9d2\e[31mб\nGATTACAG\n' >a.fa
    for output in -S -H --json --tsv --bed --fasta --align --map '--summary-by record' --list-patterns; do
        on_terminal "NO_COLOR=1 dnagrep $output -f a.fa $([[ $output == --list* ]] || echo a.fa)" >shown
        same "$(tr -cd '\033\233\235' <shown)" ''
    done
    same "$(on_terminal 'dnagrep -S GATT a.fa' | tagged)" $'>a\\xc2\\x9b1\\x9d2\\x1b[31mб\n<h>GATT</>ACAG'
    contains "$(dnagrep --json GATT a.fa)" '"a\u009b1\u009d2\u001b[31mб"'
    fails 'Л\302\233\235: No such file' GATT $'Л\xc2\x9b\x9d'
    dnagrep -S GATT a.fa | cmp - a.fa
}

@test "lines of text keep their own colours on a terminal, but no C1 control" {
    printf '\e[31mhit\xc2\x9b Л\n' >log
    same "$(on_terminal 'NO_COLOR=1 dnagrep -N hit log')" $'\e[31mhit\\xc2\\x9b Л'
}
