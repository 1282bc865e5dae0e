// Who is typing: `?name=NAME` in the page's address, and a colour that follows from it.
const COLORS = ["#e11d48", "#2563eb", "#059669", "#d97706", "#0891b2"]
const name = new URLSearchParams(location.search).get("name") ?? `Guest ${Math.floor(Math.random() * 90 + 10)}`
const sum = [...name].reduce((total, letter) => total + letter.codePointAt(0), 0)

export const user = {name, color: COLORS[sum % COLORS.length]}
export const server = location.origin.replace("http", "ws")
