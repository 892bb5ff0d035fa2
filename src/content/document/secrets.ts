import { rules } from "@secretlint/secretlint-rule-preset-recommend";
import type { SecretLintRuleContext, SecretLintSourceCode } from "@secretlint/types";
import { baseName } from "../paths.ts";

interface Finding {
  kind: string;
  range: readonly [start: number, end: number];
}

/** The first would read the disk, and finds only keys that others find. The second finds nothing. */
const UNUSED_RULES = /-(gcp|filter-comments)$/;

/** What secretlint's preset does not know: short, encrypted and PGP keys, and some hosts' tokens. */
const MORE = {
  privatekey:
    /-----BEGIN [A-Z\d ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:[\s"'+,>#]|\\[nr]|[A-Z][\w-]{1,20}: [^\n\\]{1,100}(?=[\n\\])){1,100}?[A-Za-z\d+/]{60}/g,
  dify: /(?<![\w-])(?:dataset|app)-(?=[a-z\d]{0,23}[A-Z])(?=[A-Za-z]{0,23}\d)[A-Za-z\d]{24}(?![\w-])/g,
  gitlab: /\bglpat-[\w-]{20}/g,
  stripe: /\b[rs]k_live_[A-Za-z\d]{24}/g,
};

let findings: Finding[] = [];

// The rules are run without secretlint's core, whose profiler keeps a record of every file for ever.
const scanners = rules
  .filter(({ meta }) => !UNUSED_RULES.test(meta.id))
  .map((rule) => {
    const kind = rule.meta.id.replace(/.*-rule-/, "");
    const context: SecretLintRuleContext = {
      sharedOptions: {},
      // A rule's own message would quote the secret.
      createTranslator: () => (id) => ({ message: "", messageId: String(id), data: undefined }),
      report: ({ range }) => findings.push({ kind, range }),
      ignore: () => {},
    };
    return rule.create(context, {});
  });

/** Says which kind of secret a text holds, and on which line, but never the secret. */
export function findSecret(path: string, text: string): string | undefined {
  findings = [];
  // These rules are synchronous, and read nothing else of a source.
  const source = { content: text, filePath: baseName(path) } as SecretLintSourceCode;
  for (const scanner of scanners) scanner.file?.(source);
  for (const [kind, pattern] of Object.entries(MORE)) {
    for (const { index, 0: match } of text.matchAll(pattern)) {
      findings.push({ kind, range: [index, index + match.length] });
    }
  }
  const found = findings.find(({ kind, range }) => looksLive(kind, text.slice(...range)));
  return found && `${describe(found.kind)} on line ${text.slice(0, found.range[0]).split("\n").length}`;
}

function describe(kind: string): string {
  if (kind === "privatekey") return "private key";
  return isAddress(kind) ? "password in an address" : `${kind} token`;
}

const isAddress = (kind: string) => kind === "basicauth" || kind === "database-connection-string";

/** Manuals are full of placeholders, and a page is not left out for one. */
function looksLive(kind: string, match: string): boolean {
  if (kind === "privatekey") return new Set(match.slice(-60)).size > 8;
  const secret = isAddress(kind) ? (/:\/\/[^:]*:([^@]*)@/.exec(match)?.[1] ?? "") : match;
  const isMixed = /\d/.test(secret) || (/[a-z]/.test(secret) && /[A-Z]/.test(secret));
  return isMixed && new Set(secret).size >= 10 && !/(.)\1{5}|example|your[_-]|123456|password/i.test(secret);
}
