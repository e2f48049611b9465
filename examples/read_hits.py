"""Prints where each hit lies. The arguments are dnagrep's."""

import json
import subprocess
import sys

command = ["dnagrep", "--json", *sys.argv[1:]]
with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as search:
    for line in search.stdout or []:
        hit = json.loads(line)
        print(hit["pattern"], hit["start"], hit["end"], hit["strand"], hit["errors"])
if search.returncode not in (0, 1):
    sys.exit("dnagrep failed, so hits may be missing")
