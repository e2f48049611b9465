#!/usr/bin/env bats
# Motifs in their notations, --overlap and --translate.

load common
load replay

places() {
    replay "$@" | cut -f 1-3 | tr '\t' ' ' | paste -sd';'
}

peptide() {
    fasta p 'MKLNNSTAECAACVIF*QPLEEF' >p.fa
}

@test "a spacer of varying length goes with mismatches, and shows the spelling that matched" {
    fasta s CTTGACTAAATATAATC >s.fa
    same "$(places -k 1 'TTGACAN{2,4}TATAAT' s.fa)" 's:2-16 + 1'
    seqkit seq -rp -t dna s.fa >r.fa 2>/dev/null
    contains "$(dnagrep -k 1 --align 'TTGACAN{2,4}TATAAT' r.fa)" ' 1 TTGACANNNTATAAT 15' '16 TTGACTAAATATAAT 2'
    quietly 1 -k 8% -c 'TTGACAN{1,9}TATAAT' s.fa
    exits 1 quietly 0 -k 8% -c 'TTGACAN{0,9}TATAAT' s.fa
}

@test "a motif's hits are those of all its spellings, and a regex's do not overlap" {
    fasta s ACTAGGGGGTA >s.fa
    quietly 1 --no-notes --count-hits 'N{3}GG' s.fa
    quietly 4 --count-hits -k 0 'N{3}GG' s.fa
    same "$(places --overlap 'N{3}GG' s.fa)" 's:2-6 + 0;s:3-7 + 0;s:4-8 + 0;s:5-9 + 0'
    same "$(places --overlap --circular --strand + 'A+C?' s.fa)" 's:1-2 + 0;s:4-4 + 0;s:11-13 + 0'
    echo aaa >t.txt
    quietly 'aa;aa' -o --overlap -P aa t.txt
    fails --no-overlap --overlap --no-overlap A s.fa
}

@test "a hundred thousand spellings cost no more than a few, and more are refused" {
    fasta p "C$(repeated A 200)C$(repeated L 300)H" >p.fa
    same "$(places -k 0 'C.{2,300}C.{2,300}H' p.fa)" 'p:1-503 + 0'
    fails 100,000 -k 0 'C.{2,400}C.{2,400}H' p.fa
    fails 1,000,000 -k 0 'C.{99999999999}H' p.fa
    fails 'can be empty' -k 0 'C{0,2}' p.fa
    fails 'use -k' -e 1 'CA.{2,4}CH' p.fa
    fails 'cannot serve' --engine naive -k 0 'C.{2,4}H' p.fa
}

@test "anchors hold along each hit's strand, and make a circle linear" {
    fasta r ACGATTACGATCGT >r.fa
    same "$(places -k 1 '^ACGAT' r.fa)" 'r:1-5 + 0;r:10-14 - 0'
    same "$(places -e 1 --strand + '^CGATTA' r.fa)" 'r:1-7 + 1'
    same "$(places -k 0 --circular --strand + -p 'TCGT$' -p '^CGTAC' -p CGTAC r.fa)" 'r:11-14 + 0;r:12-16 + 0'
    same "$(places -k 0 --window 7:11 --strand + '^ACGAT$' r.fa)" 'r:7-11 + 0'
}

@test "pattern files hold motifs, commas and all" {
    printf '%s\n' name,sequence 'promoter,TTGACAN{15,19}TATAAT' 'well,^ACGTAC' "probe,5'-GG[AT]{2}..CCAT\$-3'" >m.csv
    quietly 'promoter TTGACAN{15,19}TATAAT;well ^ACGTAC;probe GGWWNNCCAT$' --list-patterns -f m.csv
    printf '%s\n' CxxC 'N-{P}-[ST]-{P}.' '<M-x(2,4)-C' >p.txt
    same "$(dnagrep --alphabet protein --list-patterns -f p.txt | cut -f 2 | xargs)" 'C.{2}C N[^P][ST][^P] ^M.{2,4}C'
    printf '%s\n' ^GATC ^CCWGG >anchors.txt
    quietly '^GATC ^GATC;^CCWGG ^CCWGG' --list-patterns -f anchors.txt
    echo G^AATTC >>anchors.txt
    quietly 'GATC GATC;CCWGG CCWGG;GAATTC GAATTC' --list-patterns -f anchors.txt
    echo ACGTTGCAAC... >cut.txt
    notes 'write N' --list-patterns -f cut.txt
}

