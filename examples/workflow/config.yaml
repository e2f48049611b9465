# Paths are relative to the folder that Snakemake runs in.
samples: samples.tsv # tab-separated, with the columns sample and file
patterns: ../enzymes.tsv
options: "" # more of dnagrep's options, such as "-k 2 --exact-3p 3"
threads: 4 # for each job
dnagrep: dnagrep
