#!/usr/bin/env bats
# What goes wrong around a search ends it promptly, with the right status and the cause.
# shellcheck disable=SC2154 # `run --separate-stderr` sets stderr

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    fastq a=CCGAATTCCC b=GAATTCTT >reads.fq
}

promptly() {
    timeout 60 dnagrep "$@"
}

# within KIBIBYTES ARGUMENT...
within() (
    ulimit -v "$1"
    promptly -j2 "${@:2}"
)

# many_reads COUNT
many_reads() {
    yes "$(fastq r=CCGAATTCCCAAGGTTACGATCAGCATCAGCACTACGA)" | head -n $((4 * $1))
}

# endless TEXT: the text, and then a line that never ends.
endless() {
    printf %b "$1"
    tr '\0' A </dev/zero
}

# cuts_are_faults COMMAND [WHOLE]: its output, cut at any byte past the magic number, but for that
# many cuts which leave the data whole.
cuts_are_faults() {
    local size
    "$1" -c <reads.fq >whole
    size=$(wc -c <whole)
    for ((length = 4; length < size; length++)); do head -c "$length" whole >"cut$length"; done
    run -2 --separate-stderr promptly GAATTC cut*
    same "$(grep -c '^dnagrep: cut[0-9]*: byte .* truncated$' <<<"$stderr")" $((size - 4 - ${2:-0}))
    { head -c $((size / 2)) whole && printf '\125\252' && tail -c +$((size / 2 + 3)) whole; } >changed
    { cat whole && echo more; } >followed
    for file in changed followed; do
        run -2 --separate-stderr promptly GAATTC "$file"
        contains "$stderr" "$file: byte " corrupt
    done
}

@test "cut or corrupt gzip" {
    cuts_are_faults gzip
}

@test "cut or corrupt BGZF" {
    cuts_are_faults bgzip 1
    { head -c -28 whole && head -c 512 /dev/zero; } >zeros
    run -2 dnagrep -c GAATTC zeros
    contains "$output" 'lacks its end marker'
}

@test "cut or corrupt zstd" {
    needs_library zstd
    cuts_are_faults zstd
}

@test "cut or corrupt xz" {
    needs_library lzma
    cuts_are_faults xz
}

@test "cut or corrupt bzip2" {
    needs_library bz2
    cuts_are_faults bzip2
}

@test "the results before a fault come first, and the next file is still searched" {
    { cat reads.fq && printf '@c\nGAATTC\n+\nIII\n' && cat reads.fq; } >short.fq
    run -2 dnagrep -o GAATTC short.fq reads.fq
    same "$(cut -d: -f1 <<<"$output" | xargs)" 'short.fq short.fq dnagrep reads.fq reads.fq'
    contains "$output" 'short.fq: line 9: FASTQ record c has 6 letters but 3 qualities'
}

@test "a cut is a fault in UTF-16, in GenBank, and after nothing but blank lines" {
    printf '\377\376>\0a\0\n\0A' >wide.fa
    printf 'LOCUS       a 6 bp\nORIGIN\n  1 gaattc\n' >open.gb
    echo | gzip | head -c -3 >blank.fa.gz
    for file in wide.fa open.gb blank.fa.gz; do
        run -2 dnagrep GAATTC "$file"
        contains "$output" "dnagrep: $file: " truncated
    done
}

@test "a file that shrinks while it is read" {
    many_reads 200000 >big.fq
    # The search cannot get far while nobody reads its output.
    shrink() {
        promptly -j1 -S GAATTC big.fq | { read -r && : >big.fq && cat >/dev/null; }
        return "${PIPESTATUS[0]}"
    }
    run -2 shrink
    contains "$output" 'big.fq: the file shrank'
}

@test "a missing file, a folder and a link loop are each named" {
    mkdir folder
    ln -s loop loop
    run -2 --separate-stderr dnagrep -c GAATTC missing folder loop reads.fq
    contains "$output" reads.fq:2
    contains "$stderr" 'missing: No such file' 'folder: Is a directory' 'loop: Too many levels'
}

