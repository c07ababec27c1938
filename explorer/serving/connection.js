// Says when the server is lost, and loads the page again once it answers: the address holds the view.
// Time is counted in ticks, so that a page that was busy or asleep does not blame the server.
const TICK = 500 // milliseconds
const SILENT = 8 // ticks without a beat, after which the page says so
const DEAD = 10 // answers to a probe during a silence, after which the socket is given up
const PROBE = "static/js/bokeh.min.js" // any request for the page itself would build one

export function render({model, el, view}) {
  const sheet = el.appendChild(Object.assign(document.createElement("div"), {className: "lost", popover: "manual"}))
  const words = sheet.appendChild(Object.assign(document.createElement("p"), {role: "alert"}))
  let [silence, answers, closed, probing] = [0, 0, false, false]

  const show = () => {
    const lost = closed || silence >= SILENT
    const cause = closed ? "The connection to the server is lost." : "The server is not answering."
    const text = lost ? `${cause} This page will go on from here by itself once the server is back.` : ""
    if (text === words.textContent) return
    words.textContent = text
    sheet.togglePopover(lost)
  }
  const probe = async () => {
    probing = true
    const request = fetch(PROBE, {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(3000)})
    answers = (await request.then(({ok}) => ok, () => false)) ? answers + 1 : 0
    if (closed ? answers : answers >= DEAD && silence >= SILENT && !model.sending) location.reload()
    else setTimeout(() => (probing = false), TICK)
  }
  setInterval(() => {
    silence += 1
    show()
    if (words.textContent && !probing) probe()
  }, TICK)
  model.on("beat", () => {
    silence = answers = 0
    show()
  })
  view.model.document.on_event("connection_lost", () => {
    closed = true
    show()
  })
}
