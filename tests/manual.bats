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
    while IFS='`' read -r _ theirs _ ours note; do
        expected=$(bash -c "$theirs" 2>/dev/null </dev/null)
        actual=$(bash -c "$ours" </dev/null)
        [[ -n $expected && -n $actual ]]
        [[ $note != ' | same |' ]] || same "$actual" "$expected"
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
