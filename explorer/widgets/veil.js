// A cursor on a chart, with what comes after it veiled. Moving it repaints no canvas.
export function render({model, el}) {
  const veil = el.appendChild(document.createElement("div"))
  veil.className = "future"
  // A transform needs neither layout nor paint. The cursor's own width stays in view at the end.
  veil.style.willChange = "transform"
  const update = () => {
    veil.style.transform = `translateX(min(${100 * model.share}%, 100% - 1.5px))`
  }
  model.on("share", update)
  update()
}
