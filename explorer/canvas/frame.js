// Keeps the plane at equal aspect, and reports the window that is really on show.
// Bokeh's match_aspect does not survive explicit ranges or a resize.

const NARROWEST = 1e-12 // relative to the centre; closer in, Bokeh's ranges turn into NaN
// Global, because Bokeh may load this module twice when two triggers come at once.
const states = (globalThis.aberthFrames ??= new WeakMap())

export default ({plot, orders, reports}, trigger) => {
  const order = orders.data.order[0]
  const {inner_width: width, inner_height: height, x_range, y_range} = plot
  if (order == null || !(width > 1 && height > 1)) return

  const {serial, window: asked, equal} = order instanceof Map ? Object.fromEntries(order) : order
  let state = states.get(plot)
  if (state?.serial !== serial) states.set(plot, (state = {serial, wanted: asked}))
  const moved = trigger.event_name === "rangesupdate"
  if (moved) state.wanted = [x_range.start, x_range.end, y_range.start, y_range.end]

  const [left, right, bottom, top] = state.wanted
  const [x, y] = [(left + right) / 2, (bottom + top) / 2]
  let [across, up] = [(right - left) / 2, (top - bottom) / 2]
  if (equal) {
    across = Math.max(across, (up * width) / height)
    up = (across * height) / width
  }
  const least = Math.max(NARROWEST * Math.hypot(x, y), 1e-300)
  const shown = [x - across, x + across, y - up, y + up]
  x_range.setv({start: shown[0], end: shown[1], min_interval: least})
  y_range.setv({start: shown[2], end: shown[3], min_interval: (least * up) / across})

  // One report for a whole burst of wheel or resize events.
  state.moved ||= moved
  clearTimeout(state.timer)
  state.timer = setTimeout(() => {
    const report = {kind: "window", serial, moved: state.moved, window: shown, width, height}
    state.moved = false
    reports.data = {report: [JSON.stringify(report)]}
  }, 40)
}
