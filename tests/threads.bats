#!/usr/bin/env bats
# Threads change the time that a search takes, and nothing else.

load common

# A genome of three records, and pairs of reads, each large enough to be shared among threads.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    awk 'function bases(count,  text) {
        while (count--) text = text substr("ACGT", int(rand() * 4) + 1, 1)
        return text
    }
    BEGIN {
        srand(7)
        for (line = 0; line < 15000; line++)
            print (line % 6000 ? "" : ">chr" line "\n") bases(60) >"genome.fa"
        for (read = 0; read < 12000; read++)
            printf "@r%d\n%s\n+\n%s\n", read / 2, bases(70), bases(70) \
                >("reads_" read % 2 + 1 ".fq")
    }'
    gzip -k genome.fa reads_1.fq reads_2.fq
    dnagrep -S N reads_1.fq --no-notes --out blocked_1.fq.gz
    dnagrep -S N reads_2.fq --no-notes --out blocked_2.fq.gz
}

setup() {
    cd "$BATS_TEST_TMPDIR" && ln -s "$BATS_FILE_TMPDIR"/* .
}

# alike ARGUMENT...: any number of threads gives the output and messages that one does, which are
# at least five lines.
alike() {
    local threads
    dnagrep -j1 "$@" &>expected
    (($(wc -l <expected) >= 5))
    for threads in 2 3 8 64; do
        dnagrep -j$threads "$@" 2>&1 | cmp - expected
        DNAGREP_CHUNK=$((3000 + threads)) dnagrep -j$threads "$@" 2>&1 | cmp - expected
    done
}

@test "every number of threads from 1 to 64 prints the same" {
    dnagrep -j1 -e 1 --tsv GAATTCAG reads_1.fq.gz >expected
    for threads in {2..64}; do
        DNAGREP_CHUNK=20000 dnagrep -j"$threads" -e 1 --tsv GAATTCAG reads_1.fq.gz | cmp - expected
    done
}

@test "a genome gives the same on any threads" {
    alike --bed CGCG genome.fa.gz
    alike --circular -e 1 GAATTCAGT genome.fa
    alike -S GAATTC genome.fa
    alike -m 900 'CG[AT]+GC' genome.fa
}

@test "reads and mates give the same on any threads" {
    alike -v -S CGCGC blocked_1.fq.gz
    alike --paired GAATTC reads_1.fq.gz blocked_2.fq.gz
    alike -k 1 --best pattern -p GAATTCAGT -p CCCCGGGGAA reads_2.fq
}

@test "cut and corrupt gzip gives the same results, message and status on any threads" {
    for whole in reads_1.fq.gz blocked_1.fq.gz; do
        head -c 200000 "$whole" >cut.fq.gz
        { cat cut.fq.gz && printf '\377\377\377\377' && tail -c +200005 "$whole"; } >bad.fq.gz
        for file in cut.fq.gz bad.fq.gz; do
            exits 2 alike GAATTC "$file"
        done
    done
}

@test "gzip from a pipe gives what the file does" {
    dnagrep -j1 GAATTC reads_1.fq >expected
    for threads in 1 2 9; do
        dd status=none bs=5000 if=reads_1.fq.gz | dnagrep -j$threads GAATTC | cmp - expected
    done
}

@test "-m ends a search of a pipe that stays open" {
    for file in reads_1.fq reads_1.fq.gz; do
        mkfifo "$file.pipe"
        exec {writer}<>"$file.pipe"
        cat "$file" >&"$writer" 3>&- &
        run -0 timeout 60 dnagrep -j4 -m 3 GAATTC "$file.pipe"
        kill $! 2>/dev/null || true
        exec {writer}>&-
        same "$output" "$(dnagrep -j1 -m 3 GAATTC reads_1.fq)"
    done
}

@test "-j bounds all threads, those that inflate and compress too" {
    [[ -d /proc/self/task && -z ${TSAN_OPTIONS-} ]] || skip "threads cannot be counted"
    mkfifo first second
    in_background -j3 --paired -v AAAAAAAAAAAAA first second --out 1.fq.gz --out 2.fq.gz
    exec {first}>first {second}>second
    # A pipe holds at most 1 MiB, so the search is well under way when these end.
    cat blocked_1.fq.gz{,,,,,,,,,,,} >&"$first" 3>&- &
    cat blocked_2.fq.gz{,,,,,,,,,,,} >&"$second"
    wait $!
    local tasks=(/proc/"$SEARCHER"/task/*)
    exec {first}>&- {second}>&-
    ends_with 0
    ((${#tasks[@]} > 1 && ${#tasks[@]} <= 3))
    gzip -dc 2.fq.gz | cmp - <(cat reads_2.fq{,,,,,,,,,,,})
}

@test "DNAGREP_TIMING tells the serial time and the processor time" {
    DNAGREP_TIMING=1 dnagrep -j2 -c GAATTC genome.fa >out 2>err
    same "$(<out)" 3
    grep -Eqx 'dnagrep: timing: [0-9.]+ s serial of [0-9.]+ s of work' err
}
