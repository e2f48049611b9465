#!/usr/bin/env bats
# Installing without root: the static file, its wheel, and pip's build of a checkout.

load ../common
load checkout

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    clone_project
    # This checkout's zig has a cache, which saves building its own start-up code again.
    "$ROOT/tools/install-zig" "$ROOT/build/zig"
    build -C checkout wheel ZIG="$ROOT/build/zig/ziglang/zig"
    # Repositories drop old versions of glibc, so this apt-get only tells what it was asked for.
    mkdir bin
    printf '#!/bin/sh\necho "$*" >asked\n' >bin/apt-get
    chmod +x bin/apt-get
    PATH=$PWD/bin:$PATH build -C checkout glibc-source
    mv checkout/build/static/{dnagrep,THIRD-PARTY-NOTICES,dnagrep-relink.tar.gz,glibc-source} .
    mv checkout/dnagrep-*.whl .
    same "$(git -C checkout status --porcelain)" ''
    rm -rf checkout
    python3 -m venv tools
    tools/bin/pip install --quiet --no-compile --disable-pip-version-check uv
}

# jailed ARGUMENT...: runs the static file in the folder `jail`, which is all that it can see.
jailed() {
    local as_root=()
    ((EUID == 0)) || as_root=(unshare --map-root-user)
    watched "${as_root[@]}" "$(PATH=$PATH:/usr/sbin command -v chroot)" jail /dnagrep "$@"
}

# imports PYTHON: the module works there, on a file that needs another library.
imports() {
    gzip -c "$ROOT/examples/lambda.fa" >lambda.gz
    same "$("$1" -c 'import dnagrep; print(len(dnagrep.Search("GA+TTC").table("lambda.gz")["end"]))')" \
        "$(dnagrep --count-hits GA+TTC lambda.gz)"
}

# passes_pytest PYTHON: the module's tests pass, against the command that came with it.
passes_pytest() {
    DNAGREP='' DNAGREP_SITE='' PYTEST="$1 -m pytest" "$ROOT/tests/python/run"
}

# is_installed PREFIX: the module and the command work, and the manual and completions are there.
is_installed() {
    runs_demo "$1"
    imports "$1/bin/python"
    same "$(watched "$1/bin/dnagrep" --version)" "$(dnagrep --version)"
    cmp "$1/share/man/man1/dnagrep.1" "$ROOT/man/dnagrep.1"
    cmp "$1/share/bash-completion/completions/dnagrep" "$ROOT/completions/dnagrep.bash"
    cmp "$1/share/zsh/site-functions/_dnagrep" "$ROOT/completions/_dnagrep"
    cmp "$1/share/fish/vendor_completions.d/dnagrep.fish" "$ROOT/completions/dnagrep.fish"
}

@test "the static file has every feature in an empty chroot" {
    mkdir jail
    cp "$BATS_FILE_TMPDIR/dnagrep" "$ROOT/examples/lambda.fa" jail
    (
        cd jail
        gzip -k lambda.fa && zstd -q lambda.fa && xz -k lambda.fa && bzip2 -k lambda.fa
        iconv -t UTF-16 lambda.fa >wide.fa
        printf 'name,sequence\n\x80 caf\xe9,GGATCC\n' >legacy.csv
        dnagrep --build-index lambda.fa --out given.dgx
    )
    for command in --version '-j1 GAATTC lambda.fa.'{gz,zst,xz,bz2} '-j4 -e 2 GGGCGGCGACCTCG lambda.fa.gz' \
        'GAATTC wide.fa' '--no-notes -f legacy.csv lambda.fa' 'GGATN{4,9}ATCC lambda.fa' \
        '--repeats longest lambda.fa' '--index given.dgx GAATTC' '--sam GGGCGGCGACCT lambda.fa'; do
        # shellcheck disable=SC2086 # the command is several words
        same "$(jailed $command)" "$(cd jail && dnagrep $command)"
    done
    contains "$(jailed --no-notes --list-patterns -f legacy.csv)" '€ café'
    jailed --build-index lambda.fa
    cmp jail/lambda.fa.dgx jail/given.dgx
    jailed -S GAATTC lambda.fa --out out.fa.zst
    jailed GAATTC lambda.fa --split 'split/{}.fa.gz'
    zstd -dc jail/out.fa.zst | cmp - jail/lambda.fa
    gzip -dc jail/split/GAATTC.fa.gz | cmp - jail/lambda.fa
}

