// Two Chromium pages type into the example at once.
//   node two_pages.mjs CHROMIUM URL SCREENSHOT
// Prints a line when they are open and one when they have typed, reads the final version, and prints what each shows.

import {once} from "node:events"

import {chromium} from "playwright-core"

const [executablePath, url, screenshot] = process.argv.slice(2)
const browser = await chromium.launch({executablePath, args: ["--no-sandbox"]})
const errors = []

async function open(name) {
  const page = await browser.newPage({viewport: {width: 960, height: 720}, deviceScaleFactor: 1.5})
  page.setDefaultTimeout(120_000)
  page.on("pageerror", error => errors.push(String(error)))
  await page.goto(`${url}?name=${name}`)
  await page.waitForSelector("#status.saved")
  return page
}

// The page learns of a caret that the browser has moved from an event that comes later.
async function clickAfter(page, text) {
  await page.getByText(text).click()
  await page.keyboard.press("End")
  await page.waitForFunction(text => view.state.selection.$head.nodeBefore?.text?.endsWith(text), text)
}

try {
  const pages = [await open("Left"), await open("Right")]
  const [left, right] = pages
  console.log("opened")
  for (const page of pages) await page.getByText("counted in Python").waitFor()
  await clickAfter(left, "Add yours here.")
  await clickAfter(right, "Type in two places at once")
  await Promise.all([
    (async () => {
      await left.keyboard.type(" This line comes from the left window 🌱", {delay: 15})
      await left.keyboard.press("Enter")
      await left.keyboard.press("Control+b")
      await left.keyboard.type("And so does this one.", {delay: 15})
    })(),
    (async () => {
      await right.keyboard.type(", as the right window does now", {delay: 15})
      await right.waitForTimeout(700) // which starts a new undo step
      await right.keyboard.type(" oops")
      while (await right.getByText(/does now \w*$/).count()) await right.keyboard.press("Control+z")
    })(),
  ])
  for (const page of pages) await page.waitForSelector("#status.saved")
  console.log("typed")
  const finalVersion = Number(await once(process.stdin, "data"))
  for (const page of pages) {
    await page.waitForFunction(version => view.state.collab$.version === version, finalVersion)
    await page.waitForFunction(() => document.querySelectorAll(".caret").length === 2)
  }
  await left.screenshot({path: screenshot})
  const read = () => ({
    doc: view.state.doc.toJSON(),
    carets: [...document.querySelectorAll(".caret")].map(caret => caret.dataset.name),
  })
  console.log(JSON.stringify({errors, pages: await Promise.all(pages.map(page => page.evaluate(read)))}))
} finally {
  await browser.close()
}
