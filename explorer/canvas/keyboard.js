// The plane by keyboard: arrows go from point to point, and Enter picks one up and puts it down.
// Follows pointer.js, which calls it. Keys are taken only after Tab, so a click never disarms a clicker.
const STRIDE = 12 // pixels; one with Shift
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]}

function listenToKeys(surface, {plot, points, draggable}, axes, tell) {
  const moving = draggable ? " Enter picks it up, the arrows move it, and Enter puts it down. Escape cancels." : ""
  Object.assign(surface, {tabIndex: 0, role: "group", ariaLabel: `The complex plane. The arrow keys select a point.${moving}`})
  let held = null // the row that is picked up, and where it was
  const put = (x, y) => {
    held.data.x[held.row] = x
    held.data.y[held.row] = y
    points.change.emit()
  }
  const letGo = (keep) => {
    if (held != null && !keep) put(...held.origin)
    held = null
    surface.classList.remove("holding")
  }
  const pickUp = () => {
    const rings = plot.renderers.find(({name}) => name === "selection")?.data_source.data
    const point = rings?.key?.[Array.from(rings.width).indexOf(Math.max(...rings.width))]
    const {data} = points
    const row = Array.from(data.key).indexOf(point)
    if (row < 0) return tell({kind: "next", by: 1})
    held = {data, row, point, origin: [data.x[row], data.y[row]]}
    surface.classList.add("holding")
  }

  surface.addEventListener("focus", () => surface.matches(":focus-visible") && (surface.role = "application"))
  surface.addEventListener("blur", () => ((surface.role = "group"), letGo(false)))
  surface.addEventListener("pointerdown", () => (surface.role = "group"), {capture: true})
  surface.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key]
    if (surface.role !== "application" || !(arrow || ["Enter", "Escape"].includes(event.key))) return
    event.preventDefault()
    if (held != null && held.data !== points.data) letGo(true) // the run has gone on
    const place = held && [held.data.x[held.row], held.data.y[held.row]]
    if (event.key === "Escape") held ? letGo(false) : surface.blur()
    else if (arrow && held) put(...axes().map((axis, i) => axis.value(axis.pixel(place[i]) + arrow[i] * (event.shiftKey ? 1 : STRIDE))))
    else if (arrow) tell({kind: "next", by: arrow[0] - arrow[1]})
    else if (!held) draggable && pickUp()
    else {
      const {point, origin} = held
      letGo(false) // the server puts it there, unless it may not go there
      if (place.some((value, i) => value !== origin[i])) tell({kind: "drag", point, x: place[0], y: place[1]})
    }
  })
}
