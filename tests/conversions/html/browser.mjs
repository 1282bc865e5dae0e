// Reads a JSON list of pages from standard input, and prints for each the tree and the text that Chromium makes of it.
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.argv[2] });
try {
  const page = await (await browser.newContext({ offline: true })).newPage();
  const results = await page.evaluate((sources) => {
    const tree = (node) =>
      [...node.childNodes]
        .map((child) => {
          if (child.nodeType === Node.TEXT_NODE) return child.data;
          if (child.nodeType !== Node.ELEMENT_NODE) return "";
          const attributes = [...child.attributes].map(({ name, value }) => ` ${name}=${value}`).join("");
          return `(${child.localName.toLowerCase()}${attributes}:${tree(child)})`;
        })
        .join("");
    return sources.map((source) => {
      document.open();
      document.write(`<!doctype html><body>${source}`);
      document.close();
      return { tree: tree(document.body), text: document.body.innerText };
    });
  }, JSON.parse(readFileSync(0, "utf8")));
  console.log(JSON.stringify(results));
} finally {
  await browser.close();
}
