import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { pemBlocks } from "../common/pem.ts";
import { timeBox } from "../common/time-box.ts";
import { tidy } from "../common/words.ts";
import { formatOf } from "./ssh-key-formats.ts";

const PUBLIC_KEY = /^(ssh-(rsa|dss|ed25519)|ecdsa-sha2-\S{1,20}|sk-\S{1,40}) |BEGIN [A-Z\d ]{0,20}PUBLIC KEY/;

const invalid = (message: string) => new DifyGitError("InvalidCredential", message);

/** Turns a private key in any pasted form into one that ssh reads without asking for anything. */
export function openKey(pasted: string, passphrase: string | undefined): string {
  if (pasted.length > LIMITS.keyLength) throw invalid("The SSH private key is too long. Paste only the key.");
  const key = restore(tidy(pasted));
  const complaint = "The SSH private key takes too long to open. Encrypt it with fewer rounds.";
  return timeBox(() => decrypt(key, passphrase), complaint);
}

function restore(pasted: string): string {
  if (pasted.startsWith("PuTTY-User-Key-File")) return restorePutty(pasted);
  // CI variables often hold the whole file in base64, and some people paste only its middle.
  const decoded = Buffer.from(pasted, "base64").toString("latin1");
  const armoured = decoded.startsWith("openssh-key-v1")
    ? `-----BEGIN OPENSSH PRIVATE KEY-----${pasted}-----END OPENSSH PRIVATE KEY-----`
    : pasted;
  const key = [...pemBlocks(armoured), ...pemBlocks(decoded)].find(({ label }) =>
    label.endsWith("PRIVATE KEY"),
  );
  if (key) return key.text;
  if (!PUBLIC_KEY.test(pasted)) throw unreadable();
  throw invalid("The SSH private key is a public key. Paste the private one: the file without .pub.");
}

/** PuTTY's files count their lines, and every line of key data but the last is 64 characters long. */
function restorePutty(pasted: string): string {
  const fields = pasted.split(/(Encryption|Comment|Public-Lines|Private-Lines|Private-MAC): /);
  const field = (name: string) => (fields[fields.indexOf(name) + 1] ?? "").trim();
  if (field("Encryption") !== "none") {
    throw invalid("The SSH private key is an encrypted PuTTY key. In PuTTYgen, export it as an OpenSSH key.");
  }
  const data = (name: string) => {
    const lines =
      field(name)
        .replace(/^\d+/, "")
        .replace(/\s+/g, "")
        .match(/.{1,64}/g) ?? [];
    return [`${name}: ${lines.length}`, ...lines];
  };
  // sshpk recognises only version 2, which unencrypted holds the same data as 3.
  const head = [fields[0]?.trim().replace("-3:", "-2:"), "Encryption: none", "Comment: key"];
  return [
    ...head,
    ...data("Public-Lines"),
    ...data("Private-Lines"),
    `Private-MAC: ${field("Private-MAC")}`,
  ].join("\n");
}

function decrypt(key: string, passphrase: string | undefined): string {
  const { open, protection } = formatOf(key);
  if (protection === "unsupported") {
    throw invalid(
      "The SSH private key is encrypted with a cipher that is not supported. Save it anew with `ssh-keygen -p -f <file>`.",
    );
  }
  if (protection === "passphrase" && !passphrase) {
    throw invalid("The SSH private key needs a passphrase. Set the SSH passphrase.");
  }
  for (const attempt of new Set([passphrase, tidy(passphrase)])) {
    try {
      return open(attempt).toString("openssh");
    } catch {
      // A passphrase may really end in a space, so it is tidied only after it has failed as typed.
    }
  }
  if (protection === "none") throw unreadable();
  throw invalid("The SSH passphrase is wrong for this private key. Check the passphrase.");
}

const unreadable = () =>
  invalid(
    "The SSH private key could not be read. Paste the whole file, from its BEGIN line to its END line.",
  );
