import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import { DifyGitError } from "./errors.ts";

interface PemBlock {
  label: string;
  text: string;
}

/** Finds the PEM blocks in pasted text and restores their line breaks, whatever became of them. */
export function pemBlocks(pasted: string): PemBlock[] {
  const pieces = pasted.replace(/\\r|\\n/g, "\n").split(/-{5}|[–—]-{0,4}/);
  return pieces.flatMap((piece, index) => {
    const label = /^BEGIN ([A-Z\d ]{1,40})$/.exec(piece.replace(/\s+/g, " "))?.[1];
    const body = pieces[index + 1];
    if (!label || !body || !pieces[index + 2]?.startsWith("END")) return [];
    return [{ label, text: `-----BEGIN ${label}-----\n${rewrap(body)}\n-----END ${label}-----\n` }];
  });
}

function rewrap(body: string): string {
  const packed = body.replace(/\s+/g, "");
  // An older encrypted key opens with two headers. The cipher decides where its IV ends.
  const [headers = "", cipher] =
    /^Proc-Type:4,ENCRYPTEDDEK-Info:(AES-\d{3}-CBC,[\dA-F]{32}|DES-EDE3-CBC,[\dA-F]{16})/i.exec(packed) ?? [];
  const lines = packed.slice(headers.length).match(/.{1,64}/g) ?? [];
  return [...(cipher ? ["Proc-Type: 4,ENCRYPTED", `DEK-Info: ${cipher}`, ""] : []), ...lines].join("\n");
}

/** The public authorities plus the pasted ones, since a list that is given replaces the built-in one. */
export function trustedCertificates(pasted: string): string[] {
  const certificates = pemBlocks(pasted)
    .filter(({ label }) => label === "CERTIFICATE")
    .map(({ text }) => text);
  if (certificates.length > 0 && certificates.every(parses)) return [...certificates, ...rootCertificates];
  throw new DifyGitError(
    "InvalidCredential",
    "The CA certificate could not be read. Paste it in PEM form, from BEGIN CERTIFICATE to END CERTIFICATE.",
  );
}

function parses(certificate: string): boolean {
  try {
    return new X509Certificate(certificate).raw.length > 0;
  } catch {
    return false;
  }
}
