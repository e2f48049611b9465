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

@test "records of two formats never share an output" {
    printf '@q\nGATTACA\n+\nIIIIIII\n' >q.fq
    echo 'see GATTACA' >notes.txt
    fails 'q.fq: this gives FASTQ, which cannot share (standard output) with FASTA' -S GATT s.fa q.fq
    same "$(exits 2 dnagrep -S GATT s.fa q.fq 2>err)" "$(<s.fa)"
    fails 'cannot share o with FASTQ' -S GATT q.fq s.fa --out o
    fails 'cannot share u with FASTA' -c CCCC s.fa q.fq --unmatched u
    fails 'cannot share {} with FASTA' GATT s.fa q.fq --split '{}'
    fails 'gives lines of text' -S GATT s.fa notes.txt
    fails 'cannot share' -S GGCTT s.fa q.fq --unmatched -
    [[ ! -e o && ! -e u && ! -e GATT ]]
}

@test "files of two formats may be searched together, as long as their records stay apart" {
    printf '@s\nGATTACA\n+\nIIIIIII\n' >q.fq
    quietly '>s;GATTACAGGCTTAACC' -S GGCTT q.fq s.fa q.fq --unmatched rest.fq
    cat q.fq q.fq | cmp - rest.fq
    quietly 'GATT;GATT' -ho GATT s.fa q.fq
    fails 'q.fq: this gives FASTQ' --paired GATT s.fa q.fq
    quietly '' --paired GATT s.fa q.fq --out 1.fa --out 2.fq
    cmp s.fa 1.fa
    cmp q.fq 2.fq
}

@test "an output whose name promises another format gets a note" {
    notes 'x.fq.gz gets FASTA' -S GATT s.fa --out x.fq.gz
    notes 'x.gb gets FASTA' GATT s.fa --unmatched x.gb
    notes '{}.fastq gets FASTA' GATT s.fa --split '{}.fastq'
    notes 'add -S' GATT s.fa --out x.fa
    notes 'x.bed gets JSON' --json GATT s.fa --out x.bed
    notes 'x.fa gets SAM' --sam GATT s.fa --out x.fa
    for way in -S:x.fa --fasta:x.fasta.gz --bed:x.bed --json:x.json --tsv:x.tsv --sam:x.sam -S:x.txt; do
        quietly '' "${way%:*}" GATT s.fa --out "${way#*:}"
    done
}

@test "a signal names each file that does not appear" {
    mkfifo pipe
    echo old >u.fa
    for signal in TERM HUP USR1; do
        in_background GATT pipe --split 'o/{}.fa' --unmatched u.fa -c --out counts 2>err
        # The pipe opens only once the outputs have.
        { kill -s $signal "$SEARCHER" && ends_with $signal; } >pipe
        same "$(sort err)" "$(printf 'dnagrep: %s, since a signal ended the run early\n' \
            'counts: not written' 'o/{}.fa: no file is written' 'u.fa: left as it was')"
        same "$(ls -A o)$(<u.fa)" old
    done
}

@test "a closed pipe, or a failed write, names each file that does not appear" {
    { yes $'>r\nGATC' 2>/dev/null || :; } | exits 141 dnagrep GATC --unmatched u.fa 2>err | head -1
    same "$(<err)" 'dnagrep: u.fa: not written, since a closed pipe ended the run early'
    fails 'u.fa: not written' GATT s.fa --out /dev/full --unmatched u.fa
    [[ ! -e u.fa ]]
}

@test "if one file cannot be put in place, none is" {
    mkfifo pipe
    echo old >GATT.fa
    in_background -p GATT -p CCCC pipe --split '{}.fa' --unmatched u.fa 2>err
    { mkdir u.fa && cat s.fa; } >pipe
    ends_with 2
    contains "$(<err)" 'u.fa: cannot write: Is a directory' '{}.fa: no file is written'
    same "$(find . -name 'CCCC*' -o -name '.dnagrep*')$(<GATT.fa)" old
}
