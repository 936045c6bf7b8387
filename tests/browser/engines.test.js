// The main flows in Firefox and in WebKit, which is Safari's engine.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { eventually, firefox, webkit } from "./drivers.js";
import { origin } from "./server.js";

const CONTROL = "\uE009";
const ENTER = "\uE007";

for (const launch of [firefox, webkit]) {
  describe(launch.name, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser?.close());

    const value = (expression) => browser.run(`return ${expression}`);
    const flags = async () => Object.fromEntries(new URLSearchParams(await value("location.hash.slice(1)")));
    const isDrawn = () => value("['antialiased', 'fine'].includes(document.body.dataset.pass)");
    const reaches = (isSo) => eventually(async () => (await isDrawn()) && isSo(await flags()));
    const keys = (actions) => browser.perform({ type: "key", id: "keys", actions });
    const stroke = (value) => [{ type: "keyDown", value }, { type: "keyUp", value }];
    const type = (text) => keys([...text].flatMap(stroke));
    const withControl = (key) => keys([{ type: "keyDown", value: CONTROL }, ...stroke(key), { type: "keyUp", value: CONTROL }]);
    const press = async (selector, duration = 0) => {
      const [x, y] = await browser.run(`
        const control = document.querySelector(${JSON.stringify(selector)});
        control.scrollIntoView({ block: "nearest" });
        const { x, y, width, height } = control.getBoundingClientRect();
        return [x + width / 2, y + height / 2].map(Math.round);`);
      const actions = [{ type: "pointerMove", x, y }, { type: "pointerDown", button: 0 }, { type: "pause", duration }, { type: "pointerUp", button: 0 }];
      await browser.perform({ type: "pointer", id: "mouse", parameters: { pointerType: "mouse" }, actions });
    };
    const go = async (address) => {
      await browser.go("about:blank");
      await browser.go(`${origin}#${address}`);
      await eventually(isDrawn);
    };

    test("a hold flies without selecting text, and is one step", async () => {
      await go("center=0,1&zoom=1e30");
      await press("#picture", 1200);
      await reaches(({ zoom }) => zoom > 1.5e30);
      assert.equal(await value("(({ userSelect, webkitUserSelect }) => userSelect ?? webkitUserSelect)(getComputedStyle(document.body))"), "none");
      await withControl("z");
      await reaches(({ zoom }) => zoom === "1e30");
    });

    test("more steps than the browser's history takes at once all count, and are undone one by one", async () => {
      await go("center=0,1&zoom=1");
      await type("=".repeat(120));
      await reaches(({ zoom }) => Math.abs(Math.log2(zoom) - 120) < 0.01);
      await withControl("z");
      await reaches(({ zoom }) => Math.abs(Math.log2(zoom) - 119) < 0.01);
    });

    test("a copied command is on the clipboard, and pasting it brings the view back", async () => {
      await go("center=-0.16,1.035&zoom=60&palette=ember");
      await press("#copy");
      await eventually(() => value("document.querySelector('#toast').textContent.startsWith('Copied')"));
      await go("");
      await press("[aria-controls=places]");
      await press("#pasted");
      await withControl("v");
      await type(ENTER);
      await reaches(({ zoom, palette }) => zoom === "60" && palette === "ember");
    });

    test("a dive, a formula, a look, a layer and a bookmark work", async () => {
      await go("center=-1.75,0&zoom=5");
      await press("#dive");
      await reaches(({ center }) => center.startsWith("-1.75487766"));
      await press("[aria-controls=view]");
      await press("#formula");
      await type(`tricorn${ENTER}`);
      await reaches(({ formula }) => formula === "tricorn");
      await press("[aria-controls=look]");
      await eventually(() => value("document.querySelector('#looks img').naturalWidth"));
      await press("#add-layer");
      await reaches(({ layer }) => layer);
      await press("[aria-controls=bookmarks]");
      await press("#add-bookmark");
      await eventually(() => value("document.querySelector('#marks img').naturalWidth"));
      await browser.run("history.back()");
      await reaches(({ layer, formula }) => !layer && formula === "tricorn");
    });
  });
}
