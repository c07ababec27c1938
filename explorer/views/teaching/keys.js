// Sends keys to the server, lists them, and blanks the screen.
const NOT_TYPED = ["button", "checkbox", "radio", "range", "file", "submit"]
const OWN_KEYS = ["listbox", "menu", "dialog", "tablist"]
const PLANE_KEYS = /^(Arrow|Enter|Escape)/ // the rest still work while it has the focus

const make = (parent, tag, properties = {}) =>
  parent.appendChild(Object.assign(document.createElement(tag), properties))

// event.target is only the outermost shadow host, so the whole path is searched.
const isTaken = (event) =>
  event.composedPath().some(
    (node) =>
      node.isContentEditable ||
      ["TEXTAREA", "SELECT", "DIALOG"].includes(node.tagName) ||
      (node.tagName === "INPUT" && !NOT_TYPED.includes(node.type)) ||
      OWN_KEYS.includes(node.role) ||
      (node.role === "application" && PLANE_KEYS.test(event.key)),
  )

function nameOf({key = "", shiftKey}) {
  const name = key.toLowerCase()
  return shiftKey && /^(arrow|page)/.test(name) ? `shift+${name}` : name
}

const fillScreen = () => document.documentElement.requestFullscreen?.().catch(() => {})

export function render({model, el}) {
  const corner = make(el, "div", {className: "corner"})
  const blank = make(el, "div", {className: "blank", popover: "manual"})
  const help = make(el, "div", {className: "help", popover: "manual", ariaLabel: "Keys"})
  make(help, "h2", {textContent: "Keys, in a lesson or while presenting"})
  const list = make(help, "dl")
  for (const [, label, meaning] of model.bindings) {
    const row = make(list, "div")
    make(row, "dt", {textContent: label})
    make(row, "dd", {textContent: meaning})
  }
  const cover = () => [help, blank].find((sheet) => sheet.matches(":popover-open"))
  for (const sheet of [help, blank]) sheet.addEventListener("click", () => sheet.hidePopover())
  model.on("lists", () => help.togglePopover())

  const listening = new AbortController()
  const listen = (target, type, handle) =>
    target.addEventListener(type, handle, {capture: true, signal: listening.signal})
  const swallow = (event) => {
    event.preventDefault()
    event.stopImmediatePropagation()
  }
  const held = new Set()
  listen(window, "keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return
    const {presenting, teaching} = model.state
    // A clicker's "start the show" button sends F5, which would load the page again.
    const key = event.key === "F5" && (presenting || teaching) ? "p" : nameOf(event)
    const binding = model.bindings.find(([keys]) => keys.includes(key))
    if (!binding || !(presenting || teaching || binding[3] || cover())) return
    swallow(event)
    held.add(event.code)
    if (event.repeat && !key.startsWith("shift+arrow")) return
    if (cover()) cover().hidePopover()
    else if (key === "?") help.showPopover()
    else if (key === "b" || key === ".") blank.showPopover()
    else if (key === "p" && presenting) fillScreen() // a reload leaves full screen
    else model.send_msg({key})
  })
  // A button is pressed when Space comes up.
  listen(window, "keyup", (event) => held.delete(event.code) && swallow(event))

  const measure = () => model.send_msg({screen: [innerWidth, innerHeight]})
  let timer
  listen(window, "resize", () => {
    clearTimeout(timer)
    timer = setTimeout(measure, 150)
  })
  measure()
  // In full screen the browser keeps Escape for itself.
  listen(document, "fullscreenchange", () => {
    if (document.fullscreenElement || !model.state.presenting) return
    if (cover()) cover().hidePopover()
    else model.send_msg({key: "escape"})
  })

  let presented = false
  const update = () => {
    const {presenting} = model.state
    corner.hidden = !presenting
    if (presenting === presented) return
    presented = presenting
    if (presenting) {
      if (navigator.userActivation?.isActive) fillScreen()
    } else if (document.fullscreenElement) document.exitFullscreen()
  }
  model.on("state", update)
  corner.append(...model.get_child("corner"))
  model.on("remove", () => listening.abort())
  update()
}
