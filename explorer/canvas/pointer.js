// A click selects a point, and a drag moves it. Anywhere else, a drag pans as usual.
// Bokeh's PointDrawTool would switch panning off, and delete points on Backspace.

const REACH = {mouse: 13, touch: 22} // pixels from a point within which it is hit
const SLOP = 4 // pixels that a click may wander
// Global, because Bokeh may load this module twice when two triggers come at once.
const connected = (globalThis.aberthPointers ??= new WeakSet())
const restores = (globalThis.aberthRestores ??= new WeakMap())

export default (parts, trigger, _, {index}) => {
  const {plot, orders, reports, points, draggable} = parts
  // A refused drag is answered with a new order, and the point goes back.
  if (trigger === orders) restores.get(plot)?.()
  const surface = index.find_one(plot)?.el
  if (surface == null || connected.has(surface)) return
  connected.add(surface)

  const tell = (report) => {
    reports.data = {report: [JSON.stringify({...report, time: performance.now()})]}
  }
  // Pixels from the frame's lower left corner. The axes are on that side, so the frame is found from the other.
  const locate = (event) => {
    const {right, top} = surface.getBoundingClientRect()
    const [left, bottom] = [right - plot.min_border - plot.inner_width, top + plot.min_border + plot.inner_height]
    return [event.clientX - left, bottom - event.clientY]
  }
  const axes = () => [[plot.x_range, plot.inner_width], [plot.y_range, plot.inner_height]].map(([{start, end}, pixels]) => ({
    pixel: (value) => ((value - start) / (end - start)) * pixels,
    value: (pixel) => start + (pixel / pixels) * (end - start),
    holds: (pixel) => 0 <= pixel && pixel <= pixels,
  }))
  const nearest = ([sx, sy], {pointerType}) => {
    const [across, up] = axes()
    const {x, y} = points.data
    let [best, least] = [null, REACH[pointerType] ?? REACH.mouse]
    for (let row = 0; across.holds(sx) && up.holds(sy) && row < x.length; row++) {
      const distance = Math.hypot(across.pixel(x[row]) - sx, up.pixel(y[row]) - sy)
      if (distance < least) [best, least] = [row, distance]
    }
    return best
  }

  const press = (down) => {
    if (down.button !== 0 || !down.isPrimary) return
    const origin = locate(down)
    const row = nearest(origin, down)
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
      if (event.pointerId !== down.pointerId) return void (travelled = true) // a pinch is no tap
      const [sx, sy] = locate(event)
      travelled ||= Math.hypot(sx - origin[0], sy - origin[1]) > SLOP
      if (!grabbed || !travelled || points.data.key[row] !== point) return
      const data = points.data
      if (place?.data !== data) {
        const [x, y] = [data.x[row], data.y[row]]
        restores.set(plot, () => points.data === data && put(data, x, y))
      }
      const [across, up] = axes()
      place = {data, x: across.value(sx), y: up.value(sy)}
      put(data, place.x, place.y)
    }
    const listening = new AbortController()
    const release = (event) => {
      if (event.pointerId !== down.pointerId) return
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
  listenToKeys(surface, parts, axes, tell)
  surface.addEventListener("pointerdown", press, {capture: true})
  surface.addEventListener("pointermove", (event) => {
    if (nearest(locate(event), event) != null) event.composedPath()[0].style.cursor = draggable ? "grab" : "pointer"
  })
}
