// Approximations under their eigenvalue, with the right digits in bold.
const make = (parent, tag, textContent = "") => parent.appendChild(Object.assign(document.createElement(tag), {textContent}))

export function render({model, el}) {
  const box = make(el, "div")
  const table = make(box, "table")
  box.className = "rows"
  const update = () => {
    const {title, factor, rows} = model.content
    table.replaceChildren()
    if (!rows.length) return
    const titles = table.createTHead().insertRow()
    for (const words of [title, "Real part", `Imaginary part${factor && `, both ${factor}`}`, "Right"]) make(titles, "th", words)
    const body = table.createTBody()
    rows.forEach(([label, pieces, count], i) => {
      const row = body.insertRow()
      row.className = i ? "step" : "truth"
      make(row, "td", label)
      for (const [right, rest] of pieces) {
        const cell = row.insertCell()
        make(cell, "b", right)
        make(cell, "span", rest)
      }
      make(row, "td", i ? count : "")
    })
    const widest = (part) => Math.max(17 + 2 * part, ...rows.map(([, pieces]) => pieces[part].join("").length))
    table.style.setProperty("--letters", widest(0) + widest(1) + Math.max(...rows.map(([label]) => label.length)) + 7.5)
  }
  model.on("content", update)
  update()
}
