// A cursor on a chart, with what comes after it veiled. Moving it repaints no canvas.
export function render({model, el}) {
  const veil = el.appendChild(document.createElement("div"))
  veil.className = "future"
  const update = () => (veil.style.left = `${100 * model.share}%`)
  model.on("share", update)
  update()
}
