// The layers that move are on Bokeh's overlay canvas, so that a step does not repaint the axes
// and the rest. Bokeh clips nothing there to the frame unless its view asks for it.
// The other two overrides only save time, and do nothing if Bokeh's internals have changed.

const tuned = (globalThis.aberthTuned ??= new WeakSet())
const override = (target, name, wrap) => {
  if (typeof target?.[name] !== "function" || tuned.has(target)) return
  tuned.add(target)
  target[name] = wrap(target[name])
}

// Each paint writes a style sheet again for every renderer, which restyles the page.
const keepUnchangedSheets = (sheet) =>
  override(sheet && Object.getPrototypeOf(sheet), "_update", (update) => function (css) {
    if (css !== this.css) update.call(this, css)
  })

// Each paint measures the axes' labels, which nothing on the overlay can alter.
const keepLayout = (view) =>
  override(view, "_invalidate_layout_if_needed", (check) => function () {
    const painters = [...(this._invalidated_painters ?? [])]
    const onlyAbove = painters.length && painters.every(({model}) => model.level === "overlay")
    if (!onlyAbove || this._needs_layout !== false || this._invalidate_all !== false) check.call(this)
  })

export default ({renderers}, plot, _, {index}) => {
  keepLayout(index.find_one(plot))
  for (const renderer of renderers) {
    const view = index.find_one(renderer)
    if (view != null && !view.needs_clip) {
      Object.defineProperty(view, "needs_clip", {value: true})
      keepUnchangedSheets(view.position)
      view.request_paint()
    }
  }
}