@test "papers' repeats are motifs, and gene names are not" {
    same "$(dnagrep --list-patterns -p '(CAG)2' -p 'CCA(N)3TGG' -p N2NGG -p 'TTGACA-(N)15-19-TATAAT' | cut -f 2 | xargs)" \
        'CAGCAG CCANNNTGG NNNGG TTGACAN{15,19}TATAAT'
    fasta s ACGT >s.fa
    for name in chr1 GCN4 CDKN2A N20 CAT2A; do
        fails --by-name "$name" s.fa
    done
}

@test "PROSITE's form and a small x work as typed" {
    peptide
    same "$(places CxxC p.fa)" 'p:10-13 + 0'
    same "$(places 'Cx{2,3}[CV]' p.fa)" 'p:10-14 + 0'
    same "$(places 'N-{P}-[ST]-{P}' p.fa)" 'p:4-7 + 0;p:5-8 + 0'
    quietly 'MKLN;MKLNN' -o '<M-x(1,3)-N.' p.fa
    same "$(places 'E(2)-F>' p.fa)" 'p:21-23 + 0'
    same "$(places -e 1 'C..C[VM]QIF' p.fa)" 'p:10-16 + 1'
    exits 1 quietly 0 -c FxQ p.fa
    quietly 1 -c -F 'F*Q' p.fa
}

@test "a protein pattern that is likely meant otherwise gets a note" {
    peptide
    exits 1 notes 'small x' CXXC p.fa
    exits 1 notes 'small x' 'CX{2}C' p.fa
    exits 1 notes 'write only its letters' N-S-T p.fa
    exits 1 notes 'under -P' -P CxxC p.fa
    exits 1 quietly 0 -c -P CXXC p.fa
}

@test "a peptide is found in all six frames, with positions in DNA and the rest in residues" {
    fasta d CATGAAATGGCCCATTTCATAA >d.fa
    prints --translate --flank 1 MKW d.fa <<'EOF'
d:2-10  +  0  MKW  MKWp
d:12-20  -  0  MKW  MKWa
EOF
    same "$(replay --translate --strand - -e 1 --tsv MKYWA d.fa | cut -f 3-6,8,9 | tail -1 | xargs)" '9 20 - 1 MKWA 2=1I2='
    contains "$(dnagrep --translate --strand - --align MKW d.fa)" ' 1 MKW 3' '20 MKW 12'
    quietly 'pattern hits plus minus records;M.W 2 1 1 1' --translate --summary M.W d.fa
    quietly $'>d:2-10(+);MKW' --translate --fasta -m 1 MKW d.fa
}

@test "a stop is no residue, and an open codon is X" {
    fasta d ATGAAATGAGCNTNN >d.fa
    exits 1 quietly 0 --translate -c MKx d.fa
    quietly 'MK*AX' --translate --no-notes -F -o 'MK*AX' d.fa
    quietly MKW --translate --genetic-code 2 -o MKx d.fa
}

