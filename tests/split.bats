#!/usr/bin/env bats
# --split and --trim.

load common
load replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\t%s\n' s1 AAAACC s2 AAAAGG 's 3/x' CGCGTA unused TCTCTC >codes.tsv
    fastq r1=AAAACCTTGG tie=AAAACGTTTT r3=CGCGTTCACA none=GGGGGGGGGG r5=AAAACCA >r.fq
    search=(-f codes.tsv -k 1 --window 1:6 --strand +)
}

# many_codes COUNT: different barcodes of eight letters, and a read for each.
many_codes() {
    printf '%s\n' {A,C,G,T}{A,C,G,T}{A,C,G,T}{A,C,G,T}{A,C,G,T}{A,C,G,T}{A,C,G,T}A | sed "$1q" >letters
    awk '{ print ">n" NR; print }' letters >many.fa
    awk '{ print "@r" NR; print $0 "TT"; print "+"; print "IIIIIIIIII" }' letters >many.fq
}

@test "each read goes to its barcode's file, and every name has one" {
    notes '1 of 5 records are tied' "${search[@]}" --trim before --split 'o/p/{}.fq' --unmatched o/rest.fq r.fq
    same "$(cd o/p && echo *)" 's1.fq s2.fq s_3_x.fq unused.fq'
    same "$(cat o/p/s1.fq)" "$(fastq r1=TTGG r5=A)"
    same "$(cat o/p/s_3_x.fq o/p/s2.fq o/p/unused.fq)" "$(fastq r3=CACA)"
    same "$(cat o/rest.fq)" "$(fastq tie=AAAACGTTTT none=GGGGGGGGGG)"
}

@test "compressed files are valid, and the same bytes however the work is divided" {
    needs_library zstd
    yes "$(<r.fq)" | sed 100000q >big.fq
    for ending in gz zst; do
        dnagrep -j1 "${search[@]}" --split "one/{}/reads.fq.$ending" big.fq
        DNAGREP_CHUNK=4000 dnagrep -j3 "${search[@]}" --split "three/{}/reads.fq.$ending" big.fq
    done
    diff -r one three
    same "$(bgzip -dc one/s1/reads.fq.gz 2>&1 | wc -l) $(zstd -dc one/s1/reads.fq.zst | wc -l)" '40000 40000'
    same "$(bgzip -dc one/unused/reads.fq.gz 2>&1)$(zstd -dc one/unused/reads.fq.zst 2>&1)" ''
}

@test "mates stay together, and only one with a best hit is trimmed" {
    fastq p/1=AAAACTGG q/1=TTTTTTTT t/1=AAAACCG u/1=AAAACCG >1.fq
    fastq p/2=CGCGTAGG q/2=AAAACCTT t/2=CGCGTAG u/2=AAAACCT >2.fq
    replay "${search[@]}" --paired 1.fq 2.fq --trim before --split 'o/{}_1.fq' --split 'o/{}_2.fq' --unmatched u.fq
    same "$(cat o/s_3_x_[12].fq)" "$(fastq p/1=AAAACTGG p/2=GG)"
    same "$(cat o/s1_[12].fq)" "$(fastq q/1=TTTTTTTT u/1=G q/2=TT u/2=T)"
    same "$(cat u.fq)" "$(fastq t/1=AAAACCG t/2=CGCGTAG)"
    replay "${search[@]}" --paired 1.fq 2.fq --split 'both/{}.fq'
    same "$(cat both/s_3_x.fq)" "$(fastq p/1=AAAACTGG p/2=CGCGTAGG)"
}

@test "barcodes in headers split by name, once the table's columns are given" {
    fastq 'a 1:N:0:AAAACC=TT' 'b 1:N:0:AAAAGT=GG' >h.fq
    exits 1 notes --pattern-column --by-name -f codes.tsv h.fq
    quietly '' --by-name -k 1 --window -6:-1 -f codes.tsv --pattern-column 2 --name-column 1 --split 'o/{}.fq' h.fq
    same "$(head -qn 1 o/s1.fq o/s2.fq | xargs)" '@a 1:N:0:AAAACC @b 1:N:0:AAAAGT'
}

@test "no name leads out of the template's folder" {
    fasta ../up AAAACC /etc/x CGCGTA .. TCTCTC - GGGGGG $'\xc3\xa9' CACACA >evil.fa
    mkdir in && cd in
    dnagrep -f ../evil.fa --split '{}' ../r.fq
    same "$(find . -type f | sort | xargs)" './- ./_. ./_._up ./__ ./_etc_x'
}

