// Text that is only ever text.
export function render({model, el}) {
  const box = el.appendChild(document.createElement("div"))
  const update = () => {
    box.textContent = model.text
    box.className = `text ${model.tone}`
    box.hidden = !model.text
    if (model.tone === "line") box.title = model.text
  }
  if (model.tone === "error") box.role = "alert"
  if (model.live || ["toast", "status"].includes(model.tone)) box.role = "status"
  box.addEventListener("click", () => model.tone === "error" && model.send_msg("dismiss"))
  model.on(["text", "tone"], update)
  update()
}
