// A QR code over the whole screen, until the next click or key.
const SVG = "http://www.w3.org/2000/svg"

export function render({model, el}) {
  const sheet = el.appendChild(Object.assign(document.createElement("div"), {className: "code", popover: "manual"}))
  const svg = sheet.appendChild(document.createElementNS(SVG, "svg"))
  const path = svg.appendChild(document.createElementNS(SVG, "path"))
  const words = sheet.appendChild(document.createElement("p"))
  Object.assign(svg, {role: "img", ariaLabel: "QR code of the link"})
  model.on("code", () => {
    const {path: outline = "", side = 1, text = ""} = model.code
    path.setAttribute("d", outline)
    svg.setAttribute("viewBox", `0 0 ${side} ${side}`)
    words.textContent = text
    sheet.togglePopover(Boolean(text))
  })
  sheet.onclick = () => model.send_msg("close")
}
