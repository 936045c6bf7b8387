// Where gestures and keys take the view, to the digit.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { beforeEach, test } from "node:test";
import { origin } from "./server.js";
import { Window } from "./support.js";

let view, page;
beforeEach(async () => {
  view ??= await Window.open("mouse", 800, 500);
  page = view.page;
});

/** A decimal in units of 10^-places, exactly. */
function scaled(text, places) {
  const [, digits, fraction = "", exponent = "0"] = /^(-?\d+)(?:\.(\d+))?(?:e(-?\d+))?$/.exec(text);
  const shift = BigInt(places + Number(exponent) - fraction.length);
  return shift < 0 ? BigInt(digits + fraction) / 10n ** -shift : BigInt(digits + fraction) * 10n ** shift;
}

/** Asserts the centre's offset from i, in ten-thousandths of 10^-depth, and the zoom over 10^depth. */
function assertView(depth, right, up, zoom) {
  const [re, im] = view.flags.center.split(",").map((part) => scaled(part, depth + 4));
  const found = [Number(re), Number(im - scaled("1", depth + 4)), Number(scaled(view.flags.zoom, 4 - depth))];
  [right, up, zoom * 1e4].forEach((wanted, k) => assert.ok(Math.abs(found[k] - wanted) <= 1, `${found} at 1e${depth}`));
}

for (const depth of [1, 25, 400]) {
  test(`a box, the wheel and the keys move as they should at 1e${depth}, and back undoes it`, async () => {
    await view.go(`center=0,1&zoom=1e${depth}`);
    const start = page.url();
    // A pixel is 4/500 of a unit. The box's middle is 200 to the right and 100 up, and it is a fifth of the height.
    await view.moving(() => view.drag([560, 100], [640, 200]));
    assertView(depth, 16_000, 8000, 5);
    await view.moving(() => page.goBack());
    assert.equal(page.url(), start);
    await view.assertCommandDrawsIt();
    await page.mouse.move(600, 250);
    await view.moving(() => page.mouse.wheel(0, -240));
    assertView(depth, 8000, 0, 2);
    await view.moving(() => page.keyboard.press("-"));
    await view.moving(() => page.keyboard.press("ArrowUp"));
    assertView(depth, 8000, 5000, 1);
    await view.assertCommandDrawsIt();
  });
}

test("a drag with the right button pans, and with a panel open a point is still where it is seen", async () => {
  await view.go("center=0,1&zoom=1e30");
  await view.moving(() => view.drag([400, 250], [300, 300], "right"));
  assertView(30, 8000, 4000, 1);
  await view.panel("look");
  await page.mouse.move(...(await view.pointAt(100, 0)));
  await view.moving(() => page.mouse.wheel(0, -240));
  assertView(30, 12_000, 4000, 2);
});

test("a finger pans, and two pinch", async () => {
  const mouse = view;
  view = await Window.open("touch", 800, 500, "finger");
  await view.go("center=0,1&zoom=1e30");
  await view.moving(() => view.drag([400, 250], [300, 300]));
  assertView(30, 8000, 4000, 1);
  await view.moving(async () => {
    await view.touch("touchStart", [350, 250], [450, 250]);
    await view.touch("touchMove", [300, 250], [500, 250]);
    await view.touch("touchEnd");
  });
  assertView(30, 8000, 4000, 2);
  view = mouse;
});

test("the keyboard alone flies, dives, enters a Julia set and edits a gradient", async () => {
  await view.go("center=-1.75,0&zoom=5");
  await page.keyboard.down("f");
  await page.waitForURL(() => Number(view.flags.zoom) > 8);
  await page.keyboard.up("f");
  await view.drawn();
  await view.moving(() => page.keyboard.press("m"));
  assert.match(view.flags.center, /^-1\.7548776662466927/);
  await page.keyboard.press("Tab");
  await view.moving(() => page.keyboard.press("Enter"));
  assert.match(view.flags.julia, /^-1\.7548/);
  await page.keyboard.press("3");
  while ((await page.evaluate(() => document.activeElement.role)) !== "slider") await page.keyboard.press("Tab");
  const { center } = view.flags;
  await view.moving(() => page.keyboard.press("ArrowRight"));
  await page.keyboard.press("Tab");
  await view.moving(() => page.keyboard.press("Delete"));
  assert.match(view.flags.palette, /^spline:#070b24@0.01,#1663a3@0.2,/);
  assert.equal(view.flags.center, center);
  await page.keyboard.press("Escape");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Look");
  const unreachable = "button[tabindex='-1'], input[tabindex='-1'], [onclick]:not(button)";
  assert.equal(await page.locator(unreachable).count(), 0);
});

test("the page works behind a forwarded port", async () => {
  const tunnel = createServer((near) => {
    const far = connect(new URL(origin).port, "127.0.0.1");
    near.on("error", () => far.destroy()).pipe(far).on("error", () => near.destroy()).pipe(near);
  });
  await once(tunnel.listen(0, "127.0.0.1").unref(), "listening");
  await view.go("zoom=3", `http://localhost:${tunnel.address().port}/`);
  assert.equal(await page.textContent("#zoom"), "zoom 3");
  tunnel.close();
});

test("text in the address, in a file and in a bookmark stays text", async () => {
  const markup = "<img/id=planted>";
  await view.go(`palette=${encodeURIComponent(markup)}`);
  assert.ok((await page.textContent("#toast")).includes(markup));
  const file = (name, text) => page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await file("a.par", `${markup} { type=mandel }\nother { type=mandel }`);
  assert.equal(await page.textContent("#entries button"), markup);
  const bookmarks = [{ name: markup, address: "zoom=3", thumbnail: "http://other.example/a.jpg" }];
  await file("a.json", JSON.stringify({ format: "mandel-bookmarks", version: 1, bookmarks }));
  assert.equal(await page.inputValue("#marks .name"), markup);
  assert.equal(await page.getAttribute("#marks img", "src"), "data:,");
  assert.equal(await page.locator("#planted").count(), 0);
});

test("bookmarks that an earlier release exported lead to the same addresses", async () => {
  const file = "../fixtures/bookmarks-1.json";
  const { bookmarks } = JSON.parse(readFileSync(file, "utf8"));
  await view.go("");
  await page.evaluate(() => localStorage.clear());
  await view.panel("bookmarks");
  await page.setInputFiles("#file", file);
  for (const [index, { address }] of bookmarks.entries()) {
    await view.choose(`#marks .visit >> nth=${index}`);
    assert.deepEqual(view.flags, Object.fromEntries(new URLSearchParams(address)));
  }
});
