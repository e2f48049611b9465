# Helpers that run the rows of docs/from-other-tools.md, and check what each row says.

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

# EMBOSS gives the higher position first for a translated hit on the - strand.
same_places_as_emboss() {
    same "$(awk -F '\t' 'NR > 1 { print $3, $4, $5 }' ours | sort)" \
        "$(awk -F '\t' '$2 ~ /^[0-9]/ { print ($2 < $3 ? $2 " " $3 : $3 " " $2), $5 }' theirs | sort)"
}

# outputs_relate NOTE: the files `ours` and `theirs` differ just as the table's last column says.
outputs_relate() {
    case $1 in
    same) diff theirs ours ;;
    'the same lines, sorted') LC_ALL=C sort theirs | diff - ours ;;
    'the same files') diff -r their_split split ;;
    'the same places'*) same_places_as_emboss ;;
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

# rows_hold PROGRAM_REGEX COUNT [OPTIONS]: checks the COUNT rows of those programs, which are run
# with OPTIONS added.
rows_hold() {
    local their_command our_command note rows=0
    cp -R "$ROOT/examples/." .
    while IFS='`' read -r _ their_command _ our_command note; do
        echo "$their_command"
        rm -rf split their_split
        mkdir split
        bash -c "$their_command ${3-}" >theirs 2>/dev/null </dev/null
        mv split their_split
        bash -c "$our_command" >ours </dev/null
        [[ -s theirs && -s ours || -s split/unknown.fq ]]
        outputs_relate "${note:3:-2}"
        rows=$((rows + 1))
    done < <(grep -E "^\| .($1) " "$ROOT/docs/from-other-tools.md")
    same "$rows" "$2"
}
