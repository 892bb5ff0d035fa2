// Other ways to get the same files out of a repository.
import { spawnSync } from "node:child_process";
import { measure } from "./measure.mjs";

const LIST = `git ls-tree -r "$ref" -- "$subdir" | grep -iE "$pattern" | cut -d ' ' -f 3 | cut -f 1`;
const IN_PLACE = `export GIT_DIR="$url"; ref=HEAD; ${LIST} | git cat-file --batch`;
const FETCHING = `
  git clone --quiet --bare --depth=1 --filter=blob:none "$url" cache && cd cache && ref=HEAD && ${LIST} >wanted
  git -c fetch.negotiationAlgorithm=noop fetch --quiet --no-tags --no-write-fetch-head --no-auto-gc \\
    --filter=blob:none --stdin origin <wanted && git cat-file --batch <wanted`;

/** git alone: given an address it fetches only the wanted blobs, and given a path it reads them in place. */
export function gitAlone(url, { subdir, extensions }) {
  const pattern = `^100.*\\.(${extensions.join("|")})"?$`;
  return measure(["sh", "-ec", url.includes("://") ? FETCHING : IN_PLACE], {
    url,
    subdir: subdir || ".",
    pattern,
  });
}

const GIT_LOADER = `
import fnmatch, sys
from langchain_community.document_loaders import GitLoader
wanted = lambda path: any(fnmatch.fnmatch(path, "*" + glob.replace("**/", "")) for glob in sys.argv[1].split(","))
for document in GitLoader("clone", branch=sys.argv[2], file_filter=wanted).lazy_load():
    print(document.page_content)`;

const PEERS = {
  repomix: {
    probe: ["repomix", "--version"],
    run: 'repomix clone --include "$globs" --no-security-check --quiet --stdout',
  },
  gitingest: {
    probe: ["gitingest", "--help"],
    run: 'gitingest clone --include-pattern "$globs" --output -',
  },
  "LangChain GitLoader": {
    probe: ["python3", "-c", "import git, langchain_community"],
    run: 'python3 -c "$loader" "$globs" "$(git -C clone branch --show-current)"',
  },
};

/** The peers that are installed. Each reads a work tree, so a shallow clone is part of its time. */
export function peers(url, { subdir, extensions }) {
  const globs = extensions.map((extension) => `${subdir ? `${subdir}/` : ""}**/*.${extension}`).join(",");
  const installed = Object.entries(PEERS).filter(
    ([, { probe }]) => spawnSync(probe[0], probe.slice(1)).status === 0,
  );
  const start = (run) => () =>
    measure(["sh", "-ec", `git clone --quiet --depth=1 "$url" clone; ${run}`], {
      url,
      globs,
      loader: GIT_LOADER,
    });
  return Object.fromEntries(installed.map(([name, { run }]) => [name, start(run)]));
}
