#!/usr/bin/env bats
# Notes on commands that may not find what the user is after.

load common

@test "a site with a spacer that passes over a match gets a note" {
    fasta s ACTAGGGGGTA >s.fa
    notes --overlap --count-hits 'N{3}GG' s.fa
    quietly 4 --count-hits --overlap 'N{3}GG' s.fa
    fasta s TACCCTAGTT >minus.fa
    notes --overlap 'N{3}GG' minus.fa
}

@test "it gets none if no match is passed over, or none would show" {
    fasta s ACTAGGTTTTAGGA t GGTTT >apart.fa
    quietly 2 --count-hits 'N{3}GG' apart.fa
    fasta s ACTAGGGGGTA >s.fa
    quietly 1 -c 'N{3}GG' s.fa
    quietly 1 --count-hits --no-overlap 'N{3}GG' s.fa
    quietly 1 --count-hits --window 1:6 'N{3}GG' s.fa
    quietly 1 --count-hits 'G{3}' s.fa
}

@test "a file of patterns that are longer than every record gets a note" {
    fasta genome ACGTTGCATGGA >genome.fa
    fasta short ACG >short.fa
    fasta a ACG b TTTTTTTTTT >reads.fa
    exits 1 notes 'genome.fa: each of its patterns is longer than any record searched (10' -f genome.fa reads.fa
    notes genome.fa -f short.fa -f genome.fa reads.fa
    exits 1 quietly '' -e 2 -f genome.fa reads.fa
    exits 1 quietly '' --overhang 1 -f genome.fa reads.fa
    quietly '0;1' -ch -f genome.fa reads.fa genome.fa
    exits 1 quietly '' ACGTTGCATGGA reads.fa
}

@test "the last of two values counts, with a note" {
    fasta s GATTACA >s.fa
    notes "-k takes one value, so '1' counts and '0' does not" -k 0 -k 1 GATTTCA s.fa
    quietly 1 -c -k 1 -k 1 --color=always --color=never GATTTCA s.fa
}

@test "a window far into a record gets a note" {
    exits 1 notes '--strand +' --window 10000:12000 GAATTC "$ROOT/examples/lambda.fa"
    quietly 1 --count-hits --strand + --window 21000:22000 GAATTC "$ROOT/examples/lambda.fa"
}

@test "a named regex keeps what was typed, for its note and for the list" {
    fasta s ACTAGGGGGTA >s.fa
    fasta site 'N{3}GG' >site.fa
    notes "'site' is a regex" -P -f site.fa s.fa
    quietly 'site N{3}GG' -P -f site.fa --list-patterns
}
