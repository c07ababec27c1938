// Writes the address a moment after a change, so that playing costs a few writes a second.
const OTHERS = ["lesson", "scene", "present"] // keys that the lessons keep up themselves
const DELAY = 350 // milliseconds; Safari refuses more than 100 writes in 30 seconds

export function render({model}) {
  let timer = null
  const write = () => {
    timer = null
    if (model.query == null) return
    const others = new URLSearchParams([...new URLSearchParams(location.search)].filter(([key]) => OTHERS.includes(key)))
    const query = [model.query, model.iteration != null && `iteration=${model.iteration}`, String(others)].filter(Boolean).join("&")
    const search = query && `?${query}`
    if (search !== location.search) history.replaceState(history.state, "", location.pathname + search + location.hash)
  }
  const soon = () => (timer ??= setTimeout(write, DELAY))
  model.on(["query", "iteration"], soon)
  // Copy link asks for the address at once, and whether it is of any use.
  addEventListener("aberth:address", ({detail}) => (write(), (detail.named = model.named)))
  soon()
}
