#!/usr/bin/env bats
# What becomes of an output file, and the names that other tools' formats allow.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    fasta s GATTACAGGCTTAACC >s.fa
}

@test "compressed output is the same bytes in every run" {
    for _ in 1 2 3 4 5 6 7 8 9; do cat "$ROOT/examples/reads_1.fq"; done >r.fq
    for threads in 1 2 3 4 5 6; do dnagrep -j$threads -S A --out $threads.gz r.fq; done
    same "$(cksum ./?.gz | cut -d' ' -f1 | sort -u | wc -l)" 1
}

@test "a replaced file keeps its mode and its owner" {
    echo old >o
    chmod 640 o
    ((EUID != 0)) || chown 12345:54321 o
    before=$(stat -c %a:%u:%g o)
    dnagrep -c GATT --out o s.fa
    same "$(stat -c %a:%u:%g o) $(<o)" "$before 1"
}

@test "a file that is not written is named, under -s too" {
    fails 'o: not written' -s --out o GATT s.fa missing.fa
    [[ ! -e o ]]
    echo old >o
    fails 'o: left as it was' --sam --out o GATT s.fa missing.fa
    same "$(<o)" old
}

@test "a descriptor is written as it is: through a link, and when it is a socket" {
    echo old >log
    ln -s /dev/stdout link
    dnagrep -c GATT --out link s.fa >>log
    same "$(<log)" $'old\n1'
    run -0 perl -MSocket -e 'socketpair(R, W, AF_UNIX, SOCK_STREAM, 0) or die;
        if (!fork) { open STDOUT, ">&W"; exec @ARGV } close W; print <R>' \
        dnagrep -c GATT --out /dev/stdout s.fa
    same "$output" 1
}

@test "--no-overlap holds across a circle's origin" {
    fasta c AAACCGGCCAA >c.fa
    quietly 1 --circular --no-overlap --strand + --count-hits AAA c.fa
    quietly 'AAA;CA' --circular --no-overlap --strand + -o -p AAA -p CAAA -p CA c.fa
}

@test "BED names are cut to 255 bytes, between characters" {
    fasta "$(printf 'é%.0s' {1..200})" GATTACA >p.fa
    notes --tsv --bed -f p.fa s.fa
    same "$(cut -f4 out)" "$(printf 'é%.0s' {1..127})"
}

@test "--sam changes the names that SAM forbids, and refuses those that then collide" {
    for name in '*=_' '=x=_x' 'a[1]=a_1_' 'é=__' 'a,b=a_b'; do
        fasta "${name%=*}" GATTACAGGC >r.fa
        notes 'record name' --sam GATTACAGGC r.fa
        same "$(grep -v ^@ out | cut -f3) $(grep -o 'SN:[^[:space:]]*' out)" "${name##*=} SN:${name##*=}"
    done
    for name in '*=_' 'a@b=a_b' 'é=__'; do
        fasta "${name%=*}" GATTACAGGC >r.fa
        notes 'read name' --sam -f r.fa s.fa
        same "$(grep -v ^@ out | cut -f1)" "${name##*=}"
    done
    fasta 'a(1)' GATT 'a[1]' GATT >r.fa
    fails 'named a_1_' --sam GATT r.fa
}

@test "--sam reads a FASTA read's oligo notation" {
    for oligo in '3′CGGACATTAG5′' '/5Phos/GAT TAC AGG C' 'GATTACArGrGrC'; do
        fasta r "$oligo" >r.fa
        same "$(dnagrep --sam -f r.fa s.fa | grep -v ^@ | cut -f2,4,6,10)" $'0\t1\t10=\tGATTACAGGC'
    done
    fasta r GATT/iNew/ACA >r.fa
    fails /iNew/ --sam -f r.fa s.fa
}

@test "--sam with no reads gives the header, and status 1" {
    : >none.fq
    run -1 dnagrep --sam -f none.fq s.fa
    contains "$output" $'SN:s\tLN:16'
}