@test "names that would share a file are refused before any input is read" {
    mkfifo silent
    fasta a.b AAAACC A.B CGCGTA >clash.fa
    fails 'would share a file' -f clash.fa --split 'o/{}.fq' silent
    fasta a AAAACC a_2 CGCGTA >mates.fa
    fails 'two outputs' -f mates.fa --interleaved --split 'o/{}.fq' --split 'o/{}_2.fq' silent
    fails 'two outputs' "${search[@]}" --split 'o/{}.fq' --unmatched o/../o/s1.fq silent
    fasta "$(repeated n 300)" AAAACC >long.fa
    fails 'too long' -f long.fa --split 'o/{}.fq' silent
    [[ ! -e o ]]
}

@test "a split never replaces its input, and a failure leaves every file as it was" {
    cp r.fq s1.fq
    fails 'also an output' "${search[@]}" --split '{}.fq' s1.fq
    head -n 6 r.fq >cut.fq
    fails 'no file is written' "${search[@]}" --split '{}.fq' cut.fq
    cmp r.fq s1.fq
    same "$(find . -name '*.fq' -o -name '.dnagrep*' | sort | xargs)" './cut.fq ./r.fq ./s1.fq'
}

@test "a full disk or a kill leaves no file" {
    yes "$(<r.fq)" | sed 100000q >big.fq
    run -2 bash -c "ulimit -f 20; dnagrep ${search[*]} --split 'o/{}.fq' big.fq"
    [[ ! -e o ]]
    mkfifo pipe
    in_background "${search[@]}" --split 'o/{}.fq' pipe
    exec 4>pipe
    cat big.fq >&4
    kill -KILL "$SEARCHER"
    ends_with KILL
    exec 4>&-
    same "$(ls o)" ''
}

@test "ten thousand names need no more than 256 open files" {
    many_codes 10000
    yes "$(tail -n 4 many.fq)" | sed 8000q | cat many.fq - many.fq >all.fq
    (ulimit -n 256 && dnagrep -f many.fa --window 1:8 --strand + --split 'o/{}.fq' all.fq)
    same "$(find o -type f | wc -l) $(cat o/* | wc -l) $(wc -l <o/n10000.fq)" '10000 88000 8008'
    same "$(cat o/n777.fq)" "$(grep -A3 -x @r777 all.fq | grep -vx -- --)"
}

@test "on a terminal a split ends with its counts, and a summary can go beside it" {
    same "$(on_terminal "DNAGREP_CHUNK=64 dnagrep -j2 --no-notes ${search[*]} --split 'o/{}.fq' r.fq")" 'dnagrep: 3 assigned, 1 tied, 1 unmatched'
    quietly 'pattern r.fq;s1 2;s2 0;s 3/x 1;unused 0' "${search[@]}" --no-notes --split 'o/{}.fq' --summary-by file r.fq
}

@test "--trim cuts along the hit's strand, qualities too, and reverses nothing" {
    printf '@%s\n%s\n+\nABCDEFGHI\n' plus TTGACCAAC minus TTGGTCAAC >t.fq
    same "$(replay --trim before GACC t.fq | xargs)" '@plus AAC + GHI @minus TT + AB'
    same "$(replay --trim after GACC t.fq | xargs)" '@plus TT + AB @minus AAC + GHI'
    fastq r=GTCCAAGACCTTGACC >best.fq
    same "$(replay -k 1 --strand + --trim after GACC best.fq)" "$(fastq r=GTCCAA)"
    same "$(replay --strand + --overhang 2 --trim after GACCTT best.fq)" "$(fastq r=GTCCAA)"
}

@test "--trim keeps a record's line ends and width" {
    printf '>r one\r\nAAGA\r\n; a comment\r\nCCtt\r\nTTTT\r\nA\r\n' >w.fa
    same "$(replay --trim before GACC w.fa)" $'>r one\r\nttTT\r\nTTA\r'
    printf '@r\nAAGA\nCCTT\n+r\nABC\nDEFGH' >w.fq
    same "$(replay --trim before GACC w.fq | xargs)" '@r TT +r GH'
    echo 'key: value' >t.txt
    quietly value --trim before ': ' t.txt
}

@test "what cannot go with a split or a trim is refused by name" {
    fails '{}' --split out.fq ACGT r.fq
    fails '--paired' --split '{}.1' --split '{}.2' ACGT r.fq
    fails '--out' --split '{}' --out x ACGT r.fq
    fails '--best pattern' --split '{}' --best pattern ACGT r.fq
    fails '-v' --split '{}' -v ACGT r.fq
    fails '--tsv' --trim before --tsv ACGT r.fq
    fails '--by-name' --trim before --by-name ACGT r.fq
    fails 'features' --trim before GAATTC "$ROOT/examples/plasmid.gb"
}

@test "--trim cuts both parts of a hit that crosses a circle's origin" {
    fasta c TACAGGGGCCCCGAT >c.fa
    quietly '>c;GGGGCCCC' GATTACA --circular --trim after c.fa
    quietly '>c;GGGGCCCC' TGTAATC --circular --trim before c.fa
}
