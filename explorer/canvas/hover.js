// The body of the hover's formatter: `format` names what is wanted of the row under the pointer.
// Which digits are certain is decided on the server. They come as counts of 10^place.
const read = (object, key) => (object instanceof Map ? object.get(key) : object[key])
const cell = (column) => source.data[column]?.[special_vars.index]
const raised = (power) => String(power).replace("-", "⁻").replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit])
const timesTen = (text) => text.replace(/e\+?(-?\d+)/, (_, power) => `×10${raised(power)}`)
const rough = (x, digits) => timesTen(x && Math.abs(x) < 1e-3 ? x.toExponential(digits - 1) : x.toPrecision(digits))
const roundedUp = (x) => {
  const [lead, power] = x.toExponential(1).split("e")
  return Number(`${lead}e${power}`) < x ? Number(`${Number(lead) + 0.1}e${power}`) : x
}
const joined = (re, im, write) => {
  const [real, imaginary] = [(re < 0 ? "−" : "") + write(Math.abs(re)), `${write(Math.abs(im))}i`]
  if (!im) return real
  return re ? `${real} ${im < 0 ? "−" : "+"} ${imaginary}` : (im < 0 ? "−" : "") + imaginary
}
const position = () => {
  let [re, im] = [cell("x"), cell("y")]
  if (read(orders.data.order[0], "polar")) [re, im] = [Math.cos(re), Math.sin(re)].map((c) => c * 10 ** im)
  const shown = (part) => (Math.abs(part) < 5e-5 * Math.hypot(re, im) ? 0 : part)
  return joined(shown(re), shown(im), (part) => rough(part, 4))
}

if (format === "status") return read(labels, value)
if (format === "radius") {
  if (Number.isNaN(value)) return `point at ${position()}`
  return `point at ${position()}, disk radius ${Number.isFinite(value) ? value && rough(roundedUp(value), 2) : "∞"}`
}
const [re, im, place] = ["certain_real", "certain_imag", "certain_place"].map(cell)
if (place === undefined) return `Point at z = ${position()}`
if (Number.isNaN(cell("radius"))) return "Disks not computed"
if (Number.isNaN(place)) return "Eigenvalue: no digit is certain"
const length = (count) => String(Math.abs(count)).length
const leading = place + Math.max(length(re), length(im)) - 1
const write = (count) => {
  const part = Number(`${count}e${place}`)
  return leading >= -4 && place <= 0 ? part.toFixed(-place) : timesTen(part.toExponential(length(count) - 1))
}
return `Eigenvalue ${joined(re, im, write)}`
