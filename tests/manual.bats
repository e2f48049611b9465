#!/usr/bin/env bats
# The man page, the completions and the documents say what the command does.

load common
load other_tools

export PYTHONPATH=${DNAGREP_SITE:-$ROOT/build/site} PYTHONDONTWRITEBYTECODE=1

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
        acts_on_status bash -o pipefail -c "$command" 2>&1 </dev/null || echo "status $?"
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

@test "the cookbook shows the Python example as it is, and that example notices a failure" {
    contains "$(<"$ROOT/docs/cookbook.md")" "$(<"$ROOT/examples/read_hits.py")"
    run -1 python3 "$ROOT/examples/read_hits.py" "$ROOT/examples/primers.csv" absent.fa
    contains "$output" 'absent.fa: No such file'
}

@test "the Python in the README and in the page on programs prints what it shows" {
    ln -s "$ROOT/examples" examples
    for page in README.md docs/programs.md; do
        sed '/^```/s/.*//' "$ROOT/$page" >session.txt
        python3 -W error -m doctest -v session.txt >tried
        grep -qE '^[1-9][0-9]* passed' tried
    done
}

@test "every example of the index and of repeats prints what it shows" {
    needs_library divsufsort
    replay "$ROOT/docs/cookbook.md" divsufsort
}

@test "each grep and seqkit command gives what the dnagrep command beside it gives" {
    rows_hold grep 15
    rows_hold seqkit 16
}

@test "the demo finds lambda's five EcoRI sites" {
    "$ROOT/examples/demo" >shown
    same "$(grep $'\tGAATTC\t' shown | grep -o ':[0-9]*' | xargs)" \
        ':21226 :26104 :31747 :39168 :44972'
}

@test "the README's first searches find something" {
    ln -s "$ROOT/examples" examples
    mapfile -t commands < <(sed -n 's|^\./dnagrep |dnagrep |p' "$ROOT/README.md")
    same "${#commands[@]}" 3
    for command in "${commands[@]}"; do
        bash -c "$command" >found 2>said
        [[ -s found && ! -s said ]]
    done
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
