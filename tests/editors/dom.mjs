// Makes happy-dom's window the global one, so that real editors can be mounted. Import them after this, with `await`.
import {Window} from "happy-dom"

const window = new Window()
Object.defineProperty(window.document, "compatMode", {value: "CSS1Compat"})
const classes = "Node Element HTMLElement Event KeyboardEvent ClipboardEvent DataTransfer MutationObserver DOMParser"
const globals = {window, document: window.document, navigator: window.navigator}
for (const name of classes.split(" ")) globals[name] = window[name]
for (const name of ["getComputedStyle", "requestAnimationFrame"]) globals[name] = window[name].bind(window)
for (const [name, value] of Object.entries(globals)) Object.defineProperty(globalThis, name, {value, configurable: true})
