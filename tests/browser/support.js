// The page in headless Chromium. CHROMIUM names the browser if it is not on the PATH.
// With SCREENSHOTS=FOLDER, each flow leaves its pictures there.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, afterEach, before, describe } from "node:test";
import { chromium } from "playwright-core";
import { folder, origin, shell } from "./server.js";

const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const faults = [];
let browser;

before(async () => (browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] })));

after(async () => {
  await browser?.close();
  assert.deepEqual(faults, []);
});

/** Each has a name, a width, a height, and what its controls are pressed with. */
export const POINTING = [
  ["desktop", 1280, 720, "mouse"],
  ["tablet", 820, 600, "finger"],
  ["phone", 390, 844, "finger"],
];
const WINDOWS = [...POINTING, ["keyboard", 800, 500, "keys"]];
/** Pixels to a unit of the page. Fewer leave the layout as it is, and are drawn sooner. */
const DENSITY = process.env.SCREENSHOTS ? 1 : 0.25;

/** Has `define` define its tests for each of the `WINDOWS`. It is given a function that returns the window. */
export function inEveryWindow(define) {
  for (const size of WINDOWS) {
    describe(size[0], () => {
      let view;
      before(async () => (view = await Window.open(...size, DENSITY)));
      afterEach(() => view.page.evaluate(() => localStorage.clear()));
      after(() => view.page.context().close());
      define(() => view);
    });
  }
}

export class Window {
  static async open(name, width, height, tool = "mouse", deviceScaleFactor = 1) {
    const hasTouch = tool === "finger";
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width, height }, deviceScaleFactor, hasTouch, isMobile: hasTouch, permissions });
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error));
    page.on("request", (request) => /^(blob:|data:|http:\/\/(localhost|127\.0\.0\.1):)/.test(request.url()) || faults.push(request.url()));
    return Object.assign(new Window(), { name, width, height, tool, hasTouch, page, devtools: await context.newCDPSession(page) });
  }

  get flags() {
    return Object.fromEntries(new URLSearchParams(new URL(this.page.url()).hash.slice(1)));
  }

  async go(address, base = origin) {
    await this.page.goto("about:blank");
    await this.page.goto(`${base}#${address}`);
    await this.drawn();
  }

  /** Waits for the picture, and then for the address that it has. */
  async drawn(passes = ["antialiased", "fine"]) {
    await this.page.waitForSelector(passes.map((pass) => `body[data-pass=${pass}]`).join());
    // The page writes a changed address at most this long after. A timer of its own fires after that, however busy the machine is.
    await this.page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 160)));
  }

  /** Does something that changes the view, and waits for its picture. */
  async moving(action) {
    const before = this.page.url();
    await action();
    await this.page.waitForURL((url) => url.href !== before);
    await this.drawn();
  }

  /** With this window's tool. */
  press(selector) {
    if (this.tool === "keys") return this.page.waitForSelector(selector).then((control) => control.press("Space"));
    return this.hasTouch ? this.page.tap(selector) : this.page.click(selector);
  }

  choose(selector) {
    return this.moving(() => this.press(selector));
  }

  key(name) {
    return this.moving(() => this.page.keyboard.press(name));
  }

  undo() {
    return this.tool === "keys" ? this.key("Control+z") : this.choose("#undo");
  }

  redo() {
    return this.tool === "keys" ? this.key("Control+Shift+z") : this.choose("#redo");
  }

  async enter(selector, text) {
    await this.page.fill(selector, text);
    await this.page.press(selector, "Enter");
  }

  type(selector, text) {
    return this.moving(() => this.enter(selector, text));
  }

  /** Drops files on the page, each by its name. */
  drop(files) {
    const send = (files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    };
    return this.page.evaluate(send, Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]));
  }

  paste(text) {
    const send = (text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    };
    return this.page.evaluate(send, String(text));
  }

  /** A list that grows by the number of points iterated for each picture from now on. */
  watchIterating() {
    const counts = [];
    this.page.on("response", (response) => {
      const about = response.url().endsWith("/picture") && response.headers()["mandel-about"];
      if (about) counts.push(JSON.parse(about).iterated);
    });
    return counts;
  }

  panel(id) {
    return this.press(`[aria-controls=${id}]`);
  }

  /** The window's point for one that is so far from the middle of the picture, wherever a panel has moved that. */
  async pointAt(right, down) {
    const { x, y, width, height } = await this.page.locator("#picture").boundingBox();
    return [x + width / 2 + right, y + height / 2 + down];
  }

  async tapPicture(right, down) {
    const point = await this.pointAt(right, down);
    await (this.hasTouch ? this.page.touchscreen.tap(...point) : this.page.mouse.click(...point));
  }

  touch(type, ...points) {
    return this.devtools.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
  }

  async down(point, button = "left") {
    if (this.hasTouch) return this.touch("touchStart", point);
    await this.page.mouse.move(...point);
    await this.page.mouse.down({ button });
  }

  to(point) {
    return this.hasTouch ? this.touch("touchMove", point) : this.page.mouse.move(...point);
  }

  async up(button = "left") {
    // A finger that leaves at speed is a fling, after which the browser ignores a tap.
    if (this.hasTouch) await this.page.waitForTimeout(120);
    return this.hasTouch ? this.touch("touchEnd") : this.page.mouse.up({ button });
  }

  async drag(from, to, button) {
    await this.down(from, button);
    await this.to(to);
    await this.up(button);
  }

  canvas() {
    return this.page.evaluate(() => document.querySelector("#picture").toDataURL());
  }

  /** The text that pressing a button copies. */
  async copied(selector) {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await this.press(selector);
    for (let attempt = 0; attempt < 200; attempt++) {
      const text = await this.page.evaluate(() => navigator.clipboard.readText());
      if (text) return text;
      await this.page.waitForTimeout(50);
    }
    assert.fail(`${selector} copied nothing`);
  }

  /** The path of the file that pressing a button saves. */
  async saved(selector) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(selector)]);
    const path = join(folder, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** Asserts that the copied command draws the window's picture, but for a few chaotic pixels. */
  async assertCommandDrawsIt() {
    const rgb = shell(`${await this.copied("#copy")} --format raw -o -`);
    const shown = Buffer.from(await this.#pixels(), "base64");
    const differing = rgb.filter((byte, at) => Math.abs(byte - shown[at + Math.floor(at / 3)]) > 1).length / rgb.length;
    assert.ok(rgb.length / 3 === shown.length / 4 && differing < 0.01, `${differing}`);
  }

  #pixels() {
    return this.page.evaluate(() => {
      const canvas = document.querySelector("#picture");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(""));
    });
  }

  async screenshot(name) {
    if (process.env.SCREENSHOTS) await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${this.name}-${name}.png`) });
  }
}
