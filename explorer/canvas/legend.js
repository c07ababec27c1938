// A row of marks with their meanings.
const RING = "M1 8a7 7 0 1 0 14 0a7 7 0 1 0-14 0"
const SOLID = {
  circle: "M3 8a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  triangle: "M8 2.5 14 13H2z",
  inverted_triangle: "M8 13.5 14 3H2z",
  diamond: "M8 1l4.7 7L8 15 3.3 8z",
  square: "M3.5 3.5h9v9h-9z",
  star: "M8 1l1.7 5H15l-4.3 3.2 1.6 5.1L8 11.2l-4.3 3.1 1.6-5.1L1 6h5.3z",
  hex: "M5.5 3.7h5L13 8l-2.5 4.3h-5L3 8z",
}
const DRAWN = {
  line: "M0 8h16",
  dashed: "M0 8h6m4 0h6",
  x: "M4 4l8 8m0-8-8 8",
  square_dot: "M2.5 2.5h11v11h-11zM7.3 8h1.4",
  ring: RING,
  arrow: "M0 8h15m-5-4 5 4-5 4",
  ...Object.fromEntries(Object.entries(SOLID).map(([name, path]) => [`open_${name}`, path])),
}
const TINTED = {disk: RING, band: "M0 3h16v10H0z"}

function mark(shape, color) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"))
  svg.setAttribute("viewBox", "0 0 16 16")
  path.setAttribute("d", SOLID[shape] ?? DRAWN[shape] ?? TINTED[shape])
  path.style.fill = shape in DRAWN ? "none" : color
  path.style.fillOpacity = shape in TINTED ? 0.18 : 1
  path.style.stroke = shape in SOLID ? "none" : color
  path.style.strokeWidth = 1.3
  return svg
}

export function render({model, el}) {
  const row = el.appendChild(document.createElement("div"))
  row.className = "legend"
  const update = () => {
    row.replaceChildren(
      ...model.entries.map(([label, shape, color]) => {
        const entry = document.createElement("span")
        entry.append(mark(shape, color), label)
        return entry
      }),
    )
  }
  model.on("entries", update)
  update()
}
