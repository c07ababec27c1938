// Panel 1.9 has React write each value that it has drawn back into the model. If the server has sent
// another meanwhile, the stale one wins, and even arrives at the server as the visitor's choice.
// So until the visitor next acts, a value that the server has replaced cannot come back.

const INPUTS = ["pointerdown", "keydown", "input", "click"]

export function render({view}) {
  const {document: bokeh} = view.model
  const sent = new Map() // for each widget's data, the [name, value] of the server's changes
  const guarded = new WeakSet()

  const guard = (data) => {
    const setv = data.setv.bind(data)
    const isStale = ([name, value]) =>
      value !== data[name] && sent.get(data)?.some((past) => past[0] === name && past[1] === value)
    data.setv = (changes, options) =>
      setv(options ? changes : Object.fromEntries(Object.entries(changes).filter((it) => !isStale(it))), options)
    guarded.add(data)
  }
  bokeh.on_change(({kind, sync, model: data, attr, value}) => {
    if (kind !== "ModelChanged" || sync || !("loading" in data.properties && "sx" in data.properties)) return
    if (!guarded.has(data)) guard(data)
    sent.set(data, [...(sent.get(data) ?? []).slice(-20), [attr, value]])
  })
  for (const name of INPUTS) addEventListener(name, () => sent.clear(), {capture: true, passive: true})
}
