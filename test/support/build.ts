import { execFileSync } from "node:child_process";

/** Tests run the command and the plugin as users get them. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.mjs", "--quick"], { stdio: "inherit" });
}
