// Debian's Firefox and WebKitGTK, which Playwright cannot drive. Each driver has `go`, `run` and `perform` as WebDriver defines them.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { folder } from "./server.js";

/** Tries `action` until it gives something, for half a minute. */
export async function eventually(action) {
  let failure = new Error(`it never came about: ${action}`);
  for (const end = Date.now() + 30_000; Date.now() < end; await sleep(50)) {
    const result = await action().catch((error) => void (failure = error));
    if (result) return result;
  }
  throw failure;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

/** Starts a program with a home of its own. Returns the function that ends it and its children. */
function start(program, args, env = {}) {
  const child = spawn(program, args, { detached: true, stdio: "ignore", env: { ...process.env, HOME: folder, ...env } });
  return () => {
    process.kill(-child.pid);
    return once(child, "exit");
  };
}

/** Through Marionette, whose messages are LENGTH:JSON on a socket. */
export async function firefox() {
  const port = await freePort();
  const profile = join(folder, "firefox");
  mkdirSync(profile);
  writeFileSync(join(profile, "user.js"), `user_pref("marionette.port", ${port});\n`);
  const close = start("firefox-esr", ["--headless", "--marionette", "--profile", profile, "--width", "800", "--height", "600"]);
  const socket = await eventually(async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "data");
    return socket;
  });
  const send = async (command, parameters) => {
    const request = JSON.stringify([0, 1, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(request)}:${request}`);
    let received = Buffer.alloc(0);
    const body = () => received.subarray(received.indexOf(":") + 1);
    while (!(body().length >= parseInt(received))) received = Buffer.concat([received, ...(await once(socket, "data"))]);
    const [, , error, result] = JSON.parse(body());
    if (error) throw new Error(error.message);
    return result?.value;
  };
  await send("NewSession", {});
  return {
    go: (url) => send("Navigate", { url }),
    run: (script) => send("ExecuteScript", { script, args: [] }),
    perform: (source) => send("PerformActions", { actions: [source] }),
    close() {
      socket.destroy();
      return close();
    },
  };
}

/** It has no headless mode, so it gets a display of its own. */
export async function webkit() {
  const port = await freePort();
  const close = start("xvfb-run", ["--auto-servernum", "WebKitWebDriver", `--port=${port}`], { WEBKIT_DISABLE_COMPOSITING_MODE: "1" });
  const send = async (path, parameters) => {
    const response = await fetch(`http://127.0.0.1:${port}/session${path}`, { method: "POST", body: JSON.stringify(parameters) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(value.message);
    return value;
  };
  const { sessionId } = await eventually(() => send("", { capabilities: {} }));
  return {
    go: (url) => send(`/${sessionId}/url`, { url }),
    run: (script) => send(`/${sessionId}/execute/sync`, { script, args: [] }),
    perform: (source) => send(`/${sessionId}/actions`, { actions: [source] }),
    close,
  };
}
