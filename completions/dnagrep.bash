# Bash completion for dnagrep. Where it offers nothing, bash completes file names.

_dnagrep() {
    # An option's names and, after a colon, what its value may be.
    local options=(
        # BEGIN bash options, written by `make generate`
        '-p --pattern --regexp:'
        '-f --file:FILE'
        '--pattern-column:'
        '--name-column:'
        '--list-patterns'
        '-P -E --regex --perl-regexp --extended-regexp'
        '-F --fixed-strings'
        '-k --mismatches:'
        '-e --edits:'
        '--costs:'
        '--exact-5p:'
        '--exact-3p:'
        '--strand:both + -'
        '--circular'
        '--window:'
        '--overhang:'
        '--translate'
        '--genetic-code:'
        '--no-iupac'
        '--text-iupac'
        '-i --ignore-case'
        '-w --word-regexp'
        '-x --line-regexp'
        '--input:auto fasta fastq genbank embl sam text'
        '--alphabet:dna protein text'
        '--dna'
        '--drop-gaps'
        '-r --recursive'
        '-R --dereference-recursive'
        '--include:'
        '--exclude:'
        '--exclude-dir:'
        '-a --text'
        '-I --skip-binary'
        '--paired'
        '--interleaved'
        '-v --invert-match'
        '-m --max-count:'
        '--overlap'
        '--no-overlap'
        '--best:record pattern unique'
        '--amplicon:'
        '--by-name'
        '--ids:FILE'
        '-o --only-matching'
        '-S --records'
        '-c --count'
        '--count-hits'
        '-l --files-with-matches'
        '-L --files-without-match'
        '-q --quiet --silent'
        '--align'
        '--tsv'
        '--json'
        '--bed'
        '--fasta'
        '--summary'
        '--summary-by:file record'
        '--map'
        '--sam'
        '--out:FILE'
        '--unmatched:FILE'
        '--split:'
        '--trim:before after'
        '--flank:'
        '-N --no-position'
        '-n --line-number'
        '-H --with-filename'
        '-h --no-filename'
        '-Z --null'
        '-A --after-context:'
        '-B --before-context:'
        '-C --context:'
        '--color --colour:auto always never'
        '--line-buffered'
        '--build-index:FILE'
        '--index:FILE'
        '--repeats:longest'
        '--common:longest'
        '-j --threads:'
        '--engine:auto boyer-moore aho-corasick kangaroo fitting pcre2 naive dfa kmp z rabin-karp kmer seed'
        '--explain'
        '-s --no-messages'
        '--no-notes'
        '--no-progress'
        '--help'
        '-V --version'
        # END bash options
    )
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} entry offers=
    COMPREPLY=()
    [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0

    # Bash splits --name=value into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    for entry in "${options[@]}"; do
        if [[ $entry == *:* && " ${entry%:*} " == *" $previous "* ]]; then
            [[ $entry != *:FILE ]] || return 0
            offers=${entry#*:}
            compopt +o default 2>/dev/null
            break
        fi
        [[ $word != -* ]] || offers+=" ${entry%:*}"
    done
    while IFS= read -r entry; do
        COMPREPLY+=("$entry")
    done < <(compgen -W "$offers" -- "$word")
}

complete -o default -F _dnagrep dnagrep
