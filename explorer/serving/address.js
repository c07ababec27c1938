// Writes the address a moment after a change, so that playing costs a few writes a second.
// Each new problem gets an entry in the history, and Back asks the server for the one before.
const DELAY = 350 // milliseconds; Safari refuses more than 100 writes in 30 seconds

export function render({model}) {
  const address = (query) => {
    const search = [query, model.iteration != null && `iteration=${model.iteration}`].filter(Boolean).join("&")
    return new URL(location.pathname + (search && `?${search}`) + location.hash, location).href
  }
  let [timer, pending, entry] = [null, null, model.entry]
  const write = () => {
    clearTimeout(timer)
    if (pending && pending !== location.href) history.replaceState(null, "", pending)
    timer = pending = null
  }
  const note = () => {
    if (model.query == null) return
    if (entry !== model.entry) {
      write()
      entry = model.entry
      if (address(model.query) !== location.href) history.pushState(null, "", address(model.query))
    }
    pending = address(model.query)
    timer ??= setTimeout(write, DELAY)
  }
  // Once all the values of a message are in.
  model.on(["query", "iteration", "entry"], () => queueMicrotask(note))
  addEventListener("popstate", () => {
    pending = null
    model.send_msg(location.search.slice(1))
  })
  addEventListener("beforeunload", write)
  addEventListener("aberth:address", ({detail}) => Object.assign(detail, {link: model.shared == null ? null : address(model.shared), whole: model.whole}))
  note()
}
