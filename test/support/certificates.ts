import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { needProgram } from "./programs.ts";
import { scratch } from "./scratch.ts";

/** A new authority's certificate `ca`, and the `key` and `cert` that it issued to a server. */
export function privateAuthority(issuedTo = "IP:127.0.0.1") {
  needProgram("openssl");
  const cwd = scratch();
  const issue = (name, more) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`;
    execFileSync("openssl", `${args} -keyout ${name}.key -out ${name}.pem ${more}`.split(" "), {
      cwd,
      stdio: "pipe",
    });
  };
  issue("ca", "-addext keyUsage=keyCertSign");
  issue(
    "host",
    `-CA ca.pem -CAkey ca.key -addext subjectAltName=${issuedTo} -addext basicConstraints=CA:FALSE`,
  );
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  return { ca: read("ca.pem"), key: read("host.key"), cert: read("host.pem") };
}