@test "a translated hit crosses a circle's origin, whatever the circle's length" {
    for filler in '' C CC; do
        fasta c "AATGGCCCCCC${filler}ATGA" >c.fa
        start=$((12 + ${#filler}))
        for pattern in MKW 'MK+W'; do
            same "$(places --translate --circular "$pattern" c.fa)" "c:$start-$((start + 8)) + 0"
            seqkit seq -rp -t dna c.fa >r.fa 2>/dev/null
            same "$(places --translate --circular "$pattern" r.fa)" "c:$((start - 1))-$((start + 7)) - 0"
        done
        exits 1 quietly 0 --translate --circular -c -k 0 '^MKW' c.fa
    done
}

@test "a translated search streams a record, and reads an index" {
    needs_library divsufsort
    expected=$(places --translate -k 1 'C-x(2)-C-x(3)-[LF]-H' "$ROOT/examples/lambda.fa")
    contains "$expected" ' + 1' ' - 1'
    dnagrep --build-index "$ROOT/examples/lambda.fa" --out l.dgx
    same "$(places --translate -k 1 'C-x(2)-C-x(3)-[LF]-H' --index l.dgx)" "$expected"
}

@test "a long record is translated as it streams" {
    needs_memory_limits
    (echo '>long' && yes ACGTTGCATGCAAGTC | head -n 6000000) |
        exits 1 command time -f %M -o peak dnagrep -j1 --translate -c MKWMKW
    (($(tail -1 peak) < 30000))
}

@test "a last dot is any residue unless the motif can only be PROSITE's" {
    fasta a KFAK >p.fa
    quietly 'FA' --alphabet protein -o -k 0 '[FIY].' p.fa
    quietly 'FA' --alphabet protein -o -k 0 '[FIY]-A.' p.fa
    quietly 'F' --alphabet protein -o -k 0 '[FIY](1).' p.fa
}

@test "every genetic code is Biopython's, with ambiguity codes too" {
    /usr/bin/python3 - <<'EOF'
from itertools import product
from Bio.Data import CodonTable, IUPACData

codons = ["".join(each) for each in product("ACGTRYN", repeat=3)]
open("codons.fa", "w").write("".join(f">{codon}\n{codon}\n" for codon in codons))
for number, table in CodonTable.unambiguous_dna_by_id.items():
    with open(f"code{number}", "w") as out:
        for codon in codons:
            plain = product(*(IUPACData.ambiguous_dna_values[letter] for letter in codon))
            residues = {table.forward_table.get("".join(each), "*") for each in plain}
            print(residues.pop() if len(residues) == 1 else "X", file=out)
EOF
    for number in {1..6} {9..16} {21..33}; do
        dnagrep --translate --genetic-code "$number" --strand + -o . codons.fa | diff "code$number" -
    done
}

@test "what cannot be translated is refused by name" {
    peptide
    echo ATGAAA >t.txt
    fails 'looks like protein' --translate MK p.fa
    fails '--input fasta' --translate MK t.txt
    fails "NCBI's tables" --translate --genetic-code 7 MK p.fa
    fails 'needs --translate' --genetic-code 2 MK p.fa
    for option in --sam --amplicon=9 --by-name --overhang=1 --alphabet=text; do
        fails "${option%=*}" --translate "$option" MK p.fa
    done
}

@test "hyphens that do not make PROSITE's form are noted, and the advice works" {
    fasta a MKLFQCGEEIL b MKLFQC >p.fa
    exits 1 notes "hyphens in 'M-K-L'" M-K-L p.fa
    exits 1 notes "hyphens in '^M-K'" '^M-K' p.fa
    notes "hyphens in 'Q-C\$'" 'Q-C$' p.fa
    exits 1 notes 'cannot have < or > in a bracket' 'Q-C-[G>]' p.fa
    quietly 'QCG;QC' -o -p 'Q-C-[G]' -p 'Q-C>' p.fa
    fails 'under --sam a pattern is a read' --sam 'GAN{2}TC' "$ROOT/examples/lambda.fa"
}

@test "a motif in a file is loaded from any row, even if it holds a heading's word" {
    for case in protein={'R-x-[RK]-R','R-x(2)-S',F-x-x-L-F,'Rx{2}R','F[ST]P','[ST]-R-x'} \
        protein={'[RK]x[RK]R','H{6}','Q{10,20}',R.R} dna={'R.{3}GG','R[CT]{4}','[^A]CG',R.GG,'A{9}'}; do
        motif=${case#*=}
        expected=$(dnagrep --alphabet "${case%%=*}" -F --list-patterns "$motif" | cut -f2)
        for layout in '%s\n' '%s\nGGATCC\n' 'one\t%s\n' 'one\t%s\ntwo\tGGATCC\n' \
            'name\tseq\none\t%s\n' 'sequence1\t%s\nsequence2\tGGATCC\n'; do
            # shellcheck disable=SC2059 # the layout is the format
            printf "$layout" "$motif" >list
            dnagrep --alphabet "${case%%=*}" --list-patterns -f list >out 2>err
            same "$layout $(head -1 out | cut -f2)$(<err)" "$layout $expected"
        done
    done
}

@test "a motif of Ns alone is noted, and a bracket that leaves N out is not" {
    fasta a ACGTACGTACGT >a.fa
    notes --no-iupac '(N)10' a.fa
    notes --no-iupac -k 0 'N{9,10}' a.fa
    quietly 1 -c '[^N]+' a.fa
    fails --translate 'N-{P}-[ST]-{P}' a.fa
}

@test "in a short circle, a translated stretch longer than the record hides no hit" {
    fasta c ATGAAATGGGAA >c.fa
    same "$(dnagrep --translate --circular --strand + -e 1 MKWEM c.fa | cut -f1,3)" \
        "$(printf 'c:%s\t1\n' 1-12 4-15)"
    fasta c ATGAAATGGGAAC >c.fa
    contains "$(dnagrep --translate --circular -e 1 MKWEH c.fa)" $'c:1-12\t+\t1'
}
