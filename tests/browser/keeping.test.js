// Nothing that the user has found or made is lost.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inEveryWindow } from "./support.js";

const SEAHORSES = "center=-0.7436,0.1318&zoom=300";

inEveryWindow((window) => {
  test("every change of place or look is undone and redone, after a reload too", async () => {
    const view = window();
    await view.go(SEAHORSES);
    await view.panel("look");
    const states = [view.flags];
    for (const control of ["#in", "#palettes [value=ember]", "#add-layer", "#relief"]) {
      await view.choose(control);
      states.push(view.flags);
    }
    await view.page.reload();
    await view.drawn();
    for (const state of states.slice(0, -1).reverse()) {
      await view.undo();
      assert.deepEqual(view.flags, state);
    }
    await view.redo();
    await view.moving(() => view.page.goForward());
    assert.deepEqual(view.flags, states[2]);
  });

  test("leaving a Julia set leads to the view that was left", async () => {
    const view = window();
    await view.go(`${SEAHORSES}&skew=0.3`);
    const left = view.flags;
    if (view.hasTouch) await view.press("#julia");
    if (view.tool === "keys") await view.page.keyboard.press("Tab");
    await ({ mouse: () => view.moving(() => view.tapPicture(20, 20)), finger: () => view.choose("#preview"), keys: () => view.key("Enter") })[view.tool]();
    assert.ok(view.flags.julia);
    await view.choose("#in");
    await (view.tool === "keys" ? view.key("j") : view.choose("#julia"));
    assert.deepEqual(view.flags, left);
  });

  test("an edited gradient is one undo away from a built-in palette, and stays as a swatch", async () => {
    const view = window();
    await view.go("");
    await view.panel("look");
    await view.choose("#add-stop");
    await view.choose("#reverse");
    const own = view.flags.palette;
    await view.choose("#palettes [value=ember]");
    await view.undo();
    assert.equal(view.flags.palette, own);
    await view.go("");
    await view.panel("look");
    assert.equal(await view.page.locator("#own-palettes button").count(), 1);
    await view.choose("#own-palettes button");
    assert.equal(view.flags.palette, own);
  });

  test("nudging one stop of 256 colours keeps them all, and moves only those beside it", async () => {
    const view = window();
    const colors = Array.from({ length: 256 }, (_, index) => [index, Math.round(128 + 127 * Math.sin(index / 9)), (index * 7) % 256]);
    const stops = () => view.flags.palette.split(",").map((stop, index, { length }) => [...stop.split("@"), index / length]);
    await view.go("");
    await view.panel("look");
    await view.moving(() => view.drop({ "many.map": colors.map((color) => color.join(" ")).join("\n") }));
    const before = stops();
    await view.moving(() => view.page.press("#stops button >> nth=5", "Shift+ArrowRight"));
    assert.deepEqual(stops().map(([color]) => color), before.map(([color]) => color));
    const moved = stops().filter(([, at], index) => Math.abs(at - before[index][1]) > 1e-4);
    // The first colour of a .map is for the inside.
    assert.ok(before.length === 255 && moved.length > 0 && moved.length < 50, `${moved.length}`);
  });

  test("a formula with a fault stays with its place marked, and the same formula moves nothing", async () => {
    const view = window();
    const { page } = view;
    await view.go(`${SEAHORSES}&formula=tricorn`);
    const start = view.flags;
    await view.panel("view");
    await view.enter("#formula", "mandelbrot; burnin-ship");
    assert.equal(await page.textContent(".fault mark"), "burnin-ship");
    assert.equal(await page.inputValue("#formula"), "mandelbrot; burnin-ship");
    await view.screenshot("fault");
    await view.enter("#formula", "Tricorn ");
    await page.waitForSelector("#formula[data-shows-state]");
    await view.drawn();
    assert.deepEqual(view.flags, start);
    assert.equal(await page.isVisible("#toast"), false);
  });

  test("leaving a field applies it and does nothing else, and Escape cancels it", async () => {
    const view = window();
    const { page } = view;
    await view.go("");
    await view.panel("view");
    await page.fill("[data-flag=zoom]", "25");
    await view.moving(() => (view.tool === "keys" ? page.keyboard.press("Tab") : view.tapPicture(0, 0)));
    await page.fill("[data-flag=zoom]", "4e");
    await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
    await view.drawn();
    assert.deepEqual([view.flags.zoom, view.flags.julia, await page.inputValue("[data-flag=zoom]")], ["25", undefined, "25"]);
  });

  test("a save stays in sight, asks before the page is left, and gives one file for two clicks", async () => {
    const view = window();
    const { page } = view;
    const downloads = [];
    page.on("download", (download) => downloads.push(download));
    await view.go(SEAHORSES);
    await view.panel("saving");
    await page.fill("#size", "800x600");
    await view.press("#save");
    await view.press("#save");
    await page.waitForSelector("#toast:has-text('Saved')");
    await page.fill("#size", "A2");
    await page.selectOption("#aa", "6");
    await view.press("#save");
    await view.press("#close");
    await page.waitForSelector("#save-stage:has-text('%')");
    const [question] = await Promise.all([page.waitForEvent("dialog"), page.evaluate(() => void setTimeout(() => location.reload()))]);
    await question.dismiss();
    await view.press("#cancel");
    assert.deepEqual([question.type(), downloads.length], ["beforeunload", 1]);
  });

  test("a bookmark's name is kept as it is typed, and a file with sorted keys imports", async () => {
    const view = window();
    const { page } = view;
    await view.go("");
    await view.panel("bookmarks");
    const bookmarks = [{ address: "zoom=3", name: "old", thumbnail: `data:image/jpeg;base64,${"A".repeat(4000)}`, toured: true }];
    await view.drop({ "sorted.json": JSON.stringify({ bookmarks, format: "mandel-bookmarks", version: 1 }) });
    await page.fill("#marks .name", "my find");
    await page.reload();
    await view.drawn();
    assert.equal(await page.inputValue("#marks .name"), "my find");
  });
});
