// What our plots need of BokehJS's views beyond its manual. Only these views are touched, never their classes.

// Global, because Bokeh may load this module twice when two triggers come at once.
const tended = (globalThis.aberthTended ??= new WeakSet())
const views = (globalThis.aberthViews ??= new WeakMap()) // of each plot; the index is slow to search
const isNew = (thing) => thing != null && !tended.has(thing) && tended.add(thing)

// Bokeh 3.10 can miss a change of size, as when the sidebar slides away.
function followSize(view, plot) {
  const check = () => {
    const {offsetWidth: width, offsetHeight: height} = view.el
    if (width && Math.hypot(width - plot.outer_width, height - plot.outer_height) > 2) view.invalidate_layout()
  }
  new ResizeObserver(() => requestAnimationFrame(check)).observe(view.el)
}

// Bokeh takes in new rows over several microtasks. A layout in the same message paints at once, from
// half of them, and fails with "Size mismatch". So painting waits until the message is through.
// The pause keeps a frame from being spent in vain, but a layout undoes it, so there is a hold too.
// That is silent, or everything would be painted anew.
function waitForRows(view) {
  if (view == null || view.model.hold_render) return
  const hold = (hold_render) => view.model.setv({hold_render}, {silent: true})
  view.pause()
  hold(true)
  setTimeout(() => {
    hold(false)
    view.unpause(true)
    view.schedule_paint()
  })
}

// Each paint writes each renderer's style sheet again, and each write restyles the page.
function keepUnchangedSheet({position}) {
  const replace = position.replace.bind(position)
  let written = null
  position.replace = (css, ...more) => css === written || replace((written = css), ...more)
}

// Bokeh clips nothing on its overlay canvas to the frame, unless the view asks for it.
function clip(view) {
  Object.defineProperty(view, "needs_clip", {value: true})
  view.request_paint()
}

export default (_, plot, __, {index}) => {
  const view = index.find_one(plot)
  views.set(plot, view)
  for (const {data_source: source} of plot.renderers) {
    // Not js_on_change, whose callbacks run too late.
    if (isNew(source)) source.properties.data.change.connect(() => waitForRows(views.get(plot)))
  }
  if (!isNew(view)) return
  followSize(view, plot)
  const tend = () => {
    for (const part of view.computed_renderer_views.filter(isNew)) {
      keepUnchangedSheet(part)
      if (plot.renderers.includes(part.model) && part.model.level === "overlay") clip(part)
    }
  }
  view.repainted.connect(tend) // for the renderers that come later
  tend()
}
