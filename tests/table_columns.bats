#!/usr/bin/env bats
# Which columns of a table give the patterns and the names, and the notes on that choice.

load common

A=ACCTGGATCCATTGACAGTC
B=TTGCACGGCGAAGTCCTAGA
C=GGTCAATTCGCAGTTACCAG

table() {
    printf '%b\n' "$@" >p
}

# gives EXPECTED [OPTION...]
gives() {
    quietly "$1" --list-patterns -f p "${@:2}"
}

doubts() {
    notes "$1" --list-patterns -f p
}

@test "a short column of barcodes is not left out in silence" {
    table 's1\tACGT\t'$A 's2\tGGCA\t'$A
    doubts 'column 2'
    gives 's1 ACGT;s2 GGCA' --pattern-column 2
    gives "s1_F ACGT;s1_R $A;s2_F GGCA;s2_R $A" --pattern-column 2 --pattern-column 3
    table "#SampleID\tBarcodeSequence\tLinkerPrimerSequence" 's1\tACGTTGCA\t'$A
    doubts --pattern-column
    gives 's1 ACGTTGCA' --pattern-column barcodesequence
}

@test "a column of bases is not taken for names in silence" {
    table "ACGT,$A" "GGCA,$B"
    doubts --pattern-column
    gives "ACGT $A;GGCA $B" --name-column 1
    table "ACGT,$A,x" "GGCA,$B,y"
    doubts 'column 1'
    same "$(cut -f1 out | paste -sd' ')" 'x y'
}

@test "two short columns are a pair" {
    table 'a,ATGC,AAAA' 'b,GGGG,AAAC'
    gives 'a_F ATGC;a_R AAAA;b_F GGGG;b_R AAAC'
}

@test "a tag is not joined to a primer in silence" {
    table "x acgtacg $A" "y ttggcca $B"
    doubts 'taken for one pattern'
    gives "x $A;y $B" --pattern-column 3
    table "x acgtacg  $A" "y ttggcca  $B"
    doubts 'column 2'
    table 'ACGTACGTAC TTGGCCAATT' 'GGATCCAATG CCATGGTTAA'
    doubts --pattern-column
    gives 'TTGGCCAATT TTGGCCAATT;CCATGGTTAA CCATGGTTAA' --pattern-column 2 --name-column 2
    table "x ${A:0:5} ${A:5:5} ${A:10:5} ${A:15}"
    gives "x $A"
    gives "x $A" --pattern-column 2
}

@test "a tag is not lost in a name of several words" {
    table "first one $A" "second GGATCC  $B" "the third one $C"
    run -0 dnagrep --list-patterns -f p
    contains "$output" 'column 3'
}

@test "a blank name falls back to unique labels, and never to an unrelated row" {
    table code,name,direction,sequence "P1,carp_F,forward,$A" "P2,,forward,$B" "P3,,reverse,$C"
    gives "carp_F $A;P2 $B;P3 $C"
    table name,direction,sequence "x,F,$A" ",R,$B" ",F,$C" ",R,$A"
    gives "x_F $A;x_R $B;$C $C;$A $A"
}

@test "names that repeat beside unique ones point to --name-column" {
    table gene_id,UID,seq "g,u1,$A" "g,u2,$B"
    doubts '--name-column 2'
    gives "u1 $A;u2 $B" --name-column 2
    gives "g $A;g $B" --name-column GENE_ID
    fails '--name-column 4' --list-patterns -f p --name-column 4
    table name,well,seq "g,A1,$A" "g,A2,$B"
    gives "g $A;g $B"
}

@test "a row's kind, an order's terms and a shared remark are no names" {
    table "primer\t$A\t$B\tx" "primer\t$C\t$B\ty"
    gives "x_F $A;x_R $B;y_F $C;y_R $B"
    table "forward\t$A" 'barcode\tACGTTGCA\tx' 'barcode\tGGCATTGC\ty'
    gives "$A $A;x ACGTTGCA;y GGCATTGC"
    table "$A,25nm,STD" "$B,100nm,HPLC"
    gives "$A $A;$B $B"
    table "$A,freezer" "$B,freezer"
    gives "$A $A;$B $B"
    table 'Well,Oligos in pool 1,sequence' "A1,x,$A" "A2,y,$B"
    gives "x $A;y $B"
}

