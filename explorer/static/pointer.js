// A click selects a point, and a drag moves it. Anywhere else, a drag pans as usual.
// Bokeh's PointDrawTool would switch panning off, and delete points on Backspace.

const REACH = 13 // pixels from a point within which it is hit
const SLOP = 4 // pixels that a click may wander
// Global, because Bokeh may load this module twice when two triggers come at once.
const connected = (globalThis.aberthPointers ??= new WeakSet())
const restores = (globalThis.aberthRestores ??= new WeakMap())

export default ({plot, orders, reports, points, draggable}, trigger, _, {index}) => {
  // A refused drag is answered with a new order, and the point goes back.
  if (trigger === orders) restores.get(plot)?.()
  const view = index.find_one(plot)
  if (view == null || connected.has(view)) return
  connected.add(view)

  const surface = view.canvas_view.events_el
  const tell = (report) => {
    reports.data = {report: [JSON.stringify({...report, time: performance.now()})]}
  }
  const locate = (event) => {
    const {left, top} = surface.getBoundingClientRect()
    return [event.clientX - left, event.clientY - top]
  }
  const nearest = ([sx, sy]) => {
    const {x_scale, y_scale, bbox} = view.frame
    const {x, y} = points.data
    let [best, least] = [null, REACH]
    for (let row = 0; bbox.contains(sx, sy) && row < x.length; row++) {
      const distance = Math.hypot(x_scale.compute(x[row]) - sx, y_scale.compute(y[row]) - sy)
      if (distance < least) [best, least] = [row, distance]
    }
    return best
  }

  const press = (down) => {
    if (down.button !== 0) return
    const origin = locate(down)
    const row = nearest(origin)
    const point = row == null ? null : points.data.key[row]
    const grabbed = row != null && draggable
    let travelled = false
    let place = null

    const put = (data, x, y) => {
      data.x[row] = x
      data.y[row] = y
      points.change.emit()
    }
    const move = (event) => {
      const [sx, sy] = locate(event)
      travelled ||= Math.hypot(sx - origin[0], sy - origin[1]) > SLOP
      if (!grabbed || !travelled || points.data.key[row] !== point) return
      const data = points.data
      if (place?.data !== data) {
        const [x, y] = [data.x[row], data.y[row]]
        restores.set(plot, () => points.data === data && put(data, x, y))
      }
      place = {data, x: view.frame.x_scale.invert(sx), y: view.frame.y_scale.invert(sy)}
      put(data, place.x, place.y)
    }
    const listening = new AbortController()
    const release = (event) => {
      listening.abort()
      if (event.type === "pointercancel") restores.get(plot)?.()
      else if (!travelled) tell({kind: "click", point})
      else if (place != null) tell({kind: "drag", point, x: place.x, y: place.y})
    }
    const options = {signal: listening.signal, capture: true}
    window.addEventListener("pointermove", move, options)
    window.addEventListener("pointerup", release, options)
    window.addEventListener("pointercancel", release, options)
    if (grabbed) down.stopPropagation()
  }
  view.el.addEventListener("pointerdown", press, {capture: true})
  surface.addEventListener("pointermove", (event) => {
    if (nearest(locate(event)) != null) surface.style.cursor = draggable ? "grab" : "pointer"
  })
}
