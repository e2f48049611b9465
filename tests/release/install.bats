#!/usr/bin/env bats
# Building and installing as users and packagers do.

load ../common
load checkout

# One build serves all the tests.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    clone_project
    build -C checkout
}

setup() {
    cd "$BATS_TEST_TMPDIR" && cp -a "$BATS_FILE_TMPDIR/checkout" .
}

@test "a clone installs under PREFIX, runs with the checkout gone, and uninstalls" {
    prefix="$PWD/my prefix"
    build -C checkout install PREFIX="$prefix"
    same "$(git -C checkout status --porcelain)" ''
    mv checkout elsewhere
    runs_demo "$prefix"
    for file in man/man1/dnagrep.1 bash-completion/completions/dnagrep \
        zsh/site-functions/_dnagrep fish/vendor_completions.d/dnagrep.fish; do
        [[ -s $prefix/share/$file ]]
    done
    build -C elsewhere uninstall PREFIX="$prefix"
    same "$(find "$prefix" ! -type d -o -name dnagrep)" ''
}

# finds_primer PROGRAM EXAMPLES: a build of find_primer.c gives the command's hits.
finds_primer() {
    dnagrep --tsv -k 1 GGGCGGCGAC "$2/lambda.fa" >hits.tsv
    awk -F '\t' -v OFS='\t' 'NR == 1 { for (n = 1; n <= NF; n++) at[$n] = n; next }
        { print $at["record"], $at["start"] - 1, $at["end"], $at["strand"], $at["match"] }' \
        hits.tsv >expected
    [[ -s expected ]]
    "$1" GGGCGGCGAC "$2/lambda.fa" >found
    diff expected found
    same "$("$1" GGGCGGCGAC absent.fa 2>&1 || echo "status $?")" \
        $'find_primer: absent.fa: No such file or directory\nstatus 2'
}

@test "the example is built against the installed library, shared and static" {
    build -C checkout install PREFIX="$PWD/prefix" LIBDIR="$PWD/lib64" INCLUDEDIR="$PWD/headers"
    rm -rf checkout
    examples=prefix/share/doc/dnagrep/examples
    local -x PKG_CONFIG_LIBDIR=$PWD/lib64/pkgconfig
    same "$(pkg-config --modversion dnagrep)" "$(dnagrep --version | sed -n '1s/dnagrep //p')"

    read -ra flags < <(pkg-config --cflags --libs dnagrep)
    cc "$examples/find_primer.c" "${flags[@]}" -o shared
    contains "$(readelf -d shared)" '[libdnagrep.so.0]'
    LD_LIBRARY_PATH=$PWD/lib64 finds_primer ./shared "$examples"

    rm lib64/libdnagrep.so*
    read -ra flags < <(pkg-config --static --cflags --libs dnagrep)
    cc "$examples/find_primer.c" "${flags[@]}" -o static
    finds_primer ./static "$examples"
}

@test "the header compiles as C99, C11 and C++11, and C++ links with it" {
    strict=(-pedantic -Wall -Wextra -Wshadow -Werror -Icheckout/include)
    printf '#include <dnagrep.h>\nint main(void) { return !*dnagrep_version(); }\n' >client.c
    cc -std=c99 "${strict[@]}" -fsyntax-only client.c
    cc -std=c11 "${strict[@]}" -fsyntax-only client.c
    c++ -std=c++11 "${strict[@]}" -x c++ client.c -Lcheckout/build -ldnagrep -o client
    LD_LIBRARY_PATH=checkout/build ./client
}

@test "both forms of the library export the header's functions, and nothing else" {
    declared=$(cc -E -P checkout/include/dnagrep.h | grep -oE 'dnagrep_\w+\(' | tr -d '(' | sort)
    contains "$declared" dnagrep_compile dnagrep_next
    same "$(nm -g --defined-only checkout/build/libdnagrep.a | awk 'NF == 3 { print $3 }' | sort)" "$declared"
    same "$(nm -D --defined-only checkout/build/libdnagrep.so | awk '{ print $3 }' | sort)" "$declared"
}

@test "the library cannot print or exit, and its one variable is each thread's own" {
    nm -u checkout/build/libdnagrep.a | awk 'NF == 2 { print $2 }' >used
    nm -Du checkout/build/libdnagrep.so | awk '{ sub(/@.*/, ""); print $2 }' >>used
    grep -qx malloc used
    printing='std(out|err)|v?[fd]?printf|f?put(s|c|char)|f?write|perror|v?(err|warn)x?|error|syslog'
    ending='exit|Exit|quick_exit|abort|assert.*|raise|kill|signal|sigaction'
    run -1 grep -xE "_*($printing|$ending)(_chk)?" used

    # Tables of pointers lie in .data.rel.ro, which only the loader writes.
    size -A checkout/build/libdnagrep.a >sections
    same "$(awk '/^\.t?(data|bss)/ && !/^\.data\.rel\.ro/ && $2 > 0 { print $1, $2 }' sections)" \
        ".tbss.innermost $(($(getconf LONG_BIT) / 8))"
}

@test "a form of the library that the tools cannot make is left out, unless it is asked for" {
    rm checkout/build/libdnagrep.*
    # This code can go into a program, but not into a shared object.
    echo '_Thread_local int count; int counted(void) { return count; }' >fixed.c
    cc -ftls-model=local-exec -c fixed.c
    tools=(OBJCOPY=false LDLIBS="$PWD/fixed.o")
    run -0 build -C checkout install PREFIX="$PWD/prefix" "${tools[@]}"
    contains "$output" 'note: libdnagrep.a cannot be made'
    [[ ! -e prefix/lib/libdnagrep.a ]]
    if [[ $(uname -m) == x86_64 ]]; then
        contains "$output" 'note: libdnagrep.so.0 cannot be made'
        same "$(ls prefix/lib)" pkgconfig
    fi
    runs_demo "$PWD/prefix"
    run -2 build -C checkout library "${tools[@]}"

    build -C checkout install PREFIX="$PWD/bare" LIBRARY=
    same "$(ls bare)" $'bin\nshare'
}

