// The picture that is shown, saved or copied is the one that was asked for.

import assert from "node:assert/strict";
import { test } from "node:test";
import { shell } from "./server.js";
import { Window, inEveryWindow } from "./support.js";

const SEAHORSES = "center=-0.7436,0.1318&zoom=300";
const setting = (file, name) => new RegExp(`^${name} = "?([^"\\n]*)`, "m").exec(shell(`mandel info ${file}`))[1];

inEveryWindow((window) => {
  test("a pasted location replaces the state whole, and a picture keeps its limit and its colours", async () => {
    const view = window();
    await view.go("center=0,1&zoom=5");
    const plain = view.flags;
    await view.go("formula=burning-ship&flip=true&palette=ember&rotate=30&axes=true");
    await view.moving(() => view.paste("Re = 0\nIm = 1\nZoom = 5"));
    assert.deepEqual(view.flags, plain);

    await view.moving(() => view.drop({ "strip.png": shell("mandel render --center -0.7436,0.1318 --zoom 3e3 --size 300x20 -o a.png && cat a.png") }));
    shell(`${await view.copied("#copy")} -o b.toml`);
    for (const name of ["iter", "cycle"]) assert.equal(setting("b.toml", name), setting("a.png", name), name);
  });

  test("one part of the centre leaves the other alone", async () => {
    const view = window();
    await view.go(SEAHORSES);
    await view.panel("view");
    await view.type("#im", "0.9563i");
    await view.enter("#re", "abc");
    await view.page.waitForSelector("#re[aria-invalid=true]");
    assert.equal(view.flags.center, "-0.7436,0.9563");
  });

  test("a picture is saved at the size and the resolution that the fields say", async () => {
    const view = window();
    await view.go("");
    await view.moving(() => view.drop({ "coarse.png": shell("mandel render --zoom 2 --size 64 --dpi 72 -o -") }));
    await view.panel("saving");
    await view.page.fill("#size", "A8");
    assert.equal(setting(await view.saved("#save"), "size"), "874x614");
    await view.page.fill("#size", "10");
    await view.press("#save");
    await view.page.waitForSelector("#toast[data-kind=error]:has-text('10')");
  });

  test("another tab does not change what this one saves", async () => {
    const view = window();
    await view.go(SEAHORSES);
    const command = await view.copied("#copy");
    const other = await Window.open("other", 300, 200);
    await other.go("center=0,1&zoom=1e40");
    await other.go(SEAHORSES);
    await other.page.context().close();
    assert.equal(await view.copied("#copy"), command);
    await view.assertCommandDrawsIt();
  });

  test("a .par is opened with its .map, and its list goes when something else is opened", async () => {
    const view = window();
    const { page } = view;
    const entry = (name, place) => `${name} { reset=2004 type=mandel center-mag=${place} maxiter=200 colors=@Two.map }\n`;
    await view.go("");
    await view.drop({ "both.par": entry("whole", "-0.5/0/0.8") + entry("bud", "-1.25/0/8"), "TWO.MAP": "252 0 0\n0 0 252\n".repeat(128) });
    await page.waitForFunction(() => [...document.querySelectorAll("#entries img")].filter((image) => image.naturalWidth > 0).length === 2);
    await view.choose("#entries [value=bud]");
    await view.screenshot("entries");
    assert.match(view.flags.palette, /#f[cf]0000.*#0000f[cf]/);
    await view.moving(() => view.paste("mandel render --zoom 3"));
    assert.equal(await page.isVisible("#entries"), false);
  });

  test("after half a dive the next goes to the minibrot that is aimed at, and its period goes when that is left", async () => {
    const view = window();
    const { page } = view;
    await view.go("center=-0.743643887,0.131825904&zoom=3e4");
    await view.panel("view");
    await view.press("#ways [value='0.5']");
    await view.choose("#dive");
    const first = view.flags.center;
    await view.key("ArrowLeft");
    await view.choose("#dive");
    assert.notEqual(view.flags.center.slice(0, 12), first.slice(0, 12));
    assert.equal(await page.isVisible("#minibrot"), true);
    await view.key("Home");
    assert.equal(await page.isVisible("#minibrot"), false);
  });

  test("a preset is not cropped, the arrows work after it, and quick turns add up to one step", async () => {
    const view = window();
    const { page } = view;
    await view.go("");
    await view.panel("places");
    await view.choose("#presets button >> text=Seahorse valley");
    const preset = view.flags;
    const { zoom } = JSON.parse(shell("mandel render --place seahorse-valley --size 64x36 --json -o a.png")).scene;
    assert.ok(Math.abs(preset.zoom / zoom / Math.min(1, view.width / view.height) - 1) < 0.02, `${preset.zoom} for ${zoom}`);
    await view.moving(() => Promise.all([..."[[["].map((key) => page.keyboard.press(key))));
    assert.equal(view.flags.rotate, "15");
    await view.moving(() => page.goBack());
    assert.deepEqual(view.flags, preset);
    await view.key("ArrowLeft");
    assert.notEqual(view.flags.center, preset.center);
  });

  test("a stop before the first picture leads back to the address of the one on show", async () => {
    const view = window();
    const { page } = view;
    await view.go("zoom=2");
    const start = view.flags;
    await page.evaluate(() => (location.hash = "julia=0.25,0&coloring=stripes&iter=1e15"));
    await view.choose("#stop");
    assert.deepEqual(view.flags, start);
  });

  test("with a transparent inside, the commands for a JPEG, a film and a tour run", async () => {
    const view = window();
    for (const zoom of [2, 4]) {
      await view.go(`zoom=${zoom}&inside=transparent`);
      await view.panel("bookmarks");
      await view.press("#add-bookmark");
    }
    const small = "--size 32x18 --duration 6 --fps 1 -o -";
    assert.match(String(shell(`${await view.copied("#tour")} ${small}`)), /^YUV4MPEG2 W32/);
    await view.panel("saving");
    assert.match(String(shell(`${await view.copied("#copy-film")} ${small}`)), /^YUV4MPEG2 W32/);
    await view.page.selectOption("#format", "jpg");
    await view.page.fill("#size", "64x36");
    assert.equal(shell(`${await view.copied("#copy-picture")} && cat mandel.jpg`).readUint16BE(), 0xffd8);
  });
});
