// What a user does in the explorer, on a desktop, a tablet and a phone.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { folder, shell } from "./server.js";
import { POINTING, Window } from "./support.js";

for (const size of POINTING) {
  describe(size[0], () => {
    let view, page;
    before(async () => ({ page } = view = await Window.open(...size, 0.5)));
    after(() => page.close());

    test("every panel fits, and leaves the middle of the picture in sight", async () => {
      await view.go("");
      await view.screenshot("start");
      for (const panel of ["places", "view", "look", "bookmarks", "saving", "help"]) {
        await view.panel(panel);
        const middle = await view.pointAt(0, 0);
        assert.equal(await page.evaluate((point) => document.elementFromPoint(...point).id, middle), "picture");
        const overflows = (all) => all.filter((one) => one.checkVisibility() && one.getBoundingClientRect().right > innerWidth).length;
        assert.equal(await page.$$eval("button, input, textarea, select", overflows), 0, panel);
      }
    });

    test("a dive frames the minibrot of a preset, goes on, and goes half the way to one that is pointed at", async () => {
      await view.go("");
      await view.panel("places");
      await view.choose("text=Seahorse valley");
      await view.screenshot("places");
      await view.choose("#dive");
      assert.match(await page.textContent("#minibrot"), /period 39 and size 0\.00000217/);
      const framed = Number(view.flags.zoom);
      await view.choose("#dive");
      assert.ok(Number(view.flags.zoom) > 2 * framed);

      await view.go("center=-0.15,1&zoom=12");
      await view.panel("view");
      await view.press("text=Half");
      await view.press("#pick");
      await view.moving(() => view.tapPicture(-0.0065 * 3 * view.height, -0.0322 * 3 * view.height));
      assert.match(view.flags.center, /^-0\.156520166833/);
      assert.ok(Number(view.flags.zoom) > 15 && Number(view.flags.zoom) < 50);
      await view.screenshot("dive");
    });

    test("the fields show and edit the place, and a folded one is unskewed", async () => {
      await view.go("");
      await view.panel("view");
      await view.type("[data-flag=formula]", "burning-ship");
      await view.type("#re", "-1.723 750 355 8");
      await view.type("#im", "-0.0090631849");
      await view.type("[data-flag=zoom]", "10^5");
      await view.choose("#unskew");
      assert.deepEqual([view.flags.center, view.flags.skew], ["-1.7237503558,-0.0090631849", "-0.1723"]);
      await view.screenshot("unskewed");
      await view.type("[data-flag=rotate]", "30");
      await view.type("[data-flag=julia]", "0.3 + 0.5i");
      assert.deepEqual([view.flags.julia, await page.inputValue("[data-flag=julia]")], ["0.3,0.5", "0.3,0.5"]);
      await page.fill("[data-flag=zoom]", "1,5");
      await page.press("[data-flag=zoom]", "Enter");
      await page.waitForSelector(".fault:has-text('1.5 or 15')");
      await view.drawn();
    });

    test("a location, a command, a .kfr, a picture and a palette come in", async () => {
      await view.go("palette=ember&formula=burning-ship&flip=true");
      await view.panel("places");
      await page.fill("#pasted", "Re(c) = -0.743 643 887\nIm(c) = 0.131 825 904\nMagnification: 1,000\nFile size: 2.5 GB");
      await view.choose("#go");
      await page.waitForSelector("#toast:has-text('read as: formula mandelbrot'):has-text('not used: File size: 2.5 GB')");
      assert.deepEqual([view.flags.formula, view.flags.flip], [undefined, undefined]);
      assert.deepEqual([view.flags.center, view.flags.zoom, view.flags.palette], ["-0.743643887,0.131825904", "1000", "dusk"]);
      await view.moving(() => view.paste("mandel render --julia -0.8,0.156 --palette copper -o a.png"));
      assert.deepEqual([view.flags.julia, view.flags.palette], ["-0.8,0.156", "copper"]);
      await view.moving(() => view.paste(shell("mandel render --center 0,1 --zoom 1e20 --format kfr -o -")));
      assert.deepEqual([view.flags.zoom, view.flags.julia], ["1e20", undefined]);
      await view.moving(() => view.drop({ "a.png": shell("mandel render --formula tricorn --size 32 -o -") }));
      await view.moving(() => view.drop({ "a.map": "255 0 0\n0 0 255\n" }));
      assert.deepEqual([view.flags.formula, view.flags.palette], ["tricorn", "#ff0000,#0000ff"]);
      shell("mandel render --zoom 7 --size 32 -o opened.toml");
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), view.press("#open")]);
      await view.moving(() => chooser.setFiles(join(folder, "opened.toml")));
      assert.equal(view.flags.zoom, "7");
    });

    test("every control recolours without iterating, and the command draws the result", async () => {
      await view.go("center=-0.16,1.035&zoom=60");
      await view.panel("look");
      await view.drawn(["fine"]);
      const iterated = view.watchIterating();
      const changesIt = async (action) => {
        const before = await view.canvas();
        await view.moving(action);
        assert.notEqual(await view.canvas(), before, String(action));
      };
      const box = async (selector) => {
        await page.locator(selector).scrollIntoViewIfNeeded();
        const { x, y, width, height } = await page.locator(selector).boundingBox();
        return (share) => [x + share * width, y + height / 2];
      };

      // The picture follows while the slider is still held.
      const along = await box("#offset");
      await view.down(along(0.04));
      for (const share of [0.3, 0.6]) await changesIt(() => view.to(along(share)));
      await view.up();
      for (const [id, value] of [["cycle", "1.5"], ["outline", "0.2"], ["light", "40"], ["relief-depth", "2"], ["inside", "#204060"], ["stop-color", "#ff0080"]]) {
        await changesIt(() => page.fill(`#${id}`, value));
      }
      const values = ["multiplier", "period", "off", "bands", "histogram", "distance", "stripes", "trap", "angle", "smooth", "lagoon"];
      for (const selector of ["#relief", ...values.map((value) => `#look [value=${value}]`), "#reverse", "#shuffle", "#spline", "#remove-stop"]) {
        await changesIt(() => view.press(selector));
      }
      const bar = await box("#gradient");
      await view.moving(() => (view.hasTouch ? page.touchscreen.tap(...bar(0.5)) : page.mouse.click(...bar(0.5))));
      const handle = await box("#stops [aria-current=true]");
      await changesIt(() => view.drag(handle(0.5), [bar(0.72)[0], handle(0.5)[1]]));
      assert.match(view.flags.palette, /@0\.7[12]/);
      assert.ok(iterated.length > 20 && iterated.every((count) => count === 0), `${iterated}`);
      await view.screenshot("look");
      await view.assertCommandDrawsIt();

      const file = await view.saved("#save-palette");
      const draw = (palette) => shell(`mandel render --size 64 --palette '${palette}' --format raw -o -`);
      assert.ok(draw(file).equals(draw(view.flags.palette)));
    });

    test("a hold flies toward the pointer, with new pictures on the way, and is one step back", async () => {
      await view.go("center=0,1&zoom=1e30");
      const start = page.url();
      await view.down(await view.pointAt(30, -20));
      for (let pictures = 0; pictures < 5; pictures++) await page.waitForResponse("**/picture");
      await page.waitForURL(() => Number(view.flags.zoom) > 4e30);
      await view.screenshot("flight");
      await view.up();
      await view.drawn();
      await page.waitForTimeout(200);
      // The point under the pointer stays there.
      const [re] = view.flags.center.split(",").map(Number);
      assert.ok(Math.abs((re + (30 * 4) / view.height / Number(view.flags.zoom)) / ((30 * 4e-30) / view.height) - 1) < 0.05);
      await view.moving(() => page.goBack());
      assert.equal(page.url(), start);
    });

    test("a point shows its orbit and its Julia set, which can be entered", async () => {
      await view.go("center=0,0&zoom=1");
      await view.press("#orbit");
      if (view.hasTouch) await view.press("#julia");
      const point = [0.075 * view.height, -0.15 * view.height];
      await (view.hasTouch ? view.tapPicture(...point) : page.mouse.move(...(await view.pointAt(...point))));
      await page.waitForSelector("#verdict:has-text('escapes at step')");
      await page.waitForSelector("#preview");
      await view.screenshot("orbit");
      await view.moving(() => (view.hasTouch ? view.press("#preview") : view.tapPicture(...point)));
      assert.ok(view.flags.julia.split(",").every((part, axis) => Math.abs(part - [0.3, 0.6][axis]) < 0.01));
    });

    test("bookmarks outlive the page, are exported and imported, and give a tour that runs", async () => {
      for (const address of ["center=-0.16,1.035&zoom=60", "center=0,1&zoom=1e20&palette=ember"]) {
        await view.go(address);
        await view.panel("bookmarks");
        await view.press("#add-bookmark");
      }
      assert.ok(await page.$$eval("#marks img", (all) => Promise.all(all.map((image) => image.decode())).then(() => all.length === 2)));
      const file = await view.saved("#export");
      for (let left = 2; left > 0; left--) await view.press("#marks .remove >> nth=0");
      await view.press("#restore");
      await page.setInputFiles("#file", file);
      await page.waitForSelector("#toast:has-text('Imported 1 of 2')");
      await view.press("#marks .earlier >> nth=1");
      await view.choose("#marks .visit >> nth=0");
      assert.equal(view.flags.zoom, "60");
      await view.press("#loop");
      const tour = await view.copied("#tour");
      await view.screenshot("bookmarks");
      assert.match(String(shell(`${tour} --size 32x18 --duration 2 --fps 5 -o -`)), /^YUV4MPEG2 W32/);
    });

    test("a picture and a location are saved, a slow one is cancelled, and a poster gets its command", async () => {
      await view.go("center=-0.743643887,0.131825904&zoom=4e5");
      await view.panel("saving");
      await page.fill("#size", "A8");
      await page.selectOption("#format", "tiff 16");
      const picture = await view.saved("#save");
      assert.match(String(shell(`mandel info ${picture}`)), /size = "874x614"/);
      assert.match(readFileSync(await view.saved("[value=kfr]"), "utf8"), /^Re: -0.743643887\r\n/);
      await page.selectOption("#aa", "6");
      await view.press("#sizes >> text=A2");
      await view.press("#save");
      await page.waitForSelector("#save-stage:has-text('%')");
      await view.screenshot("saving");
      await view.press("#cancel");
      await page.waitForSelector("#save-work", { state: "hidden" });
      await view.press("#sizes >> text=A0");
      assert.match(await view.copied("#save"), /--size 14043x9933 .* --resume -o mandel.tiff$/);
      assert.match(await view.copied("#copy-film"), /^mandel zoom --center -0.743643887,/);
    });

    test("long work shows its stage, and can be stopped", async () => {
      await view.go("");
      await page.evaluate(() => (location.hash = "julia=0.25,0&coloring=stripes&iter=1e15"));
      await page.waitForSelector("#stage-name:text-matches('Probing|Drawing')");
      await view.screenshot("progress");
      await view.press("#stop");
      await page.waitForSelector("#work", { state: "hidden" });
    });
  });
}
