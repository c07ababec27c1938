// Copies a text, or the link to this view, and tells the server how that went.

// A page that is served over plain HTTP to a class has no navigator.clipboard.
async function copy(text, parent) {
  if (await navigator.clipboard?.writeText(text).then(() => true, () => false)) return true
  const box = parent.appendChild(Object.assign(document.createElement("textarea"), {value: text}))
  box.select()
  const done = document.execCommand("copy")
  box.remove()
  return done
}

export function render({model, el}) {
  model.on("order", async () => {
    const detail = {}
    if (model.order.link) dispatchEvent(new CustomEvent("aberth:address", {detail}))
    const text = detail.link ?? model.order.text
    model.send_msg({...detail, copied: text != null && (await copy(text, el))})
  })
}
