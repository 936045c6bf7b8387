// Formulas, layered looks, figures, surprises and films, made on the page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { origin, shell } from "./server.js";
import { inEveryWindow } from "./support.js";

const BUD = "center=-0.16,1.035&zoom=60";

inEveryWindow((window) => {
  test("a first visit shows a picture and a few buttons", async () => {
    const view = window();
    await view.page.goto(origin);
    await view.drawn();
    await view.screenshot("first-visit");
    const boxes = await view.page.$$eval("#overlay .glass", (all) => all.filter((one) => one.checkVisibility()).map((one) => one.offsetWidth * one.offsetHeight));
    assert.ok(boxes.reduce((sum, area) => sum + area) < 0.2 * view.width * view.height);
    assert.ok((await view.page.locator("button:visible").count()) <= 12);
  });

  test("the picture follows a formula as it is typed, its parameters get sliders, and a .frm opens", async () => {
    const view = window();
    const { page } = view;
    await view.go("");
    await view.panel("view");
    await view.moving(() => page.fill("#formula", "z^3 + a*z + c"));
    assert.deepEqual(await page.locator("#parameters span").allTextContents(), ["Re a", "Im a"]);
    const before = await view.canvas();
    await view.moving(() => page.press("#parameters input >> nth=1", "PageUp"));
    assert.match(view.flags.param, /^a=1,0\.4/);
    assert.notEqual(await view.canvas(), before);
    await view.screenshot("formula");
    await view.undo();
    await view.undo();
    assert.equal(view.flags.formula, undefined);

    await view.moving(() => view.drop({ "one.frm": "Cubic {\n z = pixel:\n z = z*z*z + p1*z + pixel\n |z| <= 4\n}\n" }));
    assert.match(await page.inputValue("#formula"), /z\*z\*z/);
    assert.deepEqual(await page.locator("#parameters span").allTextContents(), ["Re p1", "Im p1"]);
  });

  test("looks have thumbnails, and layers and lights change the picture without iterating", async () => {
    const view = window();
    const { page } = view;
    await view.go(BUD);
    await view.panel("look");
    await view.drawn(["fine"]);
    await page.waitForFunction(() => [...document.querySelectorAll("#looks img")].every((image) => image.naturalWidth > 0));
    await view.screenshot("looks");
    const iterated = view.watchIterating();
    const changesIt = async (action) => {
      const before = await view.canvas();
      await view.moving(action);
      assert.notEqual(await view.canvas(), before, String(action));
    };
    const row = (index, selector) => `#layers li:nth-child(${index + 1}) ${selector}`;
    for (const control of ["#add-layer", "#add-layer", "#colorings [value=bands]"]) await changesIt(() => view.press(control));
    await changesIt(() => page.selectOption(row(1, "select"), "multiply"));
    for (const control of [row(1, ".down"), row(1, ".shown"), row(0, ".remove")]) await changesIt(() => view.press(control));
    assert.deepEqual([await page.locator("#layers .name").allTextContents(), view.flags.hidden], [["stripes"], "0"]);
    await changesIt(() => view.press(row(0, ".shown")));

    await view.press("#base");
    for (const control of ["#relief", "#add-light"]) await changesIt(() => view.press(control));
    if (view.tool === "keys") {
      await changesIt(() => page.press("#sky button >> nth=1", "ArrowLeft"));
    } else {
      await page.locator("#sky").scrollIntoViewIfNeeded();
      const middleOf = (selector) => page.locator(selector).boundingBox().then(({ x, y, width, height }) => [x + width / 2, y + height / 2]);
      const [x, y] = await middleOf("#sky");
      await changesIt(async () => view.drag(await middleOf("#sky button >> nth=1"), [x, y + 30]));
    }
    assert.match(view.flags.light, /; 2(69|70|71):/);
    assert.ok(iterated.length > 10 && iterated.every((count) => count === 0), `${iterated}`);
    await view.screenshot("lights");
    await view.assertCommandDrawsIt();
    await changesIt(() => view.press("#looks [value=gold-leaf]"));
  });

  test("axes, rays and marks are drawn, and are in the command", async () => {
    const view = window();
    const { page } = view;
    await view.go("");
    await view.panel("view");
    await view.choose("#axes");
    await view.type("#rays", "1/3, 2/3");
    await view.moving(() => page.fill("#marked", "-1,0=it's <b>two</b>"));
    await view.press("#add-mark");
    await (view.tool === "keys" ? view.key("Enter") : view.moving(() => view.tapPicture(0, -40)));
    assert.equal(view.flags.mark.split("\n").length, 2);
    await view.screenshot("figure");
    await view.assertCommandDrawsIt();
  });

  test("a surprise is another view, and one undo away", async () => {
    const view = window();
    await view.go("julia=-0.8,0.156");
    const start = view.flags;
    await view.panel("places");
    await view.choose("#surprise");
    await view.screenshot("surprise");
    assert.ok(Number(view.flags.zoom) > Number(start.zoom) && view.flags.julia === start.julia);
    await view.undo();
    assert.deepEqual(view.flags, start);
  });

  test("a film has the size and the length that are asked for, and an estimate", async () => {
    const view = window();
    const { page } = view;
    await view.go(BUD);
    await view.panel("saving");
    await page.fill("#saving .size", "64x36");
    await page.fill("#saving .seconds", "2");
    await page.waitForSelector("#saving .length:text-matches('^0:02 long: [0-9]+ frames of 64x36')");
    await view.press("#saving .estimate");
    await page.waitForSelector("#saving .cost:has-text('to make')");
    await view.screenshot("film");
    const frames = Number(/(\d+) frames/.exec(await page.textContent("#saving .length"))[1]);
    const film = shell(`${await view.copied("#copy-film")} -o -`).toString("latin1");
    assert.deepEqual([film.slice(0, 17), film.split("FRAME\n").length - 1], ["YUV4MPEG2 W64 H36", frames]);
  });

  test("Tab reaches every control of every panel", async () => {
    const view = window();
    const { page } = view;
    await view.go("look=gold-leaf");
    await page.evaluate(() => addEventListener("focusin", (event) => (event.target.dataset.reached = "")));
    for (const panel of ["places", "view", "look", "bookmarks", "saving"]) {
      await view.panel(panel);
      const missed = page.locator(`#${panel} :is(button, input, select, textarea):visible:enabled:not([data-reached])`);
      for (let left = await missed.count(); left > 0; left--) await page.keyboard.press("Tab");
      assert.equal(await missed.count(), 0, panel);
    }
  });
});
