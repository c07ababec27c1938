// Draws one output of a notebook from its saved state, and keeps it in step with the kernel.
// Each output carries this script, so that it works whichever of them a page shows first.

const TICK = 100 // milliseconds, like the next three
const PING = 1500
const PATIENCE = 3000 // of silence, before the output says that it is not alive
const HEAD_START = 1500 // for the kernel's state, which spares drawing the saved one first
const MODEL_ID = /^(p\d+|[0-9a-f-]{36})$/
const NOTICES = {
  saved:
    "This is a saved picture: no kernel that knows it has answered. " +
    "Unless the kernel is only busy, run this cell again.",
  silent:
    "The kernel is not answering, so this picture stands still. " +
    "Unless the kernel is only busy, run this cell again.",
  gone: "This is a saved picture. Run this cell again to work with it.",
  moved: "This picture stands still, because it is now in use in another view.",
}
const NOTICE_STYLE = `margin: 0 0 6px; padding: 4px 10px; border-left: 4px solid #e69f00;
  background: #fff4dc; color: #1b2430; font: 13px/1.6 system-ui, sans-serif`

const packed = (globalThis.aberthPacked ??= {})
const shared = (globalThis.aberthShared ??= {copies: 0, scripts: {}, asked: {}})

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time))

async function until(condition, longest = Infinity) {
  for (let waited = 0; !condition() && waited < longest; waited += TICK) await sleep(TICK)
  return condition()
}

function unpack(letters) {
  const text = atob(letters)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json()
}

// Resolves to a function that sends. It waits for as long as the notebook has no kernel.
async function openComm({name, target}, greeting, hear) {
  for (; ; await sleep(5 * TICK)) {
    let comm
    try {
      comm = globalThis.PyViz?.kernels?.[name]?.connectToComm(target)
    } catch {
      continue // the kernel was shut down
    }
    if (!comm?.active) continue
    comm.onMsg = (message) => hear(message.content.data)
    comm.open(greeting)
    return (message) => {
      try {
        comm.send(message)
      } catch {} // a dead kernel shows by its silence
    }
  }
}

// From the cell that holds them, or from the kernel if that cell's output was cleared.
async function findScripts(settings) {
  const name = settings.scripts
  if (!(await until(() => packed[name], PATIENCE)) && !(Date.now() < shared.asked[name])) {
    shared.asked[name] = Date.now() + PATIENCE
    openComm(settings, {name}, ({letters}) => (packed[name] ??= letters))
  }
  await until(() => packed[name])
  return (shared.scripts[name] ??= unpack(packed[name]).then((sources) => ({
    ...sources,
    material: URL.createObjectURL(new Blob([sources.material], {type: "text/javascript"})),
  })))
}

// Runs only what the page lacks, since the user's own extension may have loaded the same.
function startBokeh(scripts, version) {
  const run = (name) => new Function("define", "module", "exports", scripts[name]).call(globalThis)
  if (globalThis.Bokeh?.version !== version) {
    globalThis.Bokeh = undefined
    run("bokeh")
    run("bokeh-gl")
  }
  if (!Bokeh.Widgets) run("bokeh-widgets")
  if (!Bokeh.Tables) run("bokeh-tables")
  if (!globalThis.importShim) {
    const options = {type: "esms-options", textContent: '{"shimMode": true}'}
    document.head.append(Object.assign(document.createElement("script"), options))
    run("loader")
  }
  if (!Bokeh.Panel) run("panel")
  return Bokeh
}

// A Bokeh document on the page. Its ids get a prefix, because Panel finds a view by id alone, and
// ids repeat between kernels and between two views of one output.
class Drawing {
  constructor(settings, scripts) {
    this.bokeh = startBokeh(scripts, settings.bokeh)
    this.prefix = `v${shared.copies++}v`
    this.material = [settings.material, scripts.material]
  }

  async draw(json, place, send) {
    const root = json.roots[0].id
    const item = {doc: this.inward(json), root_id: this.prefix + root}
    this.element = place.appendChild(document.createElement("div"))
    this.views = await this.bokeh.embed.embed_item(item, this.element)
    this.document = [...this.views][0].model.document
    this.document.on_change((change) => {
      const events = (change.events ?? [change]).filter((event) => event.sync)
      if (events.length) send(this.outward(this.document.create_json_patch(events)))
    }, true)
  }

  apply(patch) {
    this.document.apply_json_patch(this.inward(patch))
  }

  async remove() {
    await until(() => this.document.is_idle, PATIENCE) // or its components go on arriving
    this.element.remove()
    for (const view of [...this.views]) view.remove()
    const {documents} = this.bokeh
    if (documents.includes(this.document)) documents.splice(documents.indexOf(this.document), 1)
  }

  inward(json) {
    return JSON.parse(JSON.stringify(json), (key, value) => {
      if (key === "esm" && value === this.material[0]) return this.material[1]
      return key === "id" && MODEL_ID.test(value) ? this.prefix + value : value
    })
  }

