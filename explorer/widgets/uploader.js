// Sends files in pieces: those dropped anywhere on the page, and those chosen after a click on its child.
const PIECE = 4 * 2 ** 20 // bytes; a websocket message may have 20 MB

export function render({model, el}) {
  const send = async (files) => {
    model.send_msg({names: files.map((file) => file.name), sizes: files.map((file) => file.size)})
    const all = new Blob(files)
    for (let start = 0; all.size <= model.cap && start < all.size; start += PIECE)
      model.send_msg({piece: await all.slice(start, start + PIECE).arrayBuffer()})
  }
  let queue = Promise.resolve()
  const upload = (files) => {
    if (files.length) queue = queue.then(() => send(files)).catch(() => model.send_msg({unreadable: true}))
  }

  const chooser = Object.assign(document.createElement("input"), {type: "file", hidden: true, multiple: !model.ending})
  if (model.ending) chooser.accept = `${model.ending},.txt`
  chooser.onchange = () => (upload([...chooser.files]), (chooser.value = "")) // so that the same file can be sent again
  model.on("choices", () => chooser.click())
  const box = Object.assign(document.createElement("div"), {className: "hint", title: model.hint, onclick: () => chooser.click()})
  if (model.object) box.append(model.get_child("object"))
  el.append(box, chooser)

  // One that takes a single ending listens first.
  const dropped = (event) => {
    const files = [...(event.dataTransfer?.files ?? [])]
    const mine = !model.ending || (files.length === 1 && files[0].name.toLowerCase().endsWith(model.ending))
    if (!event.dataTransfer?.types.includes("Files") || event.defaultPrevented || !mine) return
    event.preventDefault()
    upload(files)
  }
  for (const type of ["dragover", "drop"]) addEventListener(type, dropped, Boolean(model.ending))
}
