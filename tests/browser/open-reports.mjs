// Opens each report, and checks that it shows its figures with no error and no request.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
try {
  for (const file of process.argv.slice(2)) {
    const address = pathToFileURL(file).href;
    const page = await browser.newPage({ offline: true });
    const trouble = [];
    page.on("console", (message) => trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("request", (request) => {
      if (request.url() !== address && !request.url().startsWith("data:")) trouble.push(request.url());
    });
    await page.goto(address);

    const figures = await page.locator("figure > svg").all();
    assert.ok(figures.length >= 3, `${file} has ${figures.length} figures`);
    for (const figure of figures) {
      const box = await figure.boundingBox();
      assert.ok(box.width > 100 && box.height > 30, `a figure of ${file} has no size`);
      assert.ok((await figure.locator("text").count()) > 1, `a figure of ${file} has no labels`);
    }
    assert.ok((await page.locator("#equations math").first().boundingBox()).width > 0);
    assert.equal(await page.locator("script, img, [onload], link[rel=stylesheet]").count(), 0);
    assert.deepEqual(trouble, []);
    console.log(`${file}: ${figures.length} figures`);
  }
} finally {
  await browser.close();
}
