// Plays an exported run. It follows legend.js in one module, and uses its `render`.
const element = (selector) => document.querySelector(selector)
const {plot, frames, indices, speed, layers} = JSON.parse(element("#data").textContent)
await Bokeh.embed.embed_item(plot, "plane")

const models = [...Bokeh.documents.at(-1).all_models]
const orders = models.find((model) => model.data?.order != null)
function revived(column) {
  if (Array.isArray(column)) return column.map((value) => value ?? NaN)
  const summed = (steps, units = 0) =>
    steps.map((step) => (Array.isArray(step) ? summed(step) : step == null ? NaN : column.origin + column.unit * (units += step)))
  return summed(column.steps)
}
// Gliding changes columns in place, so a source gets copies. Images never glide.
const copied = (value) => (Array.isArray(value) ? value.map(copied) : value.shape?.length > 1 ? value : (value.slice?.() ?? value))
const mapped = (columns, change) => Object.fromEntries((columns instanceof Map ? [...columns] : Object.entries(columns)).map(([name, values]) => [name, change(values)]))
const glyphs = layers.flatMap((layer) =>
  layer.glyphs.map((name) => {
    const renderer = models.find((model) => model.name === name)
    return {name, layer, renderer, original: mapped(renderer.data_source.data, copied), asItCame: true}
  }),
)

const legend = {entries: [], on: (_, update) => (legend.update = update)}
render({model: legend, el: element("#legend")})

async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0))
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json()
}

let position = 0
let frame = null
let timer = null

async function show(wanted) {
  wanted = Math.max(0, Math.min(frames.length - 1, wanted))
  const glide = Math.abs(wanted - position) === 1 && speed <= 10 ? Math.min(450, 900 / speed) : 0
  position = wanted
  const next = await unpacked(frames[wanted])
  if (position !== wanted) return
  frame = next
  for (const glyph of glyphs) {
    const entry = frame.columns[glyph.name]
    const columns = typeof entry === "string" ? frame.columns[entry] : entry
    const asItCame = columns === undefined
    if (asItCame && glyph.asItCame) continue
    glyph.asItCame = asItCame
    const data = columns ? mapped(columns, revived) : mapped(glyph.original, asItCame ? copied : () => [])
    if (data.key) data.glide = Array.from(data.key, () => glide)
    glyph.renderer.data_source.data = data
  }
  element("#slider").value = position
  element(".count").textContent = `${indices[position]} of ${indices.at(-1)}`
  element(".sentence").textContent = frame.caption
  switchLayers()
}

function switchLayers() {
  for (const {layer, renderer} of glyphs) renderer.visible = layer.on
  const shown = layers.filter((layer) => layer.on).reverse()
  legend.entries = shown.flatMap((layer) => frame.legends[layer.key])
  legend.update()
  const skipped = frames.length <= indices.at(-1) ? `this file holds ${frames.length} of the iterates` : ""
  element("#notes").textContent = [...shown.map((layer) => frame.notes[layer.key]), skipped].filter(Boolean).join(" · ")
}

function pause() {
  clearInterval(timer)
  timer = null
  element("#play").textContent = "Play"
}

function toggle() {
  if (timer != null) return pause()
  const advance = () => {
    show(position + 1)
    if (position === frames.length - 1) pause()
  }
  element("#play").textContent = "Pause"
  timer = setInterval(advance, 1000 / speed)
  position === frames.length - 1 ? show(0) : advance()
}

const seek = (where) => () => (pause(), show(where()))
const [reset, back, step, end] = [() => 0, () => position - 1, () => position + 1, () => Infinity].map(seek)

function fit() {
  const [order] = orders.data.order
  const entries = order instanceof Map ? Object.fromEntries(order) : order
  orders.data = {order: [{...entries, serial: entries.serial + 1}]}
}

for (const [id, action] of Object.entries({reset, back, step, fit, play: toggle})) element(`#${id}`).onclick = action
Object.assign(element("#slider"), {max: frames.length - 1, oninput: seek(() => Number(element("#slider").value))})

const keys = {ArrowLeft: back, PageUp: back, ArrowRight: step, PageDown: step, Home: reset, End: end, " ": toggle}
addEventListener("keydown", (event) => {
  const native = event.key === " " && event.target.matches("button, [type=checkbox]")
  if (!keys[event.key] || native || event.altKey || event.ctrlKey || event.metaKey) return
  event.preventDefault()
  keys[event.key]()
})

for (const layer of layers.filter(({label}) => label).reverse()) {
  const box = Object.assign(document.createElement("input"), {type: "checkbox", checked: layer.on})
  box.onchange = () => ((layer.on = box.checked), switchLayers())
  const label = Object.assign(document.createElement("label"), {title: layer.hint})
  label.append(box, layer.label)
  element("#layers").append(label)
}
await show(0)