@test "a sample sheet is its data section" {
    table '[Header],,' 'Date,1,' '[Settings],,' "Adapter,$A," '[Data],,' Sample_ID,index,index2 \
        x,ACGTTGCA,GGCATTGC
    gives 'x_F ACGTTGCA;x_R GGCATTGC'
    gives 'x GGCATTGC' --pattern-column index2
    table '[Header]' '[Cloud_Data]' Sample_ID,Project x,p '[BCLConvert_Data]' Sample_ID,Index \
        x,ACGTTGCA y,ACGTTGCX '[Other]' "z,$A"
    fails 'line 8' --list-patterns -f p
}

@test "runs of tabs count as one only where that makes the rows agree" {
    table "a long name\t$A" "b\t\t\t$B"
    gives "a long name $A;b $B"
    table "x\tfirst\t$A\tnew" "y\t\t$B\told"
    gives "x $A;y $B"
}

@test "GenBank and EMBL give a pattern per record" {
    table 'LOCUS       x   20 bp' "DEFINITION  $C" 'VERSION     X1.2' ORIGIN "   1 ${A,,}" // \
        'LOCUS       y   20 bp' ORIGIN "   1 ${B:0:10} ${B:10}" //
    gives "X1.2 $A;y $B"
    table 'ID   z; linear; 20 BP.' 'SQ   Sequence' "  $C  20" //
    gives "z $C"
    table 'LOCUS       x   20 bp' 'CONTIG      join(a:1..20)' //
    fails 'no sequence' --list-patterns -f p
}

@test "--by-name reads a column as it is" {
    fasta 'a 1:N:0:GAGATTCC' AC b.7 AC c AC >s.fa
    table 'x\tGAGATTCC'
    quietly 1 -c --by-name -f p --pattern-column 2 s.fa
    table 'Sample,Contig' 'one,b.7' 'two,"c"'
    quietly 2 -c --by-name -f p --pattern-column contig s.fa
    exits 1 notes heading -c --by-name -f p --pattern-column 1 s.fa
    fails '--pattern-column 3' -c --by-name -f p --pattern-column 3 s.fa
}

# rows COUNT FORMAT: that many rows, with each one's number for %g.
rows() {
    seq -f "$(printf '%b' "$2")" "$1"
}

@test "the last row of a long table counts as much as the first" {
    { echo Name,Sequence,Direction && rows 300 "p%g,$A,F" && rows 300 "p%g,$B,R"; } >p
    same "$(dnagrep --list-patterns -f p | sed -n '1p;$p' | cut -f1 | paste -sd' ')" 'p1_F p300_R'
    { echo name,uid,seq && rows 300 "g%g,u,$A" | awk -F, -v OFS=, '{ $2 = "u" NR } 1' && echo "g1,v,$B"; } >p
    doubts '--name-column 2'
    { echo name,seq,tag && rows 300 "p%g,$A," && echo "q,$B,GGCA"; } >p
    doubts 'column 3 (tag)'
    { rows 300 "p%g\t$A" && printf 'q\t\t%s\n' $B; } >p
    same "$(dnagrep --list-patterns -f p | tail -1)" $'q\t'$B
    { rows 300 'note %g' && echo "x,$A"; } >p
    doubts 'skipped line 1 and 299 more'
    same "$(<out)" $'x\t'$A
    { echo name,seq && rows 300 "p%g,$A" && echo "q,$B,$C"; } >p
    same "$(dnagrep --list-patterns -f p --pattern-column 3 2>note)" $'q\t'$C
}

@test "a long table's names wait for any row that could change them" {
    { echo name,seq,gene && rows 300 "p%g,$A,g" | sed 's/^p[0-9]*\([0-9]\)/p\1/' && rows 20 "p1,$A,g%g" && echo ",$B,g"; } >p
    doubts 'for other names, add --name-column 3'
    { echo "e1,x1,$A" && rows 300 "e2,x2,$A,%g" | cut -d, -f1-3 && rows 9 "e2,x%g,$B"; } >p
    same "$(dnagrep --list-patterns -f p | tail -1)" $'x9\t'$B
    { echo name,seq,note,side && rows 300 "p%g,$A,x," && rows 400 "p1,$B,x,R,%g"; } >p
    same "$(dnagrep --list-patterns -f p | tail -1)" $'p1_R\t'$B
}