@test "the notices hold each library's copyright file, and the C library's licence" {
    notices=$(<"$BATS_FILE_TMPDIR/THIRD-PARTY-NOTICES")
    for package in lib{c6,pcre2,bsd,isal,deflate,zstd,lzma,bz2,divsufsort}-dev zlib1g-dev; do
        [[ $notices == *"$(<"/usr/share/doc/$package/copyright")"* ]]
    done
    [[ $notices == *"$(</usr/share/common-licenses/LGPL-2.1)"* ]]
}

@test "the notices say what the LGPL asks for, and the source fetched is that of the glibc linked" {
    source=$(dpkg-query -W -f '${source:Package}=${source:Version}\n' libc6-dev | uniq)
    contains "$(head -50 "$BATS_FILE_TMPDIR/THIRD-PARTY-NOTICES")" "$source" 'section 6' \
        "glibc's complete source" dnagrep-relink.tar.gz
    contains "$(<"$BATS_FILE_TMPDIR/glibc-source/asked")" "source --download-only $source"
}

@test "the objects relink to the same program, and with a changed C library" {
    tar -xzf "$BATS_FILE_TMPDIR/dnagrep-relink.tar.gz"
    cmp dnagrep-relink/THIRD-PARTY-NOTICES "$BATS_FILE_TMPDIR/THIRD-PARTY-NOTICES"
    dnagrep-relink/relink
    same "$(watched dnagrep-relink/dnagrep --version)" "$(dnagrep --version)"
    same "$(watched dnagrep-relink/dnagrep --count-hits GAATTC "$ROOT/examples/lambda.fa")" 5
    mkdir changed
    sed 's/No such file or directory/This C library is changed/' "$(cc -print-file-name=libc.a)" \
        >changed/libc.a
    dnagrep-relink/relink -B "$PWD/changed"
    run -2 watched dnagrep-relink/dnagrep GAATTC absent.fa
    contains "$output" 'absent.fa: This C library is changed'
}

@test "Homebrew's notices are found, and a library with none is never passed over in silence" {
    mkdir -p Cellar/pcre2/10.45/lib
    touch Cellar/pcre2/10.45/lib/libpcre2-8.a libown.a
    echo 'Terms of use' >Cellar/pcre2/10.45/LICENCE.md
    run -0 "$ROOT/packaging/notices" --name-missing Cellar/pcre2/10.45/lib/libpcre2-8.a libown.a
    contains "$output" "Homebrew's pcre2/10.45" 'Terms of use' 'libown.a, whose notice was NOT FOUND'
    run -2 "$ROOT/packaging/notices" libown.a
    contains "$output" NOTICES=FILE
}

@test "pip installs the wheel with no compiler, and removes it again" {
    python3 -m venv environment
    PATH=/absent environment/bin/pip install --quiet --no-index "$BATS_FILE_TMPDIR"/dnagrep-*.whl
    is_installed "$PWD/environment"
    cmp environment/bin/dnagrep "$BATS_FILE_TMPDIR/dnagrep"
    cmp environment/lib/*/site-packages/dnagrep-*.dist-info/licenses/THIRD-PARTY-NOTICES \
        "$BATS_FILE_TMPDIR/THIRD-PARTY-NOTICES"
    environment/bin/pip uninstall --quiet --yes dnagrep
    same "$(find environment -type f -path '*dnagrep*')" ''
}

@test "the wheel's module passes its tests, with pandas and polars" {
    python3 -m venv environment
    environment/bin/pip install --quiet --no-compile --disable-pip-version-check pytest pandas polars \
        "$BATS_FILE_TMPDIR"/dnagrep-*.whl
    HAS_FRAMES=yes passes_pytest "$PWD/environment/bin/python"
}

@test "the wheel's module passes its tests on Python 3.6 with glibc 2.17" {
    command -v micromamba >/dev/null || skip 'micromamba fetches those two from conda-forge'
    micromamba create --yes --quiet --no-rc --root-prefix "$PWD/mamba" --prefix "$PWD/old" \
        --override-channels --channel conda-forge python=3.6 pip pytest patchelf sysroot_linux-64=2.17
    glibc=$(echo "$PWD"/old/*/sysroot/lib64)
    python=$PWD/old/bin/python-on-old-glibc
    old/bin/patchelf --set-interpreter "$glibc/ld-2.17.so" --force-rpath \
        --set-rpath "$glibc:$PWD/old/lib" --output "$python" old/bin/python3.6
    same "$("$python" -c 'import os; print(os.confstr("CS_GNU_LIBC_VERSION"))')" 'glibc 2.17'
    "$python" -m pip install --quiet --no-index "$BATS_FILE_TMPDIR"/dnagrep-*.whl
    PYTHON_CASES=20 passes_pytest "$python"
}

