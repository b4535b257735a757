// The `fuelcase` binary, run in a folder of its own.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const BUILT = fileURLToPath(new URL("../../../target/debug/fuelcase", import.meta.url));
const BINARY = path.resolve(process.env.FUELCASE_BIN ?? BUILT);

async function addressOf(child) {
  for await (const line of createInterface(child.stdout)) {
    const address = line.match(/http:\/\/127\.0\.0\.1:\d+/);
    if (address) return address[0];
  }
  throw new Error("fuelcase ended without printing its address");
}

/** Runs `fuelcase serve` or `fuelcase demo` on a free port. */
export async function start(command, settings = {}) {
  assert.ok(existsSync(BINARY), `${BINARY} is missing. Run \`cargo build\`, or set FUELCASE_BIN.`);
  const cwd = await mkdtemp(path.join(tmpdir(), "fuelcase-browser-"));
  // A developer's own settings could name a real database or mail server.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("FUELCASE_"));
  const env = { ...Object.fromEntries(inherited), TMPDIR: cwd, FUELCASE_LISTEN: "127.0.0.1:0", ...settings };
  const child = spawn(BINARY, [command], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(child, "exit");
  const url = await addressOf(child);
  child.stdout.resume();

  const run = async (...args) => (await promisify(execFile)(BINARY, args, { cwd, env })).stdout.trim();
  return {
    url,
    run,
    /** A function that calls the API as this user, and insists on success. */
    async apiAs(email) {
      const headers = { authorization: `Bearer ${await run("token", "create", email)}`, "content-type": "application/json" };
      return async (method, route, body) => {
        const reply = await fetch(`${url}/api/v1${route}`, { method, headers, body: JSON.stringify(body) });
        const text = await reply.text();
        assert.ok(reply.ok, `${method} ${route}: ${reply.status} ${text}`);
        return text && JSON.parse(text);
      };
    },
    async stop() {
      child.kill("SIGKILL");
      await ended;
      await rm(cwd, { recursive: true });
    },
  };
}
