// Exports a running editor's schema for prosetree, with how each type is written to HTML and read from it.
//
//     copy(JSON.stringify(exportSchema(editor)))      // in the browser's console; save the result as schema.json
//
// `editor` is a Tiptap or BlockNote editor, or ProseMirror's view, state or schema. What cannot be exported is told to
// `warn`. This function needs no library, and changes nothing in the editor.
//
// A type's HTML comes from code, which cannot be exported. So the code is run on probes, values that cannot be mistaken
// for anything else, and wherever a probe turns up in the result, the template gets a placeholder. It is run again for
// each attribute's default and known values, and where the result is not what the template gives, that gets a condition.
function exportSchema(editor, warn = console.warn) {
  const schema = editor.pmSchema ?? editor.state?.schema ?? editor.schema ?? editor
  if (!schema.nodes || !schema.marks) throw new TypeError("exportSchema takes an editor, or its view, state or schema")
  const isBlockNote = "blockContainer" in schema.nodes && "blockGroup" in schema.nodes

  const SPEC_KEYS = (
    "content marks group inline atom selectable draggable code whitespace defining definingAsContext " +
    "definingForContent isolating linebreakReplacement tableRole inclusive excludes spanning allowGapCursor meaning"
  ).split(" ")
  // prosetree knows these better than probes can tell: their HTML depends on their content, or on a table of emoji.
  const BUILT_IN = (
    isBlockNote
      ? "paragraph heading quote bulletListItem numberedListItem checkListItem toggleListItem codeBlock divider file " +
        "image video audio table tableRow tableCell tableHeader tableParagraph blockGroup blockContainer hardBreak " +
        "bold italic underline strike code textColor backgroundColor link insertion deletion modification"
      : "table youtube emoji"
  ).split(" ")
  const MOST_RUNS = 3000
  const SIMPLE_SELECTOR = /^([a-z][\w-]*)?([.#][\w-]+|\[[\w:-]+([~^$*]?=("[^"]*"|'[^']*'|[\w-]+))?\])*$/i
  const LEFTOVER = /zq\d+qz|\[object Object\]|\bNaN\b/i

  const isObject = value => value !== null && typeof value === "object" && !Array.isArray(value)
  const isCondition = value => isObject(value) && "if" in value
  const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v, k)]))
  const kebab = name => name.replace(/[A-Z]/g, letter => "-" + letter.toLowerCase())
  const escaped = text => text.replace(/[{}]/g, "$&$&")
  const attempt = run => {
    try {
      return run()
    } catch {
      return undefined
    }
  }

  // What a type writes, as [tag, attributes, ...children] with 0 for the content.

  function fromSpec(spec) {
    if (spec === 0 || typeof spec === "string") return spec
    if (!Array.isArray(spec)) return fromDOM(spec.dom ?? spec, spec.contentDOM)
    const hasAttributes = isObject(spec[1]) && !spec[1].nodeType && !spec[1].dom
    const children = spec.slice(hasAttributes ? 2 : 1).filter(child => child != null)
    return [spec[0].split(" ").pop(), hasAttributes ? spec[1] : {}, ...children.map(fromSpec)]
  }

  function fromDOM(node, content) {
    if (node.nodeType !== 1) return node.nodeType === 3 ? node.nodeValue : ""
    const attributes = Object.fromEntries([...node.attributes].map(({name, value}) => [name, value]))
    const children = node === content ? [0] : [...node.childNodes].map(child => fromDOM(child, content))
    return [node.localName, attributes, ...children]
  }

  function written(type, attrs) {
    if (isBlockNote && editor.blocksToFullHTML && type.spec.group === "blockContent") {
      const holder = document.createElement("template")
      holder.innerHTML = editor.blocksToFullHTML([{type: type.name, props: attrs}])
      const block = holder.content.querySelector("[data-content-type]")
      return fromDOM(block, type.isLeaf ? null : block.querySelector(".bn-inline-content"))
    }
    const isMark = type.name in schema.marks
    const tree = fromSpec(type.spec.toDOM(type.create(attrs), true))
    return isMark && !hasHole(tree) ? [tree[0], tree[1], 0] : tree
  }

  function hasHole(part) {
    return part === 0 || (Array.isArray(part) && part.slice(2).some(hasHole))
  }

  // From what was written for probes to a template.

  function withPlaceholders(tree, probes, lose) {
    const text = given => {
      let result = escaped(String(given))
      for (const [name, probe] of Object.entries(probes)) {
        result = result.replaceAll(escaped(JSON.stringify(probe)), typeof probe === "number" ? `{${name}}` : `{${name}|json}`)
        if (!isObject(probe)) result = result.replaceAll(String(probe), `{${name}}`)
      }
      return LEFTOVER.test(result) ? lose() : result
    }
    const style = css => {
      const declarations = String(css).match(/("[^"]*"|'[^']*'|\([^()]*\)|[^;])+/g) ?? []
      const pairs = declarations.map(each => each.match(/^\s*([\w-]+)\s*:\s*(.*?)\s*$/s)).filter(Boolean)
      return pairs.length ? Object.fromEntries(pairs.map(([, name, value]) => [name, text(value)])) : text(css)
    }
    const part = given => {
      if (!Array.isArray(given)) return given === 0 ? 0 : text(given)
      const [tag, attributes, ...children] = given
      const kept = Object.entries(attributes).filter(([name, value]) => value != null && /^[a-z_][\w:.-]*$/i.test(name))
      const values = kept.map(([name, value]) => [name, name === "style" ? style(value) : text(value)])
      return [text(tag) ?? "div", Object.fromEntries(values), ...children.map(part)]
    }
    return part(tree)
  }

  // Returns what a template comes to when one attribute has `value`. `place` is where in an element the part stands.
  function bound(part, name, value, place = "child") {
    if (typeof part === "string") {
      if (place === "class") return part.split(" ").map(word => bound(word, name, value, "value")).filter(Boolean).join(" ") || null
      const [plain, json] = [`{${name}}`, `{${name}|json}`]
      if (value == null && place !== "child" && (part.includes(plain) || part.includes(json))) return null
      const spelled = text => () => escaped(value == null ? "" : text)
      return part.replaceAll(plain, spelled(String(value))).replaceAll(json, spelled(JSON.stringify(value)))
    }
    if (Array.isArray(part)) return part.map(each => bound(each, name, value))
    if (isCondition(part)) return {...part, then: bound(part.then, name, value, place), else: bound(part.else, name, value, place)}
    return isObject(part) ? mapValues(part, (each, key) => bound(each, name, value, key === "class" ? key : "value")) : part
  }

  function canonical(part) {
    if (Array.isArray(part)) return part.map(canonical).filter(each => each !== null)
    if (isCondition(part)) return [part.if, canonical(part.then), canonical(part.else)]
    if (!isObject(part)) return part ?? null
    const entries = Object.entries(mapValues(part, canonical)).filter(([, value]) => value !== null)
    return entries.length ? Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))) : null
  }

  // Returns `general`, with a condition at each smallest part where it would not give `special` for this value.
  function merged(name, value, special = null, general = null, place = "child") {
    const same = (a, b) => JSON.stringify(canonical(a)) === JSON.stringify(canonical(b))
    if (same(special, bound(general, name, value, place))) return general
    const inner = (key, where) => merged(name, value, special[key], general[key], where)
    if (Array.isArray(special) && Array.isArray(general)) {
      const sameTag = special[0] === bound(general[0], name, value)
      if (sameTag && special.length === general.length && hasSameHole(special, general))
        return general.map((each, index) => (index ? inner(index) : each))
    } else if (isCondition(special) && isCondition(general)) {
      if (JSON.stringify(special.if) === JSON.stringify(general.if))
        return {...general, then: inner("then", place), else: inner("else", place)}
    } else if ([special, general].every(each => isObject(each) && !isCondition(each))) {
      return mapValues({...general, ...special}, (_, key) => inner(key, key === "class" ? key : "value"))
    }
    return {if: {[name]: value ?? null}, then: special, else: general}
  }

  function hasSameHole(a, b) {
    return a.every((child, index) => hasHole(child) === hasHole(b[index]))
  }

  function probesFor(usual, index) {
    const word = `zq${index}qz`
    if (typeof usual === "boolean") return []
    if (typeof usual === "number") return [486101 + index]
    if (usual != null && typeof usual === "object") return [Array.isArray(usual) ? [word] : {[word]: 1}]
    // A browser drops a style that it cannot parse, so there are probes that pass for a colour and for a length.
    return [word, `rgb(1, 2, ${100 + index})`, `${486101 + index}px`, [word]]
  }

  function knownValues(type, name, usual) {
    const inRules = (type.spec.parseDOM ?? []).map(rule => rule.attrs?.[name])
    const config = editor.schema?.blockSchema?.[type.name] ?? editor.schema?.inlineContentSchema?.[type.name]
    const listed = config?.propSchema?.[name]?.values ?? (/align/i.test(name) ? ["left", "center", "right", "justify"] : [])
    const values = typeof usual === "boolean" ? [!usual] : [...inRules, ...listed].filter(value => value !== undefined)
    return [...new Set(values)].filter(value => value !== usual)
  }

  function template(type) {
    const declared = type.spec.attrs ?? {}
    const names = Object.keys(declared).filter(name => !/[{}|]/.test(name))
    const usual = mapValues(declared, (spec, name) => ("default" in spec ? spec.default : `zq${names.indexOf(name)}qz`))
    const probes = {}
    const cases = {}
    let runs = 1
    for (const [index, name] of names.entries()) {
      const works = value => attempt(() => written(type, {...usual, [name]: value})) !== undefined
      const sightings = probe => JSON.stringify(written(type, {...usual, [name]: probe})).split(String(probe)).length
      const [probe] = probesFor(declared[name].default, index).filter(works).sort((a, b) => sightings(b) - sightings(a))
      if (probe !== undefined) probes[name] = probe
      const values = [...(probe !== undefined && "default" in declared[name] ? [usual[name]] : []), ...knownValues(type, name, usual[name])]
      cases[name] = runs * (values.length + 1) > MOST_RUNS ? [] : values.filter(works)
      runs *= cases[name].length + 1
    }
    let isPartial = false
    const lose = () => ((isPartial = true), null)
    const build = (index, attrs) => {
      if (index === names.length) {
        const tree = written(type, attrs)
        if (hasHole(tree) === Boolean(type.isLeaf)) throw new Error("its HTML has no place for its content")
        return withPlaceholders(tree, probes, lose)
      }
      const name = names[index]
      const general = build(index + 1, {...attrs, [name]: name in probes ? probes[name] : usual[name]})
      return cases[name].reduce((so, value) => {
        const special = build(index + 1, {...attrs, [name]: value})
        return merged(name, value, special, general) === general ? so : merged(name, value, special, so)
      }, general)
    }
    const result = build(0, {})
    if (isPartial) warn(`prosetree: part of the HTML of ${type.name} is computed from its attributes, and was left out`)
    return result
  }

  // What a type is read from. A rule's `getAttrs` is run on a stand-in for an element, which notes what it is asked.

  function standIn(answer) {
    const properties = prefix => new Proxy({}, {get: (_, key) => answer(prefix + kebab(String(key))) ?? undefined})
    return {
      nodeType: 1,
      getAttribute: answer,
      hasAttribute: name => answer(name) != null,
      dataset: properties("data-"),
      style: new Proxy({}, {get: () => ""}),
      classList: {contains: () => false},
      querySelector: () => null,
      closest: () => null,
      children: [],
    }
  }

  function readRule(type, rule) {
    if (!rule.tag || rule.skip || rule.ignore || rule.context || !SIMPLE_SELECTOR.test(rule.tag)) return []
    const result = {tag: rule.tag, attrs: rule.attrs ?? {}, from: {}}
    if (rule.getAttrs) {
      const asked = []
      const probed = attempt(() => rule.getAttrs(standIn(name => `zq${asked.push(name) - 1}qz`)) ?? {})
      if (!probed) return [] // it tests something that a selector cannot say
      const needs = name => !attempt(() => rule.getAttrs(standIn(each => (each === name ? null : "x"))) ?? {})
      for (const name of new Set(asked.filter(needs))) result.tag += `[${name}]`
      for (const [name, value] of Object.entries(probed)) {
        const source = typeof value === "string" && asked[value.match(/^zq(\d+)qz$/)?.[1]]
        if (source) result.from[name] = source
      }
    }
    const own = values => Object.fromEntries(Object.entries(values).filter(([name]) => name in (type.spec.attrs ?? {})))
    const claimsEverything = /^(div|span|p)$/i.test(result.tag)
    return claimsEverything || !SIMPLE_SELECTOR.test(result.tag) ? [] : [{...result, attrs: own(result.attrs), from: own(result.from)}]
  }

  function exported(type) {
    const spec = {}
    for (const key of SPEC_KEYS) if (type.spec[key] !== undefined) spec[key] = type.spec[key]
    if (type.spec.attrs)
      spec.attrs = mapValues(type.spec.attrs, given => ({
        ...("default" in given && {default: given.default ?? null}),
        ...(typeof given.validate === "string" && {validate: given.validate}),
      }))
    if (type.spec.html) spec.html = type.spec.html
    else if (type.spec.toDOM && type !== schema.topNodeType && !type.isText && !BUILT_IN.includes(type.name)) {
      try {
        spec.html = {write: template(type), read: (type.spec.parseDOM ?? []).flatMap(rule => readRule(type, rule))}
      } catch (error) {
        warn(`prosetree: the HTML of ${type.name} was not exported: ${error.message}`)
      }
    }
    return spec
  }

  return {topNode: schema.topNodeType.name, nodes: mapValues(schema.nodes, exported), marks: mapValues(schema.marks, exported)}
}
