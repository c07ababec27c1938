// The field for typed problems. Follows draft.js.
const PAUSE = 350 // milliseconds without typing, after which the text is read

export function render({model, el}) {
  const field = Object.assign(el.appendChild(document.createElement("textarea")), {
    rows: 5,
    wrap: "off",
    spellcheck: false,
    ariaLabel: "Polynomial or matrices",
    placeholder: "x^3 - 2x + 1, a matrix of such entries, MATLAB assignments, Python lists, or a pasted table",
  })
  let timer = null
  const send = (open = false) => {
    clearTimeout(timer)
    timer = null
    model.send_msg({text: field.value.slice(0, model.longest + 1), open})
  }
  field.oninput = () => {
    draft(field.value)
    clearTimeout(timer)
    timer = setTimeout(send, PAUSE)
  }
  field.onblur = () => timer != null && send() // ahead of the click that took the focus
  field.onkeydown = (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && send(true)

  const fill = () => {
    draft(model.content.text ?? "")
    field.value = model.content.text ?? field.value
    setTimeout(() => field.focus(), 50)
  }
  model.on("content", fill)
  fill()
  model.on("caret", () => {
    const {line, column} = model.caret
    const lines = field.value.split("\n")
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0)
    const offset = start + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length
    field.focus()
    field.setSelectionRange(offset, offset + 1)
  })
}
