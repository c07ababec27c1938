// A plain table of text. Rows that have keys can be picked. They are one stop for Tab, and arrows go along them.
export function render({model, el}) {
  const box = el.appendChild(document.createElement("div"))
  const table = box.appendChild(document.createElement("table"))
  box.className = "grid"
  const update = () => {
    const {header, rows, keys, selected, colors} = model.content
    const focused = table.querySelector("tr:focus")?.sectionRowIndex
    table.replaceChildren()
    table.className = header.length ? "" : "facts"
    const titles = table.createTHead().insertRow()
    for (const title of header) titles.appendChild(document.createElement("th")).textContent = title
    const body = table.createTBody()
    rows.forEach((cells, i) => {
      const row = body.insertRow()
      for (const cell of cells) row.insertCell().textContent = cell
      if (colors?.[i]) {
        row.cells[0].className = "keyed"
        row.style.setProperty("--key", colors[i])
      }
      if (!keys.length) return
      row.tabIndex = -1
      row.ariaSelected = String(keys[i] === selected)
      row.onclick = () => model.send_msg(keys[i])
      row.onkeydown = (event) => {
        const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
        if (event.key === "Enter") row.click()
        else if (step) body.rows[i + step]?.focus()
        else return
        event.preventDefault()
      }
      row.onfocus = () => [...body.rows].forEach((other) => (other.tabIndex = other === row ? 0 : -1))
    })
    const chosen = body.querySelector("[aria-selected=true]")
    if (keys.length) (chosen ?? body.rows[0]).tabIndex = 0
    body.rows[focused]?.focus({preventScroll: true})
    const hidden = (top) => top < box.scrollTop + 30 || top > box.scrollTop + box.clientHeight - 30
    if (chosen && hidden(chosen.offsetTop)) box.scrollTop = chosen.offsetTop - box.clientHeight / 2
  }
  model.on("content", update)
  model.on("after_render", update)
  update()
}
