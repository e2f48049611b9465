#!/usr/bin/env bats
# The man page, the completions and the documents say what the command does.

load common

# replay PAGE [LIBRARY]: runs each "$ command" in a page's console blocks, in a copy of examples/,
# and compares all that they print with what the page shows. A block that needs an optional library
# names it after "console".
replay() {
    local page command fence='```'
    cp -R "$ROOT/examples/." .
    page=$(sed -n "/^${fence}console${2:+ $2}\$/,/^$fence\$/{/^$fence/!p}" "$1")
    contains "$page" '$ dnagrep'
    while IFS= read -r command; do
        printf '$ %s\n' "$command"
        bash -o pipefail -c "$command" 2>&1 </dev/null || echo "status $?"
    done < <(sed -n 's/^\$ //p' <<<"$page") >replayed
    same "$(<replayed)" "$page"
}

# The record, start, end, strand and letters of each hit: seqkit's, and then dnagrep's.
their_hits() {
    awk -F '\t' 'NR > 1 { print $1, $5, $6, $4, $7 }' theirs | sort
}

our_hits() {
    awk -F '\t' 'NR > 1 { print $2, $3, $4, $5, $8 }' ours | sort
}

# The name, errors and CIGAR of each of seqkit's hits, worked out from its pattern and letters.
their_errors() {
    awk -F '\t' 'NR > 1 {
        errors = run = 0
        cigar = ""
        for (at = 1; at <= length($3); at++) {
            step = substr($3, at, 1) == substr($7, at, 1) ? "=" : "X"
            errors += step == "X"
            if (run > 0 && step != last) { cigar = cigar run last; run = 0 }
            last = step
            run++
        }
        print $2, errors, cigar run last
    }' theirs
}

# seqkit has each stretch once a strand, and dnagrep has the + one.
once_for_both_strands() {
    same "$(our_hits)" "$(their_hits | grep ' + ')"
    same "$(our_hits | cut -d ' ' -f 1-3)" "$(their_hits | grep ' - ' | cut -d ' ' -f 1-3)"
}

one_product_named_by_its_place() {
    local id start product
    IFS=$'\t' read -r id product _ < <(seqkit fx2tab --only-id theirs)
    start=$(($(seqkit seq -s -w0 lambda.fa | grep -ob "$product" | cut -d : -f 1) + 1))
    same "$(<ours)" ">$id:$start-$((start + ${#product} - 1))(+)"$'\n'"$product"
}

# outputs_relate NOTE: the files `ours` and `theirs` differ just as the table's last column says.
outputs_relate() {
    case $1 in
    same) diff theirs ours ;;
    'with the column after the line number') sed 's/:/:1:/' theirs | diff - ours ;;
    'with the sites that span two lines')
        seqkit seq -s -w0 lambda.fa | grep -o "$(head -1 theirs)" | diff - ours
        (($(wc -l <ours) > $(wc -l <theirs)))
        ;;
    'valid FASTQ, with no '*) grep -vx -e -- theirs | diff - ours ;;
    'other columns') same "$(our_hits)" "$(their_hits)" ;;
    *'a palindrome once'* | *'on both strands once') once_for_both_strands ;;
    'with errors and a CIGAR'*)
        same "$(our_hits)" "$(their_hits)"
        same "$(awk -F '\t' 'NR > 1 { print $7, $6, $9 }' ours)" "$(their_errors)"
        ;;
    'every product up to that length, named by its place') one_product_named_by_its_place ;;
    *) echo "nothing checks the note: $1" && return 1 ;;
    esac
}

@test "the man page and the completions are in step with the option table" {
    for file in man/dnagrep.1 completions/{dnagrep.bash,_dnagrep,dnagrep.fish}; do
        "${DNAGREP_GENERATOR:-$ROOT/build/tools/generate}" <"$ROOT/$file" >generated
        diff "$ROOT/$file" generated
    done
}

@test "the man page is clean, and has every option of --help" {
    mandoc -Tlint "$ROOT/man/dnagrep.1"
    page=$(mandoc -Tascii "$ROOT/man/dnagrep.1" | sed 's/.\x08//g')
    mapfile -t options < <(dnagrep --help | grep -o -- '--[a-z][a-z0-9-]*')
    contains "$page" --mismatches "${options[@]}"
}

@test "every example in the cookbook prints what it shows" {
    replay "$ROOT/docs/cookbook.md"
}

@test "every example of the index and of repeats prints what it shows" {
    needs_library divsufsort
    replay "$ROOT/docs/cookbook.md" divsufsort
}

@test "each grep and seqkit command gives what the dnagrep command beside it gives" {
    cp -R "$ROOT/examples/." .
    rows=0
    while IFS='`' read -r _ their_command _ our_command note; do
        echo "$their_command"
        bash -c "$their_command" >theirs 2>/dev/null </dev/null
        bash -c "$our_command" >ours </dev/null
        [[ -s theirs && -s ours ]]
        outputs_relate "${note:3:-2}"
        rows=$((rows + 1))
    done < <(grep -E '^\| .(z?grep|seqkit) ' "$ROOT/docs/from-grep-and-seqkit.md")
    ((rows > 15))
}

@test "the demo finds lambda's five EcoRI sites" {
    "$ROOT/examples/demo" >shown
    same "$(grep $'\tGAATTC\t' shown | grep -o ':[0-9]*' | xargs)" \
        ':21226 :26104 :31747 :39168 :44972'
}

@test "the README's picture shows what the command prints" {
    "$ROOT/tools/draw_picture.py" >picture.svg
    diff "$ROOT/docs/picture.svg" picture.svg
}

@test "links between the documents lead somewhere" {
    for page in "$ROOT"/{README.md,docs/*.md,examples/README.md}; do
        while read -r target; do
            ls "$(dirname "$page")/$target"
        done < <(grep -oP '\]\(\K[^):#]+(?=[)#])' "$page")
    done
}
