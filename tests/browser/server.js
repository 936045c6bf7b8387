// A server and a shell for the tests of one file. MANDEL names the binary.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after } from "node:test";

const MANDEL = resolve(process.env.MANDEL ?? "../../target/release/mandel");
const env = { ...process.env, MANDEL_CACHE: "off", PATH: `${dirname(MANDEL)}:${process.env.PATH}` };
const server = spawn(MANDEL, ["explore", "--no-open", "--port", "0"], { env, stdio: ["ignore", "pipe", "inherit"] });

export const folder = mkdtempSync(join(tmpdir(), "mandel-"));
export const origin = String(await once(server.stdout, "data")).trim();

after(() => {
  server.kill();
  rmSync(folder, { recursive: true });
});

/** The output of a shell command, which is run in `folder`. */
export const shell = (command) => execFileSync("sh", ["-c", command], { env, cwd: folder, maxBuffer: 1 << 26, stdio: "pipe" });
