// The coefficients of a polynomial side by side, each under its power. A null is a gap.
const make = (parent, tag, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties))

export function render({model, el}) {
  const box = make(el, "div", {className: "terms"})
  const update = () => {
    box.replaceChildren()
    for (const term of model.terms) {
      const card = make(box, "div", term ? {className: "term"} : {className: "term gap", textContent: "…"})
      if (!term) continue
      make(card, "b", {textContent: term.power})
      card.append(term.name && ` · ${term.name}`)
      const table = make(card, "table")
      for (const cells of term.rows) {
        const row = table.insertRow()
        for (const cell of cells) row.insertCell().textContent = cell
      }
    }
  }
  model.on("terms", update)
  update()
}
