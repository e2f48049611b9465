#!/usr/bin/env bats
# --include, --exclude, --exclude-dir, -R, -a, -I and -Z, against GNU grep.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir -p top/{sub/deep,.git,other} outside
    for file in top/{a.txt,b.log,.hidden.txt,sub/a.txt,sub/deep/c.log,.git/d.txt} outside/e.txt; do
        echo needle >"$file"
    done
    printf 'needle\0\nmore needle\n' >top/binary.txt
    ln -s ../../outside top/other/folder
    ln -s ../a.txt top/other/link.txt
    ln -s .. top/sub/loop
}

like_grep() {
    local theirs=0
    grep "$@" >"$BATS_TEST_TMPDIR/theirs" 2>/dev/null || theirs=$?
    exits "$theirs" dnagrep -N "$@" >"$BATS_TEST_TMPDIR/ours" 2>/dev/null
    diff -a <(sort "$BATS_TEST_TMPDIR/theirs") <(sort "$BATS_TEST_TMPDIR/ours")
}

@test "globs choose files within directories, and the last that matches wins" {
    like_grep -rl --include '*.txt' needle top
    like_grep -rl --exclude '*.txt' needle top/
    like_grep -rl --include '*.txt' --exclude 'a.*' needle top
    like_grep -rl --exclude 'a.*' --include '*.txt' needle top
    like_grep -rl --include '[ab].*' --include 'c.???' needle top
    like_grep -rl --include 'sub/*' needle top
    like_grep -rl --exclude-dir .git --exclude-dir 'd*/' needle top
    cd top && like_grep -rl --exclude-dir '.*' needle
}

@test "globs choose operands by their ends" {
    like_grep --exclude 'sub/*.txt' needle top/a.txt top/sub/a.txt
    like_grep --include '*.log' needle top/a.txt top/b.log
    like_grep --exclude '*.txt' needle top/a.txt missing.txt
    like_grep -r --exclude-dir sub needle top/sub outside
    like_grep --exclude-dir sub needle top/sub top/a.txt
    same "$(echo needle | dnagrep -N --include '*.fa' needle)" needle
}

@test "-R follows links, but not round a loop" {
    like_grep -Rl needle top
    like_grep -rl needle top
    ln -s nowhere top/dangling
    like_grep -Rl needle top
    cd top && like_grep -Rl needle
}

@test "-a prints a binary file's lines, -I takes it to have none, and -Z is --null" {
    printf 'PK\3\4\0needle\n' >top/archive.zip
    for option in -a -I -Ia -aI; do
        for output in -H -c -l -L -v; do
            like_grep -r "$option" "$output" needle top
        done
    done
    like_grep -Zl needle top/a.txt top/b.log
    like_grep -Z needle top/a.txt top/b.log
}
