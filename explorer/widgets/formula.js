// P(x) as a sum of terms; or, where it is too large for that, its pattern beside its norms.
const SVG = "http://www.w3.org/2000/svg"
const make = (parent, tag, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties))

function drawing(parent, {path, width, height, caption, label}) {
  const figure = make(parent, "figure")
  const svg = figure.appendChild(document.createElementNS(SVG, "svg"))
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", path)
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`)
  svg.setAttribute("preserveAspectRatio", "none")
  Object.assign(svg, {role: "img", ariaLabel: label})
  make(figure, "figcaption", {textContent: caption, title: label})
}

function matrix(parent, rows) {
  const table = make(parent, "table", {role: "presentation"})
  for (const cells of rows) {
    const row = table.insertRow()
    for (const cell of cells) row.insertCell().textContent = cell
  }
}

const italic = (letter) => Object.assign(document.createElement("i"), {textContent: letter})

export function render({model, el}) {
  const box = make(el, "div", {className: "polynomial"})
  const update = () => {
    const {relation, terms, figures} = model.content
    box.replaceChildren()
    if (relation) make(make(box, "span"), "span").append(italic("P"), "(", italic("x"), `) ${relation}`)
    for (const {sign, rows, power} of terms ?? []) {
      const term = make(box, "span", {textContent: sign.replace(" ", "\u00a0")})
      if (rows.length === 1) term.append(rows[0][0])
      else matrix(term, rows)
      const variable = make(term, "span")
      if (power > 0) variable.append(italic("x"))
      if (power > 1) make(variable, "sup", {textContent: power})
    }
    for (const figure of figures ?? []) drawing(box, figure)
  }
  model.on("content", update)
  update()
}