@test "unreadable files and folders are named" {
    mkdir -p top/shut
    cp reads.fq top/open.fq
    cp reads.fq top/shut.fq
    chmod 0 top/shut*
    [[ ! -r top/shut.fq ]] || skip 'this user can read anything'
    run -2 dnagrep -rl GAATTC top
    chmod 700 top/shut
    contains "$output" top/open.fq 'top/shut: Permission denied' 'top/shut.fq: Permission denied'
}

@test "-r passes over link loops and FIFOs" {
    mkdir top
    cp reads.fq top
    ln -s ../top top/again
    mkfifo top/fifo
    run -0 promptly -rl GAATTC top
    same "$output" top/reads.fq
}

@test "mates come from two FIFOs that one program opens before it writes" {
    mkfifo one two
    timeout 60 sh -c 'exec 4>one 5>two; cat reads.fq >&4; cat reads.fq >&5' 3>&- &
    run -0 promptly --paired -c GAATTC one two
    contains "$output" 2
}

@test "a pause in a pipe does not change how it is read" {
    run -0 promptly -c GAATTC < <(echo My clones && sleep 0.7 && fasta a $'CCGAA\nTTCCC')
    same "$output" 1
    run -0 promptly -c GAATTC < <(printf 'My clones\n>a\nCCGAA\n' && sleep 0.7 && echo TTCCC)
    same "$output" 1
    run -0 promptly -c GAATTC < <(printf '>\0a\0\n' && sleep 0.1 && printf '\0%s' G A A T T C $'\n' '')
    same "$output" 1
    run -2 promptly GAATTC < <(printf CR && sleep 0.1 && printf 'AM\3\0\0')
    contains "$output" 'a CRAM file'
}

@test "a hit is answered while its pipe stays open" {
    printf '>a\nGAATTC\n>b\n' >two.fa
    echo 'a GAATTC line' >line.txt
    gzip <reads.fq >reads.gz
    for file in two.fa reads.fq line.txt reads.gz; do
        mkfifo "$file.pipe"
        exec 4<>"$file.pipe"
        cat "$file" >&4
        run -0 promptly -q GAATTC "$file.pipe"
        exec 4>&-
    done
}

@test "a full disk" {
    [[ -w /dev/full ]] || skip 'no /dev/full'
    run -2 sh -c 'dnagrep GAATTC reads.fq >/dev/full'
    contains "$output" '(standard output): cannot write: No space left'
    run -2 dnagrep --out /dev/full GAATTC reads.fq
    contains "$output" '/dev/full: cannot write: No space left'
}

@test "a write that fails leaves no output, and spares the file it would replace" {
    many_reads 2000 >many.fq
    mkdir out
    echo old >out/hits.fq
    run -2 sh -c 'ulimit -f 8; dnagrep -S --out out/hits.fq --unmatched out/rest.fq GAATTC many.fq'
    contains "$output" 'out/hits.fq: cannot write: File too large'
    same "$(ls -A out) $(<out/hits.fq)" 'hits.fq old'
}

@test "a closed pipe ends the run quietly, even if its signal is ignored" {
    into_head() {
        yes GAATTC 2>/dev/null | promptly AAT | head -1
        return "${PIPESTATUS[1]}"
    }
    ignoring() {
        trap '' PIPE
        into_head
    }
    for way in into_head ignoring; do
        run -141 "$way"
        contains "$output" 1:2:GAATTC
        same "$(grep -vc 'note\|--dna' <<<"$output")" 1
    done
}

@test "with standard error closed, no warning lands in the output file" {
    printf '>a\nCC>b\nGAATTC\n' >joined.fa
    dnagrep -o --out hits GAATTC <joined.fa 2>&-
    same "$(<hits)" GAATTC
}

@test "Ctrl-C or a kill leaves no output, and spares the file it would replace" {
    mkdir out
    mkfifo pipe
    echo old >out/hits.fq
    for signal in INT KILL; do
        in_background -S --out out/hits.fq --unmatched out/rest.fq.gz GAATTC pipe
        # This is more than a pipe holds, so the search is well under way when it has been sent.
        { many_reads 50000 && kill -s "$signal" "$SEARCHER"; } >pipe
        ends_with "$signal"
        same "$(ls -A out) $(<out/hits.fq)" 'hits.fq old'
    done
}

