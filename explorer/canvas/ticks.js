// The body of a tick formatter. `kind` is "plain", "angle" (radians), "power" (a decimal
// exponent) or "log" (a value on a logarithmic axis).
const raised = (n) => [...String(n)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("")
const written = (value, gap) => {
  if (Math.abs(value) < gap / 1000) return "0"
  const wanted = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(gap * 1.001)) + 1
  const rounded = Number(value.toPrecision(Math.min(16, Math.max(1, wanted))))
  const [lead, exponent] = rounded.toExponential().split("e").map(Number)
  if (exponent >= -3 && exponent <= 4) return String(rounded).replace("-", "−")
  return `${lead}×10${raised(exponent)}`.replace("-", "−").replace(/^(−?)1×/, "$1")
}
const gap = ticks.length > 1 ? Math.abs(ticks[1] - ticks[0]) : Math.abs(tick) || 1
if (kind === "log") return written(tick, tick)
if (kind === "power") return written(10 ** tick, 0.1 * Math.min(gap, 1) * 10 ** tick)
if (kind === "angle") {
  const halves = Math.round((2 * tick) / Math.PI)
  if (Math.abs(tick) > Math.PI * 1.0001) return ""
  if (Math.abs(tick - (halves * Math.PI) / 2) < gap / 1000) return ["−π", "−π/2", "0", "π/2", "π"][halves + 2]
  return written(tick, gap / 10)
}
return written(tick, gap)
