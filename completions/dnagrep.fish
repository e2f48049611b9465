# Fish completion for dnagrep.

# BEGIN fish options, written by `make generate`
# END fish options
