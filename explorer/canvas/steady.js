// Bokeh takes in new rows over several microtasks. A layout in the same message paints at once, from
// half of them, and fails with "Size mismatch". So painting waits until the message is through.

// Global, because Bokeh may load this module twice when two triggers come at once.
const watched = (globalThis.aberthSteadied ??= new WeakSet())

// Bokeh 3.10 can miss a change of size, as when the sidebar slides away.
function followSize(view, plot) {
  const check = () => {
    const {offsetWidth: width, offsetHeight: height} = view.el
    if (width && Math.hypot(width - plot.outer_width, height - plot.outer_height) > 2) view.invalidate_layout()
  }
  new ResizeObserver(() => requestAnimationFrame(check)).observe(view.el)
}

export default (_, plot, __, {index}) => {
  const view = index.find_one(plot)
  if (view != null && !watched.has(view)) followSize(view, plot)
  if (view != null) watched.add(view)

  const hold = (hold_render) => plot.setv({hold_render}, {sync: false})
  const wait = () => {
    if (plot.hold_render) return
    hold(true)
    setTimeout(() => hold(false))
  }
  for (const {data_source: source} of plot.renderers) {
    // Not js_on_change, whose callbacks run too late.
    if (!watched.has(source)) source.properties.data.change.connect(wait)
    watched.add(source)
  }
}
