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
    same "$(find "$prefix" -type f -o -name dnagrep)" ''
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