@test "a repeated heading or a plate's title does not hide the column of sides" {
    table name,dir,seq "x,F,$A" 'Plate 2,,' name,dir,seq "x,R,$B"
    doubts 'skipped line 3'
    same "$(cut -f1 out | paste -sd' ')" 'x_F x_R'
    table name,dir,seq "x,F,$A" 'Plate 2,,' ",R,$B"
    doubts 'skipped line 3'
    same "$(cut -f1 out | paste -sd' ')" "x_F $B"
}

@test "a barcode beside a primer, or labels beside sequences, get a note" {
    for sheet in "#SampleID\tBarcodeSequence\tLinkerPrimerSequence\ns\t$B\t$A" "s,AGCACGAGCCTA,$A" \
        "name,forward barcode,reverse primer\ns,$B,$A" "name,primer,probe\ns,$A,$B" \
        'original,translation\nAGAAACCA,AAAACCTA' 'AGAAACCA,AAAA\nGATTTCCC,AAAC'; do
        table "$sheet"
        dnagrep --list-patterns -f p >out 2>note
        contains "$(<note)" 'partners' --pattern-column
    done
}

@test "two barcodes of a sample need no note" {
    for heading in sample,i7,i5 sample,fwd,rev Sample_ID,index,index2 '# none'; do
        table "$heading" s,AACCGGTA,CTCTAG
        gives 's_F AACCGGTA;s_R CTCTAG'
    done
    table sample,barcode1,barcode2 s,AACCGGTACA,CTCT
    gives 's_F AACCGGTACA;s_R CTCT'
}

@test "a column of reverse complements needs no note, unless a row disagrees" {
    for heading in 'Reverse complement' RC RevComp barcode_rc other; do
        table "Name,Barcode,$heading" a,AACCGGTA,TACCGGTT b,TGCATCCA,tggatgca
        gives 'a AACCGGTA;b TGCATCCA'
    done
    table Name,Barcode,RC a,AACCGGTA,TACCGGTT b,TGCATCCA,TGGATGCC
    doubts 'column 3 (RC)'
    table sample,fwd,rev a,AACCGGTA,TACCGGTT
    gives 'a_F AACCGGTA;a_R TACCGGTT'
}

@test "blank names beside labels that repeat point to --name-column" {
    table code,name,sequence "L1,,$A" "H2,,$B" "X,mine,$C" "X,,$A"
    doubts '--name-column 1'
    gives "L1 $A;H2 $B;X $C;X $A" --name-column 1
}

@test "barcodes are named by their samples, not by what describes those" {
    table 'sample-id\tbarcode-sequence\tbody-site' '#q2:types\tcategorical\tcategorical' \
        's1\tAGCTGACTAGTC\tgut' 's2\tACACACTATGGC\tgut'
    gives 's1 AGCTGACTAGTC;s2 ACACACTATGGC'
}

@test "a table with no sequences says so, and lists its columns" {
    for sheet in 'sample,group\ns1,A\ns2,B' 'sample,group\ns1,WT\ns2,KO' 'sample\tgroup\ns1\tcontrol' \
        'sample,group\nCAT,1\nTP53,2\nGATA3,3\nEGFR,4' '[Data]\nsample,group\ncat1,\ndog2,'; do
        table "$sheet"
        fails 'no sequences in columns 1 (sample) and 2 (group)' --list-patterns -f p
    done
    table 'chr1 100 200' 'chr2 5 9'
    fails 'no sequences in columns 1, 2 and 3' --list-patterns -f p
    table s1,WT s2,WT
    doubts 'short words of column 2'
}

@test "an error about columns lists them all, by heading" {
    table id,tag,fwd,rev,probe,note "x,ACGT,$A,$B,$C,new"
    fails 'columns 2 (tag), 3 (fwd), 4 (rev) and 5 (probe) all' --list-patterns -f p
    for option in --pattern-column --name-column; do
        fails '1 (id), 2 (tag), 3 (fwd), 4 (rev), 5 (probe) and 6 (note)' --list-patterns -f p $option x2
    done
}
