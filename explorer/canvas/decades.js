// The body of a ticker for an axis of decimal exponents: ticks at about `most` round moduli.
const {start, end} = cb_data
const evenly = (low, high, least) => {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most))
  const step = Math.max(least, unit * [1, 2, 5, 10].find((m) => (high - low) / (m * unit) <= most))
  const first = Math.ceil(low / step)
  const count = Math.min(12, Math.floor(high / step) - first + 1)
  return Array.from({length: count > 0 ? count : 0}, (_, i) => (first + i) * step)
}
if (end - start > 2.7) return evenly(start, end, 1)
if (end - start < 0.9) return evenly(10 ** start, 10 ** end, 0).map(Math.log10)
return [0, 1, 2, 3]
  .flatMap((decade) => (most > 5 || end - start < 1.7 ? [1, 2, 5] : [1, 3]).map((m) => Math.floor(start) + decade + Math.log10(m)))
  .filter((tick) => start <= tick && tick <= end)