@test "the tarball holds the whole project" {
    build -C checkout dist
    same "$(tar -tzf checkout/dnagrep-*.tar.gz | grep -v '/$' | cut -d/ -f2- | sort)" \
        "$(git -C checkout ls-files | sort)"
}

@test "a build follows the configuration, and redoes nothing when that is unchanged" {
    cd checkout
    build WITHOUT=zstd
    [[ $(watched ./dnagrep --version) != *zstd* ]]
    build LDFLAGS=-Wl,-rpath,/marker
    same "$(watched ./dnagrep --version)" "$(dnagrep --version)"
    contains "$(readelf -d dnagrep)" /marker
    same "$(make CFLAGS=-O0 LDFLAGS=-Wl,-rpath,/marker | grep -cE 'CC|LD')" 0
    contains "$(make CFLAGS='-O0 -g' build/src/command/main.o)" 'CC build/src/command/main.o'
}

@test "a test program is built from the objects that are there" {
    make -C checkout CFLAGS=-O0 build/tests/unit/gzip_test >log
    contains "$(<log)" 'LD build/tests/unit/gzip_test'
    run -1 grep 'CC build/src' log
}

@test "the tarball installs under DESTDIR, and gives a package that names its libraries" {
    build -C checkout dist
    mkdir -p source/build
    tar -xzf checkout/dnagrep-*.tar.gz -C source --strip-components=1
    # The sources are the clone's, so its objects save compiling them all again.
    cp -a checkout/build source/build/deb
    build -C source deb
    build -C source install BUILD=build/deb DESTDIR="$PWD/stage" PREFIX=/opt/dna
    mv source/dnagrep_*.deb package.deb
    rm -rf checkout source
    runs_demo "$PWD/stage/opt/dna"

    contains "$(dpkg-deb -f package.deb Depends)" libc6 libpcre2-8-0 libbsd0
    same "$(dpkg-deb -f package.deb Version)" "$(dnagrep --version | sed -n '1s/dnagrep //p')"
    same "$(dpkg-deb -c package.deb | grep -vc ' root/root ')" 0
    dpkg --dry-run --force-not-root --log=/dev/null -i package.deb
    dpkg-deb -x package.deb root
    runs_demo "$PWD/root/usr"
    [[ -s root/usr/share/man/man1/dnagrep.1.gz ]]
    contains "$(<root/usr/share/doc/dnagrep/copyright)" 'no licence file' NC_001416.1 bowtie2-examples
    grep -q ' usr/share/doc/dnagrep/copyright$' <(dpkg-deb -I package.deb md5sums)
    same "$(dpkg-deb -I package.deb triggers)" 'activate-noawait ldconfig'
    same "$(dpkg-deb -I package.deb shlibs)" "libdnagrep 0 dnagrep (>= $(dpkg-deb -f package.deb Version))"
    libraries=$PWD/root/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
    [[ -s $libraries/libdnagrep.a && -s $libraries/pkgconfig/dnagrep.pc ]]
    cc -Iroot/usr/include root/usr/share/doc/dnagrep/examples/find_primer.c "$libraries/libdnagrep.so" \
        -Wl,-rpath,"$libraries" -o find_primer
    finds_primer ./find_primer root/usr/share/doc/dnagrep/examples
    completion=$(cd root && find . -name _dnagrep)
    contains "$(zsh -fc 'print -l $^fpath/_dnagrep')" "${completion#.}"
}

@test "the package's copyright file is right that the project has no licence file" {
    same "$(git -C checkout ls-files | grep -iE '^(licen[cs]e|copying)')" ''
}

@test "a missing library is named, with the command that installs it" {
    mkdir modules
    cp "$(pkg-config --variable=pcfiledir zlib)/zlib.pc" modules
    PKG_CONFIG_LIBDIR=$PWD/modules run -2 build -C "$ROOT" BUILD="$PWD/build"
    contains "$output" 'cannot find pcre2 libbsd' 'apt-get install libpcre2-dev libbsd-dev'
    run -2 build -C "$ROOT" BUILD="$PWD/build" PKG_CONFIG=absent
    contains "$output" 'cannot find pkg-config'
}

@test "make deps GOAL looks for the libraries after it has installed them" {
    mkdir bin
    cat >bin/dpkg-query <<'END'
#!/bin/sh
[ "$4" = libbsd-dev ] || echo installed
END
    cat >bin/apt-get <<END
#!/bin/sh
echo "\$*" >>"$PWD/apt.log"
END
    cat >bin/pkg-config <<END
#!/bin/sh
[ -e "$PWD/apt.log" ] && exec $(command -v pkg-config) "\$@"
END
    printf '#!/bin/sh\nexec "$@"\n' >bin/sudo
    chmod +x bin/*
    PATH=$PWD/bin:$PATH
    run -2 build -C "$ROOT" BUILD="$PWD/build" "$PWD/build/src/command/main.o"
    build -C "$ROOT" BUILD="$PWD/build" deps "$PWD/build/src/command/main.o"
    [[ -s build/src/command/main.o && $(tail -1 apt.log) == *install*[0-9]' libbsd-dev' ]]
}
