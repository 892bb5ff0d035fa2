import fc from "fast-check";
import { expect, test } from "vitest";
import { DifyGitError } from "../../src/common/errors.ts";
import { trustedCertificates } from "../../src/common/pem.ts";
import { parseFilter, select } from "../../src/content/selection.ts";
import { toText } from "../../src/content/text.ts";
import { parseAddress } from "../../src/git/address.ts";
import { BatchParser } from "../../src/git/blobs.ts";
import { explainRemoteFailure } from "../../src/git/failures.ts";
import { homeOf, sameRepository } from "../../src/git/identity.ts";
import { restoreKnownHosts } from "../../src/git/known-hosts.ts";
import { FULL_SHA, parseRefs, pickRevision } from "../../src/git/refs.ts";
import { GitExit } from "../../src/git/run.ts";
import { openKey } from "../../src/git/ssh-key.ts";
import { parseTree } from "../../src/git/tree.ts";
import { sshKey } from "../support/ssh.ts";

const SEED = { seed: 20_261_221, numRuns: 1000 };
const SHA = "a".repeat(40);

/** Text made of a format's own pieces, which gets further into a parser than noise does. */
const madeOf = (...pieces) =>
  fc
    .array(
      fc.oneof(
        { weight: 9, arbitrary: fc.constantFrom(...pieces) },
        fc.string({ unit: "binary", maxLength: 2 }),
      ),
      { maxLength: 12 },
    )
    .map((chosen) => chosen.join(""));

/** Passes if `check` does, or throws one of our errors. */
function fuzz(arbitrary, check, settings = {}) {
  const run = (input) => {
    try {
      check(input);
    } catch (error) {
      if (!(error instanceof DifyGitError)) throw error;
      expect(error.message).not.toMatch(/\p{Cc}/u);
    }
  };
  fc.assert(fc.property(arbitrary, run), { ...SEED, ...settings });
}

test("any text is an address that is safe to give to git, or is refused", () => {
  const start = fc.constantFrom(
    "",
    "https://",
    "https://h.example/",
    "https://github.com/o/r/",
    "ssh://",
    "git@",
    "file://",
  );
  const rest = madeOf(
    ..."/ / / : @ - . .. % %2F ? # [::1] :22 \\ \ud800 h.example o .git _git tree/ -/ src/tag/ projects/K/repos/ v3/".split(
      " ",
    ),
  );
  fuzz(
    fc.tuple(start, rest),
    (parts) => {
      const address = parseAddress(parts.join(""));
      expect(homeOf(address)).toBeTypeOf("string");
      if (address.transport === "local") return;
      expect(address.url).toMatch(/^(?!-)\P{Cc}+$/u);
      expect(address.hostname).toMatch(/^[^-]/);
      expect(sameRepository(address.shown, parts.join(""))).toBe(true);
    },
    { numRuns: 5000 },
  );
});

