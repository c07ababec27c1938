// A button that is there only while it has something to say.
export function render({model, el}) {
  const button = el.appendChild(document.createElement("button"))
  button.onclick = () => model.send_msg("open")
  const update = () => {
    Object.assign(button, {textContent: model.text, hidden: !model.text})
    button.title = `${model.text}. Click for the evidence and a remedy.`
  }
  button.className = "sign"
  model.on("text", update)
  update()
}
