// Text that is only ever text.
export function render({model, el}) {
  const box = el.appendChild(document.createElement("div"))
  const update = () => {
    box.textContent = model.text
    box.className = `text ${model.tone}`
    box.hidden = !model.text
    if (model.tone === "line") box.title = model.text
  }
  if (model.tone === "error") {
    Object.assign(box, {role: "alert", tabIndex: 0, onclick: () => model.send_msg("dismiss")})
    box.onkeydown = ({key}) => ["Enter", "Escape"].includes(key) && box.click()
  }
  if (model.live || ["toast", "status"].includes(model.tone)) box.role = "status"
  model.on(["text", "tone"], update)
  update()
}
