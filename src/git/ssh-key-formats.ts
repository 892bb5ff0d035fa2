// When a cipher fails, sshpk throws from an event handler, where nothing can catch it and the
// process ends. So it is given only keys on which its ciphers cannot fail.
import { createPrivateKey } from "node:crypto";
import sshpk from "sshpk";

interface KeyFormat {
  protection: "none" | "passphrase" | "unsupported";
  open(passphrase: string | undefined): sshpk.PrivateKey;
}

const OPENSSH_MAGIC = "openssh-key-v1\0";

/** PBES2 with PBKDF2, up to a count of rounds that fits three bytes: nothing can interrupt more. */
const BOUNDED_PKCS8 =
  /^30(..|81..|82....)30..06092a864886f70d01050d30..30..06092a864886f70d01050c30..04(08.{16}|10.{32})020[1-3]/;

/** How to open a key whose line breaks are in place. */
export function formatOf(key: string): KeyFormat {
  if (key.startsWith("PuTTY")) return { protection: "none", open: () => sshpk.parsePrivateKey(key) };
  const body = Buffer.from(key.split("-----")[2] ?? "", "base64");
  return key.startsWith("-----BEGIN OPENSSH ") ? openSsh(key, body) : pem(key, body);
}

function pem(key: string, body: Buffer): KeyFormat {
  const unbounded = key.startsWith("-----BEGIN ENCRYPTED ") && !BOUNDED_PKCS8.test(body.toString("hex"));
  return {
    protection: unbounded ? "unsupported" : /[ ,]ENCRYPTED\s/.test(key) ? "passphrase" : "none",
    open(passphrase) {
      const plain = createPrivateKey({ key, passphrase }).export({ type: "pkcs8", format: "pem" });
      return sshpk.parsePrivateKey(plain, "pem");
    },
  };
}

function openSsh(key: string, body: Buffer): KeyFormat {
  let at = OPENSSH_MAGIC.length;
  const field = () => {
    const start = at + 4;
    at = start + (start <= body.length ? body.readUInt32BE(at) : 0);
    return body.subarray(start, at);
  };
  const [cipher] = [field(), field(), field()].map(String);
  // The number of keys, then the public one.
  at += 4;
  field();
  const inWholeBlocks = field().length % 16 === 0;

  if (cipher === "none" || at > body.length || (!inWholeBlocks && cipher?.startsWith("aes"))) {
    return { protection: "none", open: () => sshpk.parsePrivateKey(key, "pem") };
  }
  return {
    protection: /^aes\d+-(ctr|cbc)$/.test(cipher ?? "") ? "passphrase" : "unsupported",
    open: (passphrase) => sshpk.parsePrivateKey(key, "pem", { passphrase }),
  };
}