test("any token in an address is found whole, and leaves no trace in it", () => {
  const url = "https://git.example/o/r.git";
  const run = (token) => {
    expect(parseAddress(url.replace("//", `//ci:${token}@`))).toMatchObject({ url, shown: url, token });
  };
  fc.assert(fc.property(fc.stringMatching(/^[\w=/+@:#?~-]{1,30}$/), run), SEED);
});

test("a damaged key opens as a key, or is refused", () => {
  const keys = [sshKey(), sshKey({ type: "ecdsa", args: ["-m", "PEM"] })].map((key) => key.private);
  const noise = madeOf(
    "-----",
    "BEGIN ",
    "END ",
    "RSA PRIVATE KEY",
    "\n",
    "AAAA",
    "////",
    "Proc-Type: 4,ENCRYPTED",
  );
  const damaged = fc
    .tuple(
      fc.constantFrom(...keys, "PuTTY-User-Key-File-2: ssh-rsa Encryption: none Public-Lines: 1"),
      fc.nat(400),
      fc.nat(8),
      noise,
    )
    .map(([key, at, lost, added]) => key.slice(0, at) + added + key.slice(at + lost));
  fuzz(damaged, (key) => expect(openKey(key, "secret")).toMatch(/^-----BEGIN OPENSSH PRIVATE KEY/), {
    numRuns: 300,
  });
});

test("any text is known hosts of three or four words a line, or is refused", () => {
  const text = madeOf("h ssh-ed25519 AAAA", " ssh-rsa AAAAB3", "@revoked ", " ", "\n", "\\n", "////", "AAAA");
  fuzz(text, (pasted) => expect(restoreKnownHosts(pasted)).toMatch(/^((@\S* )?\S+ \S+ \S+\n)+$/));
});

test("no noise passes for a certificate", () => {
  const text = madeOf("-----BEGIN CERTIFICATE-----", "-----END CERTIFICATE-----", "MIIB", "\n", "—");
  fuzz(text, (pasted) => expect(trustedCertificates(pasted)).toBe("refused"));
});

test("any list of refs gives a commit, or is refused", () => {
  const text = madeOf(
    `${SHA}\t`,
    `\n${SHA}\trefs/heads/`,
    "refs/tags/",
    "main",
    "HEAD",
    "^{}",
    "ref: ",
    "\t",
    "\n",
  );
  fuzz(fc.tuple(text, fc.constantFrom("", "main", "HEAD", "origin/")), ([output, branch]) =>
    expect(pickRevision(parseRefs(output), branch, "url").commit).toMatch(FULL_SHA),
  );
});

test("a listing keeps every name, whatever its bytes", () => {
  const name = fc.oneof(
    fc.string({ unit: "grapheme", minLength: 1 }).map((text) => Buffer.from(`${text}\t \n`)),
    fc.uint8Array({ min: 1, minLength: 1 }).map(Buffer.from),
  );
  fuzz(fc.array(name.filter((bytes) => !bytes.includes(0))), (names) => {
    const output = Buffer.concat(
      names.flatMap((bytes) => [Buffer.from(`100644 blob ${SHA}\t`), bytes, Buffer.of(0)]),
    );
    const expected = (bytes) =>
      Buffer.from(String(bytes)).equals(bytes) ? String(bytes) : expect.stringMatching(/%[\dA-F]{2}/);
    expect(parseTree(output)).toEqual(
      names.map((bytes) => ({ path: expected(bytes), blob: SHA, kind: "file" })),
    );
  });
});

test("blobs come out whole however the pipe cuts them, and what follows a fault is an error", () => {
  const blobs = fc.array(fc.uint8Array().map(Buffer.from));
  fuzz(fc.tuple(blobs, fc.integer({ min: 1, max: 30 }), fc.string()), ([contents, size, fault]) => {
    const output = Buffer.concat(
      contents.flatMap((each) => [Buffer.from(`${each.length}\n`), each, Buffer.of(10)]),
    );
    const parser = new BatchParser();
    const read = [];
    for (let at = 0; at < output.length; at += size)
      read.push(...parser.push(output.subarray(at, at + size)));
    expect(read).toEqual(contents);
    expect(() => [...parser.push(Buffer.from(`${fault} missing\n`))]).toThrow(GitExit);
  });
});

test("whatever git says becomes one short line", () => {
  const stderr = madeOf(
    "fatal: ",
    "remote: ",
    "error: 503",
    "not found",
    "\r",
    "\n",
    "\x1b[2J",
    "x".repeat(500),
  );
  fuzz(stderr, (text) =>
    expect(explainRemoteFailure(text, { url: "url" }).message).toMatch(/^\P{Cc}{20,900}$/u),
  );
});

test("any glob parts the files in two, or is refused", () => {
  const files = ["a", "a/b.md", "(a)/[b]"].map((path) => ({ path }));
  fuzz(madeOf(..."* ** / ? [ ] [! { } , .. ( ) ! \\ | + @ a b .md".split(" ")), (glob) => {
    const filter = parseFilter({ include: [glob] });
    const left = select(files, parseFilter({ exclude: [glob] }));
    const taken = filter.include.length > 0 ? select(files, filter) : [];
    expect(new Set([...taken, ...left]).size).toBe(3);
    expect(taken.length + left.length).toBe(3);
  });
});

test("any bytes are clean text or a skip", async () => {
  const mark = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf], [0xff, 0xfe, 0, 0]);
  const encoding = fc.constantFrom(
    undefined,
    "gbk",
    "shift_jis",
    "utf-16le",
    "nonsense",
    "__proto__",
    "constructor",
  );
  const run = async (start, rest, fallback) => {
    const result = await toText(Buffer.from([...start, ...rest]), fallback);
    if (!result.skip) expect(result.text).toMatch(/^[^\0\p{Surrogate}]+$/u);
  };
  await fc.assert(fc.asyncProperty(mark, fc.uint8Array(), encoding, run), SEED);
});