@test "musl's loader finds all that its extension needs, and neither extension shows a library" {
    python3 -m zipfile --extract "$BATS_FILE_TMPDIR"/dnagrep-*.whl .
    # In real use, Python has loaded the C library.
    run -127 /lib/ld-musl-*.so.1 --preload libc.so --list dnagrep/musl/_native.abi3.so
    contains "$output" 'PyList_New: symbol not found'
    same "$(grep Error <<<"$output" | grep -vE ': _?Py\w+: symbol not found')" ''
    for extension in dnagrep/{,musl/}_native.abi3.so; do
        same "$(nm -D --defined-only --format=just-symbols "$extension")" PyInit__native
    done
    run -0 python3 -c 'import os; os.confstr = lambda name: None; import dnagrep; print(dnagrep._native)'
    contains "$output" dnagrep/musl/_native
}

@test "a Python that cannot have the module is told why" {
    python3 -m zipfile --extract "$BATS_FILE_TMPDIR"/dnagrep-*.whl .
    run -1 python3 -c 'import sys; sys.abiflags = "t"; import dnagrep'
    contains "$output" 'ImportError: the dnagrep module needs CPython 3.6'
    rm dnagrep/_native.abi3.so
    run -1 python3 -c 'import dnagrep'
    contains "$output" python3-dev
}

@test "uv installs the wheel as a tool" {
    UV_TOOL_DIR=$PWD/tools UV_TOOL_BIN_DIR=$PWD/bin "$BATS_FILE_TMPDIR/tools/bin/uv" tool install \
        --quiet --offline --no-cache --python "$BATS_FILE_TMPDIR/tools/bin/python" \
        "$BATS_FILE_TMPDIR"/dnagrep-*.whl
    is_installed "$PWD/tools/dnagrep"
    same "$(watched bin/dnagrep -c GAATTC "$ROOT/examples/lambda.fa")" 1
}

@test "pip builds a checkout, names the libraries that are missing, and takes the advice" {
    python3 -m venv environment
    git clone -q "$BATS_FILE_TMPDIR/origin.git" checkout
    install=(environment/bin/pip install --quiet --no-index --no-cache-dir --force-reinstall)
    export CFLAGS=-O0
    "${install[@]}" "git+file://$PWD/checkout"
    mv checkout elsewhere
    is_installed "$PWD/environment"
    notices=$(cat environment/lib/*/site-packages/dnagrep-*.dist-info/licenses/THIRD-PARTY-NOTICES)
    for package in lib{pcre2,bsd,deflate,zstd,lzma,bz2}-dev zlib1g-dev; do
        [[ $notices == *"$(<"/usr/share/doc/$package/copyright")"* ]]
    done
    [[ $notices != *'NOT FOUND'* && $notices != *libc6-dev* ]]

    mkdir modules
    for module in zlib libbsd libisal libdeflate libdivsufsort libmd; do
        cp "$(pkg-config --variable=pcfiledir $module)/$module.pc" modules
    done
    PKG_CONFIG_LIBDIR=$PWD/modules run -1 "${install[@]}" "git+file://$PWD/elsewhere"
    contains "$output" 'cannot find pcre2 zstd lzma' 'libpcre2-dev libzstd-dev liblzma-dev' \
        "WITHOUT='zstd lzma'"
    cp "$(pkg-config --variable=pcfiledir libpcre2-8)/libpcre2-8.pc" modules
    PKG_CONFIG_LIBDIR=$PWD/modules WITHOUT='zstd lzma' "${install[@]}" "git+file://$PWD/elsewhere"
    contains "$(watched environment/bin/dnagrep --version)" 'libdeflate bz2 divsufsort'
}

@test "the source distribution holds the whole project" {
    git clone -q "$BATS_FILE_TMPDIR/origin.git" checkout
    "$BATS_FILE_TMPDIR/tools/bin/uv" build --quiet --offline --no-cache --sdist --out-dir out \
        --python "$BATS_FILE_TMPDIR/tools/bin/python" checkout
    same "$(tar -tzf out/dnagrep-*.tar.gz | grep -v '/$' | cut -d/ -f2- | sort)" \
        "$( (git -C checkout ls-files && echo PKG-INFO) | sort)"
}
