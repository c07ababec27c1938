// The body of the hover's formatter: `format` names what is wanted of the row under the pointer.
const read = (object, key) => (object instanceof Map ? object.get(key) : object[key])
if (format === "status") return read(labels, value)
if (format === "radius") {
  if (Number.isNaN(value)) return "disk not computed"
  return `disk radius ${Number.isFinite(value) ? value.toPrecision(2) : "∞"}`
}
let [re, im] = [value, source.data.y[special_vars.index]]
if (!read(orders.data.order[0], "equal")) [re, im] = [Math.cos(re), Math.sin(re)].map((c) => c * 10 ** im)
return `${re.toPrecision(7)} ${im < 0 ? "-" : "+"} ${Math.abs(im).toPrecision(7)}i`.replace(/(^| )-/g, "$1−")
