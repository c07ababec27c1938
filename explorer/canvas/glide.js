// Moves the rows of a source from where they were drawn to their new values.
// The columns are changed in place, so nothing travels back to the server.

// Global, because Bokeh may load this module twice when two triggers come at once.
const states = (globalThis.aberthGlides ??= new WeakMap())

const blend = (from, to, t, column) => {
  if (!Number.isFinite(from + to) || t >= 1) return to
  // Radii shrink by orders of magnitude, so they glide geometrically.
  return column === "radius" && from * to > 0 ? from * (to / from) ** t : from + (to - from) * t
}

const copy = (value) => (typeof value === "number" ? value : Float64Array.from(value))

export default (_, source) => {
  if (source.renderers != null) {
    // The plot has been laid out, or has a new renderer: note the rows that each came with.
    for (const {data_source: each} of source.renderers) states.has(each) || states.set(each, {data: each.data})
    return
  }
  const data = source.data
  const before = states.get(source)
  if (before?.data === data) return
  cancelAnimationFrame(before?.frame)
  const state = {data}
  states.set(source, state)

  const duration = data.glide?.[0]
  if (!duration || before == null || document.hidden) return
  const tag = source.tags[0]
  const rows = new Map(Array.from(before.data.key ?? [], (key, row) => [key, row]))
  const paths = (tag instanceof Map ? [...tag] : Object.entries(tag)).map(([column, seed]) => ({
    column,
    to: Array.from(data[column], copy),
    from: Array.from(data.key, (key, row) =>
      copy(rows.has(key) ? before.data[column][rows.get(key)] : data[seed][row]),
    ),
  }))

  const begun = performance.now()
  const advance = () => {
    if (source.data !== data) return
    const time = Math.min(1, (performance.now() - begun) / duration)
    const t = time * time * (3 - 2 * time)
    for (const {column, from, to} of paths) {
      const values = data[column]
      to.forEach((end, row) => {
        if (typeof end === "number") values[row] = blend(from[row], end, t, column)
        else end.forEach((vertex, i) => (values[row][i] = blend(from[row][i], vertex, t, column)))
      })
    }
    source.change.emit()
    if (time < 1) state.frame = requestAnimationFrame(advance)
  }
  advance()
}
