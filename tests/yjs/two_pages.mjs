// Two Chromium pages type into one of the examples at once.
//   node two_pages.mjs CHROMIUM URL SCREENSHOT
// Prints a line when they are open and one when they have typed. It then reads the text that the server ends on, waits
// for both pages to have it, and prints what each shows.
import {once} from "node:events"

import {chromium} from "playwright-core"

const [executablePath, url, screenshot] = process.argv.slice(2)
const browser = await chromium.launch({executablePath, args: ["--no-sandbox"]})
const errors = []
const LABELS = ".collaboration-carets__label, .bn-collaboration-cursor__label"

async function open(name) {
  const page = await browser.newPage({viewport: {width: 920, height: 700}})
  page.setDefaultTimeout(90_000)
  page.on("pageerror", error => errors.push(String(error)))
  await page.goto(`${url}?name=${name}`)
  await page.getByText("Add your notes here.").waitFor()
  // Both editors are built on Tiptap, which leaves itself on its element.
  await page.evaluate(() => { window.state = () => document.querySelector(".ProseMirror").editor.state })
  return page
}

// The page learns of a caret that the browser has moved from an event that comes later.
async function clickAfter(page, text) {
  await page.getByText(text, {exact: true}).click()
  await page.keyboard.press("End")
  await page.waitForFunction(text => state().selection.$head.nodeBefore?.text?.endsWith(text), text)
}

try {
  const pages = [await open("Ada"), await open("Linus")]
  const [left, right] = pages
  console.log("opened")
  for (const page of pages) await page.locator(LABELS, {hasText: "Python"}).waitFor({state: "attached"})
  await clickAfter(left, "Add your notes here.")
  await clickAfter(right, "Ask someone to type here too")
  await Promise.all([
    (async () => {
      await left.keyboard.type(" We ship teh new editor on Friday 😀", {delay: 25})
      await left.keyboard.press("Enter")
      await left.keyboard.type("Python corrects my typos as I go.", {delay: 25})
    })(),
    right.keyboard.type(", from a second window, at the same time", {delay: 25}),
  ])
  console.log("typed")
  const text = JSON.parse(await once(process.stdin, "data"))
  for (const page of pages) {
    await page.waitForFunction(text => state().doc.textContent == text, text)
    await page.waitForFunction(labels => document.querySelectorAll(labels).length == 2, LABELS)
  }
  await left.screenshot({path: screenshot, animations: "disabled"})
  const read = labels => ({
    doc: state().doc.toJSON(),
    carets: Object.fromEntries([...document.querySelectorAll(labels)].map(label => {
      const pos = document.querySelector(".ProseMirror").editor.view.posAtDOM(label, 0)
      return [label.textContent, state().doc.textBetween(Math.max(0, pos - 8), pos)]
    })),
  })
  console.log(JSON.stringify({errors, pages: await Promise.all(pages.map(page => page.evaluate(read, LABELS)))}))
} finally {
  await browser.close()
}
