// The table of compared runs. A pinned one has a button that lets it go.
export function render({model, el}) {
  const table = el.appendChild(document.createElement("table"))
  table.className = "runs"
  const update = () => {
    table.replaceChildren()
    const titles = table.createTHead().insertRow()
    for (const title of [...model.header, ""]) {
      titles.appendChild(document.createElement("th")).textContent = title
    }
    const body = table.createTBody()
    for (const {cells, color, pin} of model.rows) {
      const row = body.insertRow()
      row.style.setProperty("--run", color)
      for (const cell of cells) row.insertCell().textContent = cell
      const last = row.insertCell()
      if (pin == null) continue
      const label = `Unpin ${cells[0]}`
      const button = last.appendChild(document.createElement("button"))
      Object.assign(button, {textContent: "×", title: label, ariaLabel: label})
      button.onclick = () => model.send_msg(pin)
    }
  }
  model.on("rows", update)
  update()
}