  outward(json) {
    return JSON.parse(JSON.stringify(json), (key, value) =>
      key === "id" && value.startsWith?.(this.prefix) ? value.slice(this.prefix.length) : value,
    )
  }
}

class Output {
  constructor(element, settings, scripts, saved) {
    Object.assign(this, {element, settings, scripts, saved})
    this.status = "connecting" // then "live", or a key of NOTICES
    this.work = Promise.resolve()
    this.unsent = []
    this.notice = Object.assign(document.createElement("p"), {role: "status", hidden: true})
    this.notice.style.cssText = NOTICE_STYLE
    this.place = document.createElement("div")
    this.place.dataset.lmSuppressShortcuts = "true" // or JupyterLab takes what is typed
    element.replaceChildren(this.notice, this.place)
  }

  async run() {
    if (this.settings.live) {
      this.setStatus("connecting")
      this.connect(this.saved.serial)
      await until(() => this.status !== "connecting", HEAD_START)
    }
    this.inTurn(() => this.drawing ?? this.draw(this.saved.document))
    // JupyterLab takes the way to the kernel from an output that it has disposed of.
    while (this.element.isConnected || globalThis.PyViz?.kernels?.[this.settings.name]) {
      await sleep(5 * TICK)
      if (this.settings.live) this.checkKernel()
      this.inTurn(() => this.checkBokeh())
    }
    this.hear = () => {}
    this.inTurn(() => this.drawing.remove())
  }

  inTurn(step) {
    this.work = this.work.then(step).catch((error) => console.error(error))
  }

  async draw(json) {
    await this.drawing?.remove()
    this.unsent = []
    const drawing = (this.drawing = new Drawing(this.settings, this.scripts))
    await drawing.draw(json, this.place, (patch) => drawing === this.drawing && this.tell(patch))
  }

  // Without a serial, the kernel answers with its whole state.
  async connect(serial) {
    const attempt = (this.attempt = {})
    Object.assign(this, {serial: null, askedAt: Date.now()})
    const greeting = {kind: "connect", name: this.settings.name, serial}
    const hear = (message) => attempt === this.attempt && this.hear(message)
    this.send = await openComm(this.settings, greeting, hear)
  }

  tell(patch) {
    if (this.serial != null) this.send({kind: "patch", patch})
    else if (this.settings.live) this.unsent.push(patch)
  }

  hear({kind, serial, document, patch, patches}) {
    Object.assign(this, {askedAt: null, heardAt: Date.now()})
    if (kind in NOTICES) {
      this.serial = null
      return this.setStatus(kind)
    }
    if (kind === "patch" || kind === "pong") {
      const missedOne = serial !== this.serial + (kind === "patch" ? 1 : 0)
      if (missedOne) return this.connect()
    }
    this.serial = serial
    this.inTurn(async () => {
      if (kind === "state") await this.draw(document)
      if (kind === "patch") this.drawing.apply(patch)
      if (kind === "backlog") {
        if (!this.drawing) await this.draw(this.saved.document)
        for (const each of patches) this.drawing.apply(each)
        for (const each of this.unsent.splice(0)) this.tell(each)
      }
      if (this.serial != null) this.setStatus("live")
    })
  }

  // A ping goes out only from a picture that someone can see, and seldom to a silent kernel.
  checkKernel() {
    const now = Date.now()
    if (this.askedAt != null && now - this.askedAt > PATIENCE) {
      this.setStatus(this.drawing && this.heardAt ? "silent" : "saved")
    }
    const {top, bottom, width} = this.element.getBoundingClientRect()
    const seen = !document.hidden && width > 0 && bottom > 0 && top < innerHeight
    const pause = this.askedAt == null ? PING : 4 * PING
    if (seen && this.serial != null && now - Math.max(this.heardAt, this.pingedAt ?? 0) > pause) {
      this.send({kind: "ping"})
      this.pingedAt = now
      this.askedAt ??= now
    }
  }

  // The user's extension, if it starts along with ours, throws away the Bokeh that we drew with.
  async checkBokeh() {
    const {version = this.settings.bokeh} = globalThis.Bokeh ?? {}
    if (globalThis.Bokeh === this.drawing.bokeh || version !== this.settings.bokeh) return
    await this.draw(this.saved.document)
    if (this.serial != null) this.connect()
  }

  setStatus(status) {
    const live = status === "live"
    this.place.inert = !live
    this.place.style.opacity = live ? "" : "0.7"
    if (status === this.element.dataset.status) return
    this.status = this.element.dataset.status = status
    Object.assign(this.notice, {textContent: NOTICES[status] ?? "", hidden: !(status in NOTICES)})
    if (status === "moved") {
      const button = Object.assign(document.createElement("button"), {textContent: "Use it here"})
      button.onclick = () => this.connect()
      this.notice.append(" ", button)
    }
  }
}

async function show(element, settings) {
  const scripts = await findScripts(settings)
  const saved = await unpack(await until(() => packed[settings.name]))
  await new Output(element, settings, scripts, saved).run()
}