@test "an output keeps the mode of the file it replaces, and the link that leads to it" {
    echo old >real
    chmod 600 real
    ln -s real link
    dnagrep -S --out link GAATTC reads.fq
    cmp real reads.fq
    same "$(find link -type l) $(find real -perm 600)" 'link real'
}

@test "an output that is an input, or that has no folder, is refused" {
    run -2 dnagrep -S --out reads.fq GAATTC reads.fq
    contains "$output" 'also an output'
    run -2 dnagrep --out none/hits GAATTC reads.fq
    contains "$output" 'none/hits: cannot write: No such file'
}

@test ".gz output is BGZF, the same for any number of threads" {
    many_reads 30000 >many.fq
    dnagrep -j1 -S --out one.gz --unmatched none.gz GAATTC many.fq
    dnagrep -j3 -S --out three.gz GAATTC many.fq
    cmp one.gz three.gz
    bgzip -t one.gz
    gzip -dc one.gz | cmp - many.fq
    bgzip -c </dev/null | cmp - none.gz
}

@test ".zst output is read back by zstd" {
    needs_library zstd
    many_reads 30000 >many.fq
    dnagrep -j3 -S --out all.zst --unmatched none.zst GAATTC many.fq
    zstd -qt none.zst
    zstd -dc all.zst none.zst | cmp - many.fq
}

@test "running out of memory is a message, and leaves no output" {
    needs_memory_limits
    for start in 'a line ' '@r\nA\n+\nI\n@long\n' '>long\n'; do
        run -2 within 100000 -S --out hits GAATTC < <(endless "$start")
        contains "$output" 'out of memory'
        [[ ! -e hits ]]
    done
}

@test "a header over the limit is refused" {
    needs_memory_limits
    for start in '>a\nA\n>' '@r\nA\n+\nI\n@'; do
        run -2 within 600000 GAATTC < <(endless "$start")
        contains "$output" 'this header is over the limit of 64 MiB'
    done
}

@test "a long header is not copied for every chunk of its record" {
    { endless '>long ' | head -c 4000000 && endless '\n' | head -c 8000000; } >long.fa
    DNAGREP_CHUNK=64 run -1 promptly -c GAATTC long.fa
    same "$output" 0
}

@test "a decompression window over the limit is refused" {
    needs_library zstd
    printf '(\265/\375\0\260\1\0\0' >wide.zst
    run -2 promptly GAATTC wide.zst
    contains "$output" 'window over the limit of 2 GiB'
}

@test "a record on one line may be larger than memory" {
    needs_memory_limits
    run -0 within 64000 --bed GAATTC < <(endless '>long\n' | head -c 100000006 && echo GAATTC)
    same "$output" $'long\t100000000\t100000006\tGAATTC\t0\t+'
}

@test "reserved flags in any gzip header are a fault" {
    for pack in gzip bgzip; do
        $pack -c <reads.fq >sound
        cp sound flagged
        printf '\44' | dd of=flagged bs=1 seek=3 conv=notrunc status=none
        cat sound flagged >second
        gzip <flagged >twice
        for file in flagged second twice; do
            fails 'reserved header flags' -j1 -c GAATTC $file
            DNAGREP_CHUNK=64 fails 'reserved header flags' -j2 -c GAATTC $file
            fails 'reserved header flags' -c GAATTC <(cat $file)
        done
    done
}

@test "a read that never ends is held only once" {
    needs_memory_limits
    run -2 within 1900000 -c GAATTC < <(endless '@r\nA\n+\nI\n@long\n')
    contains "$output" 'line 5: this FASTQ record is over the limit of 1 GiB'
}

@test "records are an error after a pause has made their title text" {
    # The title has a hit, and the rest is sent once that has been printed.
    titled() {
        echo 'Clones with GAATTC'
        until [[ -s hits ]]; do sleep 0.05; done
        cat reads.fq
    }
    exits 2 promptly --line-buffered GAATTC <(titled) >hits 2>err
    contains "$(<err)" 'line 2: records start here' '--input fastq'
}
